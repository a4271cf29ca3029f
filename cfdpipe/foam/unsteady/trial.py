"""Find out in a second, rather than after the meshing, whether OpenFOAM can run unsteady cases."""

import tempfile
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Ints, Mask
from cfdpipe.errors import SetupError
from cfdpipe.files.shipped import shipped
from cfdpipe.foam.case import Case
from cfdpipe.foam.controls import Solver
from cfdpipe.foam.models import MODELS
from cfdpipe.foam.polymesh import write_polymesh
from cfdpipe.foam.programs.install import environment, release
from cfdpipe.foam.programs.runner import NoFunctionObjectsError
from cfdpipe.foam.templates import TEMPLATES
from cfdpipe.foam.unsteady.clock import Clock
from cfdpipe.foam.unsteady.sensors import Sensors
from cfdpipe.foam.unsteady.state import State
from cfdpipe.foam.unsteady.stretches import Stretches
from cfdpipe.mesh.faces import Mesh, connect
from cfdpipe.signals.tally import Tally
from cfdpipe.wind.inflow import Inflow
from cfdpipe.wind.spec import Wind

REMEDY = "Use a steady model, or another build, such as Debian 12's or one from openfoam.com."


@cache
def require_unsteady() -> None:
    """Take one time step in a tiny empty domain."""
    environment()
    if release().org:
        raise SetupError(f"{release()} has no kOmegaSSTDDES. {REMEDY}")
    model = next(name for name, entry in MODELS.items() if entry.unsteady)
    inflow = Inflow(Wind(profile="uniform"), 1, 1, None)
    with tempfile.TemporaryDirectory(prefix="cfdpipe-") as scratch:
        mesh, templates = Path(scratch, "mesh"), shipped(str(TEMPLATES))
        write_polymesh(_cube(4), mesh)
        case = Case(Path(scratch, "case"), mesh, templates, model, inflow, Solver(time_limit=120))
        case.write()
        state, sensors = State("", Tally(1), 1), Sensors(case, None)
        try:
            Stretches(case, Clock(0.1, 1, 1), state, sensors, None).advance(lambda share: None)
        except NoFunctionObjectsError:
            raise SetupError(
                "This build of OpenFOAM cannot run function objects, which an unsteady run needs "
                f"to record its pressures. {REMEDY}"
            ) from None


def _cube(cells: int) -> Mesh:
    points = np.array(list(product(range(cells + 1), repeat=3)), dtype=float)
    numbers = np.arange(len(points)).reshape(3 * [cells + 1])
    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    corners = [numbers[x:, y:, z:][:cells, :cells, :cells] for z in (0, 1) for x, y in square]

    def patches(faces: Ints) -> dict[str, Mask]:
        x, _, z = points[faces].mean(axis=1).T
        return {"ground": z == 0, "outlet": x == cells, "inlet": x >= 0}

    return connect(points, np.stack(corners, axis=-1).reshape(-1, 8), patches)
