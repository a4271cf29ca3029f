"""Turn a grid of the meridian plane half round the axis, into hexahedra."""

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.mesh.spacing import LINES_PER_CELL

CAP_ROUNDNESS = 0.3
SMOOTHING = 0.3
LEEWARD_BIAS = 0.25
FLANK_BIAS = 0.2
"""Round a sharp tip, sectors are this much narrower in the wake, and on the flanks.

That is where the flow separates. Round a cap, it would warp the faces of the thin wall cells.
"""


def revolve(plane: Floats, sectors: int, sharp_tip: bool) -> tuple[Floats, Ints]:
    """Points [layer, node, (r, theta, z)], and a layer's quadrangles as indices of its nodes.

    Outside the cap the nodes are listed ring by ring.
    """
    rings = (len(plane) - 1) // LINES_PER_CELL
    ring, theta, quads = _plan(rings, sectors, sharp_tip)
    if sharp_tip:
        theta = biased(theta)
    line = ring * LINES_PER_CELL
    below = np.minimum(line.astype(int), len(plane) - 2)
    share = (line - below)[:, None, None]
    r, z = ((1 - share) * plane[below] + share * plane[below + 1]).T
    return np.stack([r, np.broadcast_to(theta, r.shape), z], axis=-1), quads


def biased(theta: Floats) -> Floats:
    """Where even azimuths move to round a sharp tip."""
    return theta + LEEWARD_BIAS * np.sin(theta) + FLANK_BIAS * np.sin(2 * theta) / 2


def fan(rings: int, sectors: int) -> Ints:
    """The quadrangles of rings round the node 0, with `sectors` + 1 nodes on each."""
    return _plan(rings, sectors, True)[2]


def stack(quads: Ints, layers: Ints, nodes: int) -> Ints:
    """Hexahedra [layer, quadrangle, corner] between the given layers of `nodes` points each."""
    levels = quads + nodes * layers[:, None, None]
    return np.concatenate([levels[:-1], levels[1:]], axis=2)


def _plan(rings: int, sectors: int, sharp_tip: bool) -> tuple[Floats, Floats, Ints]:
    """Half a disc of quadrangles, its nodes placed by ring number and azimuth."""
    ring, theta, quads, rim = _fan(sectors) if sharp_tip else _butterfly(sectors)
    start = round(ring[rim[0]])
    outward = np.arange(1, rings - start + 1)[:, None]
    # The cap's rim is no circle; the next rings forget its shape.
    memory = np.maximum(0, 1 - outward / max(1, start // 2))
    even = np.linspace(0, np.pi, sectors + 1)
    numbers = len(ring) + np.arange(outward.size * len(even)).reshape(-1, len(even))
    ring = np.append(ring, start + outward + memory * (ring[rim] - start))
    theta = np.append(theta, even + memory * (theta[rim] - even))
    quads = np.vstack([quads, _quads(np.vstack([rim, numbers]).T)])
    return (ring, theta, quads) if sharp_tip else (*_smoothed(ring, theta, quads, start), quads)


def _smoothed(ring: Floats, theta: Floats, quads: Ints, cap: int) -> tuple[Floats, Floats]:
    """Take the kinks out of the lines that cross the cap's rim; they would show in Cp."""
    plan = ring * np.exp(1j * theta)
    on_symmetry = np.abs(plan.imag) < 1e-9
    freedom = 0.8 * np.clip((1.5 * cap - ring) / (0.3 * cap), 0, 1)
    ends = np.concatenate([np.roll(quads, 1, axis=1).ravel(), np.roll(quads, -1, axis=1).ravel()])
    starts = np.tile(quads.ravel(), 2)
    for _ in range(round(SMOOTHING * cap**2)):
        sums = np.bincount(starts, plan.real[ends]) + 1j * np.bincount(starts, plan.imag[ends])
        plan += freedom * (sums / np.bincount(starts) - plan)
        plan[on_symmetry] = plan[on_symmetry].real
    moved = freedom > 0
    return np.where(moved, np.abs(plan), ring), np.where(moved, np.abs(np.angle(plan)), theta)


def _butterfly(sectors: int) -> tuple[Floats, Floats, Ints, Ints]:
    """A rounded half square, which has no thin wedges on the axis."""
    n = sectors // 4
    x, y = np.meshgrid(np.linspace(-1, 1, 2 * n + 1), np.linspace(0, 1, n + 1), indexing="ij")
    x, y = (
        a * (1 - CAP_ROUNDNESS + CAP_ROUNDNESS * np.sqrt(1 - b**2 / 2)) for a, b in ((x, y), (y, x))
    )
    numbers = np.arange(x.size).reshape(x.shape)
    rim = np.concatenate([numbers[0, :-1], numbers[:-1, -1], numbers[-1, ::-1]])
    return n * np.hypot(x, y).ravel(), np.arctan2(y, -x).ravel(), _quads(numbers), rim


def _fan(sectors: int) -> tuple[Floats, Floats, Ints, Ints]:
    """Triangles, their apex listed twice: on a sharp tip quadrangles would be sheared or folded."""
    rim = 1 + np.arange(sectors + 1)
    triangles = _quads(np.column_stack([0 * rim, rim]))
    theta = np.append(0, np.linspace(0, np.pi, len(rim)))
    return np.append(0, np.ones(len(rim))), theta, triangles, rim


def _quads(numbers: Ints) -> Ints:
    corners = [numbers[:-1, :-1], numbers[1:, :-1], numbers[1:, 1:], numbers[:-1, 1:]]
    return np.stack(corners, axis=-1).reshape(-1, 4)
