"""Drawing an error map with Pillow. A sweep has dozens, and matplotlib takes ten times as long."""

import io
import math
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
from PIL import Image, ImageDraw

from benchmarks.plotting.picture import font
from benchmarks.sweeps.maps import RegionMap
from benchmarks.sweeps.verdicts import OUTSIDE, UNDECIDED, WITHIN
from fea.arrays import Floats

# In pixels. A phone shows 0.4 of each.
_SIZE = 870, 640
_TOP, _BOTTOM, _RIGHT, _BAR = 18, 500, 680, (700, 724)
_TEXT, _TICK = 25, 6

_GREEN, _GRAY = "#009E73", (204, 204, 204)
# ColorBrewer's RdBu, by Cynthia Brewer, from blue to red.
_RED_BLUE = "053061 2166ac 4393c3 92c5de d1e5f0 f7f7f7 fddbc7 f4a582 d6604d b2182b 67001f"
_COLORS = np.frombuffer(bytes.fromhex(_RED_BLUE), dtype=np.uint8).reshape(-1, 3)


def draw_map(item: RegionMap) -> bytes:
    """Return a map as a PNG. Its colors are linear within the limit, and logarithmic past it."""
    error, limit = 100 * np.asarray(item.error, dtype=float), 100 * item.max_error
    top = max(float(np.nanmax(np.abs(error), initial=0)), 2 * limit)
    x_ticks, y_ticks = ([str(tick) for tick in np.asarray(side)] for side in (item.x, item.y))
    left = 56 + min(max(_label(tick).width for tick in y_ticks), 200)
    x_edges = np.linspace(left, _RIGHT, len(x_ticks) + 1).round().astype(int)
    y_edges = np.linspace(_BOTTOM, _TOP, len(y_ticks) + 1).round().astype(int)

    image = Image.new("RGB", _SIZE, "white")
    colors = _colors(_position(error, limit) / _position(top, limit))
    pen = ImageDraw.Draw(image)
    for (i, j), color in zip(np.ndindex(error.shape), colors.reshape(-1, 3).tolist(), strict=True):
        pen.rectangle((x_edges[i], y_edges[j + 1], x_edges[i + 1], y_edges[j]), tuple(color))
    pen.rectangle((left, _TOP, _RIGHT, _BOTTOM), outline="black")
    _outline(pen, item.verdicts == WITHIN, x_edges, y_edges)
    x, y = ((edges[1:] + edges[:-1]) // 2 for edges in (x_edges, y_edges))
    size = min(max(int(0.8 * min(np.diff(x_edges).min(), -np.diff(y_edges).max())), 5), 16)
    marks = {
        f"within {limit:g}%": ("•", _GREEN, item.verdicts == WITHIN),
        "undecided": ("?", "black", item.verdicts == UNDECIDED),
        "no answer": ("×", "black", (item.verdicts == OUTSIDE) & np.isnan(error)),
    }
    for symbol, color, where in marks.values():
        for i, j in np.argwhere(where).tolist():
            _stamp(pen, _mark(symbol, size), x[i], y[j], color)
    _legend(pen, {name: mark[:2] for name, mark in marks.items() if mark[2].any()})
    x_labels = dict(zip(x.tolist(), x_ticks, strict=True))
    y_labels = dict(zip(y.tolist(), y_ticks, strict=True))
    _axes(pen, item, left, x_labels, y_labels)
    _color_bar(image, limit, top)
    file = io.BytesIO()
    image.save(file, "png", compress_level=1)
    return file.getvalue()


def _position(error: Floats | float, limit: float) -> Floats:
    """Return an error's place on the color scale, in decades. The limit is at one half."""
    ratio = np.abs(error) / limit
    return np.sign(error) * (np.minimum(ratio, 1) / 2 + np.log10(np.maximum(ratio, 1)))


def _colors(positions: Floats) -> np.ndarray:
    """Return the color at positions from −1 to 1, and gray for NaN."""
    stops = np.linspace(-1, 1, len(_COLORS))
    mixed = np.stack([np.interp(positions, stops, channel) for channel in _COLORS.T], axis=-1)
    return np.where(np.isnan(mixed), _GRAY, mixed).round().astype(np.uint8)


def _outline(pen: ImageDraw.ImageDraw, inside: np.ndarray, x: np.ndarray, y: np.ndarray) -> None:
    """Draw the sides between the cells that are inside and the rest."""
    padded = np.pad(inside, 1)
    for i, j in np.argwhere(padded[1:, 1:-1] != padded[:-1, 1:-1]):
        pen.rectangle((x[i] - 2, y[j + 1] - 2, x[i] + 2, y[j] + 2), _GREEN)
    for i, j in np.argwhere(padded[1:-1, 1:] != padded[1:-1, :-1]):
        pen.rectangle((x[i] - 2, y[j] - 2, x[i + 1] + 2, y[j] + 2), _GREEN)


def _axes(
    pen: ImageDraw.ImageDraw, item: RegionMap, left: int, x: dict[int, str], y: dict[int, str]
) -> None:
    """Label the axes, with as many of the ticks as there is room for."""
    widest = max(_label(tick).width for tick in x.values()) + 24
    for at in _spaced(list(x), widest):
        pen.line((at, _BOTTOM, at, _BOTTOM + _TICK), "black")
        _stamp(pen, _label(x[at]), at, _BOTTOM + 26)
    for at in _spaced(list(y), 2 * _TEXT):
        pen.line((left - _TICK, at, left, at), "black")
        _stamp(pen, _label(y[at]), left - 12 - _label(y[at]).width // 2, at)
    _stamp(pen, _label(item.x_label), (left + _RIGHT) // 2, _BOTTOM + 62)
    _stamp(pen, _label(item.y_label).rotate(90, expand=True), 18, (_TOP + _BOTTOM) // 2)


def _spaced(places: Sequence[int], room: float) -> Sequence[int]:
    pitch = abs(places[-1] - places[0]) / (len(places) - 1) if len(places) > 1 else room
    return places[:: math.ceil(room / pitch)]


def _color_bar(image: Image.Image, limit: float, top: float) -> None:
    pen, (left, right), height = ImageDraw.Draw(image), _BAR, _BOTTOM - _TOP
    strip = Image.fromarray(_colors(np.linspace(1, -1, height)[:, None]))
    image.paste(strip.resize((right - left, height), Image.Resampling.NEAREST), (left, _TOP))
    pen.rectangle((left, _TOP, right, _BOTTOM), outline="black")
    decades = int(math.log10(top / limit)) + 1
    sizes = [limit * 10.0**power for power in range(0, decades, decades // 5 + 1)]
    sizes += [float(f"{0.95 * top:.2g}")] * (top > 2.5 * sizes[-1])
    labelled: list[int] = []
    for tick in (*sizes, *(-size for size in sizes), 0):
        at = round(
            _TOP + height / 2 * (1 - _position(tick, limit).item() / _position(top, limit).item())
        )
        if all(abs(at - other) > _TEXT for other in labelled):
            labelled.append(at)
            label = _label(f"{tick:g}".replace("-", "−", tick < 0))
            pen.line((right, at, right + _TICK, at), "black")
            _stamp(pen, label, right + 12 + label.width // 2, at)
    title = _label("error (%): red is too large").rotate(90, expand=True)
    _stamp(pen, title, _SIZE[0] - 20, (_TOP + _BOTTOM) // 2)


def _legend(pen: ImageDraw.ImageDraw, marks: dict[str, tuple[str, str]]) -> None:
    widths = [_label(name).width + 60 for name in marks]
    x, y = (_SIZE[0] - sum(widths)) // 2, _SIZE[1] - 28
    for (name, (symbol, color)), width in zip(marks.items(), widths, strict=True):
        _stamp(pen, _mark(symbol, 16), x + 10, y, color)
        _stamp(pen, _label(name), x + width // 2 - 4, y)
        x += width


def _stamp(
    pen: ImageDraw.ImageDraw, mask: Image.Image, x: int, y: int, color: str = "black"
) -> None:
    pen.bitmap((x - mask.width // 2, y - mask.height // 2), mask, color)


@lru_cache(maxsize=512)
def _label(text: str, size: int = _TEXT) -> Image.Image:
    """Return a line of text as a mask."""
    mask = Image.new("L", (math.ceil(font(size).getlength(text)) + 2, round(1.3 * size)))
    ImageDraw.Draw(mask).text((1, mask.height / 2), text, 255, font(size), anchor="lm")
    return mask


@cache
def _mark(symbol: str, size: int) -> Image.Image:
    """Return a symbol as a mask, cropped to its ink. A dot is half as high as the others."""
    large = _label(symbol, 64)
    ink = large.crop(large.getbbox())
    scale = size / ink.height / (2 if symbol == "•" else 1)
    return ink.resize((math.ceil(scale * ink.width), math.ceil(scale * ink.height)))
