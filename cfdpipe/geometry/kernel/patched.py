"""A dome that is not round as one solid in gmsh's OpenCASCADE kernel, in metres.

It has a face for each smooth piece of the outline between two marks of the plan: a B-spline
surface through points of the true one.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.geometry.form import Form
from cfdpipe.geometry.kernel.segments import segments_of
from cfdpipe.geometry.kernel.session import load_gmsh
from cfdpipe.geometry.kernel.step_writer import write_model
from cfdpipe.geometry.outline import Outline, turning_angles

STEP = np.radians(7.5)
"""How far the surface may turn between the points. The splines miss it by about 1e-6 spans."""


@dataclass(frozen=True, eq=False)
class Patch:
    controls: Floats
    """[along the outline, round the axis, xyz]."""
    knots: tuple[Floats, Floats]


def patches_of(form: Form) -> list[Patch]:
    """The floor's first, and then ring by ring."""
    line, parts = form.line, form.divided(STEP, STEP, 3)
    found = []
    for angles in parts:
        foot = form.rings(np.zeros(1), angles)
        found.append(_through(np.concatenate([0 * foot, foot]), np.arange(2.0), form.pace(angles)))
    for first, last in segments_of(line):
        stations = _stations(form, line, first, last)
        found += [_through(form.rings(stations, a), stations, form.pace(a)) for a in parts]
    return found


def write_patches(patches: list[Patch], step: Path) -> None:
    """Work for gmsh: write the solid as a STEP file."""
    occ = load_gmsh().model.occ
    faces = [_add_face(patch) for patch in patches]
    occ.addVolume([occ.addSurfaceLoop(faces, sewing=True)])
    occ.remove([(2, face) for face in faces], recursive=True)
    write_model(step)


def _stations(form: Form, line: Outline, first: int, last: int) -> Floats:
    """Those of the outline's own points, between which it would be straight."""
    stations, points = line.stations[first : last + 1], line.points[first : last + 1]
    if len(points) == 2:
        is_plain = last <= line.eave or np.count_nonzero(form.stations > stations[0]) < 2
        return stations if is_plain else np.linspace(stations[0], stations[1], 24)
    turned = np.cumsum(np.abs(np.pad(turning_angles(points), 1))) / STEP
    steps = turned + np.linspace(0, 12, len(points))
    even = np.linspace(0, steps[-1], int(steps[-1]) + 1)
    return stations[np.unique([*np.searchsorted(steps, even[:-1]), len(points) - 1])]


def _through(points: Floats, along: Floats, around: Floats) -> Patch:
    from scipy.interpolate import make_interp_spline  # slow to import

    knots = []
    for places in (along, around):
        shares = (places - places[0]) / np.ptp(places)
        spline = make_interp_spline(shares, points, k=min(3, len(places) - 1))
        points = spline.c.swapaxes(0, 1)
        knots.append(spline.t)
    return Patch(points, (knots[0], knots[1]))


def _add_face(patch: Patch) -> int:
    occ = load_gmsh().model.occ
    tags = [occ.addPoint(*point) for point in patch.controls.reshape(-1, 3)]
    (v, v_repeats), (u, u_repeats) = (np.unique(k, return_counts=True) for k in patch.knots)
    face = occ.addBSplineSurface(
        tags,
        patch.controls.shape[1],
        degreeU=u_repeats[0] - 1,
        degreeV=v_repeats[0] - 1,
        knotsU=u,
        knotsV=v,
        multiplicitiesU=u_repeats,
        multiplicitiesV=v_repeats,
    )
    occ.remove([(0, tag) for tag in tags])
    return int(face)
