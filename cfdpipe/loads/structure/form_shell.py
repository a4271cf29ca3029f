"""The surface of a dome that has a plan."""

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.geometry.form import Form
from cfdpipe.loads.structure.model import Structure
from cfdpipe.loads.structure.shell import Draped, RevolvedShell
from cfdpipe.loads.structure.solid_shell import SolidShell


class FormShell(SolidShell):
    def __init__(self, form: Form) -> None:
        super().__init__(form.solid)
        self._form = form

    def drape(self, structure: Structure, points: Floats, tolerance: float) -> Draped:
        """Over the round dome, and from there out to the plan, so a panel takes in its ribs."""
        form = self._form
        on_round = form.rounded(self.nearest(points)[0])
        draped = RevolvedShell(form.outline).drape(structure, on_round, tolerance)
        flat = draped.grids.reshape(-1, 3)
        grids = form.points(form.outline.locate(flat), np.arctan2(flat[:, 1], flat[:, 0]))
        grids = grids.reshape(draped.grids.shape)
        # The cells cut across grooves and ridges, which must not count as a gap in the skin.
        coverage = _area(draped.grids) / draped.whole_area
        return Draped(grids, draped.on_drum, _area(grids) / coverage)


def _area(grids: Floats) -> float:
    rising, falling = grids[:, 1:, 1:] - grids[:, :-1, :-1], grids[:, :-1, 1:] - grids[:, 1:, :-1]
    return float(np.linalg.norm(np.cross(rising, falling), axis=-1).sum() / 2)
