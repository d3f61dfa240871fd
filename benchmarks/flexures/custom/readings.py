"""The quantities of a user's geometry: at probes and named supports, and what has no limit."""

from collections.abc import Mapping

import numpy as np

import fea
from benchmarks.cases.family import Reading
from benchmarks.common import units
from benchmarks.flexures.custom.corners import Corners
from benchmarks.flexures.custom.model import Assembly
from benchmarks.flexures.loading import ALL_AXES, Entry
from benchmarks.flexures.readings import (
    axes_of,
    load_kind,
    motion_kind,
    motions,
    reactions,
    stress_reading,
)
from benchmarks.flexures.theories import theory_of
from fea.arrays import Floats, Ints
from fea.results.solution import Face
from meshes.part import nodes_of

_STRESS_ORDER = 2


class Reader:
    """Reads one solution. ``order`` is that of displacements and forces."""

    def __init__(
        self, assembly: Assembly, solution: fea.Solution, corners: Corners, order: float
    ) -> None:
        self._assembly, self._solution, self._corners = assembly, solution, corners
        self._case, self._order = assembly.case, order
        self._spatial, self._axes = theory_of(self._case).spatial, axes_of(self._case)
        self._is_continuum = theory_of(self._case).is_continuum
        self._sinking = self._sinking_point()

    def readings(self, common: Mapping[str, Reading]) -> dict[str, Reading]:
        """Return the quantities of probes and supports, and mark common ones that have no limit."""
        assembly, solution = self._assembly, self._solution
        found = self._motions("drive", "")
        for axis in self._axes:
            if self._case[axis.motion] is not None:
                found[axis.load] = common[axis.load]._replace(singular=self._unbounded(axis.load))
        peak = solution.max_stress_point[-1] if len(solution) else None
        found["max_stress"] = self._stress("max_stress", solution.max_stress, peak)
        for group, probe in assembly.probes:
            lead = f"{probe['name']}_"
            found |= self._motions(group, lead) | self._stresses(group, lead)
        for group, support in assembly.supports:
            if "name" in support:
                found |= self._reactions(group, support)
        return found

    def _sinking_point(self) -> str:
        """Return a held point whose force makes the motions grow noticeably from mesh to mesh."""
        assembly, solution = self._assembly, self._solution
        if not (len(self._corners.held_points) and len(solution)):
            return ""
        noticed = self._case["tolerance"] / 10 * np.abs(solution.displacement("drive")).max()
        for nodes, axes in self._corners.held_points:
            # By Flamant's solution, halving the cells adds about F / (E b) at a force F.
            forces = solution.reaction_force(nodes)
            along = [axis for axis in axes if axis < forces.shape[1]]
            if np.abs(forces[:, along]).max(initial=0) / self._rigidity(nodes) > noticed:
                return assembly.shown(assembly.mesh.points[nodes].mean(axis=0))
        return ""

    def _rigidity(self, nodes: Ints) -> float:
        """Return E b. In a solid, b is the length of a held line, or the spacing of the nodes."""
        points, found = self._assembly.part.points, []
        distances = np.linalg.norm(points - points[nodes[0]], axis=1)
        length = max(distances[nodes].max(), distances[distances > 0].min())
        for element, _ in self._assembly.laid:
            if isinstance(element, fea.PlaneStress | fea.PlaneStrain | fea.ElasticSolid):
                found.append(element.material.youngs_modulus * getattr(element, "width", length))
        return float(min(found))

    def _unbounded(self, name: str, pushed: bool = False) -> str:
        """Say why a force at one point, its own or a support's, leaves a quantity no limit."""
        is_solid = self._case["element"] == "solid"
        elements, side = ("solid", "a face") if is_solid else ("plane", "an edge")
        if pushed:
            return (
                f"{name} has no error bar: under a force at one point{' or line' * is_solid}, "
                f"{elements} elements yield without bound as the mesh is refined. Load {side} or "
                "a [[body]]."
            )
        if self._sinking:
            return (
                f"{name} has no error bar: a force passes through the point {self._sinking}, where "
                f"{elements} elements yield without bound as the mesh is refined. "
                f"Hold {side} there."
            )
        return ""

    def _motions(self, group: str, lead: str) -> dict[str, Reading]:
        assembly, found = self._assembly, {}
        nodes, entries = assembly.mesh.nodes(group), dict(assembly.loads).get(group, {})
        pushed = any(
            load.get(axis.load) and np.isin(nodes, assembly.mesh.nodes(other)).all()
            for other, load in assembly.loads
            for axis in ALL_AXES
        ) and bool(np.isin(nodes, self._corners.points).all())
        moved = motions(self._solution, group, self._axes, turns=assembly.turns(group))
        for axis, values in moved.items():
            name = lead + axis.motion
            why = self._unbounded(name, pushed) if entries.get(axis.motion) is None else ""
            found[name] = Reading(values, motion_kind(axis), singular=why, order=self._order)
        return found

    def _reactions(self, group: str, support: Entry) -> dict[str, Reading]:
        held = [support["symmetry"]] if "symmetry" in support else support.get("hold")
        axes = [axis for axis in self._axes if held is None or axis.component in held]
        return {
            f"{support['name']}_{axis.load}": Reading(values, load_kind(axis), order=self._order)
            for axis, values in reactions(self._solution, group, axes).items()
        }

    def _stresses(self, group: str, lead: str) -> dict[str, Reading]:
        """Return the largest von Mises stress of a place and, at one node, its components."""
        solution, mesh = self._solution, self._assembly.mesh
        nodes = np.intersect1d(mesh.nodes(group), nodes_of(self._corners.cells))
        if not (len(nodes) and len(solution)):
            return {}
        faces: tuple[Face, ...] = ("middle",) if self._is_continuum else ("bottom", "top")
        tensors = np.array(
            [[solution.stress(nodes, i, face=face) for face in faces] for i in range(len(solution))]
        )
        mean = np.trace(tensors, axis1=-2, axis2=-1)[..., None, None] / 3
        mises = np.sqrt(1.5 * ((tensors - mean * np.eye(3)) ** 2).sum(axis=(-2, -1))).max(axis=1)
        peak = mesh.points[nodes[mises[-1].argmax()]]
        found = {f"{lead}stress": self._stress(f"{lead}stress", mises.max(axis=1), peak)}
        if len(mesh.nodes(group)) == 1 and self._is_continuum:
            for name in ("x", "y", "z", "xy", "xz", "yz") if self._spatial else ("x", "y", "xy"):
                i, j = "xyz".index(name[0]), "xyz".index(name[-1])
                key = f"{lead}stress_{name}"
                component = self._stress(key, tensors[:, 0, 0, i, j], peak)
                found[key] = component._replace(least_size=mises.max())
        return found

    def _stress(self, name: str, values: Floats, peak: Floats | None) -> Reading:
        if not self._corners.cells:
            return Reading(values, units.STRESS, order=self._order)
        corner = self._corners.at(peak) if peak is not None and values.any() else ""
        why = (
            f"{name} has no error bar: it is beside {corner}, where stress can grow without bound "
            "as the mesh is refined. A [[probe]] away from there converges."
        ) * bool(corner)
        if self._is_continuum:
            return stress_reading(self._case, values)._replace(singular=why, order=self._order)
        return Reading(values, units.STRESS, singular=why, order=min(_STRESS_ORDER, self._order))
