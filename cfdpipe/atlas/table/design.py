"""Each zone's Cp: its worst mean, raised until every resultant is on the safe side."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cfdpipe.arrays import Floats
from cfdpipe.atlas.estimate import COVERAGE, TELLING_SHARE
from cfdpipe.atlas.family import TERRAIN, Axis, Values
from cfdpipe.atlas.store import Atlas
from cfdpipe.atlas.table.grid import Grid
from cfdpipe.atlas.table.zones import RESULTANTS, ZONES, ZonedDome
from cfdpipe.equation.sinusoidal import NAMES, fit_sinusoidal
from cfdpipe.pressure.status import STATUSES

STEP = 0.05
MOST_RAISED = 1.0
"""Beyond it a zone's Cp would say little of the zone."""
TERRAINS = 5
RESULTANT_STEP = 0.01
FAULTY = ", not physical"
"""Ends the status of a row that rests on such runs."""


@dataclass(frozen=True, eq=False)
class OnionTable:
    """Its arrays are [row, ...]."""

    atlas: Atlas
    grid: Grid
    cp: Floats
    resultants: Floats
    """Those of `cp`, rounded up."""
    dome_areas: Floats
    """The frontal area above the eave, over span², rounded up."""
    equation: Floats
    """a to f, in the smoothest terrain."""
    equation_rms: Floats
    statuses: list[str]
    reaches_margin: bool


@dataclass(frozen=True, eq=False)
class _Demand:
    """What the atlas asks of the table at one dome, over all its terrains."""

    means: Floats
    """Each zone's greatest suction in any terrain; to windward, its pressure if that is greater."""
    needed: Floats
    levers: Floats
    areas: Floats
    weights: Floats
    """[terrain, sample], from the smoothest."""


def make_table(atlas: Atlas) -> OnionTable:
    grid = Grid.of(atlas.family)
    places = grid.halved().rows
    demands = [_demand(atlas, values) for values in places]
    rows = [demands[places.index(values)] for values in grid.rows]
    mix = np.array([grid.weights(values) for values in places])
    means, levers = np.array([r.means for r in rows]), np.array([r.levers for r in rows])
    # Between rows one may interpolate the zones' Cp, or the resultants themselves.
    effects = [
        sparse.csr_array(np.hstack(list(weights[:, None, None] * own)))
        for weights, demand in zip(mix, demands, strict=True)
        for own in (demand.levers, levers)
    ]
    needed = np.repeat([demand.needed for demand in demands], 2, axis=0).ravel()
    areas = mix.T @ np.array([demand.areas for demand in demands])
    # A zone whose mean changes sign would jump from row to row if it were raised.
    areas[:, (means.min(axis=0) < 0) & (means.max(axis=0) > 0)] = np.inf
    areas[areas == 0] = np.inf  # in a family without drums
    cp, reached = _raised(means.ravel(), areas.ravel(), sparse.vstack(effects), needed)
    cp = cp.reshape(means.shape)
    fits = np.array([_fit(atlas, *pair) for pair in zip(grid.rows, rows, strict=True)])
    return OnionTable(
        atlas,
        grid,
        cp,
        _rounded_up(np.einsum("rqz,rz->rq", levers, cp), RESULTANT_STEP),
        dome_areas=_rounded_up(fits[:, -1], RESULTANT_STEP),
        equation=fits[:, : len(NAMES)].round(2),
        equation_rms=fits[:, -2].round(2),
        statuses=[_status(atlas, row.weights) for row in rows],
        reaches_margin=reached,
    )


def _raised(
    means: Floats, areas: Floats, effects: sparse.csr_array, needed: Floats
) -> tuple[Floats, bool]:
    """The means, rounded outward and moved further out until `effects @ cp` reaches `needed`.

    Each step is the one that closes most of the shortfalls for the squared error that it adds.
    Also whether they were all closed.
    """
    outward, start = np.where(means > 0, 1.0, -1.0), np.abs(means)
    sizes, by_zone = _rounded_up(start, STEP), effects.T.tocsr()
    while (short := np.maximum(needed - effects @ (outward * sizes), 0)).any():
        excess = sizes - start
        gains = outward * (by_zone @ short) / (areas * (2 * excess + STEP))
        gains[excess + STEP > MOST_RAISED] = 0
        if gains.max() <= 0:
            break
        sizes[gains.argmax()] += STEP
    return (outward * sizes).round(2), not short.any()


def _demand(atlas: Atlas, values: Values) -> _Demand:
    family, kriging, dome = atlas.family, atlas.kriging, ZonedDome.at(atlas.family, values)
    terrains = map(Axis(TERRAIN, *family.terrain).value, np.linspace(0, 1, TERRAINS))
    places = np.array([family.shares(values | {TERRAIN: terrain}) for terrain in terrains])
    (weights, error), near = kriging.weights(places), kriging.nearness(places)
    cp, misses, grid_error = (
        field.reshape(len(field), -1) for field in (atlas.cp, atlas.misses, atlas.grid_error)
    )
    fields, sums = weights @ cp, dome.resultant_weights.T
    # As in an estimate. A run has bars of its own for drag and uplift, which add the iterations'.
    between = COVERAGE * error[:, None] * np.sqrt(near @ (misses @ sums) ** 2)
    bars = [[run["uncertainty"].get(q, 0) for q in RESULTANTS] for run in atlas.about["runs"]]
    numerical = near @ np.maximum(np.abs(grid_error @ sums), bars)
    means = fields @ dome.mean_weights.T
    highest, lowest = means.max(axis=0), means.min(axis=0).clip(max=0)
    windward = np.char.startswith(ZONES, "W")
    return _Demand(
        means=np.where(windward & (highest > -lowest), highest, lowest),
        needed=(fields @ sums + between + numerical).max(axis=0),
        levers=dome.levers,
        areas=dome.areas.sum(axis=1),
        weights=weights,
    )


def _fit(atlas: Atlas, values: Values, demand: _Demand) -> list[float]:
    """a to f, their RMS error, and the dome's frontal area."""
    dome = ZonedDome.at(atlas.family, values)
    cp = dome.panels.on_surface(np.tensordot(demand.weights[0], atlas.cp, 1))
    fit = fit_sinusoidal(dome.panels.surface.with_cp(cp))
    return [*fit.coefficients.values(), fit.rmse, dome.dome_area]


def _status(atlas: Atlas, weights: Floats) -> str:
    """The worst that an estimate has in any of the terrains."""

    def tells(chosen: list[bool]) -> bool:
        return bool((np.abs(weights) @ chosen / np.abs(weights).sum(axis=1)).max() >= TELLING_SHARE)

    own = [run["status"] for run in atlas.about["runs"]]
    status = [name for name in STATUSES if tells([each == name for each in own])][-1]
    return status + (FAULTY if tells([not each for each in atlas.physical]) else "")


def _rounded_up(values: Floats, step: float) -> Floats:
    return (np.ceil(values / step - 1e-9) * step).round(2)
