"""Find the header, the separator and the rows of a table among titles and comments."""

# csv.Sniffer and pandas guess, and often pick the wrong separator under a title or with 1,5.

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from cfdpipe.errors import InputError
from cfdpipe.files.numerals import is_number
from cfdpipe.files.tables.columns import Column, is_unit
from cfdpipe.files.tables.datasets import DatasetName, dataset_columns
from cfdpipe.files.tables.headers import (
    ColumnPlace,
    Matches,
    UnknownColumnsError,
    header_splits,
    listed,
    matches,
    named_columns,
    refuse_repeats_and_typos,
    unknown_header,
    unused_cells,
)
from cfdpipe.files.tables.lines import (
    MAX_LINE,
    MAX_PREAMBLE,
    SEPARATORS,
    Line,
    filled_lines,
    first_lines,
    split,
    too_long,
)
from cfdpipe.files.tables.preamble import units_and_notes

_TOTAL = re.compile(r'[\s,;"]*(?:grand )?(?:totals?|sum)\b', re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """How the rows are split, and where each wanted column stands in them."""

    separator: str
    places: dict[str, ColumnPlace]
    width: int
    rows: list[Line]
    unused: Sequence[str] = ()
    """The names in the header that match no wanted column."""
    notes: Sequence[str] = ()
    names: Sequence[str] = ()
    """The cells of the header."""


class _Header(NamedTuple):
    line: Line
    cells: list[str]
    found: Matches
    separator: str
    """The separator of the rows under it, which may differ from the header's own."""


def has_header(text: str, columns: Sequence[Column]) -> bool:
    """Whether one of the first lines names the required columns. The rows are not checked."""
    lines = (line.lstrip("# \t")[:MAX_LINE] for line in text.split("\n", 10 * MAX_PREAMBLE)[:-1])
    return any(
        named_columns(cells, columns)
        for line in islice(filter(None, lines), MAX_PREAMBLE + 1)
        for cells in (split(line, separator) for separator in "\t;,")
    )


def find_layout(
    text: str, columns: Sequence[Column], max_rows: int, dataset: DatasetName | None = None
) -> Layout:
    lines = filled_lines(text, max_rows)
    body = [line for line in lines if not line.is_comment]
    if not body:
        raise InputError("the file holds no rows", f"Give the columns {listed(columns)}.")
    top = first_lines(body, MAX_PREAMBLE + 1)
    header = _best_header(top, body, columns) or _commented_header(lines, body, columns)
    if not header:  # a title may stand above the comments
        start = next((i for i, line in enumerate(top) if _holds_only_numbers(line)), 0)
        below_title = (
            [line for line in lines if line.number > top[start - 1].number] if start else []
        )
        header = _commented_header(below_title, body[start:], columns)
    if header:
        layout = _under_header(header, lines, columns, dataset)
    elif dataset is None:
        layout = _without_header(lines, body, columns)
    else:
        raise InputError(
            "`dataset` is given, but no header names the columns",
            f"Remove it, or name the columns {listed(columns)} under each data set's name.",
        )
    if not layout.rows:
        raise InputError("there are no rows under the header", "Add the values.")
    if len(layout.rows) > max_rows:
        raise too_long(max_rows)
    if _TOTAL.match(layout.rows[-1].text):
        place = f"line {layout.rows[-1].number}"
        raise InputError("the last row is a total, not data", "Remove it.", place=place)
    return layout


def _holds_only_numbers(line: Line) -> bool:
    return any(all(map(is_number, split(line.text, s) or [""])) for s in SEPARATORS)


def _commented_header(
    lines: list[Line], body: list[Line], columns: Sequence[Column]
) -> _Header | None:
    """NumPy and gnuplot write the header as the last comment above the rows."""
    comments = [line for line in first_lines(lines, MAX_PREAMBLE) if line.number < body[0].number]
    return _best_header([line.uncommented() for line in comments[::-1]], body, columns)


def _best_header(
    candidates: list[Line], body: list[Line], columns: Sequence[Column]
) -> _Header | None:
    options = []
    for line in candidates:
        for separator, cells in header_splits(line.text):
            if not (found := named_columns(cells, columns)):
                continue
            below = [row for row in body[: 2 * MAX_PREAMBLE] if row.number > line.number][:5]
            if separator == " " and _has_another_separator(line, below):
                continue
            used = _row_separator(below, len(cells), separator)
            # A title may name the columns too, but the rows do not line up under it,
            # so a line that the rows fit ranks first.
            rank = (used is not None, len(found), all(cells), used == separator)
            options.append((rank, _Header(line, cells, found, used or separator)))
    if not options:
        return None
    rank, header = max(options, key=lambda option: option[0])
    return header if rank[0] or header.line.number >= body[0].number else None


def _has_another_separator(header: Line, rows: list[Line]) -> bool:
    """Whether header and rows share a separator. Spaces in the header then lie within names."""
    return any(
        len(split(header.text, separator)) > 1
        and any(
            len(cells := split(row.text, separator)) > 1 and all(map(is_number, cells[:2]))
            for row in rows
        )
        for separator in ";|,"
    )


def _under_header(
    header: _Header, lines: list[Line], columns: Sequence[Column], dataset: DatasetName | None
) -> Layout:
    line, cells, found, separator = header
    at = next(i for i, other in enumerate(lines) if other.number == line.number)
    names = split(lines[at - 1].text, separator) if at else []
    block = dataset_columns(names, found, len(cells), dataset)
    rows = [row for row in lines[at + 1 :] if not row.is_comment and row.text != line.text]
    if len(block) < len(cells):
        cells = [cell * (position in block) for position, cell in enumerate(cells)]
        if not (found := named_columns(cells, columns)):
            raise unknown_header(line, cells, columns)
        # A shorter set leaves its last rows empty.
        rows = [row for row in rows if any(split(row.text, separator)[block.start : block.stop])]
    refuse_repeats_and_typos(line, cells, found, columns)
    places = {name: place[0] for name, place in found.items()}
    for row in rows[:1] + [row for row in lines[at + 1 : at + 2] if row.is_comment]:
        text = row.text.lstrip(" ").removeprefix("#")
        units = [cell.strip("()[]{} ") for cell in split(text, separator)]
        if row.is_comment and len(units) != len(cells):
            continue
        if _is_units_row(units, places, columns) and not any(map(is_number, units)):
            rows, units = rows[not row.is_comment :], units + [""] * len(cells)
            places = {name: ColumnPlace(i, unit or units[i]) for name, (i, unit) in places.items()}
    return Layout(separator, places, len(cells), rows, unused_cells(cells, found), names=cells)


def _row_separator(rows: list[Line], width: int, likeliest: str) -> str | None:
    """The separator that splits the first row of numbers into `width` cells, if any does."""
    for separator in (likeliest, *SEPARATORS):
        for cells in (split(row.text, separator) for row in rows):
            if not any(is_number(cell) for cell in cells):
                continue
            if len(cells) == width or (separator == likeliest != " " and 1 < len(cells) < width):
                return separator
            break
    return None


def _is_units_row(
    cells: list[str], places: dict[str, ColumnPlace], columns: Sequence[Column]
) -> bool:
    numeric = {places[c.name].position for c in columns if c.name in places and not c.text}
    given = [cell for position, cell in enumerate(cells) if position in numeric and cell]
    return bool(given) and all(map(is_unit, given))


def _without_header(lines: list[Line], body: list[Line], columns: Sequence[Column]) -> Layout:
    """Take the columns in their documented order, if the rows leave no doubt about it."""

    def is_row(cells: list[str]) -> bool:
        texts = {position for position, column in enumerate(columns) if column.text}
        numbers = [cell for position, cell in enumerate(cells) if cell and position not in texts]
        return len(cells) >= min(2, len(columns)) and all(map(is_number, numbers or [""]))

    sample = first_lines(body, 2 * MAX_PREAMBLE)
    tables = {s: [split(line.text, s) for line in sample] for s in SEPARATORS}
    separator = max(SEPARATORS, key=lambda s: sum(map(is_row, tables[s])))
    table = tables[separator]
    start = next((i for i, cells in enumerate(table[: MAX_PREAMBLE + 1]) if is_row(cells)), None)
    if start is None:
        widest = max((rows[0] for rows in tables.values()), key=len)
        raise unknown_header(body[0], widest, columns)
    rows = [cells for cells in table[start:] if cells]
    margin = min(next((i for i, cell in enumerate(cells) if cell), 0) for cells in rows)
    width = len(table[start])
    for line, cells in zip(body[:start], table, strict=False):
        # Passing over a header that is not understood could swap the columns or drop a unit.
        in_line = len(cells) == width and (separator != " " or line == body[start - 1])
        if in_line or (cells and is_number(cells[0])) or len(matches(cells, columns)) > 1:
            raise unknown_header(line, cells, columns)
    count = width - margin
    if count > sum(not column.extra for column in columns) or any(
        column.required for column in columns[count:]
    ):
        raise UnknownColumnsError(
            f"there is no header, and the row has {count} values",
            f"Add a header that names the columns {listed(columns)}.",
            place=f"line {body[start].number}",
        )
    above = [line for line in lines[: 10 * MAX_PREAMBLE] if line.number < body[start].number]
    preamble = first_lines(above[::-1], MAX_PREAMBLE)[::-1]
    units, notes = units_and_notes(preamble, columns[:count], columns)
    places = {columns[i].name: ColumnPlace(margin + i, unit) for i, unit in enumerate(units)}
    return Layout(separator, places, width, body[start:], notes=notes)
