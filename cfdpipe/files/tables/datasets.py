"""Pick one of the data sets that stand side by side, as WebPlotDigitizer exports them."""

# No table library reads this layout.

from itertools import pairwise

from cfdpipe.errors import InputError
from cfdpipe.files.numerals import lone_number
from cfdpipe.files.tables.headers import Matches
from cfdpipe.files.text import folded, quoted

DatasetName = str | float
"""YAML reads a name such as 5e5 as a number."""


def dataset_columns(
    names: list[str], found: Matches, width: int, dataset: DatasetName | None
) -> range:
    """The positions of the chosen set. `names` is the row above the header."""
    starts = [position for position, name in enumerate(names) if name]
    blocks = [range(*ends) for ends in pairwise([*starts, width])]
    repeated = max(found.values(), key=len)
    # A comma within a name shifts the later names off their columns, so then none is used.
    if len(blocks) != len(repeated) or any(
        place.position not in block or len(block) < len(blocks[0])
        for place, block in zip(repeated, blocks, strict=True)
    ):
        if dataset is None:
            return range(width)
        raise InputError(
            f"{_shown(dataset)} is not found: the row above the header does not name the data sets",
            "Put each name, without commas, over its set's first column, or remove `dataset`.",
        )
    names = [names[start] for start in starts]
    choices = ", ".join(map(quoted, names[:12])) + (", ..." if len(names) > 12 else "")
    if dataset is None:
        if len(names) == 1:
            return range(width)
        raise InputError(
            f"the file holds {len(names)} data sets: {choices}",
            "Put each in a file of its own or, for a measurement or an outline, "
            f"choose one with `dataset: {quoted(names[0])}`.",
        )
    chosen = [i for i, name in enumerate(names) if name == dataset] or [
        i for i, name in enumerate(names) if _is_called(name, dataset)
    ]
    if len(chosen) > 1:
        raise InputError(f"{len(chosen)} data sets are called {_shown(dataset)}", "Rename them.")
    if not chosen:
        raise InputError(f"no data set is called {_shown(dataset)}", f"Choose from {choices}.")
    return blocks[chosen[0]]


def _is_called(name: str, dataset: DatasetName) -> bool:
    if not isinstance(dataset, str):
        return lone_number(name) == dataset
    # A hyphen may be a minus sign here, so unlike in other names it is not ignored.
    return [*map(folded, name.split("-"))] == [*map(folded, dataset.split("-"))]


def _shown(dataset: DatasetName) -> str:
    return quoted(dataset) if isinstance(dataset, str) else f"{dataset:g}"
