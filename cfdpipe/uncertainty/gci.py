"""Grid convergence after Celik et al. (2008)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

FORMAL_ORDER = 2.0
ASYMPTOTIC_ORDERS = (0.5, 3.0)
RESOLUTION = 1e-3
"""Smaller changes of a coefficient are below what the stopping rule resolves."""


@dataclass(frozen=True)
class GridConvergence:
    coarse: float
    medium: float
    fine: float
    order: float | None
    extrapolated: float
    gci_fine: float
    gci_medium: float
    """Both in the quantity's own units: near zero a relative index means nothing."""
    behaviour: str


def grid_convergence(values: Sequence[float], cells: Sequence[int]) -> GridConvergence:
    """From coarse, medium and fine values.

    Outside the asymptotic range the observed order cannot be trusted to extrapolate with. Then the
    formal order is used, and the index is three times the spread of the three values.
    """
    coarse, medium, fine = values
    ratio_32, ratio_21 = (cells[1] / cells[0]) ** (1 / 3), (cells[2] / cells[1]) ** (1 / 3)
    change_32, change_21 = coarse - medium, medium - fine
    order = _observed_order(change_21, change_32, ratio_21, ratio_32)
    if max(abs(change_21), abs(change_32)) < RESOLUTION:
        behaviour = "unchanged"
    elif change_21 * change_32 < 0:
        behaviour = "oscillatory"
    elif order is None or not ASYMPTOTIC_ORDERS[0] <= order <= ASYMPTOTIC_ORDERS[1]:
        behaviour = "not asymptotic"
    else:
        error = change_21 / (ratio_21**order - 1)
        index = 1.25 * abs(error)
        figures = order, fine - error, index, index * ratio_21**order
        return GridConvergence(coarse, medium, fine, *figures, "monotonic")
    extrapolated = fine - change_21 / (ratio_21**FORMAL_ORDER - 1)
    index = 3 * (max(values) - min(values))
    return GridConvergence(coarse, medium, fine, order, extrapolated, index, index, behaviour)


def _observed_order(change_21: float, change_32: float, r_21: float, r_32: float) -> float | None:
    """Negative where the changes grow with refinement; Celik's absolute value would hide that."""
    if not change_21 or not change_32:
        return None
    sign, order = np.sign(change_32 / change_21), FORMAL_ORDER
    with np.errstate(all="ignore"):
        for _ in range(100):
            unequal = np.log((r_21**order - sign) / (r_32**order - sign))
            order = (np.log(abs(change_32 / change_21)) + unequal) / np.log(r_21)
    return float(order) if np.isfinite(order) else None
