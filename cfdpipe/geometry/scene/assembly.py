"""From a dome's `base` and `surroundings` to the bodies of its scene."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cfdpipe.errors import InputError
from cfdpipe.geometry.scene.bodies import Body, Box, Faceted, turn
from cfdpipe.geometry.scene.spec import Base, Neighbour
from cfdpipe.geometry.surfaces.file_keys import given_up

MOST_BODIES = 200
"""Beside the dome and its base."""
FARTHEST = 100
"""In widths of the dome. Beyond that, a body's place is more likely in the wrong unit."""
LEVELS = 60
SLIVER = 1e-5
"""Of the dome's footprint: a smaller overlap is only a touch."""

PlaceDome = Callable[[Path, str, str, Sequence[float], float], Iterator[Body]]
"""Gives the bodies of the dome in a file, for their name, label, place and turn."""


@dataclass(frozen=True, eq=False)
class FromFile(Faceted):
    doubts: tuple[str, ...]
    """What was assumed about its file, in plain sentences."""


def scene_doubts(scene: Sequence[Body]) -> list[str]:
    doubts = (doubt for body in scene if isinstance(body, FromFile) for doubt in body.doubts)
    return list(dict.fromkeys(doubts))


def assemble(
    own: Sequence[Body], neighbours: Sequence[Neighbour], folder: Path, place_dome: PlaceDome
) -> tuple[Body, ...]:
    """The dome first, then the other domes, then the rest. `own` is the dome and its base."""
    bodies = list(own)
    for number, neighbour in enumerate(neighbours, start=1):
        place = f"surroundings[{number}]"
        for body in _bodies(neighbour, f"neighbour{number}", folder, place_dome):
            _check_place(own[0], body, place)
            bodies.append(body)
        if len(bodies) - len(own) > MOST_BODIES:
            raise InputError(
                f"the surroundings have over {MOST_BODIES} bodies",
                "Leave out the small and the distant ones.",
                place=place,
            )
    return tuple(sorted(bodies, key=lambda body: not body.is_dome))


def _bodies(neighbour: Neighbour, name: str, folder: Path, place_dome: PlaceDome) -> Iterator[Body]:
    at = neighbour.at or (0, 0)
    origin, where = np.array([*at, 0]), f"at ({at[0]:g}, {at[1]:g})"
    if neighbour.box:
        label = f"a box of {' × '.join(f'{side:g}' for side in neighbour.box)} m {where}"
        yield Box(name, label, False, neighbour.box, origin, neighbour.turn)
        return
    file = folder / (neighbour.dome or neighbour.file or "").replace("\\", "/")
    if neighbour.dome is not None:
        yield from place_dome(file, name, f"{file.stem} {where}", at, neighbour.turn)
        return
    from cfdpipe.geometry.scene.body_file import read_bodies  # slow to import

    parts, told = read_bodies(file, neighbour.units, given_up(neighbour))
    doubts = tuple(f"{file.name}: {doubt}" for doubt in told)
    for number, part in enumerate(parts, start=1):
        placed = turn(part, neighbour.turn) + origin
        if len(parts) == 1:
            yield FromFile(name, file.name, False, placed, doubts)
        else:
            label = f"body {number} of {file.name}"
            yield FromFile(f"{name}_{number}", label, False, placed, doubts)


def check_stands_on(dome: Body, box: Box, base: Base) -> None:
    """A bulge may reach out over the roof's edge, as on a church's tower, but the foot may not."""
    foot = dome.section(base.height + 1e-7 * dome.sizes[2])
    if foot.difference(box.plan).area > SLIVER * foot.area:
        x0, y0, x1, y1 = foot.bounds
        raise InputError(
            f"the dome overhangs it: its foot is {x1 - x0:.4g} by {y1 - y0:.4g} m, and the roof "
            f"{base.width:g} by {base.depth:g} m" + (", off centre" if any(base.at) else ""),
            "Enlarge the base until the whole foot stands on it.",
            place="base",
        )


def _check_place(dome: Body, body: Body, place: str) -> None:
    if (reach := np.abs(body.corners[:, :2]).max()) > FARTHEST * dome.sizes[1]:
        raise InputError(
            f"{body.label} reaches {reach:.4g} m from the dome, over {FARTHEST} times its width",
            "Give places in metres from the dome's axis, or leave it out.",
            place=place,
        )
    low, high = max(dome.levels[0], body.levels[0]), min(dome.levels[1], body.levels[1])
    if high - low < 1e-6 * dome.sizes[2] or not dome.plan.buffer(0.02 * dome.sizes[1]).intersects(
        body.plan
    ):
        return
    for z in low + (high - low) * np.linspace(1e-4, 1 - 1e-4, LEVELS):
        if dome.section(z).intersection(body.section(z)).area > SLIVER * dome.plan.area:
            raise InputError(
                f"the dome cuts {body.label}, {z:.3g} m above the ground",
                "Move them apart. Only the base and the other neighbours may overlap it.",
                place=place,
            )
