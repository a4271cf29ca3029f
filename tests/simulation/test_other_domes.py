"""Every dome of a scene gets a result, an envelope and loads from one run."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml

import cfdpipe
from benchmarks import common
from cfdpipe.cli.main import main
from cfdpipe.cli.run.outcome import Outcome
from cfdpipe.codes.velocity.pressure import velocity_pressure
from cfdpipe.codes.velocity.site import Site
from cfdpipe.foam.controls import Solver
from cfdpipe.geometry import dome as dome_module
from cfdpipe.pressure.result import read_result
from cfdpipe.report.page import Table
from cfdpipe.report.scenes.other_domes import other_dome_blocks
from cfdpipe.simulation.directions import bearings
from cfdpipe.simulation.envelope import Envelope
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.simulation.simulate import simulate
from cfdpipe.uncertainty.bars import error_bars, surface_difference
from cfdpipe.wind.spec import Wind

pytestmark = pytest.mark.xdist_group("other domes")
MODEL, Z0, SOLVER = "kEpsilon", 0.05, Solver(remaining_error=0.02)
GREAT = {"shape": "spherical", "span": 8, "rise": 4}
SMALL = {"shape": "spherical", "span": 4, "rise": 2}
HALL = {"width": 20, "depth": 14, "height": 5}
CORNERS = {"ne": (7, 4), "nw": (-7, 4), "sw": (-7, -4), "se": (7, -4)}
LOADS = "dome: ../geometries/hall.yaml\nsite: {code: en1991, speed: 25, terrain: II}\n"


def speed_at(z):
    return float(4 * np.log1p(z / Z0))


def problem_in(study, name, keys):
    (file := study / f"geometries/{name}.yaml").write_text(yaml.safe_dump(keys))
    return FlowProblem.of(name, keys, file, Wind())


def solved(study, problem):
    home = study / "results/cases" / problem.dome.name / MODEL
    return read_result(simulate(problem, MODEL, "draft", SOLVER, home, common.TEMPLATES, print))


def cupola(name, x, y):
    return {"dome": "parts/small.yaml", "at": [x, y, 5], "name": name}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("domes")
    (folder / "geometries/parts").mkdir(parents=True)
    for name, keys in (("small", SMALL), ("great", GREAT)):
        (folder / f"geometries/parts/{name}.yaml").write_text(yaml.safe_dump(keys))
    config = {"grid": "draft", "models": [MODEL], "solver": {"remaining_error": 0.02}}
    (folder / "config.yaml").write_text(yaml.safe_dump(config))
    return folder


@pytest.fixture(scope="module")
def hall(study):
    keys = GREAT | {"base": HALL, "directions": [0, 180], "wind": {"speed": speed_at(9), "z0": Z0}}
    keys["surroundings"] = [cupola(name, *at) for name, at in CORNERS.items()]
    return problem_in(study, "hall", keys)


@pytest.fixture(scope="module")
def run(study, hall):
    return solved(study, hall)


def loads(study, capsys, text):
    (study / "loads").mkdir(exist_ok=True)
    (file := study / "loads/one.yaml").write_text(LOADS + text)
    return main(["loads", str(file), "--json"]), capsys.readouterr()


def test_each_dome_lies_round_its_own_axis_in_the_wind_at_its_own_top(run):
    assert list(run.domes) == list(CORNERS)
    for own in cfdpipe.read_result(run.folder).domes.values():
        radii = np.linalg.norm(own.surface[["x", "y", "z"]] - [0, 0, 5], axis=1)
        assert radii == pytest.approx(2, rel=0.02)
        assert own.surface["area"].sum() == pytest.approx(8 * np.pi, rel=0.02)
        assert own.summary["u_ref"] == pytest.approx(speed_at(7))
        assert own.summary["B"] == pytest.approx(own.cp_at([[0, 0, 7]])[0], abs=0.05)
        assert own.summary["uplift"] > 0 < own.summary["y_plus"]["median"]
        assert any("base or of neighbours" in text for text in own.cautions)


def test_a_dome_on_the_unmeshed_side_is_its_partners_image(run):
    north, south = run.domes["nw"].summary, run.domes["sw"].summary
    assert abs(north.side) > 0.005
    assert (south.drag, south.side) == pytest.approx((north.drag, -north.side))
    assert abs(run.domes["ne"].summary.drag - north.drag) > 0.02


def test_its_forces_are_the_runs_own_on_that_patch(run):
    own, (x, y, z) = run.domes["nw"].summary, run.summary.bodies["neighbour2"].force
    forces = [own.drag * own.frontal_area, own.side * own.frontal_area, own.uplift * 4 * np.pi]
    scale = (speed_at(7) / speed_at(9)) ** 2
    assert np.multiply(forces, scale) == pytest.approx([x, y, z], rel=1e-6)


def test_a_cupola_gets_the_same_pressures_as_the_main_dome_of_its_own_scene(study):
    def scene(name, own, x, other):
        wind = {"speed": speed_at(5 + own["rise"]), "z0": Z0}
        keys = {"base": HALL | {"at": [-x, 0]}, "wind": wind, "surroundings": [other]}
        return solved(study, problem_in(study, name, own | keys))

    as_neighbour = scene("first", GREAT, 0, cupola("west", -7, 0)).domes["west"]
    as_main = scene("second", SMALL, -7, {"dome": "parts/great.yaml", "at": [7, 0, 5]})
    assert surface_difference(as_main, as_neighbour) < 0.05
    assert as_neighbour.summary.uplift == pytest.approx(as_main.summary.uplift, abs=0.03)


def test_a_domes_error_bars_come_from_the_same_dome_on_the_coarser_grid(run, tmp_path):
    """Copies of the draft stand in for both grids, and one dome's drag is changed on one."""
    for grid, cells in (("coarse", 1000), ("medium", 8000)):
        shutil.copytree(run.folder, tmp_path / grid, ignore=shutil.ignore_patterns("case", "mesh"))
        for file in (tmp_path / grid).rglob("summary.json"):
            summary = json.loads(file.read_text()) | {"cells": cells}
            summary["provenance"]["grid"] = grid
            summary["drag"] += 0.2 * (grid == "coarse" and summary.get("body") == "ne")
            file.write_text(json.dumps(summary))
    bars = {name: error_bars(own) for name, own in read_result(tmp_path / "medium").domes.items()}
    assert bars["ne"]["drag"] - bars["se"]["drag"] == pytest.approx(
        1.5 * 0.2 / (2**2 - 1), abs=1e-3
    )


def test_the_envelope_takes_the_dome_that_symmetry_puts_in_its_place(hall, run, tmp_path):
    summary = Envelope(hall.dome, dict.fromkeys(bearings(hall), run), {}).write(tmp_path)
    rows = pd.read_csv(tmp_path / "domes/ne/directions.csv")
    drags = [run.domes[name].summary.drag for name in ("ne", "sw")]
    assert list(rows["drag"]) == pytest.approx(drags, rel=1e-3)
    blocks = other_dome_blocks({MODEL: run}, {MODEL: summary})
    overview = next(block for block in blocks if isinstance(block, Table))
    worst = f"{max(drags):.2f} at {180 * (drags[1] > drags[0])}°"
    assert overview.rows[0][:3] == ["ne", MODEL, worst]


def test_a_run_reports_each_dome_under_its_case(run):
    own = Outcome(run.folder, run).as_json()["domes"]["se"]
    assert (own["dome"], own["grid"]) == ("hall: se", "draft")
    assert own["drag"] == run.domes["se"].summary.drag


def test_loads_take_the_named_dome_with_q_at_its_own_top(study, run, capsys):
    code, told = loads(study, capsys, "body: NE\ninternal_pressure: 0\n")
    found, q = (
        json.loads(told.out),
        velocity_pressure(Site(code="en1991", speed=25, terrain="II"), 7).q,
    )
    expected = [q * 4 * np.pi * run.domes[name].summary.uplift for name in ("ne", "sw")]
    assert code == 0
    assert [case["uplift"] for case in found["cases"]] == pytest.approx(expected, rel=1e-3)
    assert not any("close to the run's" in text for text in found["warnings"])


@pytest.mark.parametrize(
    ("keys", "message"),
    [("body: east", "Choose one of ne, nw, sw, se"), ("body: ne\ncp: [cfd, alone]", "own file")],
)
def test_what_cannot_be_loaded_is_refused(study, run, capsys, keys, message):
    code, told = loads(study, capsys, keys)
    assert code == 2 and message in told.err


def test_too_many_domes_are_dropped_together_with_their_images(study, monkeypatch):
    monkeypatch.setattr(dome_module, "MOST_RESOLVED", 4)
    around = [cupola(name, *at) for name, at in (CORNERS | {"near": (7, 0)}).items()]
    dome = problem_in(study, "many", GREAT | {"base": HALL, "surroundings": around}).dome
    assert [each.name for each in dome.resolved.values()] == ["near"]
