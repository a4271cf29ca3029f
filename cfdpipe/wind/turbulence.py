"""The gusts that a boundary-layer wind should carry: their strength and their spectra."""

import math
from dataclasses import dataclass

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.wind.inflow import KAPPA, Inflow

LENGTH_PER_HEIGHT = 4.0
LATERAL_RATIO, VERTICAL_RATIO = 0.8, 0.5
"""Those of IEC 61400-1."""
MOST_INTENSITY = 0.3
"""Close to the ground, stronger gusts would often blow out through the inlet."""
EDDY_PER_LENGTH = math.gamma(1 / 3) / (math.sqrt(math.pi) * math.gamma(5 / 6))
"""The length in von Kármán's energy spectrum, over the integral length."""


@dataclass(frozen=True)
class Turbulence:
    inflow: Inflow

    @property
    def ratios(self) -> Floats:
        """The standard deviations of u, v and w over that of u."""
        wind = self.inflow.wind
        lateral, vertical = wind.lateral_ratio, wind.vertical_ratio
        return np.array([1, lateral or LATERAL_RATIO, vertical or VERTICAL_RATIO])

    @property
    def lengths(self) -> Floats:
        """The along-wind integral lengths of u, v and w. With these, small eddies are isotropic."""
        length = self.inflow.wind.length_scale or LENGTH_PER_HEIGHT * self.inflow.height
        return length * self.ratios**3 * [1, 0.5, 0.5]

    @property
    def sigmas(self) -> Floats:
        """The standard deviations of u, v and w at the reference height."""
        return self.sigma_u(np.array([self.inflow.height], dtype=float)) * self.ratios

    def sigma_u(self, z: Floats) -> Floats:
        """The table's, or else EN 1991-1-4's, whose intensity is 1 / ln(z / z0)."""
        inflow = self.inflow
        if inflow.table is not None and "intensity" in inflow.table:
            sigma = np.sqrt(inflow.fields(z)["k"])
        else:
            sigma = np.full_like(z, inflow.friction_velocity / KAPPA)
        return np.minimum(sigma, MOST_INTENSITY * inflow.speed(z))

    def spectra(self, frequency: Floats) -> Floats:
        """Von Kármán's one-sided spectra [frequency, (u, v, w)] at the reference height."""
        seconds = self.lengths / self.inflow.u_ref
        x = (2 * np.pi * EDDY_PER_LENGTH * np.outer(frequency, seconds) * [1, 2, 2]) ** 2
        across = (1 + 8 / 3 * x) / (1 + x)
        across[:, 0] = 1
        return 4 * self.sigmas**2 * seconds * across / (1 + x) ** (5 / 6)

    def variances(self, lowest: float, highest: float) -> Floats:
        """Of u, v and w between two frequencies."""
        frequency = np.geomspace(max(lowest, 1e-9 * highest), highest, 400)
        return np.asarray(np.trapezoid(self.spectra(frequency), frequency, axis=0))
