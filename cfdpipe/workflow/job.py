"""One job of the workflow: `python -m cfdpipe.workflow.job STEP NAME... --settings JSON`.

It calls `run(names, say, **settings)` in the module cfdpipe.workflow.jobs.<STEP>. A rule gives the
settings as a parameter, so Snakemake reruns the job when they change.
"""

import json
import math
import signal
import sys
import time
from argparse import ArgumentParser
from collections.abc import Sequence
from contextlib import redirect_stdout
from typing import Any

from cfdpipe.workflow.runner import run_job

CLEAN_UP_SECONDS = 5


def as_json(**settings: Any) -> str:
    """For --settings and --run-options. Keys keep their order, which names a sweep's domes."""
    return json.dumps(settings)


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
