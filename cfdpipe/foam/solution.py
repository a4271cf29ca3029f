"""What a procedure hands back: samples of Cp on the wall, and how they settled."""

from dataclasses import dataclass, field
from pathlib import Path

from cfdpipe.arrays import Floats, Ints
from cfdpipe.foam.steady.settle import Verdict
from cfdpipe.foam.wall import WallShear
from cfdpipe.signals.record import Record
from cfdpipe.signals.tally import Block


@dataclass(frozen=True, eq=False)
class Sampled:
    """What an unsteady run sampled. `Sensors` says what its channels are."""

    blocks: list[Block]
    """Those after the start-up."""
    start_up: int
    """In samples."""
    settled: bool
    """Whether the start-up was seen to end."""
    record: Record
    points: Floats
    """Where the sensors stand."""
    time_step: float
    """In span / U_ref, as the run ended."""
    core_seconds: float


@dataclass(frozen=True, eq=False)
class Solution:
    verdict: Verdict
    iterations: Ints
    cp: Floats
    """[sample, face] on the watched patch."""
    fields: Path
    """The folder of the last volume fields."""
    force: Floats | None = None
    """OpenFOAM's own pressure force over the dynamic pressure, averaged like Cp."""
    residuals: dict[str, dict[int, float]] = field(default_factory=dict)
    shear: WallShear | None = None
    """In the last fields, if the watched patch is the dome."""
    sliding: Floats | None = None
    """The velocity in each face's cell over U_ref, averaged like Cp."""
    remaining: Floats | None = None
    """The error that stopping left: in RMS over the surface, then in each coefficient."""
    retried: bool = False
    resumed_from: int = 0
    others: Floats | None = None
    """Cp on the faces of a scene's other bodies, averaged like the dome's."""
    sampled: Sampled | None = None
    """Of an unsteady run, whose `cp` is then its mean alone."""
    steered: bool = False
    parts: tuple["Solution", ...] = ()
    """The solution on each of the other parts of the wall that had to settle too."""

    @property
    def window(self) -> Floats:
        return self.cp[-self.verdict.window :]

    @property
    def mean_cp(self) -> Floats:
        return self.verdict.weights() @ self.window
