"""Tell the cladding from floors and inner walls, whose corners may lie on the dome too."""

from dataclasses import dataclass, replace

import numpy as np

from cfdpipe.arrays import Floats, Ints, Mask
from cfdpipe.errors import InputError
from cfdpipe.geometry.surfaces.triangles import groups
from cfdpipe.loads.structure.model import Structure
from cfdpipe.loads.structure.placement import Placement

LEVEL = 0.005
"""The most that a floor's corners differ in height, as a share of its width."""
ACROSS = 0.3
"""The cosine between a panel's normal and the surface's, below which it stands across the dome."""
DEEP = 0.25
"""Of the dome's rise. A panel further than this under the surface has a wind of its own."""


@dataclass(frozen=True, eq=False)
class _Panels:
    """How each panel lies against the surface."""

    within: Mask
    """The nodes that are not outside the dome, as a lantern's are."""
    first: Ints
    """One of its nodes."""
    heights: Floats
    depths: Floats
    """Of its centre, under the surface."""
    is_level: Mask
    is_across: Mask
    juts_out: Mask

    @classmethod
    def of(cls, structure: Structure, points: Floats, placement: Placement) -> "_Panels":
        depths, normals = _depths(points, placement)
        tolerance, parts = placement.tolerance, []
        for block in structure.panels:
            corners = points[block]
            centres, extents = corners.mean(axis=1), np.ptp(corners, axis=1)
            spokes = corners - centres[:, None]
            areas = np.cross(spokes, np.roll(spokes, 1, axis=1)).sum(axis=1)
            facing = np.abs(np.vecdot(normals[block], areas[:, None])).mean(axis=1)
            on_surface = np.abs(depths[block]).max(axis=1) <= tolerance
            under = depths[block].mean(axis=1)
            large = extents.max(axis=1) > tolerance  # the surface is slow to search
            if large.any():
                under[large] = _depths(centres[large], placement)[0]
            parts.append(
                (
                    block[:, 0],
                    centres[:, 2],
                    under,
                    extents[:, 2] <= LEVEL * extents.max(axis=1),
                    on_surface & (facing < ACROSS * np.linalg.norm(areas, axis=1)),
                    depths[block].min(axis=1) < -tolerance,
                )
            )
        return cls(depths >= -tolerance, *map(np.concatenate, zip(*parts, strict=True)))


def only_skin(structure: Structure, placement: Placement, eave: float) -> Structure:
    """The structure without its floors and inner walls. It may then have no panel left."""
    points, tolerance = placement.moved(structure.points), placement.tolerance
    panels = _Panels.of(structure, points, placement)
    is_inner = _floors(structure, panels, points, eave, tolerance)
    is_inner |= panels.is_across & (panels.depths > tolerance)
    kept = _chosen(structure, ~is_inner)
    warnings = []
    if is_inner.any():
        corners = structure.name(_chosen(structure, is_inner)[0][0][:4])
        warnings.append(
            f"{is_inner.sum()} of the panels lie across the dome as a floor or a wall does, and "
            f"get no wind. One of them is at {corners}."
        )
    depth = panels.depths[~is_inner].max(initial=0)
    if depth > max(tolerance, DEEP * (placement.shell.bounds[1, 2] - eave)):
        warnings.append(
            f"The middle of a panel lies {depth:.3g} m under the dome's surface, but it gets the "
            "wind of the surface above it. Check that the dome's file has the structure's shape."
        )
    return replace(structure, panels=kept, warnings=(*structure.warnings, *warnings))


def refuse_solids(structure: Structure, placement: Placement) -> None:
    """Tubes and thick plates would be loaded on all their sides, or hardly at all."""
    if len(structure.rim):
        return
    depths, _ = _depths(placement.moved(structure.points[structure.clad]), placement)
    if np.abs(depths).max() <= placement.tolerance:  # or the cause is that it is misplaced
        raise InputError(
            "the faces form closed bodies, such as tubes or thick plates, and not a skin",
            "Export the members' centre lines, or only the outer face of the cladding.",
            file=structure.panels_file,
        )


def _floors(
    structure: Structure, panels: _Panels, points: Floats, eave: float, tolerance: float
) -> Mask:
    """Level panels that join are one floor if they reach under the surface and are roofed over.

    So the lid on an oculus is cladding, since no panel stands above it. Bars roof a panel only
    in a model that has no sloping ones.
    """
    if not panels.is_level.any():
        return panels.is_level
    sides = replace(structure, panels=_chosen(structure, panels.is_level)).edges[0]
    floor = groups(len(structure.points), sides)[panels.first]
    roof = np.union1d(structure.clad, structure.bars) if panels.is_level.all() else structure.clad
    top = points[roof[panels.within[roof]], 2].max(initial=0)
    roofed = (panels.heights < eave + tolerance) | (panels.heights < top - tolerance)
    inside = panels.is_level & roofed & (panels.depths > tolerance)
    in_wind = panels.is_level & panels.juts_out & (panels.heights > tolerance)
    return panels.is_level & np.isin(floor, np.setdiff1d(floor[inside], floor[in_wind]))


def _depths(points: Floats, placement: Placement) -> tuple[Floats, Floats]:
    """How far each point is inside the surface, and the outward normal that is nearest."""
    closest, normals = placement.shell.nearest(points)
    away = closest - points
    return np.copysign(np.linalg.norm(away, axis=1), np.vecdot(away, normals)), normals


def _chosen(structure: Structure, chosen: Mask) -> tuple[Ints, ...]:
    parts = np.split(chosen, np.cumsum([len(block) for block in structure.panels])[:-1])
    return tuple(b[part] for b, part in zip(structure.panels, parts, strict=True) if part.any())
