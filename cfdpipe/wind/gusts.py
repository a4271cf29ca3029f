"""Synthetic gusts for the inlet of a box-shaped domain, as a sum of waves that the wind carries.

Each wave is free of divergence, stands between the side walls and between the ground and the top,
and brings no net flow in. Otherwise the pressure in the whole domain would have to answer it. The
sum is a formula of time, so it never repeats and a resumed run meets the same gusts.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.wind.turbulence import EDDY_PER_LENGTH, Turbulence

BANDS, WAVES_PER_BAND = 24, 80
CELLS_PER_WAVE = 6
"""Along the wind, in the shortest wave."""
LOWEST_BAND = 0.01
"""Its upper end, in U_ref over the integral length."""
ACROSS_PER_ALONG = 0.5
"""The eddies' size across the wind, over their length."""
TALLEST_EDDY = 0.3
"""In the domain's height. Taller ones would have no room to move up and down."""
MOST_STRETCH = 1e5
"""Some spectra are out of a band's reach. Stretching it without end would lose all digits."""
FACES_AT_ONCE = 500


@dataclass(frozen=True)
class Section:
    """The inlet's plane, and the part of it that the dome stands behind."""

    left: float
    right: float
    top: float
    middle: tuple[float, float]
    """The range of y in which the spectra are matched."""
    cell: float
    """The length of the cells that carry the gusts to the dome."""


class Gusts:
    def __init__(self, turbulence: Turbulence, section: Section, seed: int) -> None:
        self.turbulence, self.section = turbulence, section
        speed, random = turbulence.inflow.u_ref, np.random.default_rng(seed)
        self.highest_frequency = speed / (CELLS_PER_WAVE * section.cell)
        lowest = min(LOWEST_BAND * speed / turbulence.lengths[0], self.highest_frequency / 10)
        edges = np.append(0, np.geomspace(lowest, self.highest_frequency, BANDS))
        bands = [self._band(low, high, random) for low, high in pairwise(edges)]
        self.wavenumbers, self.amplitudes = (np.vstack(part) for part in zip(*bands, strict=True))
        self.phases = random.uniform(0, 2 * np.pi, len(self.amplitudes))

    @property
    def unresolved_energy(self) -> float:
        """The kinetic energy of the eddies that are too small for the cells, in m²/s²."""
        resolved = self.turbulence.variances(0, self.highest_frequency)
        return float(np.sum(self.turbulence.sigmas**2 - resolved) / 2)

    def velocities(self, low: Floats, high: Floats, times: Floats) -> Floats:
        """[time, face, (u, v, w)]: means over the rectangles between corners [face, (y, z)]."""
        turning = self.wavenumbers[:, 0] * self.turbulence.inflow.u_ref
        angles = self.phases - np.outer(times, turning)
        swings = np.cos(angles), np.sin(angles)
        found = np.empty((len(times), len(low), 3))
        for start in range(0, len(low), FACES_AT_ONCE):
            faces = slice(start, start + FACES_AT_ONCE)
            shapes = self._shapes(self.wavenumbers, low[faces], high[faces])
            for axis, shape in enumerate(shapes):
                found[:, faces, axis] = swings[axis > 0] @ (shape * self.amplitudes[:, axis]).T
        return found * self._profile((low[:, 1] + high[:, 1]) / 2)[:, None]

    def _band(self, low: float, high: float, random: np.random.Generator) -> tuple[Floats, Floats]:
        """Wavenumbers and amplitudes [wave, xyz] that give u, v and w their variances."""
        shares = (np.arange(WAVES_PER_BAND) + random.uniform(size=WAVES_PER_BAND)) / WAVES_PER_BAND
        along = 2 * np.pi * (low + shares * (high - low)) / self.turbulence.inflow.u_ref
        k = np.column_stack([along, self._across(along.mean(), random)])
        # The divergence of a wave is its amplitudes times these.
        normal, drawn = k * [-1, 1, 1], random.normal(size=k.shape)
        drawn[k[:, 2] == 0, 2] = 0
        felt = self._mean_squares(k, self.turbulence.inflow.height)
        wanted, scales = self.turbulence.variances(low, high), np.ones(3)
        for _ in range(100):
            stretched = normal * scales
            excess = (stretched * drawn).sum(axis=1) / (stretched**2).sum(axis=1)
            amplitudes = scales * (drawn - stretched * excess[:, None])
            ratios = wanted / (felt * amplitudes**2).sum(axis=0)
            scales *= ratios**0.25
            scales = np.minimum(scales, MOST_STRETCH * scales.min())
        return k, amplitudes

    def _across(self, along: float, random: np.random.Generator) -> Floats:
        """Wavenumbers in y and z, as likely as in von Kármán's isotropic turbulence."""
        section = self.section
        eddy = ACROSS_PER_ALONG * EDDY_PER_LENGTH * self.turbulence.lengths[0]
        eddy = min(eddy, TALLEST_EDDY * section.top)
        steps = np.pi / np.array([section.right - section.left, section.top])
        size = np.geomspace(steps[0] / 2, 2 * np.pi / (CELLS_PER_WAVE * section.cell), 500)
        squared = (along**2 + size**2) * eddy**2
        likelihood = np.cumsum(size**2 * squared / (1 + squared) ** (17 / 6))
        shares = (random.permutation(WAVES_PER_BAND) + 0.5) / WAVES_PER_BAND
        sizes = np.interp(shares * likelihood[-1], likelihood, size)
        angles = random.uniform(0, np.pi / 2, WAVES_PER_BAND)
        halves = np.round(
            np.column_stack([np.cos(angles), np.sin(angles)]) * sizes[:, None] / steps
        )
        # A wave that is the same all across would bring a net flow in.
        return np.maximum(halves, [1, 0]) * steps

    def _shapes(self, k: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats, Floats]:
        """The means [rectangle, wave] of the standing waves of u, v and w."""
        middle, size = (low + high) / 2 - [self.section.left, 0], high - low
        y, z = (np.outer(middle[:, axis], k[:, 1 + axis]) for axis in (0, 1))
        blur = np.sinc(np.outer(size[:, 0], k[:, 1]) / (2 * np.pi))
        blur *= np.sinc(np.outer(size[:, 1], k[:, 2]) / (2 * np.pi))
        cos_y, cos_z = np.cos(y) * blur, np.cos(z)
        return cos_y * cos_z, np.sin(y) * blur * cos_z, cos_y * np.sin(z)

    def _mean_squares(self, k: Floats, z: float) -> Floats:
        """[wave, (u, v, w)] at a height before the dome, for amplitudes of 1."""
        points = np.column_stack([np.linspace(*self.section.middle, 9), np.full(9, z)])
        return np.column_stack([(s**2).mean(axis=0) / 2 for s in self._shapes(k, points, points)])

    def _profile(self, z: Floats) -> Floats:
        """The factor that gives u its intensity at each height."""

        def strength(height: float) -> float:
            squares = self._mean_squares(self.wavenumbers, height)[:, 0]
            return float(np.sqrt(squares @ self.amplitudes[:, 0] ** 2))

        heights, index = np.unique(z.round(9), return_inverse=True)
        own = np.array([strength(height) for height in heights])
        wanted = self.turbulence.sigma_u(heights) / self.turbulence.sigmas[0]
        return (wanted * strength(self.turbulence.inflow.height) / own)[index]
