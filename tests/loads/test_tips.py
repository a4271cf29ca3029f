"""Frames drawn to an ideal point, runs that still have one, and finials."""

import json
from dataclasses import replace

import meshio
import numpy as np
import pytest
import trimesh

from cfdpipe.errors import InputError
from cfdpipe.foam.polymesh import Polygons
from cfdpipe.loads.compute import compute_loads
from cfdpipe.loads.job import read_job
from cfdpipe.loads.summary import summarise
from cfdpipe.pressure.skin import Skin
from cfdpipe.pressure.surface import Surface
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.wind.spec import Wind
from tests.pressure.stored import made_up_summary

CONE = {"shape": "conical", "span": 12, "rise": 14}
FINIAL = {"finial": {"diameter": 0.6, "height": 6}}
SITE = {"code": "en1991", "speed": 25, "terrain": "II"}


def peak_pressure(z):
    log = np.log(z / 0.05)
    return (1 + 7 / log) * 1.25 * (0.19 * log * 25) ** 2 / 2


@pytest.fixture
def loads_after(tmp_path, lattice, monkeypatch):
    """The loads on a frame, from a made-up run of the dome `ran`. Its Cp is -x."""
    monkeypatch.setattr("cfdpipe.loads.structure.patches.CELLS", 2000)

    def problem(keys):
        return FlowProblem.of("d", keys, tmp_path / "d.yaml", Wind())

    def compute(ran, now, method=3, rings=4):
        run, planned = problem(ran), problem(now)
        outline = run.dome.whole_outline
        stations = np.union1d(
            np.linspace(0, outline.length, 25), outline.stations[[*outline.joints]]
        )
        mesh = trimesh.creation.revolve(outline.at(stations), sections=48)
        skin = Skin(Polygons(mesh.vertices, mesh.faces.ravel(), 3 * np.arange(len(mesh.faces) + 1)))
        folder, cp = tmp_path / "results/cases/d/kOmegaSST/medium", -skin.centres[:, 0]
        Surface(skin.centres, skin.areas, skin.normals, 0 * cp, cp).write(folder / "surface.csv")
        skin.write_vtu(folder / "surface.vtu", cp)
        record = run.record | {"method": method, "model": "kOmegaSST", "grid": "medium"}
        if method < 3:
            record["dome"].pop("tip_radius", None)
        tip = {"tip_radius": run.dome.outline.tip_radius} if method >= 3 else {}
        summary = made_up_summary(record | {"ground_roughness": run.inflow.z0}, **tip)
        (folder / "summary.json").write_text(json.dumps(summary))
        frame = lattice(planned.dome.shape.outline(tmp_path), rings)
        meshio.write(tmp_path / "m.vtu", meshio.Mesh(frame.points, [("line", frame.edges[0])]))
        keys = {"dome": "d.yaml", "site": SITE, "compare": [], "structure": {"mesh": "m.vtu"}}
        (tmp_path / "d.yaml").write_text(json.dumps(now))
        (tmp_path / "l.yaml").write_text(json.dumps(keys | {"internal_pressure": 0}))
        return compute_loads(replace(read_job(tmp_path / "l.yaml", tmp_path), planned=planned))

    return compute


def about(words, loads):
    return " ".join(warning for warning in loads.warnings if words in warning)


@pytest.mark.parametrize("shape", ["conical", "onion"])
def test_a_fine_frame_that_runs_to_the_point_is_clad_whole(loads_after, shape):
    dome = CONE | {"shape": shape}
    loads = loads_after(dome, dome, rings=40)
    assert loads.dome.outline.tip_radius == 0.24
    assert len(loads.nodal.structure.clad) == 40 * 12 + 1
    shear = loads.nodal.cases[0].resultant.force[0]
    assert shear == pytest.approx(peak_pressure(14) * loads.dome.outline.volume, rel=0.02)
    assert not about("ideal point", loads) and not about("panels cover", loads)


def test_an_earlier_run_of_the_ideal_point_still_gives_loads(loads_after):
    ideal = CONE | {"tip_radius": 0}
    loads, asked_for = (loads_after(ideal, now, method=2) for now in (CONE, ideal))
    assert about("ideal point", loads) and not about("ideal point", asked_for)
    assert loads.nodal.cases[0].forces == pytest.approx(asked_for.nodal.cases[0].forces)
    for key, value in (FINIAL | {"tip_radius": 0.5}).items():
        with pytest.raises(InputError, match=f"out of date: {key} was not set"):
            loads_after(ideal, CONE | {key: value}, method=2)


def test_a_finials_drag_replaces_that_of_the_meshed_post(loads_after):
    loads = loads_after(CONE | FINIAL, CONE | FINIAL)
    (case,), (nodal,) = loads.cases, loads.nodal.cases
    on_cone = peak_pressure(14) * loads.dome.outline.volume  # by Gauss's theorem
    drag = 1.2 * 1.5**2 * peak_pressure(20) * 0.6 * 6
    assert case.fittings.force == pytest.approx([drag, 0, 0])
    on_post = peak_pressure(14) * np.pi * 0.3**2 * 6
    run = peak_pressure(14) * case.field.surface.force()[0]
    assert case.whole.force[0] == pytest.approx(run - on_post + drag, abs=0.05 * on_post)
    assert nodal.resultant.force[0] == pytest.approx(on_cone + drag, rel=0.02)


def test_the_drum_under_a_dome_that_no_code_covers_is_compared(loads_after):
    dome = CONE | {"drum_height": 6}
    loads = loads_after(dome, dome)
    bodies = summarise(loads)["drum_comparison"]
    assert [body["wall"] for body in bodies] == ["en1993", "asnzs", "en1991"]
    assert bodies[0]["cases"][0]["roof_shear"] == pytest.approx(loads.cases[0].dome.force[0])
