"""The job that solves a case."""

from pathlib import Path
from typing import Any

from cfdpipe.files.upkeep.lock import Say
from cfdpipe.foam.controls import Solver, Unsteady
from cfdpipe.foam.templates import TEMPLATES
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.simulation.solve import ending, solve_case
from cfdpipe.workflow import paths


def run(
    names: list[str],
    say: Say,
    record: dict[str, Any],
    solver: dict[str, Any],
    folder: str,
    coarser: str,
    unsteady: dict[str, Any] | None = None,
    **running: Any,
) -> None:
    name, model, grid = names
    summary = solve_case(
        FlowProblem.from_record(record),
        model,
        grid,
        Solver(**solver, **running),
        paths.mesh_folder(name, paths.mesh_name(grid, model)),
        Path(folder),
        TEMPLATES,
        say,
        Path(coarser) if coarser else None,
        Unsteady(**unsteady or {}),
    )
    say(ending(summary))
