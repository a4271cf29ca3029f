"""The dialects of releases that cannot be run here, as their sources spell them."""

import re

import numpy as np
import pytest
from PyFoam.RunDictionary.ParsedParameterFile import ParsedParameterFile

from benchmarks import common
from cfdpipe.errors import SetupError
from cfdpipe.foam import templates
from cfdpipe.foam.case import Case
from cfdpipe.foam.controls import Solver
from cfdpipe.foam.programs import install
from cfdpipe.foam.programs.runner import read_residuals
from cfdpipe.foam.steady.forces import read_pressure_forces
from cfdpipe.studies.plans import HEMISPHERE

PROBLEM = common.problem_of(HEMISPHERE)


@pytest.fixture(scope="module")
def mesh(tmp_path_factory):
    folder = tmp_path_factory.mktemp("releases")
    common.mesh(PROBLEM, 0.25, folder)
    return folder / "mesh"


@pytest.mark.parametrize(
    ("version", "solver", "nut", "omega", "viscosity"),
    [
        (1912, "simpleFoam", "nutkAtmRough", "omega", "transportModel"),
        (2312, "simpleFoam", "atmNutk", "atmOmega", "transportModel"),
        (13, "foamRun", "nutkAtmRough", "omega", "viscosityModel"),
        (14, "foamRun", "nutAtmosphericBoundaryLayer", "omega", "viscosityModel"),
    ],
)
def test_each_release_gets_its_own_keywords(
    version, solver, nut, omega, viscosity, mesh, tmp_path, monkeypatch
):
    monkeypatch.setattr(templates, "release", lambda: install.Release(version))
    case = Case(tmp_path / "case", mesh, common.TEMPLATES, "kOmegaSST", PROBLEM.inflow, Solver())
    case.write()
    case.write_controls()

    def read(name):
        return ParsedParameterFile(str(case.folder / name))

    control, walls = read("system/controlDict"), read("0/omega")["boundaryField"]
    assert control["application"] == solver
    assert ("solver" in control) == (solver == "foamRun") == ("blended" in walls["dome"])
    assert read("0/nut")["boundaryField"]["ground"]["type"] == f"{nut}WallFunction"
    assert walls["ground"]["type"] == f"{omega}WallFunction"
    assert viscosity in read("constant/transportProperties")
    assert read("constant/atmosphericBoundaryLayerProperties")["z0"][1] == PROBLEM.inflow.z0
    solution = (case.folder / "system/fvSolution").read_text().partition("relaxationFactors")[2]
    (pattern,) = re.findall(r'^ +"(.*)"', solution, re.MULTILINE)
    assert re.fullmatch(pattern, "omega") and not re.fullmatch(pattern, "UFinal")


@pytest.mark.parametrize(
    ("text", "version"),
    [
        ("Using: OpenFOAM- (1912) - visit", 1912),
        ("Using: OpenFOAM-v2312 (2312) - visit", 2312),
        ("Using: OpenFOAM-13 (see", 13),
        ("Using: OpenFOAM-9 (see", None),
        ("Using: OpenFOAM-dev (see", None),
    ],
)
def test_the_release_is_read_from_the_help(text, version, monkeypatch):
    monkeypatch.delenv("WM_PROJECT_VERSION", raising=False)
    monkeypatch.setattr(install, "_help_text", lambda: text)
    if version:
        assert install.release.__wrapped__().version == version
    else:
        with pytest.raises(SetupError):
            install.release.__wrapped__()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("force.dat", "# Time total_x total_y total_z pressure_x\n5 11 22 33 1 2 3 10 20 30\n"),
        (
            "forces.dat",
            "# Time forces(pressure viscous)\n5 ((1 2 3) (10 20 30)) ((0 0 0) (0 0 0))\n",
        ),
    ],
)
def test_the_pressure_force_is_found_in_either_layout(name, text, tmp_path):
    (tmp_path / "postProcessing/forces/0").mkdir(parents=True)
    (tmp_path / "postProcessing/forces/0" / name).write_text(text)
    assert np.array_equal(read_pressure_forces(tmp_path)[5], [1, 2, 3])


def test_times_may_carry_a_unit(tmp_path):
    solving = "GAMG:  Solving for p, Initial residual = {}, Final residual = 0, No Iterations 2\n"
    (tmp_path / "log").write_text("Time = 5s\n" + solving.format(0.5) + solving.format(0.1))
    assert read_residuals(tmp_path / "log") == {"p": {5: 0.5}}
