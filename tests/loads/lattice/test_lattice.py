"""Panels found from bars, against the panels that each lattice was built from."""

from pathlib import Path

import numpy as np
import pytest
import trimesh
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from cfdpipe.errors import InputError
from cfdpipe.loads.lattice.cladding import clad_structure
from cfdpipe.loads.structure.model import assemble, panel_blocks, shape_faults
from cfdpipe.loads.structure.placement import Placement
from cfdpipe.loads.structure.shell import RevolvedShell
from cfdpipe.loads.structure.solid_shell import SolidShell
from cfdpipe.loads.structure.tributary import tributary_areas

SHAPES = [(3, 0, "spherical"), (10, 4, "spherical"), (20, 0, "spherical"), (34, 0, "spherical")]
SHAPES += [(50, 10, "onion"), (60, 0, "conical"), (30, 0, "pointed")]


def ringed(outline, kind="ribbed", rings=4, sectors=12, oculus=False):
    """Nodes, panels, and any bars that cross the panels."""
    stations = np.linspace(outline.eave_station, outline.length, rings + 1)[:-1, None]
    stagger = 0.5 * np.arange(rings)[:, None] * (kind in ("lamella", "diamond"))
    points = outline.revolve(stations, 7 + (np.arange(sectors) + stagger) * 360 / sectors)
    grid = np.arange(rings * sectors).reshape(rings, sectors)
    ahead = np.roll(grid, -1, axis=1)
    a, b, c, d = grid[:-1], ahead[:-1], ahead[1:], grid[1:]

    def rows(*corners):
        return np.stack(corners, -1).reshape(-1, len(corners)).tolist()

    panels, braces = rows(a, b, c, d), []
    if kind == "schwedler":
        panels = rows(a, b, c) + rows(a, c, d)
    elif kind == "lamella":
        panels = rows(a, b, d) + rows(b, c, d)
    elif kind == "diamond":
        panels = rows(a[0], b[0], d[0]) + rows(b[-1], c[-1], d[-1])
        panels += rows(b[:-1], c[:-1], d[1:], d[:-1])
    elif kind == "crossed":
        braces = rows(a, c) + rows(b, d)
    points = points.reshape(-1, 3)
    if oculus:
        return points, [*panels, grid[-1].tolist()], braces
    panels += rows(grid[-1], ahead[-1], np.full(sectors, len(points)))
    return np.vstack([points, [0, 0, outline.height]]), panels, braces


def geodesic(subdivisions):
    """The upper half of a sphere of radius 20, cut along a ring of its bars."""
    sphere = trimesh.creation.icosphere(subdivisions, 20)
    sphere.apply_transform(trimesh.geometry.align_vectors(sphere.vertices[0], [0, 0, 1]))
    return np.array(sphere.vertices), sphere.faces[sphere.triangles_center[:, 2] > 0].tolist()


def sides(panels):
    return sorted({(*sorted((p[i - 1], p[i])),) for p in panels for i in range(len(p))})


def with_inner_layer(outline, points, panels, depth):
    """A node under each panel, joined to its corners and to the nodes under its neighbours."""
    centres = np.array([points[panel].mean(axis=0) for panel in panels])
    on_surface, normals = RevolvedShell(outline).nearest(centres)
    bars, beside = sides(panels), {}
    for inner, panel in enumerate(panels, len(points)):
        bars += [(inner, corner) for corner in panel]
        for side in sides([panel]):
            beside.setdefault(side, []).append(inner)
    bars += [tuple(pair) for pair in beside.values() if len(pair) == 2]
    return np.vstack([points, on_surface - depth * normals]), bars


def clad(outline, points, bars, drum=False, tolerance=0.4, shell=None, panels=()):
    labels = [str(row + 1) for row in range(len(points))]
    structure = assemble(labels, points, panels, [list(bar) for bar in bars], Path("bars.csv"))
    placement = Placement(shell or RevolvedShell(outline), "m", np.zeros(3), tolerance)
    return clad_structure(structure, placement, outline.drum_height, drum)


def found(structure):
    return unordered(panel for block in structure.panels for panel in block.tolist())


def unordered(panels):
    return sorted(sorted(panel) for panel in panels)


def coverage(outline, structure):
    return tributary_areas(structure, structure.points, RevolvedShell(outline), 0.4).coverage


@pytest.fixture(autouse=True)
def fewer_cells(monkeypatch):
    monkeypatch.setattr("cfdpipe.loads.structure.patches.CELLS", 3000)


@settings(max_examples=25)
@given(
    shape=st.sampled_from(SHAPES),
    kind=st.sampled_from(["ribbed", "schwedler", "lamella", "diamond", "crossed"]),
    rings=st.integers(3, 7),
    sectors=st.integers(10, 40),
    oculus=st.booleans(),
    seed=st.integers(0, 99),
)
def test_any_ringed_lattice_in_any_order(outline_of, shape, kind, rings, sectors, oculus, seed):
    outline = outline_of(*shape)
    points, panels, braces = ringed(outline, kind, rings, sectors, oculus)
    assume(not any(shape_faults(points, block)[1].any() for block in panel_blocks(panels)))
    random = np.random.default_rng(seed)
    new = random.permutation(len(points))
    bars = new[random.permutation(sides(panels) + braces)]
    structure = clad(outline, points[np.argsort(new)].round(3), bars)
    assert found(structure) == unordered(new[panel].tolist() for panel in panels)
    assert not structure.warnings


@pytest.mark.parametrize("subdivisions", [1, 3])
def test_a_geodesic_dome(outline_of, subdivisions):
    points, panels = geodesic(subdivisions)
    assert found(clad(outline_of(20), points, sides(panels))) == unordered(panels)


def test_a_geodesic_dome_on_an_stl_surface(outline_of):
    points, panels = geodesic(2)
    profile = outline_of(20).at(np.linspace(0, outline_of(20).length, 16))
    shell = SolidShell(trimesh.creation.revolve(np.vstack([[0, 0], profile]), sections=40))
    assert found(clad(outline_of(20), points, sides(panels), shell=shell)) == unordered(panels)


@pytest.mark.parametrize(("depth", "tolerance"), [(1.5, 0.4), (1.5, 3.0), (0.5, 0.4)])
@pytest.mark.parametrize("kind", ["ribbed", "lamella"])
def test_only_the_outer_of_two_layers_is_clad(outline_of, kind, depth, tolerance):
    outline = outline_of(10, 4)
    points, panels, _ = ringed(outline, kind, 6, 24)
    structure = clad(outline, *with_inner_layer(outline, points, panels, depth), False, tolerance)
    assert found(structure) == unordered(panels)
    assert f"{len(panels)} nodes get no wind" in structure.notes[1]
    assert not structure.warnings


@pytest.mark.parametrize("kind", ["ribbed", "lamella", "diamond"])
def test_bars_that_stand_on_the_eave_without_a_ring(outline_of, kind):
    outline = outline_of(4, 4)
    points, panels, _ = ringed(outline, kind)
    bars = [bar for bar in sides(panels) if max(bar) >= 12]
    assert found(clad(outline, points, bars)) == unordered(panels)


def test_ribs_alone(outline_of):
    outline = outline_of(20)
    points, panels, _ = ringed(outline)
    structure = clad(outline, points, [(a, b) for a, b in sides(panels) if a // 12 != b // 12])
    assert len(structure.clad) == len(points)
    assert coverage(outline, structure) == pytest.approx(1, abs=2e-3)


def test_crossed_bracing_without_ribs(outline_of):
    points, panels, braces = ringed(outline_of(), "crossed")
    bars = [(a, b) for a, b in sides(panels) if b - a != 12 or b == 48]
    assert found(clad(outline_of(), points, bars + braces)) == unordered(panels)


@pytest.mark.parametrize("rise", [5, 20])
def test_ties_and_long_braces_bound_no_panel(outline_of, rise):
    points, panels, _ = ringed(outline_of(rise))
    extra = [(node, node + 6) for node in range(6)] + [(0, 4), (12, 26), (14, 24)]
    structure = clad(outline_of(rise), points, sides(panels) + extra)
    assert found(structure) == unordered(panels)
    assert "9 of the 105 bars on the surface run past other nodes" in structure.warnings[0]


@pytest.mark.parametrize("kind", ["ribbed", "lamella", "crossed"])
@pytest.mark.parametrize("order", ["by height", "as text", "one off", "two swapped", "random"])
def test_nodes_in_another_order_than_the_bars_mean_are_refused(outline_of, kind, order):
    points, panels, braces = ringed(outline_of(), kind, 3, 8)
    rows = {
        "by height": np.argsort(-points[:, 2].round(3), kind="stable"),
        "as text": np.argsort([str(row + 1) for row in range(25)]),
        "one off": np.roll(range(25), 1),
        "two swapped": [20, *range(1, 20), 0, *range(21, 25)],
        "random": np.random.default_rng(0).permutation(25),
    }[order]
    with pytest.raises(InputError, match="bars.csv: .* the members use the nodes' ids"):
        clad(outline_of(), points[rows], sides(panels) + braces)


def with_inner_panels(points, kind):
    """For a lattice of 12 sectors and 4 rings."""
    if kind == "slab with a column":
        centre = points[:12].mean(axis=0)
        return np.vstack([points, centre]), [[n, (n + 1) % 12, len(points)] for n in range(12)]
    return points, {
        "floor": [list(range(12))],
        "floor in slivers": [[0, n, n + 1] for n in range(1, 11)],
        "ceiling": [list(range(12, 24))],
        "wall": [[0, 12, 24, 30, 18, 6]],
    }[kind]


@pytest.mark.parametrize("shape", [(10, 4), (20, 0)])
@pytest.mark.parametrize(
    "kind", ["floor", "floor in slivers", "slab with a column", "ceiling", "wall"]
)
def test_floors_and_walls_are_no_cladding(outline_of, shape, kind):
    outline = outline_of(*shape)
    points, panels, _ = ringed(outline)
    points, inner = with_inner_panels(points, kind)
    for bars, listed in ((sides(panels), inner), ([], panels + inner)):
        structure = clad(outline, points, bars, panels=listed)
        assert found(structure) == unordered(panels)
        (warning,) = structure.warnings
        assert warning.startswith(f"{len(inner)} of the panels lie across the dome")
    if kind != "ceiling":
        with pytest.raises(InputError, match="as a floor or a wall does, and it has no bars"):
            clad(outline, points, [], panels=inner)


@pytest.mark.parametrize("shape", SHAPES)
def test_given_cladding_stays_whole_with_the_lid_on_its_oculus(outline_of, shape):
    points, panels, _ = ringed(outline_of(*shape), "lamella", 5, 8, oculus=True)
    structure = clad(outline_of(*shape), points, [], panels=panels)
    assert (found(structure), structure.warnings) == (unordered(panels), ())


def test_a_flat_top_far_under_the_crown_is_told(outline_of):
    points, panels, _ = ringed(outline_of(20), rings=2, oculus=True)
    points, ribs = np.vstack([points, [0, 0, 20]]), [(node, 24) for node in range(12, 24)]
    (warning,) = clad(outline_of(20), points, ribs, panels=panels).warnings
    assert f"{20 - 20 * np.sin(np.pi / 4):.3g} m under the dome's surface" in warning


def test_members_drawn_as_solids_are_refused(outline_of):
    points, _, _ = ringed(outline_of(20))
    tube = trimesh.creation.cylinder(0.1, segment=points[[12, 24]], sections=6)
    with pytest.raises(InputError, match="closed bodies"):
        clad(outline_of(20), tube.vertices, [], panels=tube.faces.tolist())


def test_members_in_several_elements_and_tied_parts(outline_of):
    points, panels = geodesic(1)
    nodes, bars = list(points), [(0, 0)]
    for a, b in sides(panels):
        # The last element ends on a node of its own, at the joint's place.
        nodes += [points[a] + share * (points[b] - points[a]) for share in (0.25, 0.5, 1)]
        last = len(nodes) - 1
        bars += [(a, last - 2), (last - 2, last - 1), (last - 1, last), (b, b)]
    assert found(clad(outline_of(20), np.array(nodes).round(3), bars)) == unordered(panels)


def test_a_bar_that_ends_on_another(outline_of):
    outline = outline_of(5)
    points, panels, _ = ringed(outline)
    points = np.vstack([points, points[[0, 12]].mean(axis=0), points[[1, 13]].mean(axis=0)])
    structure = clad(outline, points, [*sides(panels), (49, 50)])
    assert [0, 1, 49, 50] in found(structure)
    assert coverage(outline, structure) == pytest.approx(1, abs=2e-3)


@settings(max_examples=10)
@given(seed=st.integers(0, 999), kind=st.sampled_from(["ribbed", "lamella"]))
def test_missing_bars_leave_no_hole(outline_of, seed, kind):
    outline = outline_of(10)
    points, panels, _ = ringed(outline, kind, 6, 24)
    bars = np.array(sides(panels))
    structure = clad(outline, points, bars[np.random.default_rng(seed).random(len(bars)) > 0.1])
    assert coverage(outline, structure) == pytest.approx(1, abs=0.01)


def test_half_a_dome_stays_half(outline_of):
    outline = outline_of(10)
    points, panels, _ = ringed(outline)
    half = [panel for panel in panels if all(node % 12 <= 6 for node in panel)]
    assert found(clad(outline, points, sides(half))) == unordered(half)


@pytest.mark.parametrize("drum", [False, True])
def test_columns_carry_the_drum_only_if_it_has_a_cp(outline_of, drum):
    outline = outline_of(10, 4)
    points, panels, _ = ringed(outline)
    points = np.vstack([points, points[:12] * [1, 1, 0]])
    structure = clad(outline, points, sides(panels) + [(n, 49 + n) for n in range(12)], drum)
    assert len(found(structure)) == len(panels) + 12 * drum
    assert coverage(outline, structure) == pytest.approx(1, abs=2e-3)
    assert not structure.warnings


@pytest.mark.parametrize("shift", [-2.5, 2.5])
def test_a_stray_node_is_named(outline_of, shift):
    points, panels, _ = ringed(outline_of(), "lamella")
    points[30, 2] += shift
    (warning,) = clad(outline_of(), points, sides(panels)).warnings
    assert "Node 31 is 2." in warning


def test_a_dent_is_told_and_a_sunken_band_refused(outline_of):
    outline = outline_of()
    points, panels, _ = ringed(outline, rings=6, sectors=24)
    points[72:74, 2] -= 0.6
    assert "2 of the nodes" in clad(outline, points, sides(panels)).warnings[0]
    points[74:96, 2] -= 0.6
    with pytest.raises(InputError, match="raise `structure.tolerance`"):
        clad(outline, *with_inner_layer(outline, points, panels, 1.5))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda p: p * 1000, "unit: mm"),
        (lambda p: p - [0, 0, 4], r"offset: \[0.0\d, 0.0\d, 4.0\d\]"),
        (lambda p: (p - [0, 0, 4]) * [1, 1, 0.8] + [0, 0, 4], "measures"),
        (lambda p: (p - [0, 0, -11]) * 26.5 / 25 + [0, 0, -11], "describe the outer layer|offset"),
    ],
)
@pytest.mark.parametrize("layers", [1, 2])
def test_bars_off_the_dome_are_refused_with_the_cause(outline_of, change, cause, layers):
    outline = outline_of(10, 4)
    points, panels, _ = ringed(outline, rings=6, sectors=24)
    points, bars = (
        with_inner_layer(outline, points, panels, 1.5) if layers == 2 else (points, sides(panels))
    )
    with pytest.raises(InputError, match=f"does not lie on the dome.*({cause})"):
        clad(outline, change(points), bars)


@pytest.mark.parametrize(
    "bars", [[(0, 0)], [(0, 1)], [(12, 13), (13, 14), (14, 15)], sides([range(12)])]
)
def test_bars_that_enclose_nothing(outline_of, bars):
    with pytest.raises(InputError, match="bars.csv: .*enclose"):
        clad(outline_of(), ringed(outline_of())[0], bars)
