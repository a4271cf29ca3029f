"""The records of a mesh and of a case: everything that each would be made from now."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from cfdpipe.foam.case import templates_for
from cfdpipe.foam.controls import Solver, Unsteady
from cfdpipe.foam.method import method_of
from cfdpipe.foam.models import MODELS
from cfdpipe.foam.programs.install import Release, installed_release, label_bits
from cfdpipe.foam.templates import template_digest
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.sources import bodies_digest, source_files
from cfdpipe.meshers.registry import MeshPlan, mesher_for
from cfdpipe.records.facts import stopping_rule, wind_facts
from cfdpipe.records.record import Record, digest, file_digest
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.simulation.states import is_searched_though_blunt


class Tools:
    """The OpenFOAM and the templates that would be used now. Each is looked at only once."""

    def __init__(self, templates: Path) -> None:
        self.templates = templates
        self._digests: dict[str, str] = {}

    @cached_property
    def release(self) -> Release | None:
        return installed_release()

    def facts(self, templates: Iterable[str]) -> dict[str, Any]:
        return {"openfoam": self._build, "templates": {n: self._digest(n) for n in templates}}

    @cached_property
    def _build(self) -> str | None:
        if self.release is None:
            return None
        return f"{self.release} (64-bit labels)" if label_bits() == 64 else str(self.release)

    def _digest(self, name: str) -> str:
        if name not in self._digests:
            self._digests[name] = template_digest(self.templates, [name])
        return self._digests[name]


def dome_record(dome: Dome) -> Record:
    """Return the record of a dome's shape, with the files and the Python that it comes from."""
    facts = {
        "dome": dome.keys,
        "geometry": dome.digest,
        "bodies": bodies_digest(dome),
        "sources": {name: file_digest(file) for name, file in source_files(dome).items()},
    }
    return Record(facts, {"dome": dict(_defaults(dome))})


def flow_record(problem: FlowProblem, model: str, grid: str) -> Record:
    """Return the record of what a case is of: its dome, wind, model and grid."""
    shape, inflow = dome_record(problem.dome), problem.inflow_for(model)
    wind = inflow.wind.model_dump(mode="json")
    table = {key: [f"{v:.7g}" for v in column] for key, column in (inflow.table or {}).items()}
    facts = {
        "wind": wind_facts(wind, inflow.u_ref, inflow.z0, MODELS[model].unsteady),
        "wind_table": digest(table) if table else None,
        "model": model,
        "grid": grid,
    }
    return Record({**shape.facts, **facts}, shape.defaults)


def mesh_record(dome: Dome, plan: MeshPlan, tools: Tools) -> Record:
    shape, mesher = dome_record(dome), mesher_for(dome, plan)
    facts = {"mesh": asdict(plan), "method": method_of(mesher.name)}
    return Record({**shape.facts, **facts, **tools.facts(mesher.templates)}, shape.defaults)


def case_record(
    problem: FlowProblem,
    model: str,
    grid: str,
    solver: Solver,
    unsteady: Unsteady,
    tools: Tools,
    empty: bool = False,
) -> Record:
    """Return the record of a case, which covers its mesh and the case that it starts from."""
    flow, kind = flow_record(problem, model, grid), MODELS[model]
    mesher = mesher_for(problem.dome, problem.mesh_plan(1, kind.log_layer, empty, kind.unsteady))
    is_gusty = problem.approach_model(model) and not empty
    facts = {
        "solver": stopping_rule((solver.for_empty_domain() if empty else solver).model_dump()),
        "unsteady": unsteady.model_dump() if kind.unsteady else None,
        "method": method_of(mesher.name, "gusty" if is_gusty else kind.procedure),
        **tools.facts([*mesher.templates, *templates_for(model)]),
    }
    if not empty and is_searched_though_blunt(problem.dome, model, problem.inflow.z0):
        facts["search_for_a_second_state"] = True
    return Record({**flow.facts, **facts}, flow.defaults)


def _defaults(dome: Dome) -> Iterator[tuple[str, Any]]:
    for name, field in type(dome.shape).model_fields.items():
        if not field.is_required():
            default = field.get_default(call_default_factory=True)
            yield name, to_jsonable_python(default, fallback=str)
