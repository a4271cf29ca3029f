"""An unsteady run's statistics, as the columns, files and figures of its result."""

from pathlib import Path
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.files.output import replacing, write_csv
from cfdpipe.foam.case import Case
from cfdpipe.foam.solution import Sampled
from cfdpipe.foam.unsteady.clock import SAMPLE, Clock, samples_in
from cfdpipe.signals import spectra
from cfdpipe.signals.estimates import mean_and_rms, peaks, slow_gusts
from cfdpipe.signals.record import RESOLUTION, Packed
from cfdpipe.wind.turbulence import Turbulence

LEAST_EPOCH = 10
"""In span / U_ref: long enough for the extremes of two epochs to be independent."""
FORCES = ("drag", "side", "uplift")
LEAST_SHEDDING = 0.001
"""A side force with a smaller RMS is at rest, and has no Strouhal number."""
ROWS_AT_ONCE = 500


class Fluctuations:
    def __init__(self, case: Case, sampled: Sampled) -> None:
        self.case, self.sampled = case, sampled
        self.samples, slow = sum(block.count for block in sampled.blocks), None
        if case.inflow.z0:
            gusts, seconds = Turbulence(case.inflow), self.samples * Clock.of(case).sample_seconds
            slow = slow_gusts(lambda frequency: gusts.spectra(frequency)[:, 0], seconds)
        mean, rms = mean_and_rms(sampled.blocks, slow)
        self.means = mean.value
        self.statistics = {"error": mean.error, "rms": rms.value, "rms_error": rms.error}
        """Of each channel. Peaks are NaN if the record is too short for them."""
        found = peaks(sampled.blocks, samples_in(LEAST_EPOCH), case.unsteady.peak_duration / SAMPLE)
        self.has_peaks, none = found is not None, np.full_like(mean.value, np.nan)
        for index, name in enumerate(("peak_min", "peak_max")):
            self.statistics[name] = found[index].value if found else none
            self.statistics[f"{name}_error"] = (slow or 1) * found[index].error if found else none

    def columns(self, faces: int) -> dict[str, Floats]:
        """Those that follow `cp`, for the first so many channels."""
        return {f"cp_{name}": values[:faces] for name, values in self.statistics.items()}

    def of_dome(self, shares: dict[str, Floats], folder: Path) -> dict[str, Any]:
        """Write record.npz, history.csv and spectra.csv, and return the summary's `unsteady`."""
        weights = np.array(list(shares.values()))
        faces, (numbers, record) = weights.shape[1], self._record()
        pieces = np.array_split(record[:, :faces], -(-len(record) // ROWS_AT_ONCE))
        series = RESOLUTION * np.vstack([piece @ weights.T for piece in pieces])
        kept = numbers >= self.sampled.start_up
        self._write_record(folder, numbers[kept], cp=record[kept.argmax() :, :faces])
        history = {"time": SAMPLE * (numbers + 0.5), "start_up": (~kept).astype(int)}
        write_csv(folder / "history.csv", history | dict(zip(shares, series.T, strict=True)), 7)
        forces = series[kept][:, [list(shares).index(name) for name in FORCES]]
        shedding = _write_spectra(folder / "spectra.csv", forces)
        coefficients = {
            name: {key: _plain(values[channel]) for key, values in self.statistics.items()}
            for channel, name in enumerate(shares, start=len(self.sampled.points))
        }
        return self._method() | {
            "coefficients": coefficients,
            "strouhal": shedding and shedding.frequency,
            "strouhal_error": shedding and shedding.error,
        }

    def of_empty_domain(self, folder: Path) -> dict[str, Any]:
        """Write probes.csv and record.npz, and return the summary's `unsteady`."""
        points, (numbers, record) = self.sampled.points, self._record()
        kept, count = numbers >= self.sampled.start_up, len(points)
        velocity = record[kept, count:].reshape(-1, count, 3)
        self._write_record(folder, numbers[kept], cp=record[kept, :count], velocity=velocity)
        table = dict(zip("xyz", points.T, strict=True))
        channels = {name: slice(count + axis, None, 3) for axis, name in enumerate("uvw")}
        for name, own in ({"cp": slice(count)} | channels).items():
            table[name] = self.means[own]
            for key in ("error", "rms", "rms_error"):
                table[f"{name}_{key}"] = self.statistics[key][own]
        write_csv(folder / "probes.csv", table, digits=5)
        return self._method()

    def _record(self) -> tuple[Floats, Packed]:
        """Each sample's number, and the samples."""
        first, record = self.sampled.record.read(self.sampled.start_up + self.samples)
        return first + np.arange(len(record), dtype=float), record

    def _write_record(self, folder: Path, numbers: Floats, **series: Any) -> None:
        seconds = Clock.of(self.case).sample_seconds * (numbers + 0.5)
        with replacing(folder / "record.npz") as file:
            np.savez_compressed(file, time=seconds, scale=RESOLUTION, **series)

    def _method(self) -> dict[str, Any]:
        case, sampled, settings = self.case, self.sampled, self.case.unsteady
        gusts = None
        if case.inflow.z0:
            turbulence = Turbulence(case.inflow)
            intensities = turbulence.sigmas / case.inflow.u_ref
            gusts = {
                "intensities": intensities,
                "lengths": turbulence.lengths,
                "seed": settings.seed,
            }
        averaging = round(SAMPLE * samples_in(settings.averaging_time), 6)
        return {
            "time_unit": case.span / case.inflow.u_ref,
            "time_step": sampled.time_step,
            "start_up": round(SAMPLE * sampled.start_up, 6),
            "start_up_ended": sampled.settled,
            "duration": round(SAMPLE * self.samples, 6),
            "peaks": {"duration": settings.peak_duration, "averaging_time": averaging}
            if self.has_peaks
            else None,
            "gusts": gusts,
            "core_minutes": sampled.core_seconds / 60,
        }


def _write_spectra(file: Path, forces: Floats) -> spectra.Peak | None:
    """Returns the side force's distinct peak. Too short a record leaves the header alone."""
    if len(forces) < spectra.LEAST_SAMPLES:
        write_csv(file, dict.fromkeys(("frequency", *FORCES, "relative_error"), ()))
        return None
    frequency, density = spectra.spectrum(forces, SAMPLE)
    table = {"frequency": frequency} | dict(zip(FORCES, density.T, strict=True))
    write_csv(file, table | {"relative_error": np.full_like(frequency, spectra.RELATIVE_ERROR)}, 5)
    side = forces[:, FORCES.index("side")]
    return spectra.distinct_peak(side, SAMPLE) if side.std() > LEAST_SHEDDING else None


def _plain(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
