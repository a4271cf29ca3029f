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
from cfdpipe.foam.method import METHOD
from cfdpipe.foam.models import MODELS, POTENTIAL
from cfdpipe.foam.potential import solve_potential
from cfdpipe.foam.programs.install import release
from cfdpipe.foam.steady.procedure import solve_steady
from cfdpipe.foam.steady.watch import Progress
from cfdpipe.foam.unsteady.procedure import solve_unsteady
from cfdpipe.foam.unsteady.trial import require_unsteady
from cfdpipe.geometry.kernel.session import gmsh_version
from cfdpipe.mesh.first_cell import is_rough
from cfdpipe.pressure.extract import Gauge, centre_plane, extract
from cfdpipe.pressure.fluctuations import Fluctuations
from cfdpipe.pressure.result import FORMAT_VERSION
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.simulation.states import SECOND_STATE, may_have_two_states, solve_both_states
from cfdpipe.uncertainty.unsteady_limits import NOT_VALIDATED
from cfdpipe.wind.inflow import resolve_inflow

PROCEDURES = {"steady": solve_steady, "unsteady": solve_unsteady, "potential": solve_potential}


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
) -> dict[str, Any]:
    """Solve in running/, which a killed job leaves for the next, and write summary.json last.

    `coarser` is the folder of the same case on a coarser grid, to start from. An unsteady run
    works in checkpoint/ instead, which stays, so that a longer duration can go on from there.
    """
    dome, inflow, ranks = problem.dome, problem.inflow, solver.ranks or 1
    if model == POTENTIAL:
        uniform = problem.wind.model_copy(update={"profile": "uniform"})
        inflow, ranks = resolve_inflow(uniform, dome.span, dome.top, Path()), 1
    # Absolute, because the solver's runner changes the working folder.
    running = folder.absolute() / ("checkpoint" if MODELS[model].unsteady else "running")
    rough = is_rough(dome.shape.roughness, inflow.u_ref, inflow.wind.viscosity)
    folders = running, mesh.absolute(), templates.absolute()
    start = coarser.absolute() / "case" if coarser else None
    quality = json.loads((mesh / "mesh.json").read_text())
    case = Case(*folders, model, inflow, solver, ranks, dome.shape.roughness * rough, start)
    if MODELS[model].unsteady:
        require_unsteady()
        case = replace(case, unsteady=unsteady or Unsteady(), span=dome.span)
    gauge = Gauge(dome, case) if case.watched == "dome" else None
    if not gauge:
        case = replace(case, solver=solver.for_empty_domain())
    summary: dict[str, Any] = {"format_version": FORMAT_VERSION}
    shutil.rmtree(folder / SECOND_STATE, ignore_errors=True)
    if gauge and may_have_two_states(gauge, model):
        solution, summary[SECOND_STATE] = solve_both_states(gauge, case, folder, progress)
    else:
        procedure = PROCEDURES[MODELS[model].procedure]
        solution = procedure(case, gauge.on_mesh if gauge else None, progress)
    if gauge:
        extraction = extract(gauge, case, solution, folder)
        summary |= extraction.figures
        fit = {"format_version": FORMAT_VERSION, "status": solution.verdict.status}
        fit |= fit_sinusoidal(extraction.surface).as_dict()
        write_json(folder / "fit.json", fit | {"series": fit_series(extraction.surface).as_dict()})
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
        "provenance": _provenance(problem, case, grid),
    }
    plane = {} if model == POTENTIAL else centre_plane(case, solution)
    write_csv(folder / "plane.csv", plane, digits=5)
    shutil.rmtree(folder / "case", ignore_errors=True)
    if solution.sampled:
        for part in ("constant", "system", solution.fields.name):
            copy_by_links(running / part, folder / "case" / part)
        (folder / "case/case.foam").touch()
    else:
        running.rename(folder / "case")
    write_json(folder / "summary.json", summary)
    return summary


def _provenance(problem: FlowProblem, case: Case, grid: str) -> dict[str, Any]:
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
            "method": METHOD,
            "solver": case.solver.model_dump(),
            "numerics": hashlib.sha256("".join(numerics).encode()).hexdigest()[:16],
            "versions": {"openfoam": str(release()), "gmsh": gmsh_version()}
            | {name: version(name) for name in ("cfdpipe", "PyFoam", "numpy", "shapely")},
        }
    )


def ending(summary: dict[str, Any]) -> str:
    steps = "time steps" if "unsteady" in summary else "iterations"
    return f"{summary['status']} after {summary['iterations']} {steps}"
