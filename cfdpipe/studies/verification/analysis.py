"""Are the equations solved right? Exact flow, empty domain, domain size, scale, grid and forces."""

from typing import Any

import numpy as np

from cfdpipe.arrays import Floats, surface_rms
from cfdpipe.mesh.grids import CONVERGENCE_GRIDS
from cfdpipe.pressure.places import ALPHA
from cfdpipe.pressure.result import Result
from cfdpipe.records.summary import QUANTITIES
from cfdpipe.report.charts import Panel, Series, chart
from cfdpipe.report.fluctuations import ALPHA_LABEL
from cfdpipe.report.page import Heading
from cfdpipe.simulation.problem import FlowProblem
from cfdpipe.studies.chapter import OWN_CHECK, Chapter, Results, distinct, of_kind, statuses
from cfdpipe.studies.verification.bars import error_bars
from cfdpipe.studies.verification.inlet import close_inlet
from cfdpipe.studies.verification.plan import Verification
from cfdpipe.studies.verification.wall import rough_wall, thinner_cells
from cfdpipe.uncertainty.gci import grid_convergence

PROFILE_HEIGHTS = np.geomspace(0.1, 3, 25)
FORCES = ("drag", "uplift")


def analyse(plan: Verification, results: Results, chapter: Chapter) -> None:
    chapter.title = "Verification"
    kinds = {
        kind: of_kind(results, kind)
        for kind in ("potential", "empty", "grid", "doubled", "scaled", "wall", "varied", "inlet")
    }
    _exact(kinds["potential"], chapter)
    _empty(kinds["empty"], chapter)
    thinner_cells(kinds["wall"], chapter)
    rough_wall(distinct(key[0] for key in kinds["scaled"]), plan.roughnesses, chapter)
    error_bars(kinds["grid"] | kinds["varied"], chapter)
    if plan.domes:
        _grids(kinds["grid"], chapter)
        _doubled(kinds["doubled"], kinds["grid"] | kinds["varied"], chapter)
    close_inlet(kinds["inlet"], chapter)
    _scaled(kinds["scaled"], plan.scale, chapter)
    _forces([*kinds["grid"].values(), *kinds["scaled"].values()], chapter)


def potential_errors(result: Result) -> Floats:
    """Each face's Cp less 1 - (9/4) sin²γ, γ being its angle from the stagnation point."""
    centres = result.surface.centres
    return result.surface.cp - (1 - 2.25 * (1 - centres[:, 0] ** 2 / (centres**2).sum(axis=1)))


def arriving_wind(result: Result) -> dict[str, Floats]:
    """Return the drift of U and k from the inflow, and Cp, at PROFILE_HEIGHTS on the axis."""
    inflow = FlowProblem.from_record(result.summary.provenance.as_dict()).inflow
    plane = result.table("plane")
    asked = inflow.fields(plane["z"])
    drifts = {
        "U": plane["u"] * inflow.u_ref / asked["U"][:, 0] - 1,
        "k": plane.get("k", np.nan) * inflow.u_ref**2 / asked["k"] - 1,
        "cp": plane["cp"],
    }
    # Cells lie in columns on either side of the axis: follow the one just downstream.
    near = np.flatnonzero((plane["x"] > 0) & (plane["z"] < 4 * inflow.height))
    column = [
        cell
        for cell in near[np.argsort(plane["z"][near])]
        if not (
            (plane["x"][near] < 0.6 * plane["x"][cell])
            & (np.abs(plane["z"][near] - plane["z"][cell]) < plane["x"][cell])
        ).any()
    ]
    heights = plane["z"][column] / inflow.height
    return {key: np.interp(PROFILE_HEIGHTS, heights, each[column]) for key, each in drifts.items()}


def _exact(results: Results, chapter: Chapter) -> None:
    rows: list[list[Any]] = []
    series = []
    for (grid,), result in results.items():
        errors = potential_errors(result)
        on_meridian = result.meridian - (1 - 2.25 * np.sin(np.radians(ALPHA)) ** 2)
        rms = surface_rms(errors, result.surface.areas)
        kink = float(np.ptp(errors[result.surface.h > np.cos(np.radians(10))]))
        rows.append([grid, result.summary.cells, 1e3 * np.abs(errors).max(), 1e3 * rms, 1e3 * kink])
        series.append(Series(grid, ALPHA, on_meridian))
    chapter.add(Heading("Potential flow over a hemisphere", 3))
    header = ["Grid", "Cells", "Largest error (1e-3)", "RMS (1e-3)", "Range near the apex (1e-3)"]
    chapter.table("potential", header, rows, "Errors of Cp on the faces against 1 - (9/4) sin²γ.")
    chapter.picture("potential", chart([Panel("Error on the meridian", ALPHA_LABEL, "Cp", series)]))
    rows.sort(key=lambda row: row[1])
    for measure, column in (("largest error", 2), ("RMS error", 3)):
        chapter.figure(
            OWN_CHECK,
            f"The {measure} of Cp in potential flow, against the exact solution",
            ", ".join(f"{row[0]} {row[column] / 1e3:.4f}" for row in rows),
            results.values(),
        )


def _empty(results: Results, chapter: Chapter) -> None:
    if not results:
        return
    winds = {key: arriving_wind(result) for key, result in results.items()}
    rows: list[list[Any]] = [
        [*key, 100 * np.abs(wind["U"]).max(), 100 * np.interp(1, PROFILE_HEIGHTS, wind["U"])]
        + [np.interp(1, PROFILE_HEIGHTS, wind["cp"]), 100 * np.abs(wind["k"]).max()]
        + [results[key].status, *_height_and_terrain(results[key])]
        for key, wind in winds.items()
    ]
    header = ["Wind", "Model", "Grid", "Largest U drift (%)", "U_ref error (%)", "p_ref error (Cp)"]
    chapter.add(Heading("Empty domain", 3))
    chapter.table(
        "empty_domain",
        [*header, "Largest k drift (%)", "Status", "H (m)", "H / z0"],
        rows,
        "The wind crosses the mesh of a hemisphere of height H, with the dome taken out. Each "
        "figure is its change from the inflow, on the dome's axis from 0.1 H to 3 H.",
    )
    panels = []
    for grid in distinct(key[2] for key in results):
        series = [
            Series(results[key].label(" ".join(key[:2])), 100 * wind["U"], PROFILE_HEIGHTS)
            for key, wind in winds.items()
            if key[2] == grid
        ]
        panels.append(Panel(grid, "drift of U (%)", "z / H", series))
    chapter.picture("empty_domain", chart(panels, 2))
    for grid in distinct(key[2] for key in results):
        speed = max(row[3] for row in rows if row[2] == grid)
        subject = f"The speed in the empty domain from 0.1 H up, against the inflow's: {grid}"
        runs = [result for key, result in results.items() if key[2] == grid]
        chapter.figure(OWN_CHECK, subject, f"at most {speed:.1f}% off", runs)
    u_ref, p_ref = (max(abs(row[column]) for row in rows) for column in (4, 5))
    chapter.figure(
        OWN_CHECK,
        "The speed and pressure at height H in the empty domain, against U_ref and p_ref",
        f"at most {u_ref:.2f}% and {p_ref:.4f} in Cp off, on any grid",
        results.values(),
    )


def _height_and_terrain(result: Result) -> list[float | None]:
    made = result.summary.provenance
    height, z0 = made.dome["rise"], made.ground_roughness
    return [height, round(height / z0) if z0 else None]


def _grids(results: Results, chapter: Chapter) -> None:
    rows: list[list[Any]] = []
    for dome, model in distinct(key[:2] for key in results):
        runs = [results[dome, model, grid] for grid in CONVERGENCE_GRIDS]
        cells = [run.summary.cells for run in runs]
        found = {
            q: grid_convergence([run.summary.figure(q) for run in runs], cells) for q in QUANTITIES
        }
        status = " / ".join(statuses([run]) for run in runs)
        rows += [[dome, model, name, *vars(each).values(), status] for name, each in found.items()]
        gaps = {p: abs(found[p].medium - found[p].extrapolated) for p in "ABC"}
        chapter.figure(
            OWN_CHECK,
            f"The medium grid's distance from the extrapolated values: {dome}, {model}",
            ", ".join(f"{p} {gap:.3f} ({found[p].behaviour})" for p, gap in gaps.items()),
            runs,
        )
    chapter.add(Heading("Grid convergence", 3))
    chapter.table(
        "grid_convergence",
        ["Dome", "Model", "Quantity", "Coarse", "Medium", "Fine", "Order", "Extrapolated"]
        + ["GCI fine", "GCI medium", "Behaviour", "Status"],
        rows,
        "After Celik et al. (2008), the GCI in the quantity's own units. Where convergence is not "
        "monotonic and asymptotic, the extrapolation assumes order 2 and the GCI is three times "
        "the spread of the three values.",
    )


def _doubled(doubled: Results, plain: Results, chapter: Chapter) -> None:
    pairs = {
        key: (plain[*key, result.summary.provenance.grid], result)
        for key, result in doubled.items()
    }
    rows: list[list[Any]] = [
        [
            *key,
            *(large.summary.figure(p) - usual.summary.figure(p) for p in "ABC"),
            *(100 * (large.summary.figure(f) / usual.summary.figure(f) - 1) for f in FORCES),
            statuses([usual, large]),
        ]
        for key, (usual, large) in pairs.items()
    ]
    chapter.add(Heading("Domain and scale", 3))
    caption = "The change of each coefficient when the domain is made twice as large."
    chapter.table(
        "doubled_domain", ["Dome", "Model", *"ABC", "Drag (%)", "Uplift (%)", "Runs"], rows, caption
    )
    worst = max(abs(change) for row in rows for change in row[2:5])
    force = max(abs(change) for row in rows for change in row[5:7])
    subject = "A, B, C and the forces in a domain twice as large, against the usual one"
    runs = [run for pair in pairs.values() for run in pair]
    chapter.figure(OWN_CHECK, subject, f"at most {worst:.3f} and {force:.1f}% apart", runs)


def _scaled(results: Results, scale: float, chapter: Chapter) -> None:
    for model in distinct(key[0] for key in results):
        small, large = results[model, 1.0], results[model, scale]
        gap = np.abs(large.cp_at(small.surface.centres * scale) - small.shown.cp).max()
        subject = f"Cp on a hemisphere against one {scale:g} times as large at the same Re: {model}"
        chapter.figure(OWN_CHECK, subject, f"at most {gap:.4f} apart on any face", [small, large])


def _forces(results: list[Result], chapter: Chapter) -> None:
    gaps = []
    for result in results:
        ours, summary = result.surface.force(), result.summary
        if own := summary.openfoam_forces:
            gaps.append(abs(ours[0] / summary.frontal_area / own["drag"] - 1))
            gaps.append(abs(ours[2] / summary.footprint_area / own["uplift"] - 1))
    subject = "Drag and uplift from surface.csv, against OpenFOAM's own pressure forces"
    if not gaps:
        reason = "this OpenFOAM cannot run function objects"
        chapter.finding(OWN_CHECK, subject, reason, None, results)
        return
    chapter.figure(OWN_CHECK, subject, f"at most {100 * max(gaps):.1g}% apart", results)
