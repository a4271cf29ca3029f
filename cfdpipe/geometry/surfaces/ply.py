"""Read the points and faces of a PLY file, binary or ASCII.

meshio refuses common forms, such as faces under `vertex_index`. trimesh refuses a binary file that
mixes triangles and quads, cuts mixed faces into triangles, and reads a text that is cut short.
"""

import re
import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from io import BytesIO
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.files.text import read_bytes, read_text
from cfdpipe.geometry.surfaces.stl import MAX_BYTES, MAX_TRIANGLES, check_count

MAX_POINTS = 3 * MAX_TRIANGLES

_CODES = {
    name: code
    for names in (
        "char uchar short ushort int uint float double",
        "int8 uint8 int16 uint16 int32 uint32 float32 float64",
    )
    for name, code in zip(names.split(), "bBhHiIfd", strict=True)
}
_BYTE_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}

Take = Callable[[str, int], Sequence[Any]]
"""Gives the next values of the file, for their type's `struct` code and their number."""


@dataclass
class _Element:
    count: int
    properties: dict[str, list[str]] = field(default_factory=dict)
    """Each one's type; for a list, that of its length comes first."""


def read_ply(file: Path) -> tuple[Floats, list[list[int]]]:
    data = read_bytes(file, MAX_BYTES)
    if b"binary_" not in data[:4096]:
        data = read_text(file, MAX_BYTES).encode()
    try:
        header, body = re.split(rb"end_header[ \t]*\r?\n", data, maxsplit=1)
        byte_order, elements = _header(header.decode("latin-1"))
        if "face" not in elements or not elements["face"].count:
            return np.empty((0, 3)), []
        check_count(elements["face"].count, file)
        take = _binary(body, byte_order) if byte_order else _ascii(body)
        columns: dict[str, dict[str, list[Any]]] = {}
        for name, element in elements.items():
            if not {"vertex", "face"} <= columns.keys():
                columns[name] = _columns(element, take)
        faces = columns["face"].get("vertex_indices") or columns["face"]["vertex_index"]
        points = np.column_stack([columns["vertex"][axis] for axis in "xyz"]).astype(float)
        return points, [[int(np.int32(corner)) for corner in face] for face in faces]
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, OverflowError, struct.error):
        raise InputError("the PLY file is damaged or cut short", "Export it again.") from None


def _header(text: str) -> tuple[str, dict[str, _Element]]:
    byte_order, elements, name = "", {}, ""
    for line in text.split("\n"):
        match line.split():
            case ["format", form, _]:
                byte_order = _BYTE_ORDERS[form]
            case ["element", name, count]:
                elements[name] = _Element(int(count))
            case ["property", *types, key]:
                elements[name].properties[key] = [_CODES[kind] for kind in types if kind != "list"]
    return byte_order, elements


def _columns(element: _Element, take: Take) -> dict[str, list[Any]]:
    if element.count > MAX_POINTS:
        raise InputError(
            f"{element.count:,} points or edges are over the limit of {MAX_POINTS:,}",
            "Export a coarser surface.",
        )
    columns: dict[str, list[Any]] = {name: [] for name in element.properties}
    for _ in range(element.count):
        for name, codes in element.properties.items():
            (value,) = take(codes[0], 1)
            columns[name].append(take(codes[1], value) if len(codes) > 1 else value)
    return columns


def _binary(body: bytes, byte_order: str) -> Take:
    stream = BytesIO(body)

    def take(code: str, count: int) -> Sequence[Any]:
        form = f"{byte_order}{count}{code}"
        return struct.unpack(form, stream.read(struct.calcsize(form)))

    return take


def _ascii(body: bytes) -> Take:
    words = (word for line in BytesIO(body.replace(b",", b".")) for word in line.split())

    def take(code: str, count: int) -> Sequence[Any]:
        values = [float(word) if code in "fd" else int(word) for word in islice(words, count)]
        if len(values) < count:
            raise ValueError
        return values

    return take
