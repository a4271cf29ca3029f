"""Run any of OpenFOAM's solvers under PyFoam, and follow its log as it comes."""

import contextlib
import io
import os
import re
import shlex
from collections.abc import Callable
from pathlib import Path

import psutil
from PyFoam.Execution import FoamThread
from PyFoam.Execution.BasicRunner import BasicRunner
from PyFoam.LogAnalysis.LinearSolverLineAnalyzer import GeneralLinearSolverLineAnalyzer

from cfdpipe.errors import DivergenceError, SetupError
from cfdpipe.foam.case import Case
from cfdpipe.foam.programs.process import command, failure

BROKEN_FUNCTION_OBJECTS = "sha1"
"""Ubuntu 24.04's build aborts on any function object, with an error in this stream."""
Stop = Callable[[float], bool]


class NoFunctionObjectsError(SetupError):
    """This build of OpenFOAM cannot run function objects."""


def _signal_solver(pid: int, number: int) -> None:
    """Signal the solver unless it has ended. PyFoam then gives -1, which means every process."""
    if pid > 0:
        os.kill(pid, number)


FoamThread.kill = _signal_solver


def solver_log(case: Path, program: str) -> Path:
    return case / f"log.{program}"


def run_solver(case: Case, program: str, stop: Stop, function_objects: bool) -> None:
    """Run to the end time, or until `stop(time)`, called as each step begins, says so.

    The solver is then ended by a signal, so only the fields that were whole by then can be used.
    """
    log = solver_log(case.folder.resolve(), program)
    code = _follow(
        case, [program, *([] if function_objects else ["-noFunctionObjects"])], stop, log
    )
    if not code:
        return
    ending = log.read_text(errors="replace")[-20000:]
    if function_objects and BROKEN_FUNCTION_OBJECTS in ending:
        raise NoFunctionObjectsError(f"This OpenFOAM cannot run function objects. Its log is {log}")
    if re.search("sigFpe::sigHandler|Floating point exception(?! trapping)", ending):
        raise DivergenceError("The solution diverged: a number overflowed.")
    raise failure("The solver", code, log)


def _follow(case: Case, program: list[str], stop: Stop, log_file: Path) -> int | None:
    """The exit code, which is 0 if `stop` ended the run."""
    words = command(log_file.parent, program, case.solver.time_limit, case.ranks)
    with contextlib.chdir(log_file.parent), log_file.open("a", buffering=1) as log:

        class Runner(BasicRunner):
            stopping = False

            def lineHandle(self, line: str) -> None:
                if isinstance(self.run.output, io.FileIO):  # PyFoam would read byte by byte
                    self.run.output = io.BufferedReader(self.run.output)
                if self.stopping:
                    return
                log.write(line + "\n")
                if line.startswith("Time = ") and stop(_time(line)):
                    self.stopping = True
                    _end(self.run.run.pid)

        runner = Runner(["exec", shlex.join(words)], silent=True, noLog=True, writeState=False)
        runner.run.daemon = True  # or Python would sit out the thread's closing sleep
        try:
            runner.start()
            code: int | None = runner.run.run.wait(timeout=60)
        finally:
            runner.run.reader.goOn = False
            runner.run.timer.cancel()
            runner.run.timer2.cancel()
            if runner.run.run.poll() is None:
                _end(runner.run.run.pid)
            runner.run.run.wait(timeout=60)
    if runner.data["keyboardInterrupt"]:
        raise KeyboardInterrupt
    return 0 if runner.stopping else code


def _end(launcher: int) -> None:
    """With all that it started: the solver on the PATH may be a script that passes no signal on."""
    with contextlib.suppress(psutil.NoSuchProcess):
        first = psutil.Process(launcher)
        for process in [first, *first.children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.terminate()


def read_residuals(log: Path) -> dict[str, dict[int, float]]:
    """Each field's first residual in each iteration. After a restart the later run counts."""
    pattern = GeneralLinearSolverLineAnalyzer(doTimelines=False, doFiles=False).exp
    residuals: dict[str, dict[int, float]] = {}
    iteration, seen = 0, set[str]()
    for line in log.read_text(errors="replace").splitlines():
        if line.startswith("Time = "):
            iteration, seen = round(_time(line)), set()
        elif (found := pattern.match(line)) and found[2] not in seen:
            seen.add(found[2])
            residuals.setdefault(found[2], {})[iteration] = float(found[3])
    return residuals


def _time(line: str) -> float:
    """From "Time = 5", or openfoam.org's "Time = 5s"."""
    return float(line.split()[2].rstrip("s"))
