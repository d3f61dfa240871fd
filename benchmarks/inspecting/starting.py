"""A case for a geometry file, with only the support and the load left to choose."""

import textwrap
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from benchmarks.inspecting.inspection import Inspection, quoted
from benchmarks.inspecting.reading import inspection_of
from meshes.cad.features import Feature

_OTHER_ELEMENTS = {
    "plane-stress": 'for loads in its plane; "solid" takes any',
    "shell": "for a thin sheet",
}
_NEAR_END = 0.15  # of the part's length


def new_case_from(
    file: str | PathLike[str],
    *,
    unit: str | None = None,
    layers: Sequence[str] = (),
    solids: Sequence[str] = (),
) -> str:
    """Return a case file for a geometry file. Its support and its load are left to be chosen.

    Parameters
    ----------
    file : str or Path
        It is written into the case as it is given, so give it from the case file's folder.
    unit, layers, solids
        As in `inspect`.

    Returns
    -------
    str
    """
    inspection = inspection_of(Path(file), unit, layers, solids)
    survey, element = inspection.survey, inspection.element
    about = [*inspection.summary()[1:], *inspection.notes]
    lines = [f"# {row}" for text in about for row in textwrap.wrap(_printable(text), 96)]
    lines += ["", "[flexure]", 'type = "mesh"', f"file = {quoted(inspection.file.as_posix())}"]
    if inspection.unit or survey.unit is None:
        guess = "" if inspection.unit else "CHECK: the file declares none"
        lines.append(_setting("unit", quoted(inspection.shown_unit), guess))
    for key, names in (("layers", layers), ("solids", solids)):
        lines += [f"{key} = [{', '.join(map(quoted, names))}]"] * bool(names)
    if len(survey.solids) > 1 and not (solids or inspection.unnamed):
        choice = f"to take only some of its {len(survey.solids)} solids"
        lines.append(_setting("# solids", f"[{quoted(survey.solids[0].name)}]", choice))
    lines += _missing_sizes(inspection)
    held, loaded = _far_places(inspection)
    lines += [
        "",
        "[material]",
        _setting("youngs_modulus", '"200 GPa"', "CHECK: these are steel's"),
        "poissons_ratio = 0.3",
        "",
        "[reference]",
        _setting("element", quoted(element), _OTHER_ELEMENTS.get(element, "")),
        "",
        "# Choose where the part is held and loaded. `flexverify inspect FILE --save part.html`",
        "# makes a page on which clicks give these lines.",
        "#",
        "# [[support]]",
        f"# at = {held}",
        "#",
        "# [load]",
        f"# at = {loaded}",
        f"# {example_load(inspection)}",
        "# steps = 1",
    ]
    return "\n".join(lines) + "\n"


def example_load(inspection: Inspection) -> str:
    """Return the line of a force that the inspection's element can take, across the part."""
    sizes, prism = np.ptp(inspection.survey.bounds, axis=0), inspection.survey.prism
    axes = np.argsort(sizes, kind="stable").tolist()
    if inspection.element not in ("shell", "spatial-beam") and (
        prism or not inspection.survey.solids
    ):
        axes.remove(int(np.abs(prism.axis).argmax()) if prism else 2)
    return f'force_{"xyz"[axes[0]]} = "1 N"'


def _setting(key: str, value: str, comment: str) -> str:
    return f"{f'{key} = {value}':31} # {comment}" if comment else f"{key} = {value}"


def _printable(text: str) -> str:
    """Return text that stays a comment, though it may quote a name from the file."""
    return "".join(character if character.isprintable() else " " for character in text)


def _missing_sizes(inspection: Inspection) -> list[str]:
    """Return the sizes that the element needs and the file does not have."""
    if inspection.survey.prism or inspection.element == "solid":
        return []
    size = np.ptp(inspection.survey.bounds, axis=0).max()
    sizes = {}
    if inspection.element != "shell":
        sizes["width"] = (size / 20, "the size along z")
    if not inspection.element.startswith("plane"):
        sizes["thickness"] = (size / 100, "the thickness")
    return [
        _setting(
            key,
            f'"{float(f"{value:.1g}"):g} {inspection.shown_unit}"',
            f"CHECK: the file does not have {what}",
        )
        for key, (value, what) in sizes.items()
    ]


def _likely_bonded(first: Feature, solids: Sequence[Feature]) -> list[Feature]:
    """Return a piece, and the solids that it reaches from box to box."""
    group = [first]
    for one in group:
        known = {each.name for each in group}
        group += [other for other in solids if other.name not in known and _boxes_meet(one, other)]
    return group


def _boxes_meet(one: Feature, other: Feature) -> bool:
    gaps = np.maximum(one.bounds[0] - other.bounds[1], other.bounds[0] - one.bounds[1])
    return bool(gaps.max() <= 1e-4 * np.ptp(one.bounds, axis=0).max())


def _far_places(inspection: Inspection) -> tuple[str, str]:
    """Return two places at opposite ends of the largest piece, as examples."""
    survey = inspection.survey
    bounds, features = survey.bounds, survey.faces if survey.solids else survey.edges
    if inspection.unnamed:
        features = inspection.unnamed[1:]
    elif len(pieces := survey.solids or survey.faces) > 1:
        group = _likely_bonded(max(pieces, key=lambda one: one.size), survey.solids)
        members = {name for one in group for name in one.members}
        if own := tuple(one for one in features if one.name in members):
            corners = np.concatenate([one.bounds for one in group])
            bounds, features = np.array([corners.min(axis=0), corners.max(axis=0)]), own
    axis = int(np.ptp(bounds, axis=0).argmax())
    near = _NEAR_END * np.ptp(bounds[:, axis])

    def best_at(end: float) -> str:
        """Name the largest feature near an end. A sliver at the very end would hold nothing."""
        reach = {one.name: np.abs(one.bounds[:, axis] - end).max() for one in features}
        return min(features, key=lambda one: (max(reach[one.name], near), -one.size)).name

    ends = list(map(best_at, bounds[:, axis]))
    held, loaded = ends if inspection.unnamed else map(quoted, ends)
    return held, loaded
