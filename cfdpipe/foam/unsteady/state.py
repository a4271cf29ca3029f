"""How far an unsteady run has come. One file holds it with the statistics, so they never part."""

import json
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cfdpipe.files.output import replacing
from cfdpipe.signals.tally import Tally

STATE_FILE = "state.npz"


@dataclass
class State:
    inputs: str
    """A digest of all that the run depends on."""
    tally: Tally
    steps_per_sample: int
    time: str = "0"
    """The name of the checkpoint's time folder."""
    ranks: int = 1
    """Those that hold the checkpoint."""
    steps: int = 0
    halvings: int = 0
    """Of the time step, after the solution diverged."""
    core_seconds: float = 0.0

    def save(self, folder: Path) -> None:
        plain = {key: value for key, value in vars(self).items() if key != "tally"}
        with replacing(folder / STATE_FILE) as file:
            np.savez(file, plain=json.dumps(plain), **self.tally.as_arrays())

    @classmethod
    def load(cls, folder: Path, inputs: str, window: int) -> "State | None":
        """None unless a run on the same inputs has left one."""
        try:
            with np.load(folder / STATE_FILE) as arrays:
                state = cls(
                    tally=Tally.from_arrays(window, arrays), **json.loads(str(arrays["plain"]))
                )
        except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
            return None
        return state if state.inputs == inputs else None
