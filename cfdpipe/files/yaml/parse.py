"""Turn YAML text into plain data. Unlike in YAML 1.1, `no` is text and `010` is not octal."""

# PyYAML parses; we convert, as it and ruamel.yaml read the name 007 as 7 and [0,5, 1,5] as four.

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import yaml

from cfdpipe.errors import InputError
from cfdpipe.files.numerals import lone_number, plain_digits
from cfdpipe.files.text import SAVE_AS_UTF8, UNREADABLE, quoted

MAX_VALUES = 10_000
MAX_DEPTH = 30

Keys = tuple[str | int, ...]
"""The path to a value: keys of mappings and positions in lists."""

_PLAIN = "plain"
_STANDARD = "tag:yaml.org,2002:"
_TAGS = {_PLAIN} | {_STANDARD + name for name in ("str", "int", "float", "bool", "seq", "map")}
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_WORDS_OF_NUMBERS = {".nan": "nan", ".inf": "inf", "+.inf": "inf", "-.inf": "-inf"}
_INDENT = re.compile(r"^[ \t]+(?=[^\s#])", re.MULTILINE)
_REMEDIES = {
    "mapping values are not allowed": (
        "Check the indentation, and that the line above has a colon and a space after its key. "
        "Put text that holds a colon in quotes."
    ),
    "could not find expected ':'": "Write it as `key: value`, with a space after the colon.",
    "escape": "Write paths with / or in single quotes.",
    "undefined alias": "Define the anchor first, or put text that starts with * in quotes.",
    "cannot start any token": "Put text that starts with this character in quotes.",
}


@dataclass
class Document:
    """A file's data, and the line and value of each of its entries."""

    data: Any = None
    entries: dict[Keys, tuple[int, Any]] = field(default_factory=dict, compare=False)


class _TextLoader(yaml.BaseLoader):
    """Parses without converting any value, and tags the unquoted ones for `_scalar`."""

    count = 0

    def resolve(self, kind: type[yaml.Node], value: Any, implicit: Any) -> Any:
        self.count += 1
        if self.count > 2 * MAX_VALUES:  # keys are counted here too
            raise InputError(f"the file is over the limit of {MAX_VALUES:,} values", "Shorten it.")
        if kind is yaml.ScalarNode and implicit[0]:
            return _PLAIN
        return super().resolve(kind, value, implicit)


def parse(text: str) -> Document:
    """Read YAML, indented with tabs too if their width makes no difference."""
    tab = next((indent for indent in _INDENT.finditer(text) if "\t" in indent[0]), None)
    if tab is None:
        return _parse(text.replace("\t", " "))
    documents, errors = [], []
    for width in (2, 4, 8):
        try:
            documents.append(_parse(_without_tabs(text, width)))
        except InputError as error:
            errors.append(error)
    if not documents:
        raise errors[0]
    if any(document != documents[0] for document in documents):
        raise InputError(
            "the meaning depends on how wide a tab is",
            "Indent with spaces only.",
            place=_line_at(text, tab.start()),
        )
    return documents[0]


def _without_tabs(text: str, width: int) -> str:
    return _INDENT.sub(lambda indent: indent[0].expandtabs(width), text).replace("\t", " ")


def _line_at(text: str, index: int) -> str:
    return f"line {text.count(chr(10), 0, index) + 1}"


def _parse(text: str) -> Document:
    try:
        roots = [root for root in yaml.compose_all(text, _TextLoader) if root.value != ""]
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text) from None
    except yaml.reader.ReaderError as error:
        place = _line_at(text, error.position)
        raise InputError("there is a control character", "Retype the line.", place=place) from None
    except RecursionError:
        raise InputError(f"nested over {MAX_DEPTH} levels deep", "Check the brackets.") from None
    if len(roots) > 1:
        raise _error(roots[1], "a second document begins", "Remove the --- above it.")
    builder = _DataBuilder()
    return Document(builder.build(roots[0], ()) if roots else None, builder.entries)


def _syntax_error(error: yaml.MarkedYAMLError, text: str) -> InputError:
    problem, context = error.problem or "", error.context or ""
    # PyYAML notices an unclosed quote or bracket much later, so point to where it opens.
    opened = any(word in context for word in ("quoted", "flow", "simple key", "duplicate"))
    mark = (error.context_mark if opened else None) or error.problem_mark
    remedy = next(
        (remedy for sign, remedy in _REMEDIES.items() if sign in problem),
        "Close the quote or bracket." if opened else "Check the indentation and the quotes.",
    )
    place = _line_at(text, mark.index) if mark else ""
    return InputError(f"this is not valid YAML ({problem})", remedy, place=place)


def _error(node: yaml.Node, problem: str, remedy: str) -> InputError:
    return InputError(problem, remedy, place=f"line {node.start_mark.line + 1}")


class _DataBuilder:
    """Turns nodes into data, and counts them so that nested aliases cannot fill the memory."""

    def __init__(self) -> None:
        self.entries: dict[Keys, tuple[int, Any]] = {}
        self.count = 0

    def build(self, node: yaml.Node, keys: Keys, depth: int = 0) -> Any:
        self.count += 1
        if self.count > MAX_VALUES or depth > MAX_DEPTH:
            raise _error(
                node,
                f"the file is over the limit of {MAX_VALUES:,} values or {MAX_DEPTH} levels",
                "Check for aliases (*name) that repeat one another.",
            )
        if node.tag not in _TAGS:
            raise _error(
                node, f"the tag {quoted(node.tag)} is not read", "Remove it, or use quotes."
            )
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, keys, depth + 1)
        if isinstance(node, yaml.SequenceNode):
            _refuse_decimal_commas(node)
            return [
                self._entry(item, item, (*keys, i), depth + 1) for i, item in enumerate(node.value)
            ]
        return _scalar(node)

    def _entry(self, start: yaml.Node, node: yaml.Node, keys: Keys, depth: int) -> Any:
        value = self.build(node, keys, depth)
        self.entries[keys] = (start.start_mark.line + 1, value)
        return value

    def _mapping(self, node: yaml.MappingNode, keys: Keys, depth: int) -> dict[str, Any]:
        for (_, before), (after, empty) in pairwise(node.value):
            if node.flow_style and empty.value == "" and _is_split_number(before, after):
                raise _error(after, "a decimal comma splits a number", "Write a decimal point.")
        inherited: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key_node, value in node.value:
            if not isinstance(key_node, yaml.ScalarNode):
                raise _error(key_node, "a key is a list or a mapping", "Use a name as the key.")
            key = _text(key_node)
            if key in own:
                first, _ = self.entries[*keys, key]
                problem = f"{quoted(key)} is given twice, first on line {first}"
                raise _error(key_node, problem, "Keep one of them.")
            if key == "<<" and key_node.tag == _PLAIN:
                for base in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    if not isinstance(base, yaml.MappingNode):
                        raise _error(key_node, "<< needs a mapping", "Write `<<: *name`.")
                    inherited = self.build(base, (*keys, key), depth) | inherited
            else:
                own[key] = self._entry(key_node, value, (*keys, key), depth)
        return inherited | own


def _characters_between(before: Any, after: Any) -> int:
    return after.start_mark.index - before.end_mark.index


def _is_split_number(before: yaml.Node, after: yaml.Node) -> bool:
    if _characters_between(before, after) != 1 or not before.tag == after.tag == _PLAIN:
        return False
    return isinstance(_scalar(before), int) and after.value.isdecimal()


def _refuse_decimal_commas(node: yaml.SequenceNode) -> None:
    """[0,5, 1,5] is valid YAML for four numbers, but is meant as two."""
    if not node.flow_style:
        return
    pairs = list(pairwise(node.value))
    split = [pair for pair in pairs if _is_split_number(*pair)]
    spaced = any(
        a.end_mark.line == b.start_mark.line and _characters_between(a, b) > 1 for a, b in pairs
    )
    if split and spaced:
        raise _error(
            node,
            f"'{split[0][0].value},{split[0][1].value}' could be one number or two",
            "Write decimal points, and a space after each comma of the list.",
        )


def _text(node: yaml.Node) -> str:
    text: str = node.value
    if UNREADABLE in text:
        raise _error(node, f"{quoted(text)} is in an unknown code page", SAVE_AS_UTF8)
    if re.search("[\ud800-\udfff]", text):  # JSON escapes rare characters in two halves
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    curly = re.fullmatch("“([^“”]*)”|‘([^‘’]*)’", text) if node.tag == _PLAIN else None
    return (curly[1] or curly[2] or "") if curly else text


def _scalar(node: yaml.Node) -> Any:
    text = _text(node)
    if node.tag == _STANDARD + "str":
        return text
    word = text.lower()
    if word in _WORDS:
        return _WORDS[word]
    if word in _WORDS_OF_NUMBERS:
        return float(_WORDS_OF_NUMBERS[word])
    digits = re.sub(r"(?<=\d)_(?=\d{3})", "", plain_digits(text))
    if re.fullmatch(r"[+-]?\d{1,18}", digits):
        # 007 may be a name: it stays text, and reads as 7 where a number is wanted.
        return text if re.match(r"0\d", digits) else int(digits)
    number = None if "d" in word else lone_number(digits)
    return text if number is None else number
