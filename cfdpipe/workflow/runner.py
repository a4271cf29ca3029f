"""Run a job's function under its guard, and turn how it ends into a message and an exit code."""

import json
import sys
import time
import traceback
from argparse import ArgumentParser
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, redirect_stdout, suppress
from importlib import import_module
from typing import Any

from cfdpipe.errors import CfdpipeError
from cfdpipe.files.upkeep.home import relocate_matplotlib
from cfdpipe.workflow import paths
from cfdpipe.workflow.guard import guarded
from cfdpipe.workflow.job_log import FAILED, write_usage


def run_command(words: Sequence[str]) -> int:
    parser = ArgumentParser(description="Run one job of the workflow.")
    parser.add_argument("step")
    parser.add_argument("names", nargs="+", help="what it works on; they also name its log")
    parser.add_argument("--settings", type=json.loads, default={}, help="what the result needs")
    parser.add_argument(
        "--run-options", type=json.loads, default={}, help="what leaves the result as it is"
    )
    args, start = parser.parse_args(words), time.monotonic()
    with redirect_stdout(sys.stderr):  # PyFoam prints on Ctrl-C
        code = run_job(args.step, args.names, args.settings | args.run_options)
    with suppress(OSError):
        write_usage(paths.log(args.step, *args.names), time.monotonic() - start)
    return code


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
                stack.enter_context(guarded(say, mpi=arguments.pop("mpi", ""), **guard))
            log.write_text("")
            import_module(f"cfdpipe.workflow.jobs.{step}").run(list(names), say, **arguments)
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
