"""Keep a result's error bars beside it. They take a second, and several processes show them."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import version
from typing import TypeVar

from cfdpipe.files.output import write_text
from cfdpipe.pressure.result import Result

Figures = TypeVar("Figures")


def kept(compute: Callable[[Result], Figures], result: Result) -> Figures:
    """`compute(result)`, anew if cfdpipe's version or the case on any grid has changed."""
    file, stamp = result.folder / f".{compute.__name__}.json", _stamp(result)
    with suppress(OSError, ValueError, LookupError, TypeError):
        return json.loads(file.read_bytes())[stamp]
    figures = compute(result)
    if (result.folder / "summary.json").exists():
        with suppress(OSError):
            write_text(file, json.dumps({stamp: figures}))
    return figures


def _stamp(result: Result) -> str:
    case = result.folder.parent
    files = sorted([*case.glob("*/summary.json"), *case.glob("*/second_state/surface.*")])
    times = [(str(file.relative_to(case)), file.stat().st_mtime_ns) for file in files]
    return hashlib.sha256(repr((version("cfdpipe"), result.summary, times)).encode()).hexdigest()
