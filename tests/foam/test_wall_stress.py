import numpy as np
import pytest

from benchmarks import common
from cfdpipe.foam.case import Case
from cfdpipe.foam.controls import Solver
from cfdpipe.foam.polymesh import write_polymesh
from cfdpipe.foam.steady.procedure import solve_steady
from cfdpipe.meshers.structured.plate import plate_mesh
from cfdpipe.wind.inflow import resolve_inflow
from cfdpipe.wind.spec import Wind


def test_a_laminar_plate_has_blasius_friction(tmp_path):
    write_polymesh(plate_mesh(20, 0.002), tmp_path / "mesh")
    inflow = resolve_inflow(Wind(profile="uniform", speed=1, viscosity=1e-4), 20, 0.2, tmp_path)
    folders = tmp_path / "case", tmp_path / "mesh", common.TEMPLATES
    case = Case(*folders, "laminar", inflow, Solver(tolerance=1e-4))
    stress = solve_steady(case, None).shear.stress
    x = case.mesh.patch("dome").middles[:, 0]
    middle = (x > 8) & (x < 16)
    assert stress[middle, 0] == pytest.approx(0.332 * np.sqrt(1e-4 / x[middle]), rel=0.08)
