"""A dome as Python users name it, in the wind of its study."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cfdpipe.errors import InputError
from cfdpipe.files.yaml.read import load_yaml
from cfdpipe.settings import CONFIG_FILE, Settings, study_of
from cfdpipe.simulation.problem import FlowProblem

DomeSpec = str | os.PathLike[str] | Mapping[str, Any]
GIVEN_AS_KEYS = Path("dome")
"""Stands for the file in messages, and starts a dictionary's paths from the working folder."""


@dataclass(frozen=True, eq=False)
class OpenedDome:
    problem: FlowProblem
    settings: Settings
    study: Path | None


def open_dome(dome: DomeSpec) -> OpenedDome:
    """A file in a study's geometries/ stands in that study's wind, and any other in the default."""
    if isinstance(dome, Mapping):
        file, keys, study = GIVEN_AS_KEYS, _plain(dome), None
    elif isinstance(dome, str | os.PathLike):
        file = Path(dome)
        keys, study = load_yaml(file), study_of(file)
    else:
        raise InputError(
            f"a dome cannot be a {type(dome).__name__}",
            "Give the path of its YAML file, or a dict of its keys.",
        )
    settings = Settings.read(study / CONFIG_FILE, {}) if study else Settings()
    wind = settings.wind
    if study and wind.table:
        wind = wind.model_copy(update={"table": str(study / wind.table)})
    return OpenedDome(FlowProblem.of(file.stem, keys, file, wind), settings, study)


def _plain(value: Any) -> Any:
    """As YAML would give it. Optimisers hand out NumPy's numbers, and scripts pathlib's paths."""
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value
