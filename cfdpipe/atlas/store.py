"""An atlas of one family, and its file."""

import json
import zipfile
import zlib
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.atlas.family import TERRAIN, Family
from cfdpipe.atlas.kriging import Kriging
from cfdpipe.atlas.panels import COLUMNS, ROWS
from cfdpipe.atlas.plausibility import extremes_off_edges
from cfdpipe.errors import InputError
from cfdpipe.files.output import replacing, to_json
from cfdpipe.files.shipped import shipped
from cfdpipe.pressure.plausibility import faults, stagnation_cp
from cfdpipe.records.migration import FIRST_WITH_TIPS

FORMAT_VERSION = 1
STEPS = {"cp": 0.002, "grid_error": 0.01}
"""The fields are stored as whole numbers of these steps, each as its change from the last."""
OWN_ATLASES = Path("results/atlas")
"""In a study folder."""


@dataclass(frozen=True, eq=False)
class Atlas:
    about: dict[str, Any]
    """The name, family, wind, model, grid and kriging, and each sample's record under `runs`."""
    cp: Floats
    """[sample, row, column]."""
    grid_error: Floats
    """The like, from each run's change since the coarser grid and its gap to a second state."""

    @cached_property
    def family(self) -> Family:
        return Family(**self.about["family"])

    @cached_property
    def kriging(self) -> Kriging:
        samples = np.array([self.family.shares(run["values"]) for run in self.about["runs"]])
        return Kriging(samples, np.array(self.about["lengths"]), self.about["noise"])

    @cached_property
    def misses(self) -> Floats:
        """Each sample's field less its estimate from the others, over the expected error there."""
        misses, expected = self.kriging.left_out(self.cp.reshape(len(self.cp), -1))
        return (misses / expected[:, None]).reshape(self.cp.shape)

    @property
    def has_plans(self) -> bool:
        return "plan" in self.about["first_dome"]

    @property
    def has_ideal_points(self) -> bool:
        return self.about["method"] < FIRST_WITH_TIPS

    @cached_property
    def physical(self) -> list[bool]:
        """Return whether each run is physical on its panels, since only they enter an estimate."""
        edges = np.array(self.about["first_dome"]["outline"])
        return [
            run["physical"]
            or not faults(extremes_off_edges(cp, edges), stagnation_cp(run["values"][TERRAIN]))
            for run, cp in zip(self.about["runs"], self.cp, strict=True)
        ]

    def write(self, path: Path) -> None:
        steps: dict[str, Any] = {
            name: np.diff(np.round(getattr(self, name) / step), prepend=0).astype("<i2")
            for name, step in STEPS.items()
        }
        about = to_json({"format_version": FORMAT_VERSION} | self.about).encode()
        with replacing(path) as scratch:
            np.savez_compressed(scratch, about=np.frombuffer(about, np.uint8), **steps)


def shipped_atlases() -> list[Atlas]:
    return atlases_in(shipped("results/published/atlas"))


def atlases_in(folder: Path) -> list[Atlas]:
    """Return the atlases in a folder, or none if the folder does not exist."""
    return [read_atlas(file) for file in sorted(folder.glob("[!.]*.npz"))]


def read_atlas(path: Path) -> Atlas:
    if not path.is_file():
        raise InputError("there is no such atlas", "Make one with `snakemake atlas`.", file=path)
    return _read(path.absolute(), path.stat().st_mtime_ns)


@lru_cache(maxsize=16)
def _read(path: Path, changed: int) -> Atlas:
    try:
        with np.load(path) as stored:
            about = json.loads(stored["about"].tobytes())
            if about["format_version"] != FORMAT_VERSION:
                raise InputError("this is from a later release", "Upgrade cfdpipe.", file=path)
            shape = len(about["runs"]), ROWS, COLUMNS
            fields = {n: stored[n].reshape(shape).cumsum(axis=-1) * STEPS[n] for n in STEPS}
        atlas = Atlas(about, **fields)
        atlas.misses  # noqa: B018  so that a faulty record shows now
        return atlas
    except InputError:
        raise
    except (OSError, EOFError, ValueError, LookupError, TypeError, zipfile.BadZipFile, zlib.error):
        raise InputError(
            "this is not a whole atlas", "Make it anew with `snakemake atlas`.", file=path
        ) from None
