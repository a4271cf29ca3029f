"""Open the CFD run behind a loads job, if it is of this dome in this wind."""

import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from cfdpipe.errors import InputError
from cfdpipe.foam.method import METHOD
from cfdpipe.foam.models import POTENTIAL
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.loads import staleness
from cfdpipe.loads.job import Job
from cfdpipe.loads.shell import Shell
from cfdpipe.pressure.plausibility import unphysical
from cfdpipe.pressure.result import Result, read_result
from cfdpipe.simulation.directions import Bearing
from cfdpipe.validation.uncertainty import STANDARD_ERRORS

LARGEST_GAP = 0.01
"""In spans, between a face of the run and the dome."""
NOT_TURBULENT = {"laminar": "laminar", POTENTIAL: "inviscid"}


def open_runs(job: Job, shell: Shell) -> tuple[dict[Bearing, Result], list[str]]:
    """The run of each wind direction, and the warnings that go with their Cp."""
    dome, distinct = job.problem.dome, {b.dome: (b, run) for b, run in job.runs.items()}
    if missing := [
        run for _, run in distinct.values() if not all(map(Path.is_file, run.run_files))
    ]:
        raise _missing(missing, dome)
    results, warnings = {}, []
    for name, (bearing, run) in distinct.items():
        results[name], doubts = _open_run(run, dome, shell, bearing.solved)
        warnings += doubts
    return {b: results[b.dome] for b in job.runs}, list(dict.fromkeys(warnings))


def _open_run(job: Job, dome: Dome, shell: Shell, direction: float) -> tuple[Result, list[str]]:
    result = read_result(job.case_folder)
    # A coarse mesh cuts an STL's corners, so its faces are the test only where the digest fails.
    digest = result.summary.get("provenance", {}).get("geometry")
    if job.planned is None or digest != job.planned.record["geometry"]:
        _check_surface(job, result, dome, shell, direction)
    try:
        doubts = _check_provenance(job, result)
    except (LookupError, TypeError):
        doubts = ["The run does not record its dome and wind, so it may be out of date."]
    return result, [*doubts, *_weaknesses(job, result)]


def _target(job: Job) -> str:
    return shlex.quote(job.run_files[-1].relative_to(job.study).as_posix())


def _command(job: Job, *more: str) -> str:
    return f"`snakemake {' '.join(('--cores all', _target(job), *more))}` in {job.study.resolve()}"


def _missing(jobs: Sequence[Job], dome: Dome) -> InputError:
    job, names = jobs[0], ", ".join(each.run_name for each in jobs)
    finished = sorted(job.case_folder.parents[1].glob("*/*/summary.json"))
    others = [f.parent for f in finished if f.parent != job.case_folder]
    choices = " or ".join(f"`--model {run.parent.name} --grid {run.name}`" for run in others[:6])
    return InputError(
        f"there is no CFD result for {names} with {job.model} on the {job.grid} grid",
        f"Run {_command(job, *map(_target, jobs[1:]))}, with the dome's file in its geometries/. "
        + (f"Or take a run that exists, with {choices}. " if others else "")
        + (
            "" if dome.scene else "Or choose `cp: atlas`, `cp: table` or a code, which need no run."
        ),
    )


def _check_surface(job: Job, result: Result, dome: Dome, shell: Shell, direction: float) -> None:
    faces = result.surface.centres - [0, 0, result.summary.get("foot", 0)]
    # In the run's own wind, so that another direction is not taken for another dome.
    wind = result.summary.get("provenance", {}).get("wind", {})
    direction = wind.get("direction", direction)
    sample = turn(faces[:: max(1, len(faces) // 500)], direction)
    gap = np.linalg.norm(shell.nearest(sample)[0] - sample, axis=1).max()
    if gap > LARGEST_GAP * dome.span:
        raise InputError(
            f"the result in {job.case_folder} is of another dome, {gap:.3g} m from this one",
            f"Run {_command(job)} to bring it up to date.",
        )


def _check_provenance(job: Job, result: Result) -> list[str]:
    if job.planned is None:
        return []
    if changes := staleness.changes(result, job.planned, job.model, job.grid):
        raise InputError(
            f"the result in {job.case_folder} is out of date: {'; '.join(changes)}",
            f"Run {_command(job)} to bring it up to date. If the run is the one you want, "
            "give its values in the dome's file or in config.yaml.",
        )
    return list(staleness.doubts(result, job.planned))


def _weaknesses(job: Job, result: Result) -> Iterator[str]:
    if fault := unphysical(result.summary):
        yield f"Do not design with the CFD run. {fault}"
    if (method := staleness.method_of(result)) < METHOD:
        cause = ", whose coarse wall cells underestimate suction where the flow separates"
        yield (
            f"The CFD run was made by an earlier method{cause if method == 1 else ''}. "
            f"Run {_command(job, '--forceall')} to make it anew."
        )
    if job.grid == "draft":
        yield (
            "The CFD run is on the draft grid, which is for trying things out. "
            "Design with `grid: medium` or `fine`."
        )
    if unsteady := result.summary.get("unsteady"):
        error = STANDARD_ERRORS * unsteady["coefficients"]["uplift"]["error"]
        yield (
            "The CFD run is unsteady. Only its mean Cp is used, with the code's gust factor; its "
            f"peaks are not. The record's length leaves ± {error:.2g} in the uplift coefficient."
        )
    if job.model in NOT_TURBULENT:
        yield f"The CFD run is of {NOT_TURBULENT[job.model]} flow, and real wind is turbulent."
