"""A frame whose flexible members are replaced by links and springs, with its supports and loads."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.flexures import loading
from benchmarks.models.model import NoAnswerError
from benchmarks.own.rigid_link.frames import FramePlace, Member, PlanarFrame
from prbm import rigid_link
from prbm.rigid_link import AppliedLoad, Bar, Motion, Spring
from prbm.rigid_link_segments import SegmentModel

Spot = tuple[int, int]  # a point of the linkage, and a link that it is on
Shares = Mapping[Spot, float]  # of a load or a mean

_SYMMETRY = {"x": ("x", "rz"), "y": ("y", "rz"), "z": ()}


class Replacement(NamedTuple):
    """A member, the segment that stands for it from its start, and the name of that kind."""

    member: Member
    segment: SegmentModel
    kind: str


class MemberLinks(NamedTuple):
    """A member's part of the linkage, from its start to its end, by their numbers there."""

    replacement: Replacement
    points: list[int]
    links: list[int]  # one for each bar
    bars: range
    springs: range


def held_components(support: Mapping[str, Any]) -> list[Any]:
    """Return the components in the plane that a [[support]] holds."""
    held = _SYMMETRY[support["symmetry"]] if "symmetry" in support else support.get("hold")
    return [axis.component for axis in loading.AXES if held is None or axis.component in held]


class Mechanism:
    """The linkage of a frame.

    Attributes
    ----------
    positions : list of complex
    bars, springs, motions, loads : list
        As `prbm.rigid_link` takes them.
    point_at, link_at : dict
        For each named point of the frame, its number, and that of the link that it is on.
    chains : list of MemberLinks
    spread : dict of float
        The size of the load that is spread along each member.
    """

    def __init__(self, frame: PlanarFrame, replacements: list[Replacement]) -> None:
        self.frame, case = frame, frame.case
        ends = [(one.member.start, one.member.end) for one in replacements]
        names = [end for pair in ends for end in pair]
        names += [name for points in frame.bodies.values() for name in points]
        pinned = [pin["between"] for pin in case["pin"]]
        self.point_at = _numbered([*names, *(name for pair in pinned for name in pair)], pinned)
        stiff = [
            pair for pair, one in zip(ends, replacements, strict=True) if not one.segment.joints
        ]
        self.link_at = _numbered(self.point_at, [*frame.bodies.values(), *stiff])
        self.positions = [0j] * (max(self.point_at.values(), default=-1) + 1)
        for name, point in self.point_at.items():
            self.positions[point] = frame.points[name]
        self.link_count = max(self.link_at.values(), default=-1) + 1
        self.bars: list[Bar] = []
        self.springs: list[Spring] = []
        self.motions: list[Motion] = []
        self.loads: list[AppliedLoad] = []
        self.spread: dict[str, float] = defaultdict(float)
        self.chains = [self._add_chain(replacement) for replacement in replacements]
        for body, points in frame.bodies.items():
            start, link = self.point_at[body], self.link_at[body]
            self.bars += [Bar(start, self.point_at[name], link) for name in points[1:]]
        self.drive = self._add_loads()
        self._add_supports()
        self._add_weights()

    def solve(self, load_factors: ArrayLike, *, preloads: bool = True) -> rigid_link.Equilibria:
        """Return the linkage's path."""
        points = np.column_stack([np.real(self.positions), np.imag(self.positions)])
        motions, loads = self.motions, self.loads
        if not preloads:
            motions = [one._replace(value=0.0) if one.preload else one for one in motions]
            loads = [one for one in loads if not one.preload]
        try:
            linkage = rigid_link.RigidLinkage(points, self.bars, self.springs)
            return rigid_link.solve(linkage, motions, loads, load_factors)
        except ValueError as error:
            raise NoAnswerError(f"Its linkage cannot be solved. {error}") from None

    def shares(self, place: FramePlace) -> Shares:
        """Return a place's spots, and their shares.

        A point within a member that stands for several has no number, and nothing is returned.
        """
        weights: dict[Spot, float] = defaultdict(float)
        chains = {chain.replacement.member.name: chain for chain in self.chains}
        if not set(place.points) <= set(self.point_at):
            return {}
        for name in place.members:
            if name in chains:
                for bar in (self.bars[index] for index in chains[name].bars):
                    length = abs(self.positions[bar.end] - self.positions[bar.start])
                    weights[bar.start, bar.link] += length / 2
                    weights[bar.end, bar.link] += length / 2
            else:  # within a body
                member = self.frame.members[name]
                for end in (member.start, member.end):
                    weights[self.point_at[end], self.link_at[end]] += self.frame.length(member) / 2
        for name in () if place.members else place.points:
            weights[self.point_at[name], self.link_at[name]] += 1.0
        total = sum(weights.values())
        return {spot: weight / total for spot, weight in weights.items()}

    def _add_point(self, at: complex) -> int:
        self.positions.append(at)
        return len(self.positions) - 1

    def _add_chain(self, replacement: Replacement) -> MemberLinks:
        member, (joints, stiffnesses), _ = replacement
        length, section = self.frame.length(member), member.section
        inner = [self._add_point(self.frame.along(member, joint)) for joint in joints]
        points = [self.point_at[member.start], *inner, self.point_at[member.end]]
        own = range(self.link_count, self.link_count + max(len(joints) - 1, 0))
        self.link_count += len(own)
        links = [self.link_at[member.start], *own, self.link_at[member.end]][: len(joints) + 1]
        first_bar, first_spring = len(self.bars), len(self.springs)
        for (start, end), link, share in zip(
            pairwise(points), links, np.diff([0, *joints, 1]), strict=True
        ):
            # A fitted γ may put a joint at an end, or beyond it.
            axial = section.axial_rigidity / (length * max(abs(share), 1e-9))
            self.bars.append(Bar(start, end, link, axial))
        self.springs += [
            Spring(*pair, stiffness * section.bending_rigidity / length)
            for pair, stiffness in zip(pairwise(links), stiffnesses, strict=True)
        ]
        bars, springs = range(first_bar, len(self.bars)), range(first_spring, len(self.springs))
        return MemberLinks(replacement, points, links, bars, springs)

    def _on_body(self, place: FramePlace) -> Spot:
        """Return the center of a place that lies on one body, as a new point of its link."""
        return self._carried(str(self.frame.body_of(place.points)), self.frame.center(place))

    def _carried(self, body: str, at: complex) -> Spot:
        link = self.link_at[body]
        for bar in self.bars:
            if bar.link == link and self.positions[bar.end] == at:
                return bar.end, link
        self.bars.append(Bar(self.point_at[body], self._add_point(at), link))
        return self.bars[-1].end, link

    def _add_loads(self) -> Shares:
        """Apply [load] and each [[extra_load]], and return the shares of the first."""
        case, all_shares = self.frame.case, []
        for entry in loading.loads_of(case.values):
            place = self.frame.place(entry["at"])
            on_body = len(place.points) > 1 and self.frame.body_of(place.points)
            shares = {self._on_body(place): 1.0} if on_body else self._required(place)
            all_shares.append(shares)
            for axis in loading.AXES:
                if (motion := entry.get(axis.motion)) is not None:
                    self._prescribe(shares, axis.component, motion, bool(entry.get("preload")))
                elif load := entry.get(axis.load):
                    self._apply(shares, axis.component, load, loading.is_preload(case, entry))
                    for name in place.members if not axis.turns else ():
                        self.spread[name] += abs(load) / len(place.members)
        return all_shares[0]

    def _add_supports(self) -> None:
        for support in self.frame.case["support"]:
            place = self.frame.place(support["at"])
            on_body = self.frame.body_of(place.points)
            shares = self._required(FramePlace(place.points) if on_body else place)
            for component in held_components(support):
                self._prescribe(shares, component, 0.0, False)

    def _add_weights(self) -> None:
        frame, gravity = self.frame, loading.gravity_of(self.frame.case.values)
        if not gravity:
            return
        masses: list[tuple[Shares, float]] = []
        for chain in self.chains:
            member = chain.replacement.member
            mass = member.section.mass_per_length * frame.length(member)
            self.spread[member.name] += mass * math.hypot(*gravity.values())
            masses.append((self.shares(FramePlace((), (member.name,))), mass))
        for member in frame.members.values():
            if frame.body_of(ends := (member.start, member.end)):
                mass = member.section.mass_per_length * frame.length(member)
                masses.append(({self._on_body(FramePlace(ends, (member.name,))): 1.0}, mass))
        for body in frame.case["body"]:
            at = frame.points[body["name"]]
            x, y = body.get("center_of_mass_x", at.real), body.get("center_of_mass_y", at.imag)
            masses.append(({self._carried(body["name"], complex(x, y)): 1.0}, body.get("mass", 0)))
        for shares, mass in masses:
            for component, acceleration in gravity.items():
                self._apply(shares, component, mass * acceleration, True)

    def _required(self, place: FramePlace) -> Shares:
        if not (shares := self.shares(place)):
            raise NoAnswerError(f"The point {place.points[0]!r} is on no member and no body.")
        return shares

    def _prescribe(
        self, spots: Iterable[Spot], component: Any, value: float, preload: bool
    ) -> None:
        self.motions += [
            Motion(component, link if component == "rz" else point, value, preload)
            for point, link in spots
        ]

    def _apply(self, shares: Shares, component: Any, value: float, preload: bool) -> None:
        self.loads += [
            AppliedLoad(component, link if component == "rz" else point, share * value, preload)
            for (point, link), share in shares.items()
        ]


def _numbered(names: Iterable[str], groups: Iterable[Iterable[str]]) -> dict[str, int]:
    """Return a number for each name, from 0. Names that the groups connect share one."""
    labels = {name: name for name in names}
    for group in groups:
        merged = [labels[name] for name in group]
        labels = {name: merged[0] if label in merged else label for name, label in labels.items()}
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels.values()))}
    return {name: numbers[label] for name, label in labels.items()}
