"""The loads, pins and supports of a solved model: where each acts, which way, and how much."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import fea
from benchmarks.common.rigid_bodies import clamped_nodes
from fea.arrays import Floats, Ints
from fea.modeling.structure import PRELOAD, TRIAL, Gravity, Load, Pressure, Structure
from meshes.cells import KINDS

_MAX_MARKS = 7  # of one support or pressure


class Symbol(NamedTuple):
    """A load, a pin or a support, at one or more points.

    Its ``kind`` is force, moment, displacement, rotation, pressure, gravity, pin or support.
    """

    kind: str
    points: Floats  # (k, 3), at rest
    directions: Floats  # (k, 3), in which a positive value acts
    displacements: Floats  # (frames, k, 3)
    values: Floats  # (frames,), in SI


def symbols_of(solution: fea.Solution, steps: Ints) -> dict[str, Symbol]:
    """Return the symbols of a solution's model at some steps. Clamps are drawn as the ground."""
    structure, found = solution.structure, {}
    for number, mark in enumerate((*_supports(structure), *_loads(structure)), 1):
        points = np.array([structure.mesh.points[nodes].mean(axis=0) for nodes in mark.places])
        moved = np.zeros((len(steps), len(points), 3))
        for index, nodes in enumerate(mark.places):
            shift = solution.displacement(nodes.tolist())[steps]
            moved[:, index, : shift.shape[1]] = shift
        factors = np.ones(len(steps)) if mark.is_preload else solution.load_factors[steps]
        directions = np.broadcast_to(mark.directions, points.shape)
        found[str(number)] = Symbol(mark.kind, points, directions, moved, mark.value * factors)
    return found


class _Mark(NamedTuple):
    kind: str
    places: list[Ints]  # the nodes that each of its points is the middle of
    directions: Floats
    value: float = 0.0
    is_preload: bool = False


def _supports(structure: Structure) -> Iterator[_Mark]:
    clamped = clamped_nodes(structure)
    for support in structure.supports:
        nodes = np.setdiff1d(support.nodes, clamped)
        column = structure.columns(support.component)[0]
        direction, turns = _direction(structure, column, support.axes)
        if support.value:
            kind = "rotation" if turns else "displacement"
            yield _Mark(kind, [support.nodes], direction, support.value, support.case == PRELOAD)
        elif len(nodes) and not turns:
            chosen = _far_apart(structure.mesh.points[nodes])
            yield _Mark("support", list(nodes[chosen, None]), direction)
    if structure.pins:
        yield _Mark("pin", [pin[:1] for pin in structure.pins], np.zeros(3))


def _loads(structure: Structure) -> Iterator[_Mark]:
    for load in structure.loads:
        is_preload = load.case == PRELOAD
        if load.case == TRIAL:
            continue
        if isinstance(load, Load) and load.values.any():
            column = structure.columns(load.component)[0]
            direction, turns = _direction(structure, column, load.axes)
            kind = "moment" if turns else "force"
            yield _Mark(kind, [load.nodes], direction, load.values.sum(), is_preload)
        elif isinstance(load, Gravity):
            direction = np.eye(3)["xyz".index(load.component)]
            anywhere = structure.blocks[0].cells[0, :1]
            yield _Mark("gravity", [anywhere], direction, load.value, is_preload)
        elif isinstance(load, Pressure):
            yield _Mark("pressure", *_pressed(structure, load.group), load.value, is_preload)


def _direction(structure: Structure, column: int, axes: Floats | None) -> tuple[Floats, bool]:
    """Return the axis of one of a node's components, and whether that is a rotation."""
    name = structure.space.components[column]
    return (np.eye(3) if axes is None else axes)["xyz".index(name[-1])], name.startswith("r")


def _pressed(structure: Structure, group: str) -> tuple[list[Ints], Floats]:
    """Return the corners of some cells of a group, and the direction of a pressure on each."""
    points = structure.mesh.points
    kind, cells = next(iter(structure.mesh.cells(group).items()))
    corners = cells[:, : KINDS[kind].corners]
    places, directions = list(corners[_far_apart(points[corners].mean(axis=1))]), []
    for nodes in places:
        sides = points[nodes[1:]] - points[nodes[0]]
        normal = np.cross(sides[0], sides[-1] if len(sides) > 1 else (0.0, 0.0, 1.0))
        normal /= np.linalg.norm(normal)
        # A pressure pushes into the element behind its cell, or else on a shell's top.
        for block in structure.blocks:
            for cell in block.cells[np.isin(block.cells, nodes).sum(axis=1) >= len(nodes)][:1]:
                is_behind = len(cell) > cells.shape[1]
                if is_behind and (points[cell].mean(axis=0) - points[nodes[0]]) @ normal > 0:
                    normal = -normal
        directions.append(-normal)
    return places, np.array(directions)


def _far_apart(points: Floats) -> list[int]:
    """Return the numbers of a few points that are spread over all of them."""
    chosen, gaps = [0], np.linalg.norm(points - points[0], axis=1)
    while len(chosen) < _MAX_MARKS and gaps.max() > 0:
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.linalg.norm(points - points[chosen[-1]], axis=1))
    return chosen
