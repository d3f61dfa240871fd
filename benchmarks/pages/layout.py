"""What such a page is made of, and how it becomes one file that works offline."""

import platform
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.metadata import version

from markupsafe import Markup

from benchmarks.common.templating import templates_of
from benchmarks.plotting.content import Item, Table

PAGE = "index.html"
_LIBRARIES = ("numpy", "scipy", "gmsh")


@dataclass(frozen=True)
class Image(Item):
    """A picture that is already drawn."""

    png: bytes = field(repr=False)


@dataclass(frozen=True)
class PagePart:
    """A part of a page, shown in the order of these fields. Its text is never read as markup.

    Attributes
    ----------
    title : str
    warnings : sequence of str
    viewer : Markup, optional
        From `viewer_html`. The findings and the ``summary`` stand beside it.
    summary : Table, optional
    findings : sequence of str
    items : sequence of Item
        Tables, plots and images.
    code : str
    notes : sequence of str
    """

    title: str
    warnings: Sequence[str] = ()
    viewer: Markup | None = None
    summary: Table | None = None
    findings: Sequence[str] = ()
    items: Sequence[Item] = ()
    code: str = ""
    notes: Sequence[str] = ()

    @property
    def is_empty(self) -> bool:
        """Whether it has nothing but a title."""
        return not any(value for name, value in vars(self).items() if name != "title")


def page_html(parts: Sequence[PagePart], files: Sequence[str]) -> str:
    """Return a page. The first part's title is its own, and ``files`` lie beside it."""
    from benchmarks.plotting.figures import data_uri

    versions = [f"{name} {version(name)}" for name in _LIBRARIES]
    return (
        templates_of("pages")
        .get_template("page.html")
        .render(
            parts=[parts[0], *(part for part in parts[1:] if not part.is_empty)],
            files=files,
            versions=[f"Python {platform.python_version()}", *versions],
            source=lambda item: data_uri(item.png if isinstance(item, Image) else item),
            is_table=lambda item: isinstance(item, Table),
        )
    )
