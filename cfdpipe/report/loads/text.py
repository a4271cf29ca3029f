"""The loads for the terminal: the inputs as understood, the tables, and last the warnings."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from cfdpipe.loads.cases import MEASURES, Loads
from cfdpipe.loads.structure.placement import UNIT_NAMES
from cfdpipe.report.loads import wording
from cfdpipe.uncertainty.caution import shortlist

COLUMN, MARGIN = 10, 11
LIMITS = "No case holds the fluctuating side force, a cladding peak or a load factor."


def loads_text(loads: Loads, out: Path) -> str:
    parts = [
        [f"{name:<{MARGIN}}{text}" for name, text in _inputs(loads)],
        [*_cases(loads), *wording.footnotes(loads), LIMITS],
        [*_governing(loads)],
        [*_upper_levels(loads)],
        [*_cladding(loads)],
        shortlist(loads.warnings, "The calculation sheet"),
        [f"Results are in {out}. Its report.html is the calculation sheet, with further notes."],
    ]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _inputs(loads: Loads) -> Iterator[tuple[str, str]]:
    design, velocity, units = loads.design, loads.velocity, loads.units
    yield "Dome", f"{loads.dome.name}: {wording.size_of_dome(loads)}"
    values = (
        f"{key}{':' * (key == 'source')} {value}"
        for key, value in wording.site_values(loads).items()
    )
    yield "Site", ", ".join([velocity.edition, *values])
    inside = ", ".join(f"{cpi:+g}" for cpi in design.internal_pressure)
    yield (
        "Pressure",
        f"q = {units.text(design.q, 'pressure')} at {units.text(velocity.height, 'length')}, "
        f"gust factor {design.gust_factor:g}, Cpi {inside}",
    )
    if openings := loads.openings:
        cpi = [value for each in loads.balances for value in each.cpi.values()]
        areas = (units.text(area, "area") for area in openings.areas)
        listed = ", ".join(map(" ".join, zip(openings.names, areas, strict=True)))
        yield "Openings", f"{listed}: Cpi {min(cpi):+.2f} to {max(cpi):+.2f}"
    yield "Wind", wording.winds(loads)
    yield "Axes", wording.axes(loads)
    for source in loads.sets:
        cases = f"{source.label} cases: " if source.label else ""
        on = ", on the dome and the drum" if source.covers_drum else ", on the dome only"
        on *= bool(loads.dome.drum_height and not source.wall)
        yield "Cp" * (source is loads.sets[0]), f"{cases}{source.title}{on}"
    for each in design.fittings:
        yield (
            each.name.capitalize(),
            f"drag {units.text(each.shear, 'force')} at {units.text(each.height, 'length')} over "
            f"the apex, in every case (Cd {each.drag_coefficient:g}, speed-up {each.speed_up:g})",
        )
    if nodal := loads.nodal:
        drawn = f"drawn in {UNIT_NAMES[nodal.unit]} with {nodal.placement.up} up"
        yield "Structure", f"{drawn}; {wording.model_units(loads)}"


def _cases(loads: Loads) -> Iterator[str]:
    force, moment = (loads.units.names[kind] for kind in ("force", "moment"))
    rows, parts = wording.case_rows(loads), ["along", "across", "total"]
    twists = any(float(row[-1]) for row in rows)
    width = max(len(row[0]) for row in rows)
    shear, tipping = (
        f" {name} ".center(3 * COLUMN - 4, "-")
        for name in (f"base shear, {force}", f"overturning, {moment}")
    )
    torsion = f"{'torsion':>{COLUMN}}" * twists
    yield f"{'':<{width}}    {shear}{'uplift':>{COLUMN}}    {tipping}{torsion}"
    states = ["", *(case.openings for case in loads.cases)]
    rows = [["case", *parts, force, *parts, moment], *rows]
    for (name, *cells), state in zip(rows, states, strict=True):
        figures = "".join(f" {cell:>{COLUMN - 1}}" for cell in cells[: None if twists else -1])
        yield f"{name:<{width}}{figures}  {state}".rstrip()
    if nodal := loads.nodal:
        yield (
            f"Forces on {len(nodal.structure.clad)} nodes in {len(nodal.cases)} cases, at most "
            f"{max(case.mismatch for case in nodal.cases):.2%} off the integrated pressure."
        )


def _governing(loads: Loads) -> Iterator[str]:
    for measure, value, case, title in wording.governing_rows(loads, loads.foot):
        origin = f" in {case}" + f": {title}" * (len(loads.sets) > 1) if case else ""
        yield f"{'Governs' * (measure == 'shear'):<{MARGIN}}{measure} {value}{origin}"


def _upper_levels(loads: Loads) -> Iterator[str]:
    rows = [
        [name, *(row[1] for row in wording.governing_rows(loads, cut))]
        for name, cut in wording.upper_levels(loads).items()
    ]
    if rows:
        yield from _aligned([["Largest above", *MEASURES], *rows])


def _cladding(loads: Loads) -> Iterator[str]:
    if (cladding := loads.cladding) is None:
        return
    units = loads.units
    area, pressure = units.names["area"], units.names["pressure"]
    loaded = wording.loaded_area(cladding, units)
    yield f"Cladding: an estimate of the peaks on {loaded}, positive inward"
    header = ["zone", f"area, {area}", f"p_max, {pressure}", f"p_min, {pressure}"]
    yield from _aligned([[*header, "p_max by", "p_min by"], *wording.zone_rows(cladding, units)])


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Yield the lines of a table whose first column is flush left, and the others flush right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *cells in rows:
        aligned = (cell.rjust(width + 3) for cell, width in zip(cells, widths, strict=True))
        yield (name.ljust(first) + "".join(aligned)).rstrip()
