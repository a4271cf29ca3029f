"""Each format puts the same small roof in the same place."""

import os

import meshio
import numpy as np
import openpyxl
import pytest
import trimesh

from cfdpipe.errors import InputError
from cfdpipe.loads.formats.csv.read import read_csv_structure
from cfdpipe.loads.formats.read import read_mesh_structure
from cfdpipe.loads.structure.model import NUMBERED_BY_ORDER

POINTS = np.array([[2, 0, 0], [0, 2, 0], [-2, 0, 0], [0, 0, 1.5]])
NODES = "*Node\n1, 2., 0., 0.\n2, 0., 2., 0.\n3, -2., 0., 0.\n4, 0., 0., 1.5\n"
SHELLS = "*Element, type=S3\n1, 1, 2, 4\n2, 2, 3, 4\n"
PART = f"*Part, name=Roof\n{NODES}{SHELLS}*End Part\n*Assembly, name=A\n"


@pytest.fixture
def write(tmp_path):
    def run(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return run


def instance(name, position=""):
    return f"*Instance, name={name}, part=roof\n{position}*End Instance\n"


@pytest.mark.parametrize(
    ("text", "first_node"),
    [
        (PART + instance("D-1", "1., 2., 3.\n"), [3, 2, 3]),
        # Moved to (3, 0, 0), then a quarter turn about the upright through (1, 0).
        (PART + instance("D-1", "1., 0., 0.\n1., 0., 0., 1., 0., 5., 90.\n"), [1, 2, 0]),
        (PART + instance("D-1", ",,\n0, 0, 0, 0, 1, 0, -90\n") + "*Node\n1, 9, 9, 9\n", [0, 0, 2]),
        (PART, [2, 0, 0]),
        ("*System\n0, 0, 4\n" + NODES + SHELLS, [2, 0, 4]),
        ("*System\n1, 0, 0, 1, 5, 7\n" + NODES + SHELLS, [1, 2, 0]),
        ("*System\n0, 0, 0, 0, 0, 3\n1, 0, 1\n" + NODES + SHELLS, [0, 0, 2]),
        ("*System\n0, 0, 4\n*System\n" + NODES + SHELLS, [2, 0, 0]),
        (
            NODES.replace("Node", "NODE,\n SYSTEM=C").replace("1, 2., 0.", "1, 2., 90.") + SHELLS,
            [0, 2, 0],
        ),
        ("*Include, input=nodes.inp\n" + SHELLS + "*Node Print\nU\n", [2, 0, 0]),
    ],
)
def test_abaqus_nodes_are_where_the_model_puts_them(write, text, first_node):
    write("nodes.inp", NODES)
    structure = read_mesh_structure(write("m.inp", text))
    assert structure.points[0] == pytest.approx(first_node, abs=1e-12)
    assert structure.labels == ("1", "2", "3", "4")
    assert structure.deck_names[0] == ("D-1.1" if "D-1" in text else "1")


def test_each_instance_of_a_part_has_its_own_nodes(write):
    text = PART + instance("a") + instance('"b, c"', "0,0,0\n0,0,0, 0,0,1, 180\n")
    structure = read_mesh_structure(write("m.inp", text))
    assert structure.labels[::4] == structure.deck_names[::4] == ("a.1", '"b, c".1')
    assert structure.points[4:] == pytest.approx(POINTS * [-1, -1, 1], abs=1e-12)
    assert structure.panels[0].tolist() == [[0, 1, 3], [1, 2, 3], [4, 5, 7], [5, 6, 7]]


def test_abaqus_beams_run_between_their_ends(write):
    beams = "*Element, type=B32\n1, 1, 4,\n3\n*Element, type=B31\n2, 1, 2, 4\n"
    structure = read_mesh_structure(write("m.inp", NODES + beams + "*Element, type=MASS\n3, 4\n"))
    assert structure.bars.tolist() == [[0, 2], [0, 1]]
    assert "'MASS' are left out" in structure.warnings[0]


def test_a_three_node_beam_is_divided_where_another_meets_its_middle(write, tmp_path):
    beams = "*Element, type=B32\n1, 1, 2, 3\n*Element, type=B31\n2, 2, 4\n"
    cells = [("line3", [[0, 2, 1]]), ("line", [[1, 3]])]
    meshio.write(tmp_path / "m.vtu", meshio.Mesh(POINTS, cells))
    for file in (write("m.inp", NODES + beams), tmp_path / "m.vtu"):
        assert read_mesh_structure(file).bars.tolist() == [[0, 1], [1, 2], [1, 3]]


BULK = "BEGIN BULK\nGRID,7,{},2.,0.,0.\nGRID,8,,0.,2.,0.\nGRID,9,,0.,0.,1.\nCTRIA3,1,1,7,8,9\n"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.inp", NODES + "*NMAP, NSET=A, TYPE=ROTATION\n" + SHELLS, r"line 6, \*NMAP"),
        ("m.inp", NODES.replace("Node", "Node, system=S") + SHELLS, "only rectangular"),
        ("m.inp", NODES.replace("1.5", "<rise>") + SHELLS, "not a row of numbers"),
        ("m.inp", NODES + SHELLS + "3, 1, 2, 9\n", "names node 9"),
        ("m.inp", NODES + SHELLS + "3, 1\n", "lacks nodes"),
        ("m.inp", NODES + NODES + SHELLS, "defined twice"),
        ("m.inp", NODES + SHELLS + "*Transform, nset=none\n1,0,0,0,1,0\n", "names its nodes"),
        ("m.inp", PART + instance("a", "0,0,0\n0,0,0,0,0,0,90\n"), "no axis"),
        ("m.inp", instance("a"), "part is not defined"),
        ("m.inp", "*Include, input=m.inp\n", "without end"),
        ("m.bdf", BULK.format(5) + "ENDDATA\n", "coordinate system of its own"),
        ("m.bdf", BULK.format("") + "GRDSET,,5\nENDDATA\n", "GRDSET"),
        ("m.bdf", BULK.format("") + "INCLUDE 'more.bdf'\nENDDATA\n", "INCLUDE"),
        ("m.bdf", "BEGIN BULK\n", "ENDDATA is missing"),
        ("m.dxf", "not a drawing", "not a DXF drawing"),
        ("m.step", "ISO-10303-21;\n", "m.step: .* centre lines as DXF"),
        ("m.obj", "v 0 0 0\n\nv 1 0\n", "line 3: 'v 1 0' is not a point"),
        ("m.obj", "v 0 0 0\nv 1 0 0\nf 1 2 -3\n", "missing node"),
        ("m.obj", "v 0 0 0\nv 1 0 0\nf 0 1 2\n", "missing node"),
        ("m.obj", "v 0 0 0\nv nan 0 0\nl 1 2\n", "out of range"),
        ("m.obj", "v 0 0 0\ndeg 3\ncurv 0 1 1 1 1 1\n", "only free-form"),
        ("m.csv", "x,y,z\n1,2,3\n", "none of SAP2000's tables"),
    ],
)
def test_what_would_be_misplaced_is_refused(write, name, text, message):
    with pytest.raises(InputError, match=message):
        read_mesh_structure(write(name, text))


def test_nastran_in_the_basic_system_and_obj_lines(write):
    bulk = read_mesh_structure(
        write("m.bdf", "\ufeff" + BULK.format(0) + "CONROD,2,7,8,1\nENDDATA\n")
    )
    assert (bulk.labels[0], bulk.warnings) == ("7", ("The CONROD bars are not read.",))
    wires = write("m.obj", "v 2 0 0\nv 0 2 0\nv 0 0 1\nl 1/5 2/6 3/7\n")
    assert read_mesh_structure(wires).bars.tolist() == [[0, 1], [1, 2]]


FACES = [[0, 1, 3], [1, 2, 3]]
VERTICES = "v 2 0 0\nv 0 2 0\nv -2 0 0\nv 0 0 1.5\n"
PLY = "ply\nformat ascii 1.0\nelement vertex 4\n" + "".join(f"property float {a}\n" for a in "xyz")
PLY += (
    "element face 2\nproperty list uchar int vertex_indices\nproperty list uchar float texcoord\n"
)
MODELLED = {
    "textures.obj": VERTICES
    + "vt 0 0\nvn 0 0 1\nusemtl glass\nf 1/1/1 2/1/1 4/1/1\nf 2//1 3//1 4//1",
    "colours.obj": VERTICES.replace("\n", " 0.5 0.5 1\n") + "f 1 2 4 # north\nf\t2 3 \\\n 4\n",
    "relative.obj": VERTICES + "f -4 -3 -1\nf -3 -2 -1\n",
    "seams.obj": VERTICES + "f 1 2 4\no second\n" + VERTICES + "f -3 -2 -1\n",
    "two sides.obj": VERTICES + "f 1 2 4\nf 4 2 1\nf 2 3 4\nf 4 3 2\n",
    "faces.stl": trimesh.exchange.stl.export_stl_ascii(trimesh.Trimesh(POINTS, FACES)),
    "textures.ply": PLY + "end_header\n" + VERTICES.replace("v ", "") + "3 0 1 3 0\n3 1 2 3 0\n",
}


@pytest.mark.parametrize("name", MODELLED)
def test_faces_as_modelling_programs_write_them(write, name):
    structure = read_mesh_structure(write(name, MODELLED[name]))
    assert structure.labels == ("1", "2", "3", "4")
    assert structure.points[structure.panels[0]].tolist() == POINTS[FACES].tolist()


def test_gltf_triangles_are_joined_where_the_scene_places_them(tmp_path):
    scene = trimesh.Scene()
    half = trimesh.Trimesh(POINTS[[0, 1, 3]], [[0, 1, 2]])
    for angle in (0, np.pi / 2):
        scene.add_geometry(
            half, transform=trimesh.transformations.rotation_matrix(angle, [0, 0, 1])
        )
    scene.export(tmp_path / "m.glb")
    structure = read_mesh_structure(tmp_path / "m.glb")
    assert (structure.labels, structure.unit, structure.up) == (("1", "2", "3", "4"), "m", "y")
    corners = structure.points[structure.panels[0]].round(9).tolist()
    assert sorted(corners) == sorted(POINTS[FACES].tolist())
    assert structure.warnings == (NUMBERED_BY_ORDER,)
    scene.add_geometry(trimesh.load_path(POINTS))
    scene.export(tmp_path / "both.glb")
    assert "lines are not read" in read_mesh_structure(tmp_path / "both.glb").warnings[0]
    trimesh.Scene(trimesh.load_path(POINTS)).export(tmp_path / "lines.glb")
    with pytest.raises(InputError, match="lines.glb: .*as DXF or OBJ"):
        read_mesh_structure(tmp_path / "lines.glb")


@pytest.mark.parametrize("name", ["m.std", "m.s2k", "m.inp", "m.dxf", "m.obj", "m.txt"])
def test_a_foreign_model_is_named_under_any_key(write, name):
    model = write(name, "STAAD SPACE\nUNIT METER KN\nJOINT COORDINATES\n1 0 0 0\n")
    with pytest.raises(InputError, match="a STAAD model.*as DXF"):
        read_mesh_structure(model)
    with pytest.raises(InputError, match="a STAAD model.*as DXF"):
        read_csv_structure(write("n.csv", as_csv(POINTS)), None, model)


def test_a_whole_model_is_not_taken_for_a_table(write):
    model = write("m.obj", MODELLED["relative.obj"])
    with pytest.raises(InputError, match="Give it as `mesh`"):
        read_csv_structure(model, model)


def test_obj_lines_that_count_back_or_are_written_as_curves(write):
    curves = "l -4 -1\nv 9 9 9\ncstype bspline\ndeg 1\ncurv 0 2 2 4 3\ndeg 3\ncurv 0 1 1 2 3 4\n"
    structure = read_mesh_structure(write("m.obj", VERTICES + curves))
    assert structure.bars.tolist() == [[0, 3], [1, 3], [3, 2]]
    assert "1 free-form" in structure.warnings[0]


@pytest.mark.parametrize("name", ["m.obj", "m.inp", "m.dxf", "m.s2k"])
def test_a_huge_file_is_refused_unread(write, name):
    os.truncate(path := write(name, ""), 100_000_001)
    with pytest.raises(InputError, match="limit of 100 MB"):
        read_mesh_structure(path)


S2K = """File C:\\roof.$2k was saved on m/d/yy at h:mm:ss

TABLE:  "CONNECTIVITY - AREA"
   Area=1   NumJoints=3   Joint1=01   Joint2=1   Joint3="top node"

TABLE:  "CONNECTIVITY - FRAME"
   Frame=1   JointI=01   JointJ=3   IsCurved=No

TABLE:  "JOINT COORDINATES"
   Joint=01   CoordSys=GLOBAL   CoordType=Cartesian   XorR=2   Y=0   Z=0   GlobalX=7 _
        GlobalY=0   GlobalZ=0
   Joint=1   CoordSys=GLOBAL   CoordType=Cylindrical   XorR=2   T=90   Z=0
   Joint=3   CoordSys=TURNED   CoordType=Cartesian   XorR=2   Y=0   Z=0   GlobalX=-2 _
        GlobalY=0   GlobalZ=0
$  Joint=4   CoordSys=GLOBAL   CoordType=Cartesian   XorR=9   Y=9   Z=9
   Joint="top node"   CoordSys=GLOBAL   CoordType=Cartesian   XorR=0   Y=0   Z=1.5

TABLE:  "PROGRAM CONTROL"
   ProgramName=SAP2000   Version=21.0.2   CurrUnits="Kip, ft, F"

END TABLE DATA
"""
JOINTS = [["TABLE:  Joint Coordinates"], ["Joint", "CoordSys", "XorR", "Y", "Z"]]
JOINTS += [["Text", "Text", "mm", "mm", "mm"]]
JOINTS += [[str(n), "GLOBAL", *point] for n, point in enumerate([*POINTS.tolist(), [0, -2, 0]], 1)]
AREAS = [["TABLE:  Connectivity - Area"], ["Area", "NumJoints", *(f"Joint{n}" for n in "1234")]]
AREAS += [["Text", "Unitless", *["Text"] * 4], ["A", 5, "1", "2", "3", "5"], ["A", "", "4"]]
FRAMES = [["TABLE:  Connectivity - Frame"], ["Frame", "JointI", "JointJ"], ["Text"] * 3, [1, 2, 4]]


def as_csv(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("mark", ".,")
def test_a_sap_text_file(write, mark):
    structure = read_mesh_structure(write("m.s2k", S2K.replace("1.5", f"1{mark}500")))
    assert structure.points == pytest.approx(POINTS, abs=1e-12)
    assert structure.labels == ("01", "1", "3", "top node")
    assert (structure.panels[0].tolist(), structure.bars.tolist()) == ([[0, 1, 3]], [[0, 2]])
    assert (structure.unit, structure.sap_style.decimal_mark) == ("ft", mark)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("GlobalX=-2", ""), "joint 3: its global coordinates are not given"),
        (("END TABLE DATA", ""), "may be missing"),
        (("NumJoints=3", "NumJoints=4"), "lacks some joints"),
        (("Z=1.5", "Z=high"), "'high', not a number"),
        (("JointJ=3", "JointJ=4"), "there is no node '4'"),
        (("JOINT COORDINATES", "JOINT MASSES"), "Joint Coordinates is missing"),
    ],
)
def test_faulty_sap_files(write, edit, message):
    with pytest.raises(InputError, match=message):
        read_mesh_structure(write("m.s2k", S2K.replace(*edit)))


def test_a_sap_workbook(tmp_path):
    book = openpyxl.Workbook()
    for rows in (AREAS, FRAMES, JOINTS):
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "m.xlsx")
    structure = read_mesh_structure(path, bars_only=True)
    assert (structure.unit, structure.panels, structure.bars.tolist()) == ("mm", (), [[1, 3]])
    assert structure.points[:4] == pytest.approx(POINTS)


@pytest.mark.parametrize("titled", [True, False])
@pytest.mark.parametrize("separator", ",;\t")
def test_sap_tables_as_csv(write, separator, titled):
    flat = [*JOINTS[:6], ["4", "GLOBAL", 1.5, -1.5, 0], JOINTS[7]]
    joints = as_csv(flat[not titled :], separator)
    joints = joints.replace(".", ",") if separator == ";" else joints
    areas = write("a.csv", as_csv(AREAS[not titled :], separator))
    structure = read_csv_structure(write("j.csv", joints), areas)
    assert structure.panels[0].tolist() == [[0, 1, 2, 4, 3]]
    assert structure.points[3].tolist() == [1.5, -1.5, 0]


@pytest.mark.parametrize(
    "bars",
    ["id,n1,n2\n1,2,4\n", "I J\n2 4\n", "Member,Start node,End node\n1,2,4\n", as_csv(FRAMES)],
)
def test_bare_coordinates_with_bars(write, bars):
    structure = read_csv_structure(write("n.csv", as_csv(POINTS)), None, write("b.csv", bars))
    assert structure.points.tolist() == POINTS.tolist()
    assert structure.bars.tolist() == [[1, 3]]


def test_panels_are_not_taken_for_bars(write):
    bars = "n1,n2,n3\n1,2,4\n"
    with pytest.raises(InputError, match="three nodes"):
        read_csv_structure(write("n.csv", as_csv(POINTS)), None, write("b.csv", bars))
