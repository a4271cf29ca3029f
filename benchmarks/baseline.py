"""What the speed benchmark holds cfdpipe against: a round dome in blockMesh and snappyHexMesh.

It gets a half box of the same extents, a background graded toward the dome and the ground, and the
same first cell. Its wall layers and its wake come in two kinds each, so that the strongest counts.
"""

import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import trimesh

from benchmarks import common
from cfdpipe.errors import MeshError
from cfdpipe.files.output import write_json, write_text
from cfdpipe.foam.polymesh import read_polymesh
from cfdpipe.geometry.kernel.revolved import ring_facets
from cfdpipe.geometry.kernel.session import in_session
from cfdpipe.geometry.outline import Outline
from cfdpipe.mesh.domain import Domain
from cfdpipe.meshers.quality import check_mesh
from cfdpipe.meshers.snappy.solid import layer_stack, snappy_mesh
from cfdpipe.meshers.snappy.wall_layers import wall_figures

DICTIONARY = "meshing/snappyHexMeshDict"
ENOUGH_COVERAGE = 0.9
RETREAT = 4
"""If snappyHexMesh drops its layers, it is asked for a first cell so many times as high."""

# Entries that follow the shipped dictionary override it. A thick layer loosens its quality limits.
OWN_LAYERS = """{{% set thick_layer = {depth} %}}
{shipped}
addLayersControls
{{
    layers {{ dome {{ nSurfaceLayers {count}; }} }}
    expansionRatio {growth};
    finalLayerThickness {last};
}}
"""
WAKE = """
geometry {{ wake {{ type searchableBox; min (0 -{side} -1); max ({end} {side} {top}); }} }}
castellatedMeshControls {{ refinementRegions {{ wake {{ mode inside; levels ((1 1)); }} }} }}
"""


@dataclass(frozen=True)
class Baseline:
    split: bool
    """Whether cfdpipe splits one thick layer for it, or snappyHexMesh adds every layer itself."""
    wake: bool
    """Whether cells are halved in a box that reaches two heights past the dome."""

    def first_cells(self, asked: float, width: float) -> Iterator[float]:
        """The first cells to try in turn, until the dome keeps its layers."""
        yield asked
        while not self.split and (asked := RETREAT * asked) < 0.02 * width:
            yield asked

    def mesh(
        self, solid: trimesh.Trimesh, domain: Domain, refinement: float, first: float, folder: Path
    ) -> dict[str, float]:
        """Write the mesh where `common.solve` looks for it."""
        case, templates = folder / "mesh", folder / "templates"
        shutil.rmtree(case, ignore_errors=True)
        text, stack = (
            (common.TEMPLATES / DICTIONARY).read_text(),
            layer_stack(solid, refinement, first),
        )
        if not self.split:
            last = first * stack.growth ** (stack.count - 1)
            text = OWN_LAYERS.format(shipped=text, last=last, **vars(stack))
        if self.wake:
            radius, _, height = solid.bounds[1]
            text += WAKE.format(side=radius, end=radius + 2 * height, top=height)
        write_text(templates / DICTIONARY, text)
        to_split = first if self.split else None
        figures = snappy_mesh(solid, domain, refinement, case, templates, True, first_cell=to_split)
        figures = figures or wall_figures(read_polymesh(case), first, stack.count)
        figures |= check_mesh(case, templates)
        if not self.split and figures["layer_coverage"] < ENOUGH_COVERAGE:
            raise MeshError(f"snappyHexMesh layered {figures['layer_coverage']:.0%} of the dome")
        write_json(case / "mesh.json", figures)
        return figures


BASELINES = {
    "snappy": Baseline(split=False, wake=False),
    "snappy_wake": Baseline(split=False, wake=True),
    "snappy_split": Baseline(split=True, wake=False),
    "snappy_split_wake": Baseline(split=True, wake=True),
}


def solid_of(line: Outline) -> trimesh.Trimesh:
    """The surface of gmsh's solid, in the rings that the published figures were measured with."""
    kept = sorted({*range(0, len(line.points), 4), line.eave, len(line.points) - 1})
    return trimesh.Trimesh(*in_session(ring_facets, line, kept))
