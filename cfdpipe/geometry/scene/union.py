"""Build a scene in gmsh, uniting the bodies that touch, and cover what the wind meets."""

from collections.abc import Sequence

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.geometry.kernel.revolved import add_outline
from cfdpipe.geometry.kernel.session import in_child, load_gmsh
from cfdpipe.geometry.kernel.tessellation import tessellate
from cfdpipe.geometry.scene.bodies import Body, Box, Faceted, Roofed, Round


def exposed_surfaces(bodies: Sequence[Body], united: bool = True) -> dict[str, Floats]:
    """Return each body's triangles without its floor, and if `united` without what solids cover.

    Bodies that came as triangles are never united, and snappyHexMesh joins them to the rest.
    """
    solids = [body for body in bodies if united and not isinstance(body, Faceted)]
    surfaces = in_child(_united, solids, bodies[0].sizes[1]) if solids else {}
    surfaces |= {body.name: body.facets for body in bodies if body not in solids}
    exposed = {}
    for body in (body for body in bodies if body.name in surfaces):
        floor = body.levels[0] if body.is_dome and _is_on_flat_roof(body, bodies) else 0
        above = surfaces[body.name][..., 2].max(axis=1) > floor + 1e-7 * body.sizes[2]
        if above.any():
            exposed[body.name] = surfaces[body.name][above]
    return exposed


def _is_on_flat_roof(dome: Body, bodies: Sequence[Body]) -> bool:
    """Elsewhere a raised dome keeps its floor, or the mesh would get into it from below."""
    gap = 1e-7 * dome.sizes[2]
    return any(
        type(box) is Box
        and abs(box.levels[1] - dome.levels[0]) < gap
        and box.plan.buffer(1e-3 * dome.sizes[1]).contains(dome.floor)
        for box in bodies
    )


def _united(solids: Sequence[Body], width: float) -> dict[str, Floats]:
    """Work for gmsh. Where solids overlap, the earlier one keeps the faces that they share."""
    model = load_gmsh().model
    volumes = [(3, _add(body)) for body in solids]
    pieces = model.occ.fragment(volumes, [])[1] if len(volumes) > 1 else [volumes]
    model.occ.synchronize()
    owners = {
        tag: body.name
        for body, own in reversed([*zip(solids, pieces, strict=True)])
        for _, tag in own
    }
    triangles: dict[str, list[Floats]] = {}
    tip = solids[0].outline.tip_radius if isinstance(solids[0], Round) else 0.0
    for face, facets in tessellate(width, 1.0, tip).items():
        beside = model.getAdjacencies(2, face)[0]
        if len(beside) == 1:
            triangles.setdefault(owners[beside[0]], []).append(facets)
    return {name: np.vstack(parts) for name, parts in triangles.items()}


def _add(body: Body) -> int:
    if isinstance(body, Round):
        return add_outline(body.outline, tuple(body.origin.tolist()))
    if isinstance(body, Roofed):
        return _add_roofed(body)
    assert isinstance(body, Box)
    occ, (x, y, z), (dx, dy, dz) = load_gmsh().model.occ, body.origin, body.size
    box = occ.addBox(x - dx / 2, y - dy / 2, z, dx, dy, dz)
    occ.rotate([(3, box)], x, y, 0, 0, 0, 1, np.radians(body.angle))
    return int(box)


def _add_roofed(body: Roofed) -> int:
    occ = load_gmsh().model.occ
    floor, eaves, ridge = body.corners.reshape(3, 4, 3)
    outlines = [floor] + [
        np.array([low[side - 1], low[side], high[side], high[side - 1]])
        for low, high in ((floor, eaves), (eaves, ridge))
        for side in range(4)
    ]
    faces = []
    for outline in outlines:
        # The ridge's four corners coincide in pairs, which leaves a hip or a gable three.
        points = [occ.addPoint(*point) for point in dict.fromkeys(map(tuple, outline.tolist()))]
        lines = [occ.addLine(points[end - 1], points[end]) for end in range(len(points))]
        faces.append(occ.addPlaneSurface([occ.addCurveLoop(lines)]))
    solid = occ.addVolume([occ.addSurfaceLoop(faces, sewing=True)])
    occ.remove([(2, face) for face in faces], recursive=True)
    return int(solid)
