"""How far the table's loads are from those of whole surfaces."""

import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cfdpipe.arrays import Floats, surface_rms
from cfdpipe.atlas.family import Values
from cfdpipe.atlas.panels import THETA
from cfdpipe.atlas.store import Atlas
from cfdpipe.atlas.table.design import OnionTable
from cfdpipe.atlas.table.zones import RESULTANTS, ZonedDome
from cfdpipe.equation.sinusoidal import NAMES, sinusoidal_cp

RANDOM_DOMES = 200
TOLERANCE = 0.1
"""Of Cp, as where the codes are compared with CFD."""
RMS, UNSAFE_AREA = "RMS of Cp", "unsafe area (%)"
EXCESSES = tuple(f"excess of {name} (%)" for name in RESULTANTS)
ZONED, LISTED, EQUATION = "zones", "resultants", "equation"
"""The parts of the table that a load can be taken from."""

Field = tuple[Values, Floats]
"""A dome's place in the family, and Cp on its panels."""


@dataclass(frozen=True, eq=False)
class Check:
    domes: str
    part: str
    figure: str
    values: Floats
    """One for each dome."""

    @property
    def too_low(self) -> int | None:
        """On how many domes a resultant falls short. None for another figure."""
        return int((self.values < 0).sum()) if self.figure in EXCESSES else None


def check_table(table: OnionTable, tests: Sequence[Field] = ()) -> list[Check]:
    """`tests` are runs that the atlas has not seen."""
    atlas = table.atlas
    runs = [(run["values"], cp) for run, cp in zip(atlas.about["runs"], atlas.cp, strict=True)]
    return [
        *compare(table, "random estimates", _estimates(atlas)),
        *compare(table, "the atlas's runs", runs),
        *compare(table, "test runs", tests),
    ]


def compare(table: OnionTable, domes: str, fields: Iterable[Field]) -> list[Check]:
    found = [_figures(table, values, cp.ravel()) for values, cp in fields]
    return [
        Check(domes, *key, np.array([each[key] for each in found]))
        for first in found[:1]
        for key in first
    ]


def _estimates(atlas: Atlas) -> Iterator[Field]:
    family = atlas.family
    draw = random.Random(1).random  # the test domes are drawn with 0
    for _ in range(RANDOM_DOMES):
        values = family.values(np.array([draw() for _ in family.axes]))
        weights = atlas.kriging.weights(family.shares(values)[None])[0][0]
        yield values, np.tensordot(weights, atlas.cp, 1)


def _figures(table: OnionTable, values: Values, cp: Floats) -> dict[tuple[str, str], float]:
    """With the printed numbers, interpolated as a user would."""
    dome, mix = ZonedDome.at(table.atlas.family, values), table.grid.weights(values)
    zones, whole = (mix @ table.cp)[:, None], dome.resultant_weights @ cp
    beyond = (cp > np.maximum(zones, 0) + TOLERANCE) | (cp < np.minimum(zones, 0) - TOLERANCE)
    coefficients = dict(zip(NAMES, mix @ table.equation, strict=True))
    h = dome.panels.points[..., 2] / dome.outline.height
    equation = sinusoidal_cp(coefficients, THETA, h).ravel()

    def excesses(part: str, resultants: Floats) -> dict[tuple[str, str], float]:
        percent = 100 * (resultants - whole) / np.abs(whole)
        return {(part, name): value for name, value in zip(EXCESSES, percent, strict=True)}

    return {
        (ZONED, RMS): surface_rms(zones - cp, dome.areas),
        (ZONED, UNSAFE_AREA): 100 * float(dome.areas[beyond].sum()),
        **excesses(ZONED, dome.levers @ zones[:, 0]),
        **excesses(LISTED, mix @ table.resultants),
        (EQUATION, RMS): surface_rms(equation - cp, dome.panels.areas.ravel()),
        **excesses(EQUATION, dome.resultant_weights @ equation),
    }
