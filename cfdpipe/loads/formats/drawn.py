"""Make a structure of what a modelling program draws, whose faces and lines share no nodes."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.loads.lattice.bars import coincident
from cfdpipe.loads.structure.model import (
    NUMBERED_BY_ORDER,
    Structure,
    assemble,
    check_coordinates,
    check_nodes_exist,
    check_size,
)

SAME_POINT = 1e-5
"""Of the drawing's size."""


def first_at_place(points: Floats) -> Ints:
    if not len(points):
        return np.empty(0, dtype=np.int64)
    return coincident(points, SAME_POINT * np.ptp(points, axis=0).max())


def drawn_structure(
    points: Floats,
    faces: Sequence[Sequence[int]],
    lines: Sequence[Sequence[int]],
    file: Path,
    warnings: Sequence[str] = (),
) -> Structure:
    """Points are repeated at creases and seams, and a face may be drawn once for each side.

    A node keeps the number of the first point at its place.
    """
    check_size(file, elements=len(faces) + len(lines))
    check_coordinates(points, file)
    used = np.array([node for element in (*faces, *lines) for node in element], dtype=np.int64)
    check_nodes_exist(used, len(points), file)
    first, rows = np.unique(first_at_place(points), return_inverse=True)
    row_of = rows.tolist()
    panels: dict[frozenset[int], list[int]] = {}
    for face in faces:
        corners = [row_of[node] for node in face]
        panels.setdefault(frozenset(corners), corners)
    notes = []
    if repeats := len(points) - len(first):
        notes.append(f"{repeats} points lie at the place of an earlier one, which takes the load.")
    return assemble(
        [str(row + 1) for row in first.tolist()],
        points[first],
        [corners for nodes, corners in panels.items() if len(nodes) > 2],
        [[row_of[node] for node in line] for line in lines],
        file,
        notes=tuple(notes),
        warnings=(*warnings, NUMBERED_BY_ORDER),
    )
