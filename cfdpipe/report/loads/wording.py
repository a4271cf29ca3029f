"""The figures and phrases that the sheet and the terminal share."""

import math
from collections.abc import Callable, Iterable

from cfdpipe.codes.velocity.record import Hill
from cfdpipe.codes.velocity.site import Site
from cfdpipe.geometry.shape import scene_key
from cfdpipe.geometry.surfaces.upright import UPRIGHT
from cfdpipe.loads.cases import MEASURES, Loads, governing
from cfdpipe.loads.compass import bearing_name, converted

FORCES = ("base_shear", "side_force", "resultant_shear", "uplift")
MOMENTS = ("overturning_moment", "side_moment", "resultant_moment")
NEGLECTED = "*"
SITE_UNITS = {"averaging_time": "s", "air_density": "kg/m³", "return_period": "years"}
SITE_UNITS |= {"speed_10_years": "m/s", "elevation": "m"}
AXES: dict[float, str] = {0: "+x", 90: "+y", 180: "-x", 270: "-y"}


def in_kilo(values: Iterable[float]) -> Callable[[float], str]:
    """A format that gives the largest of these four digits, and the others as many decimals."""
    largest = max(1.0, *map(abs, values)) / 1e3
    decimals = max(0, 3 - math.floor(math.log10(largest)))
    return lambda value: f"{value / 1e3:z.{decimals}f}"


def case_rows(loads: Loads) -> list[list[str]]:
    """Each case's name, its FORCES in kN, and its MOMENTS in kN m."""
    figures = [case.stated.summary() for case in loads.cases]
    # A hemisphere has no moment, and its rounding error is not worth four digits.
    least = 0.01 * loads.design.q * loads.dome.span**2
    groups = {FORCES[:3]: least, FORCES[3:]: least, MOMENTS: least * loads.dome.span}
    formats = {
        key: in_kilo([floor, *(each[other] for each in figures for other in keys)])
        for keys, floor in groups.items()
        for key in keys
    }
    return [
        [case.name + NEGLECTED * case.neglects_roof_shear]
        + [shown(each[key]) for key, shown in formats.items()]
        for case, each in zip(loads.cases, figures, strict=True)
    ]


def footnotes(loads: Loads) -> list[str]:
    clauses = {case.source.least_shear for case in loads.cases if case.neglects_roof_shear}
    return [
        f"{NEGLECTED} The roof's upwind shear is not subtracted ({clause}). The pressures of the "
        "drumonly cases carry this shear."
        for clause in clauses
    ]


def governing_rows(loads: Loads) -> list[list[str]]:
    """For each measure: its name, its value with the unit, the case and that case's source."""
    rows = dict(zip(loads.cases, case_rows(loads), strict=True))
    columns = (*FORCES, *MOMENTS)
    shown = {"shear": "resultant_shear", "uplift": "uplift", "overturning": "resultant_moment"}
    found = []
    for measure in MEASURES:
        case, key = governing(loads.cases, measure), shown[measure]
        value = f"{rows[case][1 + columns.index(key)]} {'kN' if key in FORCES else 'kN m'}"
        found.append([measure, value, case.name, case.source.title])
    return found


def size_of_dome(loads: Loads) -> str:
    dome = loads.dome
    parts = [dome.shape.shape, f"span {dome.span:.4g} m", f"rise {dome.rise:.4g} m"]
    parts += [f"drum {dome.drum_height:.4g} m"] * bool(dome.drum_height)
    if dome.outline and dome.outline.tip_radius:
        parts.append(f"tip radius {dome.outline.tip_radius:.4g} m")
    if finial := scene_key(dome.shape, "finial"):
        parts.append(f"finial {finial.diameter:.4g} m wide and {finial.height:.4g} m high")
    parts += [f"on a base of {dome.foot:.4g} m"] * bool(dome.foot)
    neighbours = len(dome.scene) - 1 - bool(dome.foot)
    parts += [f"{neighbours} neighbour{'s' * (neighbours > 1)}"] * (neighbours > 0)
    return ", ".join(parts)


def winds(loads: Loads) -> str:
    north = loads.job.spec.north
    each = (f"{d:g}° (from {bearing_name(converted(d, north))})" for d in loads.directions)
    return f"towards {', '.join(each)}"


def axes(loads: Loads) -> str:
    north = loads.job.spec.north % 360
    text = f"directions run from +x towards +y; north is {AXES.get(north, f'at {north:g}°')}"
    if loads.nodal and loads.nodal.placement.up != "z":
        x, y, _ = (
            "-+"[int(row.sum() > 0)] + "xyz"[abs(row).argmax()]
            for row in UPRIGHT[loads.nodal.placement.up]
        )
        text += f"; the dome's +x and +y are the model's {x} and {y}"
    return text


def site_value(site: Site, key: str) -> str:
    value = getattr(site, key)
    if isinstance(value, Hill):
        return (
            f"{value.height:g} m high ({value.shape}; half length {value.half_length:g} m; "
            f"site {value.distance:g} m downwind of the crest)"
        )
    return f"{value:.5g} {SITE_UNITS.get(key, '')}".strip() if isinstance(value, float) else value
