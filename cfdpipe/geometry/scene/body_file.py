"""Read a file of surroundings as separate bodies, each where the file has it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats, Ints
from cfdpipe.errors import InputError
from cfdpipe.files.notes import warn
from cfdpipe.geometry.surfaces import triangles as tri
from cfdpipe.geometry.surfaces.file_keys import usual_up
from cfdpipe.geometry.surfaces.model_file import ModelFile, read_model
from cfdpipe.geometry.surfaces.upright import UPRIGHT, Stance, buildings, likelier_for_site

CRACK = 1e-5
"""Of the file's size: narrower gaps are closed, and a floor this near the ground is put on it."""
SIZES = (0.1, 5000.0)
"""In m. Larger files are refused, and smaller ones are unusual."""
BURIED = 1 / 3
"""Of a building's height: more than a basement."""


def read_bodies(
    file: Path, units: str, up: str | None, shift: Floats
) -> tuple[list[Floats], list[str]]:
    """Each body's triangles in metres, and what is in doubt about them.

    They are stood up and then moved by `shift`. What then lies under the ground, z = 0, stays
    there unused. `up` is None if the user gave none.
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
    bodies = [points[faces] for points, faces in pieces]
    likely = likelier_for_site([body @ UPRIGHT[axis] for body in bodies], axis)
    try:
        _check_closed(pieces)
        _check_grounded(bodies)
    except InputError as error:
        remedy = f"They suggest up: {likely}. Add that to the file's entry." if likely else ""
        raise InputError(error.problem, remedy or error.remedy, file=file) from None
    if doubt := _doubt(bodies, axis, likely):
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


def _pieces(triangles: Floats, gap: float) -> Iterator[tuple[Floats, Ints]]:
    """The points and faces of each connected surface."""
    corners = triangles.reshape(-1, 3)
    corners[np.abs(corners[:, 2]) < gap, 2] = 0
    first, numbers = tri.distinct_rows(corners)
    points, faces = corners[first], numbers.reshape(-1, 3)
    faces = tri.welded(points, faces, np.arange(len(points)), gap)
    for _ in range(3):
        faces = tri.stitched(points, faces, gap) if len(tri.open_edges(faces)) else faces
    part = tri.groups(len(points), tri.edges_of(faces))[faces[:, 0]]
    return ((points, faces[part == label]) for label in dict.fromkeys(part.tolist()))


def _check_closed(pieces: list[tuple[Floats, Ints]]) -> None:
    gaps = np.vstack([points[tri.open_edges(faces)] for points, faces in pieces])
    if len(gaps := gaps[gaps[:, :, 2].max(axis=1) > 0]):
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
            "Measure z from the ground under the dome, or give the file's `up`.",
        )


def _doubt(bodies: list[Floats], up: str, likely: str | None) -> str | None:
    stances = [Stance.of(points, "z") for points in buildings(bodies)]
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
    return f"{text}. If that is not meant, stand the bodies on {up.lstrip('-')} = 0."
