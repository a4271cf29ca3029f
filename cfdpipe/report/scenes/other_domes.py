"""A scene's other domes in the report."""

from collections.abc import Mapping
from typing import Any

from cfdpipe.pressure.result import Result
from cfdpipe.report.coefficients import coefficient_table, extremes_table, patch_table
from cfdpipe.report.page import Block, Fold, Heading, Notice, Row, Table
from cfdpipe.report.scenes.directions import Summary, envelope_tables
from cfdpipe.simulation.cautions import cautions
from cfdpipe.uncertainty.bars import with_bar
from cfdpipe.uncertainty.caution import merged

WORST = {"drag": max, "uplift": max, "cp_min": min, "cp_max": max}
CAPTION = (
    "The worst over the wind directions, and the direction that the wind then blows towards. Each "
    "dome's coefficients refer to its own size, and to the wind at its own top. To load one, write "
    "its name after `body:` in a loads file."
)


def other_dome_blocks(
    results: Mapping[str, Result], envelopes: Mapping[str, Summary]
) -> list[Block]:
    """Return an overview of the other domes, and then each one's tables. Both are by model."""
    names = list(dict.fromkeys(name for run in results.values() for name in run.domes))
    if not names:
        return []
    rows = [
        [name, model, *(_worst(own["directions"], key) for key in WORST), own["status"]]
        for name in names
        for model, own in _of(name, envelopes).items()
    ]
    header = ["Dome", "Model", "Drag", "Uplift", "Cp min", "Cp max", "Status"]
    blocks: list[Block] = [Heading("The other domes", 3), Table(header, rows, CAPTION)]
    told = {each for model, run in results.items() for each in cautions(model, run)}
    found = [
        caution
        for model, run in results.items()
        for name, own in run.domes.items()
        for caution in cautions(f"{name} / {model}", own)
        if caution not in told and not caution.general
    ]
    blocks += map(Notice, merged(found))
    for name in names:
        own = {model: run.domes[name] for model, run in results.items() if name in run.domes}
        first: list[Block] = [Row([coefficient_table(own), extremes_table(own)]), patch_table(own)]
        title = f"{name}: in the first wind direction, and in each"
        blocks.append(Fold(title, [*first, *envelope_tables(_of(name, envelopes))]))
    return blocks


def _of(name: str, envelopes: Mapping[str, Summary]) -> dict[str, Summary]:
    return {model: each["domes"][name] for model, each in envelopes.items() if "domes" in each}


def _worst(rows: list[dict[str, Any]], key: str) -> str:
    row = WORST[key](rows, key=lambda row: round(row[key], 6))
    bar = (row["uncertainty"] or {}).get(key)
    return f"{with_bar(row[key], bar)} at {row['direction']:g}°"
