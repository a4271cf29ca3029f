"""Where the grid lines leave the wall. Sizes are those of the medium grid, in dome widths."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.geometry.outline import Outline, along, turning_angles

LINES_PER_CELL = 3
"""The meridian plane is traced more densely than the grid, for the cap to interpolate in."""
CAP_RINGS = 18
"""The rings that a cap makes other than circular."""
SMOOTH_SIZE = 0.028
EDGE_SIZE = 0.005
TIP_SIZE = 0.012
FLAT_TIP_SIZE = 0.5
"""In the tip's radius."""
TIP_RINGS = 6
"""More are allowed for a flat tip, so that its small cells leave the others as they are."""
TURN_PER_CELL = 0.12
GROWTH = 0.2
GROUND_CELL = 0.01
"""Height of the cells on the ground beside a steep dome, in dome heights."""
OVERHANG_CELL = 0.014
STEEPEST_LEAN = 0.7
POINTED_SLOPE = 0.07
MAX_RINGS = 42
SHEDDING_SIZE = 0.15
"""For an unsteady run, the longest cell along a tall drum, whose vortices vary along it."""


@dataclass(frozen=True, eq=False)
class Wall:
    """The foot of every grid line, from the axis outwards."""

    points: Floats
    far_spacing: Floats
    """The relative spacing that the lines settle to as they leave the corners behind."""
    draped: bool
    """Whether the wall layers run on over the ground, rather than end on it."""
    sharp_tip: bool
    foot: int
    """The index of the point where the thin wall layers end."""


def divide_wall(
    outline: Outline,
    refinement: float,
    ground_radius: float,
    open_ground: float,
    unsteady: bool = False,
) -> Wall:
    """`open_ground` is the lowest lines' far spacing on this grid; fanning out about doubles it."""
    width, height, length = outline.width, outline.height, outline.length
    draped = _meets_ground_gently(outline)
    line, stations = outline.points[::-1], length - outline.stations[::-1]
    breaks = sorted({0.0, length, *(length - outline.stations[list(outline.corners)])})
    if draped:
        line = np.vstack([line, [ground_radius, 0]])
        stations = np.append(stations, length + ground_radius - outline.span / 2)
        breaks.append(stations[-1])
    s = np.unique(np.concatenate([_samples(a, b) for a, b in pairwise(breaks)]))
    tip = outline.tip_radius
    sharp_tip = bool(tip) or has_spire(outline) or _is_pointed(outline)

    longest = min(length / 34, SHEDDING_SIZE * width) if unsteady else length / 34
    smooth = np.full(len(s), max(SMOOTH_SIZE * width, longest))
    if draped:
        smooth += 1.2 * GROWTH * np.maximum(s - length, 0)
    else:
        smooth[-1] = max(GROUND_CELL * min(height, 2 * width), open_ground * refinement)
    size = np.minimum(smooth, _size_for_bends(outline, length - s))
    # In the wedge under an overhang, the thinnest ground cells would be sheared too far.
    size[-1] = max(size[-1], OVERHANG_CELL * width * _lean(outline))
    for corner in breaks[1:-1]:
        size[s == corner] = np.minimum(size[s == corner], _corner_size(outline, length - corner))
    if tip:
        on_tip = s <= tip * (1 + 1e-6)
        size[on_tip] = np.minimum(size[on_tip], FLAT_TIP_SIZE * tip)
    elif sharp_tip:
        size[0] = TIP_SIZE * width
    else:
        size[s <= breaks[1]] = np.minimum(size[s <= breaks[1]], breaks[1] / (CAP_RINGS + 1))
    if not draped:
        smooth[-1] = open_ground * refinement
    size, smooth = _graded(size, s), _graded(smooth, s)

    cells = np.append(0, np.cumsum(np.diff(s) * 2 / (size[1:] + size[:-1])))
    most = MAX_RINGS + bool(tip) * TIP_RINGS + unsteady * length / (SHEDDING_SIZE * width)
    cells *= refinement * min(1, most / cells[-1])
    marks = np.interp(breaks, s, cells)
    counts = np.maximum(1, np.round(np.diff(marks))).astype(int)
    if not sharp_tip:
        counts[0] = max(counts[0], round(refinement * (CAP_RINGS + 1)))
    steps = [
        np.linspace(a, b, LINES_PER_CELL * n, endpoint=False)
        for (a, b), n in zip(pairwise(marks), counts, strict=True)
    ]
    feet = np.interp(np.append(np.concatenate(steps), marks[-1]), cells, s)
    far_spacing = np.interp((feet[1:] + feet[:-1]) / 2, s, smooth)
    foot = LINES_PER_CELL * int(counts[: -1 if draped else None].sum())
    if _lean(outline) > STEEPEST_LEAN:  # thin cells must not meet the ground too obliquely
        foot -= LINES_PER_CELL
    return Wall(along(line, stations, feet), far_spacing, draped, sharp_tip, foot)


def has_spire(outline: Outline) -> bool:
    way_down = 0.075 * min(outline.width, outline.length)
    return bool(outline.at(np.array(outline.length - way_down))[0] < 0.75 * way_down)


def _is_pointed(outline: Outline) -> bool:
    """On a point, a cap's quadrangles would be warped by far more than the wall cell is high."""
    (near, high), (far, low) = outline.at(outline.length - np.array([0.002, 0.01]) * outline.width)
    return bool(abs(high - low) > POINTED_SLOPE * (far - near))


def _meets_ground_gently(outline: Outline) -> bool:
    r, z = outline.at(np.array(0.12 * outline.width))
    return bool(np.arctan2(z, outline.span / 2 - r) < np.radians(52))


def _lean(outline: Outline) -> float:
    """How far the wall overhangs at the ground, as the sine of its angle from the vertical."""
    step = 0.01 * outline.width
    return float((outline.at(np.array(step))[0] - outline.span / 2) / step)


def _samples(start: float, end: float) -> Floats:
    inner = start + (end - start) * (1 - np.cos(np.linspace(0, np.pi, 200)[1:-1])) / 2
    return np.concatenate([[start], inner, [end]])


def _size_for_bends(outline: Outline, at: Floats) -> Floats:
    """Curvature is taken over the smallest cell's length, to ignore noise in an outline."""
    turns = turning_angles(outline.points)
    turns[np.array(outline.corners, dtype=int) - 1] = 0
    heading = np.append(0, np.cumsum(turns))
    middles = (outline.stations[1:] + outline.stations[:-1]) / 2
    least = EDGE_SIZE * outline.width
    turn = np.interp(at + least, middles, heading) - np.interp(at - least, middles, heading)
    return np.maximum(least, TURN_PER_CELL * 2 * least / np.maximum(np.abs(turn), 1e-9))


def _corner_size(outline: Outline, station: float) -> float:
    """Flow separates at sharp convex corners, which need the small cells."""
    index = int(np.argmin(np.abs(outline.stations - station)))
    turn = turning_angles(outline.points)[index - 1] if index else -1.0
    sharpness = np.clip(turn / np.radians(45), 0, 1) if turn > 0 else 0.5
    return float(outline.width * (SMOOTH_SIZE + (EDGE_SIZE - SMOOTH_SIZE) * sharpness))


def _graded(size: Floats, s: Floats) -> Floats:
    """The largest sizes under `size` that grow by no more than GROWTH from cell to cell."""
    forward = np.minimum.accumulate(size - GROWTH * s) + GROWTH * s
    backward = np.minimum.accumulate((size + GROWTH * s)[::-1])[::-1] - GROWTH * s
    return np.minimum(forward, backward)
