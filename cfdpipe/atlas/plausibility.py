"""The rules of what is physical and what is shown, on an atlas's panels."""

import numpy as np

from cfdpipe.arrays import Floats, Ints, Mask
from cfdpipe.atlas.panels import DRUM_ROWS
from cfdpipe.pressure.plausibility import HIGHEST_CP, SHARP
from cfdpipe.pressure.regions import Extremes, extremes_in, region_masks


def rows_at_edges(edges: Floats) -> Mask:
    """Return the rows at the eave, the apex and sharp corners. `edges` are the rows' (r, z)."""
    steps = np.diff(edges, axis=0) @ np.array([1, 1j])
    sharp = np.abs(np.angle(steps[1:] * steps[:-1].conj(), deg=True)) > SHARP
    sharp[DRUM_ROWS - 1] = True
    return np.append(sharp, True) | np.append(False, sharp)


def shown_panels(cp: Floats, uncertainty: Floats, edges: Floats, stagnation: float) -> Ints:
    """Return, for each panel, the flat index of the panel whose values are shown in its place.

    As on a run's faces, a panel at a sharp edge is left out if it overshoots. The one below it then
    stands in. The last row lies on a tip's flat top in some runs and under its rim in others, so
    it is left out even if only its uncertainty reaches that far.
    """
    highest = np.vstack([cp[:-1], cp[-1] + uncertainty[-1]])
    shown = np.arange(cp.size).reshape(cp.shape)
    for row in np.flatnonzero(rows_at_edges(edges)[1:]) + 1:
        shown[row] = np.where(highest[row] > HIGHEST_CP * stagnation, shown[row - 1], shown[row])
    return shown


def extremes_off_edges(cp: Floats, edges: Floats) -> Extremes:
    """Return the extremes without the `rows_at_edges`.

    The three regions of the sides share a bound, and all come as `windward`.
    """
    judged = ~rows_at_edges(edges) & np.diff(edges, axis=0).any(axis=1)
    r, z = (edges[1:] + edges[:-1]).T / 2
    middles = np.column_stack([-r, 0 * r, z])
    regions = region_masks(middles, edges[DRUM_ROWS, 1], 2 * edges[:, 0].max())
    return extremes_in({region: rows & judged for region, rows in regions.items()}, cp)
