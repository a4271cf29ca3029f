"""Split a table's text into lines, and a line into cells."""

# `csv` splits quoted cells, but knows neither comments nor columns aligned with spaces.

import csv
import re
from itertools import accumulate
from typing import NamedTuple

from cfdpipe.errors import InputError

MAX_PREAMBLE = 100
MAX_LINE = 100_000
MAX_EMPTY_LINES = 1_048_576  # spreadsheets may export all the empty rows of a sheet
SEPARATORS = ("\t", ";", "|", ",", " ")

_QUOTED_CELL = re.compile(r'(?:^|(?<=[,;\t]))"(?:[^"]++|"")*+"(?=[,;\t]|$)', re.MULTILINE)
_WORD = re.compile(r'"([^"]*)"|([^\s(\[]+(?:\s*[(\[][^()\[\]]*[)\]])?(?!\S)|\S+)')
_EMPTY = re.compile(r'[\s,;|"]*+|[\s|:+]*+[-=]{3}[-=\s|:+]*+|"?sep=.?"?[,;]*|```\w*')
# A spreadsheet's error value in the first column must not pass for a comment.
_COMMENT = re.compile(r'[ \t"]*#(?!N/A|[A-Z/0]+[!?]|#+[,;\t]+[^,;\t])')
_REMARK = re.compile(r"(?<=\d)\s+#\s.*")


class Line(NamedTuple):
    number: int
    text: str

    @property
    def is_comment(self) -> bool:
        return "#" in self.text and _COMMENT.match(self.text) is not None

    def uncommented(self) -> "Line":
        """The line without its comment sign, even if a spreadsheet has put that inside quotes."""
        return Line(self.number, re.sub(r'^[ \t]*("?)[#%!/* \t]*', r"\1", self.text))


def split(text: str, separator: str) -> list[str]:
    """The cells of a line, without the empty ones at its end."""
    if "#" in text and '"' not in text:
        text = _REMARK.sub("", text)
    if separator == " ":
        if '"' in text or "(" in text or "[" in text:
            return [inside or word for inside, word in _WORD.findall(text)]
        return text.split()
    if '"' in text:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    else:
        cells = text.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def filled_lines(text: str, max_rows: int) -> list[Line]:
    """The lines that are not empty. A line break within a quoted cell does not end a line."""
    if text.count("\n") > max_rows + MAX_EMPTY_LINES:
        raise too_long(max_rows)
    if '"' in text:
        text = _QUOTED_CELL.sub(lambda cell: cell[0].replace("\n", "\r"), text)
    lines, number, rows = [], 1, 0
    for raw in text.replace("\u061b", ";").replace("\u060c", ",").split("\n"):
        if len(raw) > MAX_LINE:
            raise InputError(
                f"the line is over the limit of {MAX_LINE:,} characters",
                "Put each row on a line of its own.",
                place=f"line {number}",
            )
        if raw and not _EMPTY.fullmatch(raw):
            lines.append(Line(number, raw.replace("\r", " ")))
            rows += not lines[-1].is_comment
            if rows > max_rows + MAX_PREAMBLE + 2:  # with the header and its units
                raise too_long(max_rows)
        number += 1 + raw.count("\r")
    return lines


def first_lines(lines: list[Line], count: int) -> list[Line]:
    """The first lines, and fewer of them if they are very long."""
    ends = accumulate(len(line.text) for line in lines[:count])
    return [line for line, end in zip(lines, ends, strict=False) if end <= MAX_LINE]


def too_long(max_rows: int) -> InputError:
    return InputError(f"the table is over the limit of {max_rows:,} rows", "Give fewer rows.")
