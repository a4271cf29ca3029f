"""Spectra of time series, and the frequency of a distinct peak."""

from dataclasses import dataclass

import numpy as np

from cfdpipe.arrays import Floats

PIECES = 7
"""Half overlapping, each a quarter of the series."""
INDEPENDENT_PIECES = PIECES / (1 + 2 * (1 / 6) ** 2 * (PIECES - 1) / PIECES)
"""Hann windows that overlap by half are correlated by 1 / 6."""
RELATIVE_ERROR = INDEPENDENT_PIECES**-0.5
LEAST_SAMPLES = 32
LEAST_CYCLES = 3
"""In one piece."""
PEAK_WIDTH, PEAK_SHARE = 0.25, 0.4
"""A peak is distinct if this share of the variance lies within this share of its frequency."""


@dataclass(frozen=True)
class Peak:
    frequency: float
    error: float


def spectrum(series: Floats, interval: float) -> tuple[Floats, Floats]:
    """Frequencies, and the one-sided density [frequency, ...] of a series [sample, ...]."""
    frequency, pieces = _pieces(series, interval)
    return frequency[1:], pieces.mean(axis=-1)[1:]


def distinct_peak(series: Floats, interval: float) -> Peak | None:
    """Its error is the jackknife's over the pieces, and at least the step between frequencies."""
    frequency, pieces = _pieces(series, interval, padding=32)
    density = pieces.mean(axis=-1)
    top = frequency[density.argmax()]
    near = np.abs(frequency - top) <= PEAK_WIDTH * top
    cycles = top * interval * (len(series) // 4)
    if cycles < LEAST_CYCLES or density[near].sum() < PEAK_SHARE * density.sum():
        return None
    without_one = frequency[near][(PIECES * density[near, None] - pieces[near]).argmax(axis=0)]
    return Peak(float(top), float(max(np.sqrt(PIECES - 1) * without_one.std(), frequency[1])))


def _pieces(series: Floats, interval: float, padding: int = 1) -> tuple[Floats, Floats]:
    from scipy.signal import spectrogram  # slow to import

    length = len(series) // 8 * 2
    used = series[-4 * length :]
    frequency, _, pieces = spectrogram(
        used - used.mean(axis=0),
        1 / interval,
        "hann",
        length,
        length // 2,
        padding * length,
        detrend=False,
        axis=0,
    )
    return frequency, pieces
