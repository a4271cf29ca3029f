"""Read a structure from an Abaqus or CalculiX input file, with each part where it is placed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from cfdpipe.arrays import Floats
from cfdpipe.errors import InputError
from cfdpipe.files.text import quoted
from cfdpipe.loads.formats.abaqus.cards import Card, read_cards
from cfdpipe.loads.structure.model import Structure, assemble, check_size, left_out, through_joints

PANEL_TYPE = re.compile(r"(?:S|DS|STRI|M3D|SFM3D|R3D|CPS|CPE|CAX)([34689])(?:5|[A-Z]\w*)?")
BAR_TYPE = re.compile(r"(?:T[23]D|B[23]|PIPE[23]|FRAME[23]D)\w*")
THREE_NODE_BAR = re.compile(r"(?:T[23]D3|B[23]2|PIPE[23]2)\w*")
GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY")
"""Keywords that make or move nodes and elements, which would be missed or misplaced."""
FLATTEN = "Import the file into Abaqus/CAE and write it again, which lists every node."

Node = tuple[str, int]
"""An instance's name in capitals, empty outside any, and a number."""


@dataclass
class _Model:
    points: dict[Node, Floats] = field(default_factory=dict)
    panels: list[list[Node]] = field(default_factory=list)
    bars: list[list[Node]] = field(default_factory=list)
    sets: dict[tuple[str, str], list[Node]] = field(default_factory=dict)
    axes: dict[Node, Floats] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    """Each instance's name as the file spells it."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_abaqus_structure(path: Path) -> Structure:
    model = _Model()
    for instance, cards in _scopes(read_cards(path)):
        _read_scope(model, instance, cards)
    used = {node for element in model.panels + model.bars for node in element}
    if missing := used - model.points.keys():
        raise InputError(
            f"an element names node {min(missing)[1]}, which is not defined",
            "Check that the file and those it includes are whole.",
            file=path,
        )
    owners = {owner for owner, _ in used}
    nodes = [node for node in model.points if node[0] in owners]
    rows = {node: row for row, node in enumerate(nodes)}
    names = [f"{model.names[owner]}.{n}" if owner else str(n) for owner, n in nodes]
    return assemble(
        names if len(owners) > 1 else [str(number) for _, number in nodes],
        np.array([model.points[node] for node in nodes]),
        [[rows[node] for node in panel] for panel in model.panels],
        [[rows[node] for node in bar] for bar in through_joints(model.bars)],
        path,
        notes=tuple(dict.fromkeys(model.notes)),
        warnings=tuple(dict.fromkeys(model.warnings)),
        deck_names=tuple(names),
        load_axes={rows[node]: axes for node, axes in model.axes.items() if node in rows},
    )


def _scopes(cards: list[Card]) -> Iterator[tuple[Card | None, list[Card]]]:
    """Each instance with its part's cards and its own, then the cards outside them all."""
    parts: dict[str, list[Card]] = {}
    instances: list[tuple[Card, list[Card]]] = []
    top: list[Card] = []
    current = top
    for card in cards:
        if card.keyword == "PART":
            current = parts[card.name("NAME")] = []
        elif card.keyword == "INSTANCE":
            if card.name("PART") not in parts:
                raise card.error("its part is not defined in this file", FLATTEN)
            current = list(parts[card.name("PART")])
            instances.append((card, current))
        elif card.keyword in ("ENDPART", "ENDINSTANCE"):
            current = top
        else:
            current.append(card)
    yield from instances
    unplaced = [] if instances else [card for part in parts.values() for card in part]
    yield None, unplaced + top


def _read_scope(model: _Model, instance: Card | None, cards: list[Card]) -> None:
    owner, turn, shift = "", np.eye(3), np.zeros(3)
    if instance:
        owner, (turn, shift) = instance.name("NAME"), _position(instance)
        model.names[owner] = instance.options["NAME"]
    axes, origin = np.eye(3), np.zeros(3)
    for card in cards:
        if card.keyword in GENERATORS:
            raise card.error("nodes and elements are read only where they are listed", FLATTEN)
        if card.keyword == "SYSTEM":
            axes, origin = _system(card)
        elif card.keyword == "NODE":
            _add_nodes(model, owner, card, (_coordinates(card) @ axes + origin) @ turn.T + shift)
        elif card.keyword == "ELEMENT":
            _add_elements(model, owner, card)
        elif card.keyword == "NSET":
            _add_set(model, owner, card)
        check_size(card.file, len(model.points), len(model.panels) + len(model.bars))
    for card in cards:
        if card.keyword == "TRANSFORM":
            _add_axes(model, owner, card, turn, shift)


def _position(card: Card) -> tuple[Floats, Floats]:
    """An instance is moved first, and then turned about a line from a to b."""
    shift, rotation = card.numbers(7, rows=2)
    a, b, degrees = rotation[:3], rotation[3:6], rotation[6]
    if not degrees:
        return np.eye(3), shift[:3]
    turn = Rotation.from_rotvec(degrees * _unit(b - a, card), degrees=True).as_matrix()
    return turn, turn @ (shift[:3] - a) + a


def _system(card: Card) -> tuple[Floats, Floats]:
    """The axes, as rows, and the origin in which the following nodes are given."""
    first, second = card.numbers(6, rows=2)
    origin, x = first[:3], first[3:] - first[:3]
    if not card.rows or len(card.rows[0]) <= 3:
        return np.eye(3), origin
    if len(card.rows) == 1:
        return _axes(x * [1, 1, 0], np.cross([0, 0, 1], x), card), origin
    return _axes(x, second[:3] - origin, card), origin


def _axes(x: Floats, towards_y: Floats, card: Card) -> Floats:
    x, z = _unit(x, card), _unit(np.cross(x, towards_y), card)
    return np.array([x, np.cross(z, x), z])


def _unit(vector: Floats, card: Card) -> Floats:
    if not (length := np.linalg.norm(vector)) > 0:
        raise card.error("its points define no axis", "Give points that lie apart.")
    return vector / length


def _coordinates(card: Card) -> Floats:
    given, system = card.numbers(4)[:, 1:], card.options.get("SYSTEM", "R").upper()
    if system == "R":
        return given
    if system != "C":
        raise card.error("only rectangular and cylindrical coordinates are read", FLATTEN)
    r, theta, z = given[:, 0], np.radians(given[:, 1]), given[:, 2]
    return np.column_stack([r * np.cos(theta), r * np.sin(theta), z])


def _node(owner: str, text: str, card: Card) -> Node:
    instance, _, number = text.rpartition(".")
    if not re.fullmatch(r"[0-9]{1,10}", number):
        raise card.error(f"{quoted(text)} is not a node's number", "Correct it.")
    return instance.strip('"').upper() or owner, int(number)


def _add_nodes(model: _Model, owner: str, card: Card, points: Floats) -> None:
    nodes = [_node(owner, row[0], card) for row in card.rows]
    for node, point in zip(nodes, points, strict=True):
        if node in model.points:
            raise card.error(f"node {node[1]} is defined twice", "Give each node its own number.")
        model.points[node] = point
    if "NSET" in card.options:
        model.sets.setdefault((owner, card.name("NSET")), []).extend(nodes)


def _add_elements(model: _Model, owner: str, card: Card) -> None:
    kind = card.name("TYPE")
    if panel := PANEL_TYPE.fullmatch(kind):
        listed, corners = int(panel[1]), 3 if panel[1] in "36" else 4
        model.panels += [nodes[:corners] for nodes in _elements(owner, card, listed)]
        if listed > corners:
            model.notes.append(f"The {kind} panels are loaded at their corner nodes only.")
    elif BAR_TYPE.fullmatch(kind):
        listed = 3 if THREE_NODE_BAR.fullmatch(kind) else 2
        model.bars += _elements(owner, card, listed)
    else:
        model.warnings.append(left_out(kind))


def _elements(owner: str, card: Card, count: int) -> Iterator[list[Node]]:
    """An element may go on over several lines, and a beam may add a node for its orientation."""
    cells: list[str] = []
    for row in card.rows:
        cells += row
        if len(cells) > count:
            yield [_node(owner, cell, card) for cell in cells[1 : count + 1]]
            cells = []
    if cells:
        raise card.error(f"element {quoted(cells[0])} lacks nodes", f"Give it {count}.")


def _add_set(model: _Model, owner: str, card: Card) -> None:
    """Only *TRANSFORM needs sets, so one that is not understood is no fault until then."""
    key, home = (owner, card.name("NSET")), card.options.get("INSTANCE", owner).strip('"').upper()
    if "ELSET" in card.options:
        return
    members = model.sets.setdefault(key, [])
    if "GENERATE" in card.options:
        for first, last, step in card.numbers(3).astype(int).tolist():
            numbers = range(first, last + 1, step or 1)
            if len(numbers) > len(model.points):
                members += [node for node in model.points if node[0] == home and node[1] in numbers]
            else:
                members += [(home, number) for number in numbers]
        return
    for cell in (cell for row in card.rows for cell in row if cell):
        if cell.rpartition(".")[2].isdecimal():
            members.append(_node(home, cell, card))
        else:
            members += _set(model, home, cell)
    members[:] = dict.fromkeys(members)


def _set(model: _Model, owner: str, name: str) -> list[Node]:
    name = name.replace('"', "").upper()
    instance, _, own_name = name.partition(".")
    return list(model.sets.get((owner, name)) or model.sets.get((instance, own_name), []))


def _add_axes(model: _Model, owner: str, card: Card, turn: Floats, shift: Floats) -> None:
    """The solver takes a load on a transformed node in that node's own axes."""
    kind, nodes = card.options.get("TYPE", "R").upper(), _set(model, owner, card.name("NSET"))
    if kind not in ("R", "C") or not nodes:
        raise card.error(
            "loads can be turned only into rectangular or cylindrical axes, of listed nodes",
            "Use TYPE=R or TYPE=C on a set that names its nodes.",
        )
    a, b = card.numbers(6, rows=1).reshape(2, 3) @ turn.T
    for node in filter(model.points.__contains__, nodes):
        if kind == "R":
            model.axes[node] = _axes(a, b, card)
        else:
            around = np.cross(b - a, model.points[node] - a - shift)
            model.axes[node] = _axes(np.cross(around, b - a), around, card)
