"""The mesh of a flat wall along the wind, one cell high."""

import numpy as np

from cfdpipe.arrays import Ints, Mask
from cfdpipe.mesh.faces import Mesh, connect
from cfdpipe.meshers.structured.plane import WALL_GROWTH
from cfdpipe.meshers.structured.revolve import stack

COLUMNS = 55
LEAD_IN = 0.1
"""Free of friction, to keep the inlet away from the wall's leading edge."""


def plate_mesh(length: float, first_cell: float) -> Mesh:
    """The wall is the patch `dome`, at y = 0, and its layers grow as a dome's do."""
    count = round(np.log1p(0.2 * length / first_cell * (WALL_GROWTH - 1)) / np.log(WALL_GROWTH))
    x = length * np.linspace(-LEAD_IN, 1, COLUMNS + 1)
    y = first_cell * (WALL_GROWTH ** np.arange(count + 1) - 1) / (WALL_GROWTH - 1)
    z, y, x = np.meshgrid([0, length / 2], y, x, indexing="ij")
    points = np.column_stack([x.ravel(), y.ravel(), z.ravel()])
    corners = np.arange(x[0].size).reshape(x[0].shape)[:-1, :-1].reshape(-1, 1)
    quads = corners + [0, 1, COLUMNS + 2, COLUMNS + 1]

    def patches(faces: Ints) -> dict[str, Mask]:
        at_zero = (points[faces] == 0).all(axis=1)
        return {
            "dome": at_zero[:, 1] & (points[faces, 0].mean(axis=1) > 0),
            "ground": at_zero[:, 1] | at_zero[:, 2],
            "symmetry": (points[faces, 2] > 0).all(axis=1),
            "outlet": (points[faces, 0] == length).all(axis=1),
            "inlet": np.ones(len(faces), dtype=bool),
        }

    cells = stack(quads, np.arange(2), x[0].size)[0]
    return connect(points, cells, patches)
