"""An unsteady run's time, which is counted in samples."""

from dataclasses import dataclass

from cfdpipe.foam.case import Case

SAMPLE = 0.1
"""In span / U_ref. A sample is the mean over the time steps within it."""
STRETCH = 50
"""The samples from one checkpoint to the next."""
LEAST_STRETCHES = 4
LEAST_RECORD = 40
"""In span / U_ref. A shorter record has too few independent parts to judge its error by."""


def samples_in(time: float) -> int:
    """`time` is in span / U_ref."""
    return round(time / SAMPLE)


@dataclass(frozen=True)
class Clock:
    sample_seconds: float
    wanted: int
    """The samples after the start-up."""
    stretch: int

    @classmethod
    def of(cls, case: Case) -> "Clock":
        wanted = samples_in(case.unsteady.duration)
        stretch = min(STRETCH, wanted // LEAST_STRETCHES)
        return cls(SAMPLE * case.span / case.inflow.u_ref, wanted, stretch)
