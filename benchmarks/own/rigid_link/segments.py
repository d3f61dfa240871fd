"""Choosing the segment that stands for each flexible member of a frame."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from benchmarks.flexures import loading
from benchmarks.own.rigid_link.frames import Member, PlanarFrame, flexible_members
from benchmarks.own.rigid_link.mechanism import Mechanism, Replacement, held_components
from prbm import rigid_link_segments as segments
from prbm.rigid_link_segments import SegmentModel

FIXED_PINNED, FIXED_FIXED, SMALL_LENGTH = "fixed-pinned", "fixed-fixed", "small-length"
PINNED_PINNED, THREE_JOINTS, ARC = "pinned-pinned", "three joints", "arc"

# A small-length flexure is at most this share of the frame's size, and its line of zero moment is
# at least this many lengths from its middle. One joint then has its compliance within 4%.
_SHORT, _FAR = 0.5 + 1e-9, 1.5 - 1e-3
_ARC_STEP, _LEAST_ARC_JOINTS = math.radians(10), 8


def howell(frame: PlanarFrame, gamma: float, k_theta: float) -> list[Replacement]:
    """Return Howell's segment for each member, by how its ends are held."""
    members, held = flexible_members(frame), held_ends(frame)
    with_moment = held | _turned_points(frame)
    small = _small_length(frame, members, with_moment)
    found = []
    for member in members:
        ends = (member.start, member.end)
        # Between two pins, an end that takes a moment is the segment's root.
        roots = [end for end in ends if end in held] or [end for end in ends if end in with_moment]
        if member.arc_angle:
            found.append(_arc(member))
        elif member.name in small:
            found.append(Replacement(member, segments.small_length(), SMALL_LENGTH))
        elif len(roots) == 2:
            found.append(Replacement(member, segments.fixed_fixed(gamma, k_theta), FIXED_FIXED))
        elif roots:
            rooted = member if roots == [member.start] else _reversed(member)
            found.append(Replacement(rooted, segments.fixed_pinned(gamma, k_theta), FIXED_PINNED))
        else:
            found.append(Replacement(member, SegmentModel((), ()), PINNED_PINNED))
    return found


def su(
    frame: PlanarFrame, gammas: Sequence[float], stiffnesses: Sequence[float]
) -> list[Replacement]:
    """Return Su's three joints for each member, from its held end that is nearer to a support."""
    held, distance = held_ends(frame), _distances(frame)

    def rank(point: str) -> tuple[bool, float]:
        return point not in held, distance[point]

    def from_root(member: Member) -> Member:
        return member if rank(member.start) <= rank(member.end) else _reversed(member)

    segment = segments.three_joints(gammas, stiffnesses)
    return [
        _arc(one) if one.arc_angle else Replacement(from_root(one), segment, THREE_JOINTS)
        for one in flexible_members(frame)
    ]


def held_ends(frame: PlanarFrame) -> set[str]:
    """Return the ends of members that something other than the member keeps from turning."""
    case = frame.case
    part = {name: body for body, points in frame.bodies.items() for name in points}
    clamped: set[str] = set()
    anchored = [name for pin in case["pin"] for name in pin["between"]]
    holds = [(entry, held_components(entry)) for entry in case["support"]]
    for entry in loading.loads_of(case.values):
        holds.append(
            (entry, [a.component for a in loading.AXES if entry.get(a.motion) is not None])
        )
    for entry, components in holds:
        points = frame.place(entry["at"]).points
        if "rz" in components:
            clamped |= {part.get(name, name) for name in points}
        elif components:
            anchored += points
    anchors: dict[str, set[complex]] = defaultdict(set)
    for name in anchored:
        anchors[part.get(name, name)].add(frame.points.get(name, 0j))
    ends = [end for member in flexible_members(frame) for end in (member.start, member.end)]
    meeting = Counter(part.get(end, end) for end in ends)
    return {
        end
        for end in ends
        if (own := part.get(end, end)) in clamped or meeting[own] > 1 or len(anchors[own]) > 1
    }


def _turned_points(frame: PlanarFrame) -> set[str]:
    """Return the points on which a load or a body can put a moment."""
    loads = [entry for entry in loading.loads_of(frame.case.values) if entry.get("moment")]
    turned = {name for entry in loads for name in frame.place(entry["at"]).points}
    return turned.union(*frame.bodies.values())


def _small_length(frame: PlanarFrame, members: list[Member], with_moment: set[str]) -> set[str]:
    """Return the short members whose bending moment is nearly uniform, by linear beam theory."""
    points = list(frame.points.values())
    size = float(np.abs(np.subtract.outer(points, points)).max())
    short = {
        one.name
        for one in members
        if frame.length(one) <= _SHORT * size and {one.start, one.end} <= with_moment
    }
    if not short:
        return set()
    exact = segments.exact_for_small_motion()
    mechanism = Mechanism(
        frame, [_arc(one) if one.arc_angle else Replacement(one, exact, "") for one in members]
    )
    rising = any(
        value and not preload for *_, value, preload in (*mechanism.motions, *mechanism.loads)
    )
    (angles,) = mechanism.solve([1e-6 if rising else 0], preloads=not rising).rotations
    noise, found = 1e-4 * np.abs(angles).max(), set()
    for chain in mechanism.chains:
        if chain.replacement.member.name in short and chain.replacement.segment is exact:
            first, second = np.diff(angles[chain.links])
            # The two joints are L/√3 apart, and each turns in proportion to its moment.
            if _FAR * math.sqrt(12) * abs(first - second) <= abs(first + second) + noise:
                found.add(chain.replacement.member.name)
    return found


def _arc(member: Member) -> Replacement:
    """Return an arc as a row of small-length flexures."""
    count = max(math.ceil(abs(member.arc_angle) / _ARC_STEP - 1e-9), _LEAST_ARC_JOINTS)
    joints = tuple((index + 0.5) / count for index in range(count))
    return Replacement(member, SegmentModel(joints, (float(count),) * count), ARC)


def _reversed(member: Member) -> Member:
    return replace(member, start=member.end, end=member.start)


def _distances(frame: PlanarFrame) -> dict[str, float]:
    """Return for each point the fewest members between it and a support that holds everything."""
    case, distance = frame.case, dict.fromkeys(frame.points, math.inf)
    for support in case["support"]:
        for name in frame.place(support["at"]).points:
            # A guide that holds less is a root only where no clamp is near.
            distance[name] = min(distance[name], 1.5 * (len(held_components(support)) < 3))
    groups = [([one.start, one.end], 1) for one in frame.members.values()]
    groups += [(pin["between"], 0) for pin in case["pin"]]
    groups += [(points, 0) for points in frame.bodies.values()]
    before = None
    while distance != before:
        before = dict(distance)
        for points, cost in groups:
            nearest = min(distance.get(name, math.inf) for name in points) + cost
            distance |= {name: nearest for name in points if nearest < distance.get(name, 0)}
    return distance
