"""Still pictures of Cp on a dome, smoothly shaded."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import TriMesh
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from cfdpipe.arrays import Floats, Ints
from cfdpipe.report.charts import MARGINS, set_margins, to_png
from cfdpipe.report.colours import CpScale
from cfdpipe.report.scene import (
    AMBIENT,
    ARROW_COLOUR,
    ASPECT,
    DIFFUSE,
    GROUND_COLOUR,
    Scene,
    camera_axes,
)
from cfdpipe.report.smooth import SmoothSurface

LIGHT = np.array([0.3, 0.3, 0.9])
"""Right, up, and towards the viewer."""


def still_picture(scene: Scene) -> bytes:
    """What the scene's plotly figure shows at first."""
    figure = Figure(figsize=(5.4 * ASPECT, 5.4))
    _draw_scene(figure.add_axes((0, 0, 1, 1)), scene)
    return to_png(figure)


def gallery(scenes: Mapping[str, Scene], title: str) -> bytes:
    """Scenes on one scale, side by side under their names."""
    figure = Figure(figsize=(3.7 * len(scenes) + 1, 5.2), layout="constrained")
    panels = figure.subplots(1, len(scenes), squeeze=False)[0]
    half_height = max(scene.half_height for scene in scenes.values())
    for axes, (name, scene) in zip(panels, scenes.items(), strict=True):
        _draw_scene(axes, scene)
        axes.set(xlim=(-1.8 * scene.radius, 1.2 * scene.radius), ylim=(-half_height, half_height))
        axes.set_title(name, fontsize=13, x=0.6, y=-0.06)
    _add_colour_bar(figure, scene.scale, "Cp", ax=list(panels), shrink=0.7)
    figure.suptitle(title, fontsize=14)
    return to_png(figure)


def plan_and_side(
    surfaces: Mapping[str, SmoothSurface], scale: CpScale, label: str = "Cp"
) -> bytes:
    """A row for each surface, to scale and without shade."""
    figure = Figure(figsize=(9.2, 3.6 * len(surfaces)))
    rows = figure.subplots(len(surfaces), 2, squeeze=False)
    for (plan, side), (name, surface) in zip(rows, surfaces.items(), strict=True):
        for axes, title, ylabel, elevation in ((plan, "Plan", "y", 90), (side, "Side", "z", 0)):
            seen = surface.points @ camera_axes(90, elevation).T
            _draw_surface(axes, seen, surface.triangles, scale.rgb(surface.cp))
            axes.update_datalim(seen[:, :2])
            axes.autoscale_view()
            axes.set(aspect="equal", xlabel="x (m)", ylabel=f"{ylabel} (m)")
            axes.set_title(f"{title}: {name}", fontsize=10, y=1)
    set_margins(figure, len(surfaces), 2, **MARGINS | {"right": 0})
    figure.subplots_adjust(right=0.87)
    _add_colour_bar(figure, scale, label, cax=figure.add_axes((0.89, 0.2, 0.02, 0.65)))
    return to_png(figure)


def cp_colours(scale: CpScale) -> ScalarMappable:
    colours = ListedColormap(scale.rgb(np.linspace(scale.low, scale.high, 256)))
    return ScalarMappable(Normalize(scale.low, scale.high), colours)


def _add_colour_bar(figure: Figure, scale: CpScale, label: str, **place: Any) -> None:
    figure.colorbar(cp_colours(scale), label=label, extend="both", ticks=scale.ticks(), **place)


def _draw_scene(axes: Axes, scene: Scene) -> None:
    surface, camera = scene.surface, camera_axes(scene.azimuth, scene.elevation).T
    for outline, colour in ((scene.ground, GROUND_COLOUR), (scene.arrow, ARROW_COLOUR)):
        axes.fill(*((outline - scene.middle) @ camera)[:, :2].T, color=colour, lw=0, zorder=0)
    light = AMBIENT + DIFFUSE * (surface.normals @ camera @ LIGHT).clip(0)
    colours = (scene.scale.rgb(surface.cp) * light[:, None]).clip(0, 1)
    _draw_surface(axes, (surface.points - scene.middle) @ camera, surface.triangles, colours)
    half = scene.half_height
    axes.set(xlim=(-half * ASPECT, half * ASPECT), ylim=(-half, half), aspect="equal")
    axes.set_axis_off()


def _draw_surface(axes: Axes, seen: Floats, triangles: Ints, colours: Floats) -> None:
    """The triangles that face the viewer, the farthest first."""
    a, b, c = seen[triangles].swapaxes(0, 1)
    facing = triangles[np.cross(b - a, c - a)[:, 2] > 0]
    if len(facing):
        ordered = facing[np.argsort(seen[facing, 2].mean(axis=1))]
        mesh = TriMesh(Triangulation(seen[:, 0], seen[:, 1], ordered), facecolors=colours)
        axes.add_collection(mesh, autolim=False)
