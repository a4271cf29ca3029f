"""Work for gmsh on a user's STEP or IGES file. Run it in a child process."""

import os
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.geometry.kernel.session import Outcome, load_gmsh, set_options
from cfdpipe.geometry.kernel.step_writer import write_model
from cfdpipe.geometry.surfaces.cad.facets import cover

Entities = list[tuple[int, int]]
"""As gmsh names them, by dimension and tag."""

SEAM = 2e-4
"""Of the size: the widest gap between faces that is sewn."""
AGREEMENT = 0.005
"""A solid whose area or volume is further from its mended triangles' is not the same body."""
REPAIR = "Repair or simplify the model in your CAD program, or export it as STL."
MM = 0.001
"""OpenCASCADE converts a file's lengths to this unit."""

# OpenCASCADE's repairs can collapse a face that goes all round a tip. Its resource file stops that.
_GENTLE_REPAIRS = """FromSTEP.exec.op : FixShape
FromSTEP.FixShape.Tolerance3d : &Runtime.Tolerance
FromSTEP.FixShape.MinTolerance3d : 1.e-7
FromSTEP.FixShape.MaxTolerance3d : 1.e-3
FromSTEP.FixShape.FixShiftedMode : 0
FromSTEP.FixShape.FixMissingSeamMode : 0
FromSTEP.FixShape.FixNotchedEdgesMode : 0
"""


class CollapsedFaceError(InputError):
    """A face was read without its area. The same work may succeed under `gently`."""


def gently(file: Path, work: Callable[..., Outcome], *arguments: Any) -> Outcome:
    """Do the work with fewer repairs to the file, which must lie in a scratch folder."""
    file.with_name("STEP").write_text(_GENTLE_REPAIRS, encoding="ascii")
    os.environ["CSF_STEPDefaults"] = str(file.parent)  # noqa: SIM112
    return work(file, *arguments)


def cad_triangles(file: Path, several: bool) -> list[Floats]:
    """Corners as (triangle, corner, xyz), in metres by the unit that the file states.

    A file may hold `several` solids only if they are surroundings. Each then has its own triangles.
    """
    model = load_gmsh().model
    _open(file)
    solids = model.getEntities(3)
    if len(solids) > 1:
        if several:
            return _cover_each(solids)
        raise InputError(
            f"the file holds {len(solids)} separate bodies",
            "Unite them in your CAD program, or export the dome alone and name the others' file "
            "under `surroundings`.",
        )
    if not solids:
        _sew_for_meshing()
    faces = model.getEntities(2)
    return [_gathered(cover(_width(faces)), faces)]


def _cover_each(solids: Entities) -> list[Floats]:
    """Solids of like size are covered together, so that a kiosk is as round as a gasholder."""
    model = load_gmsh().model
    bodies = [model.getBoundary([solid], oriented=False) for solid in solids]
    if loose := sorted(set(model.getEntities(2)).difference(*bodies)):
        bodies.append(loose)
    widths = [2.0 ** np.ceil(np.log2(_width(faces))) for faces in bodies]
    set_options({"Mesh.MeshOnlyVisible": 1})
    covered: dict[int, Floats] = {}
    for width in sorted(set(widths)):
        alike = [number for number, own in enumerate(widths) if own == width]
        model.mesh.clear()
        model.setVisibility(model.getEntities(), 0)
        model.setVisibility([face for number in alike for face in bodies[number]], 1, True)
        triangles = cover(width, largest=1.0)
        covered |= {number: _gathered(triangles, bodies[number]) for number in alike}
    return [covered[number] for number in range(len(bodies))]


def _width(faces: Entities) -> float:
    extents = np.sort(_extents(faces))
    return float(max(extents[1], extents[2] / 20))


def _gathered(triangles: dict[int, Floats], faces: Entities) -> Floats:
    occ, least = load_gmsh().model.occ, (SEAM * _extents(faces).max()) ** 2
    if any(not len(triangles[tag]) and occ.getMass(2, tag) > least for _, tag in faces):
        raise InputError("gmsh cannot cover one of the faces with triangles", REPAIR)
    return np.vstack([triangles[tag] for _, tag in faces]) * MM


def cad_solid(
    file: Path, placement: Floats, area: float, volume: float, step: Path | None = None
) -> tuple[float, float] | None:
    """The true area without the floor and the volume of the body, which is also written to `step`.

    `placement` (3 by 4) moves `cad_triangles` to the mended dome, whose measures are given. The
    result is None if the file's own faces, with a floor, do not enclose that dome.
    """
    from scipy.spatial.transform import Rotation

    model = load_gmsh().model
    scale = np.cbrt(np.linalg.det(placement[:, :3]))
    _open(file, scale * MM)
    solids = model.getEntities(3) or _close_floor()
    if len(solids) != 1:
        return None
    turn = Rotation.from_matrix(placement[:, :3] / scale).as_rotvec()
    if turn.any():
        model.occ.rotate(solids, 0, 0, 0, *turn, np.linalg.norm(turn))
    model.occ.translate(solids, *placement[:, 3])
    model.occ.synchronize()
    ground = SEAM * np.cbrt(volume)
    faces = model.getBoundary(solids, oriented=False)
    skin = [face for face in faces if model.occ.getCenterOfMass(*face)[2] > ground]
    measures = sum(model.occ.getMass(*face) for face in skin), model.occ.getMass(*solids[0])
    if not np.allclose(measures, (area, volume), rtol=AGREEMENT, atol=0):
        return None
    if step:
        model.occ.remove(sorted(set(model.getEntities(2)) - set(faces)), recursive=True)
        write_model(step)
    return measures


def _open(file: Path, scale: float = 1.0) -> None:
    """Read the faces, without the drawing's loose lines and points."""
    model = load_gmsh().model
    set_options({"Geometry.OCCScaling": scale})
    model.occ.importShapes(str(file), highestDimOnly=False)
    set_options({"Geometry.OCCScaling": 1})
    if not model.occ.getEntities(2):
        raise InputError(
            "the file holds no surfaces",
            "Export the dome as a solid or as surfaces, all in one file.",
        )
    for face in model.occ.getEntities(2):
        reach = _extents([face]).max()
        if model.occ.getMass(*face) < 1e-12 * reach**2:
            raise CollapsedFaceError(
                "one of the faces is read without any area",
                "If it goes all round a tip, split it in two. Or export the dome as IGES or STL.",
            )
    model.occ.synchronize()
    for dimension in (1, 0):
        loose = [e for e in model.getEntities(dimension) if not len(model.getAdjacencies(*e)[0])]
        model.occ.remove(loose)
        model.occ.synchronize()


def _extents(faces: Entities | None = None) -> Floats:
    occ = load_gmsh().model.occ
    boxes = np.array([occ.getBoundingBox(*face) for face in faces or occ.getEntities(2)])
    return np.ptp(boxes.reshape(-1, 3), axis=0)


def _sew() -> None:
    occ = load_gmsh().model.occ
    occ.healShapes(
        tolerance=SEAM * _extents().max(),
        fixDegenerated=False,
        fixSmallEdges=False,
        fixSmallFaces=False,
        makeSolids=False,
    )
    occ.synchronize()


def _sew_for_meshing() -> None:
    """Seams that stay open are left to the mending of the triangles."""
    model = load_gmsh().model
    faces, least = model.getEntities(2), SEAM * _extents().max()
    curves = model.getEntities(1)
    if all(model.occ.getMass(*curve) > least for curve in curves):
        _sew()
    elif len(faces) > 1 and all(len(set(model.getAdjacencies(*c)[0])) == 1 for c in curves):
        # Healing drops the curve of no length at a tip, which meshing needs. This keeps it, but
        # bridges no gaps, and copies only one of the shells that it finds.
        model.occ.addSurfaceLoop([tag for _, tag in faces], sewing=True)
        sewn = sorted(set(model.occ.getEntities(2)) - set(faces))
        model.occ.synchronize()
        model.removeEntities(faces if len(sewn) == len(faces) else sewn, recursive=True)


def _close_floor() -> Entities:
    """The solids that sewn faces enclose, with a floor across their open rim."""
    model = load_gmsh().model
    _sew()
    if rim := _open_curves():
        model.occ.addPlaneSurface([model.occ.addCurveLoop(rim)])
        _sew()
    if _open_curves():
        return []
    shell = model.occ.addSurfaceLoop([tag for _, tag in model.getEntities(2)])
    solid = model.occ.addVolume([shell])
    return [(3, solid)]


def _open_curves() -> list[int]:
    """Those that bound only one face, and that only once; a pole's curve has no length."""
    model = load_gmsh().model
    uses = Counter(tag for _, tag in model.getBoundary(model.getEntities(2), False, False))
    least = SEAM * _extents().max()
    return [tag for tag, n in uses.items() if n == 1 and model.occ.getMass(1, tag) > least]
