"""Split a DXF file into its records: entities, layers and the starts and ends of sections."""

# ezdxf's documents load at about 1 MB a second, so only its decoder of binary files is used.

from collections.abc import Iterable, Iterator
from io import BytesIO
from pathlib import Path
from typing import Any

from cfdpipe.files.text import read_bytes, read_text
from cfdpipe.loads.structure.model import MAX_BYTES

BINARY_MARK = b"AutoCAD Binary DXF"

Tags = list[tuple[int, Any]]
"""Group codes with their values, which `int`, `float` and `name` convert."""


def records(path: Path) -> Iterator[tuple[str, Tags]]:
    """Each record's kind and its tags. Raises ValueError where the file is no DXF."""
    kind = ""
    tags: Tags = []
    for tag in _tags(path):
        if tag[0]:
            tags.append(tag)
            continue
        yield kind, tags
        kind, tags = name(tag[1]), []
        if kind == "EOF":
            return
    yield kind, tags


def name(value: bytes | str) -> str:
    """In capitals. Bytes of an unknown code page are kept, so that different names stay so."""
    text = value if isinstance(value, str) else value.decode("utf-8", "surrogateescape")
    return text.strip().upper()


def _tags(path: Path) -> Iterable[tuple[int, Any]]:
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(BINARY_MARK):
        from ezdxf.lldxf.tagger import binary_tags_loader  # slow to import

        return ((tag.code, tag.value) for tag in binary_tags_loader(data))
    if b"\0" in data[:8] or b"\n" not in data[:1000]:
        data = read_text(path, MAX_BYTES).encode()
    lines = BytesIO(data.removeprefix(b"\xef\xbb\xbf").lstrip())
    return zip(map(int, lines), lines, strict=False)
