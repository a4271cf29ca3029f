"""Where the grid lines of a dome that is not round leave its wall, all round the axis."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.geometry.form import SAME_ANGLE, Form, distinct_angles
from cfdpipe.mesh.grids import GRIDS

FINE_SECTORS = 68
"""About as many as a round dome has to a half turn on the fine grid."""
TURN_PER_SECTOR = np.radians(12)
"""How far the wall may turn in plan over a cell of the medium grid."""
SHARP_RIDGE = np.radians(60)
CLOSING_UP = 0.5
"""At a ridge that turns by SHARP_RIDGE or more, sectors are this much narrower than their mean."""
SHARPEST_KINK = np.radians(114)
"""From face to face. The skewness of thin cells is 2.5 tan(kink / 2), and checkMesh allows 4."""
EAVE_KINKS = np.radians([-100, 120])
"""Between a chamfer and the dome: the narrowest notch, and the sharpest edge."""
STEEPEST_TWIST = np.radians(60)
"""Between a rib and the meridian."""


@dataclass(frozen=True, eq=False)
class Sectors:
    """Their edges all round, from upwind over the side y > 0. Angles are in the wind's frame."""

    wall: Floats
    """Where they leave the wall, at the eave."""
    far: Floats
    """Where they lie far from it."""
    half: bool
    """Whether the second half is the mirror image of the first."""


@lru_cache(maxsize=16)
def can_follow(form: Form) -> bool:
    """Whether a round grid can be drawn out to this form without folding or too much shear."""
    stations = form.stations
    middles = form.outline.at((stations[1:] + stations[:-1]) / 2)[:, 0]
    twist = np.arctan(middles * np.abs(np.diff(form.twist(stations))) / np.diff(stations)).max()
    angles = divide_round(form, 0, FINE_SECTORS, GRIDS["fine"], np.asarray).wall
    kink = np.abs(_face_kinks(form, angles)).max()
    return bool(twist <= STEEPEST_TWIST and kink <= SHARPEST_KINK and _has_plain_eave(form))


def _has_plain_eave(form: Form) -> bool:
    if not form.chamfer:
        return True
    stations = form.outline.eave_station + np.array([-form.chamfer, 0, 0.01 * form.outline.span])
    x, y, z = form.rings(stations, form.angles).T
    below, above = np.diff(np.hypot(x, y) + 1j * z).T
    kinks = np.angle(above / below)
    return bool(EAVE_KINKS[0] <= kinks.min() and kinks.max() <= EAVE_KINKS[1])


def divide_round(
    form: Form, direction: float, count: int, refinement: float, bias: Callable[[Floats], Floats]
) -> Sectors:
    """About `count` sectors to a half turn, with an edge on every ridge, crest and groove.

    `direction` is the wind's in radians, and `bias` moves even azimuths from upwind as on a round
    dome.
    """
    half, upwind = form.mirrors(direction), direction + np.pi
    table = np.linspace(-2 * np.pi, 4 * np.pi, 4321)

    def paced(theta: Floats) -> Floats:
        return form.pace(np.array([upwind])) - form.pace(upwind - theta)

    marks = distinct_angles(np.append(upwind - form.marks, [0, np.pi] if half else []))
    if half:
        marks = np.array([0, *marks[(marks > 1e-3) & (marks < np.pi - 1e-3)], np.pi])
    else:
        marks = np.append(marks, marks[0] + 2 * np.pi)
    evens = np.interp(paced(marks), bias(table), table)
    closing = CLOSING_UP * np.clip(_kinks(form, upwind - marks).max(axis=0) / SHARP_RIDGE, 0, 1)
    wall, far = [], []
    for first, last in pairwise(range(len(marks))):
        plain = (
            count * (evens[last] - evens[first]) / np.pi * (1 + closing[[first, last]].mean() / 2)
        )
        curved = refinement * form.turning(*(upwind - marks[[first, last]])) / TURN_PER_SECTOR
        cells = max(1, round(max(plain, curved) + 1e-3))
        t = np.arange(cells) / cells
        closed = t - t * (1 - t) * (closing[first] * (1 - t) - closing[last] * t)
        on_wall, far_off = (bias(np.interp(u, [0, 1], evens[[first, last]])) for u in (closed, t))
        theta = upwind - form.at_pace(form.pace(np.array([upwind])) - on_wall)
        wall += [marks[first], *theta[1:]]
        far += list(far_off)
    if half:
        wall, far = ([*one, np.pi, *(2 * np.pi - np.array(one[:0:-1]))] for one in (wall, far))
    shift = upwind - form.pace(np.array([upwind]))
    kept = _with_open_grooves(form, upwind - np.array(wall), upwind - marks)
    return Sectors(np.pi - np.array(wall)[kept], np.pi - np.array(far)[kept] - shift, half)


def _with_open_grooves(form: Form, angles: Floats, marks: Floats) -> Ints:
    """The edges to keep. The two faces in a narrow groove reach further out, which opens it."""
    fixed = np.append(form.marks, marks)
    is_mark = np.abs(np.exp(1j * angles)[:, None] - np.exp(1j * fixed)).min(axis=1) < 2 * SAME_ANGLE
    kept = np.arange(len(angles))
    while True:
        narrow = _face_kinks(form, angles[kept]).min(axis=0) < -SHARPEST_KINK
        beside = (np.roll(narrow, 1) | np.roll(narrow, -1)) & ~is_mark[kept]
        if not beside.any():
            return kept
        kept = kept[~beside]


def _face_kinks(form: Form, angles: Floats) -> Floats:
    """How far the wall turns outward [ring, angle], between faces with edges at falling angles."""
    ring = form.shares_on_rings(angles) * np.exp(1j * angles)
    faces = np.roll(ring, 1, axis=1) - ring
    return np.angle(faces / np.roll(faces, -1, axis=1))


def _kinks(form: Form, angles: Floats) -> Floats:
    """How sharply the wall turns outward [ring, angle]. A groove's turn is negative."""
    near = (angles[:, None] + [-2e-3, 0, 2e-3]).ravel()
    plan = (form.shares_on_rings(near) * np.exp(1j * near)).reshape(-1, len(angles), 3)
    turns = np.angle((plan[..., 2] - plan[..., 1]) / (plan[..., 1] - plan[..., 0]))
    return np.where(np.abs(turns) > 0.02, turns, 0)
