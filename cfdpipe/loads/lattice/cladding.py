"""Find the cladding: among a structure's own panels, or between the bars of its outer layer."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from cfdpipe.arrays import Floats, Ints, Mask
from cfdpipe.errors import InputError
from cfdpipe.files.text import in_file
from cfdpipe.geometry.surfaces.triangles import adjacency, groups
from cfdpipe.loads.lattice import bars as graph
from cfdpipe.loads.lattice.crossings import uncrossed
from cfdpipe.loads.lattice.faces import faces
from cfdpipe.loads.lattice.plausible import CHECK_IDS, crossing_warnings
from cfdpipe.loads.lattice.skin import only_skin, refuse_solids
from cfdpipe.loads.structure.model import Structure, panel_blocks
from cfdpipe.loads.structure.placement import Placement
from cfdpipe.loads.structure.tributary import tributary_areas

WEB = 0.3
"""A bar that sinks by more than this share of its length leads to another layer."""
TIE = 0.8
"""The sine of the angle to the surface beyond which a bar cuts through the dome's inside."""
LAYERS = 3
NEAR_MISS = 3
"""In tolerances. A few nodes no deeper than this are a dent rather than an inner truss."""
FEW = 0.1
"""The share of the nodes that may stray from the dome, as a lantern's do, with a warning."""


def clad_structure(
    structure: Structure, placement: Placement, eave: float, drum: bool
) -> Structure:
    """The structure with those of its panels that are cladding, or else with its bars clad."""
    if structure.panels:
        structure = only_skin(structure, placement, eave)
    if structure.panels:
        refuse_solids(structure, placement)
        return structure
    if not len(structure.bars):
        raise InputError(
            "its panels all lie across the dome as a floor or a wall does, and it has no bars",
            "Give the cladding or the members, and check the unit and the upward axis.",
            file=structure.panels_file,
        )
    return clad_bars(structure, placement, eave, drum)


def clad_bars(structure: Structure, placement: Placement, eave: float, drum: bool) -> Structure:
    """The structure with the panels between its outer bars; below the `eave` only if `drum`."""
    with in_file(structure.panels_file):
        return _clad(structure, placement, eave, drum)


@dataclass(frozen=True, eq=False)
class _Nodes:
    """Where each node lies against the dome's surface."""

    points: Floats
    gaps: Floats
    heights: Floats
    """Along the outward normal."""
    normals: Floats
    tolerance: float

    @classmethod
    def of(cls, points: Floats, placement: Placement) -> "_Nodes":
        closest, normals = placement.shell.nearest(points)
        away = points - closest
        gaps, heights = np.linalg.norm(away, axis=1), (away * normals).sum(axis=1)
        return cls(points, gaps, heights, normals, placement.tolerance)

    def above(self, level: float) -> Floats:
        """The distance up the slope, since on a shallow dome whole rings are nearly level."""
        slope = np.maximum(np.hypot(*self.normals[:, :2].T), 0.05)
        return (self.points[:, 2] - self.heights * self.normals[:, 2] - level) / slope


def _clad(structure: Structure, placement: Placement, eave: float, drum: bool) -> Structure:
    points = placement.moved(structure.points)
    bars = graph.joined(points, structure.bars)
    if len(bars) < 3:
        raise InputError("there are too few bars to enclose a panel", "Give all the dome's bars.")
    bars = graph.without_inner_nodes(points, graph.split_at_nodes(points, bars))
    nodes = _Nodes.of(points, placement)
    in_use = np.isin(np.arange(len(points)), bars)
    on_dome = nodes.above(eave) > -nodes.tolerance
    outer = _outer_layer(nodes, bars) & in_use & (on_dome | drum)
    floor = eave if on_dome[outer].all() else 0.0
    outer_bars = bars[outer[bars].all(axis=1)]
    panels = _panels(nodes, outer_bars, floor, placement)
    candidates = in_use & ~outer & (points[:, 2] > eave + nodes.tolerance)
    strays = candidates & _astray(nodes, bars, outer, panels)
    if strays.sum() > FEW * in_use.sum() or (
        not panels and nodes.gaps[bars].max() > nodes.tolerance
    ):
        raise placement.misfit_of_bars(structure, np.flatnonzero(in_use))
    clad = replace(structure, panels=panels, panels_found=True)
    if panels and candidates.any() and _overlap(clad, points, placement):
        raise placement.misfit_of_bars(structure, np.flatnonzero(in_use))
    if panels:  # a ring alone encloses one too, but that is the floor
        clad = only_skin(clad, placement, eave)
    if not clad.panels:
        raise InputError(
            "the bars enclose no panel", f"{CHECK_IDS}, and give the rings and ribs, or the panels."
        )
    return replace(
        clad,
        notes=(*clad.notes, *_notes(clad, in_use)),
        warnings=(
            *clad.warnings,
            *_warnings(clad, nodes, strays),
            *crossing_warnings(clad, points, outer_bars),
        ),
    )


def _outer_layer(nodes: _Nodes, bars: Ints) -> Mask:
    """The nodes on the surface, less those of an inner layer that is within the tolerance too."""
    outer = nodes.gaps <= nodes.tolerance
    bars = bars[outer[bars].all(axis=1)]
    rise = np.diff(nodes.heights[bars], axis=1)[:, 0]
    is_web = np.abs(rise) > WEB * graph.lengths(nodes.points, bars)
    outer[np.where(rise > 0, bars[:, 0], bars[:, 1])[is_web]] = False
    return outer


def _panels(nodes: _Nodes, bars: Ints, floor: float, placement: Placement) -> tuple[Ints, ...]:
    points, shell = nodes.points, placement.shell
    along = np.diff(points[bars], axis=1) / graph.lengths(points, bars)[:, None, None]
    bars = bars[np.abs((along * nodes.normals[bars]).sum(axis=2)).min(axis=1) < TIE]
    if not len(bars):
        return ()
    bars = uncrossed(points, bars, shell)
    # At a tip or a ridge the surface has no normal, but the mean over the node's bars serves.
    normals = np.zeros_like(points)
    np.add.at(normals, bars, shell.nearest(points[bars].mean(axis=1))[1][:, None])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)
    return panel_blocks(faces(points, bars, normals, nodes.above(floor) < nodes.tolerance))


def _astray(nodes: _Nodes, bars: Ints, outer: Mask, panels: tuple[Ints, ...]) -> Mask:
    """The nodes that cannot be of an inner layer, were they off the outer one."""
    if not panels:
        return ~outer
    links = adjacency(len(outer), bars)
    steps = dijkstra(links, False, np.flatnonzero(outer), unweighted=True, min_only=True)
    inner = ~outer & (np.bincount(bars.ravel(), minlength=len(outer)) > 2)
    in_company = np.isin(np.arange(len(outer)), bars[~outer[bars].any(axis=1)])
    is_dent = inner & (~in_company | (nodes.gaps < NEAR_MISS * nodes.tolerance))
    is_dent &= inner.sum() <= max(1, FEW * outer.sum())
    outside = nodes.heights > nodes.tolerance
    return outside | (steps >= LAYERS) | is_dent | _through_panels(nodes, panels)


def _through_panels(nodes: _Nodes, panels: tuple[Ints, ...]) -> Mask:
    """An inner layer lies under the flat panels. A crown that is too low stands above them."""
    centres, normals, tops = [], [], []
    for block in panels:
        corners = nodes.points[block]
        normal = nodes.normals[block].mean(axis=1)
        normal /= np.maximum(np.linalg.norm(normal, axis=1, keepdims=True), 1e-12)
        centres.append(corners.mean(axis=1))
        normals.append(normal)
        tops.append(np.einsum("pkd,pd->pk", corners, normal).max(axis=1))
    nearest = KDTree(np.concatenate(centres)).query(nodes.points)[1]
    reach = (nodes.points * np.concatenate(normals)[nearest]).sum(axis=1)
    return reach > np.concatenate(tops)[nearest] + nodes.tolerance


def _overlap(structure: Structure, points: Floats, placement: Placement) -> bool:
    """Where a band of the outer layer misses the surface, one panel spans all that is above it."""
    parts = groups(len(points), structure.edges[0])[structure.clad]
    try:
        if parts.min() < parts.max():
            tributary_areas(structure, points, placement.shell, placement.tolerance)
    except InputError:
        return True
    return False


def _notes(structure: Structure, joints: Mask) -> list[str]:
    notes = [
        f"{sum(map(len, structure.panels))} panels were found between the bars, and every "
        "opening is taken as clad. Check them in the report's drawing."
    ]
    used = np.unique(structure.bars)
    if under := int(joints.sum()) - len(structure.clad):
        notes.append(
            f"{under} nodes get no wind, since they are not corners of the outer layer's panels."
        )
    if within := len(used) - int(joints.sum()):
        notes.append(
            f"{within} nodes within straight members, or at the place of another node, get no "
            "wind: it acts on the joints."
        )
    return notes


def _warnings(structure: Structure, nodes: _Nodes, strays: Mask) -> list[str]:
    if not strays.any():
        return []
    worst = int(np.where(strays, nodes.gaps, -1).argmax())
    return [
        f"{strays.sum()} of the nodes are neither on the dome's surface nor part of an inner "
        f"layer, and get no wind. Node {structure.labels[worst]} is {nodes.gaps[worst]:.3g} m "
        "from the surface. Check the nodes and the dome's file, or raise `structure.tolerance`."
    ]
