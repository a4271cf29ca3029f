"""The published results, from which the cautions take their figures."""

import csv
import re

from cfdpipe.errors import CfdpipeError
from cfdpipe.files.shipped import shipped


def published_rows(name: str, **patterns: str) -> list[dict[str, str]]:
    """Return the rows of a published table whose columns match these regular expressions."""
    file = shipped("results/published") / name
    lines = file.read_text(encoding="utf-8").splitlines() if file.exists() else []
    rows = [
        row
        for row in csv.DictReader(lines)
        if all(re.fullmatch(pattern, row[column]) for column, pattern in patterns.items())
    ]
    if not rows:
        raise CfdpipeError(
            f"{file} lacks the runs that tell how far to trust a result. Publish the whole study, "
            "or restore the file with git or pip."
        )
    return rows
