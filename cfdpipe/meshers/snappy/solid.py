"""Mesh any closed surface with blockMesh and snappyHexMesh."""

import re
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from cfdpipe.errors import InputError
from cfdpipe.foam.polymesh import read_polymesh
from cfdpipe.foam.programs.process import run
from cfdpipe.foam.templates import append, render
from cfdpipe.mesh.background import dome_background
from cfdpipe.mesh.domain import Domain
from cfdpipe.meshers.quality import MESH_TEMPLATES
from cfdpipe.meshers.snappy.details import details
from cfdpipe.meshers.snappy.polyhedra import replace_polymesh
from cfdpipe.meshers.snappy.wall_layers import layer_count, split_wall_cells

if TYPE_CHECKING:
    from trimesh import Trimesh

SNAPPY_TEMPLATES = (*MESH_TEMPLATES, "meshing/blockMeshDict", "meshing/snappyHexMeshDict")
DETAIL_TEMPLATE = "meshing/detailRefinement"
SURFACE_LEVEL = 2
"""How often the background's cells are halved on the dome."""
NEAR = 1.0
"""How far from the dome its surface's cells reach, in the medium grid's background cells."""
DETAIL_REACH = 4.0
"""How far from a detail its finer cells reach, in the medium grid's cells round them."""
WITH_DETAILS = 2
"""About so many times the cells lie round a dome with them."""
GROWTH = 1.3
LAYER_GROWTH = 1.35
"""From one wall layer to the next, on the medium grid."""
LAYERS_DEPTH = 1.0
"""The wall layers together, in surface cells. If deeper, snappyHexMesh drops them more often."""
EAVE_ANGLES = (30, 60)
"""The range, in degrees, of the turn at a blunt edge such as a shallow dome's eave."""
MESH_FILES = ("points", "faces", "owner", "neighbour", "boundary")
MAX_CELLS = 5_000_000


@dataclass(frozen=True)
class Stretch:
    """A run of cells along one axis; `expansion` is the last one's size over the first's."""

    length: float
    cells: int
    expansion: float

    def reversed(self) -> "Stretch":
        return Stretch(self.length, self.cells, 1 / self.expansion)

    @property
    def smallest(self) -> float:
        sizes = np.geomspace(1, self.expansion, self.cells)
        return float(self.length * sizes.min() / sizes.sum())


@dataclass(frozen=True)
class Stack:
    """The wall layers that a dome is to get; `depth` is that of all together, in m."""

    count: int
    growth: float
    depth: float


def layer_stack(solid: "Trimesh", refinement: float, first_cell: float) -> Stack:
    return stack_under(_cell(solid, refinement), refinement, first_cell)


def stack_under(cell: float, refinement: float, first_cell: float) -> Stack:
    """`cell` is the background's, on this grid."""
    growth, depth = LAYER_GROWTH ** (1 / refinement), LAYERS_DEPTH * cell / 4
    count = layer_count(first_cell, depth, growth)
    if count <= 3:  # so few could not fill just any depth and still grow evenly
        depth = first_cell * (growth**count - 1) / (growth - 1)
    return Stack(count, growth, depth)


def estimate_cells(solid: "Trimesh", refinement: float, first_cell: float) -> int:
    surface_cell = _cell(solid, refinement) / 4
    layers = layer_stack(solid, refinement, first_cell).count
    return round(
        40_000 * refinement**3 + WITH_DETAILS * (9 + layers) * solid.area / surface_cell**2
    )


def snappy_mesh(
    solid: "Trimesh",
    domain: Domain,
    refinement: float,
    case: Path,
    templates: Path,
    first_cell: float,
    half: bool = False,
    ground_cell: float = 0.0,
    with_details: bool = True,
) -> dict[str, float]:
    """Mesh the box round `domain`; with `half`, only where y > 0.

    Wall layers grow from `first_cell`, the wall cell's height in m on this grid. The result
    describes the layers that the dome got.
    `ground_cell` is the least height of the cells' centres on open ground.
    """
    check_cells(estimate_cells(solid, refinement, first_cell))
    cell, (low, high) = _cell(solid, refinement), solid.bounds
    growth, stack = GROWTH ** (1 / refinement), layer_stack(solid, refinement, first_cell)
    margin = 2.5 * cell * refinement
    front, back = low[0] - margin, high[0] + margin + 0.5 * high[2]
    side, roof = max(high[1], -low[1]) + margin, high[2] + margin
    across = [_even(side, cell), _growing(domain.side - side, cell, growth)]
    # Thin cells on the ground carry the wind's profile to the dome.
    floor = min(2 * cell * refinement, roof / 2)
    stretches = [
        [
            _growing(domain.upstream + front, cell, growth).reversed(),
            _even(back - front, cell),
            _growing(domain.downstream - back, cell, growth),
        ],
        across if half else [part.reversed() for part in across[::-1]] + across,
        [
            _growing(floor, max(cell / 5, 2 * ground_cell), 1.45 ** (1 / refinement)),
            _even(roof - floor, cell),
            _growing(domain.flat_top - roof, cell, growth),
        ],
    ]
    render(
        templates,
        SNAPPY_TEMPLATES[1:],
        case,
        into="system",
        box={
            "x": (-domain.upstream, domain.downstream),
            "y": (0 if half else -domain.side, domain.side),
            "z": (0, domain.flat_top),
        },
        stretches=stretches,
        half=half,
        near=(NEAR if with_details else NEAR / 2) * cell * refinement,
        layers=3,  # for an edited dictionary that has no thick layer
        feature_angle=feature_angle(solid),
        thick_layer=stack.depth,
        max_cells=MAX_CELLS,
        bodies=[],
        inside=(-0.9013 * domain.upstream, 0.5017 * domain.side, 0.5021 * domain.flat_top),
    )
    surface = case / "constant/triSurface/dome.stl"
    surface.parent.mkdir(parents=True, exist_ok=True)
    _sunk(solid, cell).export(surface)
    if with_details:
        refine_details(solid, cell * refinement, stretches, stack.depth, case, templates)
    return run_snappy(case, first_cell, stack.growth)


def refine_details(
    surface: "Trimesh",
    background: float,
    stretches: Sequence[Sequence[Stretch]],
    depth: float,
    case: Path,
    templates: Path,
) -> None:
    """Add to a written snappyHexMeshDict.

    `background` is the medium grid's cell, and `depth` the wall layers' away from the details.
    """
    from trimesh import Trimesh

    cell, regions = background / 2**SURFACE_LEVEL, {}
    for step, points in enumerate(details(surface, cell)):
        # snappyHexMesh measures distances from surfaces only, so each point is a small triangle.
        corners = (points[:, None] + 0.01 * cell * np.eye(3)).reshape(-1, 3)
        specks = Trimesh(corners, np.arange(len(corners)).reshape(-1, 3), process=False)
        specks.export(case / f"constant/triSurface/detail{step}.stl")
        regions[f"detail{step}"] = DETAIL_REACH * cell / 2**step, SURFACE_LEVEL + 1 + step
    written = case / "system/snappyHexMeshDict"
    # An edited dictionary that asks for a stack of relative layers would lose it at the details.
    if regions and re.search(r"relativeSizes\s+false", written.read_text(encoding="utf-8")):
        # snappyHexMesh's relative sizes start from the background's shortest edge.
        unit = min(part.smallest for axis in stretches for part in axis) / 2**SURFACE_LEVEL
        append(templates, DETAIL_TEMPLATE, written, details=regions, thickness=depth / unit)


def check_cells(estimate: int) -> None:
    if estimate > MAX_CELLS:
        raise InputError(
            f"the mesh would have more than {MAX_CELLS:,} cells",
            "Choose a coarser grid, or simplify the surface.",
        )


def run_snappy(
    case: Path, first_cell: float, growth: float, layered: Sequence[str] = ("dome",)
) -> dict[str, float]:
    """Mesh a written case, and split the layer on the `layered` patches down to `first_cell`."""
    run(case, "blockMesh")
    log = run(case, "snappyHexMesh", "-overwrite")
    shutil.rmtree(case / "0", ignore_errors=True)
    for file in (case / "constant/polyMesh").iterdir():
        if file.is_file() and file.name not in MESH_FILES:
            file.unlink()  # refinement records, which only snappyHexMesh needs
    core_cells = int(re.findall(r"(?<!Layer) mesh : cells:(\d+)", log)[-1])
    mesh, figures = split_wall_cells(read_polymesh(case), core_cells, first_cell, growth, layered)
    replace_polymesh(mesh, case)
    return figures


def feature_angle(solid: "Trimesh") -> int:
    """The least turn of an edge to snap to.

    Snapping distorts cells, which costs wall layers. That pays at a blunt edge if the flow can
    separate there, but not in the creases between lobes.
    """
    blunt, sharp = EAVE_ANGLES
    turns = np.degrees(solid.face_adjacency_angles)
    ends = solid.vertices[solid.face_adjacency_edges]
    eaves = solid.face_adjacency_convex & (turns > blunt) & (turns < sharp + 5)
    eaves &= ends[:, :, 2].max(axis=1) > 1e-6 * solid.extents[2]
    length = np.linalg.norm(ends[eaves, 0] - ends[eaves, 1], axis=1).sum()
    return blunt if length > solid.extents[:2].max() / 4 else sharp


def _cell(solid: "Trimesh", refinement: float) -> float:
    return float(dome_background(solid.extents[:2].max(), solid.extents[2]) / refinement)


def _even(length: float, cell: float) -> Stretch:
    return Stretch(float(length), max(1, round(length / cell)), 1.0)


def _growing(length: float, first: float, ratio: float) -> Stretch:
    cells = max(2, round(np.log1p(length / first * (1 - 1 / ratio)) / np.log(ratio)))
    return Stretch(float(length), cells, ratio ** (cells - 1))


def _sunk(solid: "Trimesh", depth: float) -> "Trimesh":
    """The surface carried on into the ground, so that its base does not lie in the boundary."""
    from trimesh import Trimesh

    grounded = solid.vertices[:, 2] < 1e-6 * solid.extents[2]
    base = grounded[solid.faces].all(axis=1)
    count = len(solid.vertices)
    edges = solid.faces[~base][:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    a, b = edges[grounded[edges].all(axis=1)].T
    skirt = np.vstack(
        [np.column_stack([b, a, a + count]), np.column_stack([b, a + count, b + count])]
    )
    vertices = np.vstack([solid.vertices, solid.vertices - [0, 0, depth]])
    return Trimesh(vertices, np.vstack([solid.faces[~base], skirt, solid.faces[base] + count]))
