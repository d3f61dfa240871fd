"""What the solver asks of an element.

An element states its generalized strains e(u) and a constant stiffness D. Its energy is ½ e·D e.
So its stresses are q = D e, its forces are Bᵀq with the B matrix ∂e/∂u, and its tangent is the
material stiffness BᵀD B plus the geometric stiffness Σ qᵢ ∂²eᵢ/∂u².

A block gives these in one of two ways. An `ExplicitBlock` returns B and D as arrays, and the solver
forms the products; so forces and tangent are consistent whenever the two derivatives are. Where B
would be too large, the block is a `Formulation`, which forms the products itself.

Derivatives are by each node's displacement u and spin w, node after node. Spins are about the fixed
axes: in space they take a rotation R to exp(w) R, and the second derivative is the symmetric one,
of e(u, exp(w) R) at w = 0.

Linear results and mode shapes ask for the stress with ``linear=True``: in proportion to the strains
that are given. Their displacements are a central difference of `Block.solid`.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol, runtime_checkable

from fea.arrays import Floats, Ints
from fea.geometry.space import Pose, Space
from fea.linalg.matrix import Stack


class Deformation(NamedTuple):
    """The strains of a block's m elements, with their derivatives by its d nodal components."""

    strain: Floats  # (m, s)
    gradient: Floats  # (m, s, d): the B matrix
    stress_stiffness: Floats  # (m, d, d), a new array: the geometric stiffness


@dataclass(frozen=True)
class Solid:
    """A structure at its true section, as hexahedra in VTK's node order.

    Attributes
    ----------
    points, displacements : ndarray, shape (n, 3)
        The undeformed places of the corners, and how far they have moved.
    cells : ndarray, shape (m, 8)
    stress : ndarray, shape (n,)
        The von Mises stress at the corners.
    """

    points: Floats
    displacements: Floats
    cells: Ints
    stress: Floats


class Block(Protocol):
    """Elements of one theory on cells of one kind, evaluated together.

    Each is also an `ExplicitBlock` or a `Formulation`.
    """

    cells: Ints  # (m, nodes per element)
    turns: bool  # if not, its d components are the nodes' translations alone

    def mass(self, pose: Pose) -> Floats:
        """Return the mass matrices at a pose, shape (m, d, d)."""

    def peak_stress(
        self, pose: Pose, strain: Floats, *, linear: bool = False
    ) -> tuple[float, Floats]:
        """Return the largest von Mises stress, and its undeformed place."""

    def solid(self, pose: Pose, strain: Floats, *, linear: bool = False) -> Solid:
        """Return the elements at their true section."""


class ExplicitBlock(Protocol):
    """A block that gives its matrices B and D."""

    @property
    def stiffness(self) -> Floats:
        """D, shape (m, s, s)."""

    def deform(self, pose: Pose, stress: Floats) -> Deformation:
        """Return the strains at a pose, and the geometric stiffness for the given stresses."""


class Kinematics(Protocol):
    """A block's strains at a pose, and products with their derivatives."""

    strain: Floats  # (m, s)

    def strain_changes(self, motions: Floats) -> Floats:
        """Return B times small motions, from shape (m, d, columns) to (m, s, columns)."""

    def forces(self, stresses: Floats) -> Floats:
        """Return Bᵀ times stresses, from shape (m, s, columns) to (m, d, columns)."""

    def stiffness(self, material: bool) -> Stack:
        """Return the geometric stiffness, with the material stiffness or without; only once."""


class Formulation(Protocol):
    """A block as the solver evaluates it."""

    strain_count: int  # s

    def stress(self, strain: Floats) -> Floats:
        """Return D times strains of shape (m, s)."""

    def kinematics(self, pose: Pose, stress: Floats) -> Kinematics:
        """Return the strains at a pose. The given stresses are those of the geometric stiffness."""


@runtime_checkable
class HasStressTensor(Protocol):
    """A block that has a stress tensor: plane elements, solids and shells."""

    def node_stress(self, pose: Pose, strain: Floats) -> Floats:
        """Return the stress at each element's nodes, in the fixed axes.

        The shape is (m, nodes per element, faces, 3, 3). A shell has two faces: the bottom, then
        the top, toward which its right-handed normal points. Other elements have one.
        """


class Element(Protocol):
    """An element theory with its material and section, ready to be laid on cells."""

    @property
    def space(self) -> Space:
        """The space that its nodes move in."""

    def block(self, points: Floats, kind: str, cells: Ints) -> Block:
        """Return the elements on the given cells."""
