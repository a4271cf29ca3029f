"""What users may set about the solver."""

from pydantic import Field

from cfdpipe.files.yaml.model import Model

LEAST_ERROR = 1e-5
MOST_ITERATIONS = 100_000
LEAST_DURATION = 0.4


class Solver(Model):
    remaining_error: float = Field(
        0.01,
        ge=LEAST_ERROR,
        le=0.05,
        description="A run stops when Cp is estimated to be this close to its limit.",
    )
    tolerance: float | None = Field(
        None,
        ge=LEAST_ERROR,
        le=0.05,
        description="If set, a run stops instead when no face's Cp moves by this much.",
    )
    max_iterations: int = Field(
        1000,
        ge=10,
        le=MOST_ITERATIONS,
        description="A run still moving by then ends as unconverged.",
    )
    checkpoint_interval: int = Field(
        100, ge=10, description="Iterations between the checkpoints that a killed run resumes from."
    )
    time_limit: float = Field(86400, ge=1, description="Seconds after which a solve is stopped.")
    ranks: int | None = Field(
        None,
        ge=1,
        le=1024,
        description="MPI ranks for each case. By default one per 200,000 cells.",
    )

    def for_empty_domain(self) -> "Solver":
        """Without a dome, the pressure settles long before the speeds do."""
        return self.model_copy(update={"tolerance": (self.tolerance or self.remaining_error) / 50})


class Unsteady(Model):
    """Its times are in span / U_ref."""

    duration: float = Field(
        100,
        ge=LEAST_DURATION,
        le=1e6,
        description="The record's length after the start-up, in span / U_ref. Peaks need 100.",
    )
    peak_duration: float = Field(
        600, ge=10, le=1e6, description="A peak is the mean extreme of this time, in span / U_ref."
    )
    averaging_time: float = Field(
        0.2,
        ge=0.1,
        le=10,
        description="Peaks are of a moving mean over this time, in span / U_ref, rounded to 0.1.",
    )
    seed: int = Field(0, ge=0, description="Another seed gives other gusts of the same strength.")
