"""A typed frame as a rigid-link model needs it: its points, members, bodies and places."""

import cmath
import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.cases.places import in_metres, position
from benchmarks.common import units
from benchmarks.flexures import loading
from benchmarks.models.model import NoAnswerError
from meshes.cad.recipe import NEAR

MAX_MEMBERS = 100  # the equations are solved as a dense matrix
_STATIONS = np.linspace(0, 1, 65)[1::2]  # the middles of 32 equal pieces of a member
_OFF_PLANE = [axis for axis in loading.ALL_AXES if axis not in loading.AXES]


class CrossSection(NamedTuple):
    """What a member's sizes and material come to, in SI."""

    bending_rigidity: float  # EI
    axial_rigidity: float  # EA
    area: float
    section_modulus: float
    mass_per_length: float


_NO_SECTION = CrossSection(*[math.nan] * 5)


@dataclass(frozen=True)
class Member:
    """A member between two named points. An arc has the angle that it turns through."""

    name: str
    start: str
    end: str
    section: CrossSection
    arc_angle: float = 0.0


class FramePlace(NamedTuple):
    """Some points, or else some whole members with their end points."""

    points: tuple[str, ...]
    members: tuple[str, ...] = ()


class PlanarFrame:
    """A case's frame in the x-y plane. Positions are complex numbers, in metres.

    Attributes
    ----------
    points : dict of complex
        The typed points, and those that bodies carry.
    bodies : dict of list
        Each body's points. Its reference point has its name, and comes first.
    members : dict of Member
        All that were typed, also those within a body.
    size : float
    """

    def __init__(self, case: Case) -> None:
        _require_planar(case)
        self.case, self._unit = case, units.to_si(f"1 {case['unit']}", units.LENGTH)
        self.points = {name: self._position(at) for name, at in case["points"].items()}
        self._ends = {name: (ends[0], ends[-1]) for name, ends in case["members"].items()}
        # The middle point of an arc only shapes it.
        shaping = {name for ends in case["members"].values() for name in ends[1:-1]}
        shaping -= {name for ends in self._ends.values() for name in ends}
        self._typed = [name for name in self.points if name not in shaping]
        self.size = _extent(list(self.points.values()))
        if (
            np.ptp([position(at, self._unit)[2] for at in case["points"].values()])
            > 1e-6 * self.size
        ):
            raise NoAnswerError("It is planar, and the frame's points differ in z.")
        self.members = {name: self._member(name, ends) for name, ends in case["members"].items()}
        self._assign_sections()
        self.bodies: dict[str, list[str]] = {}
        for body in case["body"]:
            self._add_body(body)

    def place(self, places: list[Any]) -> FramePlace:
        """Return what an ``at`` of the case names."""
        found = [self._one(place) for place in places]
        points = tuple(dict.fromkeys(name for one in found for name in one.points))
        members = tuple(dict.fromkeys(name for one in found for name in one.members))
        return FramePlace(points, members if all(one.members for one in found) else ())

    def center(self, place: FramePlace) -> complex:
        """Return the center of a place's members, or else of its points."""
        if not place.members:
            return sum(self.points[name] for name in place.points) / len(place.points)
        members = [self.members[name] for name in place.members]
        centers = [np.mean([self.along(member, at) for at in _STATIONS]) for member in members]
        return complex(np.average(centers, weights=[self.length(one) for one in members]))

    def body_of(self, points: tuple[str, ...]) -> str | None:
        """Return the body that has all of some points, if one has."""
        return next((name for name, own in self.bodies.items() if set(points) <= set(own)), None)

    def length(self, member: Member) -> float:
        """Return a member's length, along its arc if it is one."""
        chord, half = abs(self.points[member.end] - self.points[member.start]), member.arc_angle / 2
        return chord * half / math.sin(half) if half else chord

    def along(self, member: Member, fraction: float) -> complex:
        """Return the position at a fraction of a member's length."""
        start, turn = self.points[member.start], 1j * member.arc_angle
        share = (cmath.exp(turn * fraction) - 1) / (cmath.exp(turn) - 1) if turn else fraction
        return start + share * (self.points[member.end] - start)

    def _position(self, coordinates: list[Any]) -> complex:
        x, y, _ = position(coordinates, self._unit)
        return complex(x, y)

    def _member(self, name: str, ends: list[str]) -> Member:
        """Return a member's shape, without its section."""
        member = Member(name, ends[0], ends[-1], _NO_SECTION)
        if len(ends) == 2:
            return member
        start, through, end = (self.points[point] for point in ends)
        return replace(member, arc_angle=2 * cmath.phase((end - through) / (through - start)))

    def _assign_sections(self) -> None:
        case = self.case
        own = {name: entry for entry in case["section"] for name in self.place(entry["at"]).members}
        for name, member in self.members.items():
            self.members[name] = replace(member, section=_cross_section(case, own.get(name, {})))

    def _add_body(self, body: Mapping[str, Any]) -> None:
        name, place = body["name"], self.place(body["at"])
        at = self._position(body["reference"]) if "reference" in body else self.center(place)
        carried = {own: self._position(point) for own, point in body.get("carries", {}).items()}
        self.points |= {name: at, **carried}
        self.bodies[name] = [name, *place.points, *carried]

    def _one(self, place: Any) -> FramePlace:
        if isinstance(place, str) and place in self.points:
            return FramePlace((place,))
        if isinstance(place, str) and (place in self._ends or place == "members"):
            members = tuple(self._ends) if place == "members" else (place,)
            return FramePlace(tuple(end for name in members for end in self._ends[name]), members)
        if isinstance(place, list):
            at = self._position(place)
            return FramePlace((min(self._typed, key=lambda name: abs(self.points[name] - at)),))
        is_region = isinstance(place, Mapping) and set(place) <= {"x", "y", "z", "center", "radius"}
        if is_region and (found := self._region(place)).points:
            return found
        raise NoAnswerError(f"It cannot find the place {place!r}. Name a point or a member.")

    def _region(self, region: Mapping[str, Any]) -> FramePlace:
        """Return the whole members in a region. Lone points count too, unless it cuts a member."""
        inside = {name for name, at in self.points.items() if self._is_in(at, region, NEAR)}
        whole = tuple(name for name, ends in self.case["members"].items() if set(ends) <= inside)
        covered = {end for name in whole for end in self._ends[name]}
        points = tuple(name for name in self._typed if name in inside)
        others = [member for name, member in self.members.items() if name not in whole]
        stations = (self.along(member, at) for member in others for at in _STATIONS)
        if whole and (
            covered == set(points) or any(self._is_in(at, region, 1e-9) for at in stations)
        ):
            return FramePlace(tuple(name for name in points if name in covered), whole)
        return FramePlace(points)

    def _is_in(self, point: complex, region: Mapping[str, Any], margin: float) -> bool:
        """Return whether a point is in a region, or outside by at most a share of the size."""
        near = margin * self.size
        for axis, at in (("x", point.real), ("y", point.imag)):
            if axis in region:
                ends = in_metres(region[axis], self._unit)
                if not ends.min() - near <= at <= ends.max() + near:
                    return False
        if "center" not in region:
            return True
        (radius,) = in_metres([region["radius"]], self._unit)
        return bool(abs(point - self._position(region["center"])) <= radius + near)


def flexible_members(frame: PlanarFrame) -> list[Member]:
    """Return the members that no body holds whole. Those that run on in line count as one."""
    case = frame.case
    members = [one for one in frame.members.values() if not frame.body_of((one.start, one.end))]
    acting = [*loading.loads_of(case.values), *case["support"], *case["body"]]
    needed = {name for entry in acting for name in frame.place(entry["at"]).points}
    needed |= {name for pin in case["pin"] for name in pin["between"]}
    uses = Counter(end for one in members for end in (one.start, one.end))
    for point in [name for name, count in uses.items() if count == 2 and name not in needed]:
        meeting = [one for one in members if point in (one.start, one.end)]
        if len(meeting) == 2 and (whole := _joined(frame, point, *meeting)):
            members = [whole if one is meeting[0] else one for one in members if one != meeting[1]]
    return members


def _joined(frame: PlanarFrame, point: str, first: Member, second: Member) -> Member | None:
    """Return two members that meet at a point as one, if they are straight, in line and alike."""
    start, end = (one.end if one.start == point else one.start for one in (first, second))
    before, at, after = (frame.points[name] for name in (start, point, end))
    in_line = abs(cmath.phase((after - at) / (at - before))) < 1e-6
    if first.arc_angle or second.arc_angle or first.section != second.section or not in_line:
        return None
    return Member(f"{first.name}+{second.name}", start, end, first.section)


def _extent(points: list[complex]) -> float:
    return float(max(np.ptp(np.real(points)), np.ptp(np.imag(points))))


def _require_planar(case: Case) -> None:
    if len(case["members"]) > MAX_MEMBERS:
        raise NoAnswerError(f"It takes frames of up to {MAX_MEMBERS} members.")
    keys = ["pressure", "gravity_z", *(key for a in _OFF_PLANE for key in (a.motion, a.load))]
    for load in loading.loads_of(case.values):
        if given := [key for key in keys if load.get(key)]:
            raise NoAnswerError(f"It is planar, and has no term for {given[0]}.")
    if any(any(section.get("width_direction", ())[:2]) for section in case["section"]):
        raise NoAnswerError("It is planar, and needs each member's width along z.")
    if not loading.moves(case.values):
        raise NoAnswerError("It answers to a load or a motion, and the case has none.")


def _cross_section(case: Case, section: Mapping[str, Any]) -> CrossSection:
    def value(key: str) -> Any:
        return section.get(key, case[key])

    if "diameter" in section or (case["diameter"] and "thickness" not in section):
        depth = value("diameter")
        area = math.pi * depth**2 / 4
        inertia = area * depth**2 / 16
    elif value("width") and value("thickness"):
        depth = value("thickness")
        area = value("width") * depth
        inertia = area * depth**2 / 12
    else:
        raise NoAnswerError("It needs each member's width and thickness, or its diameter.")
    modulus, density = value("youngs_modulus"), value("density") or 0.0
    return CrossSection(
        modulus * inertia, modulus * area, area, 2 * inertia / depth, density * area
    )
