"""Self-contained HTML pages, built from a list of blocks."""

import base64
import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, get_args

import numpy as np

from cfdpipe.errors import InputError
from cfdpipe.files.output import write_json, write_text
from cfdpipe.report.cells import format_cell, format_rows, is_wide, numeric_columns
from cfdpipe.report.colours import CpScale
from cfdpipe.report.templating import environment

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Heading:
    """The lowest level on a page starts a section, whatever its number."""

    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Link:
    text: str
    path: str
    """The linked file's path from the page's folder."""


@dataclass(frozen=True)
class Notice:
    """A warning that the reader must not miss."""

    text: str


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    caption: str = ""


@dataclass(frozen=True)
class Signatures:
    """Empty boxes for each person's name, date and signature."""

    roles: Sequence[str]


@dataclass(frozen=True)
class Picture:
    png: bytes
    caption: str = ""


@dataclass(frozen=True)
class Drawing:
    svg: str
    caption: str


@dataclass(frozen=True)
class View:
    """A plotly figure, and a still picture of it for print and for browsers without WebGL."""

    title: str
    png: bytes
    figure: dict[str, Any]
    """Empty for a view that stays still."""


@dataclass(frozen=True)
class Views:
    """Domes in 3D, side by side on one colour scale."""

    views: Sequence[View]
    scale: CpScale
    caption: str = ""


@dataclass(frozen=True)
class Row:
    """Side by side where there is room."""

    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Fold:
    """Shut until the reader opens it. Its notices are shown before it, never hidden."""

    title: str
    blocks: Sequence["Block"]


Block = (
    Heading
    | Paragraph
    | Link
    | Notice
    | Table
    | Signatures
    | Picture
    | Drawing
    | Views
    | Row
    | Fold
)
_KINDS = {kind.__name__: kind for kind in get_args(Block)}


def write_page(path: Path, title: str, blocks: Iterable[Block], plotly_file: str = "") -> None:
    """`plotly_file` is the path from the page to plotly's script, if it is not to hold its own."""
    templates = environment()
    templates.filters.update(
        base64=_encode,
        code_spans=_code_spans,
        css_text=_css_text,
        is_wide=is_wide,
        png_width=_png_width,
        format_rows=format_rows,
        numeric_columns=numeric_columns,
        kind=lambda block: type(block).__name__,
    )
    shown = list(_notices_unfolded(blocks))
    headings = {n: block for n, block in enumerate(shown) if isinstance(block, Heading)}
    page = templates.get_template("page.html.jinja").render(
        title=title,
        blocks=shown,
        headings=headings,
        top=min((heading.level for heading in headings.values()), default=2),
        has_views=has_views(shown),
        plotly_file=plotly_file,
    )
    write_text(path, page)


def has_views(blocks: Iterable[Block]) -> bool:
    return any(
        has_views(block.blocks)
        if isinstance(block, Row | Fold)
        else isinstance(block, Views) and any(view.figure for view in block.views)
        for block in blocks
    )


def stored_size(blocks: Iterable[Block]) -> int:
    """Return about how many bytes some blocks add to a page."""
    return sum(len(json.dumps(_plain(block))) for block in blocks)


def abridged(blocks: Iterable[Block], with_stills: bool) -> Iterator[Block]:
    """Yield the text and the tables that are not folded, and every notice."""
    for block in _notices_unfolded(blocks):
        if isinstance(block, Views) and with_stills:
            yield replace(block, views=[replace(view, figure={}) for view in block.views])
        elif not isinstance(block, Fold | Views | Picture):
            yield block


def save_blocks(path: Path, blocks: Iterable[Block]) -> None:
    """Store part of a page, so that separate jobs can each make one."""
    write_json(path, {"format_version": FORMAT_VERSION, "blocks": [_plain(b) for b in blocks]})


def load_blocks(path: Path) -> list[Block]:
    try:
        stored = json.loads(path.read_text(encoding="utf-8"))
        if stored["format_version"] != FORMAT_VERSION:
            raise ValueError(f"format_version {stored['format_version']}")
        return [_restore(**fields) for fields in stored["blocks"]]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"not a part of a report that this release can read ({error})",
            "Delete the file and run again.",
            file=path,
        ) from error


def _notices_unfolded(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        if not isinstance(block, Row | Fold):
            yield block
            continue
        inner = list(_notices_unfolded(block.blocks))
        yield from (part for part in inner if isinstance(part, Notice))
        if rest := [part for part in inner if not isinstance(part, Notice)]:
            yield replace(block, blocks=rest)


def _encode(png: bytes) -> str:
    return base64.b64encode(png).decode("ascii")


def _png_width(png: bytes) -> int:
    return int.from_bytes(png[16:20])


def _code_spans(html: str) -> str:
    """Return HTML in which each key or command between backticks is set as code."""
    return re.sub("`([^`]+)`", r"<code>\1</code>", str(html))


def _css_text(text: str) -> str:
    """Every sign as an escape, so that none can end the string or the style sheet."""
    return "".join(f"\\{ord(sign):06x}" for sign in text)


def _decode(text: str) -> bytes:
    return base64.b64decode(text, validate=True)


def _plain(block: Block) -> dict[str, Any]:
    fields: dict[str, Any]
    if isinstance(block, Picture):
        fields = {"png": _encode(block.png), "caption": block.caption}
    elif isinstance(block, Table):
        rows = [[_plain_cell(value) for value in row] for row in block.rows]
        fields = {"header": list(block.header), "rows": rows, "caption": block.caption}
    elif isinstance(block, Views):
        views = [vars(view) | {"png": _encode(view.png)} for view in block.views]
        fields = {"views": views, "scale": asdict(block.scale), "caption": block.caption}
    elif isinstance(block, Row | Fold):
        fields = vars(block) | {"blocks": [_plain(part) for part in block.blocks]}
    else:
        fields = asdict(block)
    return {"kind": type(block).__name__, **fields}


def _plain_cell(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else format_cell(value)
    return value if value is None or isinstance(value, int | float) else str(value)


def _restore(kind: str, **fields: Any) -> Block:
    if kind == "Picture":
        fields["png"] = _decode(fields["png"])
    elif kind == "Views":
        fields["views"] = [View(**view | {"png": _decode(view["png"])}) for view in fields["views"]]
        fields["scale"] = CpScale(**fields["scale"])
    elif kind in ("Row", "Fold"):
        fields["blocks"] = [_restore(**part) for part in fields["blocks"]]
    return _KINDS[kind](**fields)
