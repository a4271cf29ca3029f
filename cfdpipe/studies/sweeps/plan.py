"""The config's `sweeps`, and the cases that follow from them."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Annotated, Any

from pydantic import Field, field_validator

from cfdpipe.files.yaml.model import Model
from cfdpipe.studies.plans import DomeRef, Plan, Run, Runs

MAX_RUNS = 2000


class Sweep(Model):
    dome: DomeRef = Field(description="The dome to start from: its name, or its keys.")
    vary: dict[str, Annotated[tuple[float, ...], Field(min_length=1)]] = Field(
        min_length=1,
        description="Values for any of its keys; wind.speed, plan.depth and the like too.",
    )

    @field_validator("vary")
    @classmethod
    def _few_enough(cls, vary: dict[str, tuple[float, ...]]) -> dict[str, tuple[float, ...]]:
        if math.prod(map(len, vary.values())) > MAX_RUNS:
            raise ValueError(f"these values make more than {MAX_RUNS} domes")
        return vary


class Sweeps(Plan):
    """Holds the config's `sweeps`, so that they run like any other study."""

    sweeps: dict[str, Sweep]

    def runs(self, models: Sequence[str], grid: str) -> Runs:
        runs: Runs = {}
        for name, sweep in self.sweeps.items():
            for values, model in product(product(*sweep.vary.values()), models):
                changes: dict[str, Any] = {"wind": {}}
                for key, value in zip(sweep.vary, values, strict=True):
                    home = changes["wind"] if key.lower().startswith("wind.") else changes
                    home[key.lower().removeprefix("wind.")] = value
                dome = ".".join(["sweep", name, "_".join(f"{value:g}" for value in values)])
                runs[name, values, model] = Run(dome, model, grid, sweep.dome, changes)
        return runs
