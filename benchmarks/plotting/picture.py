"""A drawing as an image, with its caption, color scale, legend and axes."""

import base64
import io
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from PIL.PngImagePlugin import PngInfo

from benchmarks.common.output_files import SIGNATURE
from benchmarks.plotting import raster
from benchmarks.plotting.drawing import (
    FAINT,
    INK,
    ColorScale,
    Drawing,
    Stroke,
    in_frame,
    palette,
    rgb,
)
from fea.arrays import Floats

LIGHT = np.array([-0.35, -0.55, 0.76])  # toward the lamp: right, down, and toward the eye
_OVERSAMPLING = 2  # the image is drawn this many times larger and then reduced, to smooth its edges


def png_of(drawing: Drawing, size: tuple[int, int] = (1100, 800), font_size: int = 21) -> bytes:
    """Return a drawing's chosen frame as a PNG. The sizes are in pixels."""
    content, about = io.BytesIO(), PngInfo()
    about.add_text("Comment", SIGNATURE)
    Painter(drawing, size, font_size).image(drawing.chosen).save(content, "png", pnginfo=about)
    return content.getvalue()


def small_png(drawing: Drawing) -> bytes:
    """Return a picture for a column of a page, with letters that can be read on a phone."""
    return png_of(drawing, (870, 700), 25)


def png_uri(png: bytes) -> str:
    """Return a PNG in the form that a page can hold in itself."""
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def gif_of(drawing: Drawing, size: tuple[int, int] = (880, 640), font_size: int = 17) -> bytes:
    """Return a drawing's frames, there and back, as a GIF."""
    painter, content = Painter(drawing, size, font_size), io.BytesIO()
    images = [painter.image(frame) for frame in range(len(drawing.captions))]
    colors = images[-1].quantize(255)
    images = [image.quantize(palette=colors, dither=Image.Dither.NONE) for image in images]
    table = np.reshape(colors.getpalette() or [], (-1, 3))
    table[table.min(axis=1) > 245] = 255  # or the background would be faintly gray
    for image in images:
        image.putpalette(table.ravel().tolist())
    images[0].save(
        content,
        "gif",
        save_all=True,
        append_images=images[1:] + images[-2:0:-1],
        duration=min(max(1500 // len(images), 40), 400),
        loop=0,
        comment=SIGNATURE,
    )
    return content.getvalue()


@cache
def font(size: int) -> ImageFont.FreeTypeFont:
    """Return matplotlib's typeface, without the half second that importing matplotlib takes."""
    package = find_spec("matplotlib")
    assert package is not None and package.origin is not None
    file = Path(package.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"
    return ImageFont.truetype(str(file), size)


class Painter:
    """Paints the frames of one drawing, all from one place and at one size."""

    def __init__(self, drawing: Drawing, size: tuple[int, int], font_size: int) -> None:
        self._drawing = drawing
        self._width, self._height = (_OVERSAMPLING * side for side in size)
        self._em = em = _OVERSAMPLING * font_size
        self._font = font(em)
        heading = len(f"{drawing.title}\n{drawing.captions[0]}".strip().splitlines())
        self._legend = self._legend_places()
        legend_rows = 1 + max((row for row, _ in self._legend), default=0)
        low = np.array([2.5, max(1.5 + 1.3 * heading, 2)]) * em
        high = [
            self._width - (8 if drawing.scale else 3) * em,
            self._height - (1.5 + 1.4 * legend_rows) * em,
        ]
        bounds = drawing.bounds()
        zoom = ((high - low) / np.ptp(bounds[:, :2], axis=0).clip(min=1e-30)).min()
        self._axes = zoom * drawing.camera * [[1], [-1], [1]]
        self._shift = np.append((low + high) / 2, 0) - zoom * bounds.mean(axis=0) * [1, -1, 1]

    def image(self, frame: int) -> Image.Image:
        """Return one frame."""
        image = Image.fromarray(self._surfaces(frame))
        pen, drawing = ImageDraw.Draw(image), self._drawing
        in_front = [stroke for stroke in drawing.strokes if not stroke.can_hide]
        for stroke in in_front:
            self._stroke(pen, stroke, frame)
        taken: list[tuple[float, ...]] = []
        for stroke in in_front:
            self._label(pen, stroke, frame, taken)
        heading = f"{drawing.title}\n{drawing.captions[frame]}".strip()
        pen.text(
            (0.8 * self._em, 0.6 * self._em), heading, INK, self._font, spacing=0.35 * self._em
        )
        if drawing.scale:
            self._color_bar(image, drawing.scale)
        self._draw_legend(pen)
        self._draw_axes(pen)
        return image.reduce(_OVERSAMPLING)

    def _screen(self, points: Floats, frame: int) -> Floats:
        return in_frame(points, frame) @ self._axes.T + self._shift

    def _surfaces(self, frame: int) -> np.ndarray:
        """Return the pixels of the surfaces, their edges, and the strokes that they can hide."""
        drawing, corners, colors, edges = self._drawing, [], [], []
        for number, surface in enumerate(drawing.surfaces):
            screen = self._screen(surface.points, frame)
            index = np.full(len(screen), 256.0 + number)
            if surface.values is not None and drawing.scale:
                index = 255 * (in_frame(surface.values, frame) / drawing.scale.ticks[-1]).clip(0, 1)
            faces_eye = _normals(screen[surface.triangles])[:, 2] < 0
            triangles = surface.triangles[faces_eye | (not surface.is_closed)]
            corners.append(screen[triangles])
            colors.append(index[triangles])
            edges.append(screen[surface.edges])
        table = np.vstack([palette(), *(rgb(surface.color) for surface in drawing.surfaces)])
        pixels, depth = self._filled(np.concatenate(corners), np.concatenate(colors), table)
        for stroke in drawing.strokes:
            if stroke.can_hide:
                ends = self._screen(stroke.points, frame)[stroke.segments]
                pixels[raster.visible_pixels(ends, depth, -2)] = rgb(stroke.color)
        rows, columns = raster.visible_pixels(np.concatenate(edges), depth, 4 * _OVERSAMPLING)
        rows, columns = np.r_[rows, rows + 1, rows], np.r_[columns, columns, columns + 1]
        under = pixels[rows, columns].astype(float)
        pixels[rows, columns] = np.where(under[:, 1:2] < 70, 0.6 * under + 90, 0.55 * under)
        return pixels

    def _filled(self, corners: Floats, colors: Floats, table: Floats) -> tuple[np.ndarray, Floats]:
        shown, depth = raster.nearest_triangles(corners, self._width, self._height)
        rows, columns = np.nonzero(shown >= 0)
        triangle, normals = shown[rows, columns], _normals(corners)
        lengths = np.linalg.norm(normals, axis=1).clip(min=1e-30)
        light = (0.6 + 0.45 * np.abs(normals @ LIGHT) / lengths).clip(max=1)
        a, b, c = raster.planes(corners, colors)[triangle].T
        index = (a * columns + b * rows + c).clip(colors.min(1)[triangle], colors.max(1)[triangle])
        pixels = np.full((self._height, self._width, 3), 255, dtype=np.uint8)
        pixels[rows, columns] = table[np.rint(index).astype(np.intp)] * light[triangle, None]
        return pixels, depth

    def _stroke(self, pen: ImageDraw.ImageDraw, stroke: Stroke, frame: int) -> None:
        screen = self._screen(stroke.points, frame)[:, :2]
        width = round(stroke.width * _OVERSAMPLING)
        for ends in screen[stroke.segments]:
            if np.isfinite(ends).all():
                pen.line(ends.ravel().tolist(), stroke.color, width)
        radius = 0.3 * self._em
        for dot in screen[stroke.dots]:
            if np.isfinite(dot).all():
                pen.ellipse([*(dot - radius), *(dot + radius)], "white", stroke.color, width)

    def _label(
        self, pen: ImageDraw.ImageDraw, stroke: Stroke, frame: int, taken: list[tuple[float, ...]]
    ) -> None:
        """Write a stroke's label beside its first point, clear of the labels before it."""
        screen, em = self._screen(stroke.points, frame), self._em
        x, y, _ = screen[0]
        if not (stroke.labels and np.isfinite(x + y)):
            return
        text = str(in_frame(stroke.labels, frame))
        length = self._font.getlength(text)
        right = self._width - (6 if self._drawing.scale else 1) * em
        covers_stroke = screen[:, 0].mean() > x + em / 2 and x > length + em
        is_left = covers_stroke or x + 0.7 * em + length > right
        x += -0.7 * em - length if is_left else 0.7 * em
        y += (1.2 if len(stroke.dots) else -1.2) * em
        while any(
            x < end and start < x + length and abs(y - at) < 1.4 * em for start, end, at in taken
        ):
            y += 0.3 * em
        taken.append((x - em, x + length + em, y))
        box = [x - 0.25 * em, y - 0.65 * em, x + length + 0.25 * em, y + 0.65 * em]
        pen.rounded_rectangle(list(map(round, box)), em // 4, "white", FAINT)
        pen.text((x, y), text, stroke.color, self._font, "lm")

    def _color_bar(self, image: Image.Image, scale: ColorScale) -> None:
        pen, em = ImageDraw.Draw(image), self._em
        left, top, height = self._width - 5 * em, self._height // 4, self._height // 2
        colors = Image.fromarray(palette()[::-1, None].astype(np.uint8))
        image.paste(colors.resize((em, height)), (left, top))
        for tick in scale.ticks:
            y = top + height * (1 - tick / scale.ticks[-1])
            pen.line([left + em, y, left + 1.25 * em, y], INK, _OVERSAMPLING)
            pen.text((left + 1.45 * em, y), f"{tick:g}", INK, self._font, "lm")
        label = Image.new("L", (height + 8 * em, round(1.3 * em)))
        ImageDraw.Draw(label).text((label.width / 2, 0), scale.label, 255, self._font, "ma")
        image.paste(INK, (left - round(1.5 * em), top - 4 * em), label.rotate(90, expand=True))

    def _legend_places(self) -> list[tuple[int, float]]:
        """Return the row and the left end of each entry of the legend."""
        places, row, start = [], 0, 6.0 * self._em
        x = start
        for name in self._drawing.legend:
            length = self._font.getlength(name) + 2.6 * self._em
            if x > start and x + length > self._width:
                row, x = row + 1, start
            places.append((row, x))
            x += length
        return places

    def _draw_legend(self, pen: ImageDraw.ImageDraw) -> None:
        em, entries = self._em, self._drawing.legend.items()
        for (row, x), (name, (color, kind)) in zip(self._legend, entries, strict=True):
            y = self._height - (1.1 + 1.4 * (self._legend[-1][0] - row)) * em
            if kind == "ring":
                ring = [x + 0.5 * em, y - 0.3 * em, x + 1.1 * em, y + 0.3 * em]
                pen.ellipse(ring, "white", color, 2 * _OVERSAMPLING)
            else:
                half = (0.4 if kind == "area" else 0.08) * em
                pen.rectangle([x, y - half, x + 1.1 * em, y + half], color)
            pen.text((x + 1.45 * em, y), name, INK, self._font, "lm")

    def _draw_axes(self, pen: ImageDraw.ImageDraw) -> None:
        origin = np.array([2.6 * self._em, self._height - 2.6 * self._em])
        for name, axis in zip("xyz", self._drawing.camera[:2].T * [1, -1], strict=True):
            if (length := np.linalg.norm(axis)) > 0.05:
                end = origin + 1.6 * self._em * axis
                pen.line([*origin, *end], INK, _OVERSAMPLING)
                pen.text(tuple(end + 0.55 * self._em * axis / length), name, INK, self._font, "mm")


def _normals(corners: Floats) -> Floats:
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
