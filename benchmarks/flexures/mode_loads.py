"""Which of a case's loads a buckling multiplier multiplies."""

from typing import Literal, NamedTuple

import fea
from benchmarks.flexures import loading
from benchmarks.flexures.loading import Entry
from meshes import Mesh

TRIAL_KEYS = {axis: f"buckling_force_{axis}" for axis in "xyz"}
_LOAD_KEYS = (*(axis.load for axis in loading.ALL_AXES), "pressure")


class BucklingLoad(NamedTuple):
    """The load that is multiplied. The case's other loads stay as they are.

    Attributes
    ----------
    entries : dict
        The keys of [load], at 0, and of the [[extra_load]]s, from 1, that belong to it.
    gravity : dict
        The components of gravity that belong to it.
    acts : {"not", "rising", "in full"}
        How the solve applies this load itself.
    """

    entries: dict[int, Entry]
    gravity: dict[str, float]
    acts: Literal["not", "rising", "in full"]

    @property
    def names(self) -> list[str]:
        """Its keys, as a user would look for them."""
        if self.acts == "not":
            return [f"buckling_{key}" for key in self.entries[0]]
        keys = [
            f"{key} of [[extra_load]] number {number}" if number else key
            for number, entry in self.entries.items()
            for key in entry
        ]
        return keys + ["gravity"] * bool(self.gravity)

    def present(self, load_factor: float) -> float:
        """Return the multiple of it that acts already at a step."""
        return {"not": 0.0, "rising": load_factor, "in full": 1.0}[self.acts]

    def on(self, mesh: Mesh, groups: list[str]) -> fea.Model:
        """Return a model that has only this load. ``groups`` are the places of the case's loads."""
        model = fea.Model(mesh)
        for number, entry in self.entries.items():
            if forces := {a.component: entry[a.load] for a in loading.ALL_AXES if a.load in entry}:
                model.load(groups[number], **forces)
            if "pressure" in entry:
                model.pressure(groups[number], entry["pressure"])
        if self.gravity:
            model.gravity(preload=False, **self.gravity)
        return model


def buckling_load(values: Entry) -> BucklingLoad | None:
    """Return the first of these that a case has, or None.

    1. The force that [analysis] names.
    2. The forces, moments and pressures that rise with the steps.
    3. Those that act in full because a motion is prescribed.
    4. The constant loads: gravity, and those with ``preload = true``.
    """
    if trial := {f"force_{axis}": values[key] for axis, key in TRIAL_KEYS.items() if values[key]}:
        return BucklingLoad({0: trial}, {}, "not")
    rising, held, constant = (dict[int, Entry]() for _ in range(3))
    for number, load in enumerate(loading.loads_of(values)):
        if not (own := {key: load[key] for key in _LOAD_KEYS if load.get(key)}):
            continue
        if load.get("preload"):
            constant[number] = own
        elif load.get("preload") is None and loading.has_drive(values):
            held[number] = own
        else:
            rising[number] = own
    if rising or held:
        return BucklingLoad(rising or held, {}, "rising" if rising else "in full")
    gravity = loading.gravity_of(values)
    return BucklingLoad(constant, gravity, "in full") if constant or gravity else None
