"""For the terminal: the inputs as understood, the table, and last the warnings."""

from collections.abc import Iterator
from pathlib import Path

from cfdpipe.loads.cases import Loads
from cfdpipe.loads.structure.placement import UNIT_NAMES
from cfdpipe.report.loads import wording

COLUMN = 10
GROUPS = ("base shear, kN", "overturning, kN m")
LIMITS = "No case holds the fluctuating side force, a cladding peak or a load factor."


def loads_text(loads: Loads, out: Path) -> str:
    parts = [
        [f"{name:<11}{text}" for name, text in _inputs(loads)],
        [*_table(loads), *wording.footnotes(loads), LIMITS],
        [
            f"{'Governs' * (measure == 'shear'):<11}{measure} {value} in {case}"
            + f": {title}" * (len(loads.sets) > 1)
            for measure, value, case, title in wording.governing_rows(loads)
        ],
        [f"Warning: {warning}" for warning in loads.warnings],
        [f"Results are in {out}. Its report.html is the calculation sheet, with further notes."],
    ]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _inputs(loads: Loads) -> Iterator[tuple[str, str]]:
    site, design, velocity = loads.job.spec.site, loads.design, loads.velocity
    others = site.model_dump(exclude_none=True, exclude={"code", "speed", "terrain"})
    yield "Dome", f"{loads.dome.name}: {wording.size_of_dome(loads)}"
    yield (
        "Site",
        f"{velocity.edition}, speed {site.stated_speed}, terrain {site.terrain}"
        + "".join(f", {key} {wording.site_value(site, key)}" for key in others),
    )
    inside = ", ".join(f"{cpi:+g}" for cpi in design.internal_pressure)
    yield (
        "Pressure",
        f"q = {design.q:.0f} Pa at {velocity.height:.4g} m, gust factor {design.gust_factor:g}, "
        f"Cpi {inside}",
    )
    yield "Wind", wording.winds(loads)
    yield "Axes", wording.axes(loads)
    for source in loads.sets:
        cases = f"{source.label} cases: " if source.label else ""
        on = ", on the dome and the drum" if source.covers_drum else ", on the dome only"
        on *= bool(loads.dome.drum_height and not source.wall)
        yield "Cp" * (source is loads.sets[0]), f"{cases}{source.title}{on}"
    if nodal := loads.nodal:
        yield (
            "Structure",
            f"drawn in {UNIT_NAMES[nodal.unit]} with {nodal.placement.up} up; "
            f"loads.inp is in {nodal.force_unit}, nodal_forces.csv in N",
        )


def _table(loads: Loads) -> Iterator[str]:
    rows = wording.case_rows(loads)
    width = max(len(row[0]) for row in rows)
    shear, moment = (f" {name} ".center(3 * COLUMN - 4, "-") for name in GROUPS)
    yield f"{'':<{width}}    {shear}{'uplift':>{COLUMN}}    {moment}"
    parts = ["along", "across", "total"]
    for name, *cells in [["case", *parts, "kN", *parts], *rows]:
        yield f"{name:<{width}}" + "".join(f" {cell:>{COLUMN - 1}}" for cell in cells)
    if nodal := loads.nodal:
        yield (
            f"Forces on {len(nodal.structure.clad)} nodes in {len(nodal.cases)} cases, at most "
            f"{max(case.mismatch for case in nodal.cases):.2%} off the integrated pressure."
        )
