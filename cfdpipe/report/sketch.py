"""Where A, B, C, alpha, theta and the regions lie, drawn from their definitions as two SVGs."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from cfdpipe.arrays import Floats
from cfdpipe.pressure.places import PATCHES, meridian_points
from cfdpipe.pressure.regions import region_masks

# The dome that is drawn, in pixels: a spherical cap on a drum.
RADIUS, RISE, DRUM = 130.0, 100.0, 45.0
HEIGHT, SPHERE = RISE + DRUM, (RADIUS**2 + RISE**2) / (2 * RISE)
FOOT = -30.0
"""Places run from 0 at the eave to 90 at the apex, as in PATCHES, and down the drum to this."""
COLOURS = {
    "windward": "#f6c9a8",
    "crown": "#a9cbe8",
    "flanks": "#dcebf6",
    "leeward": "#cfe8d5",
    "drum": "#e6e6e6",
}
INK, PATCH, ANGLE = "#1c2128", "#a3200f", "#005a8e"
Projection = Callable[[Floats], Floats]
Range = tuple[float, float]


def side_view() -> str:
    """The regions, the patches, alpha and the dome's sizes."""
    parts = [*_regions(from_the_side), svg_line([(-170, 0), (215, 0)]), svg_wind(-215, -185)]
    for name, (places, thetas) in PATCHES.items():
        # Seen from the side, a patch is a stretch of the meridian.
        up = np.linspace(*places, 9)
        halves = (0, up), (180, 180 - up[::-1])
        alpha = np.concatenate([own for side, own in halves if thetas[0] <= side <= thetas[1]])
        parts.append(svg_line(_beside_meridian(alpha, 0), PATCH, 7))
        parts.append(svg_text(name, _beside_meridian(alpha, 15).mean(axis=0), PATCH, bold=True))
    parts.append(svg_arrow(_beside_meridian(np.linspace(0, 62, 32), 29), ANGLE))
    for label, at, gap in (("alpha", 42, 52), ("0°", 0, 43), ("90°", 90, 33), ("180°", 180, 24)):
        parts.append(svg_text(label, _beside_meridian(np.array([float(at)]), gap)[0], ANGLE))
    for name, place, theta, turn in (
        ("windward", 20, 33, -56),
        ("leeward", 20, 147, 56),
        ("flanks", 22, 90, 0),
        ("crown", 61, 90, 0),
        ("drum", FOOT / 2, 90, 0),
    ):
        parts.append(svg_text(name, from_the_side(on_dome(place, theta))[0], turn=turn))
    parts += [
        svg_size([(-RADIUS, 14), (RADIUS, 14)]),
        svg_text("span", (0, 27)),
        svg_size([(182, -DRUM), (182, -HEIGHT)]),
        svg_text("rise", (182 - 17, -DRUM - RISE * 0.65)),
        svg_size([(200, 0), (200, -HEIGHT)]),
        svg_text("H", (211, -HEIGHT / 2)),
    ]
    return _svg("From the side", -235, parts)


def plan_view() -> str:
    """The regions, the patches and theta."""
    parts = [*_regions(from_above), svg_wind(-215, -125)]
    for name, (places, thetas) in PATCHES.items():
        parts.append(svg_polygon(name, from_above(_border(places, thetas)), PATCH))
        beside = places[1] + 9 if places[1] < 90 else places[0] - 6
        parts.append(
            svg_text(name, from_above(on_dome(beside, np.mean(thetas)))[0], PATCH, bold=True)
        )
    eave = from_above(on_dome(0, np.linspace(0, 70, 36)))
    parts += [svg_arrow(eave * 1.09, ANGLE), svg_text("theta", eave[15] * 1.3, ANGLE)]
    for theta, out in ((0, 1.22), (90, 1.1), (180, 1.2)):
        parts.append(svg_text(f"{theta}°", from_above(on_dome(0, theta))[0] * out, ANGLE))
    for name, place, theta, turn in (
        ("windward", 44, 0, -90),
        ("leeward", 44, 180, -90),
        ("flanks", 28, 90, 0),
        ("flanks", 28, -90, 0),
        ("crown", 71, 90, 0),
    ):
        parts.append(svg_text(name, from_above(on_dome(place, theta))[0], turn=turn))
    return _svg("From above", -175, parts)


def on_dome(place: ArrayLike, theta: ArrayLike) -> Floats:
    """Points (x, y, z) of the dome that is drawn."""
    up, angle = np.broadcast_arrays(np.atleast_1d(place), np.radians(theta))
    from_apex = np.arcsin(RADIUS / SPHERE) * (1 - up.clip(0) / 90)
    r = SPHERE * np.sin(from_apex)
    z = np.where(up < 0, DRUM * (1 - up / FOOT), HEIGHT - SPHERE * (1 - np.cos(from_apex)))
    return np.column_stack([-r * np.cos(angle), r * np.sin(angle), z])


def from_the_side(points: Floats) -> Floats:
    return points[:, [0, 2]] * (1, -1)


def from_above(points: Floats) -> Floats:
    return points[:, :2] * (1, -1)


def _regions(project: Projection) -> Iterator[str]:
    """Each region reaches as far up and round as the points that `region_masks` gives it."""
    grid = np.meshgrid(np.linspace(FOOT, 90, 241), np.linspace(0, 180, 361))
    places, thetas = (axis.ravel() for axis in grid)
    for name, mask in region_masks(on_dome(places, thetas), DRUM, 2 * RADIUS).items():
        up, (first, last) = ((own[mask].min(), own[mask].max()) for own in (places, thetas))
        halves = [(first, last), (-last, -first)] if project is from_above else [(first, last)]
        for half in halves:
            yield svg_polygon(name, project(_border(up, half)), COLOURS[name])
    outline = on_dome(np.linspace(FOOT, 90, 61), 0)
    whole = np.vstack([outline, outline[::-1] * (-1, 1, 1)])
    eave = on_dome(0, np.linspace(0, 360, 91))
    yield from map(
        svg_line, map(project, [eave] if project is from_above else [eave[[0, 45]], whole])
    )


def _border(places: Range, thetas: Range) -> Floats:
    up, round_ = np.linspace(*places, 16), np.linspace(*thetas, 31)
    sides = (places[0], round_), (up, thetas[1]), (places[1], round_[::-1]), (up[::-1], thetas[0])
    return np.vstack([on_dome(*side) for side in sides])


def _beside_meridian(alpha: Floats, gap: float) -> Floats:
    points = meridian_points(lambda theta: on_dome(np.linspace(0, 90, 91), theta), alpha)
    seen = from_the_side(points)
    outward = seen - (0, SPHERE - HEIGHT)
    return seen + gap * outward / np.linalg.norm(outward, axis=1, keepdims=True)


def _svg(title: str, top: float, parts: list[str]) -> str:
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-225 {top} 450 320" width="400" '
        'font-family="sans-serif" font-size="14" text-anchor="middle">'
    )
    paper = f'<rect x="-225" y="{top}" width="450" height="320" fill="#fff"/>'
    heading = svg_text(title, (-165, top + 16), bold=True)
    return "\n".join([head, f"<title>{title}</title>", paper, heading, *parts, "</svg>\n"])


def _points(points: ArrayLike) -> str:
    return " ".join(f"{x:z.1f},{y:z.1f}" for x, y in np.asarray(points, dtype=float))


def svg_polygon(name: str, points: ArrayLike, colour: str) -> str:
    return f'<polygon class="{name}" points="{_points(points)}" fill="{colour}" stroke="{colour}"/>'


def svg_line(points: ArrayLike, colour: str = INK, width: float = 1.2) -> str:
    style = f'fill="none" stroke="{colour}" stroke-width="{width}"'
    return f'<polyline points="{_points(points)}" {style}/>'


def _head(before: Floats, tip: Floats, colour: str) -> str:
    back = 8 * (before - tip) / np.linalg.norm(before - tip)
    across = 0.4 * back[::-1] * (1, -1)
    return svg_polygon("head", [tip, tip + back + across, tip + back - across], colour)


def svg_arrow(points: ArrayLike, colour: str = INK) -> str:
    line = np.asarray(points, dtype=float)
    return svg_line(line, colour) + _head(line[-2], line[-1], colour)


def svg_size(ends: ArrayLike) -> str:
    return svg_arrow(ends) + svg_arrow(np.asarray(ends)[::-1])


def svg_wind(x: float, y: float) -> str:
    return svg_arrow([(x, y), (x + 55, y)]) + svg_text("wind", (x + 24, y - 12))


def svg_text(
    text: str, at: ArrayLike, colour: str = INK, turn: float = 0, bold: bool = False
) -> str:
    weight = ' font-weight="bold"' if bold else ""
    place = f'transform="translate({_points(np.atleast_2d(at))}) rotate({turn})"'
    return f'<text {place} dy="0.35em" fill="{colour}"{weight}>{text}</text>'
