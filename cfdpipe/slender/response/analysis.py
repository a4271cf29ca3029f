"""Mean, background and resonant base moments, after Isyumov, Case and Ho (1999)."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from cfdpipe.arrays import Floats, Ints
from cfdpipe.errors import InputError
from cfdpipe.slender.response.building import Building
from cfdpipe.slender.response.records import Records
from cfdpipe.slender.vibration import HOUR, amplification, peak_factor, resonant_variance

BAND = 0.05  # the spectrum at a mode's frequency is its mean within this share either side
MIN_CYCLES = 50
MIN_SAMPLES_PER_CYCLE = 2.5
TAPER = 0.05  # of the record at each end, against leakage from the slow gusts


@dataclass(frozen=True)
class Response:
    """The last axis of every moment follows MOMENTS."""

    mean: Floats
    background: Floats
    resonant_by_mode: Floats
    """Standard deviations, with the sign of each mode's shape."""
    peak_factors: Floats
    spring_forces: Floats
    """Each mode's resonant standard deviation times its stiffness."""
    spectral_lines: Ints
    mean_loads: Floats
    background_loads: Floats
    """By moment, load and level: the likeliest loads when that moment is one deviation up."""
    history: Floats
    """The moments at every sample, inertia included."""

    @property
    def resonant(self) -> Floats:
        return np.sqrt((self.resonant_by_mode**2).sum(axis=0))

    @property
    def sigma(self) -> Floats:
        return np.hypot(self.background, self.resonant)

    @property
    def swing(self) -> Floats:
        """The expected peak's distance from the mean."""
        return self.peak_factors * self.sigma


def analyse(
    building: Building,
    records: Records,
    pressure_scale: float = 1.0,
    factor: float | None = None,
    duration: float = HOUR,
) -> Response:
    pressures, samples = records.pressures, len(records.pressures)
    _check_resolution(building.frequencies, records.time_step, samples)
    # Going straight from taps to the few sums keeps every level's history out of memory.
    tap_loads = building.tap_loads * pressure_scale
    applied = pressures @ building.base_moments(tap_loads)
    forces = pressures @ np.tensordot(tap_loads, building.shapes, axes=([1, 2], [1, 2]))
    mean = applied.mean(axis=0)
    applied -= mean
    forces -= forces.mean(axis=0)
    background = applied.std(axis=0)
    covariance = applied.T @ pressures / samples

    frequency = fft.rfftfreq(samples, records.time_step)
    bands = np.abs(frequency[:, None] / building.frequencies - 1) <= BAND
    at_resonance = _periodogram(forces, records.time_step).mean(axis=0, where=bands)
    spring = np.sqrt(resonant_variance(at_resonance, building.frequencies, building.damping))
    moment_per_spring = building.base_moments(building.resonant_loads)

    # The record is taken as one period of a steady storm, which needs no start-up.
    inertial = amplification(frequency, building.frequencies, building.damping)
    inertial *= (frequency[:, None] / building.frequencies) ** 2 * fft.rfft(forces, axis=0)
    moving = applied + fft.irfft(inertial @ moment_per_spring, samples, axis=0)
    power = _periodogram(moving, records.time_step)
    rates = np.sqrt(share(frequency**2 @ power, power.sum(axis=0)))

    return Response(
        mean=mean,
        background=background,
        resonant_by_mode=spring[:, None] * moment_per_spring,
        peak_factors=np.array([factor or peak_factor(rate * duration) for rate in rates]),
        spring_forces=spring,
        spectral_lines=bands.sum(axis=0),
        mean_loads=np.tensordot(pressures.mean(axis=0), tap_loads, axes=1),
        background_loads=np.tensordot(share(covariance, background[:, None]), tap_loads, axes=1),
        history=mean + moving,
    )


def static_loads(building: Building, response: Response) -> tuple[Floats, Floats]:
    """Background and resonant loads, by moment, load and level.

    Added to the mean loads they give that moment's maximum; taken from them, its minimum.
    """
    scale = share(response.peak_factors, response.sigma)
    background = response.background_loads * (scale * response.background)[:, None, None]
    by_mode = response.resonant_by_mode * scale * response.spring_forces[:, None]
    return background, np.tensordot(by_mode.T, building.resonant_loads, axes=1)


def combination_factor(history: Floats, weights: Floats) -> float | None:
    """The largest weighted sum over the sum of the largest parts, or None if nothing acts."""
    apart = np.abs(history).max(axis=0) @ np.abs(weights)
    return float(np.abs(history @ weights).max() / apart) if apart else None


def share(part: Floats, whole: Floats) -> Floats:
    """`part / whole`, and zero for a direction that nothing loads."""
    return part / np.where(whole > 0, whole, np.inf)


def _periodogram(signals: Floats, time_step: float) -> Floats:
    along = np.linspace(0, 1, len(signals))
    window = np.sin(np.pi / 2 * np.minimum(np.minimum(along, 1 - along) / TAPER, 1)) ** 2
    lines = fft.rfft(signals * window[:, None], axis=0)
    return 2 * time_step * np.abs(lines) ** 2 / (window @ window)


def _check_resolution(frequencies: Floats, time_step: float, samples: int) -> None:
    for number, frequency in enumerate(frequencies, start=1):
        place = f"modes[{number}].frequency"
        if frequency * time_step * MIN_SAMPLES_PER_CYCLE > 1:
            raise InputError(
                f"samples {time_step:.4g} s apart cannot resolve {frequency:g} Hz",
                f"Check `time_scale`, or sample at {MIN_SAMPLES_PER_CYCLE * frequency:g} Hz "
                "or more at full scale.",
                place=place,
            )
        if frequency * time_step * samples < MIN_CYCLES:
            raise InputError(
                f"the record's {time_step * samples:.4g} s hold under {MIN_CYCLES} cycles of "
                f"{frequency:g} Hz",
                "Check `time_scale`, or give a longer record.",
                place=place,
            )
