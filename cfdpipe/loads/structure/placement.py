"""Refuse a structure that does not lie on the dome, and work out why."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from cfdpipe.arrays import Floats, Ints
from cfdpipe.errors import InputError
from cfdpipe.geometry.surfaces.file_keys import METRES
from cfdpipe.geometry.surfaces.upright import UPRIGHT
from cfdpipe.loads.structure.model import Structure
from cfdpipe.loads.structure.shell import Shell

UNIT_NAMES = {"m": "metres", "mm": "mm", "cm": "cm", "ft": "feet", "in": "inches"}
SAMPLE = 150
HULL_SHARE = 0.7
SMALLEST = 0.45
"""Of the dome's width. Anything lies on the surface once it is shrunk to a speck."""


@dataclass(frozen=True, eq=False)
class Placement:
    """How the loads file puts a structure on the dome."""

    shell: Shell
    unit: str
    offset: Floats
    """In m, along the structure's own axes."""
    tolerance: float
    up: str = "z"

    @property
    def upright(self) -> Floats:
        """The dome's axes as rows, in the structure's."""
        return UPRIGHT[self.up]

    def moved(self, points: Floats) -> Floats:
        return (points * METRES[self.unit] + self.offset) @ self.upright.T

    def placed(self, structure: Structure) -> Floats:
        """The nodes in metres from the centre of the footprint, with z up."""
        points, clad = self.moved(structure.points), structure.clad
        if _gaps(self.shell, points[clad]).max() > self.tolerance:
            raise self.misfit(structure, clad, _cause(structure.points[clad], self, 1.0))
        return points

    def misfit(self, structure: Structure, nodes: Ints, cause: str, more: str = "") -> InputError:
        """The refusal of `nodes`, some of which are off the surface."""
        points = self.moved(structure.points[nodes])
        gaps = _gaps(self.shell, points)
        worst = structure.labels[nodes[gaps.argmax()]]
        return InputError(
            f"the structure does not lie on the dome: node {worst} "
            f"is {gaps.max():.3g} m from its surface",
            cause
            or f"{(gaps > self.tolerance).sum()} of {len(nodes)} nodes are beyond the tolerance of "
            f"{self.tolerance:.3g} m. The structure measures {_size(points)} and the dome "
            f"{_size(self.shell.bounds)}. Correct the nodes or the dome's file, or raise "
            f"`structure.tolerance`.{more}",
            file=structure.nodes_file,
        )

    def misfit_of_bars(self, structure: Structure, nodes: Ints) -> InputError:
        """The outer layer is not known yet, but most of the convex hull belongs to it."""
        with suppress(QhullError):
            nodes = nodes[ConvexHull(structure.points[nodes]).vertices]
        cause = _cause(structure.points[nodes], self, HULL_SHARE)
        more = " The dome's file has to describe the outer layer of a double-layer grid."
        return self.misfit(structure, nodes, cause, more)


def _gaps(shell: Shell, points: Floats) -> Floats:
    return np.linalg.norm(shell.nearest(points)[0] - points, axis=1)


def _size(points: Floats) -> str:
    return " by ".join(f"{length:.4g}" for length in np.ptp(points, axis=0)) + " m"


def _cause(raw: Floats, placement: Placement, share: float) -> str:
    """Try each unit, upward axis and shift, the fewest changes first, until this share fits."""
    shell, unit, tolerance = placement.shell, placement.unit, placement.tolerance
    given = placement.up
    raw = raw[np.linspace(0, len(raw) - 1, min(len(raw), SAMPLE)).astype(int)]
    trials = product(METRES, UPRIGHT, (False, True))
    room = np.ptp(shell.bounds, axis=0) + 2 * tolerance
    if np.quantile(_gaps(shell, placement.moved(raw)), share) <= tolerance:
        return ""  # only a few nodes stray
    for name, up, moved in sorted(trials, key=lambda t: (t[0] != unit) + (t[1] != given) + t[2]):
        points = raw * METRES[name] @ UPRIGHT[up].T
        extents = np.ptp(points, axis=0)
        if extents.max() < SMALLEST * room[0] or (extents > room / share).any():
            continue
        offset = UPRIGHT[up] @ placement.offset
        shift = _best_shift(shell, points, share) if moved else offset
        if np.quantile(_gaps(shell, points + shift), share) > tolerance:
            continue
        if moved and share < 1 and np.linalg.norm(shift - offset) < 3 * tolerance:
            moved = False  # a nudge fits part of any dome that is nearly of this shape
        causes = []
        if name != unit:
            causes.append(f"Its unit seems to be {name}: set `structure.unit: {name}`.")
        if up != given:
            causes.append(f"Its {up} axis points up: set `structure.up: {up}`.")
        if moved:
            digits = max(0, 1 - int(np.floor(np.log10(tolerance))))
            vector = ", ".join(f"{value:z.{digits}f}" for value in shift @ UPRIGHT[up])
            causes.append(f"It is offset from the dome: set `structure.offset: [{vector}]`.")
        return " ".join(causes)
    return ""


def _best_shift(shell: Shell, points: Floats, share: float) -> Floats:
    """Align the tops, then take Gauss-Newton steps on the distances along the normals."""
    shift = shell.bounds.mean(axis=0) - (points.min(axis=0) + points.max(axis=0)) / 2
    shift[2] = shell.bounds[1, 2] - points[:, 2].max()
    for _ in range(8):
        closest, normals = shell.nearest(points + shift)
        gaps = ((closest - points - shift) * normals).sum(axis=1)
        best = np.abs(gaps) <= np.quantile(np.abs(gaps), share)
        shift += np.linalg.lstsq(normals[best], gaps[best], rcond=1e-3)[0]
    return shift
