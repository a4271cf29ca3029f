"""Each study's settings, and the cases that follow from them."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, field_validator

from cfdpipe.files.model import Model, NonNegative, Positive
from cfdpipe.foam.models import SteadyModelName
from cfdpipe.mesh.grids import GridName

DomeRef = str | dict[str, Any]
"""The name of a file in geometries/, or a dome's keys."""
Models = Annotated[tuple[SteadyModelName, ...], Field(min_length=1)]
HEMISPHERE = {"shape": "spherical", "span": 2.0, "rise": 1.0}
MAX_RUNS = 2000


@dataclass(frozen=True, eq=False)
class Run:
    dome: str
    model: str
    grid: str
    base: DomeRef = ""
    changes: Mapping[str, Any] = field(default_factory=dict)
    """Keys to set on `base`. Those under `wind` are merged into its wind, key by key."""
    scale: float = 1.0
    """Enlarges the dome and the viscosity together."""
    empty: bool = False
    strictness: float = 1.0
    """Scales solver.remaining_error, for a check that must resolve small differences."""
    unsteady: Mapping[str, Any] = field(default_factory=dict)
    """Keys that take the place of those in the config's `unsteady`."""

    @property
    def folder(self) -> Path:
        home = "results/empty" if self.empty else "results/cases"
        return Path(home, self.dome, self.model, self.grid)


Runs = dict[Hashable, Run]


class Plan(Model):
    models: Models | None = Field(None, description="In place of the config's models.")
    grid: GridName | None = Field(None, description="In place of the config's grid.")

    def runs(self, models: Sequence[str], grid: str) -> Runs:
        """The cases, under the keys that the study's analysis looks them up by."""
        raise NotImplementedError


class Table(Plan):
    rise_ratios: tuple[Positive, ...] = Field(
        (0.1, 0.2, 0.3, 0.4, 0.5), min_length=1, description="rise / span."
    )
    drum_ratios: tuple[NonNegative, ...] = Field(
        (0.0, 0.1, 0.2, 0.3, 0.4, 0.5), min_length=1, description="drum_height / span."
    )
    span: Positive = Field(2.0, description="In m.")

    def runs(self, models: Sequence[str], grid: str) -> Runs:
        """Each dome runs on a second grid too, for the grid's uncertainty."""
        levels = {"value": grid, "check": "coarse" if grid in ("draft", "medium") else "medium"}
        return {
            (drum, rise, model, role): Run(
                f"table.r{rise:g}.d{drum:g}",
                model,
                level,
                {"shape": "spherical", "span": self.span},
                {"rise": rise * self.span, "drum_height": drum * self.span},
            )
            for drum, rise, model, (role, level) in product(
                sorted(self.drum_ratios), sorted(self.rise_ratios), models, levels.items()
            )
        }


class Onion(Plan):
    models: Models | None = Field(("kEpsilon",), description="By default the paper's model.")
    ratios: tuple[Positive, ...] = Field(
        (0.72, 1.45, 2.23, 6.78), min_length=2, description="H / span."
    )
    left_out: Positive = Field(1.8, description="A further H / span, to test interpolation on.")
    readings: dict[str, dict[str, Any]] = Field(
        {"pointed": {"shape": "onion"}, "sphere": {"shape": "spherical"}},
        description="The assumed outlines, as a dome's keys without span and rise.",
    )
    span: Positive = Field(2.0, description="In m.")

    @field_validator("left_out")
    @classmethod
    def _between_ratios(cls, ratio: float, info: Any) -> float:
        ratios = info.data.get("ratios", ())
        if ratios and (ratio in ratios or not min(ratios) < ratio < max(ratios)):
            raise ValueError("it must lie between the ratios, and be none of them")
        return ratio

    def runs(self, models: Sequence[str], grid: str) -> Runs:
        return {
            (name, model, ratio): Run(
                f"onion.{name}.k{ratio:g}",
                model,
                grid,
                keys,
                {"span": self.span, "rise": ratio * self.span},
            )
            for (name, keys), model, ratio in product(
                self.readings.items(), models, sorted({*self.ratios, self.left_out})
            )
        }


class ModelComparison(Plan):
    models: Models | None = Field(
        ("laminar", "kEpsilon", "RNGkEpsilon", "realizableKE", "kOmega", "kOmegaSST"),
        description="The models to compare.",
    )
    drum_ratio: Positive = Field(0.1, description="drum_height / span of the second hemisphere.")
    wind: dict[str, Any] = Field(
        {"speed": 1.05}, description="On a span of 2 m, this gives the 2017 report's Re of 1.4e5."
    )

    def runs(self, models: Sequence[str], grid: str) -> Runs:
        drums = {"bare": 0.0, "drum": 2 * self.drum_ratio}
        return {
            (name, model): Run(
                f"models.{name}", model, grid, HEMISPHERE, {"drum_height": drum, "wind": self.wind}
            )
            for (name, drum), model in product(drums.items(), models)
        }


class Sweep(Model):
    dome: DomeRef = Field(description="The dome to start from: its name, or its keys.")
    vary: dict[str, Annotated[tuple[float, ...], Field(min_length=1)]] = Field(
        min_length=1, description="Values for any of its keys; wind.speed and the like too."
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
