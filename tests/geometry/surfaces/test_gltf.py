import base64
import json
from math import pi

import numpy as np
import pytest
import trimesh
from pytest import approx

from benchmarks import common
from cfdpipe import InputError
from cfdpipe.simulation.problem import FlowProblem

CUBE = trimesh.creation.box(bounds=[[0, 0, 0], [1, 1, 1]])
DATA = CUBE.vertices.astype("<f4").tobytes() + CUBE.faces.astype("<u2").tobytes()
DOME = {"shape": "spherical", "span": 2, "rise": 1}
FACES = {"attributes": {"POSITION": 0}, "indices": 1, "material": 0}
POINTS = {"bufferView": 0, "componentType": 5126, "count": 8, "type": "VEC3"}
INDICES = {"bufferView": 1, "componentType": 5123, "count": 36, "type": "SCALAR"}


@pytest.fixture
def gltf(tmp_path):
    """A unit cube with drawn edges and a missing texture, stretched to 4 by 3 high by 2."""

    def save(**changes):
        tree = {
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0, "scale": [4, 3, 2], "name": "world"}],
            "meshes": [{"primitives": [FACES, FACES | {"mode": 1}]}],
            "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
            "textures": [{"source": 0}],
            "images": [{"uri": "absent.png"}],
            "accessors": [POINTS, INDICES],
            "bufferViews": [
                {"buffer": 0, "byteLength": 96},
                {"buffer": 0, "byteOffset": 96, "byteLength": 72},
            ],
            "buffers": [{"uri": "data:;base64," + base64.b64encode(DATA).decode()}],
        }
        (tmp_path / "my dome.bin").write_bytes(DATA)
        (tmp_path / "dome.gltf").write_text(json.dumps(tree | changes), "utf-8-sig")
        return str(tmp_path / "dome.gltf")

    return save


@pytest.mark.parametrize("changes", [{}, {"buffers": [{"uri": "my%20dome.bin"}]}])
def test_y_is_up_and_stays_so_in_a_runs_record(gltf, changes):
    record = common.problem_of({"shape": "stl", "file": gltf(**changes)}).record
    made = FlowProblem.from_record(record).dome
    assert (made.span, made.height, made.volume) == approx((2 * np.sqrt(8 / pi), 3, 24))


def test_a_glb_file_is_in_metres_unless_units_says_otherwise(tmp_path, dome):
    CUBE.copy().apply_scale([120, 30, 80]).export(tmp_path / "geometries/dome.GLB", "glb")
    assert dome(shape="stl", file="dome.GLB").height == approx(30)
    made = dome(shape="stl", file="dome.GLB", units="ft")
    assert made.height == approx(9.144)
    assert made.mends[0] == "Took the lengths as ft, though the file states m."


def test_each_copy_of_a_mesh_stands_where_its_nodes_put_it(gltf):
    quarter_turn = [0, 0.5**0.5, 0, 0.5**0.5]
    nodes = [
        {"children": [1, 2], "translation": [10, 0, 0]},
        {"mesh": 0, "scale": [-2, 5, 1]},
        {"mesh": 0, "scale": [3, 2, 1], "rotation": quarter_turn, "translation": [0, 0, -6]},
        {"mesh": 0},
    ]
    file = gltf(nodes=nodes, scene=1, scenes=[{"nodes": [3]}, {"nodes": [0]}])
    scene = common.problem_of(DOME | {"surroundings": [{"file": file}]}).dome.scene
    found = sorted([*body.plan.bounds, *body.levels] for body in scene[1:])
    assert np.array(found) == approx(np.array([[8, -1, 10, 0, 0, 5], [10, 6, 11, 9, 0, 2]]))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"extensionsRequired": ["KHR_draco_mesh_compression"]}, "draco.* without compression"),
        ({"extensionsUsed": ["EXT_mesh_gpu_instancing"]}, "instancing"),
        ({"accessors": [POINTS | {"sparse": {"count": 1}}, INDICES]}, "sparsely"),
        ({"accessors": [POINTS | {"count": 4}, INDICES]}, "damaged"),
        ({"meshes": [{"primitives": [FACES | {"mode": 6}]}]}, "fans"),
        ({"meshes": [{"primitives": [FACES | {"mode": 0}]}]}, "no faces"),
        ({"nodes": [{"mesh": 0, "skin": 0}]}, "skeleton"),
        ({"nodes": [{"mesh": 0, "children": [0]}]}, "damaged"),
        ({"nodes": [{"mesh": 0, "scale": [1e300, 1, 1]}]}, "infinite"),
        ({"buffers": [{"uri": "lost.bin"}]}, "'lost.bin', which is not beside it"),
        ({"asset": {"version": "1.0"}}, "glTF 1"),
    ],
)
def test_what_would_be_misread_is_refused(gltf, dome, changes, message):
    with pytest.raises(InputError, match=rf"dome\.gltf: .*{message}"):
        dome(shape="stl", file=gltf(**changes))


@pytest.mark.parametrize("kept", [10, 100, -20])
def test_a_glb_file_that_is_cut_short_is_refused(tmp_path, dome, kept):
    (tmp_path / "geometries/dome.glb").write_bytes(CUBE.export(file_type="glb")[:kept])
    with pytest.raises(InputError, match="cut short"):
        dome(shape="stl", file="dome.glb")
