"""Match the cells of a header to the wanted columns."""

# Table libraries match names exactly; here a name may have a synonym, a unit or extra words.

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from cfdpipe.errors import InputError
from cfdpipe.files.numerals import is_number
from cfdpipe.files.tables.columns import Column, header_readings, names_and_units
from cfdpipe.files.tables.lines import SEPARATORS, Line, split
from cfdpipe.files.text import closest, folded, quoted

_FILLER_WORDS = {"mean", "average", "avg", "local", "measured", "streamwise", "longitudinal"}
_FILLER_WORDS |= {"coordinate", "coord", "above", "ground", "the"}
_LABEL = re.compile(r"^(?:columns?|fields?|variables?|header|format)\s*[:=]\s*", re.IGNORECASE)
_WIDE_GAP = re.compile(r"\s{2,}(?![\s(\[])|(?<=[)\]])\s+(?![\s(\[])")


class UnknownColumnsError(InputError):
    """No header names the columns, so that only their values could tell which is which."""


class ColumnPlace(NamedTuple):
    """Where a wanted column stands, and the unit that the file gives it."""

    position: int
    unit: str = ""


Matches = dict[str, list[ColumnPlace]]


def header_splits(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each way to split a line into names, with its separator."""
    text = _LABEL.sub("", text.strip(" "))
    for separator in SEPARATORS:
        yield separator, split(text, separator)
    # Where spaces separate the columns, a name of several words ends at its unit or a wider gap.
    for cells in (re.split(r"\s{2,}", text), _WIDE_GAP.split(text)):
        if len(cells) > 1:
            yield " ", cells


def listed(columns: Sequence[Column]) -> str:
    required = ", ".join(column.name for column in columns if column.required)
    optional = [column.name for column in columns if not column.required]
    shown = ", ".join(optional[:8]) + (", ..." if len(optional) > 8 else "")
    return f"{required} (optional: {shown})".lstrip() if optional else required


def matches(cells: list[str], columns: Sequence[Column]) -> Matches:
    """The cells that name each column.

    A column's own name is sought first, then each alias in turn, and last any of them within a
    longer name such as "Mean velocity".
    """
    found: Matches = {}
    taken: set[int] = set()

    def match(readings: Callable[[str], dict[str, str]]) -> None:
        by_name: Matches = {}
        for position, cell in enumerate(cells):
            for name, unit in readings(cell).items() if position not in taken else ():
                by_name.setdefault(name, []).append(ColumnPlace(position, unit))
        for rank in range(max(len(column.names) for column in columns)):
            for column in columns:
                if column.name in found or rank >= len(column.names):
                    continue
                places = by_name.get(folded(column.names[rank]), [])
                if places := [place for place in places if place.position not in taken]:
                    found[column.name] = places
                    taken.update(place.position for place in places)

    match(header_readings)
    absent = [{folded(name) for name in c.names} for c in columns if c.name not in found]
    if absent:
        match(lambda cell: _names_within(cell, absent))
    return found


def _names_within(cell: str, synonyms: list[set[str]]) -> dict[str, str]:
    """The names within a cell such as "Mean velocity" or "Height above ground, z"."""
    readings = {}
    for name, unit in names_and_units(cell):
        words = re.split(r"[\s_,]+", name.casefold())
        if not 1 < len(words) <= 8:
            continue
        words = [word for word in words if word not in _FILLER_WORDS]
        readings[folded("".join(words))] = unit
        first, last = folded("".join(words[:-1])), folded("".join(words[-1:]))
        if first != last and any(last in names and first in names for names in synonyms):
            readings[last] = unit
    return readings


def named_columns(cells: list[str], columns: Sequence[Column]) -> Matches:
    """The columns that `cells` name, or none unless the required ones are among them."""
    if all(not cell or is_number(cell) for cell in cells):
        return {}
    found = matches(cells, columns)
    return found if all(column.name in found for column in columns if column.required) else {}


def unused_cells(cells: list[str], found: Matches) -> list[str]:
    used = {places[0].position for places in found.values()}
    return [cell for position, cell in enumerate(cells) if cell and position not in used]


def refuse_repeats_and_typos(
    header: Line, cells: list[str], found: Matches, columns: Sequence[Column]
) -> None:
    place = f"line {header.number}"
    for name, places in found.items():
        if len(places) > 1:
            first, second = (match.position + 1 for match in places[:2])
            raise InputError(
                f"columns {first} and {second} both give {name}",
                "Keep one of them; put each data set in a file of its own.",
                place=place,
            )
    # Ignoring a mistyped optional column would change the result unnoticed.
    absent = [name for c in columns if c.name not in found and not c.extra for name in c.names]
    for cell in unused_cells(cells, found):
        for reading in header_readings(cell):
            meant = closest(reading, absent, cutoff=0.85)
            if meant and re.sub(r"\d", "", reading) != re.sub(r"\d", "", folded(meant)):
                raise InputError(
                    f"unknown column {quoted(cell)}",
                    f"Did you mean {meant!r}? If not, remove the column.",
                    place=place,
                )


def unknown_header(
    line: Line, cells: list[str], columns: Sequence[Column], otherwise: str = ""
) -> InputError:
    found = matches(cells, columns)
    missing = [column.name for column in columns if column.required and column.name not in found]
    if found and missing:
        problem = f"the header {quoted(line.text)} has no column {missing[0]}"
        if unknown := unused_cells(cells, found):
            problem += f" (not understood: {', '.join(map(quoted, unknown[:3]))})"
    elif all(map(is_number, cells)):
        problem = "the header is missing"
    else:
        problem = f"{quoted(line.text)} is neither a known header nor a row of numbers"
    return UnknownColumnsError(
        problem,
        f"Name the columns {listed(columns)}; {otherwise or 'start any other text with #'}.",
        place=f"line {line.number}",
    )
