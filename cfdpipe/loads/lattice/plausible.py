"""Notice bars that cannot be a dome's, as when the nodes' ids are mixed up.

The panels between such bars still cover the dome, so the sum of the forces shows nothing.
"""

import numpy as np
from scipy.sparse import csr_array

from cfdpipe.arrays import Floats, Ints, Mask
from cfdpipe.errors import InputError
from cfdpipe.loads.lattice.bars import lengths
from cfdpipe.loads.structure.model import Structure

MOST_ACROSS = 0.4
"""Of the bars. Crossed bracing over every two bays makes a third."""
LEVEL = 0.01
"""The slope below which a bar is taken for a tie or a floor beam."""
CHECK_IDS = "Check that the members use the nodes' ids"


def crossing_warnings(structure: Structure, points: Floats, bars: Ints) -> list[str]:
    """Of `bars` between nodes on the surface, nearly all lie at the side of a panel or in one."""
    uses = np.bincount(bars.ravel(), minlength=len(points))
    across = bars[(uses[bars] > 1).all(axis=1) & ~_in_one_panel(structure, bars)]
    if not len(across):
        return []
    longest = structure.name(across[lengths(points, across).argmax()])
    found = (
        f"{len(across)} of the {len(bars)} bars on the surface run past other nodes and bound no "
        f"panel, such as the one between {longest}"
    )
    rise = np.abs(np.diff(points[across, 2])[:, 0])
    sloping = across[rise > LEVEL * lengths(points, across)]
    # Level ties may be many, but then a whole ring of nodes has them.
    misplaced = _misplaced(sloping, uses) or 0 < _misplaced(across, uses) < 3
    if misplaced or len(sloping) > MOST_ACROSS * len(bars):
        raise InputError(
            f"these bars cannot be a dome's: {found}",
            f"{CHECK_IDS}. If they do, leave out the ties and long braces, or give the panels.",
        )
    return [f"{found}. {CHECK_IDS}, unless these are ties or long braces."]


def _misplaced(across: Ints, uses: Ints) -> int:
    """Ties are added to a joint's own bars. A node in the wrong place has little else."""
    counts = np.bincount(across.ravel(), minlength=len(uses))
    return int(((counts > 2) & (2 * counts > uses)).sum())


def _in_one_panel(structure: Structure, bars: Ints) -> Mask:
    nodes = np.concatenate([block.ravel() for block in structure.panels])
    sizes = np.concatenate([np.full(len(block), block.shape[1]) for block in structure.panels])
    panels = np.repeat(np.arange(len(sizes)), sizes)
    has = csr_array((np.ones(len(nodes)), (nodes, panels)), (len(structure.points), len(sizes)))
    return (has[bars[:, 0]] * has[bars[:, 1]]).sum(axis=1) > 0
