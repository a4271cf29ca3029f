"""What an unsteady run samples at every time step, with OpenFOAM's probes."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import ToolError
from cfdpipe.files.output import write_text
from cfdpipe.foam.case import Case

MAST_HEIGHTS = (0.25, 0.5, 0.75, 1, 1.5, 2)
"""In H."""
MASTS_ACROSS = (-0.5, 0, 0.5)
"""In spans."""
ALONG = 9
"""Points from the inlet to the dome's place."""


class Sensors:
    """The channels are Cp on the faces of the dome and of any other bodies, then `coefficients`.

    An empty domain has Cp at each of its `points` instead, then u, v and w over U_ref at each.
    """

    def __init__(self, case: Case, coefficients: Floats | None) -> None:
        self.case, self.coefficients, mesh = case, coefficients, case.mesh
        if coefficients is None:
            self.patches, self.fields, self.points = [], ["p", "U"], _masts(case)
        else:
            self.patches, self.fields = ["dome", *mesh.others], ["p"]
            self.points = mesh.faces.part(mesh.with_others("dome")).centres_and_areas()[0]

    @property
    def watched(self) -> slice:
        """The channels whose means tell the end of the start-up."""
        return slice(0) if self.coefficients is None else slice(len(self.points), None)

    def write(self) -> None:
        rows = ("(%.12g %.12g %.12g)\n" * len(self.points)) % tuple(self.points.ravel().tolist())
        write_text(self.case.folder / "system/probeLocations", f"probeLocations\n(\n{rows});\n")
        self.clear()

    def clear(self) -> None:
        shutil.rmtree(self.case.folder / "postProcessing", ignore_errors=True)

    def read(self, samples: int, steps: int) -> Floats:
        """[sample, channel] of the last stretch, each the mean of so many time `steps`."""
        cp = self._means("p", 1, samples, steps) / self.case.dynamic_pressure
        if self.coefficients is None:
            return np.hstack([cp, self._means("U", 3, samples, steps) / self.case.inflow.u_ref])
        return np.hstack([cp, cp[:, : self.coefficients.shape[1]] @ self.coefficients.T])

    def _means(self, field: str, width: int, samples: int, steps: int) -> Floats:
        sums, count = np.zeros((samples, width * len(self.points))), 0
        for file in (self.case.folder / "postProcessing/sensors").glob(f"*/{field}"):
            for row in _rows(file, sums.shape[1]):
                sums[min(count // steps, samples - 1)] += row
                count += 1
        if count != samples * steps:
            raise ToolError(
                f"The probes in {self.case.folder} gave {count} of {samples * steps} time steps. "
                "Free some disk space, keep the unsteady controlDict's probes, and run again."
            )
        return sums / steps


def _rows(file: Path, size: int) -> Iterator[Floats]:
    with file.open() as lines:
        for line in lines:
            if not line.startswith("#") and line.endswith("\n"):
                words = line.replace("(", " ").replace(")", " ").split()[1:]
                if len(words) == size:
                    yield np.array(words, dtype=float)


def _masts(case: Case) -> Floats:
    """The centres of the cells nearest to masts at the dome's place, and on the way there."""
    height, centres = case.inflow.height, case.mesh.centres
    wanted = [(0, y * case.span, z * height) for y in MASTS_ACROSS for z in MAST_HEIGHTS]
    wanted += [(x, 0, height) for x in np.linspace(centres[:, 0].min(), 0, ALONG)[:-1]]
    nudged = np.array(wanted) + 1e-6 * height  # a point between two cells must not waver
    cells = [int(((centres - point) ** 2).sum(axis=1).argmin()) for point in nudged]
    return centres[list(dict.fromkeys(cells))]
