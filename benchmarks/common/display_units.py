"""The units that results are shown in: the case's own, or those of a system that the user names."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from benchmarks.common import units
from benchmarks.common.errors import InputError

SYSTEMS = ("case", "engineering", "si", "inch")
_READABLE = (1e-3, 1e6)  # beyond these sizes a number gets a prefix, unless its unit was asked for
_INCH, _POUND = 0.0254, 4.4482216152605
_CHOOSABLE = (
    units.LENGTH,
    units.ANGLE,
    units.FORCE,
    units.MOMENT,
    units.STRESS,
    units.FREQUENCY,
    units.STIFFNESS,
    units.ROTATIONAL_STIFFNESS,
)


class Unit(NamedTuple):
    """A unit as it is written, and its size in SI."""

    name: str
    size: float

    def label(self, quantity: str) -> str:
        """Return a heading for values in this unit."""
        return f"{quantity} ({self.name})" if self.name else quantity


_ENGINEERING = {
    "m": Unit("mm", 1e-3),
    "rad": Unit("deg", math.pi / 180),
    "N": Unit("N", 1.0),
    "Pa": Unit("MPa", 1e6),
}
_INCH_POUND = _ENGINEERING | {
    "m": Unit("in", _INCH),
    "N": Unit("lbf", _POUND),
    "Pa": Unit("ksi", 1e3 * _POUND / _INCH**2),
}


@dataclass(frozen=True)
class DisplayUnits:
    """A unit to show for each SI unit.

    Attributes
    ----------
    usual : mapping
        By SI unit. One that would give an awkward number yields to the SI unit with a prefix.
    asked : mapping
        Those that never yield.
    is_si : bool
        Whether the units that were not asked for are plain SI.
    """

    usual: Mapping[str, Unit] = field(default_factory=lambda: _with_derived(_ENGINEERING))
    asked: Mapping[str, Unit] = field(default_factory=dict)
    is_si: bool = False

    @classmethod
    def of(cls, own: Mapping[str, tuple[str, float]], choice: str | None = None) -> "DisplayUnits":
        """Return the units for a case with its ``own``, by SI unit.

        ``choice`` is one of `SYSTEMS`, single units such as ``um,N*m``, or a system and then those.
        """
        words = [word.strip() for word in (choice or "").split(",") if word.strip()]
        system = words.pop(0).lower() if words and words[0].lower() in SYSTEMS else "case"
        asked = dict(map(_read, words))
        usual = _INCH_POUND if system == "inch" else _ENGINEERING
        if system == "case":
            written = {si: Unit(_tidy(name), size) for si, (name, size) in own.items()}
            in_inches = "m" in written and _is_decimal(written["m"].size / _INCH)
            # The case's unit of stress is that of its modulus, which is too large for a stress.
            stress = written.pop("Pa", None)
            usual = (_INCH_POUND if in_inches else _ENGINEERING) | written
            if stress is not None:
                usual["Pa"] = (_ENGINEERING if _is_decimal(stress.size) else _INCH_POUND)["Pa"]
        if system == "inch":
            asked = _with_derived(usual | asked)
        return cls(_with_derived(usual | asked), asked, system == "si")

    def unit(self, si: str, largest: float) -> Unit:
        """Return the unit for values in an SI unit, of which this is the largest."""
        if si in self.asked:
            return self.asked[si]
        if si == "1":
            return Unit("", 1.0)
        unit = self.usual.get(si, Unit(_tidy(si), 1.0))
        size = abs(largest) if math.isfinite(largest) else 0.0
        if self.is_si or si not in self.usual:
            return Unit(_tidy(si), 1.0)
        if not size or _READABLE[0] <= size / unit.size < _READABLE[1]:
            return unit
        return _with_prefix(si, size)

    def text(self, value: float, si: str, digits: int = 4) -> str:
        """Return one SI value with its unit."""
        unit = self.unit(si, value)
        return (
            f"{float(f'{value / unit.size:.{digits}g}') + 0:.{max(digits, 6)}g} {unit.name}".strip()
        )


def _with_derived(base: Mapping[str, Unit]) -> dict[str, Unit]:
    """Add the units that follow from those of length, force and stress."""
    length, force, stress = base["m"], base["N"], base["Pa"]
    moment = base.get("N*m", Unit(f"{force.name}·{length.name}", force.size * length.size))
    return {
        "N*m": moment,
        "N/m": Unit(f"{force.name}/{length.name}", force.size / length.size),
        "N*m/rad": Unit(f"{moment.name}/rad", moment.size),
        "Pa/rad": Unit(f"{stress.name}/rad", stress.size),
        "Hz": Unit("Hz", 1.0),
        **base,
    }


def _with_prefix(si: str, size: float) -> Unit:
    """Return an SI unit with the prefix that suits a size."""
    if re.match(r"kg|\w+\^", si):  # kg has one already, and that of m^2 would be squared
        return Unit(_tidy(si), 1.0)
    power = min(max(math.floor(math.log10(size) / 3), -3), 3)
    return Unit(("n", "µ", "m", "", "k", "M", "G")[power + 3] + _tidy(si), 1000.0**power)


def _read(name: str) -> tuple[str, Unit]:
    for kind in _CHOOSABLE:
        try:
            return kind.unit, Unit(_tidy(name), units.to_si(f"1 {name}", kind))
        except InputError:
            continue
    raise InputError(
        f"--units: {name!r} is no unit of a result. Name a system ({', '.join(SYSTEMS)}), or units "
        "with commas between them, as in um,N*m,deg."
    )


def _is_decimal(size: float) -> bool:
    return math.isclose(math.log10(size), round(math.log10(size)), abs_tol=1e-6)


def _tidy(name: str) -> str:
    return name.replace("*", "·") if "**" not in name else name
