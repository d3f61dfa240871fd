"""What is asked of gmsh for a user's geometry, and what it gives back."""

from dataclasses import dataclass, field
from typing import Literal

from meshes.cad.features import Prism
from meshes.part import Part

NEAR = 1e-4  # of the part's size: a position that is closer to a node means that node
LOOSE = (
    "Separate pieces were left out: {count}. They do not touch the rest, and the case names no "
    "place on them."
)

Purpose = Literal["beam", "shell", "plane", "solid"]


@dataclass(frozen=True)
class Recipe:
    """How geometry is meshed. Lengths are in the file's unit.

    Attributes
    ----------
    purpose : {"beam", "shell", "plane", "solid"}
        The elements that the mesh is for. Beams get lines and shells get quads. The others get
        triangles, but for a solid that is no prism, which gets tetrahedra.
    positions : tuple
        Points of the geometry that need a node. NaN stands for any height along a prism's axis.
    size : float, optional
        Of the largest cells.
    layers, solids : tuple of str
        Those of a drawing that hold its outline, and those of an assembly to keep.
    places : tuple of str
        If there are any, a separate piece that has none of these names is not meshed.
    parameters : tuple
        Pairs of a name and a number, for a script.
    axes : str
        The axes along which a prism may have its width, the likeliest first.
    hints : tuple
        Rows of x, y, z and a size, where cells must be smaller than the geometry alone asks.
    coarseness : float
        Multiplies the sizes that the geometry asks for.
    most_cells : float
        A mesh with more is made coarser, as far as its geometry allows. Each cell of a section
        counts for as many as will be extruded from it.
    as_section : bool
        Whether plane elements get the coarser mesh that solids would be extruded from.
    is_precise : bool
        Whether tetrahedra follow curved faces as closely as they can. That pays only in a long
        series, since each degree then has a slightly different shape.
    """

    purpose: Purpose
    positions: tuple[tuple[float, ...], ...] = ()
    size: float | None = None
    layers: tuple[str, ...] = ()
    solids: tuple[str, ...] = ()
    places: tuple[str, ...] = ()
    parameters: tuple[tuple[str, float], ...] = ()
    axes: str = "z"
    hints: tuple[tuple[float, ...], ...] = ()
    coarseness: float = 1.0
    most_cells: float = float("inf")
    as_section: bool = False
    is_precise: bool = False


@dataclass(frozen=True)
class CoarseMesh:
    """A few curved cells, from which every mesh of a series is made.

    Attributes
    ----------
    part : Part
        With a group for each name. Of a prism, it is the section halfway along the axis.
    prism : Prism, optional
    levels : dict
        ``low`` or ``high`` for each name that lies in one end of the prism. ``part`` for one that
        the section cannot show.
    thinnest : float, optional
        The narrowest neck of an outline.
    """

    part: Part
    prism: Prism | None = None
    levels: dict[str, str] = field(default_factory=dict)
    thinnest: float | None = None
