"""Mesh a dome, and pass the mesh through checkMesh."""

import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from cfdpipe.errors import MeshError
from cfdpipe.files.output import write_json
from cfdpipe.foam.unsteady.trial import require_unsteady
from cfdpipe.geometry.dome import Dome
from cfdpipe.meshers.quality import check_mesh
from cfdpipe.meshers.registry import MeshPlan, mesher_for
from cfdpipe.meshers.snappy.scene import DETAIL_TEMPLATE


def make_mesh(dome: Dome, plan: MeshPlan, folder: Path, templates: Path) -> dict[str, Any]:
    """Write the mesh, and mesh.json once it has passed checkMesh."""
    if plan.unsteady:
        require_unsteady()
    mesher = mesher_for(dome, plan)

    def attempt(changed: MeshPlan) -> dict[str, Any]:
        shutil.rmtree(folder, ignore_errors=True)
        figures = mesher.write(dome, changed, folder, templates)
        quality = check_mesh(folder, templates) | figures | {"mesher": mesher.name}
        quality |= {} if changed.details else {"details": False}
        write_json(folder / "mesh.json", quality)
        return quality

    plans = [replace(plan, refinement=f * plan.refinement) for f in (1.0, *mesher.retries)]
    if DETAIL_TEMPLATE in mesher.templates:  # they can spoil the layers in a narrow gap
        plans += [replace(each, details=False) for each in plans]
    for earlier in plans[:-1]:
        with suppress(MeshError):
            return attempt(earlier)
    return attempt(plans[-1])
