"""The stopping rules: has surface Cp settled, or settled into a cycle?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cfdpipe.arrays import Floats, Ints, surface_rms

Status = Literal["converged", "oscillating", "unconverged"]
LEAST_STEADY_SAMPLES = 5
LEAST_CYCLE_SAMPLES = 10
STRETCH = 4
"""Samples, over which a drift is measured."""
DECAY = (0.75, 0.98)
"""The least and the most of its drift that a run is taken to keep from one stretch to the next.

The least is far more than a start-up keeps, since a slow creep may lie hidden under that.
"""
PATIENCE = 5
"""Stretches. A run that will settle within so many is not steered."""
LEAST_STEERED = 30
"""Stretches, before a steered run is taken to have no steady state."""
DYING_OUT = 0.6
"""A swing that keeps less than this from one third of a run to the next may yet settle."""
FACE_ALLOWANCE = 8
"""A single face may be this many times as far from its limit as the surface is in RMS."""
SWING_ALLOWANCE = 0.25
"""The mean of an irregular swing settles slowly, so it may be off by this share of the swing."""
HELD_ALLOWANCE = 4
"""A steered run's mean may drift by this many times that, or else it is only being held."""


@dataclass(frozen=True)
class Verdict:
    status: Status
    window: int
    """How many of the last samples the verdict rests on."""

    def weights(self) -> Floats:
        """A steady run's last sample; else a mean, tapered so that part cycles weigh little."""
        return np.eye(self.window)[-1] if self.status == "converged" else _taper(self.window)


@dataclass(frozen=True, eq=False)
class Measures:
    """How a difference between two sets of Cp is measured."""

    areas: Floats
    coefficients: Floats
    """[coefficient, face]: the faces' shares in A, B, C and the forces."""

    def __call__(self, difference: Floats) -> Floats:
        """Its RMS over the surface, then its size in each coefficient."""
        return np.append(
            surface_rms(difference, self.areas), np.abs(self.coefficients @ difference)
        )

    def share(self, later: Floats, earlier: Floats) -> Floats:
        """How much of a change comes again in a later one. It is negative where that turns back."""
        weighted, (ours, theirs) = (
            self.areas * earlier,
            (self.coefficients @ np.c_[later, earlier]).T,
        )
        again = np.append(weighted @ later, ours * theirs)
        return again / np.maximum(np.append(weighted @ earlier, theirs**2), 1e-30)


@dataclass(frozen=True, eq=False)
class Part:
    """Some of the wall's faces, such as one dome's, with the measures of their Cp."""

    faces: Ints
    measures: Measures


def joint_measures(parts: Sequence[Part]) -> Measures:
    """Return measures that reach to the parts' last face. A small part counts like a large one."""
    count = 1 + max(part.faces.max() for part in parts)

    def spread(part: Part, values: Floats) -> Floats:
        return np.bincount(part.faces, values, count).astype(float)

    areas = [spread(part, part.measures.areas / part.measures.areas.sum()) for part in parts]
    rows = [spread(part, row) for part in parts for row in part.measures.coefficients]
    return Measures(np.sum(areas, axis=0), np.reshape(rows, (-1, count)))


def by_movement(cp: Floats, areas: Floats, tolerance: float) -> Verdict | None:
    """Settled once no face moves by `tolerance`. `cp` is [sample, face]; None means go on."""
    steady = max(LEAST_STEADY_SAMPLES, len(cp) // 5)
    if len(cp) > steady and np.ptp(cp[-steady:], axis=0).max() < tolerance:
        return Verdict("converged", steady)
    return _cycle(cp, areas, tolerance)


def by_remaining_error(
    cp: Floats, measures: Measures, allowed: float, drifts: Sequence[Floats] = ()
) -> Verdict | None:
    """Settled once the surface and each coefficient are within `allowed` of their limits.

    `drifts` are the changes of Cp within each stretch since steering began.
    """
    if len(cp) <= 3 * STRETCH:
        return None
    steady = Verdict("converged", STRETCH)
    near = remaining_error(cp, steady, measures, drifts).max() < allowed
    if near and np.ptp(cp[-STRETCH:], axis=0).max() < FACE_ALLOWANCE * allowed:
        return steady
    swing = surface_rms(cp[-len(cp) // 3 :].std(axis=0), measures.areas)
    tolerance = max(allowed, SWING_ALLOWANCE * swing)
    if not drifts:
        return _cycle(cp, measures.areas, tolerance)
    if len(drifts) < LEAST_STEERED:
        return None
    third = LEAST_STEERED // 3
    sizes = [surface_rms(drift, measures.areas) for drift in drifts[-2 * third :]]
    gaining = np.mean(sizes[third:]) < DYING_OUT * np.mean(sizes[:third])
    cycle = Verdict("oscillating", third * STRETCH)
    held = remaining_error(cp, cycle, measures, drifts).max() > HELD_ALLOWANCE * tolerance
    return None if gaining or held else cycle


def remaining_error(
    cp: Floats, verdict: Verdict, measures: Measures, drifts: Sequence[Floats] = ()
) -> Floats:
    """An estimate of how far more iterations would move the result, in each of the `measures`.

    A steady run's drift is summed as a geometric series. A mean is as uncertain as the means of
    its two halves differ. Steering can hold a run still that is not steady, so there the drift
    within its stretches counts, and what the last of them moved.
    """
    least = DECAY[0] / (1 - DECAY[0])
    if verdict.status != "converged":
        half = verdict.window // 2
        held = np.mean(drifts[-max(1, half // STRETCH) :], axis=0) if drifts else 0 * cp[-1]
        halves = _taper(half) @ (cp[-half:] - cp[-2 * half : -half])
        return measures(halves) + least * measures(held)
    if drifts:
        moved = np.max(
            [measures(cp[-1] - cp[-1 - n]) for n in (1, 2, STRETCH, 2 * STRETCH)], axis=0
        )
        return least * measures(drifts[-1]) + moved
    stretch = min(STRETCH, (len(cp) - 1) // 2)
    later, earlier = (cp[end] - cp[end - stretch] for end in (-1, -1 - stretch))
    decay = np.clip(measures.share(later, earlier), *DECAY)
    # The largest distance within the stretch, so that a turning point does not pass for rest.
    turning = np.max([measures(cp[-1] - cp[-1 - back]) for back in range(1, stretch + 1)], axis=0)
    return np.maximum(measures(later) * decay / (1 - decay), least * turning)


def is_slow(drifts: Sequence[Floats], measures: Measures, allowed: float) -> bool:
    """Whether a run that goes on as in its last two stretches is far from settling."""
    earlier, later = (measures(drift).max() for drift in drifts[-2:])
    decay = min(later / max(earlier, 1e-12), DECAY[1])
    return bool(decay > 0.6 and later * decay**PATIENCE / (1 - decay) > allowed)


def _cycle(cp: Floats, areas: Floats, tolerance: float) -> Verdict | None:
    third = len(cp) // 3
    if third < LEAST_CYCLE_SAMPLES:
        return None
    earlier, later = cp[-2 * third : -third], cp[-third:]
    drift = _taper(third) @ (later - earlier)
    if surface_rms(drift, areas) > tolerance or np.abs(drift).max() > 10 * tolerance:
        return None
    dying_out = surface_rms(later.std(axis=0), areas) < DYING_OUT * surface_rms(
        earlier.std(axis=0), areas
    )
    both = cp[-2 * third :]
    crossings = np.count_nonzero(np.diff(both > both.mean(axis=0), axis=0), axis=0)
    # A tip is too small to show in the RMS, and may still creep while the wake already swings.
    creeping = (crossings < 3) & (np.abs(drift) > 2 * tolerance)
    if dying_out or creeping.any() or crossings[later.std(axis=0).argmax()] < 4:
        return None
    return Verdict("oscillating", 2 * third)


def give_up(samples: int) -> Verdict:
    return Verdict("unconverged", max(2, samples // 2))


def _taper(count: int) -> Floats:
    weights = np.hanning(count + 2)[1:-1]
    return weights / weights.sum()
