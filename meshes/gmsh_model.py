"""Safe access to gmsh, which is global state."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from meshes.errors import MissingLibraryError
from meshes.mesh import Mesh

DEBIAN_PACKAGES = "libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1 libxrender1"
_CELL_KINDS = {15: "vertex", 1: "line", 2: "triangle", 3: "quad", 8: "line3", 9: "triangle6"}
# gmsh's own defaults of the options that change a mesh. A caller or a script may have set others.
_MESH_OPTIONS = {
    **{"Algorithm": 6, "Algorithm3D": 1, "ElementOrder": 1, "Smoothing": 1, "Optimize": 1},
    **{"RecombinationAlgorithm": 1, "ScalingFactor": 1, "FirstNodeTag": 1, "Renumber": 1},
    **{"MeshSizeFactor": 1, "MeshSizeMax": 1e22, "MeshSizeFromPoints": 1},
    **{"MinimumLineNodes": 2, "MinimumCircleNodes": 7, "MinimumCurveNodes": 3},
    **{"LcIntegrationPrecision": 1e-9, "MeshSizeExtendFromBoundary": 1, "RandomSeed": 1},
    "AlgorithmSwitchOnFailure": 1,
    **dict.fromkeys(("RecombineAll", "Recombine3DAll", "SubdivisionAlgorithm", "SaveAll"), 0),
    **dict.fromkeys(("SecondOrderLinear", "SecondOrderIncomplete", "HighOrderOptimize"), 0),
    **dict.fromkeys(("MeshSizeMin", "MeshSizeFromCurvature", "ToleranceEdgeLength"), 0),
    **dict.fromkeys(("FlexibleTransfinite", "TransfiniteTri", "MeshOnlyVisible"), 0),
    **dict.fromkeys(("MeshOnlyEmpty", "NbPartitions", "OptimizeNetgen"), 0),
}
_OPTIONS = {
    "General.Terminal": 0,
    "General.AbortOnError": 2,
    "Geometry.AutoCoherence": 1,
    "Geometry.Tolerance": 1e-8,
    "Geometry.ScalingFactor": 1,
    "Geometry.OldCircle": 0,
    **{f"Mesh.{name}": value for name, value in _MESH_OPTIONS.items()},
}
_LOCK = threading.RLock()


@contextmanager
def gmsh_model() -> Iterator[Any]:
    """Yield ``gmsh.model`` with an empty model, and leave a caller's own gmsh session as it was."""
    try:
        import gmsh
    except OSError as error:
        raise MissingLibraryError(
            f"gmsh cannot start, because a system library is missing ({error}). "
            f"On Debian or Ubuntu: sudo apt-get install {DEBIAN_PACKAGES}"
        ) from error
    with _LOCK:
        borrowed = gmsh.isInitialized()
        if not borrowed:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
        callers_model = gmsh.model.getCurrent()
        callers_options = {name: gmsh.option.getNumber(name) for name in _OPTIONS}
        reset_options()
        gmsh.model.add("flexverify")
        try:
            yield gmsh.model
        finally:
            if borrowed:
                gmsh.model.remove()
                gmsh.model.setCurrent(callers_model)
                set_options(callers_options)
            else:
                gmsh.finalize()


def set_options(options: Mapping[str, float]) -> None:
    """Set some of gmsh's numeric options, by their full names."""
    import gmsh

    for name, value in options.items():
        gmsh.option.setNumber(name, value)


def error_in(step: Callable[[], object]) -> str:
    """Run a step of meshing, and return gmsh's first error, if there is one.

    Were the error raised, gmsh would stay locked, and leave every later mesh empty.
    """
    import gmsh

    set_options({"General.AbortOnError": 1})
    gmsh.logger.start()
    try:
        step()
        errors = [line for line in gmsh.logger.get() if line.startswith("Error")]
    finally:
        gmsh.logger.stop()
        set_options({"General.AbortOnError": _OPTIONS["General.AbortOnError"]})
    return errors[0].partition(":")[2].strip() if errors else ""


def reset_options() -> None:
    """Give every option that changes a mesh its default."""
    set_options(_OPTIONS)


def read_mesh(model: Any) -> Mesh:
    """Return the nodes and the physical groups of a meshed gmsh model."""
    tags, coordinates, _ = model.mesh.getNodes()
    number = np.zeros(int(tags.max()) + 1, dtype=np.intp)
    number[tags] = np.arange(len(tags))
    groups = {}
    for dimension, group in model.getPhysicalGroups():
        parts: dict[str, list[np.ndarray]] = {}
        for entity in model.getEntitiesForPhysicalGroup(dimension, group):
            kinds, _, node_tags = model.mesh.getElements(dimension, entity)
            for kind, nodes in zip(kinds, node_tags, strict=True):
                parts.setdefault(_CELL_KINDS[kind], []).append(number[nodes])
        cells = {kind: np.concatenate(rows) for kind, rows in parts.items()}
        groups[model.getPhysicalName(dimension, group)] = cells
    return Mesh(coordinates.reshape(-1, 3), groups)
