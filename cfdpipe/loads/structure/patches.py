"""Cut each panel into one patch for each corner: that node's tributary area."""

from collections.abc import Sequence

import numpy as np

from cfdpipe.arrays import Floats, Ints

CELLS = 20_000
"""Integration cells over a whole structure, however few its panels."""


def patch_nodes(panels: Sequence[Ints]) -> Ints:
    return np.concatenate([block.ravel() for block in panels])


def patch_grids(panels: Sequence[Ints], values: Floats) -> Floats:
    """Nodal `values` on a grid over each patch, as (patch, row, column, value).

    A patch runs from its node at [0, 0], by the middles of two edges, to the panel's centre
    at [-1, -1]. Neighbours share their grid points, so the patches leave no gap.
    """
    corners = []
    for block in panels:
        own = values[block]
        ahead, behind = ((own + np.roll(own, shift, axis=1)) / 2 for shift in (-1, 1))
        centre = np.broadcast_to(own.mean(axis=1, keepdims=True), own.shape)
        corners.append(np.stack([own, behind, ahead, centre], axis=2).reshape(block.size, 2, 2, -1))
    patches = np.concatenate(corners)
    t = np.linspace(0, 1, 1 + int(np.ceil(np.sqrt(CELLS / len(patches)))))
    blend = np.column_stack([1 - t, t])
    return np.einsum("ia,jb,pabv->pijv", blend, blend, patches, optimize=True)
