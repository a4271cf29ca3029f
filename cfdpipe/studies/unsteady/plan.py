"""The runs that check the unsteady model."""

from collections.abc import Sequence
from typing import Literal

from pydantic import Field

from cfdpipe.mesh.grids import GridName
from cfdpipe.studies.plans import HEMISPHERE, Models, Plan, Runs
from cfdpipe.studies.validation.plan import RunWithInputs
from cfdpipe.validation.box_gusts import BOX_IN_GUSTS, PEAK_DURATION
from cfdpipe.validation.cylinders import CYLINDERS
from cfdpipe.validation.measured_set import AIR

DDES = "kOmegaSSTDDES"
HEMISPHERE_WIND = AIR | {"profile": "log", "speed": 20.0, "z0": 0.002}


class UnsteadyChecks(Plan):
    models: Models | None = Field(
        ("kOmegaSST",), description="The steady models to set beside the unsteady one."
    )
    grid: GridName | None = Field(
        None, description="In place of the config's grid, and of the coarse one for the cylinder."
    )
    checks: tuple[Literal["empty", "cylinder", "box", "hemisphere"], ...] = Field(
        ("empty", "cylinder", "box", "hemisphere"), min_length=1, description="Which to make."
    )

    def runs(self, models: Sequence[str], grid: str) -> Runs:
        """The empty domain is the box's, in its wind."""
        runs: Runs = {}
        for check in self.checks:
            test = CYLINDERS if check == "cylinder" else BOX_IN_GUSTS
            dome, wind, inputs = test.dome, test.wind, test.inputs
            if check == "hemisphere":
                dome, wind, inputs = HEMISPHERE, HEMISPHERE_WIND, {}
            for model in (DDES,) if check == "empty" else (DDES, *models):
                runs[check, model] = RunWithInputs(
                    f"unsteady.{check}",
                    model,
                    self.grid or ("coarse" if check == "cylinder" else grid),
                    dict(dome),
                    {"wind": dict(wind)},
                    empty=check == "empty",
                    unsteady={"peak_duration": PEAK_DURATION} if check == "box" else {},
                    inputs=inputs,
                )
        return runs
