"""Mesh a dome, and pass the mesh through checkMesh."""

import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from cfdpipe.errors import MeshError
from cfdpipe.files.output import write_json
from cfdpipe.foam.quality import check_mesh
from cfdpipe.foam.unsteady.trial import require_unsteady
from cfdpipe.geometry.dome import Dome
from cfdpipe.simulation.meshers import MeshPlan, mesher_for


def make_mesh(dome: Dome, plan: MeshPlan, folder: Path, templates: Path) -> dict[str, Any]:
    """Write the mesh, and mesh.json once it has passed checkMesh."""
    if plan.unsteady:
        require_unsteady()
    mesher = mesher_for(dome, plan)

    def attempt(factor: float) -> dict[str, Any]:
        shutil.rmtree(folder, ignore_errors=True)
        changed = replace(plan, refinement=factor * plan.refinement)
        figures = mesher.write(dome, changed, folder, templates)
        quality = check_mesh(folder, templates) | figures
        write_json(folder / "mesh.json", quality)
        return quality

    *earlier, last = (1.0, *mesher.retries)
    for factor in earlier:
        with suppress(MeshError):
            return attempt(factor)
    return attempt(last)
