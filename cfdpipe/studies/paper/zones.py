"""A sweep's table of zones: an envelope over its models, with the runs' uncertainty as margin."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.atlas.family import Values
from cfdpipe.atlas.table.checks import Figures, gathered, of_zones, unsafe_warnings
from cfdpipe.atlas.table.design import FAULTY, Demand, ZoneTable, design_table
from cfdpipe.atlas.table.grid import Grid
from cfdpipe.atlas.table.zones import RESULTANTS, SECTORS, ZONES, ZonedRun
from cfdpipe.geometry.dome import Dome
from cfdpipe.pressure.plausibility import unphysical
from cfdpipe.pressure.result import Result
from cfdpipe.pressure.status import STATUSES
from cfdpipe.report.documents.conditions import Conditions, listed
from cfdpipe.report.documents.write import Document
from cfdpipe.report.zones.sheet import Origin, zones_document
from cfdpipe.report.zones.sketch import zones_svg
from cfdpipe.studies.chapter import statuses
from cfdpipe.studies.sweeps.solved import Place, SolvedSweep
from cfdpipe.uncertainty.bars import coarser_result, error_bars, grid_factor, iteration_uncertainty
from cfdpipe.uncertainty.kept import kept

CHECKED_DOMES = (
    "The runs are the rows' own domes. No dome between the rows was solved: there the margin "
    "grows by the gap between a line and a parabola through the rows, if a key has three values."
)
Zonings = Mapping[tuple[Place, str], ZonedRun]


def zones_table(solved: SolvedSweep, warnings: Sequence[str]) -> Document:
    zoned = {(p, m): ZonedRun(solved.problems[p].dome, result) for p, m, result in solved.cases}
    table = _design(solved, zoned)
    checks = [
        check
        for model in solved.models
        for check in gathered(f"{model} runs", list(_figures(table, solved, zoned, model)))
    ]
    drawn = sketched_place(solved)
    svg = zones_svg(solved.profile(drawn), solved.problems[drawn].dome.drum_height)
    warnings = [*warnings, *unsafe_warnings(table, checks)]
    return zones_document(table, _origin(solved), checks, svg, warnings)


def sketched_place(solved: SolvedSweep) -> Place:
    """Return the middle dome, or one with a drum if that has none."""
    with_drum = (p for p in (solved.sweep.middle, *solved.places) if _has_drum(solved, p))
    return next(with_drum, solved.sweep.middle)


def _has_drum(solved: SolvedSweep, place: Place) -> bool:
    return solved.problems[place].dome.drum_height > 0


def _design(solved: SolvedSweep, zoned: Zonings) -> ZoneTable:
    grid, rows = Grid(solved.sweep.stops), [_demand(solved, zoned, p) for p in solved.places]
    stacks = {f.name: np.array([getattr(row, f.name) for row in rows]) for f in fields(Demand)}
    between = [_between(grid, stacks, values) for values in grid.midpoints]
    status = [_status([solved.results[p, m] for m in solved.models]) for p in solved.places]
    table = design_table(grid, grid.rows + grid.midpoints, rows + between, status)
    has_drums = _has_drum(solved, sketched_place(solved))
    return table if has_drums else replace(table, zones=ZONES[len(SECTORS) :])


def _demand(solved: SolvedSweep, zoned: Zonings, place: Place) -> Demand:
    dome, cases = solved.problems[place].dome, []
    for model in solved.models:
        own, result = zoned[place, model], solved.results[place, model]
        cp = result.solved_cp
        resultants = own.resultant_weights @ cp
        cases.append((own.mean_weights @ cp, resultants, _margins(dome, result, resultants)))
    return Demand.of(zoned[place, solved.models[0]], *map(np.array, zip(*cases, strict=True)))


def _margins(dome: Dome, result: Result, resultants: Floats) -> Floats:
    """Return the resultants' numerical uncertainty, by the rule of an atlas's runs."""

    def gaps(other: Result) -> Floats:
        return np.abs(ZonedRun(dome, other).resultant_weights @ other.solved_cp - resultants)

    errors = gaps(result.second_state) if result.second_state else 0 * resultants
    if coarser := coarser_result(result):
        errors += grid_factor(result, coarser) * gaps(coarser)
    bars = kept(error_bars, result) or iteration_uncertainty(result)
    return np.maximum(errors, [bars.get(name, 0) for name in RESULTANTS])


def _between(grid: Grid, rows: Mapping[str, Floats], values: Values) -> Demand:
    """Return the demand between two rows. A parabola through three tells how far a line errs."""
    line, parabola = (grid.weights(values, degree) for degree in (1, 2))
    mixed: dict[str, Any] = {name: np.tensordot(line, stack, 1) for name, stack in rows.items()}
    mixed["margins"] += np.abs(np.tensordot(parabola - line, rows["resultants"], 1))
    return Demand(**mixed)


def _status(runs: Sequence[Result]) -> str:
    worst = max((run.status for run in runs), key=STATUSES.index)
    return worst + FAULTY * any(unphysical(run.summary) for run in runs)


def _figures(
    table: ZoneTable, solved: SolvedSweep, zoned: Zonings, model: str
) -> Iterator[Figures]:
    for place, values in zip(solved.places, table.grid.rows, strict=True):
        cp = solved.results[place, model].solved_cp
        yield of_zones(table, table.grid.weights(values), zoned[place, model], cp)


def _origin(solved: SolvedSweep) -> Origin:
    envelope = ", as an envelope over the models" * (len(solved.models) > 1)
    description = (
        f"From the runs of a sweep ({statuses(solved.results.values())}){envelope}. "
        "The keys' lengths are in m."
    )
    conditions = [
        replace(Conditions.of(result.summary), model=listed(solved.models))
        for result in solved.of_model(solved.models[0])
    ]
    is_round = not any(problem.dome.has_directions for problem in solved.problems.values())
    return Origin(solved.name, description, conditions, "model", CHECKED_DOMES, is_round, {}, {})
