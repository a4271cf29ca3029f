"""Recognise the curves that an outline's points were taken from."""

from dataclasses import dataclass
from itertools import pairwise
from math import comb

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.geometry.outline import Outline, arc_lengths, turning_angles

EXACT = 1e-10
"""Of the dome's size: points that were computed from a curve."""
CLOSE = 5e-5
"""Of the dome's size: points that were rounded, as to millimetres on a dome of 20 m."""
FEWEST_POINTS = 10
"""Fewer could lie on an arc by chance."""
FLATTEST_ELLIPSE = 60
SHORTEST = 3e-7
"""In m. OpenCASCADE takes the ends of a shorter curve for one point."""

# Which of r², z², r, z and 1 make up the terms of a curve's equation.
_SPHERE = np.array([[1, 1, 0, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1]])
_CIRCLE = np.vstack([_SPHERE, [0, 0, 1, 0, 0]])
_ELLIPSE = np.eye(5)


@dataclass(frozen=True, eq=False)
class Arc:
    """Of a circle, or of an ellipse with its axes along r and z."""

    centre: Floats
    radii: Floats
    angles: tuple[float, float]
    """At the start and the end, from r towards z."""


@dataclass(frozen=True, eq=False)
class Spline:
    """A B-spline. With two control points it is a straight line."""

    controls: Floats
    knots: Floats


Segment = Arc | Spline


def segments_of(outline: Outline) -> dict[tuple[int, int], Segment]:
    """The curves from the foot to the apex, each under the indices of its end points."""
    size = max(outline.width, outline.height)
    ends = sorted({0, outline.eave, *outline.corners, *outline.joints, len(outline.points) - 1})
    waiting, found = list(pairwise(ends))[::-1], {}
    while waiting:
        first, last = waiting.pop()
        points = outline.points[first : last + 1]
        if arc_lengths(points)[-1] < SHORTEST:
            continue
        if segment := _recognise(points, size):
            found[first, last] = segment
        else:  # a corner within the piece, round which a spline would swing
            kink = first + 1 + int(np.abs(turning_angles(points)).argmax())
            waiting += [(kink, last), (first, kink)]
    return found


def _recognise(points: Floats, size: float) -> Segment | None:
    exact, close = EXACT * size, min(CLOSE * size, 1e-3 * arc_lengths(points)[-1])
    if len(points) < FEWEST_POINTS:
        return _line(points, exact)
    return (
        _line(points, exact)
        or _arc(points, exact, size)
        or _bezier(points, exact)
        or _line(points, close)
        or _arc(points, close, size)
        or _spline(points, CLOSE * size)
    )


def _line(points: Floats, tolerance: float) -> Spline | None:
    chords = (points - points[0]) @ np.array([1, 1j])
    if np.abs((chords / chords[-1]).imag).max() * abs(chords[-1]) > tolerance:
        return None
    return Spline(points[[0, -1]], np.repeat([0.0, 1.0], 2))


def _arc(points: Floats, tolerance: float, size: float) -> Arc | None:
    """The simplest arc through both ends that passes all the points."""
    origin = np.array([0, points[:, 1].mean()])
    r, z = ((points - origin) / size).T
    powers = np.column_stack([r * r, z * z, r, z, np.ones(len(r))])
    for terms in (_SPHERE, _CIRCLE, _ELLIPSE):
        through_ends = np.linalg.svd(powers[[0, -1]] @ terms.T)[2][2:] @ terms
        equation = np.linalg.svd(powers @ through_ends.T, full_matrices=False)[2][-1] @ through_ends
        squares, linear = equation[:2], equation[2:4]
        if squares.prod() < 1e-9:  # a line, a parabola or a hyperbola
            continue
        centre = -linear / (2 * squares)
        radii = size * np.sqrt(np.abs((squares @ centre**2 - equation[4]) / squares))
        if radii.max() > FLATTEST_ELLIPSE * radii.min():
            continue
        if terms is not _ELLIPSE:
            radii[1] = radii[0]
        centre = origin + size * centre
        around = (points - centre) / radii @ np.array([1, 1j])
        slope = np.hypot(around.real / radii[0], around.imag / radii[1])
        angles = np.unwrap(np.angle(around))
        passes = np.abs(np.abs(around) - 1) <= tolerance * slope
        # Between points that are far apart, the outline is straight.
        if passes.all() and np.abs(np.diff(angles)).max() < np.radians(3):
            return Arc(centre, radii, (angles[0], angles[-1]))
    return None


def _bezier(points: Floats, tolerance: float) -> Spline | None:
    """A parabola or a cubic that was traced in even steps."""
    t = np.linspace(0, 1, len(points))
    for n in (2, 3):
        basis = np.column_stack([comb(n, k) * t**k * (1 - t) ** (n - k) for k in range(n + 1)])
        controls = np.linalg.lstsq(basis, points)[0].astype(float)
        controls[[0, -1]] = points[[0, -1]]
        if np.abs(basis @ controls - points).max() <= tolerance:
            return Spline(controls, np.repeat([0.0, 1.0], n + 1))
    return None


def _spline(points: Floats, tolerance: float) -> Spline | None:
    from scipy.interpolate import make_interp_spline  # slow to import, and most domes need none

    stations = arc_lengths(points) / arc_lengths(points)[-1]
    spline = make_interp_spline(stations, points)
    between = spline((stations[1:] + stations[:-1]) / 2)
    swing = np.linalg.norm(between - (points[1:] + points[:-1]) / 2, axis=1)
    if swing.max() > tolerance or between[:, 0].min() <= 0:
        return None
    return Spline(spline.c, spline.t)
