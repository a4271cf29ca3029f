"""The fields that an unsteady run starts from, and the time step that they allow."""

import math
import shutil
from dataclasses import replace

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.foam.case import GUSTY_INLET, Case
from cfdpipe.foam.models import MODELS
from cfdpipe.foam.polymesh import PolyMesh, read_field
from cfdpipe.foam.steady.procedure import solve_steady
from cfdpipe.foam.steady.start import Start
from cfdpipe.foam.steady.watch import Progress
from cfdpipe.foam.templates import append
from cfdpipe.foam.unsteady.inlet import GustyInlet

STEADY_ITERATIONS, STEADY_ERROR = 150, 0.02
"""The start-up is dropped, so the steady solution need not be exact."""
NUDGE = 0.2
"""In U_ref. A symmetric wake would take long to start shedding."""
COURANT, OF_CELLS = 2.0, 99
"""The Courant number that this percentage of the cells stay under. At 4, a hemisphere diverges."""
GUST_COURANT = 0.9
"""At U_ref, in the cells that carry the gusts. Longer steps would damp them."""
LEAST_STEPS = 2


def write_first_fields(
    case: Case,
    coefficients: Floats | None,
    inlet: GustyInlet | None,
    sample_seconds: float,
    progress: Progress,
) -> int:
    """Solve the steady flow, make it time 0, and return the time steps that a sample needs."""
    iterations = min(case.solver.max_iterations, STEADY_ITERATIONS)
    rough = {"max_iterations": iterations, "remaining_error": STEADY_ERROR, "tolerance": None}
    steady = replace(
        case,
        folder=case.folder / "steady",
        model=MODELS[case.model].starts_from,
        solver=case.solver.model_copy(update=rough),
    )
    for leftover in set(case.folder.glob("*")) - {steady.folder}:
        shutil.rmtree(leftover) if leftover.is_dir() else leftover.unlink()
    last = solve_steady(steady, coefficients, lambda text: progress(f"steady start, {text}")).fields
    fields = case.undisturbed()
    solved = {name: read_field(last / name) for name in MODELS[case.model].fields if name != "nut"}
    rates = _courant_rates(case.mesh, solved["U"])
    if inlet:
        fields["inlet"] |= inlet.unresolved(fields["inlet"])
    elif case.watched == "dome":
        solved["U"] = solved["U"] + _nudge(case)
    fields[None] |= solved
    case.write_fields(fields)
    if inlet:
        append(case.templates, GUSTY_INLET, case.folder / "0/U")
    # Fluxes made from U anew would not balance, and would start the run with a jolt.
    shutil.copy(last / "phi", case.folder / "0/phi")
    shutil.rmtree(steady.folder)
    carrying = case.inflow.u_ref / inlet.gusts.section.cell / GUST_COURANT if inlet else 0
    rate = max(np.percentile(rates, OF_CELLS) / COURANT, carrying)
    return max(LEAST_STEPS, math.ceil(rate * sample_seconds))


def _nudge(case: Case) -> Floats:
    """A push to one side behind the dome, which fades toward the walls."""
    start, (x, y, z) = Start(case.mesh, case.inflow), case.mesh.centres.T
    behind = x - case.mesh.patch("dome").points[:, 0].max() - start.size / 2
    share = np.exp(-(behind**2 + y**2) / (start.size / 2) ** 2 - (z / case.inflow.height) ** 4)
    share *= np.minimum(1, start.distance / (start.size / 4)) ** 2
    return np.outer(share, [0, NUDGE * case.inflow.u_ref, 0])


def _courant_rates(mesh: PolyMesh, velocity: Floats) -> Floats:
    """Each cell's Courant number for a time step of a second."""
    middles, areas = mesh.faces.centres_and_areas()
    inner, cells = len(mesh.neighbour), np.append(mesh.owner, mesh.neighbour)
    middles, areas = np.vstack([middles, middles[:inner]]), np.vstack([areas, -areas[:inner]])
    volumes = np.bincount(cells, ((middles - mesh.centres[cells]) * areas).sum(axis=1)) / 3
    return np.bincount(cells, np.abs((velocity[cells] * areas).sum(axis=1))) / (2 * volumes)
