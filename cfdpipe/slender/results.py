"""Tables and figures on their way to a folder or a report."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from cfdpipe.errors import InputError
from cfdpipe.files.output import write_bytes, write_csv
from cfdpipe.report.page import Table

Rows = Sequence[Mapping[str, Any]]


def write_results(
    folder: Path, files: Mapping[str, Rows | bytes], inputs: Collection[Path] = ()
) -> None:
    """Write rows as CSV and bytes as they are, but never over one of the inputs."""
    for path in (folder / name for name in files):
        if path.exists() and any(path.samefile(source) for source in inputs):
            raise InputError("a result would replace this input", "Give another --out.", file=path)
    for name, content in files.items():
        if isinstance(content, bytes):
            write_bytes(folder / name, content)
        else:
            write_csv(folder / name, {key: [row[key] for row in content] for key in content[0]})


def table(rows: Rows, caption: str) -> Table:
    header = [key.replace("_", " ") for key in rows[0]]
    return Table(header, [list(row.values()) for row in rows], caption)


def finding(claim: str, paper: str, ours: str, holds: bool) -> dict[str, str]:
    verdict = "holds" if holds else "differs"
    return {"finding": claim, "paper": paper, "ours": ours, "verdict": verdict}
