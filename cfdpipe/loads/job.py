"""A loads file, and the other files that it leads to."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from cfdpipe.codes.published import DEFAULT_MODEL, published_table
from cfdpipe.codes.registry import CODES, dome_code
from cfdpipe.errors import InputError
from cfdpipe.files.text import quoted
from cfdpipe.files.yaml.read import fold_keys, load_yaml, validate
from cfdpipe.geometry.dome import MOST_RESOLVED, Dome
from cfdpipe.loads.spec import LoadsFile
from cfdpipe.pressure.result import DOMES
from cfdpipe.simulation.directions import Bearing, alone_bearings, bearings, own_bearing, variant
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.wind.spec import Wind

RUN_FILES = ("surface.csv", "surface.vtu", "summary.json")
WIND_KEYS = ("directions", "wind_from")
SweptDomes = Callable[[str, Path], FlowProblem | None]
"""Gives the dome of a sweep by its name and its study, or None for any other name."""


@dataclass(frozen=True)
class Job:
    file: Path
    spec: LoadsFile
    study: Path
    study_models: Sequence[str] = (DEFAULT_MODEL,)
    study_grid: str = "medium"
    planned: FlowProblem | None = None
    """What a stored run has to agree with."""
    study_wind: Wind = field(default_factory=Wind)
    run_name: str = ""
    """The run's folder under results/cases/, if that is not the dome's own."""
    swept: FlowProblem | None = None
    """The dome, if it belongs to a sweep and has no file of its own."""
    stand_in: str = ""
    """The patch of the dome that has the `body`'s place in the run, if symmetry moves it."""

    @cached_property
    def problem(self) -> FlowProblem:
        return self.planned or self.problem_in(self.study_wind)

    @cached_property
    def patch(self) -> str | None:
        """The patch of the `body` to load, or None for the scene's own dome."""
        dome, name = self.problem.dome, (self.spec.body or "dome").strip().casefold()
        patches = {each.name.casefold(): patch for patch, each in dome.neighbours.items()}
        patch = patches.get(name, name if name in dome.neighbours else None)
        if patch in dome.resolved or (
            patch is None and name in ("dome", self.dome_name.casefold())
        ):
            return patch
        if patch is None:
            names = ", ".join(each.name for each in dome.resolved.values())
            problem = (
                f"{self.dome_file.name} has no other dome called {quoted(str(self.spec.body))}"
            )
            remedy = f"Choose one of {names}." if names else "Leave it out."
        elif dome.neighbours[patch].is_free:
            problem = f"only the {MOST_RESOLVED} nearest other domes get a result"
            remedy = "Give it a scene of its own."
        else:
            problem = "another body cuts this dome above its eave, so it has no result"
            remedy = "Move the two apart, or give them as one surface file."
        raise InputError(problem, remedy, file=self.file, place="body")

    @cached_property
    def dome(self) -> Dome:
        """The dome to load."""
        return self.problem.dome.seen_from(self.patch) if self.patch else self.problem.dome

    def problem_in(self, wind: Wind) -> FlowProblem:
        """Return its dome in a study with this wind."""
        file = self.dome_file
        return self.swept or FlowProblem.of(file.stem, load_yaml(file), file, wind)

    @cached_property
    def runs(self) -> dict[Bearing, "Job"]:
        """For each wind direction, this job with the CFD run that gives its pressures."""
        return self._jobs(bearings(self.problem, self.spec.towards))

    @cached_property
    def alone_runs(self) -> dict[Bearing, "Job"]:
        """The same, of the dome without its base and neighbours; none if it has neither."""
        if len(self.problem.dome.scene) < 2 or self.patch:
            return {}
        directions = [bearing.direction for bearing in self.runs]
        return self._jobs(alone_bearings(self.problem, directions).values())

    @property
    def other_runs(self) -> dict[Bearing, "Job"]:
        """Return the study's runs of the directions that give no load case."""
        cases, used = self.study / "results/cases", {bearing.dome for bearing in self.runs}
        names = sorted(folder.name for folder in cases.iterdir() if folder.name not in used)
        return self._jobs(filter(None, (own_bearing(self.problem, name) for name in names)))

    @property
    def other_models(self) -> list["Job"]:
        """This run with each of the study's other turbulence models."""
        return [
            replace(self, spec=self.spec.model_copy(update={"model": model}))
            for model in self.study_models
            if model != self.model
        ]

    def _jobs(self, winds: Iterable[Bearing]) -> dict[Bearing, "Job"]:
        found = {}
        for bearing in winds:
            own = bearing.dome == self.problem.dome.name
            planned = (
                self.planned if own or not self.planned else variant(self.planned, bearing.dome)
            )
            stand_in = bearing.stand_ins.get(self.patch or "", "")
            found[bearing] = replace(
                self, run_name=bearing.dome, planned=planned, stand_in=stand_in
            )
        return found

    @property
    def model(self) -> str:
        """Return the loads file's model, else the default if the study runs it, else its first."""
        models = self.study_models
        return self.spec.model or (DEFAULT_MODEL if DEFAULT_MODEL in models else models[0])

    @property
    def grid(self) -> str:
        return self.spec.grid or self.study_grid

    def path(self, name: str) -> Path:
        return _beside(self.file, name)

    @property
    def dome_file(self) -> Path:
        return self.swept.file if self.swept else self.path(self.spec.dome)

    @property
    def dome_name(self) -> str:
        return self.swept.dome.name if self.swept else self.dome_file.stem

    @property
    def table(self) -> Path:
        return self.path(self.spec.table) if self.spec.table else published_table()

    @property
    def case_folder(self) -> Path:
        name = self.run_name or self.dome_name
        return self.study / "results/cases" / name / self.model / self.grid

    @property
    def result_folder(self) -> Path:
        """The case's folder, or within it that of the dome which gives the `body` its Cp."""
        if not self.patch:
            return self.case_folder
        placed = self.problem.dome.neighbours[self.stand_in or self.patch]
        return self.case_folder / DOMES / placed.name

    @property
    def exported(self) -> tuple[str, ...]:
        """The sources of the load cases."""
        code = dome_code(self.spec.site.code) or ""
        return tuple(dict.fromkeys(code if name == "code" else name for name in self.spec.cp_names))

    @property
    def sources(self) -> tuple[str, ...]:
        """Return the exported sources of Cp, and then the ones to show beside them."""
        others = ("table", *CODES) if self.spec.compare is None else self.spec.compare
        return tuple(dict.fromkeys((*self.exported, *others)))

    @property
    def run_files(self) -> list[Path]:
        names: list[str] = []
        if {"cfd", "equation"} & set(self.sources):
            names += RUN_FILES
        if "equation" in self.sources:
            names.append("fit.json")
        return [self.case_folder / name for name in names]

    @property
    def exported_runs(self) -> list["Job"]:
        """Return the runs whose Cp is in the load cases."""
        own = self.runs.values() if {"cfd", "equation"} & set(self.exported) else ()
        return [*own, *(self.alone_runs.values() if "alone" in self.exported else ())]

    @property
    def inputs(self) -> list[Path]:
        runs = [*self.runs.values()] if self.run_files else []
        runs += self.alone_runs.values() if "alone" in self.exported else ()
        files = [
            self.file,
            self.dome_file,
            *dict.fromkeys(f for run in runs for f in run.run_files),
        ]
        if self.spec.structure:
            files += map(self.path, self.spec.structure.names)
        if "table" in self.sources and ("table" in self.exported or self.table.is_file()):
            files.append(self.table)
        return files

    @property
    def files_of_checks(self) -> list[Path]:
        """The runs that give the warnings their figures. `cfdpipe loads` can do without them."""
        if "cfd" not in self.exported:
            return []
        runs = self._jobs(bearings(self.problem)) | self.alone_runs
        return [file for run in runs.values() for file in run.run_files]


def read_job(
    file: Path,
    study: Path | None = None,
    flags: Mapping[str, Any] | None = None,
    swept_domes: SweptDomes | None = None,
) -> Job:
    """`flags` take the place of the file's keys. The study is by default the dome's own."""
    keys, flags = fold_keys(LoadsFile, load_yaml(file), file), dict(flags or {})
    if flags.keys() & set(WIND_KEYS):
        keys |= dict.fromkeys(WIND_KEYS)
    spec = validate(LoadsFile, keys | flags, file)
    home = study or (_beside(file, "..") if file.absolute().parent.name == "loads" else Path())
    swept = swept_domes(spec.dome, home) if swept_domes else None
    named = [("dome", None if swept else spec.dome), ("table", spec.table)]
    named += [("structure", name) for name in (spec.structure.names if spec.structure else ())]
    for key, name in named:
        if name and not _beside(file, name).is_file():
            raise InputError(
                f"there is no file {_beside(file, name)}",
                "Give its path from the folder of the loads file.",
                file=file,
                place=key,
            )
    if swept:
        return Job(file, spec, home, swept=swept)
    if study is None:
        folder = _beside(file, spec.dome).parent
        in_study = folder.absolute().name == "geometries"
        study = Path(os.path.normpath(folder / "..")) if in_study else Path()
    return Job(file, spec, study)


def required_files(
    loads_file: Path,
    study_folder: Path,
    models: Sequence[str] = Job.study_models,
    grid: str = Job.study_grid,
    wind: Wind | None = None,
    swept_domes: SweptDomes | None = None,
) -> list[Path]:
    """The files that `cfdpipe loads` will read, the results of a CFD case among them."""
    job = read_job(Path(loads_file), Path(study_folder), swept_domes=swept_domes)
    job = replace(job, study_models=models, study_grid=grid, study_wind=wind or Wind())
    return list(dict.fromkeys([*job.inputs, *job.files_of_checks]))


def _beside(file: Path, name: str) -> Path:
    return Path(os.path.normpath(file.parent / name.replace("\\", "/")))
