"""From the spectra of the modal forces to the deviations of motion and base moment."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.slender.chimney.beam import Beam
from cfdpipe.slender.vibration import HOUR, amplification, peak_factor, resolve_peaks

Spectra = Callable[[Floats], Floats]
"""Cross-spectra of the columns of `Beam.influence`, by frequency, column and column."""

LOG_STEP = 0.03


@dataclass(frozen=True)
class Motion:
    frequency: Floats
    tip_spectrum: Floats
    moment_spectrum: Floats
    damping: Floats

    @property
    def sigma(self) -> float:
        return self._deviation(self.tip_spectrum)

    @property
    def sigma_acceleration(self) -> float:
        return self._deviation(self.tip_spectrum * (2 * np.pi * self.frequency) ** 4)

    @property
    def sigma_moment(self) -> float:
        return self._deviation(self.moment_spectrum)

    def expected_peak(self, spectrum: Floats, factor: float | None) -> float:
        """The hour's largest departure from the mean, by Davenport's factor if none is given."""
        sigma = self._deviation(spectrum)
        rate = self._deviation(spectrum * self.frequency**2) / sigma
        return (factor or peak_factor(rate * HOUR)) * sigma

    def _deviation(self, spectrum: Floats) -> float:
        return float(np.sqrt(np.trapezoid(spectrum, self.frequency)))


def log_grid(low: float, high: float, refine: int, step: float = LOG_STEP) -> Floats:
    return np.geomspace(low, high, refine * int(np.log(high / low) / step + 1) + 1)


def respond(beam: Beam, spectra: Spectra, damping: Floats, base: Floats, refine: int = 1) -> Motion:
    """Sum the modes with their cross terms, over the range of frequencies in `base`."""
    frequency = resolve_peaks(base, beam.frequencies, damping, refine)
    modal = amplification(frequency, beam.frequencies, damping) / beam.stiffnesses
    # The applied moment plus that of inertia needs far fewer modes than the elastic moment.
    inertia = modal * (2 * np.pi * frequency[:, None]) ** 2 * beam.mass_moments
    loads = spectra(frequency)

    def spectrum(of_modes: np.ndarray, of_applied_moment: float) -> Floats:
        gain = np.column_stack([of_modes, np.full(len(frequency), of_applied_moment)])
        return np.maximum(np.einsum("fa,fab,fb->f", gain, loads, gain.conj()).real, 0)

    return Motion(frequency, spectrum(modal, 0), spectrum(inertia, 1), damping)
