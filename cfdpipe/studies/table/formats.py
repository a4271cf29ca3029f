"""The coefficient table as CSV, Markdown and LaTeX."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from cfdpipe.files.output import write_csv, write_text
from cfdpipe.pressure.regions import EXTREMES_NOTE, NOT_DESIGN_VALUES, REGIONS, Extremes
from cfdpipe.report.cells import column_format
from cfdpipe.report.coefficients import cp_range
from cfdpipe.uncertainty.bars import UNCERTAINTY_NOTE, rounded_up

MEANS_NOTE = (
    f"Mean Cp from steady RANS, referred to the speed at the apex. {NOT_DESIGN_VALUES}. They lie "
    f"at the windward eave, the crown and the leeward eave. {UNCERTAINTY_NOTE}"
)
HEADER = ("drum / span", "rise / span", "model", "A", "B", "C", "status")
EXTREMES_HEADER = (*HEADER[:3], *REGIONS, "status")


def cell(row: Mapping[Any, Any], point: str) -> str:
    bar = rounded_up(row[f"{point}_uncertainty"])
    return f"{round(row[point], 2) + 0.0:.2f} ± {bar:.2f}"


def extreme_columns(extremes: Extremes) -> dict[str, float]:
    """`windward_max` and so on, empty for a region that the dome lacks."""
    return {
        f"{region}_{end}": extremes.get(region, {}).get(end, math.nan)
        for region in REGIONS
        for end in ("max", "min")
    }


def extreme_cells(row: Mapping[Any, Any]) -> list[str]:
    ends = ({end: row[f"{region}_{end}"] for end in ("max", "min")} for region in REGIONS)
    return [cp_range(None if math.isnan(own["max"]) else own) for own in ends]


def write_all(table: pd.DataFrame, folder: Path) -> None:
    write_csv(folder / "coefficients.csv", table.round(4).to_dict("list"))
    drum, rise = (column_format(table[key].tolist()) for key in ("drum_ratio", "rise_ratio"))
    means: list[Sequence[str]] = [HEADER]
    extremes: list[Sequence[str]] = [EXTREMES_HEADER]
    for row in table.sort_values("model", kind="stable").to_dict("records"):
        dome = [format(row["drum_ratio"], drum), format(row["rise_ratio"], rise), row["model"]]
        means.append([*dome, *(cell(row, point) for point in "ABC"), row["status"]])
        extremes.append([*dome, *extreme_cells(row), row["status"]])
    for suffix, layout in (("md", _markdown), ("tex", _latex)):
        text = "\n".join([*layout(MEANS_NOTE, means), *layout(EXTREMES_NOTE, extremes)])
        write_text(folder / f"coefficients.{suffix}", text)


def _markdown(note: str, rows: Sequence[Sequence[str]]) -> list[str]:
    header, *body = rows
    lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *body)]
    return [note, "", *lines, ""]


def _latex(note: str, rows: Sequence[Sequence[str]]) -> list[str]:
    header, *body = (" & ".join(map(_latex_cell, row)) + r" \\" for row in rows)
    begin = r"\begin{tabular}{rrl" + "r" * (len(rows[0]) - 4) + "l}"
    return [
        f"% {note}",
        begin,
        r"\hline",
        header,
        r"\hline",
        *body,
        r"\hline",
        r"\end{tabular}",
        "",
    ]


def _latex_cell(text: str) -> str:
    if "±" in text:
        return f"${text}$".replace("±", r"\pm")
    return re.sub(r"[-+]\d+\.\d+", r"$\g<0>$", text).replace("–", "--")
