"""The config's `sweeps`, and the cases that follow from them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, ValidationInfo, field_validator

from cfdpipe.atlas.family import PLANS
from cfdpipe.codes.published import DEFAULT_MODEL
from cfdpipe.files.text import folded
from cfdpipe.files.units import in_si, is_length, states_unit
from cfdpipe.files.yaml.model import Model
from cfdpipe.files.yaml.read import load_yaml
from cfdpipe.foam.models import MODELS
from cfdpipe.geometry.families import Family, find_family
from cfdpipe.geometry.shape import Shape
from cfdpipe.mesh.grids import COARSER, CONVERGENCE_GRIDS
from cfdpipe.settings import CONFIG_FILE, GEOMETRIES
from cfdpipe.studies.plans import DomeRef, Plan, Run, Runs

MAX_RUNS = 2000
PREFIX = "sweep."
CHEAP_GRIDS = ("draft", "coarse", "medium")
"""The grids of the convergence check for a sweep that is coarser than medium."""


class Sweep(Model):
    dome: DomeRef = Field(description="The dome to start from: its name, or its keys.")
    vary: dict[str, Annotated[tuple[float, ...], Field(min_length=1)]] = Field(
        min_length=1,
        description="Values for any of its keys; wind.speed, plan.depth and the like too.",
    )

    @field_validator("vary", mode="before")
    @classmethod
    def _in_metres(cls, vary: Any, info: ValidationInfo) -> Any:
        if not isinstance(vary, dict) or "dome" not in info.data:
            return vary
        config = Path(info.context["file"]) if info.context else CONFIG_FILE
        return {
            key: [in_si(value, "length") for value in values]
            if isinstance(values, list | tuple)
            and any(map(states_unit, values))
            and is_length(_family(info.data["dome"], config), str(key))
            else values
            for key, values in vary.items()
        }

    @field_validator("vary")
    @classmethod
    def _few_enough(cls, vary: dict[str, tuple[float, ...]]) -> dict[str, tuple[float, ...]]:
        if math.prod(map(len, vary.values())) > MAX_RUNS:
            raise ValueError(f"these values make more than {MAX_RUNS} domes")
        return vary

    @property
    def stops(self) -> dict[str, list[float]]:
        """Each key's values, once each and in rising order."""
        return {key: sorted(set(values)) for key, values in self.vary.items()}

    @property
    def middle(self) -> tuple[float, ...]:
        """The values of the dome that the numerical checks are made on."""
        return tuple(values[(len(values) - 1) // 2] for values in self.stops.values())

    @property
    def starts_with_plan(self) -> bool:
        return _is_of_plan(next(iter(self.vary)))

    @property
    def keys_without_plan(self) -> list[str]:
        """Those that the round dome has too."""
        return [key.lower() for key in self.vary if not _is_of_plan(key)]


def _family(dome: DomeRef, config: Path) -> Family:
    """Return a dome's family, or their base if it names none, which is told when it is run."""
    file, keys = config, dome
    if isinstance(keys, str):
        files = (config.parent / GEOMETRIES).glob("*.[yY]*[lL]")
        file = next((each for each in files if each.stem == dome), config)
        keys = {} if file is config else load_yaml(file)
    names = [value for key, value in keys.items() if folded(str(key)) == "shape"]
    return find_family(str(names[0]).strip().lower(), file) if names else Shape


def _is_of_plan(key: str) -> bool:
    outer, dotted, _ = key.lower().partition(".")
    return bool(dotted) and outer in PLANS


class Sweeps(Plan):
    """Holds the config's `sweeps`, so that they run like any other study."""

    sweeps: dict[str, Sweep]

    def runs(self, models: Sequence[str], grid: str) -> Runs:
        runs: Runs = {}
        for name, sweep in self.sweeps.items():
            for values, model in product(product(*sweep.vary.values()), models):
                chosen: dict[str, Any] = dict(zip(map(str.lower, sweep.vary), values, strict=True))
                runs[name, values, model] = _run(name, sweep, chosen, model, grid)
                if sweep.starts_with_plan:
                    others = {key: chosen[key] for key in sweep.keys_without_plan}
                    chosen = dict.fromkeys(PLANS, "round") | others
                    key = round_kind(name), tuple(others.values()), model
                    runs[key] = _run(name, sweep, chosen, model, grid)
        return runs


def main_model(models: Sequence[str]) -> str:
    """Return the model that a paper shows first."""
    return DEFAULT_MODEL if DEFAULT_MODEL in models else models[0]


def check_runs(name: str, sweep: Sweep, models: Sequence[str], grid: str) -> dict[str, Run]:
    """Return the cases of a paper's checks: one for each grid, `doubled` and `empty`."""
    model = main_model(models)
    chosen = dict(zip(map(str.lower, sweep.vary), sweep.middle, strict=True))
    own = _run(name, sweep, chosen, MODELS[model].starts_from or model, grid)
    grids = CONVERGENCE_GRIDS if grid in COARSER else CHEAP_GRIDS
    doubled = {**own.changes, "domain_scale": 2}
    return {level: replace(own, grid=level) for level in grids} | {
        "doubled": replace(own, dome=f"{PREFIX}{name}.doubled", changes=doubled),
        "empty": replace(own, dome=f"{PREFIX}{name}.empty", empty=True, stand_in=True),
    }


def round_kind(sweep: str) -> str:
    """Of the round domes that a sweep of a plan's key is drawn against."""
    return f"{sweep} (round)"


def _run(name: str, sweep: Sweep, chosen: dict[str, Any], model: str, grid: str) -> Run:
    changes: dict[str, Any] = {"wind": {}}
    for key, value in chosen.items():
        home = changes["wind"] if key.startswith("wind.") else changes
        home[key.removeprefix("wind.")] = value
    words = ["round"] * ("round" in chosen.values())
    words += [f"{value:g}" for value in chosen.values() if value != "round"]
    return Run(f"{PREFIX}{name}.{'_'.join(words)}", model, grid, sweep.dome, changes, sweep=name)
