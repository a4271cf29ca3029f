"""A round dome with its drum as one solid in gmsh's OpenCASCADE kernel, in metres."""

from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.geometry.kernel.segments import Arc, Segment, Spline, segments_of
from cfdpipe.geometry.kernel.session import load_gmsh
from cfdpipe.geometry.kernel.step_writer import write_model
from cfdpipe.geometry.kernel.tessellation import FACETS_PER_TURN
from cfdpipe.geometry.outline import Outline, turning_angles

_AXIS = (0, 0, 0, 0, 0, 1)


def add_outline(outline: Outline, at: tuple[float, float, float] = (0.0, 0.0, 0.0)) -> int:
    """Add the solid to gmsh's current model, its floor's centre `at` a place. Returns its tag.

    Nothing else is left in the model, and synchronising it is up to the caller.
    """
    occ = load_gmsh().model.occ
    floor = Spline(np.array([[0, 0], outline.points[0]]), np.repeat([0.0, 1.0], 2))
    curves = [(1, _add_curve(each)) for each in (floor, *segments_of(outline).values())]
    # In two halves: OpenCASCADE often loses a face that goes all round a tip when it reads STEP.
    made = [each for turn in (np.pi, -np.pi) for each in occ.revolve(curves, *_AXIS, turn)]
    halves = sorted({tag for dimension, tag in made if dimension == 2})
    solid = occ.addVolume([occ.addSurfaceLoop(halves, sewing=True)])
    occ.remove([(2, face) for face in halves], recursive=True)
    occ.remove(curves, recursive=True)
    if any(at):
        occ.translate([(3, solid)], *at)
    return int(solid)


def measure_outline(outline: Outline) -> tuple[float, float]:
    """Work for gmsh: the solid's area without the floor, and its volume."""
    occ = load_gmsh().model.occ
    solid = add_outline(outline)
    area = sum(occ.getMass(2, face) for face in occ.getSurfaceLoops(solid)[1][0])
    return area - np.pi * outline.points[0, 0] ** 2, occ.getMass(3, solid)


def write_outline(outline: Outline, step: Path) -> None:
    """Work for gmsh: write the solid as a STEP file."""
    add_outline(outline)
    write_model(step)


def ring_facets(outline: Outline) -> tuple[Floats, Ints]:
    """Work for gmsh: the solid's closed surface as points and triangles, in even rings."""
    gmsh = load_gmsh()
    meridian = [np.zeros((1, 2)), outline.points[:1]]
    curves = {ends: _add_curve(segment) for ends, segment in segments_of(outline).items()}
    gmsh.model.occ.synchronize()
    for (first, last), curve in curves.items():
        points = outline.points[first : last + 1]
        inner = first + bends(points)
        near = outline.points[inner[(inner > first) & (inner < last)]]
        if len(near):
            on_curve = gmsh.model.getClosestPoint(1, curve, np.insert(near, 1, 0, axis=1).ravel())
            meridian.append(on_curve[0].reshape(-1, 3)[:, ::2])
        meridian.append(points[-1:])
    return _revolve(np.vstack(meridian))


def bends(points: Floats) -> Ints:
    """The inner points at which a curve has turned by another facet's angle."""
    turned = np.cumsum(np.abs(turning_angles(points))) * FACETS_PER_TURN / (2 * np.pi)
    if not len(turned) or turned[-1] < 1e-3:
        return np.empty(0, dtype=np.int64)
    # A long, gentle bend needs its rings too.
    facets = turned + np.linspace(0, 16, len(turned), endpoint=False)
    steps = np.linspace(0, facets[-1], int(np.ceil(facets[-1])) + 1)[1:-1]
    return 1 + np.unique(np.searchsorted(facets, steps))


def _revolve(meridian: Floats) -> tuple[Floats, Ints]:
    """Both ends of the meridian are on the axis."""
    angles = np.linspace(0, 2 * np.pi, FACETS_PER_TURN, endpoint=False)
    r, z = meridian.T[:, :, None]
    points = np.stack(np.broadcast_arrays(r * np.cos(angles), r * np.sin(angles), z), axis=-1)
    return closed_rings(points)


def closed_rings(points: Floats) -> tuple[Floats, Ints]:
    """Triangles between rings [ring, angle, xyz], of which the first and the last are points."""
    here = np.arange(points.size // 3).reshape(len(points), -1)
    here[[0, -1]] = here[[0, -1], :1]
    onward = np.roll(here, -1, axis=1)
    lower = np.stack([here[1:-1], onward[1:-1], here[2:]], axis=-1)
    upper = np.stack([here[1:-1], onward[:-2], onward[1:-1]], axis=-1)
    used, faces = np.unique(np.vstack([lower, upper]), return_inverse=True)
    return points.reshape(-1, 3)[used], faces.reshape(-1, 3)


def _add_curve(segment: Segment) -> int:
    """In the plane y = 0, with r along x."""
    occ = load_gmsh().model.occ
    if isinstance(segment, Arc):
        return _add_arc(segment)
    points = [occ.addPoint(r, 0, z) for r, z in segment.controls]
    if len(points) == 2:
        return int(occ.addLine(*points))
    knots, repeats = np.unique(segment.knots, return_counts=True)
    curve = occ.addBSpline(points, degree=repeats[0] - 1, knots=knots, multiplicities=repeats)
    occ.remove([(0, point) for point in points[1:-1]])
    return int(curve)


def _add_arc(arc: Arc) -> int:
    occ = load_gmsh().model.occ
    (r, z), (across, up) = arc.centre, arc.radii
    # Angles count from the longer axis. Arcs that end at a full turn do not come back from STEP.
    longer, turn = ([1, 0, 0], 0.0) if across > up else ([0, 0, -1], -np.pi / 2)
    start, end = np.sort(arc.angles) - turn
    placing = {"angle1": start, "angle2": end, "zAxis": [0, -1, 0], "xAxis": longer}
    if across == up:
        return int(occ.addCircle(r, 0, z, across, **placing))
    return int(occ.addEllipse(r, 0, z, max(across, up), min(across, up), **placing))
