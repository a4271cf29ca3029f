"""Share a case out among MPI ranks, and join it again."""

import shutil

import numpy as np

from cfdpipe.arrays import Ints
from cfdpipe.foam.case import Case
from cfdpipe.foam.polymesh import PolyMesh, write_face_zone
from cfdpipe.foam.programs.process import run

BINDING = 1 / 3
"""A face's share in a cell's pressure equation. A cube's have a sixth, a thin cell's two a half."""
ZONE = "uncut"


def scatter(case: Case) -> None:
    """Each column of thin cells stays on one rank.

    The pressure is solved loosely, and least well between ranks. Its error over a thin cell's
    height drives a flow that is not there, which can make the run diverge.
    """
    if case.ranks == 1:
        return
    zones = write_face_zone(case.folder, ZONE, binding_faces(case.mesh))
    # Appended, so that it holds for an edited template and any method too.
    with (case.folder / "system/decomposeParDict").open("a", encoding="utf-8") as settings:
        settings.write(
            f"\nconstraints {{ {ZONE} {{ type preserveFaceZones; zones ({ZONE}); }} }}\n"
        )
    run(case.folder, "decomposePar")
    zones.unlink()


def gather(case: Case) -> None:
    """Join the ranks' last fields, and leave a plain serial case."""
    if case.ranks > 1:
        run(case.folder, "reconstructPar", "-latestTime")
    (case.folder / f"{case.folder.name}.foam").unlink(missing_ok=True)  # PyFoam's
    for folder in case.folder.glob("processor*"):
        shutil.rmtree(folder)


def binding_faces(mesh: PolyMesh) -> Ints:
    inner = len(mesh.neighbour)
    cells = np.array([mesh.owner[:inner], mesh.neighbour])
    areas = np.linalg.norm(mesh.faces.centres_and_areas()[1][:inner], axis=1)
    weights = areas / np.linalg.norm(mesh.centres[cells[0]] - mesh.centres[cells[1]], axis=1)
    totals = np.bincount(cells.ravel(), np.tile(weights, 2))
    return np.flatnonzero(weights > BINDING * totals[cells].min(axis=0))
