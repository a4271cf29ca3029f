"""The colours of Cp, the same in every picture and page."""

import math
from dataclasses import dataclass

import numpy as np

from cfdpipe.arrays import Floats

_PALETTE = ("123f7a", "3f8ac0", "a9cfe5", "f7f6f3", "f5b594", "d1543f", "7d0f22")
_RGB = np.array([list(bytes.fromhex(colour)) for colour in _PALETTE]) / 255
CLIPPED_AREA = 0.002
"""This share of a surface may lie beyond each end, so that a spire's tip does not set the scale."""


@dataclass(frozen=True)
class CpScale:
    """Blue suction, white at 0 and red pressure, equally strong at equal sizes. low ≤ 0 < high."""

    low: float
    high: float

    @classmethod
    def covering(cls, *fields: tuple[Floats, Floats]) -> "CpScale":
        """One scale for several surfaces, each given as its faces' Cp and areas."""
        shares = [CLIPPED_AREA, 1 - CLIPPED_AREA]
        ends = np.array(
            [np.quantile(cp, shares, weights=areas, method="inverted_cdf") for cp, areas in fields]
        )
        return cls(
            min(math.floor(10 * ends.min()), -1) / 10, max(math.ceil(10 * ends.max()), 1) / 10
        )

    def rgb(self, cp: Floats) -> Floats:
        """Red, green and blue from 0 to 1, along a new last axis."""
        clipped = np.clip(cp, self.low, self.high)
        return np.stack([np.interp(clipped, self._knots, part) for part in _RGB.T], axis=-1)

    def stops(self) -> list[tuple[float, str]]:
        """Places from 0 to 1 with their colours: plotly's `colorscale` for cmin=low, cmax=high."""
        values = np.unique(np.clip(self._knots, self.low, self.high))
        colours = (255 * self.rgb(values)).round().astype(np.uint8)
        return [
            (self.place(float(value)), f"#{colour.tobytes().hex()}")
            for value, colour in zip(values, colours, strict=True)
        ]

    def place(self, cp: float) -> float:
        return (cp - self.low) / (self.high - self.low)

    def ticks(self) -> list[float]:
        """Round values, few enough for a phone."""
        width = self.high - self.low
        step = next((s for s in (0.1, 0.2, 0.5, 1, 2) if width / s <= 6.5), math.ceil(width / 6))
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        return [round(count * step, 1) for count in range(first, last + 1)]

    @property
    def _knots(self) -> Floats:
        return np.linspace(-1, 1, len(_RGB)) * max(-self.low, self.high)
