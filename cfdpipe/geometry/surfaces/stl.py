"""Read the triangles of an STL file, binary or ASCII.

trimesh refuses decimal commas, and gives an empty mesh for a file that is cut short.
"""

import re
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.files.text import quoted, read_text

MAX_BYTES = 100_000_000
MAX_TRIANGLES = 1_000_000

_EXPORT_AGAIN = "Export it again as STL."
_COARSER = "Export it as binary STL with fewer triangles; 100,000 are plenty."
_HEADER = 84
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])
_VERTEX = re.compile(r"vertex\s+(\S+\s+\S+\s+\S+)")
_NAMES = re.compile(r"solid\b(?:(?!facet\s+normal)[^\n])*")


def read_triangles(file: Path) -> Floats:
    """Corners as (triangle, corner, xyz). Stored normals are ignored: programs leave them wrong."""
    head, size = file_head(file)
    count = int.from_bytes(head[80:_HEADER], "little")
    # Binary files may begin with "solid" too, so the size decides.
    if size != _HEADER + count * _RECORD.itemsize and _is_text(head):
        triangles = _ascii(file)
    else:
        triangles = _binary(file, count, size)
    if not len(triangles):
        raise InputError("the file holds no triangles", _EXPORT_AGAIN, file=file)
    usable = (np.abs(triangles) < 1e30).all(axis=(1, 2))
    if not usable.all():
        place = f"triangle {usable.argmin() + 1}"
        raise InputError("a corner is NaN or infinite", _EXPORT_AGAIN, file=file, place=place)
    return triangles


def file_head(file: Path) -> tuple[bytes, int]:
    try:
        if not file.is_file():
            problem = "this is not a file" if file.exists() else "no such file"
            raise InputError(problem, "Check its name and folder.", file=file)
        size = file.stat().st_size
        with file.open("rb") as stream:
            head = stream.read(512)
    except OSError as error:
        problem = f"the file cannot be read ({error.strerror})"
        raise InputError(problem, "Check its path and permissions.", file=file) from None
    if not size:
        raise InputError("the file is empty", "Export or copy it again.", file=file)
    if size > MAX_BYTES:
        problem = f"the file is over the limit of {MAX_BYTES / 1e6:g} MB"
        raise InputError(problem, _COARSER, file=file)
    return head, size


def _is_text(head: bytes) -> bool:
    return b"\0" not in head or head.startswith((b"\xff\xfe", b"\xfe\xff"))


def check_count(count: int, file: Path) -> None:
    if count > MAX_TRIANGLES:
        problem = f"{count:,} triangles are over the limit of {MAX_TRIANGLES:,}"
        raise InputError(problem, _COARSER, file=file)


def _binary(file: Path, count: int, size: int) -> Floats:
    held = (size - _HEADER) // _RECORD.itemsize
    if held != count:
        problem = "this is not an STL file, or it is cut short"
        if held >= 0 and count <= 10 * MAX_TRIANGLES:
            problem = f"the header announces {count:,} triangles but the file holds {held:,}"
        raise InputError(problem, "Export or copy it again as STL.", file=file)
    check_count(count, file)
    with np.errstate(invalid="ignore"):
        return np.fromfile(file, _RECORD, count, offset=_HEADER)["corners"].astype(float)


def _ascii(file: Path) -> Floats:
    text = read_text(file, MAX_BYTES).lower()
    if not text.lstrip().startswith("solid"):
        raise InputError(
            "this is not an STL file",
            "Export the surface as STL, or as a file ending in .obj, .ply, .glb, .step or .iges.",
            file=file,
        )
    if text.rfind("endsolid") < text.rfind("endfacet"):
        raise InputError("the file is cut short: endsolid is missing", _EXPORT_AGAIN, file=file)
    text = _NAMES.sub("", text)
    count = text.count("endfacet")
    check_count(count, file)
    # Some exporters follow the locale; with spaces between numbers a comma can mean only this.
    corners = _VERTEX.findall(text.replace(",", "."))
    if len(corners) != 3 * count:
        problem = f"{count:,} facets have {len(corners):,} vertices instead of three each"
        raise InputError(problem, _EXPORT_AGAIN, file=file)
    numbers = np.empty((len(corners), 3))
    for index, corner in enumerate(corners):
        try:
            numbers[index] = corner.split()
        except ValueError:
            problem, place = f"{quoted(corner)} is not three numbers", f"triangle {index // 3 + 1}"
            raise InputError(problem, _EXPORT_AGAIN, file=file, place=place) from None
    return numbers.reshape(-1, 3, 3)
