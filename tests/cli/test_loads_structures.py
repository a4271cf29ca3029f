"""A structure's nodal forces, and the files that take them to CalculiX and SAP2000."""

import csv
import json
import re
import shutil
import subprocess

import meshio
import numpy as np
import openpyxl
import pytest

from cfdpipe.cli.main import main
from cfdpipe.errors import InputError
from cfdpipe.loads.compute import compute_loads
from cfdpipe.loads.formats.write import NODAL_FILES, nodal_files
from cfdpipe.loads.job import read_job
from cfdpipe.loads.summary import summarise
from tests.cli.lattice_study import (
    CAP,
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


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    study = tmp_path_factory.mktemp("study")
    assert main(["loads", str(make_study(study)), "--cp", "en1991"]) == 0
    return study / "results/loads/lattice"


def test_the_exports_agree(example):
    cases = json.loads((example / "loads.json").read_text())["structure"]["cases"]
    rows = list(csv.DictReader((example / "nodal_forces.csv").read_text().splitlines()))
    mesh = meshio.read(example / "nodal_forces.vtu")
    assert len(cases) == 4
    for case in cases:
        forces = [
            [float(r[k]) for k in ("fx", "fy", "fz")] for r in rows if r["case"] == case["name"]
        ]
        assert mesh.point_data[case["name"]] == pytest.approx(np.array(forces), rel=1e-6)
        assert np.sum(forces, axis=0) == pytest.approx(case["integrated_force"], rel=0.01, abs=1)
    page = (example / "report.html").read_text(encoding="utf-8")
    assert "not cladding peaks" in page
    assert "CFD table (kOmegaSST, oscillating)" in page


def test_calculix_reactions_balance_the_deck(example, tmp_path):
    assert shutil.which("ccx"), "install calculix-ccx"
    totals = "*NODE PRINT, NSET=EAVE, TOTALS=ONLY\nRF\n*END STEP"
    deck = (example / "loads.inp").read_text().replace("*END STEP", totals)
    (tmp_path / "job.inp").write_text((EXAMPLE / "frame.inp").read_text() + deck)
    subprocess.run(["ccx", "job"], cwd=tmp_path, check=True, capture_output=True, timeout=100)
    blocks = (tmp_path / "job.dat").read_text().split("total force")[1:]
    printed = [np.array(block.splitlines()[2].split(), float) for block in blocks]
    mesh = meshio.read(example / "nodal_forces.vtu")
    cases = json.loads((example / "loads.json").read_text())["structure"]["cases"]
    for case, at_eave in zip(cases, printed, strict=True):
        # CalculiX's RF is the reaction plus any load on the node itself.
        reactions = at_eave - mesh.point_data[case["name"]][mesh.points[:, 2] < 4.01].sum(axis=0)
        assert reactions == pytest.approx(-np.array(case["force"]), abs=1e-5 * Q * PLAN)


def test_a_wind_step_holds_nothing_of_an_earlier_step(example, tmp_path):
    """The earlier step has self-weight, a point load, and a pressure on a block beside the dome."""
    corners = [(x, y, z) for z in (0, 1) for x, y in ((30, 0), (31, 0), (31, 1), (30, 1))]
    block = "*NODE\n" + "".join(
        f"{901 + n}, {x}, {y}, {z}\n" for n, (x, y, z) in enumerate(corners)
    )
    block += "*ELEMENT, TYPE=C3D8, ELSET=BLOCK\n900, 901, 902, 903, 904, 905, 906, 907, 908\n"
    block += "*SOLID SECTION, ELSET=BLOCK, MATERIAL=STEEL\n*SURFACE, NAME=LID\n900, S2\n"
    block += "*NSET, NSET=HELD, GENERATE\n92, 127\n901, 904\n*BOUNDARY\nHELD, 1, 3\n"
    model = (EXAMPLE / "frame.inp").read_text().replace("*ELASTIC", "*DENSITY\n7850\n*ELASTIC")
    totals = "*NODE PRINT, NSET=HELD, TOTALS=ONLY\nRF\n*END STEP\n"
    earlier = "*STEP\n*STATIC\n*DLOAD\nBARS, GRAV, 9.81, 0, 0, -1\n*DSLOAD\nLID, P, 5E4\n"
    earlier += "*CLOAD\n905, 3, -3E4\n" + totals
    wind = (example / "loads.inp").read_text().partition("*END STEP")[0] + totals

    def lifts(steps):
        (tmp_path / "job.inp").write_text(model + block + steps)
        subprocess.run(["ccx", "job"], cwd=tmp_path, check=True, capture_output=True, timeout=100)
        printed = (tmp_path / "job.dat").read_text().split("total force")[1:]
        return [float(each.splitlines()[2].split()[2]) for each in printed]

    (alone,), (weight, after) = lifts(wind), lifts(earlier + wind)
    assert weight > 2e5 and alone < -5e5
    assert after == pytest.approx(alone, rel=1e-5)


def nodal_of(study, structure):
    file = make_study(study, cp="en1991", compare=[], structure=structure)
    return compute_loads(read_job(file)).nodal


def test_the_examples_bars_carry_what_its_panels_do(tmp_path):
    given = nodal_of(tmp_path, {"nodes": "../nodes.csv", "panels": "../panels.csv"})
    found = nodal_of(tmp_path, {"mesh": "../frame.inp"})
    assert found.structure.panels_found
    for ours, theirs in zip(found.cases, given.cases, strict=True):
        assert ours.forces == pytest.approx(theirs.forces, abs=1e-6)


@pytest.mark.parametrize("axes", ["R\n1, 1, 0, 0, 1, 1", "C\n1, 0, 0, 1, 0.2, 1"])
def test_calculix_takes_the_deck_in_a_nodes_own_axes(tmp_path, axes):
    assert shutil.which("ccx"), "install calculix-ccx"
    turned = f"*NSET, NSET=TOP, GENERATE\n1, 91\n*TRANSFORM, NSET=TOP, TYPE={axes}\n"
    model = (EXAMPLE / "frame.inp").read_text() + turned
    (tmp_path / "model.inp").write_text(model)
    nodal = nodal_of(tmp_path, {"mesh": "../model.inp"})
    NODAL_FILES["loads.inp"](tmp_path / "deck.inp", nodal)
    step = (tmp_path / "deck.inp").read_text().partition("*END STEP")[0]
    (tmp_path / "job.inp").write_text(
        f"{model}{step}*NODE PRINT, NSET=EAVE, TOTALS=ONLY\nRF\n*END STEP"
    )
    subprocess.run(["ccx", "job"], cwd=tmp_path, check=True, capture_output=True, timeout=100)
    at_eave = np.array((tmp_path / "job.dat").read_text().split()[-3:], float)
    assert at_eave == pytest.approx(-nodal.cases[0].forces[:91].sum(axis=0), abs=1e-5 * Q * PLAN)


def test_sap_gets_its_loads_in_its_own_units_and_names(tmp_path):
    _, *nodes = (line.split(",") for line in (EXAMPLE / "nodes.csv").read_text().split())
    joints = [f"=J {n};{';'.join(str(1e3 * float(v)) for v in xyz)}" for n, *xyz in nodes]
    bars = re.findall(r"^(\d+), (\d+), (\d+)$", (EXAMPLE / "frame.inp").read_text(), re.M)[:-1]
    tables = ["TABLE:  Joint Coordinates", "Joint;XorR;Y;Z", *joints]
    tables += ["TABLE:  Connectivity - Frame", "Frame;JointI;JointJ"]
    tables += [f"{bar};=J {i};=J {j}" for bar, i, j in bars]
    tables += ["TABLE:  Program Control", "Version;CurrUnits", "22;KN, mm, C"]
    (tmp_path / "model.csv").write_text("\n".join(tables).replace(".", ","))
    nodal = nodal_of(tmp_path, {"mesh": "../model.csv"})
    for name in ("loads.s2k", "loads.xlsx"):
        assert name in nodal_files(nodal)
        NODAL_FILES[name](tmp_path / name, nodal)
    case = nodal.cases[-1]
    text = (tmp_path / "loads.s2k").read_text()
    assert 'ProgramName=SAP2000   Version=22   CurrUnits="KN, mm, C"' in text
    assert f"LoadPat={case.name}   DesignType=Wind   SelfWtMult=0" in text
    row = rf'Joint="=J (\d+)" +LoadPat={re.escape(case.name)} +CoordSys=GLOBAL'
    row += r" +F1=(\S+) +F2=(\S+) +F3=(\S+)"
    written = np.char.replace(re.findall(row, text), ",", ".").astype(float)
    assert written[:, 0].tolist() == list(range(1, 128))
    assert written[:, 1:] == pytest.approx(case.forces / 1e3, rel=1e-7)
    assert written[:, 3].sum() == pytest.approx(case.integrated.force[2] / 1e3, rel=0.01)
    book = openpyxl.load_workbook(tmp_path / "loads.xlsx")
    assert book.worksheets[0]["A1"].value.startswith("Wind loads from cfdpipe, in KN")
    remarks = " ".join(cell.value for cell in book.worksheets[0]["A"])
    assert "WARNING 1: The cases of EN 1991-1-4 leave out the drum" in remarks
    assert "WARNING 2: No national annex is applied" in remarks
    sheet = book["Joint Loads - Force"]
    assert [cell.value for cell in sheet[3]][2:7] == ["Text", "KN", "KN", "KN", "KN-mm"]
    last = sheet[sheet.max_row]
    assert (last[0].value, last[0].data_type) == ("=J 127", "s")
    assert [cell.value for cell in last[3:6]] == pytest.approx(case.forces[-1] / 1e3)


def test_a_run_without_a_structure_leaves_no_old_deck(example, tmp_path, capsys):
    out = shutil.copytree(example, tmp_path / "out")
    file = make_study(tmp_path, structure=None, compare=[])
    assert main(["loads", str(file), "--out", str(out), "--json"]) == 0
    assert {path.name for path in out.iterdir()} == set(
        json.loads(capsys.readouterr().out)["files"]
    )
    assert not (out / "loads.inp").exists()


def test_a_code_loads_the_drum_only_if_asked(tmp_path):
    mesh = solid(4, 8)
    cells = [("triangle", mesh.faces[mesh.triangles_center[:, 2] > 0])]
    meshio.write(tmp_path / "whole.vtu", meshio.Mesh(mesh.vertices, cells))
    file = make_study(tmp_path, structure={"mesh": "../whole.vtu"}, compare=[], directions=[0])
    with pytest.raises(InputError, match="on the drum"):
        summary_of(file)
    walled = summarise(compute_loads(read_job(file, flags={"drum": "code"})))
    assert walled["structure"]["includes_drum"]
    shear = walled["structure"]["cases"][0]["force"][0]
    assert shear == pytest.approx(walled["cases"][0]["base_shear"], rel=0.01)
    make_run(tmp_path)
    case = summarise(compute_loads(read_job(file, flags={"cp": "cfd"})))["structure"]["cases"][0]
    assert case["force"][0] == pytest.approx(Q * (CAP + DRUM) / 20, rel=5e-3)


def test_columns_names_those_of_the_structures_tables(tmp_path):
    tables = {"nodes": "../nodes.csv", "panels": "../panels.csv"}
    plain = compute_loads(read_job(make_study(tmp_path)))
    columns = {"id": "Nr", "x": "Ost", "y": 3, "z": "Kote"}
    file = make_study(tmp_path, structure=tables | {"columns": columns})
    nodes = tmp_path / "nodes.csv"
    nodes.write_text(nodes.read_text().replace("id,x,y,z", "Nr,Ost,Nord,Kote"))
    named = compute_loads(read_job(file))
    assert np.array_equal(named.nodal.cases[0].forces, plain.nodal.cases[0].forces)
    told = (
        "Read nodes.csv: x from 'Ost' in m, y from 'Nord' in m, z from 'Kote' in m, id from 'Nr'."
    )
    assert told in summarise(named)["notes"]
    file = make_study(tmp_path, structure={"mesh": "../frame.inp", "columns": columns})
    with pytest.raises(InputError, match="structure.columns: a whole model has no columns"):
        read_job(file)
