"""A finished case, read back from its folder."""

import json
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats, Ints, Mask
from cfdpipe.errors import InputError
from cfdpipe.pressure.patches import ByEnd, Faces, Patch, extreme_patches, means
from cfdpipe.pressure.plausibility import SHARP, bounds, shown_faces, stagnation_on, unphysical
from cfdpipe.pressure.regions import Extremes, extremes_in, extremes_of_run, regions_of_run
from cfdpipe.pressure.skin import Skin
from cfdpipe.pressure.surface import Surface
from cfdpipe.records.migration import read_summary
from cfdpipe.records.summary import Summary

DOMES = "domes"
"""The folder, in a scene's case, with the results of its other domes."""


@dataclass(frozen=True, eq=False)
class Result:
    folder: Path
    summary: Summary

    @property
    def status(self) -> str:
        return self.summary.status

    @property
    def case_folder(self) -> Path:
        """The folder of the run. That of another dome of a scene lies within it."""
        return self.folder.resolve().parents[1] if self.summary.body else self.folder

    @cached_property
    def domes(self) -> dict[str, "Result"]:
        """The results of the scene's other domes, by name."""
        return {name: read_result(self.folder / DOMES / name) for name in self.summary.domes}

    def label(self, name: str) -> str:
        """Return `name`, with a warning if the run did not converge."""
        return name if self.status == "converged" else f"{name} ({self.status})"

    @cached_property
    def surface(self) -> Surface:
        """Every face as it was solved, for forces."""
        return Surface.read(self.folder / "surface.csv")

    @cached_property
    def shown(self) -> Surface:
        """`surface` without the faces that overshoot, to compare with another run's `cp_at`."""
        surface = self.surface
        if not (high := surface.cp > 1).any() or (self.skin[1] == self.solved_cp).all():
            return surface
        cp = surface.cp.copy()
        cp[high] = self.cp_at(surface.centres[high])
        return surface.with_cp(cp)

    @cached_property
    def extremes(self) -> Extremes:
        """Each region's extremes. They come from its faces if the summary lacks them."""
        return self.summary.extremes or extremes_of_run(self.surface, self.summary.eave_height)

    @cached_property
    def regions(self) -> dict[str, Mask]:
        """The faces of `skin` that lie in each region."""
        return regions_of_run(self.surface, self.summary.eave_height, self._solved[0].centres)

    def patches(self, area: float) -> ByEnd[Patch]:
        """Return the patches of this area in m² with each region's highest and lowest mean Cp."""
        skin, cp = self.skin
        return extreme_patches(Faces.of(skin), self.regions, cp, area)

    def extremes_over(self, area: float) -> Extremes:
        return means(self.patches(area), self.skin[1])

    @cached_property
    def second_state(self) -> "Result | None":
        """The dome's other steady state, if one was found and its surface is still there."""
        other, folder = self.summary.second_state, self.folder / "second_state"
        if not other or not all((folder / f"surface.{kind}").exists() for kind in ("csv", "vtu")):
            return None
        own = other.as_dict() | {"extremes": {}, "second_state": None}
        return Result(folder, self.summary.model_copy(update=own))

    @cached_property
    def skin(self) -> tuple[Skin, Floats]:
        """The faces as polygons, and the Cp that is shown on each, which does not overshoot."""
        return self._solved[0], self.solved_cp[self._shown]

    @property
    def solved_cp(self) -> Floats:
        """Cp on the faces of `skin` as it was solved, for forces."""
        return self._solved[1]

    @cached_property
    def stagnation_cp(self) -> float:
        made = self.summary.provenance
        intensity = made.wind.get("turbulence_intensity", 0.0)
        return stagnation_on(self.surface, made.ground_roughness, intensity)

    @cached_property
    def _solved(self) -> tuple[Skin, Floats]:
        return Skin.read_vtu(self.folder / "surface.vtu")

    @cached_property
    def _shown(self) -> Ints:
        return shown_faces(*self._solved, self.stagnation_cp if self.solved_cp.max() > 1 else 1)

    def on_faces(self, name: str) -> Floats:
        """`cp`, or one of an unsteady run's statistics, on the faces of `skin`."""
        return Skin.read_vtu(self.folder / "surface.vtu", name)[1][self._shown]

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
        columns = read_columns(self.folder / f"{name}.csv")
        if name == "meridian" and columns["cp"].max() > 1:
            # An earlier release drew it through the overshooting faces too.
            columns["cp"] = np.minimum(columns["cp"], self.summary.cp_max)
        return columns

    def cp_at(self, points: Floats) -> Floats:
        """Cp at the places on the surface nearest to points (x, y, z) in the wind's frame."""
        skin, cp = self.skin
        return skin.interpolate(cp, points)


def read_columns(path: Path) -> dict[str, Floats]:
    """One of cfdpipe's own CSV files of numbers."""
    table = np.genfromtxt(path, delimiter=",", names=True, ndmin=1)
    return {name: table[name] for name in table.dtype.names or ()}


def read_result(folder: Path) -> Result:
    """Return a case with its overshooting faces left out, whichever release stored it."""
    result = Result(folder, read_summary(folder)[0])
    # Its faces can only lower its highest Cp or clear it, so no other run needs them read.
    if result.summary.cp_max > 1 or unphysical(result.summary):
        with suppress(InputError, OSError, ValueError, LookupError):  # the summary then stands
            return Result(folder, result.summary.model_copy(update=_from_faces(result)))
    return result


def _from_faces(result: Result) -> dict[str, Any]:
    """Return the figures of a summary that depend on what its wind can give."""
    (skin, cp), regions = result.skin, result.regions
    facts: dict[str, Any] = {"stagnation_cp": result.stagnation_cp}
    if (cp != result.solved_cp).any():
        facts |= {"cp_max": float(cp.max()), "extremes": extremes_in(regions, cp)}
    if unphysical(result.summary.model_copy(update=facts)):
        smooth = ~skin.at_edges(SHARP)
        judged, areas = {region: mask & smooth for region, mask in regions.items()}, {}
        for region, mask in judged.items():
            limits = bounds(region, result.stagnation_cp)
            beyond = {"min": cp < limits["min"], "max": cp > limits["max"]}
            areas[region] = {end: float(skin.areas @ (mask & own)) for end, own in beyond.items()}
        facts |= {"extremes_off_edges": extremes_in(judged, cp), "unphysical_areas": areas}
        facts["surface_area"] = float(skin.areas.sum())
    return facts
