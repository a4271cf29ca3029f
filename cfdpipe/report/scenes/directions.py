"""A dome's wind directions in the report."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cfdpipe.arrays import Floats
from cfdpipe.report.charts import COLOURS, to_png
from cfdpipe.report.page import Block, Fold, Heading, Notice, Paragraph, Picture, Table
from cfdpipe.report.scenes.bodies import BODY_FORCES, BODY_HEADER, body_rows
from cfdpipe.uncertainty.bars import rounded_up

Summary = Mapping[str, Any]
"""The content of an envelope's summary.json."""
DIRECTIONS = "A direction is where the wind blows to, in degrees from +x towards +y."
RATIOS = (
    "A ratio is to the same dome alone on the ground, each in the wind at its own top. "
    "A direction that symmetry repeats takes the other's run."
)
REPEATS = "The other directions repeat these, by the dome's symmetry."


def direction_blocks(summaries: Mapping[str, Summary]) -> list[Block]:
    """By model."""
    several = any(len(summary["directions"]) > 1 for summary in summaries.values())
    blocks: list[Block] = [Heading("Wind directions" if several else "Against the dome alone", 3)]
    for model, summary in summaries.items():
        blocks += [Paragraph(f"{model}: {governing_sentence(summary)}")] if several else []
        if unsettled := _unsettled(summary):
            blocks.append(Notice(f"With {model}, these runs did not converge: {unsettled}."))
    if several:
        blocks.append(Picture(polar_chart(summaries), f"{DIRECTIONS} Open marks did not converge."))
    blocks += [_directions(model, summary) for model, summary in summaries.items()]
    if several:
        blocks.append(Fold("Envelope of Cp", [_parts(*each) for each in summaries.items()]))
        blocks.append(Fold("Forces on the other bodies, by direction", _bodies(summaries)))
    return blocks


def envelope_tables(summaries: Mapping[str, Summary]) -> list[Block]:
    """Return the tables of one of a scene's other domes, from its envelopes by model."""
    return [table(*each) for table in (_directions, _parts) for each in summaries.items()]


def governing_sentence(summary: Summary) -> str:
    worst = summary["governing"]
    return (
        f"the shear is largest in a wind towards {worst['shear']:g}°, the uplift towards "
        f"{worst['uplift']:g}° and the local suction towards {worst['suction']:g}°"
        + ("." if summary["status"] == "converged" else f" (some runs are {summary['status']}).")
    )


def polar_chart(summaries: Mapping[str, Summary]) -> bytes:
    figure = Figure(figsize=(9.2, 4.9), layout="constrained")
    for axes, name in zip(
        figure.subplots(1, 2, subplot_kw={"polar": True}), ("drag", "uplift"), strict=True
    ):
        least = 0.0
        for colour, (model, summary) in zip(COLOURS, summaries.items(), strict=False):
            rows = sorted(summary["directions"], key=lambda row: row["direction"])
            angles, values = np.array([[np.radians(r["direction"]), r[name]] for r in rows]).T
            least = min(least, values.min())
            fills = [colour if row["status"] == "converged" else "white" for row in rows]
            label = (
                model if summary["status"] == "converged" else f"{model} (some {summary['status']})"
            )
            axes.plot(*_joined(angles, values), color=colour, label=label)
            axes.scatter(angles, values, c=fills, edgecolors=colour, zorder=3, clip_on=False)
            if all(row[f"{name}_ratio"] for row in rows):
                lone = values / [row[f"{name}_ratio"] for row in rows]
                axes.plot(*_joined(angles, lone), "--", color=colour, lw=1, label=f"{model}, alone")
        axes.set_rmin(1.2 * least)
        axes.set_rmax(1.08 * axes.get_rmax())
        axes.yaxis.set_major_locator(MaxNLocator(4, prune="both"))
        axes.set_title(name.capitalize(), fontsize=11)
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=2, fontsize=9
    )
    return to_png(figure)


def _joined(angles: Floats, values: Floats) -> tuple[Floats, Floats]:
    """A curve through the marks, which closes unless most of the circle is missing."""
    if angles[0] + 2 * np.pi - angles[-1] < np.pi:
        angles, values = np.append(angles, angles[0] + 2 * np.pi), np.append(values, values[0])
    dense = np.union1d(angles, np.linspace(angles[0], angles[-1], 180))
    return dense, np.interp(dense, angles, values)


def _unsettled(summary: Summary) -> str:
    rows = summary["directions"]
    runs = {row["run"]: row["status"] for row in rows}
    runs |= {row["run_alone"]: row["status_alone"] for row in rows}
    runs |= {
        f"{row['run']} on the coarser grid, which its ± rests on": "unconverged"
        for row in rows
        if row.get("status_coarser") == "unconverged"
    }
    return ", ".join(f"{run} ({s})" for run, s in runs.items() if s not in (None, "converged"))


def _directions(model: str, summary: Summary) -> Table:
    def figure(row: Summary, key: str) -> str:
        bar = f" ± {rounded_up(row['uncertainty'][key]):.2f}" if row["uncertainty"] else ""
        return f"{row[key]:z.2f}{bar}"

    rounded: tuple[str, ...] = (
        "side",
        "cp_min",
        "cp_max",
        "drag_ratio",
        "uplift_ratio",
        "cp_min_ratio",
    )
    shown, caption = summary["directions"], RATIOS
    if "body" in summary:
        rounded, caption = rounded[:3], DIRECTIONS
    elif not any(row["run_alone"] or row["bodies"] for row in shown):
        runs = {row["run"]: row for row in reversed(shown)}
        shown = [row for row in shown if runs[row["run"]] is row]
        rounded, caption = rounded[:3], REPEATS if len(shown) < len(summary["directions"]) else ""
    rows = [
        [f"{row['direction']:g}°", figure(row, "drag"), figure(row, "uplift")]
        + [None if row[key] is None else f"{row[key]:z.2f}" for key in rounded]
        + [row["status"], row["run"]]
        for row in shown
    ]
    header = ["Direction", "Drag", "Uplift", "Side", "Cp min", "Cp max"]
    header += ["Drag ratio", "Uplift ratio", "Cp min ratio"][: len(rounded) - 3]
    return Table([*header, "Status", "Run"], rows, f"{model}. {caption}")


def _parts(model: str, summary: Summary) -> Table:
    rows = [
        [
            name,
            f"{p['cp_max']:z.2f}",
            f"{p['direction_max']:g}°",
            f"{p['cp_min']:z.2f}",
            f"{p['direction_min']:g}°",
        ]
        for name, p in summary["parts"].items()
    ]
    status = "" if summary["status"] == "converged" else f" (some runs are {summary['status']})"
    caption = f"{model}{status}. Each sector is named by the angle of its middle from +x."
    return Table(
        ["Part", "Highest Cp", "In a wind towards", "Lowest Cp", "In a wind towards"], rows, caption
    )


def _bodies(summaries: Mapping[str, Summary]) -> list[Block]:
    rows = [
        [model, f"{row['direction']:g}°", *cells, row["status"]]
        for model, summary in summaries.items()
        for row in summary["directions"]
        for cells in body_rows(row["bodies"])
    ]
    return (
        [Table(["Model", "Direction", *BODY_HEADER, "Status"], rows, BODY_FORCES)] if rows else []
    )
