"""config.yaml."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import Field

from cfdpipe.errors import InputError
from cfdpipe.files.yaml.model import Model
from cfdpipe.files.yaml.read import fold_keys, load_yaml, validate
from cfdpipe.foam.controls import Solver, Unsteady
from cfdpipe.foam.models import MODELS, ModelName
from cfdpipe.mesh.grids import GridName
from cfdpipe.studies.atlas.plan import AtlasPlan
from cfdpipe.studies.models.plan import ModelComparison
from cfdpipe.studies.onion.plan import Onion
from cfdpipe.studies.plans import Plan, Runs
from cfdpipe.studies.scenes.plan import Scenes
from cfdpipe.studies.sweeps.plan import Sweep, Sweeps
from cfdpipe.studies.table.plan import Table
from cfdpipe.studies.unsteady.plan import UnsteadyChecks
from cfdpipe.studies.validation.plan import Validation
from cfdpipe.studies.verification.plan import Verification
from cfdpipe.wind.spec import Wind

CONFIG_FILE = Path("config.yaml")
GEOMETRIES = Path("geometries")


class Studies(Model):
    verification: Verification = Field(default_factory=Verification)
    validation: Validation = Field(default_factory=Validation)
    table: Table = Field(default_factory=Table)
    onion: Onion = Field(default_factory=Onion)
    models: ModelComparison = Field(default_factory=ModelComparison)
    scenes: Scenes = Field(default_factory=Scenes)
    unsteady: UnsteadyChecks = Field(default_factory=UnsteadyChecks)


class Config(Model):
    models: tuple[ModelName, ...] = Field(
        ("kEpsilon", "kOmegaSST"), min_length=1, description="Turbulence models to run."
    )
    grid: GridName = Field("medium", description="The grid level.")
    domes: tuple[str, ...] | None = Field(
        None,
        description="The default target's domes, by name or path. By default all in geometries/.",
    )
    wind: Wind = Field(default_factory=Wind)
    solver: Solver = Field(default_factory=Solver)
    unsteady: Unsteady = Field(default_factory=Unsteady)
    sweeps: dict[str, Sweep] = Field({}, description="Parameter sweeps, by name.")
    studies: Studies = Field(default_factory=Studies)
    atlas: AtlasPlan = Field(default_factory=AtlasPlan)

    def plan(self, study: str) -> Plan:
        return Sweeps(sweeps=self.sweeps) if study == "sweeps" else getattr(self.studies, study)

    def runs(self, study: str) -> Runs:
        """Only sweeps take an unsteady model from `models`. Other studies take its steady one."""
        plan, steady = self.plan(study), (MODELS[m].starts_from or m for m in self.models)
        models = self.models if study == "sweeps" else tuple(dict.fromkeys(steady))
        return plan.runs(plan.models or models, plan.grid or self.grid)


STUDIES = (*Studies.model_fields, "sweeps")
CHAPTERS = (*STUDIES, "atlas")
"""The parts of the report after the domes. The atlas chooses some of its cases as it goes."""


def read_config(file: Path, overrides: Mapping[str, Any]) -> Config:
    """`overrides` are Snakemake's --config and --configfile."""
    written = fold_keys(Config, load_yaml(file) if file.exists() else {}, file)
    keys = merged(written, fold_keys(Config, overrides, "--config"))
    try:
        config = validate(Config, keys, file)
    except InputError as error:
        validate(Config, written, file)  # unless this fails too, the overrides are at fault
        raise InputError(error.problem, error.remedy, file="--config", place=error.place) from None
    return config.model_copy(update={"wind": config.wind.over(Wind())})


def study_of(dome_file: Path) -> Path | None:
    """The study folder whose geometries/ holds the file, if there is one."""
    if dome_file.absolute().parent.name != GEOMETRIES.name:
        return None
    return Path(os.path.normpath(dome_file.parent / ".."))


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for key, value in changes.items():
        both = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        result[key] = merged(base[key], value) if both else value
    return result
