"""Read text files as editors and spreadsheets save them, and compare and quote users' names."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path

from cfdpipe.errors import InputError, OutOfRangeError

ZIP_MARK = b"PK\x03\x04"
# Unless it is held to these, chardet takes a few Western letters for those of other scripts.
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp1256")

_NOT_TEXT = {
    ZIP_MARK: "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an older or password-protected Excel or Word file",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF",
    b"{\\rtf": "rich text",
}
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u061c\u202a-\u202e\u2060\u2066-\u2069]")
_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u3000]")


def decoded(data: bytes) -> str | None:
    """Return the text that the bytes hold, or None if they are binary."""
    import chardet  # slow to import

    found = chardet.detect(data, max_bytes=len(data) + 1, include_encodings=ENCODINGS)
    return found["encoding"] and data.decode(found["encoding"], "replace")


def read_text(path: Path, max_bytes: int) -> str:
    """Return a file's text with plain spaces and line feeds, and without invisible marks."""
    return text_of(read_bytes(path, max_bytes), path)


def text_of(data: bytes, path: Path) -> str:
    """Return what `read_text` gives for a file with this content."""
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            remedy = "Save it as plain text (from a spreadsheet, as CSV)."
            raise InputError(f"this is {kind}, not a text file", remedy, file=path)
    text = decoded(data.rstrip(b"\x1a"))  # DOS ends a file with this mark
    if text is None or "\0" in text.rstrip("\0") or text.endswith("\ufffd"):
        problem = "this is not a text file, or it is damaged"
        raise InputError(problem, "Save it as plain UTF-8 text.", file=path)
    return plain_text(text.rstrip("\x1a\0"))


def plain_text(text: str) -> str:
    if not text.isascii():
        text = _SPACES.sub(" ", _INVISIBLE.sub("", text))
        text = re.sub("[\x85\u2028\u2029]", "\n", text)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def folded(name: str) -> str:
    """Return a name without case, spaces, hyphens or underscores, for comparing it."""
    return re.sub(r"[\s_-]+", "", name.casefold())


def closest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """Return the known name of which `name` is most likely a typo."""
    by_form = {folded(candidate): candidate for candidate in known}
    matches = get_close_matches(folded(name[:100]), by_form, n=1, cutoff=cutoff)
    return by_form[matches[0]] if matches else None


def quoted(value: object) -> str:
    """Quote a user's value, shortened and escaped so that a message stays on one line."""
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


def read_bytes(path: Path, max_bytes: int, if_too_large: str = "Shorten it.") -> bytes:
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
    if len(data) > max_bytes:
        problem = f"the file is over the limit of {max_bytes / 1e6:g} MB"
        raise InputError(problem, f"Check that it is the right file. {if_too_large}", file=path)
    return data
