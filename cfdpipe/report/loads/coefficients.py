"""The sheet's Cp: where each set's comes from, and its values on the dome and round the drum."""

from collections.abc import Iterator

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.codes.registry import dome_code, label
from cfdpipe.codes.walls import UNSTATED_ROUGHNESS, Wall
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
            yield Paragraph(" ".join(_wall(wall, loads)))
        yield _on_drum(loads, outline)


def _wall(wall: Wall, loads: Loads) -> Iterator[str]:
    rules = wall.rules
    yield f"The drum's wall, by {rules.title}, {rules.clause} (design code): {rules.formula}."
    taken = f", and the formula takes it as {wall.read_at:g}" * (wall.read_at > wall.slenderness)
    yield f"The drum is {wall.slenderness:.5g} diameters high{taken}."
    if wall.name == "en1991" and wall.cylinder:
        if not wall.cylinder.roughness:
            yield f"The dome has no `roughness`, so k is taken as {1e3 * UNSTATED_ROUGHNESS:g} mm."
        yield (
            ", ".join(f"{name} = {value:.5g}" for name, value in wall.cylinder.terms.items()) + "."
        )
    if rules.force_coefficient:
        yield f"Δ is {wall.added_suction:.4f}."
    yield f"The drag coefficient is {wall.drag:.4f}."
    if rules.isolated and dome_code(loads.job.spec.site.code) == "asce7":
        yield "ASCE 7 gives an isolated tank 0.63 (29.4.2.1). Its own Cp is not on record."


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
            cp = field.at(field.surface.centres[field.surface.centres[:, 2] >= eave])
            along = on_meridian(source, field, outline, ANGLES) if outline else ()
            cp = np.append(cp, along)
            rows.append([pattern_name(source, field), *_cells(*along, cp.max(), cp.min())])
    angles = [f"α = {ANGLES[0]:g}°", *(f"{angle:g}°" for angle in ANGLES[1:])] if outline else []
    where = (
        "α runs along the centre meridian: 0° at the windward eave, 90° at the apex and 180° at "
        "the leeward eave. The extremes are over the whole dome. "
    )
    if any(source.covers_drum and source.status for source in loads.sets):
        where += (
            "These are values at points, not the A, B and C of a run or of the explorer, which "
            f"are means over patches. A run is read {INSET:g}° inside the eave. "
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
    return [f"{value:z.3f}" for value in values]
