"""The table that ends a run, and what must be read with it."""

import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from cfdpipe.cli.run.outcome import Outcome
from cfdpipe.pressure.patches import ENDS
from cfdpipe.records.summary import QUANTITIES
from cfdpipe.simulation.cautions import (
    DISAGREEMENT,
    LEAST_AREA,
    differing_figures,
    percent,
    unphysical_share,
)
from cfdpipe.uncertainty.bars import bars_note, rounded_up, with_bar
from cfdpipe.uncertainty.caution import Caution, merged, shortlist

UNLIMITED = 10_000
"""A width at which rich never cuts a name or a number short."""


def print_results(cases: Sequence[Outcome]) -> None:
    outcomes = [each for case in cases for each in (case, *case.domes.values())]
    console = Console(width=UNLIMITED)
    console.print()
    _print_table(console, partial(_table, outcomes))
    if solved := [outcome for outcome in outcomes if outcome.result]:
        _print_table(console, partial(_extremes_table, solved))
    for note, style in _notes(outcomes):
        console.print(Text(note, style))


def print_forecasts(cases: Sequence[dict[str, Any]]) -> None:
    if not cases:
        print("No case would be solved.")
        return
    table = Table("dome", "model", "grid", box=None, pad_edge=False)
    for name in ("cells", "minutes"):
        table.add_column(name, justify="right")
    for case in cases:
        figures = f"{case['cells']:,}", f"{case['minutes']:.2f}"
        table.add_row(*map(Text, [case["dome"], case["model"], case["grid"], *figures]))
    _print_table(Console(width=UNLIMITED), lambda narrow: table)
    minutes = float(f"{sum(case['minutes'] for case in cases):.2g}")
    print(
        f"{len(cases)} case{'s' * (len(cases) > 1)} would be solved, in about {minutes:g} minutes "
        "on one core. A case that is slow to settle takes longer."
    )


def _print_table(console: Console, make: Callable[[bool], Table]) -> None:
    table = make(False)
    if sys.stdout.isatty() and console.measure(table).maximum > Console().width:
        table = make(True)
    for line in console.render_lines(table, pad=False):
        text = Text.assemble(*((part.text, part.style or "") for part in line))
        text.rstrip()
        console.print(text)
    console.print()


def _table(outcomes: Sequence[Outcome], narrow: bool) -> Table:
    """A narrow one has each case's grid and uncertainties on a second line."""
    table = Table(box=None, pad_edge=False)
    for name in ("dome", "model") if narrow else ("dome", "model", "grid"):
        table.add_column(name)
    for name in QUANTITIES:
        table.add_column(name, justify="right")
    table.add_column("status")
    for outcome in outcomes:
        dome, model, grid = outcome.names
        names = [dome, f"{model}\n{grid}"] if narrow else [dome, model, grid]
        figures = [_figure(outcome, name, "\n±" if narrow else " ± ") for name in QUANTITIES]
        table.add_row(*map(Text, [*names, *figures]), _status(outcome, narrow))
    return table


def _status(outcome: Outcome, narrow: bool) -> Text:
    """Return the status, which is red unless the run converged and is physical but for a spot."""
    status, style = outcome.status, "green" if outcome.status == "converged" else "bold red"
    if outcome.result and outcome.warning:
        share = unphysical_share(outcome.result.summary)
        status += ("\n" if narrow else ", ") + outcome.warning
        if share and not narrow:
            status += f" on {percent(share)}"
        style = "yellow" if style == "green" and share and share < LEAST_AREA else "bold red"
    return Text(status, style)


def _figure(outcome: Outcome, name: str, plus_minus: str) -> str:
    if not outcome.result:
        return "-"
    bar = f"{plus_minus}{rounded_up(outcome.uncertainty[name]):.2f}" if outcome.uncertainty else ""
    return f"{outcome.result.summary.figure(name):z.2f}{bar}"


def _extremes_table(outcomes: Sequence[Outcome], narrow: bool) -> Table:
    """The whole dome's, for both areas. A narrow one has the larger area on a second line."""
    table, apart = Table(box=None, pad_edge=False), "\n" if narrow else " | "
    for name in ("dome", "model", "over m²", "highest Cp", "lowest Cp", "lowest at"):
        table.add_column(name)
    for outcome in outcomes:
        by_area = outcome.patch_extremes or []
        areas = [f"{found['area']:g}" for found in by_area]
        highest, lowest = ([_furthest(found, end) for found in by_area] for end in ENDS)
        columns = [areas, *([figure for figure, _ in own] for own in (highest, lowest))]
        columns.append(list(dict.fromkeys(region for _, region in lowest)))
        table.add_row(*map(Text, [*outcome.names[:2], *map(apart.join, columns)]))
    return table


def _furthest(found: dict[str, Any], end: str) -> tuple[str, str]:
    """The figure, and its region."""
    values, bars = found["extremes"], found["uncertainty"]
    region = max(values, key=lambda region: ENDS[end] * values[region][end])
    return with_bar(values[region][end], bars and bars[region][end], "+"), region


def _notes(outcomes: Sequence[Outcome]) -> Iterator[tuple[str, str]]:
    if any(outcome.result for outcome in outcomes):
        yield "A, B, C: mean Cp at the windward eave, the crown and the leeward eave.", ""
        yield "Highest, lowest: means over a patch of that area. The report has each region's.", ""
    with_bars = [outcome.result for outcome in outcomes if outcome.result and outcome.uncertainty]
    if any(not result.summary.unsteady for result in with_bars):
        yield "±: from the grid and the iterations.", ""
    if note := bars_note(r for r in with_bars if r.summary.unsteady or r.summary.second_state):
        yield note, ""
    found = merged([*(each for case in outcomes for each in case.cautions), *_disputes(outcomes)])
    for line in ["", *shortlist(found, "The report")] if found else ():
        yield line, "yellow" * line.startswith("Warning")


def _disputes(outcomes: Sequence[Outcome]) -> Iterator[Caution]:
    disputed = [
        dome
        for dome, cases in groupby(sorted(outcomes, key=lambda o: o.names[0]), lambda o: o.names[0])
        if (results := {case.names[1]: case.result for case in cases if case.result})
        and differing_figures(results)
    ]
    if disputed:
        finding = f"The models differ by over {DISAGREEMENT} on {', '.join(disputed)}."
        yield Caution(finding, "The report says where.", "models")
