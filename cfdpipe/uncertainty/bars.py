"""How far a result may be from the one on a grid without error, iterated without end."""

import math
from collections.abc import Iterable
from typing import Any

from cfdpipe.arrays import surface_rms
from cfdpipe.mesh.grids import COARSER
from cfdpipe.pressure.patches import Patch, means, shown_areas
from cfdpipe.pressure.regions import Extremes
from cfdpipe.pressure.result import Result, read_result
from cfdpipe.records.migration import case_facts
from cfdpipe.records.record import Record
from cfdpipe.records.summary import QUANTITIES

ORDER = 2.0
SAFETY = 1.5
SURFACE_SHARE = 0.3
STANDARD_ERRORS = 2
SAMPLING = "An unsteady run's ± holds twice the standard error that its record's length leaves."
TWO_STATES = "Where a dome has two steady states, the ± covers both."
NO_GRID = "The grid's error is left out, unless the next coarser grid was run too."
SAME_CASE = ("dome", "geometry", "bodies", "wind", "wind_table", "method", "templates")
UNCERTAINTY_NOTE = (
    "The uncertainty is numerical only, and the turbulence model's error comes on top of it. It "
    "follows from the change between two grids, of the value itself and of the whole surface, "
    "and from what the iterations left."
)


def surface_difference(result: Result, other: Result) -> float:
    """The area-weighted RMS of Cp between two runs of one dome."""
    surface = result.shown
    return surface_rms(other.cp_at(surface.centres) - surface.cp, surface.areas)


def grid_factor(result: Result, other: Result) -> float:
    """Turns a change between the two grids into the error on that of `result`."""
    return SAFETY / abs((result.summary.cells / other.summary.cells) ** (ORDER / 3) - 1)


def grid_uncertainty(result: Result, other: Result) -> dict[str, float]:
    """Return the grid's error from a run on another grid: Richardson's rule with a safety factor.

    One value may agree on two grids by chance, while the whole surface does not. So a share of the
    surface's change is added to each value's own.
    """
    ours, theirs = result.summary, other.summary
    surface = SURFACE_SHARE * surface_difference(result, other)
    factor = grid_factor(result, other)
    return {q: factor * (abs(ours.figure(q) - theirs.figure(q)) + surface) for q in QUANTITIES}


def iteration_uncertainty(result: Result) -> dict[str, float]:
    """What stopping left and the swing of an oscillation, or an unsteady run's sampling error.

    The gap to a second steady state belongs here too, since the iterations pick between them.
    """
    summary = result.summary
    if unsteady := summary.unsteady:
        return {q: STANDARD_ERRORS * unsteady.coefficients[q].error for q in QUANTITIES}
    remaining = summary.remaining_error or {}
    swinging = result.status != "converged" or not remaining
    other = summary.second_state or summary
    return {
        q: remaining.get(q, 0)
        + swinging * summary.swing(q)
        + abs(other.figure(q) - summary.figure(q))
        for q in QUANTITIES
    }


def uncertainty(result: Result, other: Result) -> dict[str, float]:
    grid, iteration = grid_uncertainty(result, other), iteration_uncertainty(result)
    return {name: grid[name] + iteration[name] for name in QUANTITIES}


def error_bars(result: Result) -> dict[str, float] | None:
    """Return a result's error bars, with the grid's part if there is a coarser result."""
    if coarser := coarser_result(result):
        return uncertainty(result, coarser)
    return iteration_uncertainty(result) if _has_bars_alone(result) else None


def patch_extremes(result: Result) -> list[dict[str, Any]]:
    """For each `area` that is shown, the `extremes`, and their `uncertainty` as in `error_bars`."""
    coarser, found = coarser_result(result), []
    factor = grid_factor(result, coarser) if coarser else 0.0
    surface = SURFACE_SHARE * surface_difference(result, coarser) if coarser else 0.0
    for area in shown_areas(result.summary.footprint_area):
        patches = result.patches(area)
        ours, bars = means(patches, result.skin[1]), None
        if coarser or _has_bars_alone(result):
            change = _gaps(ours, coarser.extremes_over(area) if coarser else ours)
            states = _state_gaps(result, ours, area)
            bars = {
                region: {
                    end: factor * (change[region][end] + surface)
                    + _left_on_patch(result, patch)
                    + states[region][end]
                    for end, patch in ends.items()
                }
                for region, ends in patches.items()
            }
        found.append({"area": area, "extremes": ours, "uncertainty": bars})
    return found


def _left_on_patch(result: Result, patch: Patch) -> float:
    """A run keeps no history of a patch, so the largest of what it does keep stands in."""
    summary = result.summary
    if summary.unsteady:
        return STANDARD_ERRORS * float(patch.mean(result.on_faces("cp_error")))
    remaining = summary.remaining_error or {}
    swinging = result.status != "converged" or not remaining
    left = max(remaining.get(name, 0) for name in ("rms", "A", "B", "C"))
    return left + swinging * summary.swing("cp")


def _state_gaps(result: Result, ours: Extremes, area: float) -> Extremes:
    if result.second_state:
        return _gaps(ours, result.second_state.extremes_over(area))
    summary, widest = result.summary, 0.0
    if other := summary.second_state:  # its surface is gone
        gaps = (abs(other.figure(q) - summary.figure(q)) for q in ("cp_min", *"ABC"))
        widest = max(other.rms, *gaps)
    return {region: dict.fromkeys(ends, widest) for region, ends in ours.items()}


def _gaps(ours: Extremes, theirs: Extremes) -> Extremes:
    """A coarser grid may have no face in a very small region."""
    return {
        region: {end: abs(value - theirs.get(region, ends)[end]) for end, value in ends.items()}
        for region, ends in ours.items()
    }


def _has_bars_alone(result: Result) -> bool:
    return bool(result.summary.unsteady or result.summary.second_state)


def bars_note(results: Iterable[Result]) -> str:
    """What is unusual about their ±, if anything is."""
    pairs = [(result, coarser_result(result)) for result in results]
    special = [(result, coarser) for result, coarser in pairs if _has_bars_alone(result)]
    notes = [SAMPLING if result.summary.unsteady else TWO_STATES for result, _ in special]
    notes += [NO_GRID for _, coarser in special if coarser is None]
    for made in (c.summary.provenance for _, c in pairs if c and c.status == "unconverged"):
        notes.append(
            f"The ± of {made.name} / {made.model} rests on a run on the {made.grid} grid "
            "that did NOT converge, so it may be too narrow."
        )
    return " ".join(dict.fromkeys(notes))


def coarser_result(result: Result) -> Result | None:
    """Return the run that `result` started from, unless it is gone or is of other inputs."""
    grid = result.summary.provenance.grid
    if grid not in COARSER or not result.case_folder.with_name(COARSER[grid]).exists():
        return None
    case, body = result.case_folder, result.summary.body
    folder, ours = case.with_name(COARSER[grid]), case_facts(case) or {}
    wanted = Record({fact: ours.get(fact) for fact in SAME_CASE})
    if not (folder / "summary.json").exists() or wanted.changes(case_facts(folder, wanted)):
        return None
    return read_result(folder).domes.get(body) if body else read_result(folder)


def rounded_up(bar: float) -> float:
    """Round an error bar up to two decimals, so that none reads as zero."""
    return math.ceil(100 * bar) / 100


def with_bar(value: float, bar: float | None, sign: str = "") -> str:
    return f"{value:{sign}z.2f}" + ("" if bar is None else f" ± {rounded_up(bar):.2f}")
