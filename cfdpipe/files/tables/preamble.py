"""Check the comments and titles above a table that has no known header.

The columns of such a table are taken in their documented order. That is right under a title such
as "Pantheon, Rome", but under "level, offset" it would swap them.
"""

import re
from collections.abc import Iterator, Sequence

from cfdpipe.files.numerals import is_number
from cfdpipe.files.tables.columns import Column, is_unit
from cfdpipe.files.tables.headers import header_splits, listed, matches, unknown_header
from cfdpipe.files.tables.lines import Line
from cfdpipe.files.tables.vocabulary import Meaning, meaning_of
from cfdpipe.files.text import quoted

MAX_WORDS = 4
"""The most words in a column's name. A longer cell is part of a sentence."""

_NUMBERED = re.compile(r"col(?:umn)?\.?\s*(\d{1,3})\s*[:=-]\s*(.+)", re.IGNORECASE)
_TITLE_ENDING = re.compile(  # as in "Velocity profile" or "Section Y-Y"
    r"(?<!of )(?<!the )\b(?:profile|outline|survey|table|data|distribution|curve|section|dome"
    r"|model|case|test|run|site|type|rev)(?:\s+(?:\w|\w-\w|\d+))?$",
    re.IGNORECASE,
)


def units_and_notes(
    preamble: list[Line], columns: Sequence[Column], wanted: Sequence[Column]
) -> tuple[list[str], list[str]]:
    """The unit that the lines above the rows give each column, and notes on what was assumed.

    `columns` are the first of `wanted`, one for each value in a row. Raises InputError if a line
    reads as a header that does not agree with them.
    """
    units, notes = [""] * len(columns), []
    lines = [line.uncommented() for line in preamble]
    for line, separator, cells in _lined_up(lines, len(columns), wanted):
        meanings = [meaning_of(cell, wanted) for cell in cells]
        pairs = list(zip(columns, meanings, strict=True))
        unknown = [(c, meaning) for c, meaning in pairs if c.name not in meaning.columns]
        only_units = all(is_unit(cell.strip("()[] ")) for cell in cells)
        is_title = _is_title(line, separator, cells, meanings, wanted)
        is_title |= _are_placeholders(cells, columns)
        share_of_names = sum(meaning.could_be_name for meaning in meanings) / len(cells)
        mostly_names = share_of_names > 0.5
        conflict = any(
            share_of_names >= 0.5 if meaning.names_quantity else meaning.columns and mostly_names
            for _, meaning in unknown
        )
        # A single unknown name must be the one required column that is left.
        one_left = len(unknown) == 1 < len(columns) and unknown[0][0].required and not conflict
        if only_units or not unknown or (one_left and (mostly_names or not is_title)):
            units = [meaning.unit or old for meaning, old in zip(meanings, units, strict=True)]
            notes += [
                f"The column {quoted(cell)} was taken as {column.name}."
                for cell, (column, meaning) in zip(cells, pairs, strict=True)
                if not only_units and not (meaning.documented and column.name in meaning.columns)
            ]
            continue
        is_last = line == lines[-1]
        is_header = conflict or mostly_names or (is_last and _is_written_as_row(line, separator))
        drops_unit = any(c.factor(m.unit) not in (1, None) for c in columns for m in meanings)
        is_short = max(meaning.word_count for meaning in meanings) <= MAX_WORDS
        if is_short and (drops_unit or (is_header and not is_title)):
            raise unknown_header(line, cells, wanted, "if this is no header, add one under it")
        if is_last or conflict or any(meaning.could_be_name for meaning in meanings):
            notes.append(
                f"{quoted(line.text)} was not read as a header. The columns were taken in the "
                f"order {listed(columns)}; if that is wrong, add a header."
            )
    return units, notes


def _lined_up(
    lines: list[Line], count: int, wanted: Sequence[Column]
) -> Iterator[tuple[Line, str, list[str]]]:
    """The lines that could name `count` columns, each with its separator and those names."""
    numbered = {int(m[1]): m[2] for line in lines if (m := _NUMBERED.fullmatch(line.text))}
    if sorted(numbered) == list(range(1, count + 1)):
        cells = [numbered[number] for number in sorted(numbered)]
        yield Line(lines[-1].number, ", ".join(cells)), ",", cells
    for line in (line for line in lines if not _NUMBERED.fullmatch(line.text)):
        for separator, cells in header_splits(line.text):
            named = len(cells) > count and len(matches(cells[:count], wanted)) == count
            if (named or len(cells) == count) and not any(map(is_number, cells[:count])):
                yield line, separator, cells[:count]
                break


def _is_title(
    line: Line, separator: str, cells: list[str], meanings: list[Meaning], wanted: Sequence[Column]
) -> bool:
    """Whether the line names the table, though it may hold a word such as "velocity"."""
    if separator == " " and len(line.text.split()) == len(cells) > 1:
        return bool(_TITLE_ENDING.search(line.text.strip()) or matches([line.text], wanted))
    others = [m for cell, m in zip(cells, meanings, strict=True) if not _TITLE_ENDING.search(cell)]
    return 0 < len(others) < len(cells) and not any(other.names_quantity for other in others)


def _are_placeholders(cells: list[str], columns: Sequence[Column]) -> bool:
    """Whether the names only count the columns: "a, b", "i, j, k" or "col1, col2"."""
    has_id = columns[0].text and not columns[0].required
    names = [cell.casefold() for cell in cells[has_id:]]
    stems, endings = {name[:-1] for name in names}, "".join(name[-1:] for name in names)
    counts = any(
        series.startswith(endings) for series in ("0123456789", "123456789", "abcd", "ijkl")
    )
    return len(endings) > 1 and len(stems) == 1 and counts


def _is_written_as_row(line: Line, separator: str) -> bool:
    """Whether it has no capitals and no spaces, like a header that a program wrote."""
    text = line.text.strip()
    return separator != " " and " " not in text and text == text.lower()
