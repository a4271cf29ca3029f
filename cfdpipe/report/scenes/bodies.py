"""A scene's other bodies in the report."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from cfdpipe.arrays import Floats
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.scene.bodies import Body, turn
from cfdpipe.pressure.result import Result
from cfdpipe.pressure.skin import Skin
from cfdpipe.report.page import Block, Table
from cfdpipe.report.smooth import SmoothSurface
from cfdpipe.simulation.cautions import flagged

BODY_HEADER = ("Body", "Along the wind", "Across it", "Upwards")
BODY_FORCES = (
    "Pressure forces over the velocity pressure at the dome's top, in m². Walls and roofs have "
    "coarse cells and no error bars, so do not design them with these figures."
)
IN_VIEW = 3.0
"""In dome widths from its axis. A wider scene would leave the dome too small to read."""
SLICES = 80


def body_rows(bodies: Mapping[str, Any]) -> list[list[Any]]:
    return [
        [body["label"], *(np.round(body["force"], 2).tolist() if body["force"] else [None] * 3)]
        for body in bodies.values()
    ]


def body_blocks(results: Mapping[str, Result]) -> list[Block]:
    rows = [
        [flagged(result, name), *cells]
        for name, result in results.items()
        for cells in body_rows(result.summary.as_dict().get("bodies", {}))
    ]
    return [Table(["Model", *BODY_HEADER], rows, BODY_FORCES)] if rows else []


def in_view(dome: Dome, result: Result, own: SmoothSurface) -> SmoothSurface:
    """The dome with the other bodies if they are near, or else set down on the ground."""
    reach = max(np.hypot(*body.corners[:, :2].T).max() for body in dome.bodies)
    file = result.folder / "bodies.vtu"
    if len(dome.scene) < 2 or reach > IN_VIEW * dome.bodies[0].sizes[1] or not file.exists():
        return replace(own, points=own.points - [0, 0, dome.foot])
    rest = SmoothSurface.of(*Skin.read_vtu(file))
    return SmoothSurface(
        np.vstack([own.points, rest.points]),
        np.vstack([own.normals, rest.normals]),
        np.append(own.cp, rest.cp),
        np.vstack([own.triangles, rest.triangles + len(own.points)]),
    )


def centre_sections(bodies: Sequence[Body], direction: float) -> list[Floats]:
    """Outlines (x, z) of the bodies where the wind's centre plane cuts them."""
    along = turn(np.array([1.0, 0, 0]), direction)[:2]
    axis, slabs = shapely.LineString([-1e5 * along, 1e5 * along]), []
    for body in (body for body in bodies if body.plan.intersects(axis)):
        levels = np.linspace(max(body.levels[0], 0), body.levels[1], SLICES + 1)
        for low, high in pairwise(levels):
            for chord in shapely.get_parts(body.section((low + high) / 2).intersection(axis)):
                if len(x := shapely.get_coordinates(chord) @ along):
                    slabs.append(shapely.box(x.min(), low, x.max(), high))
    parts = shapely.get_parts(shapely.union_all(slabs))
    return [shapely.get_coordinates(part.exterior) for part in parts if part.area]
