"""The wiring of the jobs that mesh and solve."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from cfdpipe.foam.case import templates_for
from cfdpipe.foam.controls import LEAST_DURATION, LEAST_ERROR, Solver
from cfdpipe.foam.models import MODELS
from cfdpipe.mesh.grids import COARSER, GRIDS
from cfdpipe.mesh.spacing import has_spire
from cfdpipe.meshers.registry import MeshPlan, mesher_for
from cfdpipe.studies.folder import StudyFolder
from cfdpipe.studies.plans import Run
from cfdpipe.workflow import paths
from cfdpipe.workflow.job import as_json
from cfdpipe.workflow.messages import one_message
from cfdpipe.workflow.upkeep import Upkeep

CELLS_PER_RANK = 200_000
SECONDS_PER_CELL_ITERATION = 8e-6
"""Over twice what we measure, for slower nodes."""
SLOW_SPIRE = 4
"""A dome with a spire takes about this many times as long as one without."""
UNSTEADY_CELLS_PER_RANK = 50_000
STEPS_PER_SPAN = 100
"""Of an unsteady run on the medium grid, for each span / U_ref, with room for a long start-up."""


def stopping_rule(solver: Solver, strictness: float = 1) -> dict[str, Any]:
    """The solver's settings that a result depends on."""
    rule = solver.model_dump(include={"remaining_error", "tolerance", "max_iterations"})
    return rule | {"remaining_error": max(rule["remaining_error"] * strictness, LEAST_ERROR)}


def _mesh_name(wildcards: Any) -> str:
    """Of a mesh's job or a case's."""
    if hasattr(wildcards, "mesh"):
        return str(wildcards.mesh)
    return paths.mesh_name(wildcards.grid, wildcards.model)


def _is_unsteady(wildcards: Any) -> bool:
    return paths.mesh_parts(_mesh_name(wildcards)).unsteady


class CaseWiring:
    def __init__(self, study: StudyFolder, upkeep: Upkeep) -> None:
        self.study, self.config, self.upkeep = study, study.config, upkeep

    @one_message()
    def geometry_settings(self, wildcards: Any) -> str:
        record = self.study.problem(wildcards.dome).record
        return as_json(record={key: record[key] for key in ("file", "dome", "geometry")})

    @one_message()
    def mesh_inputs(self, wildcards: Any) -> list[Path]:
        self.study.check(wildcards.dome)
        folder = paths.mesh_folder(wildcards.dome, wildcards.mesh)
        self.upkeep.rerun_if_outdated(folder / "mesh.json")
        return []

    @one_message()
    def mesh_settings(self, wildcards: Any) -> str:
        problem = self.study.problem(wildcards.dome)
        record = {key: value for key, value in problem.record.items() if key != "wind"}
        names = [wildcards.dome, wildcards.mesh]
        guard = {
            "scope": names,
            "folder": str(paths.mesh_folder(*names)),
            "templates": self._mesh_templates(wildcards),
            "dome": {key: record[key] for key in ("dome", "geometry")},
        }
        return as_json(guard=guard, record=record, plan=asdict(self._mesh_plan(wildcards)))

    @one_message()
    def solve_inputs(self, wildcards: Any) -> list[Path]:
        wind = self.study.problem(wildcards.dome).wind
        self.upkeep.rerun_if_outdated(self._case_folder(wildcards) / "summary.json")
        files = [Path(wind.table)] if wind.profile == "table" and wind.table else []
        files += [coarser / "summary.json"] if (coarser := self._coarser(wildcards)) else []
        return [paths.mesh_folder(wildcards.dome, _mesh_name(wildcards)) / "mesh.json", *files]

    @one_message()
    def solve_settings(self, wildcards: Any) -> str:
        folder = str(self._case_folder(wildcards))
        guard = {
            "scope": [wildcards.dome, _mesh_name(wildcards), wildcards.model],
            "folder": folder,
            "templates": [*self._mesh_templates(wildcards), *templates_for(wildcards.model)],
        }
        return as_json(
            guard=guard,
            record=self.study.problem(wildcards.dome).record,
            solver=stopping_rule(self.config.solver, self._run(wildcards).strictness),
            coarser=str(self._coarser(wildcards) or ""),
            folder=folder,
            **({"unsteady": self._timing(wildcards)} if _is_unsteady(wildcards) else {}),
        )

    def run_options(self, wildcards: Any, resources: Any) -> str:
        """They rerun nothing: Snakemake keeps no record of a parameter that takes `resources`."""
        options = self.config.solver.model_dump(include={"checkpoint_interval", "time_limit"})
        return as_json(ranks=resources.tasks, mpi=resources.get("mpi") or "", **options)

    @one_message()
    def cells(self, wildcards: Any) -> int:
        dome, plan = self.study.problem(wildcards.dome).dome, self._mesh_plan(wildcards)
        return mesher_for(dome, plan).cells(dome, plan)

    def ranks(self, wildcards: Any) -> int:
        each = UNSTEADY_CELLS_PER_RANK if _is_unsteady(wildcards) else CELLS_PER_RANK
        return self.config.solver.ranks or math.ceil(self.cells(wildcards) / each)

    @staticmethod
    def launcher(wildcards: Any, threads: int) -> str | None:
        """Slurm's plugin refuses an MPI job of one task."""
        return "mpirun" if threads > 1 else None

    def memory(self, wildcards: Any, threads: int) -> int:
        """In MB."""
        statistics = 900 * _is_unsteady(wildcards)
        return 300 + statistics + 150 * threads + math.ceil(0.004 * self.cells(wildcards))

    def minutes(self, wildcards: Any, threads: int) -> int:
        return 5 + math.ceil(self._work(wildcards) / threads * SECONDS_PER_CELL_ITERATION / 60)

    @one_message()
    def priority(self, wildcards: Any) -> float:
        """The longest jobs first, so that no core idles while the last one runs."""
        outline = self.study.problem(wildcards.dome).dome.meridian
        return self._work(wildcards) * (SLOW_SPIRE if outline and has_spire(outline) else 1)

    def _work(self, wildcards: Any) -> float:
        """In cells times iterations, at most. For a mesh, that of the cases which wait for it."""
        steps: float = self.config.solver.max_iterations
        grid, _, unsteady = paths.mesh_parts(_mesh_name(wildcards))
        if unsteady:
            steps += STEPS_PER_SPAN * GRIDS[grid] * self._timing(wildcards)["duration"]
        return self.cells(wildcards) * steps

    def _mesh_templates(self, wildcards: Any) -> list[str]:
        dome = self.study.problem(wildcards.dome).dome
        return list(mesher_for(dome, self._mesh_plan(wildcards)).templates)

    def _timing(self, wildcards: Any) -> dict[str, Any]:
        run, timing = self._run(wildcards), self.config.unsteady
        duration = max(LEAST_DURATION, timing.duration * run.record)
        return timing.model_dump() | {"duration": duration} | dict(run.unsteady)

    def _mesh_plan(self, wildcards: Any) -> MeshPlan:
        grid, log_layer, unsteady = paths.mesh_parts(_mesh_name(wildcards))
        problem, empty = self.study.problem(wildcards.dome), self._run(wildcards).empty
        return problem.mesh_plan(GRIDS[grid], log_layer, empty, unsteady)

    def _case_folder(self, wildcards: Any) -> Path:
        empty = self._run(wildcards).empty
        return Run(wildcards.dome, wildcards.model, wildcards.grid, empty=empty).folder

    def _coarser(self, wildcards: Any) -> Path | None:
        """The case to start from."""
        grid = COARSER.get(wildcards.grid)
        if not grid or MODELS[wildcards.model].procedure != "steady" or self._run(wildcards).empty:
            return None
        return Run(wildcards.dome, wildcards.model, grid).folder

    def _run(self, wildcards: Any) -> Run:
        return self.study.made_up.get(wildcards.dome) or Run(wildcards.dome, "", "")
