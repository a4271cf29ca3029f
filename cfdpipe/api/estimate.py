"""The atlas's estimate, for Python users."""

import os
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from cfdpipe.api.domes import DomeSpec, open_dome
from cfdpipe.api.points import as_area, as_points, check_near
from cfdpipe.arrays import Floats
from cfdpipe.atlas.cover import atlases_for
from cfdpipe.atlas.estimate import Estimation
from cfdpipe.atlas.patches import PanelPatches
from cfdpipe.errors import OutOfRangeError
from cfdpipe.pressure.patches import means
from cfdpipe.pressure.places import ALPHA
from cfdpipe.pressure.surface import azimuth
from cfdpipe.records.summary import QUANTITIES


class Estimate:
    """The mean pressures on a dome as `estimate` returns them, in the form of a `Result`.

    Each uncertainty is that of interpolating between the atlas's runs, plus that of the runs' own
    numerics. The turbulence model's error comes on top of it.

    Attributes:
        summary: `A`, `B`, `C`, `drag` and `uplift`, with each one's `uncertainty`; the `extremes`
            of each region on single panels, with their `extremes_uncertainty`; `patch_extremes`,
            a list with an `area`, its `extremes` and their `uncertainty` for 1 and 10 m², or less
            on a small dome; the sinusoidal equation under `fit`, with its `coefficients` A to F
            and their `uncertainty`; and the worst `status` among the runs that it is made from.
        surface: The columns of a result's surface on 96 sectors, and `cp_uncertainty`.
        meridian: `cp` and `cp_uncertainty` against `alpha`, in degrees as in a `Result`.
        cautions: What to be careful of, in sentences.
    """

    def __init__(self, estimation: Estimation) -> None:
        panels, error = estimation.panels, estimation.cp_uncertainty
        self._panels, self._cp, self._error = panels, estimation.cp, error
        self.summary: dict[str, Any] = estimation.summary
        self.cautions: list[str] = self.summary["cautions"]
        faces = estimation.surface.columns | {"cp_uncertainty": panels.on_surface(error)}
        fields = {"cp": estimation.cp, "cp_uncertainty": error}
        line = {name: panels.on_meridian(field, ALPHA) for name, field in fields.items()}
        self.surface: pd.DataFrame = pd.DataFrame(faces)
        self.meridian: pd.DataFrame = pd.DataFrame({"alpha": ALPHA} | line)
        self.surface.attrs["status"] = self.meridian.attrs["status"] = self.summary["status"]

    def cp_at(self, points: ArrayLike) -> Floats:
        """Cp at the places on the surface that are nearest to the points.

        Args:
            points: An n × 3 array of x, y and z, in m. The wind blows along +x.

        Returns:
            The n values.

        Raises:
            InputError: The points are not an n × 3 array of finite numbers.
            OutOfRangeError: A point is further from the surface than a tenth of the dome's size.
        """
        return self._at(self._cp, points)

    def uncertainty_at(self, points: ArrayLike) -> Floats:
        """The uncertainty of the values that `cp_at` gives for the same points.

        Args:
            points: An n × 3 array of x, y and z, in m.

        Returns:
            The n values, in Cp.

        Raises:
            InputError: The points are not an n × 3 array of finite numbers.
            OutOfRangeError: A point is further from the surface than a tenth of the dome's size.
        """
        return self._at(self._error, points)

    def extremes(self, area: float) -> dict[str, dict[str, float]]:
        """Each region's highest and lowest Cp over a patch, as `Result.extremes` defines them.

        Args:
            area: Of the patch, in m² on the surface.

        Returns:
            `max` and `min` for each region that the dome has.

        Raises:
            InputError: The area is not a finite number above 0.
        """
        return means(PanelPatches(self._panels).extreme(self._cp, as_area(area)), self._cp.ravel())

    def __repr__(self) -> str:
        summary = self.summary
        figures = (f"{q}={summary[q]:.2f}±{summary['uncertainty'][q]:.2f}" for q in QUANTITIES)
        return (
            f"<Estimate {summary['provenance']['name']}: {', '.join(figures)}, {summary['status']}>"
        )

    def _at(self, field: Floats, points: ArrayLike) -> Floats:
        places, outline = as_points(points), self._panels.outline
        on_round = self._panels.rounded(places)
        stations = outline.locate(on_round)
        r, z = outline.at(stations).T
        gaps = np.hypot(np.hypot(on_round[:, 0], on_round[:, 1]) - r, places[:, 2] - z)
        check_near(places, gaps, max(outline.width, outline.height))
        return self._panels.interpolate(field, stations, azimuth(places))


def estimate(dome: DomeSpec, *, atlas: str | os.PathLike[str] | None = None) -> Estimate:
    """The whole pressure field of a dome at once, interpolated between the atlas's CFD runs.

    It needs no OpenFOAM. The atlas that comes with cfdpipe has smooth spherical and onion domes in
    a log-law wind, solved with SST at a building's Reynolds number.

    Args:
        dome: The path of a dome's YAML file, or a dict of its keys, with lengths in m. The terrain
            is `wind: {z0: ...}`, by default span / 1000. A file in a study's `geometries/` takes
            that study's wind.
        atlas: The `.npz` file of an atlas of your own, or a folder of them. By default cfdpipe's
            atlas is tried, and then those in the study's `results/atlas/`.

    Returns:
        Cp on the dome and its drum, and the coefficients, each with its uncertainty.

    Raises:
        OutOfRangeError: The dome or its wind is outside the atlas, which is never extrapolated.
            The message gives the command that solves it instead.
        InputError: The dome's keys are wrong, or the atlas cannot be read.

    Example:
        ```python
        cap = cfdpipe.estimate({"shape": "spherical", "span": 40, "rise": 10, "wind": {"z0": 0.05}})
        print(cap.summary["uplift"], cap.summary["uncertainty"]["uplift"])
        ```
    """
    opened = open_dome(dome)
    problem, atlases = opened.problem, atlases_for(opened.study, Path(atlas) if atlas else None)
    inflow = problem.inflow
    try:
        return Estimate(Estimation.of(atlases, problem.dome, inflow))
    except OutOfRangeError as error:
        is_file = not isinstance(dome, Mapping)
        command = (
            f"cfdpipe run {shlex.quote(str(problem.file))}" if is_file else "cfdpipe.run(dome)"
        )
        remedy = f"Nothing is extrapolated. Solve this dome with `{command}`."
        raise OutOfRangeError(error.problem, remedy, file=problem.file) from None
