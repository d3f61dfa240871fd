"""A drawing in a window, by pyvista."""

import numpy as np
import pyvista as pv
from matplotlib.colors import ListedColormap

from benchmarks.plotting.drawing import INK, Drawing, Stroke, Surface, in_frame, palette
from fea.arrays import Floats


class Scene:
    """A plotter that can be set to any frame of a drawing."""

    def __init__(self, drawing: Drawing, *, off_screen: bool = False) -> None:
        self._drawing, bounds = drawing, drawing.bounds()
        self._middle = bounds.mean(axis=0) @ drawing.camera
        self._size = np.ptp(bounds, axis=0).max()  # VTK draws best at a size of 1
        self.plotter = pv.Plotter(off_screen=off_screen, window_size=[1100, 800])
        self.plotter.set_background("white")
        self._meshes = [self._add_surface(surface) for surface in drawing.surfaces]
        for stroke in drawing.strokes:
            if stroke.can_hide:
                ends = self._placed(stroke.points, 0)[stroke.segments].reshape(-1, 3)
                self.plotter.add_mesh(pv.line_segments_from_points(ends), color=stroke.color)
        # The other strokes go in a layer above, or the leaves would hide their own links.
        self._above = pv.Renderer(self.plotter)
        self._above.SetLayer(1)
        self._above.SetInteractive(False)
        self.plotter.render_window.SetNumberOfLayers(2)
        self.plotter.render_window.AddRenderer(self._above)
        self._add_legend()
        self._aim_camera()
        self.set_frame(drawing.chosen)

    def set_frame(self, frame: int) -> None:
        """Show one frame."""
        drawing = self._drawing
        for surface, mesh in zip(drawing.surfaces, self._meshes, strict=True):
            mesh.points = self._placed(surface.points, frame)
            if surface.values is not None:
                mesh["values"][:] = in_frame(surface.values, frame)
        self._above.RemoveAllViewProps()
        for stroke in drawing.strokes:
            if not stroke.can_hide:
                self._add_stroke(stroke, frame)
        text = f"{drawing.title}\n{drawing.captions[frame]}"
        self.plotter.add_text(text, font_size=10, color=INK, name="caption", render=False)

    def _placed(self, points: Floats, frame: int) -> Floats:
        return (in_frame(points, frame) - self._middle) / self._size

    def _add_surface(self, surface: Surface) -> pv.PolyData:
        mesh = pv.PolyData.from_regular_faces(self._placed(surface.points, 0), surface.triangles)
        scale, light = self._drawing.scale, {"ambient": 0.55, "diffuse": 0.5}
        if surface.values is None or scale is None:
            self.plotter.add_mesh(mesh, color=surface.color, **light)
            return mesh
        mesh["values"] = surface.values[0].copy()
        bar = {"title": f"{scale.label}\n", "n_labels": len(scale.ticks), "fmt": "%.4g"}
        bar |= {"vertical": True, "color": INK, "title_font_size": 16, "label_font_size": 15}
        bar |= {"position_x": 0.87, "position_y": 0.3, "height": 0.55, "width": 0.06}
        colors, limits = ListedColormap(palette() / 255), (0, scale.ticks[-1])
        self.plotter.add_mesh(mesh, cmap=colors, clim=limits, scalar_bar_args=bar, **light)
        return mesh

    def _add_stroke(self, stroke: Stroke, frame: int) -> None:
        points = self._placed(stroke.points, frame)
        known = np.isfinite(points.sum(axis=1))
        ends = points[stroke.segments[known[stroke.segments].all(axis=1)]].reshape(-1, 3)
        dots = points[stroke.dots[known[stroke.dots]]]
        parts = [pv.line_segments_from_points(ends)] if len(ends) else []
        parts += [pv.PolyData(dots)] if len(dots) else []
        style = {"line_width": 1.4 * stroke.width, "point_size": 10, "lighting": False}
        for part in parts:
            actor = pv.Actor(pv.DataSetMapper(part), pv.Property(color=stroke.color, **style))
            self._above.AddActor(actor)
        if stroke.labels and known[0]:
            label = pv.Label(f"  {in_frame(stroke.labels, frame)}", points[0], size=16)
            label.prop.color, label.prop.background_color = stroke.color, "white"
            label.prop.background_opacity = 0.8
            self._above.AddActor(label)

    def _add_legend(self) -> None:
        for row, (name, (color, kind)) in enumerate(self._drawing.legend.items()):
            if kind != "area":
                place = 0.76, 0.02 + 0.03 * row
                self.plotter.add_text(name, place, font_size=8, color=color, viewport=True)
        self.plotter.add_axes(color=INK)

    def _aim_camera(self) -> None:
        _, up, eye = self._drawing.camera
        # An unseen box keeps every frame between the clipping planes.
        self.plotter.add_mesh(pv.Box().outline(), opacity=0)
        self.plotter.enable_parallel_projection()
        self.plotter.camera_position = [5 * eye, (0, 0, 0), up]
        self.plotter.camera.parallel_scale = 0.65
        self.plotter.camera.SetWindowCenter(0.1, 0)
        self._above.SetActiveCamera(self.plotter.camera)


def show(drawing: Drawing) -> None:
    """Open a window with a slider for the frame."""
    scene = Scene(drawing)
    if len(drawing.captions) > 1:
        scene.plotter.add_slider_widget(
            lambda number: scene.set_frame(round(number) - 1),
            (1, len(drawing.captions)),
            drawing.chosen + 1,
            title="frame",
            pointa=(0.25, 0.09),
            pointb=(0.7, 0.09),
            color=INK,
            fmt="%.0f",
            title_height=0.022,
            interaction_event="always",
            slider_width=0.02,
            tube_width=0.004,
        )
    scene.plotter.show(title="flexverify")
