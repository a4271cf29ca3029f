"""Tidy bars into a graph in which each runs from one joint to the next."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
from scipy.spatial import KDTree

from cfdpipe.arrays import Floats, Ints
from cfdpipe.errors import InputError
from cfdpipe.geometry.surfaces.triangles import groups

TOUCHING = 2e-3
"""In bar lengths: how near a node is to another, or to a bar, when it lies on it."""
PAIRS_AT_ONCE = 500_000
MOST_PAIRS = 60_000_000


def distinct(bars: Ints) -> Ints:
    """Each bar once, its lower node first."""
    ends = np.sort(bars[bars[:, 0] != bars[:, 1]], axis=1)
    base = int(ends.max(initial=0)) + 1
    return np.column_stack(np.divmod(np.unique(keys(ends, base)), base))


def keys(bars: Ints, nodes: int) -> Ints:
    """One number for each pair of nodes, whichever comes first."""
    return bars.min(axis=-1) * nodes + bars.max(axis=-1)


def lengths(points: Floats, bars: Ints) -> Floats:
    return np.linalg.norm(points[bars[:, 1]] - points[bars[:, 0]], axis=1)


def coincident(points: Floats, distance: float) -> Ints:
    """For each point, the first that lies at the same place."""
    _, first, copy_of = np.unique(points, axis=0, return_index=True, return_inverse=True)
    pairs = [np.column_stack([np.arange(len(points)), first[copy_of.ravel()]])]
    for some, others in near(points[first], points[first], np.full(len(first), distance)):
        pairs.append(np.column_stack([first[some], first[others]]))
    labels = groups(len(points), np.concatenate(pairs))
    return np.unique(labels, return_index=True)[1][labels]


def near(targets: Floats, centres: Floats, radii: Floats) -> Iterator[tuple[Ints, Ints]]:
    """In batches, each centre's index beside that of each target within its radius."""
    tree = KDTree(targets)
    counts = tree.query_ball_point(centres, radii, return_length=True)
    if counts.sum() > MOST_PAIRS:
        raise InputError(
            "too many bars pass by one another to find the panels between them",
            "Give only the bars of the dome's outer layer, or give its panels.",
        )
    batches = np.cumsum(counts) // PAIRS_AT_ONCE
    for rows in np.split(np.arange(len(centres)), 1 + np.flatnonzero(np.diff(batches))):
        found = tree.query_ball_point(centres[rows], radii[rows], return_sorted=False)
        yield np.repeat(rows, counts[rows]), np.fromiter(chain.from_iterable(found), np.int64)


def joined(points: Floats, bars: Ints) -> Ints:
    """With nodes at one place taken as one, as where parts are tied together."""
    used, ends = np.unique(bars, return_inverse=True)
    # The shorter bars set the scale, since those round a crown can be very short.
    scale = np.quantile(lengths(points, bars), 0.25)
    return distinct(used[coincident(points[used], TOUCHING * scale)][ends.reshape(-1, 2)])


def split_at_nodes(points: Floats, bars: Ints) -> Ints:
    """Divide a bar that runs through other bars' ends, as analysis programs do."""
    used, start = np.unique(bars), points[bars[:, 0]]
    along, sizes = points[bars[:, 1]] - start, lengths(points, bars)
    shortest = np.full(len(points), np.inf)
    np.minimum.at(shortest, bars.ravel(), np.repeat(sizes, 2))
    whole = np.arange(len(bars))
    stops = [(whole, bars[:, 0], 0.0 * whole), (whole, bars[:, 1], 0.0 * whole + 1)]
    for bar, found in near(points[used], start + along / 2, sizes / 2 * (1 - TOUCHING)):
        node = used[found]
        offsets = points[node] - start[bar]
        share = np.einsum("id,id->i", offsets, along[bar]) / sizes[bar] ** 2
        aside = np.linalg.norm(offsets - share[:, None] * along[bar], axis=1)
        on = aside < TOUCHING * np.minimum(sizes[bar], 5 * shortest[node])
        stops.append((bar[on], node[on], share[on]))
    bar, node, share = map(np.concatenate, zip(*stops, strict=True))
    order = np.lexsort((share, bar))
    bar, node = bar[order], node[order]
    return distinct(np.column_stack([node[:-1], node[1:]])[bar[:-1] == bar[1:]])


def without_inner_nodes(points: Floats, bars: Ints) -> Ints:
    """Make one bar of a straight member that is meshed in several elements."""
    both_ways = np.concatenate([bars, bars[:, ::-1]])
    steps = points[both_ways[:, 1]] - points[both_ways[:, 0]]
    pull = np.zeros_like(points)
    np.add.at(pull, both_ways[:, 0], steps / np.linalg.norm(steps, axis=1, keepdims=True))
    inner = np.bincount(bars.ravel(), minlength=len(points)) == 2
    inner &= np.linalg.norm(pull, axis=1) < 4 * TOUCHING
    member = groups(len(points), bars[inner[bars].all(axis=1)])
    exits = both_ways[inner[both_ways[:, 0]] & ~inner[both_ways[:, 1]]]
    ends = exits[np.argsort(member[exits[:, 0]], kind="stable"), 1].reshape(-1, 2)
    return distinct(np.concatenate([bars[~inner[bars].any(axis=1)], ends]))
