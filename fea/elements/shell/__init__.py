"""The corotational shell.

`corotation` takes the rigid motion out of each cell, `facet` is the element that remains, with
its bending in `plate`, and `recovery` turns its strains into stresses at the nodes.
"""

from fea.elements.shell.element import Shell

__all__ = ["Shell"]
