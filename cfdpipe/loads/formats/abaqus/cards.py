"""Split an Abaqus input file, and those that it includes, into keywords with their data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.files.foreign import refuse_foreign
from cfdpipe.files.text import quoted, read_text
from cfdpipe.loads.structure.model import MAX_BYTES, too_large

MAX_FILES = 1000
DEEPEST = 10
_CONTINUED = re.compile(
    r"^ *\*[A-Za-z].*(?:, *\n *(?:[A-Za-z ]+=.*|(?i:generate)\b.*))+", re.MULTILINE
)
_OPTION = re.compile(r'(?:"[^"]*"|[^,])+')


@dataclass(frozen=True, eq=False)
class Card:
    keyword: str
    """In capitals, without spaces."""
    options: dict[str, str]
    file: Path
    line: int
    rows: list[list[str]] = field(default_factory=list)

    def error(self, problem: str, remedy: str) -> InputError:
        return InputError(
            problem, remedy, file=self.file, place=f"line {self.line}, *{self.keyword}"
        )

    def name(self, option: str) -> str:
        """An option's value in the form in which names are compared."""
        if not self.options.get(option):
            raise self.error(f"{option} is missing", "Add it.")
        return self.options[option].strip('"').upper()

    def numbers(self, width: int, rows: int | None = None) -> Floats:
        """The start of each row. Whatever is left out is 0."""
        table = np.zeros((len(self.rows) if rows is None else rows, width))
        for values, row in zip(table, self.rows, strict=False):
            try:
                given = [float(cell.upper().replace("D", "E") or 0) for cell in row[:width]]
            except ValueError:
                given = [np.nan]
            values[: len(given)] = given
        if not (usable := (np.abs(table) < 1e12).all(axis=1)).all():
            row = self.rows[usable.argmin()]
            raise self.error(f"{quoted(', '.join(row))} is not a row of numbers", "Correct it.")
        return table


def read_cards(path: Path) -> list[Card]:
    cards: list[Card] = []
    for item in _items(path, [], 0):
        if isinstance(item, Card):
            cards.append(item)
        elif cards:
            cards[-1].rows.append(item)
    return cards


def _items(path: Path, sizes: list[int], depth: int) -> Iterator[Card | list[str]]:
    """Keywords and rows of data in their order. `sizes` are those of the files read so far."""
    refuse_foreign(path)
    text = read_text(path, MAX_BYTES)
    sizes.append(len(text))
    if sum(sizes) > MAX_BYTES or len(sizes) > MAX_FILES:
        raise too_large(path, f"{MAX_BYTES / 1e6:g} MB or {MAX_FILES} files, with its includes")
    # A keyword's options may go on in the next line. The empty line keeps the count.
    text = _CONTINUED.sub(
        lambda lines: lines[0].replace("\n", "") + "\n" * lines[0].count("\n"), text
    )
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith("**"):
            continue
        if not line.startswith("*"):
            yield [cell.strip() for cell in (line.rstrip(", ") or "0").split(",")]
            continue
        card = _card(line, path, number)
        if card.keyword != "INCLUDE":
            yield card
        if card.keyword in ("INCLUDE", "NODE", "ELEMENT") and "INPUT" in card.options:
            yield from _items(_included(card, depth), sizes, depth + 1)


def _card(line: str, file: Path, number: int) -> Card:
    keyword, *options = _OPTION.findall(line)
    pairs = (option.partition("=") for option in options)
    named = {key.replace(" ", "").upper(): value.strip() for key, _, value in pairs}
    return Card(re.sub(r"[*\s]", "", keyword).upper(), named, file, number)


def _included(card: Card, depth: int) -> Path:
    path = card.file.parent / card.options["INPUT"].strip('"').replace("\\", "/")
    if not path.is_file():
        raise card.error(f"there is no file {path}", "Give its path from this file's folder.")
    if depth >= DEEPEST:
        problem = f"the files include one another over {DEEPEST} deep, or without end"
        raise card.error(problem, "Put what this line includes in its place, or remove it.")
    return path
