"""The steady procedure: iterate until Cp settles, resume if killed, retry once if it diverges."""

import json
import shutil
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import DivergenceError
from cfdpipe.files.output import write_json
from cfdpipe.foam.case import SAMPLE_INTERVAL, Case
from cfdpipe.foam.programs.install import release
from cfdpipe.foam.programs.process import TIMED_OUT, failure
from cfdpipe.foam.programs.ranks import gather, scatter
from cfdpipe.foam.programs.runner import (
    NoFunctionObjectsError,
    read_residuals,
    run_solver,
    solver_log,
)
from cfdpipe.foam.solution import Solution
from cfdpipe.foam.steady.checkpoints import keep_only
from cfdpipe.foam.steady.forces import read_pressure_forces
from cfdpipe.foam.steady.settle import Measures, Part, Verdict, joint_measures, remaining_error
from cfdpipe.foam.steady.watch import SAMPLES, STEERED, Progress, Watch
from cfdpipe.foam.wall import WallShear

FIRST_ORDER_ITERATIONS = 60


@dataclass(frozen=True)
class Attempt:
    cautious: bool
    """Relaxes more."""
    first_order: int
    """The iterations at first order that it begins with, from the wind."""
    may_steer: bool = True


def solve_steady(
    case: Case,
    coefficients: Floats | None,
    progress: Progress = print,
    attached: bool = False,
    others: Sequence[Part] = (),
) -> Solution:
    """Iterate until Cp has settled on the watched patch, and on the `others`.

    `coefficients` are [coefficient, face]: weighted sums of Cp that must settle too. With
    `attached` the run begins at first order, which keeps the flow from separating.
    """
    areas = np.linalg.norm(case.mesh.patch(case.watched).centres_and_areas()[1], axis=1)
    measures = Measures(areas, np.empty((0, len(areas))) if coefficients is None else coefficients)
    parts = Part(np.arange(len(areas)), measures), *others
    resuming, cautious = _earlier_attempt(case)
    retry = Attempt(True, FIRST_ORDER_ITERATIONS)
    if not cautious:
        try:
            usual = Attempt(False, attached * FIRST_ORDER_ITERATIONS)
            return _attempt(case, parts, progress, resuming, usual)
        except DivergenceError as error:
            progress(f"{error} Trying again on safer numerics.")
            was_steered = (case.folder / STEERED).exists()  # which may have been the cause
            resuming, retry = False, replace(retry, may_steer=not was_steered)
    try:
        return _attempt(case, parts, progress, resuming, retry)
    except DivergenceError as error:
        (case.folder / "attempt.json").unlink(missing_ok=True)
        raise DivergenceError(
            f"{error} It did so on safer numerics too. Look at the mesh with `cfdpipe preview`, "
            f"or try another grid or model. The log is {_log(case)}"
        ) from None


def _attempt(
    case: Case, parts: Sequence[Part], progress: Progress, resuming: bool, attempt: Attempt
) -> Solution:
    cautious = attempt.cautious
    if not resuming:
        _start(case, attempt.first_order)
    measures = joint_measures(parts) if len(parts) > 1 else parts[0].measures
    watch = Watch(case, measures, progress, attempt.first_order, attempt.may_steer)
    resumed_from = watch.resume() if resuming else 0
    if resuming and not resumed_from:
        return _attempt(case, parts, progress, False, attempt)
    if resumed_from:
        progress(f"resuming from iteration {resumed_from}")
    keep_only(case, [watch.iteration])
    inputs = case.checkpoint_key(case.ranks)
    write_json(case.folder / "attempt.json", {"inputs": inputs, "cautious": cautious})
    if not watch.verdict:
        _iterate(case, watch, cautious)
    if not watch.verdict:
        raise watch.missing_fields()
    _tidy(case, watch.iteration)
    return _solution(case, watch, watch.verdict, parts, cautious, resumed_from)


def _solution(
    case: Case,
    watch: Watch,
    verdict: Verdict,
    parts: Sequence[Part],
    retried: bool,
    resumed_from: int,
) -> Solution:
    samples, weights = np.array(watch.samples), verdict.weights()
    iterations = watch.start + SAMPLE_INTERVAL * np.arange(1, len(samples) + 1)
    means = np.tensordot(weights, samples[-len(weights) :], 1)
    fields, residuals = case.folder / str(watch.iteration), read_residuals(_log(case))

    def on(part: Part) -> Solution:
        cp, drifts = samples[:, part.faces, 0], [drift[part.faces] for drift in watch.drifts]
        return Solution(
            verdict,
            iterations,
            cp,
            fields,
            residuals=residuals,
            sliding=means[part.faces, 1:],
            remaining=remaining_error(cp, verdict, part.measures, drifts),
            retried=retried,
            resumed_from=resumed_from,
            steered=watch.steered,
        )

    forces = read_pressure_forces(case.folder)
    averaged = [forces.get(iteration) for iteration in iterations[-len(weights) :]]
    checked = all(force is not None for force in averaged)
    return replace(
        on(parts[0]),
        force=weights @ np.array(averaged) / case.dynamic_pressure if checked else None,
        shear=WallShear.on(case, fields, ["dome"]) if case.watched == "dome" else None,
        others=means[len(parts[0].faces) :, 0],
        parts=tuple(map(on, parts[1:])),
    )


def _start(case: Case, first_order: int) -> None:
    log, cautious = _log(case), first_order > 0
    failed = log.read_bytes() if cautious and log.exists() else None
    case.write(fresh=cautious)
    if failed:
        log.with_name(f"{log.name}.diverged").write_bytes(failed)
    case.write_controls(cautious, first_order)
    scatter(case)
    if cautious:
        run_solver(case, release().solver, lambda time: False, function_objects=False)


def _iterate(case: Case, watch: Watch, cautious: bool) -> None:
    def settled(starting: float) -> bool:
        return watch(round(starting) - 1)

    def run(function_objects: bool) -> None:
        case.write_controls(cautious, function_objects=function_objects)
        run_solver(case, release().solver, settled, function_objects)
        while watch.steer():
            run_solver(_with_time_left(case, began), release().solver, settled, function_objects)

    began = time.monotonic()
    try:
        run(function_objects=True)
    except NoFunctionObjectsError:
        watch.progress("this OpenFOAM cannot run function objects; going on without them")
        run(function_objects=False)


def _with_time_left(case: Case, began: float) -> Case:
    left = case.solver.time_limit - (time.monotonic() - began)
    if left < 1:
        raise failure("The solver", TIMED_OUT, _log(case))
    return replace(case, solver=case.solver.model_copy(update={"time_limit": left}))


def _log(case: Case) -> Path:
    return solver_log(case.folder, release().solver)


def _earlier_attempt(case: Case) -> tuple[bool, bool]:
    """Whether a run on the same inputs was killed here, and whether that run was the retry."""
    try:
        attempt = json.loads((case.folder / "attempt.json").read_text())
    except (OSError, ValueError):
        return False, False
    same = attempt["inputs"] == case.checkpoint_key(case.ranks)
    return same, same and attempt["cautious"]


def _tidy(case: Case, last: int) -> None:
    """Leave a plain serial case with its first and last fields."""
    keep_only(case, [last])
    gather(case)
    (case.folder / "attempt.json").unlink()
    shutil.rmtree(case.folder / SAMPLES)
