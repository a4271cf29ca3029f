"""Follow a run: sample the wall as the fields appear, keep checkpoints, and tell when to stop."""

import os
import time
from collections.abc import Callable

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import DivergenceError, ToolError
from cfdpipe.files.output import replacing
from cfdpipe.foam.case import SAMPLE_INTERVAL, Case
from cfdpipe.foam.steady.checkpoints import is_whole, keep_only, latest_checkpoint
from cfdpipe.foam.steady.settle import (
    STRETCH,
    Measures,
    Verdict,
    by_movement,
    by_remaining_error,
    give_up,
    is_slow,
)
from cfdpipe.foam.steady.steering import Steering
from cfdpipe.foam.wall import WallCells

START_UP_ITERATIONS = 20
ABSURD_CP = 30
WATCHED_LIVE = "CFDPIPE_WATCHED_LIVE"
"""The environment variable that is set where the progress is redrawn in place."""
PROGRESS_SECONDS = 1 if os.environ.get(WATCHED_LIVE) else 20
LATE_SECONDS = 120
"""How long fields may take to appear, on a cluster's file system, once they are written."""
SAMPLES = "samples"
STEERED = f"{SAMPLES}/steered"

Progress = Callable[[str], None]


class Watch:
    def __init__(
        self, case: Case, measures: Measures, progress: Progress, start: int, may_steer: bool
    ) -> None:
        """Iterations up to `start` do not count."""
        self.case, self.measures, self.progress, self.start = case, measures, progress, start
        self.wall = WallCells(case)
        self.samples: list[Floats] = []
        self.verdict: Verdict | None = None
        self.steering = Steering(case) if may_steer and not case.solver.tolerance else None
        self.steered = False
        self.drifts: list[Floats] = []
        """The change of Cp within each stretch since steering began."""
        self._turn = False
        self._spoke = self._sampled = time.monotonic()

    @property
    def iteration(self) -> int:
        """Of the last sample."""
        return self.start + SAMPLE_INTERVAL * len(self.samples)

    def resume(self) -> int:
        """Take up a killed run's samples as far as its last checkpoint, and return that."""
        stored: list[Floats] = []
        try:
            while True:
                stored.append(np.load(self.case.folder / SAMPLES / f"{len(stored)}.npy"))
        except (OSError, ValueError, EOFError):
            checkpoint = latest_checkpoint(self.case, self.start + SAMPLE_INTERVAL * len(stored))
        if checkpoint <= self.start:
            return 0
        self.samples = stored[: (checkpoint - self.start) // SAMPLE_INTERVAL]
        self.steered = (self.case.folder / STEERED).exists()
        self._decide()
        return checkpoint

    def steer(self) -> bool:
        """Once the solver has ended: change its fields if it was stopped for that, and say so."""
        if not (self.steering and self._turn):
            return False
        if not self.steered:
            self.progress(f"iteration {self.iteration}, steering it to a steady state")
            (self.case.folder / STEERED).touch()
        keep_only(self.case, range(self.iteration + 1))
        self.steering.steer(self.iteration)
        self.steered, self._turn = True, False
        return True

    def __call__(self, finished: int) -> bool:
        """Catch up with a solver that has `finished` so many iterations. True means stop."""
        while not self._stopping and (due := self.iteration + SAMPLE_INTERVAL) <= finished:
            if is_whole(self.case, due):
                self._sample(due)
            elif finished > due + 10 and time.monotonic() - self._sampled > LATE_SECONDS:
                raise self.missing_fields()
            else:
                break
        return self._stopping

    @property
    def _stopping(self) -> bool:
        return self.verdict is not None or self._turn

    def missing_fields(self) -> ToolError:
        return ToolError(
            f"The fields of iteration {self.iteration + SAMPLE_INTERVAL} in {self.case.folder} are "
            "missing or cut short. Free some disk space, keep the controlDict's start and end "
            "times, and run again."
        )

    def _sample(self, iteration: int) -> None:
        sample = self.wall.sample(iteration)
        largest = np.abs(sample[:, 0]).max()
        if iteration > START_UP_ITERATIONS and not largest < ABSURD_CP:
            raise DivergenceError(
                f"The solution diverged: |Cp| reached {largest:.3g} at iteration {iteration}."
            )
        with replacing(self.case.folder / SAMPLES / f"{len(self.samples)}.npy") as file:
            np.save(file, sample)
        self.samples.append(sample)
        self._sampled = time.monotonic()
        ends_stretch = len(self.samples) % STRETCH == 0
        if self.steering and len(self.samples) % (STRETCH // 2) == 0:
            self.steering.record(iteration, sample[: len(self.measures.areas), 0], ends_stretch)
            if ends_stretch:
                self._end_stretch(self.steering)
        self._decide(ends_stretch and bool(self.drifts))
        self._turn &= self.verdict is None
        step = -(-self.case.solver.checkpoint_interval // SAMPLE_INTERVAL) * SAMPLE_INTERVAL
        checkpoint = iteration // step * step
        # Not this iteration's folder yet: a slow rank may still be writing its other files there.
        keep_only(self.case, [checkpoint - step, checkpoint], before=iteration)
        if len(self.samples) > 1 and self._sampled - self._spoke > PROGRESS_SECONDS:
            self._spoke = self._sampled
            moved = np.abs(sample[:, 0] - self.samples[-2][:, 0]).max()
            self.progress(f"iteration {iteration}, Cp moves by {moved:.4f}")

    def _end_stretch(self, steering: Steering) -> None:
        drifts = [each.drift for each in steering.stretches]
        allowed = self.case.solver.remaining_error
        if self.steered and drifts:
            self.drifts.append(drifts[-1])
        if self.steered or (len(drifts) > 1 and is_slow(drifts, self.measures, allowed)):
            self._turn = steering.should_mix()

    def _decide(self, drift_is_new: bool = False) -> None:
        solver, own = self.case.solver, len(self.measures.areas)
        cp = np.array([sample[:own, 0] for sample in self.samples])
        if solver.tolerance:
            self.verdict = by_movement(cp, self.measures.areas, solver.tolerance)
        elif drift_is_new or not self.steered:
            self.verdict = by_remaining_error(
                cp, self.measures, solver.remaining_error, self.drifts
            )
        if not self.verdict and self.iteration - self.start >= solver.max_iterations:
            self.verdict = give_up(len(cp))
