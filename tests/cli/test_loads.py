"""Design loads from each source of Cp, and the examples from start to finish."""

import json
import re

import numpy as np
import pytest

import cfdpipe
from cfdpipe.cli.main import main
from cfdpipe.errors import InputError
from cfdpipe.loads.compute import compute_loads
from cfdpipe.loads.job import read_job, required_files
from cfdpipe.loads.summary import summarise
from tests.cli.lattice_study import (
    CAP,
    CASE,
    DRUM,
    EXAMPLE,
    PLAN,
    Q,
    make_run,
    make_study,
    solid,
    summary_of,
)

pytestmark = pytest.mark.usefixtures("fewer_cells")


def test_uniform_suction_gives_the_exact_uplift(tmp_path):
    summary = summary_of(make_study(tmp_path))
    assert summary["q"] == pytest.approx(Q)
    assert [case["uplift"] for case in summary["cases"]] == pytest.approx(
        [Q * 1.2 * PLAN, Q * 0.7 * PLAN], rel=1e-3
    )
    assert summary["status"] == "oscillating"
    assert "oscillating" in summary["title"]
    others = {other["source"]: other for other in summary["comparison"]}
    assert "0.5 only" in others["iso"]["reason"]
    assert len(others["asnzs"]["cases"]) == 8


def test_the_atlas_loads_the_drum_too_and_takes_the_sites_terrain(tmp_path):
    keys = {"cp": "atlas", "internal_pressure": 0, "compare": ["table"], "table": None}
    summary = summary_of(make_study(tmp_path, **keys))
    dome = {"shape": "spherical", "span": 40, "rise": 10, "drum_height": 4, "wind": {"z0": 0.05}}
    expected = cfdpipe.estimate(dome).summary
    (case,) = summary["cases"]
    assert case["uplift"] == pytest.approx(Q * expected["uplift"] * PLAN)
    assert case["base_shear"] == pytest.approx(Q * expected["drag"] * expected["frontal_area"])
    with pytest.raises(InputError, match="z0 / H.*cp: cfd.*cfdpipe run .*lattice.yaml"):
        summary_of(
            make_study(tmp_path, cp="atlas", site={"code": "en1991", "speed": 25, "terrain": "IV"})
        )


def test_the_table_says_how_far_its_straight_lines_are_from_the_whole_surface(tmp_path):
    table, atlas = (
        summary_of(make_study(tmp_path, cp=cp, table=None, internal_pressure=0, structure=None))
        for cp in ("table", "atlas")
    )
    (told,) = re.findall(r"gives (\d+)% more uplift", " ".join(table["notes"]))
    ratio = table["cases"][0]["uplift"] / atlas["cases"][0]["uplift"]
    assert 1 + int(told) / 100 == pytest.approx(ratio, abs=0.03)  # their terrains differ a little


@pytest.mark.parametrize(
    ("site", "keys", "net"),
    [
        ({"code": "iran", "terrain": "open"}, {"internal_pressure": 0.7}, [3.4, 0.6]),
        ({"code": "asce7", "terrain": "C"}, {"internal_pressure": "partly enclosed"}, [1.4, 0.3]),
        ({"code": "aij", "terrain": "II"}, {"internal_pressure": [-0.2], "gust_factor": 2}, [1.6]),
    ],
)
def test_gust_factors_outside_and_inside(tmp_path, site, keys, net):
    file = make_study(tmp_path, site=site | {"speed": 30}, structure=None, compare=[], **keys)
    summary = summary_of(file)
    assert [-case["pressure_min"] / summary["q"] for case in summary["cases"]] == pytest.approx(net)


@pytest.mark.parametrize("source", ["cfd", "equation"])
def test_a_run_from_any_direction(tmp_path, source):
    file = make_study(tmp_path, cp=source, internal_pressure=0, directions=[120], compare=[])
    make_run(tmp_path)
    summary = summary_of(file)
    (case,), (nodal,) = summary["cases"], summary["structure"]["cases"]
    assert case["base_shear"] == pytest.approx(Q * (CAP + DRUM) / 20, rel=5e-3)
    along = np.array([-0.5, np.sqrt(0.75), 0])
    assert nodal["force"] == pytest.approx(Q * CAP / 20 * along, rel=5e-3, abs=Q)
    # On a sphere every force passes through the centre, here 11 m under the ground.
    (on_dome,) = summary["comparison"][0]["cases"]
    assert on_dome["overturning_moment"] == pytest.approx(-11 * on_dome["base_shear"], rel=5e-3)
    assert nodal["mismatch"] < 0.01
    assert any("kOmegaSST did NOT converge" in warning for warning in summary["warnings"])


def test_the_sinusoidal_equation(tmp_path):
    file = make_study(tmp_path, cp="equation", equation="sinusoidal", internal_pressure=0)
    make_run(tmp_path)
    assert summary_of(file)["cases"][0]["uplift"] == pytest.approx(Q * PLAN * 2 / np.pi, rel=5e-3)


def test_an_stl_dome_takes_each_direction_from_its_own_run(tmp_path):
    file = make_study(tmp_path, cp="cfd", structure=None, directions=None)
    make_run(tmp_path)
    solid(12, 32).export(tmp_path / "geometries/dome.stl")
    dome = "shape: stl\nfile: dome.stl\nwind: {direction: 90}\n"
    (tmp_path / "geometries/lattice.yaml").write_text(dome)
    assert summary_of(file)["directions"] == (90,)
    with pytest.raises(
        InputError, match=r"no CFD result for lattice@7, lattice@9 .* results/cases/lattice@9/"
    ):
        compute_loads(read_job(file, flags={"directions": [90, 7, 9]}))
    # Its 32 sectors repeat after a quarter turn, so that direction needs no run of its own.
    repeated = summarise(compute_loads(read_job(file, flags={"directions": [90, 0]})))["cases"]
    assert [case["name"] for case in repeated[::2]] == ["wind90_cpi+0.2", "wind0_cpi+0.2"]


def test_required_files(tmp_path):
    file = make_study(tmp_path, compare=["equation"])
    names = {path.relative_to(tmp_path).as_posix() for path in required_files(file, tmp_path)}
    run = {f"{CASE}/{name}" for name in ("surface.csv", "surface.vtu", "summary.json", "fit.json")}
    given = {"loads/lattice.yaml", "geometries/lattice.yaml", "nodes.csv", "panels.csv", "t.csv"}
    assert names == run | given


@pytest.mark.parametrize("name", ["tank", "timber"])
def test_the_examples_finish_their_jobs(name, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("cfdpipe.loads.cladding.places.RINGS", 20)
    assert (
        main(["loads", str(EXAMPLE.parent / name / f"loads/{name}.yaml"), f"--out={tmp_path}"]) == 0
    )
    printed, page = capsys.readouterr().out, (tmp_path / "report.html").read_text(encoding="utf-8")
    summary = json.loads((tmp_path / "loads.json").read_text())
    assert {file.name for file in tmp_path.iterdir()} == set(summary["files"]) > {"cladding.csv"}
    assert page.index("Example ") < page.index("Checked by") < page.index('">Warnings</h')
    assert "Cladding: an estimate" in printed and "Cladding: an estimate" in page
    if name == "tank":
        assert not re.search(r"\d (kN|Pa|m)\b(?!/s)", printed)
        assert summary["dome"]["span"] == pytest.approx(148 * 0.3048)
        assert f"q = {summary['q'] / 47.880259:.2f} psf" in printed
