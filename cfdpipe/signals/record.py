"""The latest samples of a run, on disk in pieces. The oldest go when there are too many."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cfdpipe.arrays import Floats
from cfdpipe.files.output import replacing

RESOLUTION = 0.001
MOST_SAMPLES = 20_000
MOST_VALUES = 100_000_000
Packed = NDArray[np.int16]


@dataclass(frozen=True)
class Record:
    folder: Path

    def add(self, first: int, samples: Floats) -> None:
        """`samples` is [sample, channel], and `first` the number of those before them."""
        limit = np.iinfo(np.int16).max
        with replacing(self.folder / f"{first}.npy") as file:
            np.save(file, np.round(samples / RESOLUTION).clip(-limit, limit).astype(np.int16))
        kept = min(MOST_SAMPLES, MOST_VALUES // samples.shape[1])
        for start in self._starts():
            if start < min(first, first + len(samples) - kept):
                (self.folder / f"{start}.npy").unlink()

    def read(self, until: int) -> tuple[int, Packed]:
        """The number of the first sample that is left, and all up to `until`, in RESOLUTION."""
        starts = [start for start in self._starts() if start < until]
        return starts[0], np.vstack([np.load(self.folder / f"{start}.npy") for start in starts])

    def _starts(self) -> list[int]:
        return sorted(int(file.stem) for file in self.folder.glob("[0-9]*.npy"))
