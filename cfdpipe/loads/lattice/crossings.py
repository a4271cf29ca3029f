"""Leave out the bars that cross others without a node, since they bound no panel."""

from collections import defaultdict

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.loads.lattice.bars import distinct, keys, lengths, near, split_at_nodes
from cfdpipe.loads.structure.shell import Shell

SAME_SIDE = 0.5
"""The least cosine between the normals at two bars that can cross."""


def uncrossed(points: Floats, bars: Ints, shell: Shell) -> Ints:
    """A cross-braced bay is one panel. Of other bars that cross, the shorter ones stay."""
    pairs = _crossings(points, bars, shell)
    if not len(pairs):
        return bars
    bars = split_at_nodes(points, _bays_for_braces(bars, pairs, len(points)))
    crossed_by = defaultdict(list)
    for longer, shorter in _crossings(points, bars, shell).tolist():
        crossed_by[longer].append(shorter)
    kept, sizes = np.ones(len(bars), dtype=bool), lengths(points, bars)
    for bar in sorted(crossed_by, key=lambda bar: (sizes[bar], bar)):
        kept[bar] = not kept[crossed_by[bar]].any()
    return bars[kept]


def _bays_for_braces(bars: Ints, pairs: Ints, nodes: int) -> Ints:
    """Put its four sides in the place of each X that has bars on two opposite sides or more."""
    pairs = pairs[(np.bincount(pairs.ravel())[pairs] == 1).all(axis=1)]
    corners = bars[pairs].transpose(0, 2, 1).reshape(-1, 4)
    sides = np.stack([corners, np.roll(corners, 1, axis=1)], axis=-1)
    built = np.isin(keys(sides, nodes), keys(bars, nodes))
    is_bay = (built[:, :2] & built[:, 2:]).any(axis=1)
    others = np.delete(bars, pairs[is_bay].ravel(), axis=0)
    return distinct(np.concatenate([others, sides[is_bay].reshape(-1, 2)]))


def _crossings(points: Floats, bars: Ints, shell: Shell) -> Ints:
    """The pairs of bars that cross as seen from outside, the longer one first."""
    middles, sizes = points[bars].mean(axis=1), lengths(points, bars)
    normals = shell.nearest(middles)[1]
    rank = np.argsort(np.argsort(sizes, kind="stable"))
    found = []
    for long, short in near(middles, middles, sizes):
        long, short = (each[rank[long] > rank[short]] for each in (long, short))
        apart = np.linalg.norm(middles[long] - middles[short], axis=1)
        possible = apart < (sizes[long] + sizes[short]) / 2
        possible &= (bars[long][:, :, None] != bars[short][:, None, :]).all(axis=(1, 2))
        possible &= np.einsum("id,id->i", normals[long], normals[short]) > SAME_SIDE
        long, short = long[possible], short[possible]
        first, second, view = points[bars[long]], points[bars[short]], normals[short]
        crossing = _parts(first, second, view) & _parts(second, first, view)
        found.append(np.column_stack([long, short])[crossing])
    return np.concatenate(found)


def _parts(lines: Floats, others: Floats, view: Floats) -> Ints:
    """Whether the ends of each other bar lie on either side of the line."""
    along = lines[:, 1] - lines[:, 0]
    sides = np.einsum("ikd,id->ik", others - lines[:, :1], np.cross(along, view))
    return sides[:, 0] * sides[:, 1] < -1e-14 * (along**2).sum(axis=1) ** 2
