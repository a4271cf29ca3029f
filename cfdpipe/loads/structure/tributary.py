"""Forces on nodes, integrated over each one's tributary area of the true surface."""

from dataclasses import dataclass

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.errors import InputError
from cfdpipe.loads.structure.model import Structure
from cfdpipe.loads.structure.patches import patch_nodes
from cfdpipe.loads.structure.shell import Shell

OVERLAP = 1.01


@dataclass(frozen=True, eq=False)
class Tributary:
    """Small cells of the dome's surface, each belonging to one node."""

    points: Floats
    """The nodes, in metres from the centre of the footprint."""
    owners: Ints
    centres: Floats
    vectors: Floats
    """Each cell's area times its outward normal."""
    on_drum: bool
    whole_area: float

    @property
    def areas(self) -> Floats:
        """The tributary area of each node."""
        return self._gather(np.linalg.norm(self.vectors, axis=1))

    @property
    def coverage(self) -> float:
        return float(self.areas.sum() / self.whole_area)

    def forces(self, pressure: Floats) -> Floats:
        """On each node, from the pressure on each cell, positive towards the surface."""
        return np.column_stack([self._gather(-pressure * part) for part in self.vectors.T])

    def _gather(self, values: Floats) -> Floats:
        return np.bincount(self.owners, values, minlength=len(self.points)).astype(float)


def tributary_areas(
    structure: Structure, points: Floats, shell: Shell, tolerance: float
) -> Tributary:
    """Flat panels are smaller than the dome they stand for, so the cells lie on the dome."""
    draped = shell.drape(structure, points, tolerance)
    grids = draped.grids
    a, b, c, d = grids[:, :-1, :-1], grids[:, 1:, :-1], grids[:, 1:, 1:], grids[:, :-1, 1:]
    vectors = np.cross(c - a, d - b) / 2
    vectors *= _outward_signs(structure, shell, grids[:, -1, -1], vectors)[:, None, None, None]
    tributary = Tributary(
        points,
        np.repeat(patch_nodes(structure.panels), a[0, ..., 0].size),
        ((a + b + c + d) / 4).reshape(-1, 3),
        vectors.reshape(-1, 3),
        draped.on_drum,
        draped.whole_area,
    )
    if tributary.coverage > OVERLAP:
        raise InputError(
            f"the panels overlap: they cover {tributary.coverage:.0%} of the dome",
            "List each panel of the outer skin once, and check its corners.",
            file=structure.panels_file,
        )
    return tributary


def _outward_signs(structure: Structure, shell: Shell, centres: Floats, vectors: Floats) -> Floats:
    """For each patch, -1 if its panel is listed clockwise as seen from outside."""
    corners = np.concatenate([np.full(len(block), block.shape[1]) for block in structure.panels])
    starts = np.cumsum(corners) - corners
    totals = np.add.reduceat(vectors.sum(axis=(1, 2)), starts)
    facing = (totals * shell.nearest(centres[starts])[1]).sum(axis=1)
    return np.repeat(np.where(facing < 0, -1.0, 1.0), corners)
