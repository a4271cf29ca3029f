"""What the reader of a run must be told beside its numbers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from cfdpipe.foam.method import method_of
from cfdpipe.foam.models import MODELS, POTENTIAL
from cfdpipe.foam.programs.install import walls_know_z0
from cfdpipe.foam.unsteady.clock import LEAST_RECORD
from cfdpipe.geometry.tip import DEFAULT_TIP
from cfdpipe.pressure.plausibility import ROUGHEST, Fault, faults_in, unphysical
from cfdpipe.pressure.result import Result
from cfdpipe.records.record import Change, Record, outdated
from cfdpipe.records.summary import QUANTITIES, Summary
from cfdpipe.uncertainty.bars import coarser_result
from cfdpipe.uncertainty.caution import Caution, ranked, share_missing
from cfdpipe.uncertainty.steady_limits import (
    BEST_TESTED,
    fast_wind,
    lee_cautions,
    model_error,
    slow_wind,
    slowest_drift,
)
from cfdpipe.uncertainty.unsteady_limits import unsteady_cautions

DISAGREEMENT = 0.2
LEAST_AREA = 0.01
"""A smaller share of the surface is a spot, which says little of the run as a whole."""
LEAST_LAYERED = 0.9
LEAST_FRICTION, FRICTION_SHARE = 0.02, 0.1
"""Friction is told of if it is over the first, as a coefficient, and over this share of drag."""
NOT_PHYSICAL = "not physical"
RESTARTED = "was started again on safer numerics"
NOT_TURBULENT = {"laminar": "laminar", POTENTIAL: "inviscid"}
FINER_GRID = "Design with `grid: medium` or `fine`."
DRAFT = Caution("The draft grid is for trying things out.", FINER_GRID, "grid", unfit=True)
MORE_ITERATIONS = "Raise `solver.max_iterations`, or try another grid."
PLACES = {"": "", "windward": " on the windward side", "leeward": " in the lee"}


def cautions(name: str, result: Result, changes: Sequence[Change] = ()) -> list[Caution]:
    """Return a run's cautions by harm. `changes` are how it differs from its study, if known."""
    summary = result.summary
    return ranked(
        [
            *_of_convergence(name, result),
            *_of_faults(name, summary),
            *_of_inputs(name, result, changes or method_changes(summary)),
            *_of_mesh(name, summary),
            *_of_forces(name, summary),
            *_of_method(name, summary),
        ]
    )


def method_limits(summary: Summary) -> list[Caution]:
    """Return those of a run's cautions that hold for every dome that is solved in this way."""
    return [caution for caution in _of_method("", summary) if caution.general]


def method_changes(summary: Summary) -> list[Change]:
    """Return how a result is outdated as far as its summary alone can tell: by its method."""
    made = summary.provenance
    is_gusty = summary.unsteady and summary.unsteady.gusts and summary.has_dome
    procedure = "gusty" if is_gusty else MODELS[made.model].procedure
    today = Record({"method": method_of(summary.mesh.mesher, procedure)})
    return today.changes({"method": made.method})


def unphysical_share(summary: Summary) -> float | None:
    """Return the share of the surface whose Cp is not physical, unless the faces are gone."""
    shares = [fault.share for fault in faults_in(summary)]
    return None if None in shares else sum(filter(None, shares))


def percent(share: float) -> str:
    return f"{float(f'{100 * share:.2g}'):g}%" if share >= 1e-4 else "under 0.01%"


def _of_convergence(name: str, result: Result) -> Iterator[Caution]:
    summary, run = result.summary, result.summary.unsteady
    swing = summary.swing("cp")
    spread, size = f"Cp swings by up to {swing:.2f}", share_missing(summary.cp_min, swing)
    if run and summary.status != "converged":
        fault = "its start-up was not seen to end"
        if run.duration < LEAST_RECORD:
            fault = f"its record of {run.duration:g} span / U_ref is under {LEAST_RECORD}"
        finding = f"{name} did NOT converge: {fault}. Do not design with its values."
        remedy = "Raise `unsteady.duration`, and the run goes on from where it stopped."
        yield Caution(finding, remedy, "convergence", run=name, unfit=True)
    elif summary.status == "unconverged":
        finding = f"{name} did NOT converge. Do not design with its values; {spread}."
        yield Caution(finding, MORE_ITERATIONS, "convergence", size=size, run=name, unfit=True)
    elif summary.status == "oscillating":
        finding = f"{name} kept oscillating, so its values are means; {spread}."
        yield Caution(finding, "Allow for that swing.", "oscillation", size=size, run=name)
    if (coarser := coarser_result(result)) and coarser.status == "unconverged":
        finding = (
            f"The ± of {name} rests on a run on the {coarser.summary.provenance.grid} grid that "
            "did NOT converge, so it may be too narrow."
        )
        yield Caution(finding, MORE_ITERATIONS, "uncertainty", run=name)
    if (other := summary.second_state) and other.B < summary.B:
        finding = (
            f"From another start, {name} keeps more suction and does not settle: B is "
            f"{other.B:.2f}, Cp min {other.cp_min:.2f} and the uplift {other.uplift:.2f}. "
            "The ± and the cladding cover that, and the load cases do not."
        )
        remedy = "Allow for that uplift, or build a blunter tip."
        size = share_missing(summary.uplift, other.uplift - summary.uplift)
        yield Caution(finding, remedy, "two states", "low", size, run=name)
    elif other:
        finding = (
            f"{name} has two steady states, and this has more suction. The other has "
            f"B = {other.B:.2f} and a drag of {other.drag:.2f}."
        )
        size = share_missing(summary.drag, other.drag - summary.drag)
        remedy = "A blunter tip leaves one."
        yield Caution(finding, remedy, "two states", "either" if size else "high", size, run=name)
    if summary.lacks_search:
        finding = f"{name} may have a second steady state, with more suction on its crown."
        remedy = "Make it the main dome of a scene, which is searched for one."
        yield Caution(finding, remedy, "two states", "low", run=name)
    if summary.retried:
        cure = "went on with shorter time steps" if run else RESTARTED
        finding = f"{name} diverged at first, and {cure}."
        yield Caution(finding, "", "numerics", "neither", 0.0, run=name)


def _of_faults(name: str, summary: Summary) -> Iterator[Caution]:
    if not (faults := faults_in(summary)):
        return
    share, where = unphysical_share(summary), "; it ".join(map(_fault_in_words, faults))
    if share is None:
        finding = f"{name} is not physical: Cp {where}."
    else:
        finding = f"{name} is not physical on {percent(share)} of its surface: Cp {where}."
    if edges := _further_at_edges(summary, faults):
        finding += f" Faces at sharp edges, which are not judged, reach {edges}."
    if share is not None and share < LEAST_AREA:
        remedy = "So small an area hardly moves the forces, but do not design with its extremes."
        yield Caution(finding, remedy, NOT_PHYSICAL, "high", share, run=name)
    else:
        remedy = "Do not design with its extremes."
        remedy += f" Use {BEST_TESTED}." * (BEST_TESTED not in summary.provenance.model)
        yield Caution(finding, remedy, NOT_PHYSICAL, size=share, run=name, unfit=True)


def _fault_in_words(fault: Fault) -> str:
    place = PLACES.get(fault.region, f" on the {fault.region}")
    area = "" if fault.area is None else f" on {float(f'{fault.area:.2g}'):g} m²"
    verb = "falls" if fault.is_suction else "rises"
    return f"{verb} to {fault.value:.2f}{place}, past the bound of {fault.bound:.2f}{area}"


def _further_at_edges(summary: Summary, faults: Sequence[Fault]) -> str:
    """Return the extremes that the tables show, where they lie beyond the faults' own values."""
    found = []
    for is_suction, end, shown in ((True, min, summary.cp_min), (False, max, summary.cp_max)):
        values = [fault.value for fault in faults if fault.is_suction == is_suction]
        if values and f"{end(values):.2f}" != f"{shown:.2f}":
            found.append(f"{shown:.2f}")
    return " and ".join(found)


def _of_inputs(name: str, result: Result, changes: Sequence[Change]) -> Iterator[Caution]:
    summary, made = result.summary, result.summary.provenance
    if changes:
        remedy = "Use `cfdpipe run` before you design."
        yield Caution(outdated(name, changes), remedy, "outdated", unfit=True)
    if summary.tip_radius and all(made.dome.get(key) is None for key in ("tip_radius", "finial")):
        finding = (
            f"In {name} the point ends in a tip of radius {summary.tip_radius:.2g} m, which is "
            f"span / {1 / DEFAULT_TIP:g}. A sharper one has more suction."
        )
        yield Caution(finding, "Give `tip_radius`.", "tip", "low", run=name)
    # The highest face's centre lies a little below H.
    if made.ground_roughness and made.ground_roughness > 1.01 * ROUGHEST * result.surface.apex:
        lead = f"In {name} z0 is over H / {1 / ROUGHEST:g}, so near the ground"
        if walls_know_z0(made.versions.get("openfoam", "")):
            (drift, remedy), size = slow_wind(), 1 - (1 - slowest_drift()) ** 2
            yield Caution(f"{lead} {drift}", remedy, "rough ground", "low", size, run=name)
        else:
            drift, remedy = fast_wind()
            yield Caution(f"{lead} {drift}", remedy, "rough ground", run=name)


def _of_mesh(name: str, summary: Summary) -> Iterator[Caution]:
    mesh, finer = summary.mesh, "Compare it with a run on a finer grid."
    if summary.provenance.grid == "draft":
        yield DRAFT
    if mesh.layer_coverage < LEAST_LAYERED:
        finding = (
            f"In {name} only {mesh.layer_coverage:.0%} of the surface got its thin wall cells. "
            "Elsewhere the flow may separate early and give too little suction."
        )
        yield Caution(finding, finer, "wall cells", "low", run=name)
    if not mesh.details:
        finding = f"{name} could not be meshed finer at tips and edges, so may lack suction there."
        yield Caution(finding, finer, "edges", "low", run=name)
    if summary.plan and mesh.is_snapped:
        finding = (
            f"{name} was meshed by snappyHexMesh, which blurs ridges and grooves, and may lack "
            "suction there."
        )
        yield Caution(finding, finer, "ridges", "low", run=name)


def _of_forces(name: str, summary: Summary) -> Iterator[Caution]:
    friction = summary.friction_drag or 0.0
    if friction > max(LEAST_FRICTION, FRICTION_SHARE * abs(summary.drag)):
        finding = (
            f"In {name} friction adds {friction:.2f} to the drag of {summary.drag:z.2f}. The loads "
            "are of pressure alone."
        )
        area = friction * summary.frontal_area
        remedy = f"Add the velocity pressure on {area:.3g} m² to their shear."
        size = share_missing(summary.drag, friction)
        yield Caution(finding, remedy, "friction", "low", size, run=name)
    if summary.bodies or summary.body:
        yield Caution(
            "The effect of a base or of neighbours on a dome has not been compared with "
            "measurements.",
            "Do not count on the shelter that it shows.",
            "interference",
            "low",
        )


def _of_method(name: str, summary: Summary) -> Iterator[Caution]:
    model, drum = summary.provenance.model, summary.eave_height - summary.foot
    span = 2 * math.sqrt(summary.footprint_area / math.pi)
    if model in NOT_TURBULENT:
        finding = f"{name} is of {NOT_TURBULENT[model]} flow; real wind is turbulent."
        yield Caution(finding, f"Design with {BEST_TESTED}.", "flow model", run=name, unfit=True)
        return
    yield model_error(model)
    if summary.unsteady:
        yield from unsteady_cautions(drum / span, bool(summary.unsteady.gusts))
    else:
        drum_share = min(drum * span / summary.frontal_area, 1.0)
        yield from lee_cautions(drum / span, summary.drag, drum_share, name)


def warning(result: Result) -> str:
    """For a table's cell: empty unless the result is not physical."""
    return NOT_PHYSICAL if unphysical(result.summary) else ""


def flagged(result: Result, name: str) -> str:
    """`name`, with a warning if the run did not converge or is not physical."""
    faults = [fault for fault in (result.status, warning(result)) if fault not in ("converged", "")]
    return f"{name} ({', '.join(faults)})" if faults else name


def differing_figures(results: Mapping[str, Result]) -> list[str]:
    """The figures of one dome on which its models, the keys, disagree by over 0.2."""
    found = []
    for key in (*QUANTITIES, "cp_min", "cp_max"):
        values = sorted((result.summary.figure(key), name) for name, result in results.items())
        (low, lowest), (high, highest) = values[0], values[-1]
        if high - low > DISAGREEMENT:
            figure = key.replace("cp_", "Cp ")
            found.append(f"{figure} is {low:.2f} with {lowest} and {high:.2f} with {highest}")
    return found


def disagreement(results: Mapping[str, Result]) -> Caution | None:
    """A notice if two models of one dome differ by over 0.2, in a figure or on the surface."""
    found = differing_figures(results)
    for (one, first), (other, second) in combinations(results.items(), 2):
        surface = first.surface  # the models need not share a mesh
        gaps = np.abs(second.cp_at(surface.centres) - first.cp_at(surface.centres))
        share = np.average(gaps > DISAGREEMENT, weights=surface.areas)
        if share >= LEAST_AREA:
            found.append(
                f"{one} and {other} differ by that much on {share:.0%} of the surface, "
                f"and by up to {gaps.max():.2f}"
            )
    if not found:
        return None
    return Caution(
        f"The models disagree by over {DISAGREEMENT}: {'; '.join(found)}.",
        "Take the less favourable of those that are physical.",
        "models",
    )
