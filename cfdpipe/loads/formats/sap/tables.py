"""The tables of a SAP2000 model, from its text file (.s2k), its workbook or a CSV file."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from cfdpipe.errors import InputError
from cfdpipe.files.foreign import refuse_foreign
from cfdpipe.files.tables.workbook import Sheet, is_workbook, open_sheets
from cfdpipe.files.text import folded, read_text
from cfdpipe.loads.structure.model import MAX_BYTES

JOINTS, AREAS, CONTROL = "Joint Coordinates", "Connectivity - Area", "Program Control"
LINES = ("Connectivity - Frame", "Connectivity - Cable")
HEADERS = {
    JOINTS: ({"joint", "xorr"}, {"joint", "globalx"}),
    AREAS: ({"area", "joint1"},),
    LINES[0]: ({"frame", "jointi"},),
    LINES[1]: ({"cable", "jointi"},),
    CONTROL: ({"currunits"},),
}
"""The tables that are read, and the fields by which each is known."""

_BY_TITLE = {folded(name): name for name in HEADERS}
_TITLE = re.compile(r'\s*"?TABLE:[\s"]*([^"]*)', re.IGNORECASE)
_FIELD = re.compile(r'(?<!\S)(\w+)=(?:"([^"]*)"|(\S*))')
_TEXT_FORM = re.compile(r'^\s*?TABLE: *".*\n\s*\w+=', re.IGNORECASE | re.MULTILINE)


@dataclass
class SapTable:
    """Fields go by their folded names, and a record lacks its empty ones."""

    records: list[dict[str, str]] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)


def read_sap_tables(path: Path) -> tuple[dict[str, SapTable], bool]:
    """No tables if the file is not SAP2000's; and whether it is in rows and columns."""
    tables: dict[str, SapTable] = {}
    refuse_foreign(path)
    if is_workbook(path):
        for sheet in filter(_may_hold_tables, open_sheets(path)):
            _add_grid(tables, sheet.rows())
        return tables, True
    text = read_text(path, MAX_BYTES)
    if _TEXT_FORM.search(text[:100_000]):
        _add_text(tables, text, path)
        return tables, False
    if re.search(r"XorR|GlobalX|JointI|Joint1", text[:100_000], re.IGNORECASE):
        _add_grid(tables, _csv_rows(text, path))
    return tables, True


def _may_hold_tables(sheet: Sheet) -> bool:
    """A plain table, or a long sheet of results, is not worth the time that it takes to read."""
    head = sheet.head()
    if any(_table_of(list(map(folded, row))) for row in head):
        return True
    titles = [found[1] for row in head if (found := _TITLE.match(next(filter(None, row), "")))]
    # SAP2000 names each sheet after its one table. Under another name, more may follow.
    return any(folded(title)[:4] != folded(sheet.name)[:4] for title in titles)


def _add_text(tables: dict[str, SapTable], text: str, path: Path) -> None:
    table = None
    for line in re.sub(r" _[ \t]*\n", " ", text).split("\n"):
        if title := _TITLE.match(line):
            name = _BY_TITLE.get(folded(title[1]))
            table = tables.setdefault(name, SapTable()) if name else None
        elif line.strip().upper() == "END TABLE DATA":
            return
        elif table is not None and not line.lstrip().startswith("$"):
            fields = {key.lower(): long or word for key, long, word in _FIELD.findall(line)}
            if fields:
                table.records.append({key: value for key, value in fields.items() if value})
    raise InputError(
        "the file ends before END TABLE DATA, so frames or areas may be missing",
        "Export it again, or add that line if the file is whole.",
        file=path,
    )


def _csv_rows(text: str, path: Path) -> Iterator[list[str]]:
    header = re.search(r"(?:Joint|Frame|Area|Cable)\"? *([,;\t])", text[:100_000], re.IGNORECASE)
    separator = header[1] if header else ","
    try:
        for row in csv.reader(text.split("\n"), delimiter=separator, skipinitialspace=True):
            yield [cell.strip() for cell in row]
    except csv.Error as error:
        raise InputError(f"this is not a table ({error})", "Export it again.", file=path) from None


def _add_grid(tables: dict[str, SapTable], rows: Iterable[list[str]]) -> None:
    """Each table is a title, a row of fields, a row of units and the records."""
    header: list[str] = []
    title, table = "", None
    for row in rows:
        first = next(filter(None, row), "#")
        if first.startswith("#"):
            continue
        if named := _TITLE.match(first):
            title, header, table = folded(named[1]), [], None
        elif not header:
            name = _table_of(header := list(map(folded, row)))
            if name is None:
                header = []
            # Without its title or its units, only the joints' header tells it from a plain table.
            elif title == folded(name) or (not title and name == JOINTS):
                table = tables.setdefault(name, SapTable())
        else:
            record = {key: cell for key, cell in zip(header, row, strict=False) if cell}
            if "Text" in row and not (table and table.records):
                if table is None and not title and (name := _table_of(header)):
                    table = tables.setdefault(name, SapTable())
                if table:
                    table.units = record
            elif table and folded(first) != next(filter(None, header)):
                table.records.append(record)


def _table_of(header: list[str]) -> str | None:
    fields = set(header)
    return next((name for name, signs in HEADERS.items() if any(s <= fields for s in signs)), None)
