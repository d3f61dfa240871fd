"""A solved linkage's quantities, under the reference's names, and where its segments hold."""

import math
from collections import defaultdict

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.flexures import loading
from benchmarks.own.rigid_link import segments
from benchmarks.own.rigid_link.mechanism import (
    Mechanism,
    MemberLinks,
    Shares,
    Spot,
    held_components,
)
from fea.arrays import Floats
from prbm import howell
from prbm.rigid_link import Equilibria
from prbm.rigid_link_segments import C_THETA


def quantities(mechanism: Mechanism, path: Equilibria) -> dict[str, Floats]:
    """Return what answers the load, the largest stress, and the probes' and supports' values."""
    frame, case = mechanism.frame, mechanism.frame.case
    motions, found = _motions(mechanism, path, mechanism.drive), {}
    reactions = _reactions(mechanism, path, mechanism.drive)
    for axis in loading.AXES:
        if case[axis.motion] is None:
            found[axis.motion] = motions[axis.component]
        else:
            found[axis.load] = reactions[axis.component]
    stresses = [_stress(mechanism, path, chain) for chain in mechanism.chains]
    found["max_stress"] = np.max(stresses, axis=0)
    for probe in case["probe"]:
        if shares := mechanism.shares(frame.place(probe["at"])):
            motions = _motions(mechanism, path, shares)
            found |= {f"{probe['name']}_{a.motion}": motions[a.component] for a in loading.AXES}
    for support in case["support"]:
        if "name" in support:
            reactions = _reactions(mechanism, path, mechanism.shares(frame.place(support["at"])))
            axes = [axis for axis in loading.AXES if axis.component in held_components(support)]
            found |= {f"{support['name']}_{a.load}": reactions[a.component] for a in axes}
    return found


def conditions(mechanism: Mechanism, path: Equilibria) -> dict[str, ArrayLike]:
    """Return what to say where an assumption of the segments is broken, and where each holds."""
    solved = np.isfinite(path.rotations[:, 0])
    broken: dict[str, dict[str, np.ndarray]] = defaultdict(dict)
    for chain in mechanism.chains:
        if (np.diff([0, *chain.replacement.segment.joints, 1]) < 0).any():
            broken["a joint lies outside its member"][chain.replacement.member.name] = solved
        for remark, fails in _faults(mechanism, path, chain).items():
            if (fails := fails & solved).any():
                broken[remark][chain.replacement.member.name] = fails
    found: dict[str, ArrayLike] = {
        "it finds no stable state": solved,
        "it buckles or snaps": ~path.snapped,
    }
    for remark, members in broken.items():
        names = ", ".join(list(members)[:3]) + f" and {len(members) - 3} more" * (len(members) > 3)
        found[f"{remark} ({names})"] = ~np.any(list(members.values()), axis=0)
    return found


def _motions(mechanism: Mechanism, path: Equilibria, shares: Shares) -> dict[str, Floats]:
    weights = np.array(list(shares.values()))
    x, y = (weights @ path.displacements[:, [point for point, _ in shares]]).T
    turn = weights @ np.array([_rotation(mechanism, path, spot) for spot in shares])
    return {"x": x, "y": y, "rz": turn}


def _rotation(mechanism: Mechanism, path: Equilibria, spot: Spot) -> Floats:
    """Return a point's rotation. The free tip of Howell's segment turns more than its link."""
    _, link = spot
    for chain in mechanism.chains:
        member, _, kind = chain.replacement
        is_tip = kind == segments.FIXED_PINNED and spot == (chain.points[-1], chain.links[-1])
        if is_tip and not mechanism.frame.body_of((member.end,)):
            root = path.rotations[:, chain.links[0]]
            return root + C_THETA * (path.rotations[:, link] - root)
    return path.rotations[:, link]


def _reactions(mechanism: Mechanism, path: Equilibria, shares: Shares) -> dict[str, Floats]:
    """Return the force that holds a place, and the moment about the place's moving center."""
    points, links = (sorted(set(numbers)) for numbers in zip(*shares, strict=True))
    at = np.array(mechanism.positions) + path.displacements @ [1, 1j]
    center = sum(share * at[:, [point]] for (point, _), share in shares.items())
    forces = path.reaction_forces[:, points] @ [1, 1j]
    moment = ((at[:, points] - center).conj() * forces).imag.sum(axis=1)
    total = forces.sum(axis=1)
    return {
        "x": total.real,
        "y": total.imag,
        "rz": moment + path.reaction_moments[:, links].sum(axis=1),
    }


def _moments(mechanism: Mechanism, path: Equilibria, chain: MemberLinks) -> Floats:
    """Return the bending moment at a member's start, at each joint and at its end, by statics."""
    springs = [mechanism.springs[index].stiffness for index in chain.springs]
    if not springs:
        return np.zeros((len(path.rotations), 2))
    at_joints = np.diff(path.rotations[:, chain.links], axis=1) * springs
    lengths = np.abs(np.diff([mechanism.positions[point] for point in chain.points]))
    across = path.forces[:, chain.bars, 1]
    at_start = at_joints[:, 0] + lengths[0] * across[:, 0]
    at_end = at_joints[:, -1] - lengths[-1] * across[:, -1]
    return np.column_stack([at_start, at_joints, at_end])


def _stress(mechanism: Mechanism, path: Equilibria, chain: MemberLinks) -> Floats:
    section, along = chain.replacement.member.section, np.abs(path.forces[:, chain.bars, 0])
    axial = np.column_stack([along[:, 0], (along[:, 1:] + along[:, :-1]) / 2, along[:, -1]])
    bending = np.abs(_moments(mechanism, path, chain))
    return (bending / section.section_modulus + axial / section.area).max(axis=1)


def _faults(mechanism: Mechanism, path: Equilibria, chain: MemberLinks) -> dict[str, np.ndarray]:
    """Return the steps at which a member is not loaded as its segment assumes."""
    member, _, kind = chain.replacement
    length = mechanism.frame.length(member)
    moments = _moments(mechanism, path, chain)
    start, end, largest = moments[:, 0], moments[:, -1], np.abs(moments).max(axis=1)
    along, across = path.forces[:, chain.bars[0]].T
    # A member that hardly bends, beside others that do, adds no error.
    turns = np.abs(np.diff(path.rotations[:, chain.links], axis=1)).max(axis=1, initial=0)
    bends = turns > 0.01 * np.ptp(path.rotations, axis=1)
    axial_index = along * length**2 / member.section.bending_rigidity
    spread = mechanism.spread[member.name] > 0.1 * np.hypot(along, across)
    if kind == segments.THREE_JOINTS:
        return {"a member has an inflection": bends & (start * end < -0.01 * largest**2)}
    if kind == segments.PINNED_PINNED:
        return {
            "a pinned member is past its buckling load": axial_index < -(math.pi**2),
            "a load is spread along a member": spread,
        }
    if kind == segments.SMALL_LENGTH:
        uneven = np.abs(start - end) > np.abs(start + end) / 2
        return {"the moment in a small-length flexure is not uniform": bends & uneven}
    if kind == segments.ARC:
        return {}
    # Howell's n is the compression over the transverse force, at the root.
    n = -along / np.maximum(np.abs(across), 1e-300)
    halves = 1 if kind == segments.FIXED_PINNED else 2
    is_outside = (n < howell.N_RANGE[0]) | (n > howell.N_RANGE[1])
    faults = {
        "a link turns more than Howell's Table 1 allows": turns > howell.max_link_angle(n),
        "the axial force is outside Howell's range": is_outside & (np.abs(axial_index) > halves**2),
        "a load is spread along a member": bends & spread,
    }
    if kind == segments.FIXED_PINNED:
        return faults | {"a free or pinned end has a moment": bends & (np.abs(end) > largest / 10)}
    # With equal and opposite end moments the inflection is at the middle.
    off_center = np.abs(start + end) > np.abs(start - end) / 5
    return faults | {"a member has no inflection in its middle fifth": bends & off_center}
