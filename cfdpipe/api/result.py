"""A finished case, for Python users."""

import os
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cfdpipe.api.points import as_area, as_points, check_near
from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.pressure import result as stored
from cfdpipe.pressure.patches import Faces, extreme_patches, means
from cfdpipe.records.migration import read_summary
from cfdpipe.records.record import outdated
from cfdpipe.records.summary import QUANTITIES
from cfdpipe.simulation.cautions import cautions
from cfdpipe.studies.cases import changes_in_its_study


class Result:
    """The mean pressures on a dome from one CFD run, as `run` and `read_result` return them.

    The wind blows along +x, z points up from the ground, and the dome's axis is x = y = 0. Cp
    refers to the undisturbed speed at the top of the dome. The result holds all that it needs,
    so it can be pickled and outlives its files.

    Attributes:
        summary: The content of `summary.json`: `A`, `B`, `C`, `drag`, `uplift`, `cp_min`,
            `cp_max`, each region's `extremes` on single faces, `status` and more. A, B and C are
            patch means, not design values. Read `status` before you use the numbers.
        surface: One row for each face of the dome and drum: its centre `x`, `y`, `z` in m, `area`
            in m², normal `nx`, `ny`, `nz`, azimuth `theta` in degrees from windward, height `h`
            as z / H, and `cp`. Its `attrs["status"]` is the run's status. An unsteady run adds
            `cp_rms`, `cp_peak_min` and `cp_peak_max`, and each statistic's standard error.
        meridian: `cp` against `alpha`, the degrees along the centre arc from the windward eave
            (0) over the apex (90) to the leeward eave (180).
        cautions: What the report says beside these numbers, in sentences, the most harmful first.
        caution_details: The same list as data, with `concerns`, `errs`, `size`, `remedy`, `unfit`,
            `general` and `text`.
        domes: The `Result` of each other dome of its scene, by name. Each has its own axis at
            x = y = 0, and its Cp refers to the speed at its own top.
        folder: Where its files are, or None if they were not kept.
    """

    def __init__(self, case: stored.Result) -> None:
        self.summary: dict[str, Any] = _as_stored(case)
        self._changes = changes_in_its_study(case.case_folder)
        self.folder: Path | None = case.folder
        self.surface: pd.DataFrame = self._table(case, "surface")
        self.meridian: pd.DataFrame = self._table(case, "meridian").assign(cp=case.meridian)
        self._skin, self._cp = case.skin
        self._regions = case.regions
        found = cautions(case.summary.provenance.model, case, self._changes)
        self.cautions: list[str] = [str(caution) for caution in found]
        self.caution_details: list[dict[str, Any]] = [caution.as_dict() for caution in found]
        self.domes: dict[str, Result] = {name: Result(own) for name, own in case.domes.items()}

    def cp_at(self, points: ArrayLike) -> Floats:
        """Cp at the places on the surface that are nearest to the points.

        Args:
            points: An n × 3 array of x, y and z, in m.

        Returns:
            The n values, interpolated between the faces.

        Raises:
            InputError: The points are not an n × 3 array of finite numbers.
            OutOfRangeError: A point is further from the surface than a tenth of the dome's size.
        """
        from scipy.spatial import KDTree  # slow to import

        places, corners = as_points(points), self._skin.polygons.points
        gaps = KDTree(np.vstack([corners, self._skin.centres])).query(places)[0]
        check_near(places, gaps, np.ptp(corners, axis=0).max())
        return self._skin.interpolate(self._cp, places)

    def extremes(self, area: float) -> dict[str, dict[str, float]]:
        """Each region's highest and lowest Cp, as means over a compact patch of that area.

        A patch stays within its region, and so on its side of the eave. A very small one gives a
        single face's Cp, and one that is larger than the region gives the region's mean.

        Args:
            area: Of the patch, in m² on the surface.

        Returns:
            `max` and `min` for each region that the dome has: `windward`, `crown`, `flanks`,
                `leeward` and `drum`.

        Raises:
            InputError: The area is not a finite number above 0.
        """
        patches = extreme_patches(Faces.of(self._skin), self._regions, self._cp, as_area(area))
        return means(patches, self._cp)

    def __repr__(self) -> str:
        figures = ", ".join(f"{name}={self.summary[name]:.2f}" for name in QUANTITIES)
        return f"<Result {self.summary['provenance']['name']}: {figures}, {self.summary['status']}>"

    @staticmethod
    def _table(case: stored.Result, name: str) -> pd.DataFrame:
        table = pd.read_csv(case.folder / f"{name}.csv", dtype=float)
        if "cp" not in table:
            raise ValueError(f"{name}.csv has no column cp")
        table.attrs["status"] = case.status
        return table


def read_result(folder: str | os.PathLike[str]) -> Result:
    """Open a case that the workflow or `run` has solved. OpenFOAM is not needed.

    Args:
        folder: The case's folder, which holds its `summary.json`, such as
            `results/cases/onion/kOmegaSST/medium`.

    Returns:
        The result, whether or not the run converged. A case in a study is compared with that
            study's files, which runs its `shapes/`. If it is outdated, its `cautions` say how, and
            a `RuntimeWarning` is given.

    Raises:
        InputError: The folder holds no whole result, or one from a later release of cfdpipe.
    """
    home = Path(folder)
    home = home.parent if home.name == "summary.json" else home
    if not (home / "summary.json").exists():
        inside = [file for depth in ("*", "*/*") for file in home.glob(f"{depth}/summary.json")]
        if inside:
            choices = ", ".join(str(file.parent) for file in sorted(inside)[:6])
            raise InputError("this holds results, but is not one", f"Take {choices}.", file=home)
    case = stored.read_result(home)
    try:
        result = Result(case)
    except (OSError, ValueError, LookupError) as error:
        raise InputError(
            f"the result is not whole ({error})", "Solve the case again.", file=home
        ) from None
    if result._changes:
        warnings.warn(outdated(str(home), result._changes), RuntimeWarning, stacklevel=2)
    return result


def _as_stored(case: stored.Result) -> dict[str, Any]:
    """Return the content of summary.json, with the figures that are computed on reading it."""
    computed = {"cp_max", "extremes_off_edges", "stagnation_cp"} & case.summary.model_fields_set
    figures = case.summary.model_dump(include=computed) | {"extremes": case.extremes}
    return read_summary(case.folder)[1] | figures
