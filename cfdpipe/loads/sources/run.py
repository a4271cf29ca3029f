"""Open the CFD run behind a loads job, if it is of this dome in this wind."""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cfdpipe.atlas.tips import without_tip
from cfdpipe.errors import InputError
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.outline import Outline
from cfdpipe.geometry.scene.bodies import turn
from cfdpipe.loads.job import Job
from cfdpipe.loads.structure.shell import RevolvedShell, Shell
from cfdpipe.pressure.result import Result, read_result
from cfdpipe.records.migration import case_facts
from cfdpipe.simulation.cautions import cautions, disagreement
from cfdpipe.simulation.directions import Bearing
from cfdpipe.simulation.inputs import flow_record
from cfdpipe.uncertainty.bars import STANDARD_ERRORS

LARGEST_GAP = 0.01
"""In spans, between a face of the run and the dome."""
IDEAL_POINT = (
    "The run is of an ideal point, but the dome now ends in a flat tip. Cp near the apex may be "
    "far from that of a tip that can be built. Use `cfdpipe run` before you design."
)


class Runs(NamedTuple):
    results: dict[Bearing, Result]
    warnings: tuple[str, ...]


def open_runs(jobs: Mapping[Bearing, Job], dome: Dome, shell: Shell) -> Runs:
    """Return the run of each wind direction, and the warnings that go with their Cp."""
    distinct = {job.result_folder: (bearing, job) for bearing, job in jobs.items()}
    if missing := [job for _, job in distinct.values() if not _is_stored(job)]:
        raise _missing(missing, dome)
    results, warnings = {}, []
    is_alone = [bearing.dome for bearing, _ in distinct.values()] == [dome.name]
    for folder, (bearing, job) in distinct.items():
        (result, doubts), name = _open_run(job, shell), bearing.dome
        which = "" if is_alone else f"{name} / "
        warnings += [*_cautions(job, result, which + job.model), *doubts]
        models = {job.model: result}
        for other in job.other_models:
            if stored := stored_runs({bearing: other}, shell):
                models[other.model] = stored[bearing]
        if len(models) > 1 and (dispute := disagreement(models)):
            warnings.append(f"{name}: {dispute}" if which else dispute)
        results[folder] = result
    by_bearing = {bearing: results[job.result_folder] for bearing, job in jobs.items()}
    return Runs(by_bearing, tuple(dict.fromkeys(warnings)))


def stored_runs(jobs: Mapping[Bearing, Job], shell: Shell) -> dict[Bearing, Result]:
    """Return the runs that are stored, and that are of this dome in this wind."""
    found = {}
    for folder, job in {job.result_folder: job for job in jobs.values()}.items():
        with suppress(InputError):
            if _is_stored(job):
                found[folder] = _open_run(job, shell)[0]
    return {b: found[job.result_folder] for b, job in jobs.items() if job.result_folder in found}


def solve_command(jobs: Iterable[Job]) -> str:
    jobs = list(jobs)
    targets = " ".join(dict.fromkeys(map(_target, jobs)))
    return f"`snakemake --cores all {targets}` in {jobs[0].study.resolve()}"


def _is_stored(job: Job) -> bool:
    return all(map(Path.is_file, job.run_files))


def _open_run(job: Job, shell: Shell) -> tuple[Result, list[str]]:
    """Return the run and any doubts about it. One of another dome or wind is refused."""
    result, dome = read_result(job.case_folder), job.dome
    if job.planned:
        today = flow_record(job.planned, job.model, job.grid)
        changes = today.changes(case_facts(job.case_folder, today))
        if causes := [change.text for change in changes if change.is_of_subject]:
            raise InputError(
                f"the result in {job.case_folder} is out of date: {'; '.join(causes)}",
                f"Run {solve_command([job])} to bring it up to date. If the run is the one you "
                "want, give its values in the dome's file or in config.yaml.",
            )
    if job.patch:
        result = _of_body(job, result)
    # A coarse mesh cuts an STL's corners, so its faces are the test only where the digest fails.
    if result.summary.provenance.geometry == job.problem.dome.digest:
        return result, []
    if dome.outline and dome.outline.tip_radius and not result.summary.tip_radius:
        _check_surface(job, result, RevolvedShell(without_tip(dome)))
        return result, [IDEAL_POINT]
    _check_surface(job, result, shell_around(dome.whole_outline, dome) if dome.meridian else shell)
    return result, ["The dome's outline or surface is close to the run's, but not the same."]


def _of_body(job: Job, run: Result) -> Result:
    if own := run.domes.get(job.result_folder.name):
        return own
    raise InputError(
        f"the run in {job.case_folder} has no result for this dome",
        "Choose a steady model: an unsteady run resolves only the scene's own dome."
        if run.summary.unsteady
        else f"Run {solve_command([job])} to bring it up to date.",
        place="body",
    )


def shell_around(outline: Outline, dome: Dome) -> Shell:
    """Return the shell that an outline makes with the dome's plan."""
    if dome.form is None:
        return RevolvedShell(outline)
    from cfdpipe.loads.structure.form_shell import FormShell  # trimesh is slow to import

    return FormShell(dome.form.around(outline))


def _target(job: Job) -> str:
    return shlex.quote(job.run_files[-1].relative_to(job.study).as_posix())


def _missing(jobs: Sequence[Job], dome: Dome) -> InputError:
    job, names = jobs[0], ", ".join(each.run_name for each in jobs)
    finished = sorted(job.case_folder.parents[1].glob("*/*/summary.json"))
    others = [f.parent for f in finished if f.parent != job.case_folder]
    choices = " or ".join(f"`--model {run.parent.name} --grid {run.name}`" for run in others[:6])
    return InputError(
        f"there is no CFD result for {names} with {job.model} on the {job.grid} grid",
        f"Run {solve_command(jobs)}, with the dome's file in its geometries/. "
        + (f"Or take a run that exists, with {choices}. " if others else "")
        + (
            ""
            if dome.scene or dome.form
            else "Or choose `cp: atlas`, `cp: table` or a code, which need no run."
        ),
    )


def _check_surface(job: Job, result: Result, shell: Shell) -> None:
    faces = result.surface.centres - [0, 0, result.summary.foot]
    # In the run's own wind, so that another direction is not taken for another dome.
    direction = result.summary.provenance.wind["direction"]
    sample = turn(faces[:: max(1, len(faces) // 500)], direction)
    gap = np.linalg.norm(shell.nearest(sample)[0] - sample, axis=1).max()
    if gap > LARGEST_GAP * job.dome.span:
        raise InputError(
            f"the result in {job.case_folder} is of another dome, {gap:.3g} m from this one",
            f"Run {solve_command([job])} to bring it up to date.",
        )


def _cautions(job: Job, result: Result, name: str) -> list[str]:
    """Return the run's own cautions, and what it means for the loads if it is unsteady."""
    found: list[str] = [*cautions(name, result)]
    if unsteady := result.summary.unsteady:
        error = STANDARD_ERRORS * unsteady.coefficients["uplift"].error
        found.append(
            "The CFD run is unsteady. Only its mean Cp is used, with the code's gust factor; its "
            f"peaks are not. The record's length leaves ± {error:.2g} in the uplift coefficient."
        )
    return found
