"""Read a structure from a DXF drawing's lines, arcs and faces, with each block where it stands."""

import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise, product
from pathlib import Path

import numpy as np

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.loads.formats.drawn import first_at_place
from cfdpipe.loads.formats.dxf.shapes import (
    Fields,
    Shapes,
    add_entity,
    add_polyline,
    as_points,
    integer,
    own_axes,
    point,
)
from cfdpipe.loads.formats.dxf.tags import Tags, name, records
from cfdpipe.loads.lattice.arcs import WIDEST, Arcs, divided
from cfdpipe.loads.structure.model import (
    NUMBERED_BY_ORDER,
    Structure,
    assemble,
    check_coordinates,
    check_size,
    too_large,
)

UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
"""By the value of $INSUNITS."""
DEEPEST = 20
MAX_ARCS = 100_000


@dataclass
class _Block:
    base: Floats = field(default_factory=lambda: np.zeros(3))
    parts: list[Shapes | Fields] = field(default_factory=list)
    """Its own entities, with its references to other blocks between them."""
    whole: Shapes | None = None

    @property
    def latest(self) -> Shapes:
        if not self.parts or not isinstance(shapes := self.parts[-1], Shapes):
            self.parts.append(shapes := Shapes())
        return shapes


@dataclass
class _Drawing:
    file: Path
    unit: str | None = None
    hidden: set[str] = field(default_factory=set)
    """The layers that are off or frozen."""
    blocks: dict[str, _Block] = field(default_factory=dict)
    model: _Block = field(default_factory=_Block)


def read_dxf_structure(path: Path) -> Structure:
    try:
        drawing = _read(path)
        return _structure(drawing, _placed(drawing, drawing.model, 0))
    except InputError as error:
        raise InputError(error.problem, error.remedy, file=path) from None
    except (ValueError, LookupError, ArithmeticError, struct.error) as error:
        cause = " ".join(str(error).split())[:100]
        raise InputError(
            f"this is not a DXF drawing, or it is damaged ({cause})",
            "Export it again from your CAD program.",
            file=path,
        ) from None


def _read(path: Path) -> _Drawing:
    drawing, block, complete = _Drawing(path), None, False
    for kind, fields, tags, vertices in _entities(path):
        if kind == "SECTION":
            block = drawing.model if name(fields.get(2, "")) == "ENTITIES" else None
            for (code, variable), (_, value) in pairwise(tags):
                if code == 9 and name(variable) == "$INSUNITS":
                    drawing.unit = UNITS.get(int(value))
        elif kind in ("ENDSEC", "ENDBLK"):
            complete, block = complete or block is drawing.model, None
        elif kind == "LAYER" and (integer(fields, 70) & 1 or integer(fields, 62) < 0):
            drawing.hidden.add(name(fields.get(2, "")))
        elif kind == "BLOCK" and not integer(fields, 70) & 12:  # or it is another file
            block = drawing.blocks[name(fields.get(2, ""))] = _Block(np.array(point(fields)))
        elif block and _is_shown(drawing, fields, block is drawing.model):
            if kind == "INSERT":
                block.parts.append(fields)
            elif kind == "POLYLINE":
                add_polyline(block.latest, fields, vertices)
            else:
                add_entity(block.latest, kind, fields, tags)
    if not complete:
        raise ValueError("its entities are missing or cut short")
    return drawing


def _entities(path: Path) -> Iterator[tuple[str, Fields, Tags, list[Fields]]]:
    """The records, each polyline with the vertices that follow it."""
    polyline: tuple[str, Fields, Tags, list[Fields]] | None = None
    for kind, tags in records(path):
        if polyline and kind == "VERTEX":
            polyline[3].append(dict(tags))
            continue
        if polyline:
            yield polyline
        entity: tuple[str, Fields, Tags, list[Fields]] = kind, dict(tags), tags, []
        polyline = entity if kind == "POLYLINE" else None
        if not polyline:
            yield entity


def _is_shown(drawing: _Drawing, fields: Fields, in_model: bool) -> bool:
    invisible, on_paper = integer(fields, 60), in_model and integer(fields, 67)
    if invisible or on_paper or not drawing.hidden:
        return not (invisible or on_paper)
    # In a block, layer 0 stands for the layer of the block's reference.
    layer = name(fields.get(8, "0"))
    return layer not in drawing.hidden or (layer == "0" and not in_model)


def _placed(drawing: _Drawing, block: _Block, depth: int) -> Shapes:
    """A block's shapes with those of the blocks in it, which are worked out only once."""
    if depth > DEEPEST:
        raise too_large(drawing.file, f"blocks {DEEPEST} deep")
    if block.whole is not None:
        return block.whole
    whole = Shapes()
    for part in block.parts:
        if isinstance(part, Shapes):
            whole.add_copy(part, np.eye(3), np.zeros(3))
        elif inner := drawing.blocks.get(name(part.get(2, ""))):
            _insert(drawing, whole, part, inner.base, _placed(drawing, inner, depth + 1))
        else:
            whole.unread["external reference"] += 1
    check_size(drawing.file, elements=len(whole))
    block.whole = whole
    return whole


def _insert(drawing: _Drawing, whole: Shapes, fields: Fields, base: Floats, shapes: Shapes) -> None:
    """A reference scales, turns and moves its block, and may repeat it in columns and rows."""
    steps = [float(fields.get(code, 0)) for code in (44, 45)]
    counts = [max(integer(fields, 70 + i), 1) if steps[i] and shapes else 1 for i in (0, 1)]
    check_size(drawing.file, elements=len(whole) + math.prod(counts) * len(shapes))
    angle, plane = math.radians(float(fields.get(50, 0))), own_axes(fields)
    cos, sin = math.cos(angle), math.sin(angle)
    turned = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]) @ plane
    axes = turned * [[float(fields.get(code, 1))] for code in (41, 42, 43)]
    origin = point(fields) @ plane - base @ axes
    for row, column in product(range(counts[1]), range(counts[0])):
        whole.add_copy(shapes, axes, origin + (column * steps[0], row * steps[1], 0) @ turned)


def _structure(drawing: _Drawing, shapes: Shapes) -> Structure:
    """A drawing has no nodes: they are where its lines, arcs and faces end."""
    ends, curves = as_points(shapes.lines + shapes.corners), as_points(shapes.arcs)
    for values in (ends, curves, np.array(shapes.sweeps)):
        check_coordinates(values, drawing.file)
    if len(shapes.sweeps) > MAX_ARCS:
        raise too_large(drawing.file, f"{MAX_ARCS:,} arcs and circles")
    first, rows = np.unique(first_at_place(ends), return_inverse=True)
    check_size(drawing.file, nodes=len(first))
    points, (lines, corners) = ends[first], np.split(rows, [len(shapes.lines) // 3])
    bars = lines.reshape(-1, 2)[lines[::2] != lines[1::2]]
    remaining = iter(corners.tolist())
    faces = [list(islice(remaining, size)) for size in shapes.sizes]
    notes, warnings = [], []
    if shapes.sweeps:
        centres, starts, quarters = curves.reshape(-1, 3, 3).transpose(1, 0, 2)
        arcs = Arcs(centres, starts - centres, quarters - centres, np.array(shapes.sweeps))
        drawn = len(points)
        points, chords, left_out = divided(arcs, points, bars)
        bars = np.vstack([bars, chords])
        if len(chords):
            notes.append(f"The arcs are divided at their joints into {len(chords)} straight bars.")
        if added := len(points) - drawn:
            notes.append(f"The last {added} nodes are where arcs cross other members.")
        if left_out:
            warnings.append(
                f"{left_out} of the drawing's arcs and circles are left out where they turn by "
                f"over {math.degrees(WIDEST):.0f}° without meeting another member."
            )
    if unread := ", ".join(f"{count} {kind}" for kind, count in shapes.unread.items()):
        warnings.append(f"Only the drawing's lines, arcs and faces are read, not its {unread}.")
        if not (len(bars) or faces):
            problem = f"the drawing has no lines, arcs or faces, only {unread}"
            raise InputError(problem, "Draw the members' centre lines, or mesh the cladding.")
    return assemble(
        [str(row + 1) for row in range(len(points))],
        points,
        [face for face in faces if len(set(face)) > 2],
        bars.tolist(),
        drawing.file,
        unit=drawing.unit,
        notes=tuple(notes),
        warnings=(*warnings, NUMBERED_BY_ORDER),
    )
