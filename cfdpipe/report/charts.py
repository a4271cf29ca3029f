"""Line charts, and figures as the bytes of a file. None uses pyplot's global state."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from cfdpipe.errors import InputError
from cfdpipe.report.page import Picture, Row

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#999999")
MARKERS = "os^Dv<>P"
PANEL_INCHES = (4.6, 3.5)
MARGINS = {"left": 0.85, "right": 0.15, "bottom": 0.55, "top": 0.33}
"""Round each panel, in inches."""
DOTS_PER_INCH = 100
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
Style = Literal["line", "dashed", "points", "joined", "faint"]
"""`joined` is points on a line, and `faint` a thin line behind the others."""
UNDATED: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}
"""The formats of figures, each with the metadata that would make equal figures differ."""


@dataclass(frozen=True)
class Series:
    """An empty label keeps a series out of the legend. Equal `colour` indices match."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Style = "line"
    error: ArrayLike | None = None
    colour: int | None = None


@dataclass(frozen=True)
class Shade:
    """A range of x, tinted over the panel's height."""

    label: str
    start: float
    end: float
    colour: int = -1


@dataclass(frozen=True)
class Band:
    """The area between two curves."""

    label: str
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    colour: int = -1


@dataclass(frozen=True)
class Panel:
    title: str
    xlabel: str
    ylabel: str
    series: Sequence[Series]
    logx: bool = False
    logy: bool = False
    shades: Sequence[Shade | Band] = ()


def chart(panels: Sequence[Panel], columns: int = 2, lone_zoom: float = 1.35) -> bytes:
    """The panels in rows of `columns`. A lone panel is enlarged by `lone_zoom`."""
    if not panels:
        raise ValueError("a chart needs at least one panel")
    columns = min(columns, len(panels))
    rows = math.ceil(len(panels) / columns)
    zoom = lone_zoom if len(panels) == 1 else 1.0
    width, height = PANEL_INCHES
    figure = Figure(figsize=(zoom * width * columns, zoom * height * rows))
    for number, panel in enumerate(panels, start=1):
        axes = figure.add_subplot(rows, columns, number)
        entries = draw_panel(axes, panel)
        axes.title.set_fontsize(11)
        if entries:
            legend = axes.legend(entries.values(), entries, fontsize=8, ncols=1 + len(entries) // 9)
            for text in legend.get_texts():
                text.set_parse_math(False)
    if all(map(_fits_margins, figure.axes)):
        set_margins(figure, rows, columns, **MARGINS)
    else:
        figure.set_layout_engine("constrained")
    return to_png(figure)


def chart_row(panels: Sequence[Panel]) -> Row:
    """Return a picture of each panel. They stand side by side, or on a phone one under another."""
    return Row([Picture(chart([panel], lone_zoom=1.0)) for panel in panels])


def set_margins(
    figure: Figure, rows: int, columns: int, left: float, right: float, bottom: float, top: float
) -> None:
    """Leave so many inches round each panel. matplotlib's own layout is slower than drawing."""
    width, height = figure.get_size_inches()
    figure.subplots_adjust(
        left=left / width,
        right=1 - right / width,
        bottom=bottom / height,
        top=1 - top / height,
        wspace=(left + right) / (width / columns - left - right),
        hspace=(bottom + top) / (height / rows - bottom - top),
    )


def format_of(file: Path) -> str:
    """Return the format that a figure's file asks for by its suffix."""
    kind = file.suffix.lower().removeprefix(".") or "png"
    if kind not in UNDATED:
        suffixes = ", ".join(f".{each}" for each in UNDATED)
        raise InputError("a figure cannot have this format", f"Use one of {suffixes}.", file=file)
    return kind


def to_png(figure: Figure) -> bytes:
    return figure_bytes(figure, "png")


def figure_bytes(figure: Figure, kind: str, dots_per_inch: int = DOTS_PER_INCH) -> bytes:
    """Return a figure's file, with dollar signs in its text left as typed."""
    for text in figure.findobj(Text):
        if r"\mathdefault" not in text.get_text():  # matplotlib's own powers of ten
            text.set_parse_math(text.get_text() == "")  # ticks get their text when drawn
    stream = BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        figure.savefig(stream, format=kind, dpi=dots_per_inch, metadata=UNDATED[kind])
    return stream.getvalue()


def draw_panel(axes: Axes, panel: Panel, weight: float = 1.0) -> dict[str, Any]:
    """Draw a panel, and return its legend's entries. `weight` scales the lines and markers."""
    entries: list[tuple[Any, str]] = []
    for number, series in enumerate(panel.series):
        index = number if series.colour is None else series.colour
        handle = axes.errorbar(
            np.asarray(series.x),
            np.asarray(series.y, dtype=float),
            yerr=None if series.error is None else np.asarray(series.error, dtype=float),
            color=COLOURS[index % len(COLOURS)],
            linestyle={"dashed": "--", "points": "none"}.get(series.style, "-"),
            marker=MARKERS[index % len(MARKERS)] if series.style in ("points", "joined") else "",
            markersize=4 * weight,
            linewidth=(0.4 if series.style == "faint" else 1.5) * weight,
            elinewidth=0.8,
            capsize=2,
        )
        entries.append((handle, series.label))
    entries += [(_draw_shade(axes, shade), shade.label) for shade in panel.shades]
    if panel.logx:
        axes.set_xscale("log")
    elif isinstance(locator := axes.xaxis.get_major_locator(), MaxNLocator):
        locator.set_params(nbins=7)  # more would run long numbers together
    if panel.logy:
        axes.set_yscale("log")
        if _decades(axes.yaxis) > 3:  # minor ticks would crowd, and they and mathtext are slow
            axes.yaxis.set_minor_locator(NullLocator())
            axes.yaxis.set_major_formatter(_power_of_ten)
    axes.set_title(panel.title, parse_math=False, y=1)
    axes.set_xlabel(panel.xlabel, parse_math=False)
    axes.set_ylabel(panel.ylabel, parse_math=False)
    axes.grid(color="#e3e6ea", linewidth=0.7)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    return {label: handle for handle, label in entries if label}


def _decades(axis: Axis) -> float:
    return float(np.ptp(np.log10(axis.get_view_interval())))


def _power_of_ten(value: float, position: float) -> str:
    return "10" + str(round(math.log10(value))).translate(SUPERSCRIPTS)


def _fits_margins(axes: Axes) -> bool:
    """Whether its numbers are short and its legend is small, as most are."""
    legend, y = axes.get_legend(), axes.yaxis
    labels = [text.get_text() for text in legend.get_texts()] if legend else []
    if len(labels) > 8 or any(len(text) > 45 or "\n" in text for text in labels):
        return False
    if "\n" in axes.get_title() + axes.get_xlabel() + axes.get_ylabel():
        return False
    if y.get_scale() == "log":
        return _decades(y) > 3
    return max(map(len, y.get_major_formatter().format_ticks(list(y.get_majorticklocs())))) <= 6


def _draw_shade(axes: Axes, shade: Shade | Band) -> Any:
    look: dict[str, Any] = {"color": COLOURS[shade.colour], "alpha": 0.2, "linewidth": 0}
    if isinstance(shade, Shade):
        return axes.axvspan(shade.start, shade.end, **look)
    return axes.fill_between(shade.x, shade.low, shade.high, **look)
