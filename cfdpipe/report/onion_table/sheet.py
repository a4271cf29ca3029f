"""The table with all that its user must know, as blocks of a page and as columns of numbers."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from cfdpipe.atlas.family import LABELS
from cfdpipe.atlas.table.checks import EQUATION, EXCESSES, RMS, TOLERANCE, ZONED, Check
from cfdpipe.atlas.table.design import FAULTY, STEP, OnionTable
from cfdpipe.atlas.table.zones import RESULTANTS, SECTOR_EDGES, SECTORS, ZONES
from cfdpipe.equation.sinusoidal import FORMULA, NAMES
from cfdpipe.report.page import Block, Drawing, Heading, Notice, Paragraph, Table

LETTERS = [name.lower() for name in NAMES]
CSV_KEYS = {"rise": "rise_ratio", "drum_height": "drum_ratio"}
"""As in the table of spherical domes."""
OF_EQUATION = (RMS, *EXCESSES[:2])
"""The checks of it that are shown. The CSV file has all."""
SCOPE = (
    "A proposal from steady RANS, which no measurement on an onion checks. It gives mean Cp for "
    "the main structure, not peaks for cladding. It leaves out gusts, internal pressure, friction, "
    "the side force of vortex shedding, a finial, ribs, a building below and neighbours. Its "
    "margin does not cover the turbulence model's error; behind a tall drum the suction of a "
    "steady run is too weak."
)
USE = (
    "The pressure is q Cp, normal to the surface and positive inward. q is the velocity pressure "
    "of the mean wind at the height H of the tip, for every zone. Apply your code's gust factor "
    "and internal pressure. Load all zones at once, for the wind from any side. Interpolate "
    "linearly between the rows, in one key after the other, and never extrapolate. A row without "
    "a drum has values for the drum's zones only for that interpolation. The loads are upper "
    "values, so take no credit for them where the wind relieves another load."
)
RULE = (
    "It starts from the zone's mean in its worst terrain: the greatest suction or, to windward, "
    f"the pressure if that is greater. That is rounded outward to {STEP}, and moved further out "
    "until each resultant reaches the atlas's value plus its uncertainty: in each terrain, on the "
    "rows and halfway between them."
)
SHORT = {"converged": "conv.", "oscillating": "osc.", "unconverged": "NOT"}
STATUS_NOTE = (
    "A row's status is the worst of its estimates in those terrains: converged, oscillating, or "
    "NOT converged. † marks a row that rests in part on runs whose Cp is not physical somewhere."
)
RESULTANTS_NOTE = (
    "The resultants are those of the zones, rounded up. With A the frontal area of the dome above "
    "the eave, and T = A + span × drum that of the whole: drag is over q T, uplift over "
    "q π span² / 4, and the moment about the middle of the foot over q T H. Dome drag is over q A, "
    "and the dome moment about the middle of the eave over q A rise. The coefficients a to f are "
    f"those of {FORMULA}, with h = z / H and θ from 0 to 180° (Gholizadeh and Sadeghi, 2023). They "
    "are fitted in the smoothest terrain and have no margin. RMS is that fit's error."
)
CHECKS_NOTE = (
    "The table, interpolated as above, against each dome's whole surface in that dome's own "
    "terrain. Random estimates lie between the rows. Test runs are not in the atlas. An excess is "
    "the table's resultant over the surface's, less 1; a negative one is too low. The unsafe area "
    f"has over {TOLERANCE} more pressure or suction than its zone."
)


def sheet(
    name: str, table: OnionTable, checks: Sequence[Check], svg: str, warnings: Sequence[str]
) -> list[Block]:
    keys = [LABELS.get(key, key) for key in table.grid.stops]
    domes = [[f"{value:g}" for value in row.values()] for row in table.grid.rows]
    figures = np.column_stack(
        [table.resultants, table.dome_areas, table.equation, table.equation_rms]
    )
    zones = [
        [*dome, *(f"{value:+z.2f}" for value in cp), _short(status)]
        for dome, cp, status in zip(domes, table.cp, table.statuses, strict=True)
    ]
    beside = [
        [*dome, *(f"{v:z.2f}" for v in row)] for dome, row in zip(domes, figures, strict=True)
    ]
    shown = [
        c for c in checks if c.part == ZONED or (c.part == EQUATION and c.figure in OF_EQUATION)
    ]
    return [
        Heading(f"{name}: a proposed table of zones", 3),
        Notice(SCOPE),
        *map(Notice, warnings),
        Paragraph(_source(table)),
        Drawing(svg, _zones_note()),
        Paragraph(USE),
        Table([*keys, *ZONES, "status"], zones, f"Each zone's Cp. {RULE} {STATUS_NOTE}"),
        Table([*keys, *RESULTANTS, "A / span²", *LETTERS, "RMS"], beside, RESULTANTS_NOTE),
        *_equation_warning(checks),
        Table(
            ["domes", "from the", "figure", "least", "median", "greatest", "too low on"],
            list(map(_check_row, shown)),
            CHECKS_NOTE,
        ),
    ]


def columns(table: OnionTable, warnings: Sequence[str]) -> dict[str, list[Any]]:
    rows = table.grid.rows
    names = [*ZONES, *(name.replace(" ", "_") for name in RESULTANTS), "dome_frontal_area"]
    parts = [table.cp, table.resultants, table.dome_areas, table.equation, table.equation_rms]
    numbers = zip(
        [*names, *LETTERS, "equation_rms"], np.column_stack(parts).T.tolist(), strict=True
    )
    return {
        **{CSV_KEYS.get(key, key): [row[key] for row in rows] for key in table.grid.stops},
        **dict(numbers),
        "status": table.statuses,
        "warning": [" ".join(warnings)] * len(rows),
    }


def check_columns(checks: Sequence[Check]) -> dict[str, Any]:
    header = ("domes", "count", "part", "figure", "least", "median", "greatest", "too_low")
    rows = [
        (c.domes, len(c.values), c.part, c.figure, *np.round(_spread(c), 3).tolist(), c.too_low)
        for c in checks
    ]
    return dict(zip(header, zip(*rows, strict=True), strict=True))


def _short(status: str) -> str:
    """In full it would not fit beside the zones."""
    return SHORT[status.removesuffix(FAULTY)] + "†" * status.endswith(FAULTY)


def _spread(check: Check) -> list[float]:
    return np.percentile(check.values, [0, 50, 100]).tolist()


def _check_row(check: Check) -> list[str]:
    spread = (f"{value:.{2 if check.figure == RMS else 1}f}" for value in _spread(check))
    too_low = "" if check.too_low is None else str(check.too_low)
    return [f"{check.domes} ({len(check.values)})", check.part, check.figure, *spread, too_low]


def _zones_note() -> str:
    sectors = zip(SECTORS.items(), pairwise(SECTOR_EDGES), strict=True)
    listed = ", ".join(f"{key} is {name} ({a} to {b}°)" for (key, name), (a, b) in sectors)
    return (
        f"The zones. By theta from the wind, on both sides: {listed}. By height: 1 is the drum, 2 "
        "reaches from the eave to the greatest diameter, 4 is the top third of the rise, and 3 "
        "lies between."
    )


def _source(table: OnionTable) -> str:
    about, family = table.atlas.about, table.atlas.family
    counts = Counter(run["status"] for run in about["runs"])
    runs = ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))
    first = about["first_dome"]["keys"]
    fixed = {key: first.get(key) for key in ("bulge", "bulge_height", "tip_angle")}
    fixed |= {"tip_radius": None, "drum_height": 0} | family.dome
    shape = ", ".join(
        f"the default {key}" if value is None else f"{key} {value}"
        for key, value in fixed.items()
        if key not in ("shape", *family.vary)
    )
    return (
        f"From an atlas of {counts.total()} smooth onions ({runs}): {about['model']} on the "
        f"{about['grid']} grid, at Re {about['reynolds']:.2g}. They have {shape}; lengths are in "
        "spans, and bulge_height is in rises. The table is an envelope over terrain from "
        f"z0 / H = {family.terrain[0]:g} to {family.terrain[1]:g}."
    )


def _equation_warning(checks: Sequence[Check]) -> list[Block]:
    drags = np.concatenate(
        [c.values for c in checks if (c.part, c.figure) == (EQUATION, EXCESSES[0])]
    )
    text = "Do not design with the equation: it has no margin."
    if upwind := int((drags < -100).sum()):
        text += f" Its drag points UPWIND on {upwind} of the {len(drags)} domes checked below."
    return [Notice(text)]
