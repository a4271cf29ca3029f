"""One dome's part of the report."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from cfdpipe.equation.series import SeriesFit
from cfdpipe.equation.sinusoidal import FORMULA, LETTERS, NAMES, sinusoidal_cp
from cfdpipe.files.tables.reading import Reading
from cfdpipe.foam.polymesh import PolyMesh
from cfdpipe.geometry.dome import Dome
from cfdpipe.geometry.exposure import Exposure
from cfdpipe.pressure.places import ALPHA
from cfdpipe.pressure.result import Result
from cfdpipe.pressure.rings import RING_HEIGHTS, THETA, ring_points
from cfdpipe.records.summary import QUANTITIES, Mesh, Summary
from cfdpipe.reference.literature import LITERATURE
from cfdpipe.report.charts import Panel, Series, chart_row
from cfdpipe.report.codes import code_blocks, drum_blocks
from cfdpipe.report.coefficients import coefficient_table, extremes_table, patch_table
from cfdpipe.report.colours import CpScale
from cfdpipe.report.fluctuations import ALPHA_LABEL, fluctuation_blocks
from cfdpipe.report.page import (
    Block,
    Fold,
    Heading,
    Notice,
    Paragraph,
    Picture,
    Row,
    Table,
    View,
    Views,
)
from cfdpipe.report.pictures import flow_picture, mesh_picture
from cfdpipe.report.scene import Scene
from cfdpipe.report.scenes.bodies import body_blocks, centre_sections, in_view
from cfdpipe.report.smooth import SmoothSurface
from cfdpipe.report.surfaces import plan_and_side, still_picture
from cfdpipe.simulation.cautions import cautions, disagreement, flagged, method_limits, warning
from cfdpipe.uncertainty.bars import iteration_uncertainty
from cfdpipe.uncertainty.caution import TRUST, Caution, merged, ranked
from cfdpipe.validation.hemisphere import (
    SCORE_HEADER,
    compare_hemisphere,
    published_meridians,
    score_cells,
)

FROM_THE_LEFT = "The wind comes from the left."
LAST_ITERATION = "The centre plane at the last iteration."
LAST_INSTANT = "The centre plane at the run's last instant. It is not the mean flow."
MOST_LISTED = 30
"""Of more bodies than this, the description names only so many."""
RESULT_HEADER = (*QUANTITIES, "Cp min", "Cp max", "Status", "Warning")
Results = Mapping[str, Result]
"""A dome's results, by the name to show for each."""


def result_cells(result: Result) -> list[float | str]:
    """In the order of RESULT_HEADER."""
    figures = (round(result.summary.figure(key), 2) for key in (*QUANTITIES, "cp_min", "cp_max"))
    return [*figures, result.status, warning(result)]


def dome_blocks(
    dome: Dome,
    exposure: Exposure,
    mesh: PolyMesh,
    results: Results,
    readings: Iterable[Reading] = (),
) -> list[Block]:
    """The dome in 3D, its cautions and its figures, and then the details, folded."""
    first = next(iter(results.values())).summary
    scale = CpScale.covering(*((r.surface.cp, r.surface.areas) for r in results.values()))
    surfaces = {flagged(r, name): SmoothSurface.of(*r.skin) for name, r in results.items()}
    line, direction = exposure.centre_line(), first.provenance.wind.get("direction", 0)
    others = centre_sections(dome.scene[1:], direction)
    shown = {
        name: in_view(dome, result, surface)
        for (name, surface), result in zip(surfaces.items(), results.values(), strict=True)
    }
    unsteady = {name: r for name, r in results.items() if r.summary.unsteady}
    steady = {name: r for name, r in results.items() if name not in unsteady}
    flows = [
        Picture(
            flow_picture(r.table("plane"), line, flagged(r, name), scale, others),
            LAST_INSTANT if name in unsteady else LAST_ITERATION,
        )
        for name, r in results.items()
    ]
    rings = chart_row(ring_panels(dome, exposure, results))
    return [
        Paragraph(_description(dome, first)),
        _views(shown, scale),
        *(Paragraph(f"Read {reading}") for reading in readings),
        *(Notice(f"Changed on reading: {mend}") for mend in dome.mends),
        *caution_notices(results, filter(None, [disagreement(results)])),
        Row([coefficient_table(results), extremes_table(results)]),
        *_patch_tables(results),
        *body_blocks(results),
        *(Fold("Fluctuations and peaks", fluctuation_blocks(*run)) for run in unsteady.items()),
        Fold(
            "Plan, side and centre meridian",
            [Picture(plan_and_side(surfaces, scale), FROM_THE_LEFT), *_meridian(dome, results)],
        ),
        Fold("Design codes", _codes(dome, results)),
        Fold("Fitted equations", [*_equations(dome, results), rings]),
        Fold("Flow", flows),
        Fold("Mesh", [Picture(mesh_picture(mesh, line, others), _mesh_caption(first.mesh))]),
        *([Fold("Convergence", _convergence(steady))] if steady else []),
    ]


def caution_notices(results: Results, more: Iterable[Caution] = ()) -> list[Block]:
    """Return a dome's own cautions, by harm. The method's limits stand once on a page."""
    own = (each for name, run in results.items() for each in cautions(name, run))
    return [Notice(caution) for caution in merged([*own, *more]) if not caution.general]


def trust_blocks(results: Iterable[Result]) -> list[Block]:
    """Return the limits of the methods by which these results were solved."""
    limits = ranked(limit for result in results for limit in method_limits(result.summary))
    blocks = [Notice(limit) if limit.errs == "low" else Paragraph(limit) for limit in limits]
    return [Heading(TRUST), *blocks] if blocks else []


def meridian_panel(title: str, results: Results, published: bool = False) -> Panel:
    series = [
        Series(flagged(result, name), ALPHA, result.meridian) for name, result in results.items()
    ]
    if published:
        alpha, curves = published_meridians()
        series += [Series(name, alpha, cp, "points") for name, cp in curves.items()]
    return Panel(title, ALPHA_LABEL, "Cp", series)


def hemisphere_scores(results: Results) -> Table:
    return Table(
        ["Run", "Reference", "Kind", *SCORE_HEADER, "Source"],
        [
            [flagged(r, name), c.name, c.origin.kind, *score_cells(c.scores), c.origin.source]
            for name, r in results.items()
            for c in compare_hemisphere(r)
        ],
        "The hemisphere against published values. A hit is within 0.1 or 20%.",
    )


def ring_panels(dome: Dome, exposure: Exposure, results: Results) -> list[Panel]:
    panels = []
    for h in RING_HEIGHTS:
        points, series = ring_points(exposure, dome.foot + h * dome.height), []
        for colour, (name, result) in enumerate(results.items()):
            short = SeriesFit.from_dict(result.fit["series"])
            rho = np.hypot(points[:, 0], points[:, 1]) / short.radius
            sinusoidal = sinusoidal_cp(result.fit["coefficients"], THETA, h)
            series += [
                Series(flagged(result, name), THETA, result.cp_at(points), "points", colour=colour),
                Series(
                    "" if colour else "sinusoidal fit", THETA, sinusoidal, "dashed", None, colour
                ),
                Series(
                    "" if colour else "series fit", THETA, short.cp(THETA, h, rho), colour=colour
                ),
            ]
        panels.append(Panel(f"Ring at {h:g} H", "theta (degrees)", "Cp", series))
    return panels


def _description(dome: Dome, summary: Summary) -> str:
    record, others = summary.provenance, [body.label for body in dome.scene[1:]]
    sizes = f"span {dome.span:.4g} m, rise {dome.rise:.4g} m, drum {dome.drum_height:.4g} m"
    if dome.meridian and (widest := dome.meridian.width) > 1.005 * dome.span:
        sizes += f", bulge {widest / dome.span:.3g} (a greatest diameter of {widest:.4g} m)"
    z0 = f" with z0 = {record.ground_roughness:.3g} m" if record.ground_roughness else ""
    if len(others) > MOST_LISTED:
        others[MOST_LISTED:] = [f"and {len(others) - MOST_LISTED} more"]
    sentences = [
        f"{dome.shape.shape.capitalize()}, {sizes}.",
        f"Plan: {dome.plan_text}." if dome.form else "",
        f"Wind profile: {record.wind['profile']}{z0}, {summary.u_ref:.4g} m/s at the top, "
        f"Re = {summary.reynolds:.2g}. Grid: {record.grid}.",
        f"The wind blows towards {record.wind['direction']:g}°." if dome.scene or dome.form else "",
        f"With it: {'; '.join(others)}." if others else "",
    ]
    return " ".join(filter(None, sentences))


def _patch_tables(results: Results) -> list[Block]:
    """Return a table for each model, so that a phone shows each whole. The last has the caption."""
    *others, last = (patch_table({name: result}) for name, result in results.items())
    return [Row([*(replace(table, caption="") for table in others), last])]


def _views(surfaces: Mapping[str, SmoothSurface], scale: CpScale) -> Views:
    scenes = {name: Scene(surface, scale) for name, surface in surfaces.items()}
    views = [View(name, still_picture(scene), scene.figure()) for name, scene in scenes.items()]
    caption = "Mean Cp, smoothed between the faces. The arrow is the wind."
    if any(s.cp.min() < scale.low or s.cp.max() > scale.high for s in surfaces.values()):
        caption += " Small spots lie beyond the scale: see the extremes."
    return Views(views, scale, caption)


def _meridian(dome: Dome, results: Results) -> list[Block]:
    hemisphere = (
        dome.shape.shape == "spherical"
        and not dome.form
        and len(dome.scene) < 2
        and np.allclose([dome.rise, dome.height], dome.span / 2)
    )
    picture = chart_row([meridian_panel("Centre meridian", results, hemisphere)])
    return [picture, hemisphere_scores(results)] if hemisphere else [picture]


def _codes(dome: Dome, results: Results) -> list[Block]:
    blocks: list[Block] = []
    is_covered = dome.shape.shape == "spherical" or dome.drum_height > 0
    if dome.round_drum and is_covered and len(dome.scene) < 2:
        for name, result in results.items():
            compared, area = (result.surface, dome.round_drum), result.summary.frontal_area
            if found := drum_blocks(*compared, area) if dome.form else code_blocks(*compared):
                blocks += [Heading(f"Design codes against {flagged(result, name)}", 3), *found]
    return blocks


def _mesh_caption(mesh: Mesh) -> str:
    return (
        f"{mesh.cells:,} cells, non-orthogonality up to {mesh.max_non_orthogonality:.0f}°, "
        f"skewness up to {mesh.max_skewness:.1f}, blockage {mesh.blockage:.2%}."
    )


def _equations(dome: Dome, results: Results) -> list[Block]:
    fits = {flagged(result, name): result.fit for name, result in results.items()}
    errors = {"rmse": "RMS error", "max_error": "Largest error", "r2": "R²"}
    sinusoidal = [[n.lower(), *(f["coefficients"][n] for f in fits.values())] for n in NAMES]
    sinusoidal += [[label, *(fit[key] for fit in fits.values())] for key, label in errors.items()]
    series = [
        [label, *(fit["series"][key] for fit in fits.values())]
        for key, label in (errors | {"holdout_rmse": "RMS on left-out faces"}).items()
    ]
    radius = next(iter(fits.values()))["series"]["radius"]

    def table(title: str, rows: list[list[Any]], caption: str = "") -> Table:
        cells = [[label, *(f"{value:z.3f}" for value in values)] for label, *values in rows]
        return Table([title, *fits], cells, caption)

    return [
        Paragraph(
            f"In both equations h = z / H, where z is the height over the foot of the dome or its "
            f"drum and H = {dome.height:.4g} m that of its top. θ goes round the dome, from 0° "
            "windward to 180° leeward on either side."
        ),
        Paragraph(f"The sinusoidal equation is from {LITERATURE['Gholizadeh and Sadeghi, 2023']}"),
        Paragraph(FORMULA),
        table("Sinusoidal", sinusoidal, LETTERS),
        Paragraph(
            "The series has more terms, so it follows the surface more closely. In it ρ is the "
            f"distance from the axis, over {radius:.4g} m."
        ),
        *(
            Table([name], [[line.strip()] for line in fit["series"]["formula"].splitlines()])
            for name, fit in fits.items()
        ),
        table("Series", series),
    ]


def _convergence(results: Results) -> list[Block]:
    panels, rows = [], []
    for name, result in results.items():
        history, summary = result.table("history"), result.summary
        steps = history["iteration"]
        falling = {"largest change of Cp": history["change"]} | {
            key.replace("_", " of "): values
            for key, values in history.items()
            if key in ("residual_p", "residual_Ux", "residual_k")
        }
        panels += [
            Panel(
                flagged(result, name),
                "iteration",
                "Cp",
                [Series(p, steps[2:], history[p][2:]) for p in "ABC"],
            ),
            Panel(
                "", "iteration", "", [Series(k, steps, v) for k, v in falling.items()], logy=True
            ),
        ]
        y_plus, left = summary.y_plus or {}, iteration_uncertainty(result)
        rows.append(
            [flagged(result, name), summary.iterations]
            + [round(left[key], 3) for key in QUANTITIES]
            + [
                f"{float(f'{y_plus[key]:.2g}'):g}" if y_plus else None
                for key in ("min", "mean", "max")
            ]
        )
    header = ["Model", "Iterations", *(f"± {q}" for q in QUANTITIES), "y+ min", "y+ mean", "y+ max"]
    return [
        chart_row(panels),
        Table(header, rows, "The uncertainty that the iterations leave, and y+ on the dome."),
    ]
