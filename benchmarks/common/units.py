"""Kinds of quantity, and reading a number with its unit into SI."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from benchmarks.common.errors import InputError


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of quantity: its SI unit, and the unit that people are shown."""

    name: str
    unit: str
    shown_unit: str
    shown_size: float = 1.0
    aliases: Mapping[str, str] = field(default_factory=dict)  # spellings that pint reads otherwise


NUMBER = Kind("number", "1", "")
LENGTH = Kind("length", "m", "mm", 1e-3, {"mil": "thou", "mils": "thou"})
ANGLE = Kind("angle", "rad", "deg", math.pi / 180)
FORCE = Kind("force", "N", "N")
MOMENT = Kind("moment", "N*m", "N*m")
STRESS = Kind("stress", "Pa", "MPa", 1e6, {"Msi": "Mpsi"})
MASS = Kind("mass", "kg", "kg")
DENSITY = Kind("density", "kg/m^3", "kg/m^3")
INERTIA = Kind("moment of inertia", "kg*m^2", "kg*m^2")
FREQUENCY = Kind("frequency", "Hz", "Hz")
STIFFNESS = Kind("stiffness", "N/m", "N/m")
ROTATIONAL_STIFFNESS = Kind("rotational stiffness", "N*m/rad", "N*m/rad")

# By the SI unit. For an acceleration, g is standard gravity and no gram.
_USUAL = {"Pa": {"GPa": 1e9}, "N": {"kN": 1e3, "mN": 1e-3}, "m/s^2": {"g": 9.80665}}
# Spellings that pint lacks.
_SPELLINGS = {"rev": "turn", "revs": "turn", "lbm": "lb", "kp": "kgf"}
# pint's names for units that people write with another in mind, and what to write in their place.
_AMBIGUOUS = {
    "ton": "1000 kg or 2000 lb. Write tonne or short_ton",
    "force_ton": "the weight of 1000 kg or of 2000 lb. Write kN or kip",
    "millimetric_ton": "a tonne or a thousandth of one. Write tonne or kg",
    "grain": "grams or grains. Write g or grain",
    "grade": "degrees or gradians. Write deg or gon",
    "mil": "a milliradian, 1/6400 of a turn or a thou. Write mrad or thou",
    "megameter": "millimeters or megameters. Write mm or km",
    "millipascal": "mega- or millipascals. Write MPa or Pa",
    "millipound_force_per_square_inch": "a million psi or a thousandth. Write Msi or psi",
}
_UNMISTAKABLE = ("short_ton", "grain", "grains", "gon", "millipascal", "megameter")

_JOINED = re.compile(r"\b((?:da|[mkμucd])?N)([mcμu]?m)\b")  # Nm, Nmm, mNm and their like
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*(.*)", re.ASCII | re.S)
_FACTOR = re.compile(r"\s*([*/·⋅.\s]|-)?\s*([^\W\d]{1,30})(?:(?:\^|\*\*)?(-?[1-4]))?")


def to_si(text: str, kind: Kind) -> float:
    """Read a number and a unit. The text is never evaluated as an expression."""
    # NFKC would turn the ordinal sign, often typed for degrees, into a letter, and 10³ into 103.
    marked = re.sub('["″”]', " inch", re.sub("[°º˚]", " deg", text[:200]))
    plain = re.sub("[−–]", "-", unicodedata.normalize("NFKC", marked)).strip()
    match = _QUANTITY.fullmatch(plain) if len(text) < 100 else None
    if match is None or re.search(r"^[^a-zA-Z]*(?:[eE][-+]?\d*)?[⁰¹²³⁴-⁹₀-₉]", text):
        raise InputError(f"{text[:100]!r} is not a number and a unit, as in {example(kind)}.")
    number, unit = float(match[1]), match[2]
    if re.match(r",\d", unit):
        raise InputError(f"{text!r} has a comma. Write a decimal point, and no thousands mark.")
    if re.match(r"[-*/·⋅.]", unit):
        raise InputError(f"{text!r} is not one number and a unit, as in {example(kind)}.")
    if not unit and kind is not NUMBER:
        raise InputError(f"{text!r} has no unit. Write it with one, as in {example(kind, number)}.")
    value = number * _size(kind.aliases.get(unit, unit), kind) if unit else number
    if not math.isfinite(value):
        raise InputError(f"{text!r} is too large.")
    return value


def example(kind: Kind, number: float = 2) -> str:
    """Return a quantity of a kind as a case file has it."""
    return f'"{number:g} {kind.shown_unit}"' if kind.shown_unit else f"{number:g}"


def shown(value: float, kind: Kind) -> str:
    """Return an SI value as text, in the unit that people are shown."""
    return f"{value / kind.shown_size:.6g} {kind.shown_unit}".strip()


@cache
def _size(unit: str, kind: Kind) -> float:
    # The usual units spare a command the half second that pint takes to start.
    usual = {kind.unit: 1.0, kind.shown_unit: kind.shown_size} if kind is not NUMBER else {}
    if known := (usual | _USUAL.get(kind.unit, {})).get(unit):
        return known
    size, base = _in_base_units(_JOINED.sub(r"\1*\2", unit), kind)
    wanted_size, wanted = _in_base_units(kind.unit, kind) if kind is not NUMBER else (1.0, {})
    if base != wanted:
        hint = " A pound of force is lbf." if re.search(r"\b(lbs?|oz)\b", unit) else ""
        raise InputError(
            f"{unit!r} is not a unit of {kind.name}. Write it as in {example(kind)}.{hint}"
        )
    return size / wanted_size


def _in_base_units(unit: str, kind: Kind) -> tuple[float, dict[str, float]]:
    from pint import PintError

    registry, position = _registry(), 0
    product = registry.Unit("")
    try:
        while position < len(unit) and (factor := _FACTOR.match(unit, position)):
            power = int(factor[3] or 1) * (-1 if factor[1] == "/" else 1)
            product *= registry.Unit(_pints_name(factor[2], kind)) ** power
            position = factor.end()
        if position == len(unit):
            size, base = registry.get_root_units(product)
            return float(size), dict(registry.Quantity(1, base).unit_items())
    except InputError:
        raise
    except (PintError, ArithmeticError, ValueError, TypeError):
        pass
    raise InputError(
        f"{unit!r} is not a known unit. Write one number and one unit of {kind.name}, as in "
        f"{example(kind)}; capitals matter."
    )


def _pints_name(word: str, kind: Kind) -> str:
    """Return pint's name for one unit, unless it may not be the unit that was meant."""
    if word in ("mil", "mils") and "rad" not in kind.unit:
        return "thou"
    spelled = word.lower() if word.lower() == "grad" else _SPELLINGS.get(word, word)
    name = str(_registry().get_name(spelled))
    if name in _AMBIGUOUS and word not in _UNMISTAKABLE:
        raise InputError(f"{word!r} could mean {_AMBIGUOUS[name]}.")
    return name


@cache
def _registry() -> Any:
    from pint import UnitRegistry

    return UnitRegistry()
