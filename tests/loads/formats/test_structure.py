import meshio
import numpy as np
import pytest

from cfdpipe.errors import InputError
from cfdpipe.loads.formats.csv.read import read_csv_structure
from cfdpipe.loads.formats.read import read_mesh_structure

NODES = "id,x,y,z\n10,0,0,0\n20,1,0,0\n30,1,1,0\n40,0,1,0\n50,2,0,1\n60,9,9,9\n"
PANELS = "id,n1,n2,n3,n4\n1,10,20,30,40\n2,20,50,30,\n"


@pytest.fixture
def read(tmp_path):
    def run(nodes=NODES, panels=PANELS):
        (tmp_path / "nodes.csv").write_text(nodes)
        (tmp_path / "panels.csv").write_text(panels)
        return read_csv_structure(tmp_path / "nodes.csv", tmp_path / "panels.csv")

    return run


@pytest.mark.parametrize("triangle", ["20,50,30,", "20,50,30,30", "20,50,30,0", "20.0,050,3.0e+01"])
def test_triangles_among_quadrilaterals(read, triangle):
    structure = read(panels=PANELS.replace("20,50,30,", triangle))
    assert [block.tolist() for block in structure.panels] == [[[1, 4, 2]], [[0, 1, 2, 3]]]
    assert structure.numbers[structure.clad].tolist() == [10, 20, 30, 40, 50]


def test_named_nodes_are_numbered_by_row(read):
    structure = read(NODES.replace("50", "top"), PANELS.replace("50", "top"))
    assert structure.labels[4] == "top"
    assert structure.numbers.tolist() == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("nodes", "panels", "message"),
    [
        (NODES + "10,5,5,5\n", PANELS, "2 nodes are called '10'"),
        (NODES, PANELS + "3,10,20,99,\n", "there is no node '99'"),
        (NODES, PANELS + "3,30,20,50,\n", "nodes 20, 30: 3 panels meet"),
        (NODES, PANELS + "3,10,10,20,\n", "no area"),
        (NODES, PANELS.replace("30,40", "40,30"), "crosses"),
    ],
)
def test_faulty_tables(read, nodes, panels, message):
    with pytest.raises(InputError, match=message):
        read(nodes, panels)


def test_an_abaqus_mesh_keeps_its_node_numbers(tmp_path):
    path = tmp_path / "model.inp"
    rows = NODES.partition("\n")[2]
    path.write_text(f"*Node\n{rows}*Element, type=S4R\n1, 10, 20, 30, 40\n")
    structure = read_mesh_structure(path)
    assert structure.numbers[structure.panels[0]].tolist() == [[10, 20, 30, 40]]
    assert not structure.warnings


def test_other_meshes_say_that_they_are_numbered_by_order(tmp_path):
    cells = [("line", [[0, 1]]), ("triangle", [[0, 1, 2]]), ("tetra", [[0, 1, 2, 3]])]
    meshio.write(tmp_path / "model.vtu", meshio.Mesh(np.eye(4, 3), cells))
    structure = read_mesh_structure(tmp_path / "model.vtu")
    assert structure.labels == ("1", "2", "3", "4")
    left_out, numbered = structure.warnings
    assert "'tetra' are left out" in left_out and "numbered from 1" in numbered
    assert structure.bars.tolist() == [[0, 1]]
    meshio.write(tmp_path / "solid.vtu", meshio.Mesh(np.eye(4, 3), [("tetra", [[0, 1, 2, 3]])]))
    with pytest.raises(InputError, match="solids catch no wind"):
        read_mesh_structure(tmp_path / "solid.vtu")


@pytest.mark.parametrize("name", ["bad.vtu", "bad.msh", "bad.xyz"])
def test_unreadable_meshes(tmp_path, capsys, name):
    (tmp_path / name).write_text("not a mesh\n")
    with pytest.raises(InputError, match="cannot read"):
        read_mesh_structure(tmp_path / name)
    assert capsys.readouterr() == ("", "")
