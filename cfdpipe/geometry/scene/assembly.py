"""From a dome's `base` and `surroundings` to the bodies of its scene."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.files.notes import warn
from cfdpipe.geometry.scene import placement
from cfdpipe.geometry.scene.bodies import Body, Box, Faceted, Roofed, turn
from cfdpipe.geometry.scene.spec import Base, Neighbour
from cfdpipe.geometry.surfaces.file_keys import given_up

MOST_BODIES = 200
"""Beside the dome and its base."""
FARTHEST = 100
"""In widths of the dome. Beyond that, a body's place is more likely in the wrong unit."""
PATCH_NAME = re.compile(r"dome|base|neighbour\d+(_\d+|_base)?")

PlaceDome = Callable[[Path, str, str, Neighbour], Iterator[Body]]
"""Gives the bodies of the dome in a file, for their patch's name, their label and their entry."""


def scene_doubts(scene: Sequence[Body]) -> list[str]:
    return list(dict.fromkeys(doubt for body in scene for doubt in body.doubts))


def assemble(
    own: Sequence[Body],
    eave: float,
    neighbours: Sequence[Neighbour],
    file: Path,
    place_dome: PlaceDome,
) -> tuple[Body, ...]:
    """Return the dome first, then the other domes, then the rest.

    `own` is the dome and its base, `eave` the dome's over the ground, and `file` the dome's.
    """
    _check_names(neighbours)
    entries: list[list[Body]] = []
    for number, neighbour in enumerate(neighbours, start=1):
        earlier = [*own, *(body for entry in entries for body in entry)]
        found = _bodies(neighbour, f"neighbour{number}", file.parent, place_dome, earlier)
        entries.append(list(found))
        for body in entries[-1]:
            _check_reach(own[0], body, neighbour, _place(number))
        if sum(map(len, entries)) > MOST_BODIES:
            raise InputError(
                f"the surroundings have over {MOST_BODIES} bodies",
                "Leave out the small and the distant ones.",
                place=_place(number),
            )
    everything, bodies = [*own, *(body for entry in entries for body in entry)], list(own)
    for number, (neighbour, entry) in enumerate(zip(neighbours, entries, strict=True), start=1):
        others = [body for body in everything if body not in entry]
        for body in entry:
            _check_cap(own[0], eave, body, _place(number))
        _check_seen(neighbour, entry, others, _place(number))
        if neighbour.file is None and (doubt := _floating(neighbour, entry, others)):
            warn(file, doubt)
            entry[0] = replace(entry[0], doubts=(doubt,))
        bodies += entry
    return tuple(sorted(bodies, key=lambda body: not body.is_dome))


def base_body(
    base: Base, name: str, label: str, at: Sequence[float] = (0, 0, 0), angle: float = 0
) -> Box:
    """Return the building under a dome whose axis meets its floor `at` a place."""
    centre = turn(np.array([*base.at, 0]), angle) + at
    walls = (base.width, base.depth, base.height), centre, base.turn + angle
    if base.pitch is None:
        return Box(name, label, False, *walls)
    return Roofed(name, label, False, *walls, base.pitch, base.roof == "hipped")


def foot_on(base: Base, dome: Body) -> float:
    """Return the height of a dome's foot on a pitched roof: the lowest at which the two meet."""
    roof = base_body(base, "base", "the base")
    assert isinstance(roof, Roofed)
    return max(placement.embedded(roof.lowest_under(dome.floor), dome.floor), base.height)


def check_stands_on(dome: Body, eave: float, box: Box, base: Base) -> None:
    """A bulge may reach out over the roof's edge, as on a church's tower, but the foot may not."""
    if dome.floor.difference(box.plan).area > placement.SLIVER * dome.floor.area:
        x0, y0, x1, y1 = dome.floor.bounds
        raise InputError(
            f"the dome overhangs it: its foot is {x1 - x0:.4g} by {y1 - y0:.4g} m, and the roof "
            f"{base.width:g} by {base.depth:g} m" + (", off centre" if any(base.at) else ""),
            "Enlarge the base until the whole foot stands on it.",
            place="base",
        )
    if placement.cut_in_cap(dome, eave, box) is not None:
        clear = np.ceil(100 * (box.levels[1] - dome.levels[0])) / 100
        raise InputError(
            "its roof cuts the dome above the dome's eave",
            f"Lower the pitch, or raise the dome: a drum_height of {clear:g} m clears the ridge.",
            place="base",
        )


def _place(number: int) -> str:
    return f"surroundings[{number}]"


def _check_names(neighbours: Sequence[Neighbour]) -> None:
    """Case is ignored, since some file systems ignore it."""
    taken: set[str] = set()
    for number, neighbour in enumerate(neighbours, start=1):
        own = f"neighbour{number}"
        name = (neighbour.name or own).casefold()
        if name in taken or (name != own and PATCH_NAME.fullmatch(name)):
            raise InputError(
                f"the name {neighbour.name!r} is taken",
                "Give each body its own. cfdpipe uses dome, base, neighbour1 and so on.",
                place=_place(number),
            )
        taken.add(name)


def _bodies(
    neighbour: Neighbour, name: str, folder: Path, place_dome: PlaceDome, earlier: Sequence[Body]
) -> Iterator[Body]:
    x, y, z = neighbour.place
    where = f"at ({x:g}, {y:g}, {z:g})" if z else f"at ({x:g}, {y:g})"
    if neighbour.box:
        label = f"a box of {' × '.join(f'{side:g}' for side in neighbour.box)} m {where}"
        origin = np.array([x, y, z])
        yield Box(name, neighbour.name or label, False, neighbour.box, origin, neighbour.turn)
        return
    file = folder / (neighbour.dome or neighbour.file or "").replace("\\", "/")
    if neighbour.dome is not None:
        yield from place_dome(file, name, neighbour.name or f"{file.stem} {where}", neighbour)
        return
    from cfdpipe.geometry.scene.body_file import read_bodies  # slow to import

    def placed(points: Floats) -> Floats:
        return turn(points, neighbour.turn) + [x, y, 0]

    def is_carried(points: Floats) -> bool:
        return placement.rests_on(placed(points), earlier)

    shift = np.array([0, 0, z]) - [*(neighbour.origin or ()), 0, 0, 0][:3]
    parts, told = read_bodies(file, neighbour.units, given_up(neighbour), shift, is_carried)
    doubts, label = tuple(f"{file.name}: {doubt}" for doubt in told), neighbour.name or file.name
    for number, part in enumerate(parts, start=1):
        names = (f"{name}_{number}", f"body {number} of {label}") if parts[1:] else (name, label)
        yield Faceted(*names, False, placed(part), doubts=doubts)


def _check_reach(dome: Body, body: Body, neighbour: Neighbour, place: str) -> None:
    if (reach := np.abs(body.corners).max()) > FARTHEST * dome.sizes[1]:
        remedy = "Give places in metres from the dome's axis, or leave it out."
        if neighbour.file is not None:
            remedy = (
                "If the file is in map coordinates, give the dome's place on the map as "
                "`origin: [x, y, z]`, in m and without `at`. Otherwise leave the body out."
            )
        raise InputError(
            f"{body.label} reaches {reach:.7g} m from the dome, over {FARTHEST} times its width",
            remedy,
            place=place,
        )


def _check_cap(dome: Body, eave: float, body: Body, place: str) -> None:
    if (z := placement.cut_in_cap(dome, eave, body)) is not None:
        raise InputError(
            f"the dome cuts {body.label}, {z:.3g} m above the ground",
            f"Move them apart. A body may meet only its drum, up to its eave at {eave:.4g} m.",
            place=place,
        )


def _check_seen(
    neighbour: Neighbour, entry: Sequence[Body], others: Sequence[Body], place: str
) -> None:
    """A dome's base may be hidden, as a pier inside a roof is, and so may a part of a file."""
    shown = entry if neighbour.file else entry[:1]
    if not all(placement.is_hidden(body, others) for body in shown):
        return
    label, lowest = shown[0].label, min(entry, key=lambda body: body.levels[0])
    if shown[0].levels[1] <= 0:
        raise InputError(
            f"{label} is wholly under the ground", "Measure z upward from the ground.", place=place
        )
    remedy = "Move it, or leave it out."
    if (roof := placement.seat(lowest, others)) > lowest.levels[0]:
        remedy = f"To stand it on the roof, write {_standing(neighbour, lowest, roof)}."
    raise InputError(f"{label} is hidden inside other bodies", remedy, place=place)


def _floating(neighbour: Neighbour, entry: Sequence[Body], others: Sequence[Body]) -> str | None:
    """A box may jut out from a wall, but a dome needs something under all its foot."""
    lowest = entry[-1]
    test = placement.touches_nothing if neighbour.box else placement.has_gap_under
    if not test(lowest, others):
        return None
    roof = placement.seat(lowest, [body for body in others if body.levels[0] < lowest.levels[0]])
    return (
        f"The wind passes under {entry[0].label}, whose foot is {lowest.levels[0]:g} m above the "
        f"ground. If that is not meant, write {_standing(neighbour, lowest, roof)}."
    )


def _standing(neighbour: Neighbour, lowest: Body, height: float) -> str:
    x, y, z = neighbour.place
    return f"`at: [{x:.10g}, {y:.10g}, {round(z + height - lowest.levels[0], 6) + 0.0:.10g}]`"
