"""The calculation sheet: its title block, the warnings, and then each step in its order."""

from collections.abc import Iterator

from cfdpipe.loads.cases import Loads
from cfdpipe.report.loads import (
    cladding,
    coefficients,
    comparison,
    factors,
    fittings,
    openings,
    results,
    structure,
    wording,
)
from cfdpipe.report.page import Block, Heading, Notice, Paragraph, Signatures, Table

SIGNATURES = Signatures(("Prepared by", "Checked by", "Approved by"))


def title_block(loads: Loads) -> list[Block]:
    """Return the head of a sheet that stands alone, with the signatures on its first page."""
    spec = loads.job.spec
    given = [[_label(label), text] for label, text in (spec.project or {}).items()]
    code = loads.velocity.edition + f"; {spec.site.source}" * bool(spec.site.source)
    units = ", ".join(loads.units.names[kind] for kind in ("length", "pressure", "force"))
    rows = [*(given or [["Project", ""]]), ["Code", code], ["Units", units]]
    return [
        Table(rows[0], rows[1:]),
        SIGNATURES,
        Paragraph("The signatures cover the whole sheet, and its warnings too."),
    ]


def loads_blocks(loads: Loads) -> list[Block]:
    steps = {
        "Inputs": factors.inputs(loads),
        "Velocity pressure": factors.velocity_pressure(loads),
        "Design pressure": factors.design_pressure(loads),
        "External pressure coefficients": coefficients.blocks(loads),
        "Internal pressure from the openings": openings.blocks(loads),
        "Finial and ornament": fittings.blocks(loads),
        "Load cases": results.blocks(loads),
        "Resultants above the foot": results.upper_levels(loads),
        "Comparison with the codes": comparison.blocks(loads),
        "Nodal forces": structure.blocks(loads),
        "Cladding: an estimate": cladding.blocks(loads),
        "Notes": map(Paragraph, (*loads.notes, factors.NOT_APPLIED)),
    }
    filled = {title: step for title, step in ((t, list(s)) for t, s in steps.items()) if step}
    blocks = [*_warnings(loads), *_governing(loads)]
    for number, (title, step) in enumerate(filled.items(), 1):
        blocks += [Heading(f"{number}. {title}", 3), *step]
    return blocks


def _label(key: str) -> str:
    return key[0].upper() + key[1:].replace("_", " ")


def _warnings(loads: Loads) -> Iterator[Block]:
    yield Heading("Warnings", 3)
    yield from (Notice(f"W{number}. {text}") for number, text in enumerate(loads.warnings, 1))
    if not loads.warnings:
        yield Paragraph("None of cfdpipe's checks gave a warning.")


def _governing(loads: Loads) -> Iterator[Block]:
    yield Heading("What governs", 3)
    rows = [
        [level * (number == 0), *row]
        for level, cut in ({"foot": loads.foot} | wording.upper_levels(loads)).items()
        for number, row in enumerate(wording.governing_rows(loads, cut, results.DIGITS))
        if row[1] != wording.NONE or not (cut.z and number)
    ]
    yield Table(
        ["Above the", "Action", "Largest", "Case", "Cp from"],
        rows,
        "Shear and overturning are the resultants of their two parts. No case holds the "
        "fluctuating side force or a load factor. A single member may be governed by any case.",
    )
