"""Mesh and solve a dome from Python."""

import os
import shutil
import tempfile
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from cfdpipe.api.domes import DomeSpec, open_dome
from cfdpipe.api.result import Result, read_result
from cfdpipe.errors import InputError
from cfdpipe.files.shipped import shipped
from cfdpipe.files.yaml.model import Model
from cfdpipe.files.yaml.read import fold_keys, validate
from cfdpipe.foam.controls import Solver, Unsteady
from cfdpipe.foam.models import ModelName
from cfdpipe.foam.programs.install import environment, release
from cfdpipe.foam.templates import TEMPLATES
from cfdpipe.mesh.grids import GridName
from cfdpipe.simulation.simulate import simulate

CALLER = "cfdpipe.run"
MARK = ".made-by-cfdpipe-run"


class Choices(Model):
    model: ModelName
    grid: GridName
    solver: Solver
    unsteady: Unsteady


def run(
    dome: DomeSpec,
    *,
    model: str = "kOmegaSST",
    grid: str = "medium",
    folder: str | os.PathLike[str] | None = None,
    solver: Mapping[str, Any] | None = None,
    progress: Callable[[str], None] | None = None,
    unsteady: Mapping[str, Any] | None = None,
) -> Result:
    """Mesh a dome and solve it in OpenFOAM, as the workflow does, but without Snakemake.

    It takes one core, from seconds on the draft grid to minutes on the medium one. To run domes
    side by side, use processes, not threads.

    Args:
        dome: The path of a dome's YAML file, or a dict of its keys, with lengths in m. A file in
            a study's `geometries/` takes that study's wind, solver keys and templates. Any other
            dome takes the defaults, and its own `wind` key changes them.
        model: The turbulence model, such as `kOmegaSST` or `kEpsilon`.
        grid: `draft`, `coarse`, `medium` or `fine`. The last two solve the coarser grids first.
        folder: Where to keep the files, in a subfolder for each grid. It must be new, empty or
            from an earlier call, whose results are replaced. By default none are kept.
        solver: Keys of the config's `solver`, such as `{"max_iterations": 2000}`.
        progress: Called with a line of text now and then; `print` will do.
        unsteady: Keys of the config's `unsteady`, such as `{"duration": 200}`. They count only
            for `kOmegaSSTDDES`, which takes about an hour, and in gusts solves `kOmegaSST` first.
            Called again with the same `folder`, such a run goes on from where it stopped.

    Returns:
        The result. If the run did not converge, its `summary["status"]` says so, and a
            `RuntimeWarning` is given.

    Raises:
        InputError: The dome or an argument is wrong. The message gives the cause and the remedy.
        CfdpipeError: OpenFOAM is missing, no mesh could be made, or the solution diverged. The
            files are then kept, and the message names the log.

    Example:
        ```python
        result = cfdpipe.run({"shape": "spherical", "span": 20, "rise": 5}, grid="coarse")
        print(result.summary["uplift"], result.cp_at([[0, 0, 5]]))
        ```
    """
    opened = open_dome(dome)
    keys = opened.settings.solver.model_dump() | fold_keys(Solver, solver or {}, CALLER)
    timing = opened.settings.unsteady.model_dump() | fold_keys(Unsteady, unsteady or {}, CALLER)
    asked = {"model": model, "grid": grid, "solver": keys, "unsteady": timing}
    chosen = validate(Choices, asked, CALLER)
    templates = opened.study / TEMPLATES if opened.study else shipped(str(TEMPLATES))
    opened.problem.inflow, environment(), release()  # noqa: B018  refuse before making a folder
    home = _own_folder(Path(folder)) if folder else Path(tempfile.mkdtemp(prefix="cfdpipe-"))
    try:
        case = simulate(
            opened.problem,
            chosen.model,
            chosen.grid,
            chosen.solver,
            home,
            templates,
            progress or _silent,
            chosen.unsteady,
        )
    except KeyboardInterrupt:
        if not folder:
            shutil.rmtree(home, ignore_errors=True)
        raise
    result = read_result(case)
    if not folder:
        shutil.rmtree(home)
        for each in (result, *result.domes.values()):
            each.folder = None
    if result.summary["status"] == "unconverged":
        told = next(c["text"] for c in result.caution_details if c["concerns"] == "convergence")
        warnings.warn(told, RuntimeWarning, stacklevel=2)
    return result


def _own_folder(folder: Path) -> Path:
    """A run replaces what it finds, so it takes no folder with other files in it."""
    if (
        folder.exists()
        and not (folder / MARK).exists()
        and (folder.is_file() or any(folder.iterdir()))
    ):
        raise InputError("this is in use", "Name a new or empty folder.", file=folder)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / MARK).touch()
    return folder


def _silent(message: str) -> None:
    pass
