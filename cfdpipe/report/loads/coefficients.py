"""The sheet's Cp: where each set's comes from, and its values on the dome and round the drum."""

from collections.abc import Iterator

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.codes.registry import label
from cfdpipe.geometry.outline import Outline
from cfdpipe.loads.cases import Loads
from cfdpipe.loads.sources.patterns import CpField, Source
from cfdpipe.report.codes import round_drum
from cfdpipe.report.page import Block, Paragraph, Table

ANGLES = np.arange(0.0, 181, 30)
INSET = 4.0
"""In degrees of alpha. On the eave itself, a run's nearest face may be the drum's."""


def blocks(loads: Loads) -> Iterator[Block]:
    rows = [[_set(source), source.title, source.basis] for source in loads.sets]
    yield Table(["Set", "Cp from", "Kind and source"], rows)
    outline = loads.dome.outline
    yield _on_dome(loads)
    if outline and outline.drum_height and any(source.covers_drum for source in loads.sets):
        for wall in dict.fromkeys(source.wall for source in loads.sets if source.wall):
            rules = wall.rules
            yield Paragraph(
                f"The drum's wall, by {rules.title}, {rules.clause} (design code): "
                f"{rules.formula}. The drum is {wall.slenderness:.3g} diameters high"
                + (
                    f", and is taken as {wall.read_at:g}."
                    if wall.read_at > wall.slenderness
                    else "."
                )
            )
        yield _on_drum(loads, outline)


def on_meridian(source: Source, field: CpField, outline: Outline, alpha: Floats) -> Floats:
    inset = INSET if source.name in ("cfd", "alone") else 1e-3
    inside = np.clip(alpha, inset, 180 - inset)
    return field.at(outline.revolve(outline.station_of(inside), np.where(alpha < 90, 0.0, 180.0)))


def pattern_name(source: Source, field: CpField) -> str:
    return label(_set(source), field.name)


def _set(source: Source) -> str:
    return source.label or source.name


def _on_dome(loads: Loads) -> Table:
    outline, eave = loads.dome.outline, loads.dome.drum_height
    rows = []
    for source in (source for source in loads.sets if not source.for_drum):
        for field in source.fields:
            cp = field.surface.cp[field.surface.centres[:, 2] >= eave]
            along = on_meridian(source, field, outline, ANGLES) if outline else ()
            cp = np.append(cp, along)
            rows.append([pattern_name(source, field), *_cells(*along, cp.max(), cp.min())])
    angles = [f"α = {ANGLES[0]:g}°", *(f"{angle:g}°" for angle in ANGLES[1:])] if outline else []
    where = (
        "α runs along the centre meridian: 0° at the windward eave (A), 90° at the apex (B) and "
        f"180° at the leeward eave (C). A run is read {INSET:g}° inside the eave. "
        "The extremes are over the whole dome. "
    )
    caption = f"Cp on the dome. {where if outline else ''}pressures.csv has p on every face."
    return Table(["Set", *angles, "Highest", "Lowest"], rows, caption)


def _on_drum(loads: Loads, outline: Outline) -> Table:
    rows = [
        [pattern_name(source, field), *_cells(*round_drum(field.at, outline, ANGLES))]
        for source in loads.sets
        if source.covers_drum and not source.wall
        for field in source.fields
    ]
    walls = dict.fromkeys(source.wall for source in loads.sets if source.wall)
    rows += [[wall.rules.title, *_cells(*wall.cp(ANGLES))] for wall in walls]
    header = ["Set", f"θ = {ANGLES[0]:g}°", *(f"{angle:g}°" for angle in ANGLES[1:])]
    caption = "Cp round the drum, as means over its height and its two sides. θ runs from windward."
    return Table(header, rows, caption)


def _cells(*values: float) -> list[str]:
    return [f"{value:z.2f}" for value in values]
