"""Streamlines on the centre plane, all traced at once, since matplotlib's streamplot is slow."""

import numpy as np

from cfdpipe.arrays import Floats

CELLS = 24
"""Along each side of the picture. No two lines cross the same cell."""
STEPS_PER_CELL = 5
SHORTEST = 3 * STEPS_PER_CELL


def streamlines(x: Floats, z: Floats, u: Floats, w: Floats) -> list[Floats]:
    """The points of each line, downstream. u and w are on the even grid (z, x), NaN in bodies."""
    size = np.array([np.ptp(x), np.ptp(z)])
    across = (np.arange(CELLS) + 0.5) / CELLS
    seeds = (across[:, None] + 1j * across).ravel()  # places in the unit square, as x + iz
    velocity = u / size[0] + 1j * w / size[1]
    tracks = zip(_trace(-velocity, seeds), _trace(velocity, seeds), strict=True)
    taken: set[complex] = set()
    lines = []
    for seed, (upstream, downstream) in zip(seeds, tracks, strict=True):
        if _cells(seed).item() in taken:
            continue
        upstream = _while_free(upstream, taken)
        downstream = _while_free(downstream, taken | set(_cells(upstream)) - {_cells(seed).item()})
        if len(line := np.append(upstream[:0:-1], downstream)) >= SHORTEST:
            taken.update(_cells(line).tolist())
            lines.append([x[0], z[0]] + size * np.column_stack([line.real, line.imag]))
    return lines


def _trace(velocity: np.ndarray, seeds: np.ndarray) -> np.ndarray:
    """A row of places for each seed, by the midpoint rule. NaN once it has left the flow."""
    step = 1 / (CELLS * STEPS_PER_CELL)
    tracks = np.full((2 * CELLS * STEPS_PER_CELL, len(seeds)), np.nan, complex)
    alive, at = np.arange(len(seeds)), seeds
    for places in tracks:
        heading = _heading(velocity, at)
        flowing = np.isfinite(heading)
        if not flowing.any():
            break
        alive, at, heading = alive[flowing], at[flowing], heading[flowing]
        places[alive] = at
        ahead = _heading(velocity, at + step / 2 * heading)
        # A line that turns back within half a step has met a point of rest.
        at = np.where((ahead * heading.conj()).real > 0, at + step * ahead, -1)
    return tracks.T


def _heading(velocity: np.ndarray, at: np.ndarray) -> np.ndarray:
    inside = (at.real >= 0) & (at.real < 1) & (at.imag >= 0) & (at.imag < 1)
    at = np.where(inside, at, 0)
    right, i = np.modf(at.real * (velocity.shape[1] - 1))
    up, k = np.modf(at.imag * (velocity.shape[0] - 1))
    i, k = i.astype(int), k.astype(int)
    below, above = ((1 - right) * velocity[j, i] + right * velocity[j, i + 1] for j in (k, k + 1))
    found = np.where(inside, (1 - up) * below + up * above, np.nan)
    with np.errstate(invalid="ignore"):
        return found / np.abs(found)


def _cells(places: np.ndarray) -> np.ndarray:
    return np.floor(CELLS * places.real) + 1j * np.floor(CELLS * places.imag)


def _while_free(track: np.ndarray, taken: set[complex]) -> np.ndarray:
    """Up to a cell that is taken, or one that it has left before, as in an eddy."""
    track = track[np.isfinite(track)]
    visited, last = set(), None
    for count, cell in enumerate(_cells(track).tolist()):
        if cell != last and (cell in taken or cell in visited):
            return track[:count]
        visited.add(last := cell)
    return track
