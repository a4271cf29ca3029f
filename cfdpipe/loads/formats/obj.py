"""Read a structure from the faces and lines of an OBJ file."""

# meshio refuses texture points, colours and relative indices. trimesh cuts faces into triangles,
# and renumbers the points.

import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from cfdpipe.errors import InputError
from cfdpipe.files.text import quoted, read_text
from cfdpipe.loads.formats.drawn import drawn_structure
from cfdpipe.loads.structure.model import MAX_BYTES, Structure

_STATEMENT = re.compile(
    r"^[ \t]*(v|f|l|deg|curv|surf)[ \t]((?:[^\n#\\]++|\\[ \t]*\n)*+)", re.MULTILINE | re.IGNORECASE
)


def read_obj_structure(path: Path) -> Structure:
    points: list[tuple[float, float, float]] = []
    faces: list[list[int]] = []
    lines: list[tuple[int, int]] = []
    straight, curved = False, 0
    text = read_text(path, MAX_BYTES)
    for statement in _STATEMENT.finditer(text):
        kind, values = statement[1].lower(), statement[2].replace("\\", " ").split()
        try:
            if kind == "v":  # a weight or a colour may follow
                x, y, z = (float(value.replace(",", ".")) for value in values[:3])
                points.append((x, y, z))
            elif kind == "f":
                faces.append(_rows(values, len(points), least=3))
            elif kind == "l":
                lines += pairwise(_rows(values, len(points), least=2))
            elif kind == "deg":
                straight = values == ["1"]
            elif kind == "curv" and straight:  # its range comes before its points
                lines += pairwise(_rows(values[2:], len(points), least=2))
            else:
                curved += 1
        except ValueError:
            number = 1 + text.count("\n", 0, statement.start())
            raise InputError(
                f"{quoted(statement[0].strip())} is not a point, a face or a line",
                "Correct it, or export the file again.",
                file=path,
                place=f"line {number}",
            ) from None
    if curved and not (faces or lines):
        remedy = "Export it as a polygon mesh, or with its curves as polylines."
        raise InputError("it has only free-form curves and surfaces", remedy, file=path)
    warning = f"The file's {curved} free-form curves and surfaces are not read."
    array = np.array(points).reshape(-1, 3)
    return drawn_structure(array, faces, lines, path, warnings=(warning,) if curved else ())


def _rows(values: list[str], points: int, least: int) -> list[int]:
    """Each value is a point's number, then its texture's and normal's. Negative ones count back."""
    numbers = [int(value.partition("/")[0]) for value in values]
    if len(numbers) < least or max(map(abs, numbers)) > MAX_BYTES:
        raise ValueError
    return [points + number if number < 0 else number - 1 for number in numbers]
