"""The table's rows, and linear interpolation between them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from itertools import product

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.atlas.family import TERRAIN, Axis, Family, Values

STOPS = {"rise": 5, "drum_height": 4}
OTHER_STOPS = 3


@dataclass(frozen=True)
class Grid:
    stops: dict[str, list[float]]
    """By key. There is a row for each combination, and the last key changes fastest."""

    @classmethod
    def of(cls, family: Family) -> "Grid":
        return cls({axis.name: _stops(axis) for axis in family.axes if axis.name != TERRAIN})

    @property
    def rows(self) -> list[Values]:
        return [dict(zip(self.stops, row, strict=True)) for row in product(*self.stops.values())]

    def halved(self) -> "Grid":
        """With a stop halfway between each two."""
        return Grid(
            {
                key: np.interp(np.arange(2 * len(own) - 1) / 2, range(len(own)), own).tolist()
                for key, own in self.stops.items()
            }
        )

    def weights(self, values: Mapping[str, float]) -> Floats:
        """Of each row, for a dome between them."""
        by_key = (
            np.array([np.interp(values[key], own, one) for one in np.eye(len(own))])
            for key, own in self.stops.items()
        )
        return reduce(lambda a, b: np.outer(a, b).ravel(), by_key, np.ones(1))


def _stops(axis: Axis) -> list[float]:
    """Round numbers, about evenly spaced on the atlas's own scale."""
    digits = math.ceil(-math.log10((axis.high - axis.low) / 5) - 1e-9)
    shares = np.linspace(0, 1, STOPS.get(axis.name, OTHER_STOPS))[1:-1]
    inner = {round(axis.value(share), digits) for share in shares}
    return [axis.low, *sorted(v for v in inner if axis.low < v < axis.high), axis.high]
