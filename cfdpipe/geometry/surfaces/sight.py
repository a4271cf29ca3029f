"""Find what can be seen of a surface from outside, by drawing it in parallel projection."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from cfdpipe.arrays import Floats, Ints, Mask
from cfdpipe.geometry.surfaces import triangles as tri

VIEWS = 14
LOWEST_VIEW = -0.5
"""The sine of its elevation. Views from below show the undersides of eaves and bulges."""
PIXELS = 200
GRAZING = 0.25
"""The cosine under which a face is too nearly edge on to be judged in a view."""


class Raster(NamedTuple):
    """Each pixel that each triangle covers."""

    faces: Ints
    pixels: Ints
    """Row times the width, plus the column."""
    is_nearest: Mask
    depths: Floats
    """For each pixel of the picture, the greatest third coordinate."""


def raster(triangles: Floats, width: int) -> Raster:
    """Draw triangles in a square, their corners given as column, row and nearness in pixels."""
    a, b, c = np.ceil(triangles[..., :2]).transpose(1, 0, 2)
    first, end = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
    is_wide = end[:, 0] > first[:, 0]  # most of a fine surface falls between the pixels
    faces, row = _whole_numbers(first[:, 1], np.where(is_wide, end[:, 1], first[:, 1]), width)
    corners = triangles[faces]
    order = np.argsort(corners[..., 1], axis=1)[..., None]
    low, middle, high = np.take_along_axis(corners, order, axis=1).transpose(1, 0, 2)

    def crossing(start: Floats, end: Floats) -> Floats:
        return start + (end - start) * ((row - start[:, 1]) / (end[:, 1] - start[:, 1]))[:, None]

    is_low = (row < middle[:, 1])[:, None]
    (x0, _, z0), (x1, _, z1) = (
        crossing(low, high).T,
        crossing(np.where(is_low, low, middle), np.where(is_low, middle, high)).T,
    )
    span, column = _whole_numbers(np.minimum(x0, x1), np.maximum(x0, x1), width)
    nearness = z0[span] + (z1 - z0)[span] * (column - x0[span]) / (x1 - x0)[span]
    pixels, depths = row[span] * width + column, np.full(width**2, -np.inf)
    np.maximum.at(depths, pixels, nearness)
    return Raster(faces[span], pixels, nearness >= depths[pixels] - 1e-6, depths)


def hidden_sheets(points: Floats, faces: Ints, least: float, pixels: int = PIXELS) -> Mask:
    """Return the faces of the sheets of which less than the share `least` shows from outside.

    A sheet ends where more than two faces meet, so a floor is one, and so is each storey's wall.
    """
    sheet = tri.sheets(faces)
    count = sheet.max() + 1
    seen, drawn = np.zeros((2, count))
    for _, _, picture in _views(points, faces, pixels):
        own = picture.faces < len(faces)
        drawn += np.bincount(sheet[picture.faces[own]], minlength=count)
        seen += np.bincount(sheet[picture.faces[own & picture.is_nearest]], minlength=count)
    return (seen < least * drawn)[sheet]


def openness(points: Floats, faces: Ints) -> Floats:
    """Return for each outward face the share of the views facing it in which it shows."""
    vectors = tri.area_vectors(points, faces)
    steepest = GRAZING * np.linalg.norm(vectors, axis=1)
    centres, (seen, facing) = points[faces].mean(axis=1), np.zeros((2, len(faces)))
    for axes, offset, picture in _views(points, faces, PIXELS):
        column, row, nearness = (centres @ axes + offset).T
        pixel = (row.round() * PIXELS + column.round()).astype(np.int64)
        faces_view = vectors @ axes[:, 2] > steepest * np.linalg.norm(axes[:, 2])
        facing += faces_view
        seen += faces_view & (nearness >= picture.depths[pixel] - 1 / GRAZING)
    return np.divide(seen, facing, out=np.ones(len(faces)), where=facing > 0)


def _views(points: Floats, faces: Ints, pixels: int) -> Iterator[tuple[Floats, Floats, Raster]]:
    """Yield each view's matrix and offset, which take points to pixels, and its picture."""
    used = points[np.unique(faces)]
    centre = (used.min(axis=0) + used.max(axis=0)) / 2
    scale = (pixels - 2) / (2 * np.linalg.norm(used - centre, axis=1).max())
    floor = _floor(used, 0.5 / scale).reshape(-1, 3)
    faces = np.vstack([faces, len(points) + np.arange(len(floor)).reshape(-1, 3)])
    points = np.vstack([points, floor])
    for number, up in enumerate(np.linspace(0.97, LOWEST_VIEW, VIEWS)):
        angle = 0.3 + number * np.pi * (3 - np.sqrt(5))  # the golden angle spreads them evenly
        right = np.array([-np.sin(angle), np.cos(angle), 0])
        towards = np.append(np.sqrt(1 - up**2) * np.array([np.cos(angle), np.sin(angle)]), up)
        axes = scale * np.column_stack([right, np.cross(towards, right), towards])
        offset = (pixels - 1) / 2 - centre @ axes
        yield axes, offset, raster((points @ axes + offset).take(faces, axis=0), pixels)


def _floor(points: Floats, depth: float) -> Floats:
    """Return triangles just under what stands on the ground, which shut out the view from below."""
    low = points[points[:, 2] <= 0]
    if len(low) < 3:
        return np.empty((0, 3, 3))
    rim = shapely.get_coordinates(shapely.linestrings(low[:, :2]).convex_hull.buffer(2 * depth, 2))
    rim = np.column_stack([rim, np.full(len(rim), low[:, 2].min() - depth)])
    return np.stack([np.broadcast_to(rim[0], rim[2:].shape), rim[1:-1], rim[2:]], axis=1)


def _whole_numbers(low: Floats, high: Floats, limit: int) -> tuple[Ints, Ints]:
    """Return the index of each range, repeated, and each whole number from low to below high."""
    first, end = (np.ceil(each).clip(0, limit).astype(np.int64) for each in (low, high))
    counts = end - first
    which = np.repeat(np.arange(len(counts)), counts)
    return which, np.arange(len(which)) + (first - np.cumsum(counts) + counts)[which]
