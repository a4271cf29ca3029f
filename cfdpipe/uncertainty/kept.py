"""Keep a result's error bars beside it. They take a second, and several processes show them."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from cfdpipe.pressure.result import Result
from cfdpipe.records.record import Record, job_record, read_record

Figures = TypeVar("Figures")


def kept(compute: Callable[[Result], Figures], result: Result) -> Figures:
    """Return `compute(result)`, and compute it anew only if the case has changed on some grid."""
    file, case = result.folder / f".{compute.__name__}.json", result.case_folder.parent
    inputs = sorted([*case.glob("*/summary.json"), *case.glob("*/second_state/surface.*")])
    today, stored = job_record({}, inputs, case), read_record(file)
    if stored and "figures" in stored and not today.changes(stored):
        return stored["figures"]
    figures = compute(result)
    if (result.folder / "summary.json").exists():
        with suppress(OSError):
            Record({**today.facts, "figures": figures}).write(file)
    return figures
