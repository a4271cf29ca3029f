"""A picture of a scene's bodies, or of a dome's surface, as cfdpipe understood them."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cfdpipe.arrays import Floats
from cfdpipe.geometry.scene.bodies import Body, turn
from cfdpipe.geometry.surfaces.sight import raster
from cfdpipe.report.charts import figure_bytes
from cfdpipe.report.scene import camera_axes

PIXELS = 700
DOME, OTHER_DOME, BUILDING = (0.93, 0.74, 0.30), (0.45, 0.66, 0.85), (0.86, 0.85, 0.82)
GROUND = (0.90, 0.94, 0.88)
LIGHT = np.array([-0.45, 0.55, 0.70])
"""From the viewer's upper left."""
MOST_LABELS = 12
# Each view's azimuth, its elevation, and the axes across and up the page.
VIEWS = {"From -x and -y": (55, 25, ""), "From above": (90, 90, "xy"), "From -y": (90, 0, "xz")}


def bodies_picture(bodies: Sequence[Body], direction: float, kind: str) -> bytes:
    """Return three views in the axes of the dome's file, with the wind towards `direction`."""
    facets = [body.facets for body in bodies]
    colours = [DOME, *(OTHER_DOME if body.is_dome else BUILDING for body in bodies[1:]), GROUND]
    corners = np.vstack([body.corners for body in bodies])
    margin = 0.12 * np.ptp(corners, axis=0).max()
    (x0, y0, _), (x1, y1, _) = corners.min(axis=0) - margin, corners.max(axis=0) + margin
    ground = np.array([[x0, y0, 0], [x1, y0, 0], [x1, y1, 0], [x0, y1, 0]])
    facets.append(ground[np.array([[0, 1, 2], [0, 2, 3]])])
    triangles = np.vstack(facets)
    painted = np.repeat(colours, [len(each) for each in facets], axis=0)
    frame = np.vstack([ground, np.column_stack([corners[:, :2], corners[:, 2].clip(0)])])

    figure = Figure(figsize=(14, 5.2), layout="constrained")
    slanted, plan, side = panels = figure.subplots(1, 3)
    for axes, (title, (azimuth, elevation, names)) in zip(panels, VIEWS.items(), strict=True):
        camera = camera_axes(azimuth, elevation).T
        _draw(axes, triangles, painted, camera, frame @ camera)
        axes.set_title(title, fontsize=10)
        if names:
            axes.set(xlabel=f"{names[0]} (m)", ylabel=f"{names[1]} (m)")
    slanted.set_axis_off()
    side.axhspan(side.get_ylim()[0], 0, color=GROUND)
    for body in bodies[1 : MOST_LABELS + 1]:
        if body.is_dome or not any(body.plan.intersects(d.plan) for d in bodies if d.is_dome):
            plan.text(*body.plan.centroid.coords[0], body.label, ha="center", fontsize=7)
    along = 0.4 * margin * turn(np.array([1.0, 0, 0]), direction)[:2]
    middle = np.array([x0, y1]) + margin * np.array([0.5, -0.5])
    plan.annotate("", tuple(middle + along), tuple(middle - along), arrowprops={"arrowstyle": "->"})
    plan.text(middle[0] + 0.55 * margin, middle[1], "wind", va="center", fontsize=8)
    return figure_bytes(figure, kind)


def _draw(axes: Axes, triangles: Floats, colours: Floats, camera: Floats, frame: Floats) -> None:
    """Bodies pass through each other, so they are drawn pixel by pixel, and not face by face."""
    low, high = frame.min(axis=0), frame.max(axis=0)
    size = 1.04 * (high - low)[:2].max()
    start = (low + high - size) / 2
    seen = ((triangles.reshape(-1, 3) @ camera - start) * (PIXELS / size)).reshape(-1, 3, 3)
    picture = raster(seen, PIXELS)
    faces, pixels = picture.faces[picture.is_nearest], picture.pixels[picture.is_nearest]
    a, b, c = seen[faces].transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    light = np.sign(normals[:, 2]) * (normals @ LIGHT) / np.linalg.norm(normals, axis=1)
    image = np.ones((PIXELS**2, 3))
    image[pixels] = colours[faces] * (0.55 + 0.45 * light.clip(0, 1))[:, None]
    extent = start[0], start[0] + size, start[1], start[1] + size
    axes.imshow(image.reshape(PIXELS, PIXELS, 3), origin="lower", extent=extent)
