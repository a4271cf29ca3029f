"""The sheet's load cases, with the coefficients from which they can be checked by hand."""

from collections.abc import Iterator
from itertools import compress

from cfdpipe.loads.cases import Loads, load_cases
from cfdpipe.report.loads import wording
from cfdpipe.report.loads.coefficients import pattern_name
from cfdpipe.report.page import Block, Paragraph, Table

DIGITS = 5
FORCE_COLUMNS = ("Shear along", "Shear across", "Base shear", "Uplift")
MOMENT_COLUMNS = ("Moment along", "Moment across", "Overturning", "Torsion")
ASYMMETRIC = ("Shear across", "Moment across", "Torsion")


def blocks(loads: Loads) -> Iterator[Block]:
    yield from _force_coefficients(loads)
    units = loads.units
    ends = [(case.pressure.min(), case.pressure.max()) for case in loads.cases]
    shown = wording.column_format([end for pair in ends for end in pair], units, "pressure")
    rows = [
        [name, *map(shown, pair), *cells]
        for pair, (name, *cells) in zip(ends, wording.case_rows(loads, DIGITS), strict=True)
    ]
    header = ["Case", "Least p", "Greatest p", *FORCE_COLUMNS, *MOMENT_COLUMNS]
    signs = (
        f"p is in {units.names['pressure']}. {_units(loads)} Along is positive downwind, and "
        "across to the wind's left, both for the shear and for the way that the moment tips the "
        "dome. Torsion is positive from +x towards +y. Moments are about the centre of the "
        "dome's foot."
    )
    yield _table(header, rows, " ".join([*_bare(loads), signs, *wording.footnotes(loads)]))
    walled = (case for case in loads.cases if case.source.wall and not case.source.least_shear)
    if any(case.roof_shear < -1 for case in walled):
        yield Paragraph(
            "Where the roof's shear acts upwind, it is subtracted from the drum's. ASCE 7 forbids "
            "that, but no such rule of this code is on record."
        )


def upper_levels(loads: Loads) -> Iterator[Block]:
    """Yield a table for the eave and for each cut, without the rows that repeat another."""
    header = ["Case", "Shear along", "Shear across", "Shear", "Uplift", *MOMENT_COLUMNS]
    for level, cut in wording.upper_levels(loads).items():
        rows = wording.resultant_rows(loads, cut.resultants, DIGITS)
        first = {tuple(row[1:]): row for row in reversed(rows)}
        distinct = [row for row in rows if first[tuple(row[1:])] is row]
        caption = (
            f"All that lies above the {level} over the foot, with moments about the dome's axis "
            f"at that height. {_units(loads)}"
        )
        repeats = " Cases that repeat a row are left out." * (len(distinct) < len(rows))
        yield _table([f"Above the {level}", *header[1:]], distinct, caption + repeats)


def _table(header: list[str], rows: list[list[str]], caption: str) -> Table:
    """Return the table without the columns that a symmetric dome leaves at 0, to fit the page."""
    empty = [
        name
        for name, *cells in zip(header, *rows, strict=True)
        if name in ASYMMETRIC and not any(map(float, cells))
    ]
    kept = [name not in empty for name in header]
    header, *rows = (list(compress(row, kept)) for row in (header, *rows))
    zeros = f" These are 0 in every case: {', '.join(empty).lower()}." * bool(empty)
    return Table(header, rows, caption + zeros)


def _units(loads: Loads) -> str:
    names = loads.units.names
    return f"Forces are in {names['force']} and moments in {names['moment']}."


def _bare(loads: Loads) -> list[str]:
    titles = [source.title for source in loads.sets if not source.covers_drum]
    return [
        f"The cases of {title} leave out the drum." for title in titles if loads.dome.drum_height
    ]


def _force_coefficients(loads: Loads) -> Iterator[Block]:
    design, span, text = loads.design, loads.dome.span, loads.units.text
    faces = loads.sets[0].fields[0].surface
    plan = float(faces.areas @ faces.normals[:, 2])
    force, inside = (design.q * g * plan for g in (design.gust_factor, design.internal_gust_factor))
    yield Paragraph(
        "Cp is integrated over the surface to give the coefficients below, all on the plan area "
        f"S = {text(plan, 'area', 6)} and the span D = {text(span, 'length', 6)}. With q G S = "
        f"{text(force, 'force', 6)} and q Gi S = {text(inside, 'force', 6)}, the shear along the "
        "wind is q G S (Cx of the roof + Cx of the drum), the shear across it is q G S Cy, the "
        "uplift is q G S Cz + q Gi S Cpi, and the moments are q G S D Cm."
        + " The cases add the drag of the finial and ornament to that." * bool(design.fittings)
        + " Cpi also pushes sideways on a drum that is covered unevenly." * bool(loads.dome.cover)
    )
    rows = []
    for case in load_cases(loads.sets, design.external, loads.dome):
        whole = case.whole.summary()
        forces = case.dome.force[0], case.drum.force[0], whole["side_force"], whole["uplift"]
        moments = (whole[key] / span for key in ("overturning_moment", "side_moment", "torsion"))
        cells = (f"{value / force:z.6f}" for value in (*forces, *moments))
        rows.append([pattern_name(case.source, case.field), *cells])
    header = ["Set", "Cx, roof", "Cx, drum", "Cy", "Cz", "Cm along", "Cm across", "Cm, torsion"]
    yield Table(header, rows)
