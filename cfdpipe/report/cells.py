"""The text of a table's cells."""

import math
import re
from collections.abc import Sequence
from itertools import zip_longest
from numbers import Integral, Real
from typing import Any

import numpy as np

SIGNIFICANT_DIGITS = 4
FIXED_RANGE = (1e-4, 1e9)
"""A column whose largest number is outside it is written in powers of ten."""
PHONE_LETTERS = 47
"""About so many fit across a phone's screen, in a table."""
_NUMBER = r"[-+]?\d[\d,.]*(e[-+]?\d+)?%?"
_FIGURES = re.compile(rf"{_NUMBER}( (±|/|to) {_NUMBER})?")
Rows = Sequence[Sequence[Any]]


def format_cell(value: Any) -> str:
    """Four significant digits for floats, yes or no for booleans, a dash for None and NaN."""
    if value is None:
        return "–"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return f"{int(value):,}" if abs(int(value)) >= 10_000 else str(value)
    if not isinstance(value, Real):
        return str(value)
    number = float(value) + 0.0
    if math.isnan(number):
        return "–"
    if 9999.5 <= abs(number) < 1e9:
        return f"{number:,.0f}"
    return f"{number:.{SIGNIFICANT_DIGITS}g}"


def format_rows(rows: Rows) -> list[list[str]]:
    """The same number of decimals down each column."""
    formats = [column_format(column) for column in zip_longest(*rows)]
    return [
        [
            format(value, spec) if _is_number(value) else format_cell(value)
            for value, spec in zip(row, formats, strict=False)
        ]
        for row in rows
    ]


def column_format(column: Sequence[Any]) -> str:
    """As many decimals as the numbers have, and at least two where all are under 10.

    They stop at four digits of the largest number, or two of the smallest if that takes more.
    """
    numbers = list(filter(_is_number, column))
    largest = float(max(map(abs, numbers), default=0))
    grouping = "," if largest >= 9999.5 else ""
    if all(isinstance(number, Integral) for number in numbers):
        return f"{grouping}d"
    if largest and not FIXED_RANGE[0] <= largest < FIXED_RANGE[1]:
        return "z.2e"
    sizes = [abs(float(number)) for number in numbers if abs(number) > 1e-6 * largest] or [1.0]
    most = max(_decimals(max(sizes), SIGNIFICANT_DIGITS), _decimals(min(sizes), 2))
    needed = max(len(f"{size:.{most}f}".partition(".")[2].rstrip("0")) for size in sizes)
    return f"z{grouping}.{max(needed, 2 if largest < 10 else 0)}f"


def numeric_columns(rows: Rows) -> set[int]:
    """Columns that hold a number somewhere, and so are set flush right."""
    return {
        column
        for row in rows
        for column, value in enumerate(row)
        if _is_number(value) or (isinstance(value, str) and _FIGURES.fullmatch(value))
    }


def is_wide(header: Sequence[str], rows: Rows) -> bool:
    """Return whether a table is wider than a phone, though its words be wrapped."""
    letters = 0
    for name, *cells in zip_longest(header, *format_rows(rows), fillvalue=""):
        parts = (part for c in cells for part in ([c] if _FIGURES.fullmatch(c) else c.split()))
        letters += 2 + max(map(len, [*parts, *str(name).split()]), default=0)
    return len(header) > 2 and letters > PHONE_LETTERS


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def _decimals(size: float, digits: int) -> int:
    return max(0, digits - 1 - math.floor(math.log10(size)))
