"""The keys of config.yaml that a single run needs, and where a study keeps its files."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from pydantic import Field

from cfdpipe.errors import InputError
from cfdpipe.files.yaml.model import Model
from cfdpipe.files.yaml.read import fold_keys, load_yaml, validate
from cfdpipe.foam.controls import Solver, Unsteady
from cfdpipe.foam.models import ModelName
from cfdpipe.mesh.grids import GridName
from cfdpipe.wind.spec import Wind

CONFIG_FILE = Path("config.yaml")
GEOMETRIES = Path("geometries")


class Settings(Model):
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
    # The studies' `Config` reads and checks these.
    sweeps: Any = None
    studies: Any = None
    atlas: Any = None

    @classmethod
    def read(cls, file: Path, overrides: Mapping[str, Any]) -> Self:
        """`overrides` are Snakemake's --config and --configfile."""
        written = fold_keys(cls, load_yaml(file) if file.exists() else {}, file)
        keys = _merged(written, fold_keys(cls, overrides, "--config"))
        try:
            config = validate(cls, keys, file)
        except InputError as error:
            validate(cls, written, file)  # unless this fails too, the overrides are at fault
            raise InputError(
                error.problem, error.remedy, file="--config", place=error.place
            ) from None
        return config.model_copy(update={"wind": config.wind.over(Wind())})


def study_of(dome_file: Path) -> Path | None:
    """The study folder whose geometries/ holds the file, if there is one."""
    if dome_file.absolute().parent.name != GEOMETRIES.name:
        return None
    return Path(os.path.normpath(dome_file.parent / ".."))


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for key, value in changes.items():
        both = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        result[key] = _merged(base[key], value) if both else value
    return result
