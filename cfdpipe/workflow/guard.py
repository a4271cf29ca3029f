"""What surrounds a job that meshes or solves: its lock, and the record of what it used."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cfdpipe.files.output import write_json
from cfdpipe.files.upkeep.lock import Say, locked
from cfdpipe.foam.programs.launcher import LAUNCHER
from cfdpipe.workflow import paths
from cfdpipe.workflow.made_with import MADE_WITH, Today


@contextmanager
def guarded(
    say: Say,
    scope: list[str],
    folder: str,
    templates: list[str],
    mpi: str,
    dome: dict[str, Any] | None = None,
) -> Iterator[None]:
    """`scope` is (dome, mesh) for a mesh and (dome, mesh, model) for a case.

    So the cases of one mesh run side by side, but never beside the job that makes it anew.
    """
    if mpi:
        os.environ[LAUNCHER] = mpi
    file = Path(folder, MADE_WITH).absolute()
    with locked(paths.LOCKS, scope, say):
        record = Today().record(templates)  # now, so that an edit during the job reruns it
        file.unlink(missing_ok=True)
        if dome:
            _drop_results_of_another_dome(*scope, dome=dome)
        yield
        write_json(file, record)


def _drop_results_of_another_dome(name: str, mesh: str, *, dome: dict[str, Any]) -> None:
    """Should meshing fail, they must not pass for the new dome's. Others wait to be asked for."""
    grid = paths.mesh_parts(mesh).grid
    for model in (paths.CASES / name).glob("*"):
        try:
            made = json.loads((model / grid / "summary.json").read_bytes())["provenance"]
            # A key that only one of two versions knows says nothing about the dome.
            keys = made["dome"].keys() & dome["dome"].keys()
            same = made["geometry"] == dome["geometry"]
            same = same and all(made["dome"][key] == dome["dome"][key] for key in keys)
        except (OSError, ValueError, LookupError):
            continue
        if not same:
            for file in paths.CASE_FILES:
                (model / grid / file).unlink(missing_ok=True)
