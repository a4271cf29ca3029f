"""An unsteady run's part of the report."""

import numpy as np

from cfdpipe.pressure.fluctuations import FORCES, LEAST_EPOCH
from cfdpipe.pressure.places import ALPHA
from cfdpipe.pressure.result import Result
from cfdpipe.records.summary import UnsteadyRun
from cfdpipe.report.charts import Band, Panel, Series, Shade, chart, chart_row
from cfdpipe.report.coefficients import LABELS
from cfdpipe.report.colours import CpScale
from cfdpipe.report.page import Block, Paragraph, Picture, Table
from cfdpipe.report.smooth import SmoothSurface
from cfdpipe.report.surfaces import plan_and_side
from cfdpipe.signals.estimates import LEAST_EPOCHS
from cfdpipe.signals.spectra import RELATIVE_ERROR
from cfdpipe.simulation.cautions import flagged
from cfdpipe.uncertainty.bars import STANDARD_ERRORS, rounded_up

ALPHA_LABEL = "alpha (degrees along the centre arc)"
BARS = "Each ± and each band is twice the standard error that the record's length leaves."
STATISTICS = {"rms": "RMS", "peak_min": "Least peak", "peak_max": "Greatest peak"}


def fluctuation_blocks(name: str, result: Result) -> list[Block]:
    label, skin = flagged(result, name), result.skin[0]
    rms = result.on_faces("cp_rms")
    surface, scale = (
        SmoothSurface.of(skin, rms),
        CpScale(0, CpScale.covering((rms, skin.areas)).high),
    )
    return [
        Paragraph(record_in_words(label, result)),
        _table(label, result),
        Picture(plan_and_side({label: surface}, scale, "RMS Cp"), "RMS Cp, about the mean."),
        chart_row(meridian_panels(label, result)),
        Paragraph(BARS),
        force_picture(label, result),
    ]


def record_in_words(label: str, result: Result) -> str:
    run = result.summary.unsteady_run
    words = (
        f"{label} recorded {run.duration:g} span / U_ref ({_seconds(run, run.duration)}), "
        f"after a start-up of {run.start_up:g}. "
    )
    if gusts := run.gusts:
        words += (
            "The gusts were made for intensities of {:.0%}, {:.0%} and {:.0%} along, across and "
            "upward, and a length of {:.3g} m. "
        ).format(*gusts.intensities, gusts.lengths[0])
    else:
        words += "The wind has no gusts, so the fluctuations are the wake's alone. "
    if peaks := run.peaks:
        words += (
            f"A peak is the mean extreme of {_seconds(run, peaks.duration)}, "
            f"for pressures averaged over {_seconds(run, peaks.averaging_time)}. "
        )
    else:
        words += f"Peaks need a record of {LEAST_EPOCH * LEAST_EPOCHS}, so there are none. "
    if run.strouhal is None or run.strouhal_error is None:
        return words + "The side force has no distinct frequency, so there is no Strouhal number."
    bar = STANDARD_ERRORS * run.strouhal_error
    return words + f"The Strouhal number on the span is {run.strouhal:.3f} ± {bar:.3f}."


def meridian_panels(label: str, result: Result) -> list[Panel]:
    """The mean with any peaks, and the RMS."""
    table = result.table("meridian")

    def panel(ylabel: str, names: dict[str, str]) -> Panel:
        series, bands = [], []
        for colour, (column, name) in enumerate(names.items()):
            values, bar = table[column], STANDARD_ERRORS * table[f"{column}_error"]
            if not np.isnan(values).all():
                series.append(Series(name, ALPHA, values, colour=colour))
                bands.append(Band("", ALPHA, values - bar, values + bar, colour))
        return Panel(label, ALPHA_LABEL, ylabel, series, shades=bands)

    levels = {"cp": "mean", "cp_peak_min": "least peak", "cp_peak_max": "greatest peak"}
    return [panel("Cp", levels), panel("RMS Cp", {"cp_rms": ""})]


def force_picture(label: str, result: Result) -> Picture:
    history, spectra = result.table("history"), result.table("spectra")
    start_up = result.summary.unsteady_run.start_up
    dropped = [Shade("start-up", history["time"][0], start_up)] if history["start_up"][0] else []
    series = [Series(force, history["time"], history[force]) for force in FORCES]
    panels = [Panel(label, "time (span / U_ref)", "coefficient", series, shades=dropped)]
    caption = "The forces."
    if len(frequency := spectra["frequency"]):
        series = [Series(force, frequency, frequency * spectra[force]) for force in FORCES]
        panels.append(Panel("Spectra", "f span / U_ref", "f S(f)", series, True, True))
        caption += f" Each point of a spectrum has a standard error of {RELATIVE_ERROR:.0%}."
    return Picture(chart(panels), caption)


def _table(label: str, result: Result) -> Table:
    run, faces = result.summary.unsteady_run, result.table("surface")
    shown = [key for key in STATISTICS if run.peaks or key == "rms"]
    rows = [
        [title, _cell(result.summary.figure(name), own.error)]
        + [_cell(getattr(own, key), getattr(own, f"{key}_error")) for key in shown]
        for name, title in (LABELS | {"side": "Side force"}).items()
        for own in [run.coefficients[name]]
    ]
    worst = ["Cp on the worst face", "–"]
    for key in shown:
        values = faces[f"cp_{key}"]
        face = values.argmin() if key == "peak_min" else values.argmax()
        worst.append(_cell(values[face], faces[f"cp_{key}_error"][face]))
    header = [label, "Mean", *(STATISTICS[key] for key in shown)]
    return Table(header, [*rows, worst], f"{BARS} Do not design with these peaks.")


def _cell(value: float, error: float) -> str:
    return f"{value:z.2f} ± {rounded_up(STANDARD_ERRORS * error):.2f}"


def _seconds(run: UnsteadyRun, time: float) -> str:
    rounded = float(f"{time * run.time_unit:.3g}")
    return f"{rounded:g} s"
