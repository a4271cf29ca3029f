"""Make the loads of one file in its study, for `cfdpipe loads` and for the workflow."""

import glob
import json
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from cfdpipe.atlas.store import OWN_ATLASES
from cfdpipe.codes.published import published_table
from cfdpipe.errors import InputError
from cfdpipe.files.output import write_json
from cfdpipe.loads.cases import Loads
from cfdpipe.loads.compute import compute_loads
from cfdpipe.loads.formats.csv.write import write_cladding, write_pressures
from cfdpipe.loads.formats.write import NODAL_FILES, nodal_files
from cfdpipe.loads.job import Job, SweptDomes
from cfdpipe.loads.summary import summarise
from cfdpipe.records.record import RECORD_FILE, Record, digests, job_record, outdated
from cfdpipe.report.loads.sheet import loads_blocks, title_block
from cfdpipe.report.loads.text import loads_text
from cfdpipe.report.page import Heading, save_blocks, write_page
from cfdpipe.settings import CONFIG_FILE
from cfdpipe.simulation.inputs import dome_record, flow_record
from cfdpipe.studies.cases import Cases
from cfdpipe.studies.config import read_config
from cfdpipe.studies.folder import StudyFolder, dome_of_sweep

FILES = ("loads.json", "pressures.csv", "section.json", "report.html", RECORD_FILE)
CLADDING = "cladding.csv"


def swept_domes(overrides: Mapping[str, Any] | None = None) -> SweptDomes:
    """Return what lets a loads file name the dome of a sweep."""
    return partial(dome_of_sweep, overrides=overrides or {})


def in_study(job: Job, overrides: Mapping[str, Any] | None = None) -> Job:
    """Return the job with its study's models and grid, and the run that the study would make."""
    if not job.run_files:
        return job
    study = _study(job, overrides)
    planned = job.problem_in(study.wind)
    models, grid = study.config.models, study.config.grid
    return replace(job, study_models=models, study_grid=grid, planned=planned)


def make_loads(
    job: Job, out: Path, overrides: Mapping[str, Any] | None = None
) -> tuple[dict[str, Any], str]:
    """Write the results into `out`. Return the content of loads.json, and the terminal's text.

    `overrides` are the config's keys that Snakemake runs with.
    """
    job = in_study(job, overrides)
    record = loads_record(job, overrides)
    loads = compute_loads(job, record.facts["cautions"])
    files = [*FILES, *nodal_files(loads.nodal), *[CLADDING] * bool(loads.cladding)]
    summary = summarise(loads) | {"files": files}
    _write(out, job, loads, summary)
    record.write(out / RECORD_FILE)
    return summary, loads_text(loads, out)


def loads_record(job: Job, overrides: Mapping[str, Any] | None = None) -> Record:
    """Return all that the loads of a job from `in_study` would be made from now."""
    flow = bool(job.run_files)
    made = flow_record(job.problem, job.model, job.grid) if flow else dome_record(job.problem.dome)
    files = [file for file in job.inputs if file not in (job.file, job.dome_file)]
    files = [file for file in files if file != published_table()]
    if "atlas" in job.sources:
        files += sorted((job.study / OWN_ATLASES).glob("[!.]*.npz"))
    # Runs of other models, grids and directions give the warnings their figures.
    name = glob.escape(job.dome_name)
    patterns = [f"results/cases/{dome}/*/*/summary.json" for dome in (name, f"{name}@*") if flow]
    others = sorted(file for pattern in patterns for file in job.study.glob(pattern))
    shape = job.problem.dome.shape
    facts = {
        "loads": job.spec.model_dump(mode="json"),
        "units_typed": sorted(job.spec.site.typed),  # a bare number may bring a warning
        "dome": made.facts["dome"] | shape.model_dump(mode="json", exclude={"description"}),
        "ornament": job.patch and job.dome.shape.model_dump(mode="json").get("ornament"),
        "files": digests(files, job.study),
        **_of_runs(job, overrides),
    }
    beside = job_record({"models": job.study_models}, others, job.study)
    return Record({**made.facts, **facts, **beside.facts}, made.defaults)


def _study(job: Job, overrides: Mapping[str, Any] | None) -> StudyFolder:
    config = read_config(job.study / CONFIG_FILE, overrides or {})
    study = StudyFolder(config.model_copy(update={"domes": ()}), job.study)
    if not job.swept:
        study.files[job.dome_name] = job.dome_file
    return study


def _of_runs(job: Job, overrides: Mapping[str, Any] | None) -> dict[str, Any]:
    """Return today's method for the runs, and what the report says of how they were made.

    A run of another dome or wind is refused later, and each run tells of its own method.
    """
    runs = [run for run in job.exported_runs if (run.case_folder / "summary.json").exists()]
    if not runs:
        return {"cautions": []}
    cases, found = Cases(_study(job, overrides)), []
    for run in runs:
        changes = cases.changes(run.case_folder)
        if changes := [c for c in changes if not c.is_of_subject and c.fact != "method"]:
            found.append(f"{outdated(f'{run.run_name} / {run.model}', changes)} Run `cfdpipe run`.")
    method = max(cases.record(cases.run(r.run_name, r.model, r.grid)).facts["method"] for r in runs)
    return {"cautions": [*dict.fromkeys(found), *cases.notices()], "method": method}


def _write(out: Path, job: Job, loads: Loads, summary: Mapping[str, Any]) -> None:
    inputs = {path.resolve() for path in job.inputs}
    for name in summary["files"]:
        if (out / name).resolve() in inputs:
            raise InputError(
                "the results would overwrite this input", "Choose another --out.", file=out / name
            )
    blocks = loads_blocks(loads)
    (out / RECORD_FILE).unlink(missing_ok=True)
    _remove_old_files(out, summary["files"])
    if loads.nodal:
        for name in nodal_files(loads.nodal):
            NODAL_FILES[name](out / name, loads.nodal)
    if loads.cladding:
        write_cladding(out / CLADDING, loads)
    write_pressures(out / "pressures.csv", loads)
    save_blocks(out / "section.json", [Heading(f"Design loads: {summary['name']}", 2), *blocks])
    title = f"Wind loads on {loads.dome.name}: calculation sheet"
    title += f" ({summary['name']})" * (summary["name"] != loads.dome.name)
    write_page(out / "report.html", title, [*title_block(loads), *blocks])
    write_json(out / "loads.json", summary)


def _remove_old_files(out: Path, kept: list[str]) -> None:
    """Remove an earlier run's decks and cladding, which must not pass for this run's."""
    try:
        earlier = set(json.loads((out / "loads.json").read_bytes())["files"])
    except (OSError, ValueError, LookupError, TypeError):
        return
    for name in earlier.difference(kept) & {*NODAL_FILES, CLADDING}:
        (out / name).unlink(missing_ok=True)
