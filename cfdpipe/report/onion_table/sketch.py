"""The zones from the side and from above, drawn from their definitions as one SVG."""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.atlas.family import Family
from cfdpipe.atlas.table.zones import BANDS, SECTOR_EDGES, SECTORS, SPIRE, ZONES, ZonedDome
from cfdpipe.report.sketch import (
    ANGLE,
    COLOURS,
    from_above,
    from_the_side,
    svg_arrow,
    svg_line,
    svg_polygon,
    svg_size,
    svg_text,
    svg_wind,
)

FILLS = [COLOURS[region] for region in ("windward", "crown", "leeward")]
WIDTH, HEIGHT, PLAN_RADIUS = 230.0, 310.0, 90.0
"""The most that the dome takes, in pixels."""
PLAN = np.array([440.0, -150.0])
SHOWN = {"rise": 1.2, "bulge": 1.3, "drum_height": 0.4}
"""Proportions that leave room for every label."""


def drawn_dome(family: Family) -> tuple[ZonedDome, float]:
    """With its scale in pixels."""
    middle = family.values(np.full(len(family.axes), 0.5))
    dome = ZonedDome.at(family, middle | SHOWN)
    return dome, min(WIDTH / dome.outline.width, HEIGHT / dome.outline.height)


def zones_sketch(family: Family) -> str:
    dome, scale = drawn_dome(family)
    box = 'x="-215" y="-365" width="810" height="415"'
    return "\n".join(
        [
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="-215 -365 810 415" width="760" '
            'font-family="sans-serif" font-size="14" text-anchor="middle">',
            "<title>The zones of an onion dome</title>",
            f'<rect {box} fill="#fff"/>',
            *_zones(dome, scale),
            *_sizes(dome, scale),
            *_plan(),
            "</svg>\n",
        ]
    )


def _zones(dome: ZonedDome, scale: float) -> Iterator[str]:
    def seen(stations: Floats, theta: float) -> Floats:
        return scale * from_the_side(dome.outline.revolve(stations, np.array(float(theta))))

    places = product(pairwise(dome.band_edges), enumerate(pairwise(SECTOR_EDGES)))
    labels = []
    for zone, ((low, high), (sector, (first, last))) in zip(ZONES, places, strict=True):
        if high > low:
            up = np.linspace(low, high, 30)
            border = np.vstack([seen(up, first), seen(up[::-1], last)])
            yield svg_polygon(zone, border, FILLS[sector])
            yield svg_line(np.vstack([border, border[:1]]))
            left, right = (seen(up[[10]], theta)[0] for theta in (first, last))
            at = (left + right) / 2
            if right[0] - left[0] < 24 and sector != 1:  # too narrow to hold its name
                at = right + np.array([22, -6]) if sector else left - np.array([22, 6])
            labels.append(svg_text(zone, at, bold=True))
    yield from labels


def _sizes(dome: ZonedDome, scale: float) -> Iterator[str]:
    outline = dome.outline
    levels = -scale * np.array([0, *dome.heights, outline.height])
    eave, widest, spire, top = levels[1:]
    half, wide = scale * outline.span / 2, scale * outline.width / 2
    yield svg_text("From the side", (-160, -348), bold=True)
    yield svg_wind(-205, -290)
    yield svg_line([(-180, 0), (275, 0)])
    yield from (svg_size([(-half, 14), (half, 14)]), svg_text("span", (0, 28)))
    yield from (
        svg_size([(-wide, top - 14), (wide, top - 14)]),
        svg_text("bulge × span", (0, top - 27)),
    )
    yield from (svg_line([(x, top - 20), (x, widest)], "#999", 0.6) for x in (-wide, wide))
    yield from (svg_line([(wide + 6, y), (240, y)], "#999", 0.6) for y in levels[1:])
    for band, (low, high) in zip(BANDS, pairwise(levels), strict=True):
        if high < low:
            yield svg_text(band, (178, (low + high) / 2))
    yield from (
        svg_size([(246, eave), (246, top)]),
        svg_text("rise", (258, (eave + top) / 2), turn=-90),
    )
    yield from (svg_size([(274, 0), (274, top)]), svg_text("H", (286, top / 2)))
    yield svg_size([(-150, eave), (-150, spire)])
    yield svg_text(f"{SPIRE * 3:g}/3 rise", (-162, (eave + spire) / 2), turn=-90)
    yield from (svg_line([(-156, y), (-wide - 6, y)], "#999", 0.6) for y in (eave, spire))


def _plan() -> Iterator[str]:
    def rim(theta: Floats | float, out: float = 1) -> Floats:
        angle = np.radians(np.atleast_1d(theta))
        return PLAN + out * PLAN_RADIUS * from_above(
            np.column_stack([-np.cos(angle), np.sin(angle)])
        )

    yield svg_text("From above", (PLAN[0], -348), bold=True)
    yield svg_wind(315, -290)
    for name, fill, (first, last) in zip(SECTORS, FILLS, pairwise(SECTOR_EDGES), strict=True):
        for side in (1, -1):
            yield svg_polygon(
                name, np.vstack([PLAN, rim(side * np.linspace(first, last, 25))]), fill
            )
    yield svg_line(rim(np.linspace(0, 360, 91)))
    for theta in SECTOR_EDGES[1:-1]:
        yield svg_line(np.vstack([rim(theta), PLAN, rim(-theta)]))
        yield svg_text(f"{theta}°", rim(-theta, 1.22)[0], ANGLE)
    flank = float(np.mean(SECTOR_EDGES[1:-1]))
    for name, angle in zip("WSSL", (0, flank, -flank, 180), strict=True):
        yield svg_text(name, rim(angle, 0.62)[0], bold=True)
    yield from (svg_text(f"{theta}°", rim(theta, 1.28)[0], ANGLE) for theta in (0, 180))
    yield svg_arrow(rim(np.linspace(0, 70, 36), 1.1), ANGLE)
    yield svg_text("theta", rim(35, 1.38)[0], ANGLE)
