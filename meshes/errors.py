"""What can go wrong in making a mesh."""

import math


class MeshError(ValueError):
    """A geometry that cannot be meshed, or a group that a mesh does not have."""


class MissingLibraryError(RuntimeError):
    """A system library is absent. The message names the packages to install."""


def require_positive(**sizes: float) -> None:
    """Raise a `MeshError` for the first size that is not a positive, finite number."""
    for name, size in sizes.items():
        if not 0 < size < math.inf:
            raise MeshError(f"{name} must be greater than zero, not {size}.")


def require_count(**counts: int) -> None:
    """Raise a `MeshError` for the first count that is not a whole number from 1."""
    for name, count in counts.items():
        if not (count >= 1 and count % 1 == 0):
            raise MeshError(f"{name} must be a whole number, at least 1, not {count}.")
