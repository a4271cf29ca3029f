"""The settings of the models' comparison, and the cases that follow from them."""

from collections.abc import Sequence
from itertools import product
from typing import Any

from pydantic import Field

from cfdpipe.files.yaml.model import Positive
from cfdpipe.studies.plans import HEMISPHERE, Models, Plan, Run, Runs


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
