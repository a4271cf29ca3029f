"""A, B and C of any spherical dome within the published table, without OpenFOAM."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.codes.cap import ROUNDING, require_range
from cfdpipe.errors import InputError, OutOfRangeError
from cfdpipe.files.shipped import shipped
from cfdpipe.files.tables.table import Column, read_table
from cfdpipe.pressure.status import STATUSES

DEFAULT_MODEL = "kOmegaSST"
POINTS = ("A", "B", "C")
COLUMNS = (
    *(Column(name) for name in ("rise_ratio", "drum_ratio", *POINTS)),
    *(Column(f"{point}_uncertainty") for point in POINTS),
    Column("model", text=True),
    Column("status", text=True),
)

Ratios = tuple[float, float]


@dataclass(frozen=True)
class DomeCoefficients:
    """Mean Cp on three patches of a spherical dome, as `dome_coefficients` returns them.

    They are not design values: parts of the dome take more pressure and more suction.

    Attributes:
        A: At the windward eave.
        B: At the crown.
        C: At the leeward eave.
        A_uncertainty: Of A: that of the runs' numerics, plus that of interpolating between them.
        B_uncertainty: The same, of B.
        C_uncertainty: The same, of C.
        model: The turbulence model.
        status: The worst among the runs that the values come from.
        warnings: One sentence for each of those runs that did not converge.
    """

    A: float
    B: float
    C: float
    A_uncertainty: float
    B_uncertainty: float
    C_uncertainty: float
    model: str
    status: str
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Run:
    values: Floats
    uncertainties: Floats
    status: str


def published_table() -> Path:
    return shipped("results/published") / "coefficients.csv"


def dome_coefficients(
    rise_ratio: float, drum_ratio: float, model: str = DEFAULT_MODEL, table: Path | None = None
) -> DomeCoefficients:
    """A, B and C of a spherical dome, interpolated in the published table. No OpenFOAM is needed.

    Args:
        rise_ratio: The dome's rise over its span.
        drum_ratio: The drum's height over the span.
        model: The turbulence model, `kOmegaSST` or `kEpsilon` in the published table.
        table: A `coefficients.csv` of your own, to use instead.

    Returns:
        The three coefficients, each with its uncertainty.

    Raises:
        OutOfRangeError: The dome lies outside the table, which is never extrapolated.
        InputError: The table cannot be read, or lacks the model.
    """
    path = published_table() if table is None else Path(table)
    model, runs = _read_runs(path, model)
    axes = [sorted({ratios[axis] for ratios in runs}) for axis in (0, 1)]
    place = (
        require_range("the table", "rise / span", rise_ratio, axes[0][0], axes[0][-1]),
        require_range("the table", "drum / span", drum_ratio, axes[1][0], axes[1][-1]),
    )
    brackets = [_bracket(knots, value) for knots, value in zip(axes, place, strict=True)]
    weights = {(r, d): brackets[0][r] * brackets[1][d] for r, d in product(*brackets)}
    if missing := sorted(weights.keys() - runs.keys()):
        raise OutOfRangeError(
            f"there is no {model} run at {_name(missing[0])} to interpolate from",
            "Add that dome to the table, or run CFD for yours.",
            file=path,
        )
    values = np.sum([w * runs[corner].values for corner, w in weights.items()], axis=0)
    spread = np.sum([w * runs[corner].uncertainties for corner, w in weights.items()], axis=0)
    for axis in (0, 1):
        for across, weight in brackets[1 - axis].items():
            line = {key[axis]: run.values for key, run in runs.items() if key[1 - axis] == across}
            spread += weight * _interpolation_error(line, list(brackets[axis]), place[axis])
    statuses = {corner: runs[corner].status for corner in weights}
    warnings = tuple(
        f"The table's run at {_name(corner)} was {status}."
        for corner, status in statuses.items()
        if status != "converged"
    )
    a, b, c, da, db, dc = map(float, np.append(values, spread))
    worst = max(statuses.values(), key=STATUSES.index)
    return DomeCoefficients(a, b, c, da, db, dc, model, worst, warnings)


def _name(ratios: Ratios) -> str:
    return f"rise / span {ratios[0]:g}, drum / span {ratios[1]:g}"


def _bracket(knots: list[float], value: float) -> dict[float, float]:
    """The one or two knots that `value` takes after, with their weights."""
    nearest = min(knots, key=lambda knot: abs(knot - value))
    if abs(nearest - value) <= ROUNDING:
        return {nearest: 1.0}
    high = int(np.searchsorted(knots, value))
    share = (value - knots[high - 1]) / (knots[high] - knots[high - 1])
    return {knots[high - 1]: 1 - share, knots[high]: share}


def _interpolation_error(line: dict[float, Floats], ends: list[float], value: float) -> Floats:
    """The larger gap between the chord and a parabola through the next knot on either side."""
    if len(ends) == 1:
        return np.zeros(3)
    low, high = ends
    slope = (line[high] - line[low]) / (high - low)
    knots = sorted(line)
    outer = [k for k in knots if k < low][-1:] + [k for k in knots if k > high][:1]
    bends = [((line[k] - line[high]) / (k - high) - slope) / (k - low) for k in outer]
    # Two knots show no curvature: allow for a parabola that is level at one of them.
    bend = np.abs(bends or [slope / (high - low)]).max(axis=0)
    return bend * (value - low) * (high - value)


def _read_runs(path: Path, model: str) -> tuple[str, dict[Ratios, _Run]]:
    """The model as the table spells it, and its runs."""
    if not path.is_file():
        raise InputError(
            "there is no such coefficient table",
            "Name an existing one, or make it with `snakemake publish`.",
            file=path,
        )
    table = read_table(path, COLUMNS)
    models = {str(name).lower(): str(name) for name in table["model"]}
    if model.lower() not in models:
        choices = ", ".join(sorted(models.values()))
        raise InputError(f"no runs of model {model!r}", f"Choose one of {choices}.", file=path)
    runs: dict[Ratios, _Run] = {}
    for row in np.flatnonzero(np.char.lower(table["model"].astype(str)) == model.lower()):
        ratios = (float(table["rise_ratio"][row]), float(table["drum_ratio"][row]))
        run = _Run(
            np.array([table[point][row] for point in POINTS]),
            np.array([table[f"{point}_uncertainty"][row] for point in POINTS]),
            str(table["status"][row]).lower(),
        )
        if fault := "this dome is listed twice" if ratios in runs else _fault(run):
            raise InputError(fault, "Correct the row.", file=path, place=_name(ratios))
        runs[ratios] = run
    return models[model.lower()], runs


def _fault(run: _Run) -> str:
    if run.status not in STATUSES:
        return f"the status {run.status!r} is none of {', '.join(STATUSES)}"
    if not np.isfinite([run.values, run.uncertainties]).all() or (run.uncertainties < 0).any():
        return "a value is missing or an uncertainty is negative"
    return ""
