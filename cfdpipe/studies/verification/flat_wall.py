"""The boundary layer on a rough flat wall, whose known law checks a dome's `roughness`."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.foam.case import Case
from cfdpipe.foam.controls import Solver
from cfdpipe.foam.polymesh import read_field, write_polymesh
from cfdpipe.foam.steady.procedure import solve_steady
from cfdpipe.foam.steady.settle import Status
from cfdpipe.foam.wall import WallShear
from cfdpipe.mesh.first_cell import log_layer_cell
from cfdpipe.meshers.structured.plate import plate_mesh
from cfdpipe.wind.inflow import KAPPA, resolve_inflow
from cfdpipe.wind.spec import Wind

LENGTH = 20.0
WIND = Wind(profile="uniform", speed=30.0, turbulence_intensity=0.01)
LOG_LAYER_TOP = 0.15
"""In depths of the boundary layer."""
FULLY_ROUGH_INTERCEPT = 8.5
"""Nikuradse's, measured on sand."""


@dataclass(frozen=True, eq=False)
class LogLayer:
    """The cells of the log layer near the wall's far end."""

    heights: Floats
    """In grain heights."""
    speeds: Floats
    """In friction velocities."""
    roughness_reynolds: float
    status: Status

    @property
    def law(self) -> Floats:
        return np.log(self.heights) / KAPPA + FULLY_ROUGH_INTERCEPT


def solve_flat_wall(model: str, roughness: float, folder: Path, templates: Path) -> LogLayer:
    first_cell = log_layer_cell(WIND.speed, WIND.viscosity, roughness)
    write_polymesh(plate_mesh(LENGTH, first_cell), folder / "mesh")
    inflow = resolve_inflow(WIND, LENGTH, LENGTH / 100, folder)
    solver = Solver(tolerance=1e-4, time_limit=600)
    case = Case(folder / "case", folder / "mesh", templates, model, inflow, solver, 1, roughness)
    solution = solve_steady(case, None)
    along = case.mesh.patch("dome").middles[:, 0]
    face = np.abs(along - 0.8 * LENGTH).argmin()
    column = np.flatnonzero(np.isclose(case.mesh.centres[:, 0], along[face]))
    y, speed = case.mesh.centres[column, 1], read_field(solution.fields / "U")[column, 0]
    friction = WallShear.on(case, solution.fields, ["dome"]).friction_velocity[face]
    inside = y < LOG_LAYER_TOP * y[np.argmax(speed > 0.99 * speed[-1])]
    reynolds = float(roughness * friction / WIND.viscosity)
    return LogLayer(
        y[inside] / roughness, speed[inside] / friction, reynolds, solution.verdict.status
    )
