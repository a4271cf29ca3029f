"""Read the cells of an Excel workbook (.xlsx) as text."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from io import BytesIO
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

from cfdpipe.errors import InputError
from cfdpipe.files.text import ZIP_MARK, plain_text, read_bytes

MAX_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 250_000_000
MAX_CELLS = 5_000_000
"""In one sheet, counting empty rows and the empty cells within a row."""
HEAD_ROWS = 1000

Rows = list[list[str]]

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_CELL_END = re.compile(rb"</(?:\w+:)?c>")
_FILLED_ROW_END = re.compile(rb"</(?:\w+:)?c>(?:\s*<[^<>]*/>)*+\s*</(?:\w+:)?row>")
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].')


def is_workbook(path: Path | str) -> bool:
    """Whether the file begins as a workbook does, whatever its name."""
    try:
        if not Path(path).is_file():  # a pipe can be read only once
            return False
        with Path(path).open("rb") as stream:
            return stream.read(len(ZIP_MARK)) == ZIP_MARK
    except (OSError, ValueError):
        return False


@dataclass(frozen=True, eq=False)
class Sheet:
    """Cells are slow to read, so a sheet can be measured, and its top looked at, before that."""

    file: Path
    name: str
    data: bytes
    """The whole workbook."""

    def head(self) -> Rows:
        return self._read(HEAD_ROWS) or (self.rows() if self.filled_rows() else [])

    def rows(self) -> Rows:
        """Row n is at index n - 1, without its empty last cells.

        Numbers have a decimal point and all their digits, and a percentage its sign. A formula
        gives the value saved with it or, if it was never calculated, itself.
        """
        if self._count(_CELL_END) > MAX_CELLS:
            raise _too_many_cells(self.file)
        return self._read(None)

    def filled_rows(self) -> int:
        """Counted, since the size that a sheet states may be too small or include empty rows."""
        return self._count(_FILLED_ROW_END)

    def _count(self, pattern: re.Pattern[bytes]) -> int:
        with _reading(self.file):
            return sum(1 for _ in pattern.finditer(self._xml()))

    def _xml(self) -> bytes:
        with zipfile.ZipFile(BytesIO(self.data)) as archive:
            return archive.read(_book(self.data, True)[self.name]._worksheet_path)

    def _cells(self, saved_values: bool, limit: int | None) -> Iterator[tuple[Any, ...]]:
        sheet = _book(self.data, saved_values)[self.name]
        sheet.reset_dimensions()  # some programs state too small a range
        return islice(sheet.iter_rows(), limit)

    def _read(self, limit: int | None) -> Rows:
        rows: Rows = []
        count = 0
        with _reading(self.file):
            formulas = self._cells(False, limit) if _has_formulas(self._xml()) else iter(())
            for row, written in zip_longest(self._cells(True, limit), formulas, fillvalue=()):
                count += len(row) or 1
                if count > MAX_CELLS:
                    raise _too_many_cells(self.file)
                rows.append(_trimmed([_text(*cell) for cell in zip_longest(row, written)]))
        return _trimmed(rows)


def open_sheets(path: Path | str) -> list[Sheet]:
    """The visible sheets."""
    data = read_bytes(file := Path(path), MAX_BYTES)
    with _reading(file):
        with zipfile.ZipFile(BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise _too_large(file, f"{MAX_UNPACKED_BYTES / 1e6:g} MB when unpacked")
        sheets = _book(data, True).worksheets
    return [Sheet(file, sheet.title, data) for sheet in sheets if sheet.sheet_state == "visible"]


@lru_cache(maxsize=2)  # the nodes and the members may be sheets of one workbook
def _book(data: bytes, saved_values: bool) -> Any:
    from openpyxl import load_workbook  # slow to import, and most tables are text

    return load_workbook(BytesIO(data), read_only=True, data_only=saved_values)


def _has_formulas(xml: bytes) -> bool:
    return (b"<f" in xml or b":f" in xml) and _FORMULA.search(xml) is not None


@contextmanager
def _reading(file: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and charts, which we skip
            yield
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever a damaged part makes its parsers raise
        raise InputError(
            "this is not an .xlsx workbook, or it is damaged",
            "Save it again as .xlsx or CSV.",
            file=file,
        ) from None


def _text(cell: Any, written: Any) -> str:
    value = cell.value
    if value is None:
        never_calculated = written and written.data_type == "f" and cell.data_type == "n"
        return str(getattr(written.value, "text", written.value)) if never_calculated else ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        # 15% is stored as 0.15, which under a header in % would be divided by 100 again.
        shown = cell.number_format
        if "%" in shown and "%" in _LITERAL_IN_FORMAT.sub("", shown):
            return f"{Decimal(repr(value)).scaleb(2):f}%"
        text = repr(value).removesuffix(".0")
        # The label 001 is stored as 1, in the format 000.
        return text.zfill(len(shown)) if text.isdigit() and not shown.strip("0") else text
    return " ".join(plain_text(str(value)).split())


def _trimmed(items: list[Any]) -> list[Any]:
    while items and not items[-1]:
        items.pop()
    return items


def _too_many_cells(file: Path) -> InputError:
    return _too_large(file, f"{MAX_CELLS:,} cells in a sheet")


def _too_large(file: Path, limit: str) -> InputError:
    return InputError(
        f"the workbook is over the limit of {limit}",
        "Remove what is not needed, or save the table as CSV.",
        file=file,
    )
