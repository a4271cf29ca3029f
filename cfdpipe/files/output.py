"""Write files whole or not at all."""

# The standard library has no atomic write, and ours also serves libraries that want a path.

import csv
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.stem}.{os.getpid()}{path.suffix}")
    try:
        yield scratch
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def to_json(data: Any) -> str:
    """JSON text of plain data, NumPy arrays and scalars included."""
    return json.dumps(data, indent=2, allow_nan=False, default=lambda value: value.tolist())


def write_json(path: Path, data: Any) -> None:
    write_text(path, to_json(data) + "\n")


def write_csv(path: Path, columns: Mapping[Any, Iterable[Any]], digits: int = 7) -> None:
    """Write named columns of equal length. None and NaN become empty cells."""
    cells = [[_cell(value, digits) for value in column] for column in columns.values()]
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(_cell(name, digits) for name in columns)
        writer.writerows(zip(*cells, strict=True))


def _cell(value: Any, digits: int) -> str:
    if isinstance(value, float):
        return f"{value + 0.0:.{digits}g}" if value == value else ""
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value  # or a spreadsheet would run it as a formula
    return "" if value is None else str(value)
