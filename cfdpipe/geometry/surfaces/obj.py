"""Read the points, faces and lines of an OBJ file.

meshio refuses texture points, colours and relative indices. trimesh cuts faces into triangles,
renumbers the points, and passes over what it cannot read.
"""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.files.text import quoted, read_text
from cfdpipe.geometry.surfaces.stl import MAX_BYTES, check_count

_STATEMENT = re.compile(
    r"^[^\S\n]*(v|f|l|deg|curv|surf)(?!\S)((?:[^\n#\\]++|\\[ \t]*\n)*+)",
    re.MULTILINE | re.IGNORECASE,
)
_KINDS = {"v": "point", "f": "face"}


def read_obj(
    file: Path, faces_only: bool = False
) -> tuple[Floats, list[list[int]], list[tuple[int, int]], int]:
    """Points, faces, lines, and the number of free-form curves and surfaces, which are not read.

    `faces_only` passes over lines, and refuses a free-form surface, which would leave a hole.
    """
    points: list[tuple[float, float, float]] = []
    faces: list[list[int]] = []
    lines: list[tuple[int, int]] = []
    straight, free_forms = False, 0
    for statement in _STATEMENT.finditer(read_text(file, MAX_BYTES)):
        kind, values = statement[1].lower(), statement[2].replace("\\", " ").split()
        if faces_only:
            check_count(len(faces), file)
            if kind == "surf":
                raise _refusal("this is a free-form surface", statement, file)
            if kind not in _KINDS:
                continue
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
                free_forms += 1
        except ValueError:
            problem = f"{quoted(statement[0].strip())} is not a {_KINDS.get(kind, 'line')}"
            raise _refusal(problem, statement, file) from None
    return np.array(points).reshape(-1, 3), faces, lines, free_forms


def _refusal(problem: str, statement: re.Match[str], file: Path) -> InputError:
    number = 1 + statement.string.count("\n", 0, statement.start())
    remedy = "Correct it, or export the file again as a polygon mesh."
    return InputError(problem, remedy, file=file, place=f"line {number}")


def _rows(values: list[str], points: int, least: int) -> list[int]:
    """Each value is a point's number, then its texture's and normal's. Negative ones count back."""
    numbers = [int(value.partition("/")[0]) for value in values]
    if len(numbers) < least or max(map(abs, numbers)) > MAX_BYTES:
        raise ValueError
    return [points + number if number < 0 else number - 1 for number in numbers]
