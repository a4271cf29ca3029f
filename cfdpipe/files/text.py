"""Decode text files as editors and spreadsheets save them."""

# charset-normalizer guesses, and takes short Western or Persian tables for Chinese.

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path

from cfdpipe.errors import InputError, OutOfRangeError

UNREADABLE = "\ufffd"
SAVE_AS_UTF8 = "Save the file as UTF-8."
ZIP_MARK = b"PK\x03\x04"

_BYTE_ORDER_MARKS = (  # UTF-32 first, since its mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    ZIP_MARK: "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an older or password-protected Excel or Word file",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF",
    b"{\\rtf": "rich text",
}
# A file does not say which legacy code page it uses. These bytes mean the same in all of
# Windows 1250 to 1258; any other becomes UNREADABLE, which matters only in a value that is used.
_LEGACY = {0xDC00 + byte: UNREADABLE for byte in range(128, 256)} | {
    0xDC00 + byte: bytes([byte]).decode("cp1252") for byte in b"\x91\x92\x93\x94\x96\x97\xa0\xb0"
}
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u061c\u202a-\u202e\u2060\u2066-\u2069]")
_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u3000]")


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text with plain spaces and line feeds, and without invisible marks."""
    text = _decode(read_bytes(path, max_bytes, as_text=True), path).rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("this is not a text file", "Save it as plain UTF-8 text.", file=path)
    return plain_text(text)


def plain_text(text: str) -> str:
    if not text.isascii():
        text = _SPACES.sub(" ", _INVISIBLE.sub("", text))
        text = re.sub("[\x85\u2028\u2029]", "\n", text)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def folded(name: str) -> str:
    """The form in which names are compared: without case, spaces, hyphens or underscores."""
    return re.sub(r"[\s_-]+", "", name.casefold())


def closest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known name of which `name` is most likely a typo."""
    by_form = {folded(candidate): candidate for candidate in known}
    matches = get_close_matches(folded(name[:100]), by_form, n=1, cutoff=cutoff)
    return by_form[matches[0]] if matches else None


def quoted(value: object) -> str:
    """A user's value in quotes, shortened and escaped so that a message stays on one line."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


@contextmanager
def in_file(file: Path | str) -> Iterator[None]:
    """Name the file in any InputError that names none."""
    try:
        yield
    except InputError as error:
        if error.file:
            raise
        kind = OutOfRangeError if isinstance(error, OutOfRangeError) else InputError
        raise kind(error.problem, error.remedy, file=file, place=error.place) from None


def read_bytes(path: Path, max_bytes: int, as_text: bool = False) -> bytes:
    try:
        with path.open("rb") as stream:
            data = stream.read(max_bytes + 1)
    except FileNotFoundError:
        raise InputError("no such file", "Check its name and folder.", file=path) from None
    except IsADirectoryError:
        raise InputError("this is a folder", "Name a file in it.", file=path) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"the file cannot be read ({cause})", "Check its path and permissions.", file=path
        ) from None
    for start, kind in _NOT_TEXT.items():
        if as_text and data.startswith(start):
            raise InputError(
                f"this is {kind}, not a text file",
                "Save it as plain text (from a spreadsheet, as CSV).",
                file=path,
            )
    if len(data) > max_bytes:
        raise InputError(
            f"the file is over the limit of {max_bytes / 1e6:g} MB",
            "Check that it is the right file, or shorten it.",
            file=path,
        )
    return data


def _decode(data: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None:
        # Without a byte-order mark, UTF-16 shows by a zero byte beside each digit and Latin letter.
        head = data[:4096].rstrip(b"\0")
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if abs(even - odd) <= len(head) / 10:
            text = data.decode("utf-8", "surrogateescape")
            return text if text.isascii() else text.translate(_LEGACY)
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        raise InputError(
            f"the file begins as {encoding.upper()} but is damaged or cut short",
            SAVE_AS_UTF8,
            file=path,
        ) from None
