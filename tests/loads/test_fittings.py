"""Ornaments by their drag, and drums that a roof or a wall covers."""

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.common import problem_of
from cfdpipe.cli.main import main
from cfdpipe.errors import InputError
from cfdpipe.loads.cases import load_cases
from cfdpipe.loads.design import Design, Resultant
from cfdpipe.loads.sources.patterns import CpField, Source
from cfdpipe.loads.structure.top_nodes import carried
from cfdpipe.loads.summary import summarise
from cfdpipe.pressure.surface import Surface
from cfdpipe.report.loads.sheet import loads_blocks
from cfdpipe.simulation.inputs import flow_record
from tests.loads.test_tips import peak_pressure

CROSS = {"ornament": {"area": 1.5, "height": 2, "drag_coefficient": 2}}
DOME = {"shape": "spherical", "span": 20, "rise": 5, "drum_height": 4}
DRAG = 2 * 1.5 * 1.5**2 * peak_pressure(11)


@pytest.mark.parametrize("source", ["en1991", "asce7", "table", "atlas"])
def test_an_ornament_adds_its_drag_at_the_foot_the_eave_and_a_cut(loads_of, source):
    bare, loaded = (
        summarise(loads_of((20, 5, 4), more, cp=source, cuts=[7])) for more in ({}, CROSS)
    )
    assert loaded["fittings"][0]["shear"] == pytest.approx(DRAG)
    levels = [(bare, loaded, 0), (bare["eave"], loaded["eave"], 4)]
    for without, with_it, z in [*levels, (bare["cuts"][0], loaded["cuts"][0], 7)]:
        for one, other in zip(without["cases"], with_it["cases"], strict=True):
            added = [
                other[key] - one[key] for key in ("base_shear", "overturning_moment", "uplift")
            ]
            assert added == pytest.approx([DRAG, DRAG * (11 - z), 0], abs=1e-3)


@pytest.mark.parametrize(("top", "count"), [("fan", 13), ("polygon", 12)])
def test_the_top_nodes_carry_its_force_and_moment(loads_of, lattice, tmp_path, top, count):
    frame = lattice(problem_of(DOME).dome.outline, top=top)
    faces = (f"f {' '.join(map(str, panel + 1))}" for block in frame.panels for panel in block)
    lines = [*(f"v {x} {y} {z}" for x, y, z in frame.points), *faces]
    (tmp_path / "m.obj").write_text("\n".join(lines))
    keys = {"structure": {"mesh": "m.obj"}, "directions": [90]}
    bare, loaded = (loads_of((20, 5, 4), more, **keys) for more in ({}, CROSS))
    added = loaded.nodal.cases[0].forces - bare.nodal.cases[0].forces
    total = Resultant.of_forces(loaded.nodal.points, added)
    assert [*total.force, *total.moment] == pytest.approx([0, DRAG, 0, -11 * DRAG, 0, 0], abs=1e-3)
    assert added.any(axis=1).sum() == len(loaded.nodal.top_nodes) == count
    assert "also carry the ornament" in str(loads_blocks(loaded))


@given(st.integers(0, 999), st.integers(3, 9))
def test_any_nodes_balance_the_load(seed, count):
    force, moment, *points = np.random.default_rng(seed).normal(size=(2 + count, 3))
    total = Resultant.of_forces(
        np.array(points), carried(Resultant(force, moment), np.array(points))
    )
    assert [*total.force, *total.moment] == pytest.approx([*force, *moment])


def test_an_ornament_outdates_no_run():
    bare, loaded = (
        flow_record(problem_of(DOME | more), "kOmegaSST", "draft") for more in ({}, CROSS)
    )
    assert bare.facts == loaded.facts


@pytest.mark.parametrize(
    ("keys", "message"),
    [({"drag_coefficient": None}, "drag_coefficient"), ({"height": 2000}, "spans high")],
)
def test_a_doubtful_ornament_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        problem_of(DOME | {"ornament": CROSS["ornament"] | keys})


def test_an_ornament_under_the_finials_top_is_warned_of(loads_of):
    loads = loads_of(more=CROSS | {"finial": {"diameter": 0.2, "height": 3}})
    assert [each.name for each in loads.design.fittings] == ["finial", "ornament"]
    assert any("below the finial's top" in text for text in loads.warnings)


def test_the_terminal_and_the_sheet_give_the_drag(tmp_path, capsys):
    site = {"code": "en1991", "speed": 25, "terrain": "II"}
    (tmp_path / "d.yaml").write_text(yaml.safe_dump(DOME | CROSS))
    keys = {"dome": "d.yaml", "site": site, "cp": "code", "compare": []}
    (tmp_path / "l.yaml").write_text(yaml.safe_dump(keys))
    assert main(["loads", str(tmp_path / "l.yaml"), "--out", str(tmp_path / "out")]) == 0
    for text in (capsys.readouterr().out, (tmp_path / "out/report.html").read_text()):
        assert f"{DRAG / 1000:.4g} kN" in text and "speed-up" in text


@pytest.mark.parametrize(("direction", "force"), [(0, [-1, 0]), (90, [0, 1])])
def test_the_covered_part_of_a_drum_gets_no_load(direction, force):
    dome = problem_of(DOME | {"surroundings": [{"box": [30, 30, 3], "at": [-15, 0]}]}).dome
    faces = Surface.between(dome.outline, np.linspace(0, 4, 41), 120)
    field = CpField("", faces.with_cp(faces.cp + 1), np.ones_like, direction)
    (case,) = load_cases([Source("cfd", "", (field,))], Design(1, 1, 1, (0.0,)), dome)
    assert case.whole.force[:2] == pytest.approx(20 * 3 * np.array(force), abs=0.1)
