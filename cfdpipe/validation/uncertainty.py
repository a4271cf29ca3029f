"""How far a result may be from the one on a grid without error, iterated without end."""

import math
from collections.abc import Iterable

from cfdpipe.arrays import surface_rms
from cfdpipe.mesh.grids import COARSER
from cfdpipe.pressure.result import QUANTITIES, Result, read_result

ORDER = 2.0
SAFETY = 1.5
SURFACE_SHARE = 0.3
STANDARD_ERRORS = 2
SAMPLING = "An unsteady run's ± holds twice the standard error that its record's length leaves."
SAME_CASE = ("dome", "geometry", "wind", "method")
METHOD = (
    "The uncertainty is numerical only, and the turbulence model's error comes on top of it. It "
    "follows from the change between two grids, of the value itself and of the whole surface, "
    "and from what the iterations left."
)


def surface_difference(result: Result, other: Result) -> float:
    """The area-weighted RMS of Cp between two runs of one dome."""
    surface = result.surface
    return surface_rms(other.cp_at(surface.centres) - surface.cp, surface.areas)


def grid_factor(result: Result, other: Result) -> float:
    """Turns a change between the two grids into the error on that of `result`."""
    return SAFETY / abs((result.summary["cells"] / other.summary["cells"]) ** (ORDER / 3) - 1)


def grid_uncertainty(result: Result, other: Result) -> dict[str, float]:
    """From the same case on another grid, by Richardson's rule with a safety factor.

    One value may agree on two grids by chance, while the whole surface does not. So a share of the
    surface's change is added to each value's own.
    """
    ours, theirs = result.summary, other.summary
    surface = SURFACE_SHARE * surface_difference(result, other)
    factor = grid_factor(result, other)
    return {name: factor * (abs(ours[name] - theirs[name]) + surface) for name in QUANTITIES}


def iteration_uncertainty(result: Result) -> dict[str, float]:
    """What stopping left and the swing of an oscillation, or an unsteady run's sampling error."""
    summary = result.summary
    if unsteady := summary.get("unsteady"):
        return {q: STANDARD_ERRORS * unsteady["coefficients"][q]["error"] for q in QUANTITIES}
    remaining = summary.get("remaining_error") or {}
    swinging = result.status != "converged" or not remaining
    return {q: remaining.get(q, 0) + swinging * summary["spread"][q] for q in QUANTITIES}


def uncertainty(result: Result, other: Result) -> dict[str, float]:
    grid, iteration = grid_uncertainty(result, other), iteration_uncertainty(result)
    return {name: grid[name] + iteration[name] for name in QUANTITIES}


def error_bars(result: Result) -> dict[str, float] | None:
    """With the grid's part if there is a coarser result. An unsteady run has bars without it."""
    if coarser := coarser_result(result):
        return uncertainty(result, coarser)
    return iteration_uncertainty(result) if "unsteady" in result.summary else None


def bars_note(results: Iterable[Result]) -> str:
    """What the ± of the unsteady ones among these results means; nothing if there are none."""
    unsteady = [result for result in results if "unsteady" in result.summary]
    if any(coarser_result(result) is None for result in unsteady):
        return f"{SAMPLING} The grid's error is left out, unless the next coarser grid was run too."
    return SAMPLING if unsteady else ""


def coarser_result(result: Result) -> Result | None:
    """The run that `result` started from, unless it is gone or has been made anew since."""
    ours = result.summary["provenance"]
    if ours["grid"] not in COARSER:
        return None
    folder = result.folder.with_name(COARSER[ours["grid"]])
    if not (folder / "summary.json").exists():
        return None
    other = read_result(folder)
    same = all(other.summary["provenance"].get(key) == ours.get(key) for key in SAME_CASE)
    return other if same else None


def rounded_up(bar: float) -> float:
    """To two decimals, so that no uncertainty reads as zero."""
    return math.ceil(100 * bar) / 100
