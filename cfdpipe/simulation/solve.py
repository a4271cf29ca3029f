"""Solve a problem on its mesh, and write the files of its result."""

import hashlib
import json
import shutil
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from cfdpipe.equation.series import fit_series
from cfdpipe.equation.sinusoidal import fit_sinusoidal
from cfdpipe.files.output import write_csv, write_json
from cfdpipe.foam.case import Case, copy_by_links
from cfdpipe.foam.controls import Solver, Unsteady
from cfdpipe.foam.models import MODELS, POTENTIAL
from cfdpipe.foam.potential import solve_potential
from cfdpipe.foam.programs.install import release
from cfdpipe.foam.solution import Solution
from cfdpipe.foam.steady.procedure import solve_steady
from cfdpipe.foam.steady.watch import Progress
from cfdpipe.foam.unsteady.procedure import solve_unsteady
from cfdpipe.foam.unsteady.trial import require_unsteady
from cfdpipe.geometry.kernel.session import gmsh_version
from cfdpipe.mesh.first_cell import is_rough
from cfdpipe.pressure.extract import Gauge, centre_plane, extract
from cfdpipe.pressure.fluctuations import Fluctuations
from cfdpipe.pressure.other_domes import other_domes
from cfdpipe.pressure.result import DOMES
from cfdpipe.records.migration import read_summary
from cfdpipe.records.record import FORMAT_VERSION, RECORD_FILE, digest
from cfdpipe.records.summary import Summary
from cfdpipe.simulation.inputs import Tools, case_record
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.simulation.states import SECOND_STATE, may_have_two_states, solve_both_states
from cfdpipe.uncertainty.unsteady_limits import NOT_VALIDATED

PROCEDURES = {"steady": solve_steady, "unsteady": solve_unsteady, "potential": solve_potential}
NOT_FOR_RESUMING = ("solver", "unsteady", "sources")
"""The facts that may change under a checkpoint. An unsteady run checks its own settings."""


def solve_case(
    problem: FlowProblem,
    model: str,
    grid: str,
    solver: Solver,
    mesh: Path,
    folder: Path,
    templates: Path,
    progress: Progress = print,
    coarser: Path | None = None,
    unsteady: Unsteady | None = None,
    approach: Path | None = None,
) -> Summary:
    """Solve in running/, which a killed job leaves for the next, and write summary.json last.

    `coarser` is the folder of the same case on a coarser grid, to start from. An unsteady run
    works in checkpoint/ instead, which stays, so that a longer duration can go on from there.
    `approach` is the folder of the steady case that gives a close inlet its mean velocity.
    """
    dome, inflow = problem.dome, problem.inflow_for(model)
    ranks = 1 if model == POTENTIAL else solver.ranks or 1
    (folder / "summary.json").unlink(missing_ok=True)  # an older one must not outlive a failure
    # Absolute, because the solver's runner changes the working folder.
    running = folder.absolute() / ("checkpoint" if MODELS[model].unsteady else "running")
    rough = is_rough(dome.shape.roughness, inflow.u_ref, inflow.wind.viscosity)
    folders = running, mesh.absolute(), templates.absolute()
    start = coarser.absolute() / "case" if coarser else None
    quality = json.loads((mesh / "mesh.json").read_text())
    case = Case(*folders, model, inflow, solver, ranks, dome.shape.roughness * rough, start)
    if approach:
        case = replace(case, approach=approach.absolute() / "case")
    if MODELS[model].unsteady:
        require_unsteady()
        case = replace(case, unsteady=unsteady or Unsteady(), span=dome.span)
    gauge = Gauge(dome, case) if case.watched == "dome" else None
    assert approach or not (gauge and problem.approach_model(model))
    record = case_record(problem, model, grid, solver, case.unsteady, Tools(templates), not gauge)
    resumable = {k: v for k, v in record.facts.items() if k not in NOT_FOR_RESUMING}
    case = replace(case, inputs=digest(resumable))
    if not gauge:
        case = replace(case, solver=solver.for_empty_domain())
    summary: dict[str, Any] = {"format_version": FORMAT_VERSION}
    shutil.rmtree(folder / SECOND_STATE, ignore_errors=True)
    shutil.rmtree(folder / DOMES, ignore_errors=True)
    others = other_domes(dome, case) if gauge and MODELS[model].procedure == "steady" else []
    parts = [other.part for other in others]
    if gauge and may_have_two_states(gauge, model, inflow.z0):
        solution, summary[SECOND_STATE] = solve_both_states(gauge, case, folder, progress, parts)
    elif gauge and parts:
        solution = solve_steady(case, gauge.on_mesh, progress, others=parts)
    else:
        procedure = PROCEDURES[MODELS[model].procedure]
        solution = procedure(case, gauge.on_mesh if gauge else None, progress)
    if gauge:
        summary |= _figures(gauge, case, solution, folder)
    elif solution.sampled:
        summary["unsteady"] = Fluctuations(case, solution.sampled).of_empty_domain(folder)
    if solution.sampled:
        summary["unsteady"]["not_validated"] = NOT_VALIDATED
    summary |= {
        "status": solution.verdict.status,
        "iterations": int(solution.iterations[-1]),
        "retried": solution.retried,
        "steered": solution.steered,
        "resumed_from": solution.resumed_from,
        "cells": quality["cells"],
        "mesh": quality,
        "provenance": _provenance(problem, case, grid, record.facts["method"]),
    }
    for other, own in zip(others, solution.parts, strict=True):
        home = folder / DOMES / other.gauge.dome.name
        figures = _figures(other.gauge, other.case, other.solution(own), home)
        figures["lacks_search"] = may_have_two_states(other.gauge, model, inflow.z0)
        write_json(home / "summary.json", other.summary(summary, figures))
    summary |= {"domes": [other.gauge.dome.name for other in others]} if others else {}
    plane = {} if model == POTENTIAL else centre_plane(case, solution)
    write_csv(folder / "plane.csv", plane, digits=5)
    shutil.rmtree(folder / "case", ignore_errors=True)
    if solution.sampled:
        for part in ("constant", "system", solution.fields.name):
            copy_by_links(running / part, folder / "case" / part)
        (folder / "case/case.foam").touch()
    else:
        running.rename(folder / "case")
    record.write(folder / RECORD_FILE)
    write_json(folder / "summary.json", summary)
    return read_summary(folder)[0]


def _figures(gauge: Gauge, case: Case, solution: Solution, folder: Path) -> dict[str, Any]:
    """Write one dome's files but for its summary, and return its figures for that."""
    extraction = extract(gauge, case, solution, folder)
    fit = {"format_version": FORMAT_VERSION, "status": solution.verdict.status}
    fit |= fit_sinusoidal(extraction.surface).as_dict()
    write_json(folder / "fit.json", fit | {"series": fit_series(extraction.surface).as_dict()})
    return extraction.figures


def _provenance(problem: FlowProblem, case: Case, grid: str, method: int) -> dict[str, Any]:
    numerics = [(case.folder / "system" / name).read_text() for name in ("fvSchemes", "fvSolution")]
    unsteady = {"unsteady": case.unsteady.model_dump()} if MODELS[case.model].unsteady else {}
    return (
        problem.record
        | unsteady
        | {
            "wind": case.inflow.wind.model_dump(mode="json"),
            "mends": problem.dome.mends,
            "ground_roughness": case.inflow.z0,
            "model": case.model,
            "grid": grid,
            "method": method,
            "solver": case.solver.model_dump(),
            "numerics": hashlib.sha256("".join(numerics).encode()).hexdigest()[:16],
            "versions": {"openfoam": str(release()), "gmsh": gmsh_version()}
            | {name: version(name) for name in ("cfdpipe", "PyFoam", "numpy", "shapely")},
        }
    )


def ending(summary: Summary) -> str:
    steps = "time steps" if summary.unsteady else "iterations"
    return f"{summary.status} after {summary.iterations} {steps}"
