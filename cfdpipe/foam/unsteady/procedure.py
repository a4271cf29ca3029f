"""The unsteady procedure: start from the steady flow, drop the start-up, and record the rest."""

import math
import time

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import DivergenceError, ToolError
from cfdpipe.foam.case import Case
from cfdpipe.foam.solution import Sampled, Solution
from cfdpipe.foam.steady.settle import Verdict
from cfdpipe.foam.steady.watch import Progress
from cfdpipe.foam.unsteady.clock import LEAST_RECORD, SAMPLE, Clock, samples_in
from cfdpipe.foam.unsteady.countdown import Countdown
from cfdpipe.foam.unsteady.first_fields import write_first_fields
from cfdpipe.foam.unsteady.inlet import GustyInlet
from cfdpipe.foam.unsteady.sensors import Sensors
from cfdpipe.foam.unsteady.state import STATE_FILE, State
from cfdpipe.foam.unsteady.stretches import Stretches
from cfdpipe.foam.wall import WallShear
from cfdpipe.signals.record import Record
from cfdpipe.signals.start_up import end_of_start_up
from cfdpipe.signals.tally import Tally, joined

LEAST_START_UP = 5
"""In span / U_ref."""
CROSSINGS = 2
"""The start-up lasts at least so many times as long as a gust takes to reach the dome."""
MOST_HALVINGS = 3


def solve_unsteady(case: Case, coefficients: Floats | None, progress: Progress = print) -> Solution:
    """`coefficients` are [coefficient, face]: weighted sums of Cp, which are sampled too.

    A run that the case's folder holds is carried on, whether it was killed or had ended.
    """
    run = _Run(case, coefficients, progress)
    resumed_from = run.state.steps
    if resumed_from:
        progress(f"resuming from time {SAMPLE * run.state.tally.count:g} span/U")
    run.record_enough()
    state, (start_up, settled) = run.state, run.start_up()
    starts = np.cumsum([0, *(block.count for block in state.tally.blocks)])
    first = min(int(np.searchsorted(starts, start_up)), len(state.tally.blocks) - 2)
    blocks, fields = state.tally.blocks[first:], case.folder / state.time
    whole, areas = joined(blocks), case.mesh.patch(case.watched).centres_and_areas()[1]
    long_enough = whole.count >= samples_in(LEAST_RECORD)
    return Solution(
        Verdict("converged" if settled and long_enough else "unconverged", 1),
        np.array([state.steps]),
        whole.mean[None, : len(areas)],
        fields,
        shear=WallShear.on(case, fields, ["dome"]) if case.watched == "dome" else None,
        retried=state.halvings > 0,
        resumed_from=resumed_from,
        others=whole.mean[len(areas) : len(run.sensors.points)],
        sampled=Sampled(
            blocks,
            int(starts[first]),
            settled,
            run.record,
            run.sensors.points,
            SAMPLE / state.steps_per_sample,
            state.core_seconds,
        ),
    )


class _Run:
    def __init__(self, case: Case, coefficients: Floats | None, progress: Progress) -> None:
        self.case, self.progress, self.clock = case, progress, Clock.of(case)
        self.began = self._charged = time.monotonic()
        self.sensors, self.record = Sensors(case, coefficients), Record(case.folder / "record")
        inlet = GustyInlet(case) if case.inflow.z0 else None
        fetch = -case.mesh.faces.points[:, 0].min() / case.span if inlet else 0
        self.least_start_up = samples_in(max(LEAST_START_UP, CROSSINGS * fetch))
        window = samples_in(case.unsteady.averaging_time)
        # The checkpoint can be shared out to any number of ranks.
        inputs = f"{case.checkpoint_key(1)} {case.unsteady.seed} {window} {self.clock.stretch}"
        state = State.load(case.folder, inputs, window)
        if state is None:
            if (case.folder / STATE_FILE).exists():
                progress("the checkpoint is of other inputs, or damaged, so the run starts anew")
            seconds = self.clock.sample_seconds
            steps = write_first_fields(case, coefficients, inlet, seconds, progress)
            state = State(inputs, Tally(window), steps)
            state.save(case.folder)
        self.state, self.stretches = state, Stretches(case, self.clock, state, self.sensors, inlet)

    def start_up(self) -> tuple[int, bool]:
        """Return the start-up's samples, at most a record's, and whether it was seen to end."""
        blocks, wanted = self.state.tally.blocks, self.clock.wanted
        size = blocks[0].count if blocks else self.clock.stretch
        least = math.ceil(self.least_start_up / size)
        found = end_of_start_up(blocks, self.sensors.watched, least, bool(self.stretches.inlet))
        if found is not None and found * size <= wanted:
            return found * size, True
        return min(wanted, max(least * size, self.state.tally.count // 2)), False

    def record_enough(self) -> None:
        countdown = Countdown(self.progress, self.state.tally.count)
        self.stretches.share_out(self.case.ranks)
        while self.state.tally.count < (total := self.start_up()[0] + self.clock.wanted):
            if time.monotonic() - self.began > self.case.solver.time_limit:
                raise ToolError(
                    "The run has used up solver.time_limit. Run it again, and it goes on."
                )
            try:
                self._advance(countdown, total)
            except DivergenceError as error:
                self._halve_time_step(error)
        self.stretches.tidy()

    def _advance(self, countdown: Countdown, total: int) -> None:
        state, done, stretch = self.state, self.state.tally.count, self.clock.stretch
        total = stretch * math.ceil(total / stretch)
        samples, state.time = self.stretches.advance(
            lambda share: countdown(done + share * stretch, total)
        )
        self.record.add(done, samples)
        state.tally.add(samples)
        state.steps += stretch * state.steps_per_sample
        state.core_seconds += (time.monotonic() - self._charged) * self.case.ranks
        self._charged = time.monotonic()
        state.save(self.case.folder)

    def _halve_time_step(self, error: DivergenceError) -> None:
        if self.state.halvings == MOST_HALVINGS:
            raise DivergenceError(
                f"{error} It did so on time steps {2**MOST_HALVINGS} times shorter too. Look at "
                f"the mesh in ParaView, or try another grid. The log is {self.stretches.log}"
            ) from None
        self.progress(f"{error} Going on from the last checkpoint with half the time step.")
        log = self.stretches.log
        log.replace(log.with_name(f"{log.name}.diverged"))
        self.state.halvings += 1
        self.state.steps_per_sample *= 2
        self.state.save(self.case.folder)
