"""The templates of the pages. Those that every page shares are in ``plotting``."""

import math
import re
from importlib.metadata import version
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from benchmarks.common.wording import percent


def templates_of(*packages: str) -> Environment:
    """Return the templates of some of our packages. They escape what they are given."""
    loader = ChoiceLoader([PackageLoader(f"benchmarks.{name}") for name in (*packages, "plotting")])
    templates = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    templates.filters |= {"percent": percent, "cell": _cell, "prose": _prose}
    templates.globals["version"] = version("flexverify")
    return templates


def _cell(value: Any, style: str) -> Markup:
    """Return a cell of a `Table`, in its column's format."""
    if style == "code":
        return Markup("<code>%s</code>") % value
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return Markup("–")
    return (
        _prose(value) if isinstance(value, str) and style != ">" else escape(format(value, style))
    )


def _prose(text: str) -> Markup:
    """Escape text, then set `code` as code and the papers' K_Θ with a subscript."""
    marked = re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text)))
    return Markup(re.sub(r"(?<![\w.-])(\w)_(\w+(?:,fb)?)", r"\1<sub>\2</sub>", marked))
