"""What every study's plan is made of: its settings, and the cases that follow from them."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from cfdpipe.files.yaml.model import Model
from cfdpipe.foam.models import SteadyModelName
from cfdpipe.mesh.grids import GridName

DomeRef = str | dict[str, Any]
"""The name of a file in geometries/, or a dome's keys."""
Models = Annotated[tuple[SteadyModelName, ...], Field(min_length=1)]
HEMISPHERE = {"shape": "spherical", "span": 2.0, "rise": 1.0}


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
    stand_in: bool = False
    """Puts a hemisphere of the same height in the dome's place, and keeps the dome's wind.

    Without a `base`, that dome is the study's first if the wind has lengths of its own.
    """
    sweep: str = ""
    """The sweep whose wall treatment it shares."""
    strictness: float = 1.0
    """Scales solver.remaining_error, for a check that must resolve small differences."""
    patience: int = 1
    """Multiplies solver.max_iterations, for a check whose runs settle slowly."""
    unsteady: Mapping[str, Any] = field(default_factory=dict)
    """Keys that take the place of those in the config's `unsteady`."""
    record: float = 1.0
    """Scales unsteady.duration."""
    inlet: Literal["close", "usual"] | None = None
    """Gives a steady scene the cells that carry gusts, with their inlet or with the usual one."""
    fed_by: str = ""
    """The dome whose case gives that close inlet its mean wind."""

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
