"""Read a file of surroundings as separate bodies, each where the file has it."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.errors import InputError
from cfdpipe.files.notes import warn
from cfdpipe.geometry.surfaces import triangles as tri
from cfdpipe.geometry.surfaces.file_keys import usual_up
from cfdpipe.geometry.surfaces.model_file import ModelFile, read_model
from cfdpipe.geometry.surfaces.sight import hidden_sheets
from cfdpipe.geometry.surfaces.upright import UPRIGHT, Stance, buildings, likelier_for_site

CRACK = 1e-5
"""Of the file's size: narrower gaps are closed, and a floor this near the ground is put on it."""
SIZES = (0.1, 5000.0)
"""In m. Larger files are refused, and smaller ones are unusual."""
BURIED = 1 / 3
"""Of a building's height: more than a basement."""
GLIMPSE = 0.002
"""A sheet is an inner one if less than this share of it shows from outside."""
PIXELS = 100
ROUNDING = 0.02
"""In m. A file whose numbers are coarser gets a warning."""

Piece = tuple[Floats, Ints]
"""The points and faces of a connected surface."""


def read_bodies(
    file: Path, units: str, up: str | None, shift: Floats, is_carried: Callable[[Floats], bool]
) -> tuple[list[Floats], list[str]]:
    """Each body's triangles in metres, and what is in doubt about them.

    They are stood up and then moved by `shift`. What then lies under the ground, z = 0, stays
    there unused. `up` is None if the user gave none. `is_carried` tells from a building's points
    whether it rests on another body of the scene.
    """
    axis, model = up or usual_up(file), read_model(file, several=True)
    size = float(np.ptp(np.vstack(model.parts).reshape(-1, 3), axis=0).max())
    factor, doubts = _factor(model, units, size)
    if (size := size * factor) > SIZES[1]:
        raise InputError(
            f"the bodies are {size:.6g} m across, over the limit of {SIZES[1]:g} m",
            "Give the file's `units`, such as mm, or leave out the distant bodies.",
            file=file,
        )
    turned = [part * factor @ UPRIGHT[axis].T + shift for part in model.parts]
    pieces = [piece for part in turned for piece in _pieces(part, CRACK * size)]
    if not pieces:
        raise InputError("the triangles have no area", "Export the bodies again.", file=file)
    doubts += _rounding(model, factor)
    for group in _nested(pieces, CRACK * size):
        for number, outer in zip(group, _outer([pieces[each] for each in group]), strict=True):
            pieces[number] = outer
    pieces = [piece for piece in pieces if len(piece[1])]
    bodies = [points[faces] for points, faces in pieces]
    standing = buildings(bodies)
    on_ground = [each for each in standing if each[:, 2].min() <= 0 or not is_carried(each)]
    is_raised = len(on_ground) < len(standing)
    judged = [body @ UPRIGHT[axis] for body in (on_ground if is_raised else bodies)]
    likely = likelier_for_site(judged, axis) if judged else None
    try:
        if not is_raised:
            _check_grounded(bodies)
        _check_closed(pieces)
    except InputError as error:
        remedy = f"They suggest up: {likely}. Add that to the file's entry. Otherwise: " * bool(
            likely
        )
        raise InputError(error.problem, remedy + error.remedy, file=file) from None
    if doubt := _doubt(on_ground, axis, likely) if on_ground else None:
        doubts.append(doubt)
    for text in doubts:
        if not (up and text == doubt):
            warn(file, text)
    return [body for body in bodies if body[..., 2].max() > 0], doubts


def _factor(model: ModelFile, units: str, size: float) -> tuple[float, list[str]]:
    """The default, m, cannot be told from a given one, so it replaces no unit of a file's own."""
    if units == "m":
        return 1.0, []
    if not model.unit:
        return 1.0, [f"Left out units: {units}, since the file states no common unit to replace."]
    factor, told = model.factor(units)
    if model.cad and SIZES[0] <= size <= SIZES[1] and not SIZES[0] <= size * factor <= SIZES[1]:
        return 1.0, [
            f"Left out units: {units}, which would make the bodies {size * factor:.3g} m across. "
            "The unit that the file states holds."
        ]
    return factor, told


def _pieces(triangles: Floats, gap: float) -> Iterator[Piece]:
    corners = triangles.reshape(-1, 3)
    corners[np.abs(corners[:, 2]) < gap, 2] = 0
    first, numbers = tri.distinct_rows(corners)
    points, faces = corners[first], numbers.reshape(-1, 3)
    faces = tri.welded(points, faces, np.arange(len(points)), gap)
    for _ in range(3):
        faces = tri.stitched(points, faces, gap) if len(tri.open_edges(faces)) else faces
    part = tri.groups(len(points), tri.edges_of(faces))[faces[:, 0]]
    return ((points, faces[part == label]) for label in dict.fromkeys(part.tolist()))


def _rounding(model: ModelFile, factor: float) -> list[str]:
    """Binary files and many STL texts keep seven digits, and map coordinates use them up."""
    values = np.vstack(model.parts).ravel()
    values = np.unique(np.abs(values[np.abs(values) > np.abs(values).max() / 2]))
    if model.cad or model.file.suffix.lower() == ".obj" or not len(values):
        return []
    steps = np.spacing(np.float32(values[-1])), 10 ** (np.floor(np.log10(values[-1])) - 6)
    for step in sorted(map(float, steps), reverse=True):
        is_rounded = np.allclose(values[-50:] / step, (values[-50:] / step).round(), 0, 1e-3)
        if is_rounded and step * factor > ROUNDING:
            return [
                f"This far from its origin, the file holds places only in steps of "
                f"{step * factor:.2g} m. If that is too coarse, export it as OBJ, or move the "
                "bodies to the origin first."
            ]
    return []


def _nested(pieces: list[Piece], gap: float) -> Iterator[Ints]:
    """Yield the number of each piece with those of the pieces within its bounds."""
    corners = [points[faces].reshape(-1, 3) for points, faces in pieces]
    low, high = (np.array([end(each, axis=0) for each in corners]) for end in (np.min, np.max))
    host = np.full(len(pieces), -1)
    for own in np.argsort((low - high).sum(axis=1), kind="stable"):
        if host[own] < 0:
            within = ((low >= low[own] - gap) & (high <= high[own] + gap)).all(axis=1)
            host[within & (host < 0)] = own
    for own in np.unique(host):
        yield np.flatnonzero(host == own)


def _outer(group: list[Piece]) -> list[Piece]:
    """Return a building's pieces without what lies inside, unless that would leave one open."""
    if len(group) == 1 and tri.edge_uses(group[0][1]).max() <= 2:
        return group
    compact = [np.unique(faces, return_inverse=True) for _, faces in group]
    starts = np.cumsum([0, *(len(used) for used, _ in compact)])
    points = np.vstack([own[used] for (own, _), (used, _) in zip(group, compact, strict=True)])
    faces = [own.reshape(-1, 3) + at for (_, own), at in zip(compact, starts, strict=False)]
    hidden = hidden_sheets(points, np.vstack(faces), GLIMPSE, PIXELS)
    masks = np.split(hidden, np.cumsum([len(each) for each in faces])[:-1])
    outer = [(own, all_[~mask]) for (own, all_), mask in zip(group, masks, strict=True)]
    return [
        whole if len(_gaps(part)) > len(_gaps(whole)) else part
        for part, whole in zip(outer, group, strict=True)
    ]


def _gaps(piece: Piece) -> Floats:
    """Return the ends of the open edges that reach above the ground."""
    edges = piece[0][tri.open_edges(piece[1])]
    return edges[edges[:, :, 2].max(axis=1) > 0]


def _check_closed(pieces: list[Piece]) -> None:
    if len(gaps := np.vstack([_gaps(piece) for piece in pieces])):
        place = ", ".join(f"{value:.4g}" for value in gaps[gaps[:, :, 2].sum(axis=1).argmax(), 0])
        raise InputError(
            f"a body is open at {len(gaps)} edges above the ground, one of them at ({place})",
            "Export closed bodies, standing on z = 0. Only their floors may be missing.",
        )


def _check_grounded(bodies: list[Floats]) -> None:
    feet = [body[..., 2].min() for body in bodies if body[..., 2].max() > 0]
    if not feet:
        raise InputError("nothing is above the ground", "Stand the bodies on z = 0.")
    if min(feet) > 0:
        raise InputError(
            "none of its bodies reaches the ground",
            f"The lowest is {min(feet):.6g} m above it. Give the ground's level in the file as the "
            "third number of `origin`.",
        )


def _doubt(standing: list[Floats], up: str, likely: str | None) -> str | None:
    stances = [Stance.of(points, "z") for points in standing]
    deepest = max(stances, key=lambda stance: stance.buried)
    highest = max(stances, key=lambda stance: stance.low * (not stance.starts_at_zero))
    text = f"Took {up} as up"
    if deepest.buried > BURIED:
        text += f", which puts {deepest.buried:.0%} of a body's height under the ground"
    elif highest.low > 0 and not highest.starts_at_zero:
        text += f", which leaves a body {highest.low:.3g} m above the ground"
    elif not likely:
        return None
    if likely:
        return f"{text}. The bodies suggest up: {likely}. Give `up` in the file's entry."
    return (
        f"{text}. If that is not meant, stand the bodies on {up.lstrip('-')} = 0, or give `origin`."
    )
