"""cfdpipe against blockMesh and snappyHexMesh: `python -m benchmarks.speed`.

Every method is scored against one reference for each dome, cfdpipe's finest solution, by the
area-weighted RMS of Cp over the surface. They share the inflow, model, numerics, start and stopping
rule. The baselines are cfdpipe's own use of snappyHexMesh, on half the domain, and their wall cells
can be thicker. At each error the ratio is to the faster of them.

Each trial is stored as it ends. Run the command again to resume, or twice at once to share the
work. After a change to the code, delete the work folder.
"""

import argparse
import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any, get_args

from benchmarks import common
from benchmarks.speed_curves import METHODS, curve, publish
from benchmarks.speed_trials import OURS, append_trial, read_trials, run_trial
from cfdpipe.foam.models import ModelName
from cfdpipe.pressure.result import Result, read_result
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.studies.verification.plan import Verification

LADDER = (0.25, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 2.8)
STARTED_FROM = 1.0
"""From this rung on, a trial starts from the one below, as the medium and fine grids do."""
REFERENCE_SOLVER: dict[str, Any] = {"remaining_error": 0.002, "max_iterations": 500}
LEAST_ERROR = 0.012
"""A ladder ends below it, where the reference's own error would show."""
TRIALS = "trials.jsonl"


@contextmanager
def claim(file: Path, wait: bool = False) -> Iterator[bool]:
    """Whether this process has the task, which it keeps until the block or the process ends."""
    with file.open("w") as stream:
        try:
            fcntl.flock(stream, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            granted = True
        except BlockingIOError:
            granted = False
        yield granted


def solve_reference(problem: FlowProblem, model: str, refinement: float, folder: Path) -> Result:
    start = None
    for level in [*(rung for rung in LADDER if 0.7 <= rung < refinement), refinement]:
        here = folder / f"{level:g}"
        if not (here / model / "summary.json").exists():
            print(f"{folder.name}: solving toward the reference, at {level:g}", flush=True)
            if not (here / "mesh/mesh.json").exists():
                common.mesh(problem, level, here, model=model)
            strict = REFERENCE_SOLVER if level == refinement else {}
            common.solve(problem, model, here, start, **strict)
        start = here
    return read_result(here / model)


def rungs(method: str, reference: float) -> list[float]:
    """A grid of ours that came closer to the reference would share too much of its error."""
    return [level for level in LADDER if method != OURS or 1.39 * level < reference]


def climb(
    dome: str,
    method: str,
    levels: list[float],
    problem: FlowProblem,
    reference: Result,
    file: Path,
    cpu_limit: float,
) -> None:
    done = {t.refinement: t for t in read_trials(file) if (t.dome, t.method) == (dome, method)}
    below, home = None, file.with_name(f"{dome}.{method}")
    for level in levels:
        if (trial := done.get(level)) is None:
            coarser = below if level >= STARTED_FROM else None
            trial = run_trial(dome, method, level, problem, reference, home, coarser)
            append_trial(file, trial)
            outcome = trial.failure if trial.error is None else f"{trial.error:.4f}, {trial.status}"
            print(f"{dome}, {method} at {level:g}: {trial.seconds:.1f} s, {outcome}", flush=True)
        if trial.seconds > cpu_limit or (trial.error is not None and trial.error < LEAST_ERROR):
            return
        below = below if trial.error is None else trial


def measure(args: argparse.Namespace, work: Path) -> None:
    domes = Verification().domes
    settings = {name: common.problem_of(dict(domes[name])) for name in args.domes}  # type: ignore[arg-type]
    for dome, problem in settings.items():
        with claim(work / f"{dome}.lock") as granted:
            if granted:
                solve_reference(problem, args.model, args.reference, work / dome)
    for dome, method in product(settings, args.methods):
        with claim(work / f"{dome}.lock", wait=True):
            reference = solve_reference(settings[dome], args.model, args.reference, work / dome)
        with claim(work / f"{dome}.{method}.lock") as granted:
            if granted:
                levels = rungs(method, args.reference)
                climb(
                    dome, method, levels, settings[dome], reference, work / TRIALS, args.cpu_limit
                )


def main(arguments: list[str] | None = None) -> None:
    domes = list(Verification().domes)
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--domes", nargs="+", choices=domes, default=domes)
    add("--methods", nargs="+", choices=METHODS, default=METHODS)
    add("--model", choices=get_args(ModelName), default="kOmegaSST")
    add("--reference", type=float, default=2.0, help="the reference's refinement; medium is 1")
    add("--cpu-limit", type=float, default=60, help="a ladder ends after a trial of more seconds")
    add("--work", type=Path, default=Path("results/speed"), help="for references and trials")
    add("--output", type=Path, default=Path("results/published/speed"))
    add("--publish", action="store_true", help="run nothing; write out the stored trials")
    args = parser.parse_args(arguments)
    if not rungs(OURS, args.reference):
        parser.error("--reference must be at least 0.35")
    work = args.work / f"{args.model}-{args.reference:g}"
    if not args.publish:
        work.mkdir(parents=True, exist_ok=True)
        measure(args, work)
        print("Once every ladder has ended, run this again with --publish.")
    elif not curve(trials := read_trials(work / TRIALS)):
        parser.error(f"{work} holds no solved trial. Run without --publish first.")
    else:
        print(publish(trials, args.reference, args.output).round(3).to_string(index=False))


if __name__ == "__main__":
    main()
