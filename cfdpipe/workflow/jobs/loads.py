"""The job that makes the loads of one file, for `cfdpipe loads` and for the rule."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from cfdpipe.errors import InputError
from cfdpipe.files.output import write_json
from cfdpipe.files.upkeep.lock import Say
from cfdpipe.files.yaml.read import load_yaml
from cfdpipe.loads.cases import Loads
from cfdpipe.loads.compute import compute_loads
from cfdpipe.loads.formats.csv.write import write_pressures
from cfdpipe.loads.formats.write import NODAL_FILES, nodal_files
from cfdpipe.loads.job import Job, read_job
from cfdpipe.loads.summary import summarise
from cfdpipe.report.loads.sheet import SIGNATURES, loads_blocks
from cfdpipe.report.loads.text import loads_text
from cfdpipe.report.page import Heading, save_blocks, write_page
from cfdpipe.settings import CONFIG_FILE
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.studies.config import read_config
from cfdpipe.workflow import paths
from cfdpipe.workflow.made_with import Today

FILES = ("loads.json", "pressures.csv", "section.json", "report.html")


def run(names: list[str], say: Say, file: str, config: Mapping[str, Any]) -> None:
    """`config` has the models, grid and wind that Snakemake runs with."""
    out = paths.section("loads", *names).parent
    job = read_job(Path(file), Path())
    say(make_loads(in_study(job, config), out)[1])


def in_study(job: Job, overrides: Mapping[str, Any] | None = None) -> Job:
    """The job with its study's models and grid, and the run that the study would make."""
    if not job.run_files:
        return job
    config = read_config(job.study / CONFIG_FILE, overrides or {})
    wind, file = config.wind, job.dome_file
    if wind.table:
        wind = wind.model_copy(update={"table": str(job.study / wind.table)})
    planned = FlowProblem.of(file.stem, load_yaml(file), file, wind)
    return replace(job, study_models=config.models, study_grid=config.grid, planned=planned)


def make_loads(job: Job, out: Path) -> tuple[dict[str, Any], str]:
    """Write the results into `out`. Return the content of loads.json, and the terminal's text."""
    loads = compute_loads(job, _cautions(job))
    summary = summarise(loads) | {"files": [*FILES, *nodal_files(loads.nodal)]}
    _write(out, job, loads, summary)
    return summary, loads_text(loads, out)


def _cautions(job: Job) -> list[str]:
    """What the study's report says of the tools and templates behind these runs."""
    runs = {f"{run.run_name} / {run.model}": run.case_folder for run in job.exported_runs}
    return list(Today(job.study).cautions(runs)) if runs else []


def _write(out: Path, job: Job, loads: Loads, summary: Mapping[str, Any]) -> None:
    inputs = {path.resolve() for path in job.inputs}
    for name in summary["files"]:
        if (out / name).resolve() in inputs:
            raise InputError(
                "the results would overwrite this input", "Choose another --out.", file=out / name
            )
    blocks = loads_blocks(loads)
    _remove_old_forces(out, summary["files"])
    if loads.nodal:
        for name in nodal_files(loads.nodal):
            NODAL_FILES[name](out / name, loads.nodal)
    write_pressures(out / "pressures.csv", loads)
    save_blocks(out / "section.json", [Heading(f"Design loads: {summary['name']}", 2), *blocks])
    title = f"Wind loads on {loads.dome.name}: calculation sheet"
    title += f" ({summary['name']})" * (summary["name"] != loads.dome.name)
    write_page(out / "report.html", title, [*blocks, *SIGNATURES])
    write_json(out / "loads.json", summary)


def _remove_old_forces(out: Path, kept: list[str]) -> None:
    """An earlier run's deck must not pass for this run's."""
    try:
        earlier = set(json.loads((out / "loads.json").read_bytes())["files"])
    except (OSError, ValueError, LookupError, TypeError):
        return
    for name in earlier.difference(kept) & NODAL_FILES.keys():
        (out / name).unlink(missing_ok=True)
