"""The wiring of the jobs that mesh and solve."""

import math
from collections.abc import Container, Iterable
from dataclasses import asdict
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

from cfdpipe.foam.models import MODELS
from cfdpipe.mesh.grids import CONVERGENCE_GRIDS, GRIDS
from cfdpipe.mesh.spacing import has_spire
from cfdpipe.meshers.registry import MeshPlan, mesher_for
from cfdpipe.records.facts import stopping_rule
from cfdpipe.records.migration import mesh_facts
from cfdpipe.records.record import Change
from cfdpipe.simulation.forecast import forecast
from cfdpipe.simulation.inputs import dome_record, mesh_record
from cfdpipe.simulation.simulate import starting_grid
from cfdpipe.studies.cases import Cases
from cfdpipe.studies.plans import Run
from cfdpipe.workflow import paths
from cfdpipe.workflow.job import as_json
from cfdpipe.workflow.messages import one_message
from cfdpipe.workflow.wiring.product import Product

CELLS_PER_RANK = 200_000
SECONDS_PER_CELL_ITERATION = 8e-6
"""This is over twice what we measure, for slower nodes."""
SLOW_SPIRE = 4
"""A dome with a spire takes about this many times as long as one without."""
UNSTEADY_CELLS_PER_RANK = 50_000
STEPS_PER_SPAN = 100
"""An unsteady run on the medium grid takes under this many steps for each span / U_ref."""


def _mesh_name(wildcards: Any) -> str:
    """Return the name of the mesh that a job makes, or solves on."""
    if hasattr(wildcards, "mesh"):
        return str(wildcards.mesh)
    return paths.mesh_name(wildcards.grid, wildcards.model)


def _is_unsteady(wildcards: Any) -> bool:
    return paths.mesh_parts(_mesh_name(wildcards)).unsteady


class CaseWiring:
    def __init__(self, cases: Cases) -> None:
        self._cases, self.study, self.config = cases, cases.study, cases.study.config
        self._asked: dict[Path, Run] = {}
        # Snakemake asks for each waiting job's resources whenever another job ends.
        self._mesh_plan, self._cells = cache(self._plan_of), cache(self._cells_of)

    def geometry(self, wildcards: Any) -> Product:
        problem = self.study.problem(wildcards.dome)
        settings = {"file": str(problem.file), "record": dome_record(problem.dome).facts}
        return Product(paths.geometry_files(wildcards.dome)[0], settings=settings)

    def mesh(self, wildcards: Any) -> Product:
        dome, mesh = names = wildcards.dome, wildcards.mesh
        problem, plan = self.study.problem(dome), self._mesh_plan(*names)
        folder = paths.mesh_folder(*names)

        def changes() -> list[Change]:
            today = mesh_record(problem.dome, plan, self._cases.tools)
            return today.changes(mesh_facts(folder, today, self._current_cases_on(dome, mesh)))

        settings = {"record": problem.record, "plan": asdict(plan)}
        return Product(folder / "mesh.json", (), settings, changes, lock=names)

    def case(self, wildcards: Any) -> Product:
        run = self._cases.run(wildcards.dome, wildcards.model, wildcards.grid)
        self._asked[run.folder], mesh = run, _mesh_name(wildcards)
        start, approach = self._start(run), self._approach(run)
        inputs = [paths.mesh_folder(run.dome, mesh) / "mesh.json"]
        inputs += [start.folder / "summary.json"] if start else []
        inputs += [approach.folder / name for name in ("summary.json", "case")] if approach else []
        settings = {
            "record": self.study.problem(run.dome).record,
            "solver": stopping_rule(self._cases.solver(run).model_dump()),
            "unsteady": self._cases.timing(run).model_dump(),
            "coarser": str(start.folder) if start else "",
            "approach": str(approach.folder) if approach else "",
            "folder": str(run.folder),
        }
        return Product(
            run.folder / "summary.json",
            inputs,
            settings,
            lambda: self._cases.changes(run.folder),
            lock=(run.dome, mesh, run.model),
        )

    @staticmethod
    def convergence(wildcards: Any) -> Product:
        cases = [Run(wildcards.dome, wildcards.model, grid).folder for grid in CONVERGENCE_GRIDS]
        summaries = [case / "summary.json" for case in cases]
        return Product(cases[0].with_name("convergence.json"), summaries)

    def asked_for(self, used: Container[Path], targets: Iterable[str]) -> list[dict[str, Any]]:
        """Return the user's own cases, with their records and the logs of the jobs they need.

        That leaves out the cases that a study makes up, and those that only serve as a start.
        `used` are the inputs of the jobs that read results.
        """
        named = {Path(target).parent for target in targets}
        starts = {each.folder for run in self._asked.values() for each in self._needed(run)}
        found = []
        for folder, run in sorted(self._asked.items()):
            is_own = run.dome.partition("@")[0] in {*self.study.files, *self.study.domes}
            is_read = folder not in starts or folder / "summary.json" in used
            if not run.empty and (folder in named or (is_own and is_read)):
                record = self._cases.record(run)
                found.append({"folder": str(folder), "logs": self._logs(run), **vars(record)})
        return found

    def forecast(self, dome: str, model: str, grid: str) -> dict[str, Any]:
        """Return a case's names, with the cells and the minutes that it is likely to take."""
        run, mesh = self._cases.run(dome, model, grid), paths.mesh_name(grid, model)
        settings = self._cases.solver(run), self._cases.timing(run)
        found = forecast(
            self.study.problem(dome).dome, self._mesh_plan(dome, mesh), model, *settings
        )
        return {"dome": dome, "model": model, "grid": grid, **found._asdict()}

    def run_options(self, wildcards: Any, resources: Any) -> str:
        """Return the settings that leave a result as it is."""
        options = self.config.solver.model_dump(include={"checkpoint_interval", "time_limit"})
        return as_json(ranks=resources.tasks, mpi=resources.get("mpi") or "", **options)

    @one_message()
    def cells(self, wildcards: Any) -> int:
        return self._cells(wildcards.dome, _mesh_name(wildcards))

    def ranks(self, wildcards: Any) -> int:
        each = UNSTEADY_CELLS_PER_RANK if _is_unsteady(wildcards) else CELLS_PER_RANK
        return self.config.solver.ranks or math.ceil(self.cells(wildcards) / each)

    @staticmethod
    def launcher(wildcards: Any, threads: int) -> str | None:
        """Slurm's plugin refuses an MPI job of one task."""
        return "mpirun" if threads > 1 else None

    def memory(self, wildcards: Any, threads: int) -> int:
        """Return the memory to ask for, in MB."""
        statistics = 900 * _is_unsteady(wildcards)
        return 300 + statistics + 150 * threads + math.ceil(0.004 * self.cells(wildcards))

    def minutes(self, wildcards: Any, threads: int) -> int:
        return 5 + math.ceil(self._work(wildcards) / threads * SECONDS_PER_CELL_ITERATION / 60)

    @one_message()
    def priority(self, wildcards: Any) -> float:
        """The longest jobs go first, so that no core idles while the last one runs."""
        outline = self.study.problem(wildcards.dome).dome.meridian
        return self._work(wildcards) * (SLOW_SPIRE if outline and has_spire(outline) else 1)

    def _work(self, wildcards: Any) -> float:
        """Return the most cells times iterations. A mesh counts as the cases that wait for it."""
        grid, _, unsteady = paths.mesh_parts(_mesh_name(wildcards))
        run = self._cases.run(wildcards.dome, "", grid)
        steps: float = self._cases.solver(run).max_iterations
        if unsteady:
            steps += STEPS_PER_SPAN * GRIDS[grid] * self._cases.timing(run).duration
        return self.cells(wildcards) * steps

    def _plan_of(self, dome: str, mesh: str) -> MeshPlan:
        grid, log_layer, unsteady = paths.mesh_parts(mesh)
        run = self._cases.run(dome, "", grid)
        plan = self.study.problem(dome).mesh_plan(GRIDS[grid], log_layer, run.empty, unsteady)
        return plan.as_for_gusts(long_approach=run.inlet == "usual") if run.inlet else plan

    def _cells_of(self, name: str, mesh: str) -> int:
        dome, plan = self.study.problem(name).dome, self._mesh_plan(name, mesh)
        return mesher_for(dome, plan).cells(dome, plan)

    def _start(self, run: Run) -> Run | None:
        """Return the case whose solution this one starts from."""
        grid = None if run.empty else starting_grid(run.model, run.grid)
        return self._cases.run(run.dome, run.model, grid) if grid else None

    def _approach(self, run: Run) -> Run | None:
        """Return the steady case that gives this one's close inlet its mean wind."""
        if run.fed_by:
            return self._cases.run(run.fed_by, run.model, run.grid)
        model = None if run.empty else self.study.problem(run.dome).approach_model(run.model)
        return self._cases.run(run.dome, model, run.grid) if model else None

    def _needed(self, run: Run) -> list[Run]:
        return [each for each in (self._start(run), self._approach(run)) if each]

    def _logs(self, run: Run) -> list[str]:
        """Return the logs of the jobs that a case needs, its own first."""
        own = paths.log("solve", run.dome, run.model, run.grid)
        mesh = paths.log("mesh", run.dome, paths.mesh_name(run.grid, run.model))
        return [str(own), str(mesh), *chain(*map(self._logs, self._needed(run)))]

    def _current_cases_on(self, dome: str, mesh: str) -> Iterable[Path]:
        grid = paths.mesh_parts(mesh).grid
        for model in MODELS:
            folder = self._cases.run(dome, model, grid).folder
            is_stored = paths.mesh_name(grid, model) == mesh and (folder / "summary.json").exists()
            if is_stored and not self._cases.changes(folder):
                yield folder
