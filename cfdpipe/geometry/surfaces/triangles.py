"""How triangles join. `faces` holds three indices into `points` for each triangle."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from cfdpipe.arrays import Floats, Ints, Mask


def area_vectors(points: Floats, faces: Ints) -> Floats:
    a, b, c = points[faces.T]
    return np.cross(b - a, c - a) / 2


def areas(points: Floats, faces: Ints) -> Floats:
    return np.linalg.norm(area_vectors(points, faces), axis=1)


def edges_of(faces: Ints) -> Ints:
    """Directed edges; edge i belongs to face i // 3."""
    return faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)


def edge_keys(edges: Ints) -> Ints:
    """One number for each edge, whichever way it runs."""
    return np.minimum(*edges.T) << 32 | np.maximum(*edges.T)


def edge_uses(faces: Ints) -> Ints:
    """For each of `edges_of(faces)`, the number of faces that share it."""
    _, group, counts = np.unique(
        edge_keys(edges_of(faces)), return_inverse=True, return_counts=True
    )
    return counts[group]


def open_edges(faces: Ints) -> Ints:
    return edges_of(faces)[edge_uses(faces) == 1]


def adjacency(count: int, pairs: Ints) -> coo_array:
    return coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))


def groups(count: int, pairs: Ints) -> Ints:
    """A label for each of `count` items, shared by those that `pairs` connect."""
    return connected_components(adjacency(count, pairs), directed=False)[1].astype(np.int64)


def distinct_rows(rows: Floats | Ints) -> tuple[Ints, Ints]:
    """Where each distinct row first stands, and which of these each row equals."""
    order = np.lexsort(rows.T)  # several times faster than np.unique along an axis
    new = np.append(True, np.diff(rows[order], axis=0).any(axis=1))
    which = np.empty_like(order)
    which[order] = np.cumsum(new) - 1
    return order[new], which


def welded(points: Floats, faces: Ints, among: Ints, gap: float) -> Ints:
    """Faces with the points `among` merged where they lie within `gap`; collapsed ones go."""
    tree = KDTree(points[among])
    _, near = tree.query(points[among], k=8, distance_upper_bound=gap)
    rows, columns = np.nonzero(near < len(among))
    label = groups(len(points), among[np.column_stack([rows, near[rows, columns]])])
    faces = np.unique(label, return_index=True)[1][label][faces]
    return faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]


def stitched(points: Floats, faces: Ints, gap: float) -> Ints:
    """Split open edges at the open points that lie on them, as where CAD patches meet."""
    edges = edges_of(faces)
    loose = np.flatnonzero(edge_uses(faces) == 1)
    rim = np.unique(edges[loose])
    starts, ends = points[edges[loose].T]
    reach = np.linalg.norm(ends - starts, axis=1) / 2
    nearby = KDTree(points[rim]).query_ball_point((starts + ends) / 2, reach * (1 - 1e-9))
    splits: dict[int, list[int]] = {}
    for edge, start, step, near in zip(loose, starts, ends - starts, nearby, strict=True):
        if not near:
            continue
        others = np.setdiff1d(rim[near], faces[edge // 3])
        offsets = points[others] - start
        along = offsets @ step / (step @ step)
        on_edge = np.linalg.norm(offsets - along[:, None] * step, axis=1) <= gap
        if on_edge.any():  # one edge of a face at a time; the caller repeats
            a, b, tip = np.roll(faces[edge // 3], -(edge % 3))
            splits[int(edge) // 3] = [tip, a, *others[on_edge][np.argsort(along[on_edge])], b]
    fans = [(a, b, tip) for tip, *chain in splits.values() for a, b in pairwise(chain)]
    return np.vstack([np.delete(faces, list(splits), axis=0), fans]) if fans else faces


def sheets(faces: Ints) -> Ints:
    """A label for each face, shared by those that join at edges with no third face."""
    joined = np.flatnonzero(edge_uses(faces) == 2)
    order = np.argsort(edge_keys(edges_of(faces)[joined]))
    return groups(len(faces), joined[order].reshape(-1, 2) // 3)


def parts_and_sides(faces: Ints) -> tuple[Ints, Mask | None]:
    """The connected part of each face, and the faces to reverse so that neighbours agree.

    The second is None for a surface with only one side, like a Möbius strip.
    """
    edges, count = edges_of(faces), len(faces)
    keys = edge_keys(edges)
    order = np.argsort(keys)
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    one, other = order[shared], order[shared + 1]
    # Each face enters twice, as it is and reversed; agreeing neighbours are connected.
    clash = count * (edges[one, 0] == edges[other, 0])
    pairs = np.column_stack([one // 3, other // 3 + clash])
    label = groups(2 * count, np.vstack([pairs, (pairs + count) % (2 * count)]))
    front, back = label[:count], label[count:]
    part = np.unique(np.minimum(front, back), return_inverse=True)[1]
    return part, None if (front == back).any() else front > back


def loops_of(edges: Ints) -> list[Ints]:
    """The simple cycles of directed edges, of which as many leave each point as reach it."""
    onward = defaultdict(list)
    for start, end in edges.tolist():
        onward[start].append(end)
    loops = []
    for start in list(onward):
        path, seen = [start], {start: 0}
        while onward[path[-1]]:
            point = onward[path[-1]].pop()
            if point in seen:
                loops.append(np.array(path[seen[point] :]))
                while path[-1] != point:
                    del seen[path.pop()]
            else:
                seen[point] = len(path)
                path.append(point)
    return loops


def encloses(points: Floats, faces: Ints, point: Floats) -> bool:
    """Whether a closed surface surrounds `point`, by the solid angle that it fills."""
    rays = points - point
    rays /= np.maximum(np.linalg.norm(rays, axis=1, keepdims=True), 1e-300)
    a, b, c = rays[faces.T]
    angles = np.arctan2(np.vecdot(a, np.cross(b, c)), 1 + (a * b + b * c + c * a).sum(axis=1))
    return bool(abs(angles.sum()) > np.pi)
