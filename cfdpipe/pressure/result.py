"""A finished case, read back from its folder."""

import json
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.pressure.regions import Extremes, extremes_of_run
from cfdpipe.pressure.skin import Skin
from cfdpipe.pressure.surface import Surface

FORMAT_VERSION = 1
QUANTITIES = ("A", "B", "C", "drag", "uplift")


@dataclass(frozen=True, eq=False)
class Result:
    folder: Path
    summary: dict[str, Any]

    @property
    def status(self) -> str:
        return self.summary["status"]

    def label(self, name: str) -> str:
        """`name`, with a warning if the run did not converge."""
        return name if self.status == "converged" else f"{name} ({self.status})"

    @cached_property
    def surface(self) -> Surface:
        return Surface.read(self.folder / "surface.csv")

    @cached_property
    def extremes(self) -> Extremes:
        """From the summary, or from the surface for a result that was stored without them."""
        if "extremes" in self.summary:
            return self.summary["extremes"]
        return extremes_of_run(self.surface, _eave_height(self.summary["provenance"]))

    @cached_property
    def skin(self) -> tuple[Skin, Floats]:
        """The faces as polygons, and Cp on each."""
        return Skin.read_vtu(self.folder / "surface.vtu")

    def on_faces(self, name: str) -> Floats:
        """`cp`, or one of an unsteady run's statistics, on the faces of `skin`."""
        return Skin.read_vtu(self.folder / "surface.vtu", name)[1]

    def record(self) -> dict[str, Any]:
        """The arrays of an unsteady run's record.npz."""
        with np.load(self.folder / "record.npz") as arrays:
            return dict(arrays)

    @cached_property
    def fit(self) -> dict[str, Any]:
        return json.loads((self.folder / "fit.json").read_text(encoding="utf-8"))

    @property
    def meridian(self) -> Floats:
        """Cp at alpha = 0, 1, ... 180."""
        return self.table("meridian")["cp"]

    def table(self, name: str) -> dict[str, Floats]:
        return read_columns(self.folder / f"{name}.csv")

    def cp_at(self, points: Floats) -> Floats:
        """Cp at the places on the surface nearest to points (x, y, z) in the wind's frame."""
        skin, cp = self.skin
        return skin.interpolate(cp, points)


def _eave_height(record: dict[str, Any]) -> float:
    """A drum that was found among a profile's points is recorded only as a mend."""
    found = re.search(r"upright first (\S+) m as the drum", " ".join(record.get("mends", [])))
    return float(found[1]) if found else record["dome"].get("drum_height", 0.0)


def read_columns(path: Path) -> dict[str, Floats]:
    """One of cfdpipe's own CSV files of numbers."""
    table = np.genfromtxt(path, delimiter=",", names=True, ndmin=1)
    return {name: table[name] for name in table.dtype.names or ()}


def read_result(folder: Path) -> Result:
    file = folder / "summary.json"
    try:
        summary = json.loads(file.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        raise InputError(
            "no result can be read here", "Solve the dome first, with `cfdpipe run`.", file=file
        ) from None
    summary = summary if isinstance(summary, dict) else {}
    if summary.get("format_version") != FORMAT_VERSION:
        raise InputError(
            f"format version {summary.get('format_version')} is unknown",
            "Upgrade cfdpipe.",
            file=file,
        )
    return Result(folder, summary)
