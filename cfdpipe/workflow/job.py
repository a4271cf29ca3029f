"""One job of the workflow: `python -m cfdpipe.workflow.job STEP NAME... --settings JSON`.

It calls `run(names, say, **settings)` in the module cfdpipe.workflow.jobs.<STEP>. A rule gives the
settings as a parameter, so Snakemake reruns the job when they change.
"""

import json
import math
import signal
import sys
import time
import traceback
from argparse import ArgumentParser
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from cfdpipe.errors import CfdpipeError
from cfdpipe.files.upkeep.home import relocate_matplotlib
from cfdpipe.workflow import paths

Say = Callable[[str], None]
FAILED = "FAILED: "
INTERRUPTED = 130
CLEAN_UP_SECONDS = 5


def as_json(**settings: Any) -> str:
    """For --settings and --run-options. Keys keep their order, which names a sweep's domes."""
    return json.dumps(settings)


def failure_in(log: Path) -> str:
    """The message of the job that wrote this log, if it failed."""
    try:
        return log.read_text(encoding="utf-8", errors="replace").partition(FAILED)[2].strip()
    except OSError:
        return ""


def run_job(step: str, names: Sequence[str], settings: Mapping[str, Any]) -> int:
    """Return the exit code. The setting `guard` holds the arguments of `guarded`, for CFD jobs."""
    arguments = dict(settings)
    log = paths.log(step, *names).absolute()

    def say(message: str) -> None:
        print(f"{step} {'/'.join(names)}: {message}", file=sys.stderr, flush=True)
        with suppress(OSError), log.open("a", encoding="utf-8") as stream:
            stream.write(message + "\n")

    try:
        relocate_matplotlib()
        log.parent.mkdir(parents=True, exist_ok=True)
        with ExitStack() as stack:
            if guard := arguments.pop("guard", None):
                from cfdpipe.workflow.guard import guarded  # the other jobs start faster without

                stack.enter_context(guarded(say, mpi=arguments.pop("mpi", ""), **guard))
            log.write_text("")
            import_module(f"cfdpipe.workflow.jobs.{step}").run(list(names), say, **arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
    except CfdpipeError as error:
        say(f"{FAILED}{error}")
        return error.exit_code
    except OSError as error:
        say(f"{FAILED}{error}. Check the free disk space and permissions, and run again.")
        return 1
    except Exception:
        say(f"{FAILED}{traceback.format_exc()}")
        return 1
    return 0


def ignore_repeated_interrupts() -> None:
    """`timeout` passes each Ctrl-C on once more. One that lands in the clean-up can hang a job."""
    last = -math.inf

    def interrupt(*_: object) -> None:
        nonlocal last
        if time.monotonic() - last > CLEAN_UP_SECONDS:
            last = time.monotonic()
            raise KeyboardInterrupt

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)


def main(argv: Sequence[str] | None = None) -> int:
    parser = ArgumentParser(description="Run one job of the workflow.")
    parser.add_argument("step")
    parser.add_argument("names", nargs="+", help="what it works on; they also name its log")
    parser.add_argument("--settings", type=json.loads, default={}, help="what the result needs")
    parser.add_argument(
        "--run-options", type=json.loads, default={}, help="what leaves the result as it is"
    )
    args = parser.parse_args(argv)
    with redirect_stdout(sys.stderr):  # PyFoam prints on Ctrl-C
        return run_job(args.step, args.names, args.settings | args.run_options)


if __name__ == "__main__":
    ignore_repeated_interrupts()
    raise SystemExit(main())
