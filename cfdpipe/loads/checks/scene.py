"""The wind directions that a scene's cases leave out, and the shelter that they count on."""

from collections.abc import Iterator, Sequence

from cfdpipe.loads.cases import MEASURES, LoadCase, governing
from cfdpipe.loads.checks.shortfall import Yardstick, largest
from cfdpipe.loads.job import Job
from cfdpipe.loads.sources.patterns import alone_source, cfd_source
from cfdpipe.loads.sources.run import solve_command, stored_runs
from cfdpipe.loads.structure.shell import Shell
from cfdpipe.simulation.directions import uncovered


def scene_warnings(ours: Yardstick, job: Job, shell: Shell) -> Iterator[str]:
    if "cfd" not in job.exported or not ours.dome.has_directions:
        return
    yield from _other_directions(ours, job, shell)
    if len(ours.dome.scene) > 1 and "alone" not in job.exported:
        yield from _shelter(ours, job, shell)


def _other_directions(ours: Yardstick, job: Job, shell: Shell) -> Iterator[str]:
    asked = [bearing.direction for bearing in job.runs]
    if gaps := uncovered(job.problem, asked):
        yield (
            f"The cases hold only for a wind towards {_listed(asked)}. This dome meets a wind "
            f"towards {_listed(gaps)} differently, and may get more load from it. List every "
            "direction under `directions` or `wind_from`, and run `snakemake loads`."
        )
    others = [
        ours.cases(cfd_source({bearing: result}, "", ours.dome))[0]
        for bearing, result in stored_runs(job.other_runs, shell).items()
    ]
    short = []
    for measure, size in MEASURES.items() if others else ():
        worst, own = governing(others, measure), largest(ours.exported, "whole", measure)
        if ours.is_short(measure, own, size(worst.whole)):
            short.append(f"{ours.against(measure, size(worst.whole), own)} {_towards(worst)}")
    if short:
        yield (
            "Directions that have been solved, but are not among the cases, give more from the "
            f"external pressure: {'; '.join(short)}. Add them to `directions`."
        )


def _shelter(ours: Yardstick, job: Job, shell: Shell) -> Iterator[str]:
    opening = "The cases take the full benefit of any shelter from the base or the neighbours."
    export = f"Write {job.spec.cp_with('alone')} to export its cases too."
    results = stored_runs(job.alone_runs, shell)
    if job.patch:
        yield f"{opening} To see how much that is, run and load this dome's own file alone."
    elif not job.alone_runs:
        yield f"{opening} On ground so rough, the dome cannot be solved alone for comparison."
    elif len(results) < len(job.alone_runs):
        command = solve_command(job.alone_runs.values())
        yield f"{opening} To see how much that is, solve the dome alone: {command}. {export}"
    else:
        alone = alone_source(results, "")
        lone = {case.field.direction: case for case in ours.cases(alone)}
        scene = [c for c in ours.exported if c.source.name == "cfd" and not c.source.for_drum]
        short = []
        for measure, size in MEASURES.items():
            pairs = [(size(c.whole), size(lone[c.field.direction].whole), c) for c in scene]
            own, theirs, case = min(pairs, key=lambda pair: pair[0] - pair[1])
            if ours.is_short(measure, own, theirs):
                short.append(f"{ours.against(measure, theirs, own)} {_towards(case)}")
        if short:
            status = "" if alone.status == "converged" else f" ({alone.status})"
            yield (
                f"{opening} The dome alone{status} gets more from the external pressure: "
                f"{'; '.join(short)}. {export}"
            )


def _towards(case: LoadCase) -> str:
    status = "" if case.source.status == "converged" else f" ({case.source.status})"
    return f"towards {case.field.direction:g}°{status}"


def _listed(directions: Sequence[float]) -> str:
    return ", ".join(f"{direction:g}°" for direction in directions)
