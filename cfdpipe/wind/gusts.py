"""Synthetic gusts for the inlet of a box-shaped domain, as a sum of waves that the wind carries.

Each wave is free of divergence, stands between the side walls and between the ground and the top,
and brings no net flow in. Otherwise the pressure in the whole domain would have to answer it. The
sum is a formula of time, so it never repeats and a resumed run meets the same gusts.

Large eddies have the wind's spectra. The smallest that the cells carry also stand in for all the
smaller ones. Both are sent stronger by what they were seen to lose in an empty domain.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.wind.turbulence import EDDY_PER_LENGTH, Turbulence

LARGE_BANDS, SMALL_BANDS, WAVES_PER_BAND = 20, 4, 80
SMALL_WAVES = (20, 12)
"""The longest and the shortest of the small eddies, in cells along the wind."""
NARROWEST = 11
"""In the same cells, a wave's least length across the wind, where the cells are twice as large."""
SMALL_ANGLES = (0.5, 1.4)
"""Of their wavenumbers above the ground, in radians. Taller ones would leave w weak low down."""
LARGE_LOSS, SMALL_LOSS = (0.0, 0.015), (0.12, 0.3)
"""(a, b): the amplitude arrives as exp(-a - b s), with s the shear's strain on the way."""
MOST_STRAIN = 3.0
SMALL_GAINS = (0.5, 1.5)
"""Sent any stronger, they break up on the way, and feed u and v more than w."""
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
    fetch: float
    """How far they carry them."""


class Gusts:
    def __init__(self, turbulence: Turbulence, section: Section, seed: int) -> None:
        self.turbulence, self.section = turbulence, section
        speed, random = turbulence.inflow.u_ref, np.random.default_rng(seed)
        last_true, self.highest_frequency = (speed / (n * section.cell) for n in SMALL_WAVES)
        lowest = min(LOWEST_BAND * speed / turbulence.lengths[0], last_true / 10)
        large = pairwise(np.append(0, np.geomspace(lowest, last_true, LARGE_BANDS)))
        small = pairwise(np.geomspace(last_true, self.highest_frequency, SMALL_BANDS + 1))
        rest = (turbulence.sigmas**2 - turbulence.variances(0, last_true)) / SMALL_BANDS
        bands = [self._band(ends, turbulence.variances(*ends), False, random) for ends in large]
        bands += [self._band(ends, rest, True, random) for ends in small]
        self.wavenumbers, self.amplitudes = (np.vstack(part) for part in zip(*bands, strict=True))
        self.phases = random.uniform(0, 2 * np.pi, len(self.amplitudes))
        self.is_small = np.arange(len(self.phases)) >= LARGE_BANDS * WAVES_PER_BAND
        self._arriving_at = cache(self._arriving)  # every stretch asks for the same heights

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
        found, gains = np.empty((len(times), len(low), 3)), self.gains((low + high)[:, 1] / 2)
        for start in range(0, len(low), FACES_AT_ONCE):
            faces = slice(start, start + FACES_AT_ONCE)
            shapes = self._shapes(self.wavenumbers, low[faces], high[faces])
            gain = gains[faces][:, self.is_small.astype(int)]
            for axis, shape in enumerate(shapes):
                sent = gain * shape * self.amplitudes[:, axis]
                found[:, faces, axis] = swings[axis > 0] @ sent.T
        return found

    def gains(self, z: Floats) -> Floats:
        """[height, (large, small)]: the factors with which σw and then σu arrive as asked for."""
        heights, index = np.unique(z.round(9), return_inverse=True)
        large, small = np.array([*map(self._arriving_at, heights)]).transpose(1, 2, 0)
        wanted = np.outer(self.turbulence.ratios, self.turbulence.sigma_u(heights)) ** 2
        # Where the wind's gusts are capped near the ground, so are the small eddies.
        bounds = np.outer(SMALL_GAINS, np.sqrt(wanted[0]) / self.turbulence.sigmas[0]) ** 2
        of_large = wanted[0] / (large[0] + small[0])
        for _ in range(5):
            of_small = ((wanted[2] - of_large * large[2]) / (small[2] + 1e-30)).clip(*bounds)
            of_large = np.maximum(wanted[0] - of_small * small[0], wanted[0] / 4) / large[0]
        return np.sqrt([of_large, of_small]).T[index]

    def _arriving(self, z: float) -> Floats:
        """The variances [(large, small), (u, v, w)] at the dome's place, without gains."""
        speeds = self.turbulence.inflow.speed(z * np.array([0.9, 1.1]))
        strain = min(MOST_STRAIN, self.section.fetch * np.ptp(speeds) / (0.1 * z * speeds.sum()))
        kept = np.exp(-np.array([LARGE_LOSS, SMALL_LOSS]) @ [1, strain])
        sent = self._mean_squares(self.wavenumbers, z) * self.amplitudes**2
        return kept[:, None] ** 2 * [sent[~self.is_small].sum(0), sent[self.is_small].sum(0)]

    def _band(
        self, ends: tuple[float, float], wanted: Floats, small: bool, random: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """Wavenumbers and amplitudes [wave, xyz] that give u, v and w the `wanted` variances."""
        shares = (np.arange(WAVES_PER_BAND) + random.uniform(size=WAVES_PER_BAND)) / WAVES_PER_BAND
        along = 2 * np.pi * np.interp(shares, [0, 1], ends) / self.turbulence.inflow.u_ref
        k = np.column_stack([along, self._across(along.mean(), small, random)])
        # The divergence of a wave is its amplitudes times these.
        normal, drawn = k * [-1, 1, 1], random.normal(size=k.shape)
        drawn[k[:, 2] == 0, 2] = 0
        felt = self._mean_squares(k, self.turbulence.inflow.height)
        scales = np.ones(3)
        for _ in range(100):
            stretched = normal * scales
            excess = (stretched * drawn).sum(axis=1) / (stretched**2).sum(axis=1)
            amplitudes = scales * (drawn - stretched * excess[:, None])
            ratios = wanted / (felt * amplitudes**2).sum(axis=0)
            scales *= ratios**0.25
            scales = np.minimum(scales, MOST_STRETCH * scales.min())
        return k, amplitudes

    def _across(self, along: float, small: bool, random: np.random.Generator) -> Floats:
        """Wavenumbers in y and z, as likely as in von Kármán's isotropic turbulence."""
        section = self.section
        eddy = ACROSS_PER_ALONG * EDDY_PER_LENGTH * self.turbulence.lengths[0]
        eddy = min(eddy, TALLEST_EDDY * section.top)
        steps = np.pi / np.array([section.right - section.left, section.top])
        size = np.geomspace(steps[0] / 2, 2 * np.pi / (NARROWEST * section.cell), 500)
        squared = (along**2 + size**2) * eddy**2
        likelihood = np.cumsum(size**2 * squared / (1 + squared) ** (17 / 6))
        shares = (random.permutation(WAVES_PER_BAND) + 0.5) / WAVES_PER_BAND
        sizes = np.interp(shares * likelihood[-1], likelihood, size)
        least, most = SMALL_ANGLES if small else (0.0, np.pi / 2)
        angles = random.uniform(least, most, WAVES_PER_BAND)
        halves = np.round(
            np.column_stack([np.cos(angles), np.sin(angles)]) * sizes[:, None] / steps
        )
        # A wave that is the same all across would bring a net flow in.
        return np.maximum(halves, [1, 0]) * steps

    def _shapes(self, k: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats, Floats]:
        """The means [rectangle, wave] of the standing waves of u, v and w."""
        middle, size = (low + high) / 2 - [self.section.left, 0], high - low
        y, z = ((middle[:, axis], k[:, 1 + axis]) for axis in (0, 1))
        blur = _of_angles(_blur, size[:, 0], k[:, 1]) * _of_angles(_blur, size[:, 1], k[:, 2])
        cos_y, cos_z = _of_angles(np.cos, *y) * blur, _of_angles(np.cos, *z)
        return cos_y * cos_z, _of_angles(np.sin, *y) * blur * cos_z, cos_y * _of_angles(np.sin, *z)

    def _mean_squares(self, k: Floats, z: float) -> Floats:
        """[wave, (u, v, w)] at a height before the dome, for amplitudes of 1."""
        points = np.column_stack([np.linspace(*self.section.middle, 9), np.full(9, z)])
        return np.column_stack([(s**2).mean(axis=0) / 2 for s in self._shapes(k, points, points)])


def _of_angles(
    function: Callable[[Floats], Floats], lengths: Floats, wavenumbers: Floats
) -> Floats:
    """Return a function of each length times each wavenumber. A row of faces shares its length."""
    distinct, index = np.unique(lengths, return_inverse=True)
    return function(np.outer(distinct, wavenumbers))[index]


def _blur(angles: Floats) -> Floats:
    """Return a wave's mean over so many radians, as a share of its value in their middle."""
    return np.sinc(angles / (2 * np.pi))
