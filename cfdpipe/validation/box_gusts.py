"""The low-rise box in gusts: the mean, RMS and extremes of its taps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.files.tables.table import Column, read_table
from cfdpipe.validation import box
from cfdpipe.validation.measured_set import INPUTS, wind_table

RECORD_SECONDS = 100.0
"""NIST's input files for this test extrapolate their own extremes to this time."""
SPAN = 2 * np.sqrt(box.LENGTH * box.WIDTH / np.pi)
PEAK_DURATION = round(RECORD_SECONDS * box.SPEED / SPAN)
STATISTICS = {"cp": "mean cp", "cp_rms": "rms cp", "cp_peak_min": "min cp", "cp_peak_max": "max cp"}
"""Our columns, and the measured ones."""
PROFILE = INPUTS / "box_gusts.csv"


@dataclass(frozen=True, eq=False)
class Row:
    """One line of taps."""

    y: float | None
    """Of a section over the front, the roof and the back; None for the row on the side wall."""
    positions: Floats
    measured: dict[str, Floats]

    @property
    def length(self) -> float:
        return box.LENGTH if self.y is None else box.LENGTH + 2 * box.HEIGHT

    def points(self, positions: Floats) -> Floats:
        if self.y is None:
            return box.side_points(positions)
        return box.section_points(positions, self.y)


def read_rows(files: Sequence[Path]) -> list[Row]:
    columns = (box.COLUMNS[0], *map(Column, STATISTICS.values()))
    tables = (read_table(file, columns) for file in files)
    return [
        Row(y, table["position"], {ours: table[theirs] for ours, theirs in STATISTICS.items()})
        for table, y in zip(tables, (*box.SECTIONS, None), strict=True)
    ]


def _profile() -> str:
    z = box.HEIGHT * 2 ** np.arange(-8, 5.1, 0.25)
    variance = np.full_like(z, (box.INTENSITIES[0] * box.SPEED) ** 2)
    return wind_table(z, box.SPEED * (z / box.HEIGHT) ** box.EXPONENT, variance)


_ALONG, _ACROSS, _UP = box.INTENSITIES
BOX_IN_GUSTS = replace(
    box.BOX,
    title="A low-rise box in gusts",
    setup=f"A box {box.LENGTH:.3f} m along the wind, {box.WIDTH:.3f} m across and "
    f"{box.HEIGHT:.4f} m high, in a power law of exponent {box.EXPONENT} with {box.SPEED} m/s at "
    "the roof. The gusts have the intensities stated for the roof, 15%, 10% and 6%, and the same "
    f"strength at every height. Our peaks are extrapolated to {RECORD_SECONDS:g} s.",
    caveats="The wind and the peaks' duration are those of NIST's input files for this test, not "
    "of the tunnel's report. The gusts' length and the taps' averaging time are not known, so ours "
    "are the defaults. A measured peak is a single extreme, and scatters.",
    wind=dict(box.BOX.wind)
    | {"table": PROFILE.as_posix()}
    | {"lateral_ratio": round(_ACROSS / _ALONG, 4), "vertical_ratio": round(_UP / _ALONG, 4)},
    inputs={box.STL: box.BOX.inputs[box.STL], PROFILE: _profile},
)
