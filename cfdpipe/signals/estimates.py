"""Means, RMS values and peaks from blocks of samples, each with its standard error."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.signals.tally import Block, grouped, joined

BATCHES = 10
STUDENT = 1.13
"""With so many batches, 95% lie within this times two standard errors."""
LEAST_EPOCHS = 10


@dataclass(frozen=True, eq=False)
class Estimate:
    value: Floats
    error: Floats
    """One standard error."""


def slow_gusts(spectrum: Callable[[Floats], Floats], duration: float) -> float:
    """The factor by which the error of a record's mean exceeds what its batches' scatter tells.

    Gusts that outlast a batch move its neighbours too. `spectrum` takes cycles per unit of
    `duration`. Student's allowance for so few batches is included.
    """
    frequency = np.geomspace(1e-5, 1e3, 2000) / duration
    whole, batch = (
        np.trapezoid(spectrum(frequency) * np.sinc(frequency * time) ** 2, frequency)
        for time in (duration, duration / BATCHES)
    )
    return STUDENT * float(np.sqrt((BATCHES - 1) * whole / (batch - whole)))


def mean_and_rms(blocks: Sequence[Block], slow: float | None = None) -> tuple[Estimate, Estimate]:
    """The RMS is about the mean. The errors come from the scatter of batches of the blocks.

    `slow` is from `slow_gusts`. The RMS then also holds the gusts that outlast the whole record.
    """
    whole, batches = joined(blocks), grouped(blocks, BATCHES)
    means = np.array([batch.mean for batch in batches])
    squares = np.array([batch.variance for batch in batches]) + (means - whole.mean) ** 2
    error = (slow or 1) * standard_error(means)
    missed = (error / STUDENT) ** 2 if slow else 0
    rms = np.sqrt(whole.variance + missed)
    rms_error = ((slow or 1) * standard_error(squares) + missed) / np.maximum(2 * rms, 1e-300)
    return Estimate(whole.mean, error), Estimate(rms, rms_error)


def standard_error(values: Floats) -> Floats:
    """Of the mean along the first axis."""
    return values.std(axis=0, ddof=1) / np.sqrt(len(values))


def peaks(
    blocks: Sequence[Block], least_epoch: int, duration: float
) -> tuple[Estimate, Estimate] | None:
    """The expected least and greatest value in `duration` samples, by a Gumbel fit.

    The fit takes the extremes of epochs of at least `least_epoch` samples. None if too few.
    """
    per_epoch = -(-least_epoch // blocks[0].count)
    number = len(blocks) // per_epoch
    if number < LEAST_EPOCHS:
        return None
    epochs = grouped(blocks, number)
    ratio = duration * number / sum(epoch.count for epoch in epochs)
    lowest = _expected_greatest(-np.array([epoch.lowest for epoch in epochs]), ratio)
    highest = _expected_greatest(np.array([epoch.highest for epoch in epochs]), ratio)
    return Estimate(-lowest.value, lowest.error), highest


def _expected_greatest(maxima: Floats, epochs: float) -> Estimate:
    """Over so many epochs. The fit is by L-moments, and its error by the jackknife."""

    def fit(ordered: Floats) -> Floats:
        second_moment = np.linspace(-1, 1, len(ordered)) @ ordered / len(ordered)
        return ordered.mean(axis=0) + second_moment * np.log2(epochs)

    ordered = np.sort(maxima, axis=0)
    without_one = np.array([fit(np.delete(ordered, each, axis=0)) for each in range(len(ordered))])
    return Estimate(fit(ordered), np.sqrt(len(ordered) - 1) * without_one.std(axis=0))
