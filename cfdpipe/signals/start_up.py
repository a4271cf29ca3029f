"""Where a run has forgotten how it started."""

from collections.abc import Sequence

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.signals.estimates import BATCHES, standard_error
from cfdpipe.signals.tally import Block

FALSE_ALARM = 0.002
"""The chance that one test takes a settled series for a start-up."""
NEGLIGIBLE = 0.003
"""In the channels' unit. Without it, a flow that comes to rest would never count as settled."""
LEAST_BLOCKS = 4


def end_of_start_up(
    blocks: Sequence[Block], watched: slice, least: int, gusts: bool = False
) -> int | None:
    """The first settled block from `least` on, or None if the blocks never settle.

    The `watched` channels' means must settle, and so must the strength of the fluctuations.
    With `gusts`, a lone block that stands out is a strong gust, and dropping it would be unsafe.
    """
    series = np.array([[*b.mean[watched], np.sqrt(b.variance.mean())] for b in blocks])
    if len(series) < LEAST_BLOCKS:
        return None
    half = len(series) // 2
    later = series[half:]
    distance, scatter = np.abs(series - later.mean(axis=0)) - NEGLIGIBLE, later.std(axis=0, ddof=1)
    far = np.flatnonzero((distance[:half] > _student(len(later) - 1) * scatter).any(axis=1))
    start = max(least, far[-1] + 1 if len(far) and not gusts else 0)
    start += (distance[start:] <= 2 * scatter).argmax(axis=0).max() if start < len(series) else 0
    candidates = range(start, len(series) - LEAST_BLOCKS + 1)
    return next((int(at) for at in candidates if not _drifts(series[at:])), None)


def _drifts(series: Floats) -> bool:
    """Whether its two halves differ by more than the scatter of their batches explains."""
    batches = np.array([b.mean(axis=0) for b in np.array_split(series, min(BATCHES, len(series)))])
    first, second = np.array_split(batches, 2)
    error = np.hypot(standard_error(first), standard_error(second))
    change = np.abs(first.mean(axis=0) - second.mean(axis=0))
    return bool((change > _student(len(batches) - 2) * error + NEGLIGIBLE).any())


def _student(freedom: int) -> float:
    from scipy.special import stdtrit  # slow to import, and steady runs need none

    return float(stdtrit(freedom, 1 - FALSE_ALARM / 2))
