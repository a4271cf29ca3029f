"""The figures and phrases that the sheet and the terminal share."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from cfdpipe.codes.velocity.record import Hill
from cfdpipe.files.units import Kind, Units
from cfdpipe.geometry.shape import scene_key
from cfdpipe.geometry.surfaces.upright import UPRIGHT
from cfdpipe.loads.cases import MEASURES, MOMENTS, SAP_FORCES, Loads, governing
from cfdpipe.loads.cladding.estimate import Cladding
from cfdpipe.loads.compass import bearing_name, converted
from cfdpipe.loads.cuts import Cut
from cfdpipe.loads.design import Resultant

SHEARS = ("base_shear", "side_force", "resultant_shear")
TIPPING = ("overturning_moment", "side_moment", "resultant_moment")
NEGLECTED = "*"
NONE = "none"
SITE_UNITS = {"averaging_time": "s", "air_density": "kg/m³", "return_period": "years"}
SITE_UNITS |= {"speed_10_years": "m/s"}
SITE_KINDS: dict[str, Kind] = {"q": "pressure", "z0": "length", "z_min": "length"}
SITE_KINDS |= {"elevation": "length"}
AXES: dict[float, str] = {0: "+x", 90: "+y", 180: "-x", 270: "-y"}


def column_format(
    values: Iterable[float], units: Units, kind: Kind, digits: int = 4
) -> Callable[[float], str]:
    """Return a format that gives the largest value so many digits, and the rest its decimals."""
    size = units.size(kind)
    largest = max(1.0, *map(abs, values)) / size
    decimals = max(0, digits - 1 - math.floor(math.log10(largest)))
    return lambda value: f"{value / size:z.{decimals}f}"


def small_load(loads: Loads, kind: Kind) -> float:
    """Return a force or a moment that is small for this dome. Less gets no more decimals."""
    return 0.01 * loads.design.q * loads.dome.span ** (3 if kind == "moment" else 2)


def resultant_rows(
    loads: Loads, resultants: Mapping[str, Resultant], digits: int = 4
) -> list[list[str]]:
    """Return each name with its SHEARS, its uplift, its TIPPING moments and its torsion."""
    figures = [each.summary() for each in resultants.values()]
    groups: dict[tuple[str, ...], Kind] = {SHEARS: "force", ("uplift",): "force"}
    groups |= {TIPPING: "moment", ("torsion",): "moment"}
    formats: dict[str, Callable[[float], str]] = {}
    for keys, kind in groups.items():
        values = [small_load(loads, kind), *(each[key] for each in figures for key in keys)]
        formats |= dict.fromkeys(keys, column_format(values, loads.units, kind, digits))
    return [
        [name, *(shown(each[key]) for key, shown in formats.items())]
        for name, each in zip(resultants, figures, strict=True)
    ]


def case_rows(loads: Loads, digits: int = 4) -> list[list[str]]:
    """Return the `resultant_rows` at the foot."""
    stated = {c.name + NEGLECTED * c.neglects_roof_shear: c.stated for c in loads.cases}
    return resultant_rows(loads, stated, digits)


def footnotes(loads: Loads) -> list[str]:
    clauses = {case.source.least_shear for case in loads.cases if case.neglects_roof_shear}
    return [
        f"{NEGLECTED} The roof's upwind shear is not subtracted ({clause}). The pressures of the "
        "drumonly cases carry this shear."
        for clause in clauses
    ]


def governing_rows(loads: Loads, cut: Cut, digits: int = 4) -> list[list[str]]:
    """Return for each measure its name, its largest value, that case, and the case's source."""
    found = []
    for measure, size in MEASURES.items():
        case, units = governing(loads.cases, measure, cut), loads.units
        value = size(cut.resultants[case.name])
        kind: Kind = "moment" if measure in MOMENTS else "force"
        small = small_load(loads, kind)
        if not float(column_format([small], units, kind)(value)):
            found.append([measure, NONE, "", ""])
            continue
        shown = column_format([small, value], units, kind, digits)(value)
        found.append([measure, f"{shown} {units.names[kind]}", case.name, case.source.title])
    return found


def upper_levels(loads: Loads) -> dict[str, Cut]:
    """Return the eave, if a drum raises it, and the cuts, from the lowest up and by their names."""
    cuts = {cut.z: cut for cut in (*loads.cuts, loads.eave) if cut.z}
    return {
        f"{'eave' if cut is loads.eave else 'cut'}, {loads.units.text(z, 'length', 5)}": cut
        for z, cut in sorted(cuts.items())
    }


def zone_rows(cladding: Cladding, units: Units, digits: int = 4) -> Iterator[list[str]]:
    """Yield each zone with its area, its p_max and p_min, and what governs each of those."""
    shown = column_format(np.nan_to_num(cladding.peaks).ravel(), units, "pressure", digits)
    for zone, inside in cladding.by_zone():
        cells, origins = [], []
        for sign, peaks, from_code in zip((1, -1), cladding.peaks, cladding.from_code, strict=True):
            sizes = np.where(inside & np.isfinite(peaks), sign * peaks, -np.inf)
            worst, is_known = sizes.argmax(), np.isfinite(sizes).any()
            cells.append(shown(peaks[worst]) if is_known else "withheld")
            origins.append(("gcp" if from_code[worst] else "estimate") if is_known else "")
        yield [zone, units.number(cladding.areas[inside].sum(), "area"), *cells, *origins]


def loaded_area(cladding: Cladding, units: Units) -> str:
    return units.text(cladding.area, "area") if cladding.area else "each panel's own area"


def size_of_dome(loads: Loads, digits: int = 4) -> str:
    dome = loads.dome

    def length(value: float) -> str:
        return loads.units.text(value, "length", digits)

    parts = [dome.shape.shape, f"span {length(dome.span)}", f"rise {length(dome.rise)}"]
    parts += [f"drum {length(dome.drum_height)}"] * bool(dome.drum_height)
    parts += [f"plan: {dome.plan_text}"] * bool(dome.form)
    if dome.meridian and dome.meridian.tip_radius:
        parts.append(f"tip radius {length(dome.meridian.tip_radius)}")
    if finial := scene_key(dome.shape, "finial"):
        parts.append(f"finial {length(finial.diameter)} wide and {length(finial.height)} high")
    base = scene_key(dome.shape, "base")
    if dome.lift or (base and base.pitch):
        parts.append(f"foot {length(dome.foot)} over the ground")
    elif base:
        parts.append(f"on a base of {length(dome.foot)}")
    parts += ["drum partly covered"] * bool(dome.cover)
    neighbours = len(dome.scene) - 1 - bool(base)
    parts += [f"{neighbours} neighbour{'s' * (neighbours > 1)}"] * (neighbours > 0)
    return ", ".join(parts)


def winds(loads: Loads) -> str:
    north = loads.job.spec.north
    each = (f"{d:g}° (from {bearing_name(converted(d, north))})" for d in loads.directions)
    return f"towards {', '.join(each)}"


def axes(loads: Loads) -> str:
    north = loads.job.spec.north % 360
    text = f"directions run from +x towards +y; north is {AXES.get(north, f'at {north:g}°')}"
    if loads.nodal is None:
        return text
    placement = loads.nodal.placement
    x, y, _ = ("-+"[int(row.sum() > 0)] + "xyz"[abs(row).argmax()] for row in UPRIGHT[placement.up])
    if placement.turn:
        return f"{text}; the model is turned, so that its {x} points towards {placement.turn:g}°"
    return text + f"; the dome's +x and +y are the model's {x} and {y}" * (placement.up != "z")


def site_values(loads: Loads) -> dict[str, str]:
    """Return each key that the site gives, other than its code, as it was understood."""
    site, units, found = loads.job.spec.site, loads.units, {}
    for key, value in sorted(site, key=lambda item: item[0] == "source"):
        if key == "code" or value in (None, ""):
            continue
        if key == "speed":
            found[key] = site.stated_speed
        elif isinstance(value, Hill):
            found[key] = _hill(value, units)
        elif key in SITE_KINDS:
            found[key] = units.text(value, SITE_KINDS[key], 5)
        elif isinstance(value, float):
            found[key] = f"{value:.5g} {SITE_UNITS.get(key, '')}".strip()
        else:
            found[key] = value
    return found


def _hill(hill: Hill, units: Units) -> str:
    height, upwind, downwind, distance = (
        units.text(value or 0, "length", 5)
        for value in (hill.height, hill.half_length, hill.downwind_half_length, abs(hill.distance))
    )
    lengths = upwind + f", downwind {downwind}" * bool(hill.downwind_half_length)
    side = "downwind" if hill.distance >= 0 else "upwind"
    return (
        f"{height} high ({hill.shape}; half length {lengths}; site {distance} {side} of the crest)"
    )


def model_units(loads: Loads) -> str:
    """Say in which units each file of nodal forces is."""
    nodal = loads.nodal
    assert nodal is not None
    sap, deck = nodal.sap_units.partition(",")[0], nodal.force_unit
    table = "N" if deck == "N" else f"{deck} and in N"
    files = f"loads.inp is in {deck}, loads.s2k in {sap}"
    if sap == SAP_FORCES[deck] and deck != "MN":
        files = f"loads.inp and loads.s2k are in {deck}"
    return f"{files}, nodal_forces.csv in {table}"
