"""Choose the most helpful of pydantic's errors, and say it in plain words."""

# Pydantic's own messages list every error, name Python types and give no remedy.

import re
from collections.abc import Mapping
from typing import Any

from cfdpipe.errors import InputError
from cfdpipe.files.text import closest, folded, quoted
from cfdpipe.files.yaml.parse import Keys
from cfdpipe.files.yaml.spelling import Mistake

Finding = Mapping[str, Any]

_BOUNDS = {
    "greater_than": ("gt", "above"),
    "greater_than_equal": ("ge", "of at least"),
    "less_than": ("lt", "below"),
    "less_than_equal": ("le", "of at most"),
}
_RESIZING = re.compile(r"(re|dome|model)?(scal(e|ing)|size)(factor)?|factor|diameter|width")
_MAPPING = ("a set of keys", "Write `key: value` lines, indented under it.")
_LIST = ("a list", "Write it as [a, b].")
_TEXT = ("text", "Put it in quotes.")
_EXPECTED = {
    "float": ("a number", "Write it in figures, in SI units or degrees, without the unit."),
    "finite": ("a finite number", "Give a number."),
    "int": ("a whole number", "Write it in figures, without a fraction."),
    "bool": ("true or false", "Write one of the two."),
    "string": _TEXT,
    "path": ("a file's name", "Put it in quotes."),
    "model": _MAPPING,
    "dict": _MAPPING,
    "list": _LIST,
    "tuple": _LIST,
}


def most_helpful(findings: list[Any], data: Any) -> tuple[Keys, Finding]:
    """The one error to report, with the keys that lead to it.

    An unknown key comes first, since a mistyped key also shows as a missing one. A wrong type comes
    last, since pydantic reports one for each type of a union that was not meant.
    """
    placed = [(_keys_in_file(finding, data), finding) for finding in findings]
    unknown = [pair for pair in placed if pair[1]["type"] == "extra_forbidden"]
    first = (unknown or placed)[0][0]
    related = [pair for pair in unknown or placed if pair[0][: len(first)] == first]
    return max(related, key=lambda pair: (len(pair[0]), _helpfulness(pair[1]["type"])))


def _helpfulness(kind: str) -> int:
    if kind.endswith(("_type", "_parsing")):
        return 0
    return 1 if kind == "literal_error" else 2


def explain(keys: Keys, finding: Finding, valid_names: Mapping[Keys, list[str]]) -> Mistake:
    kind, value, context = finding["type"], finding["input"], finding.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, InputError):
        inner = tuple(cause.place.split(".")) if cause.place else ()
        repeated = inner[:1] == keys[-1:]
        return Mistake((*keys, *inner[repeated:]), cause.problem, cause.remedy)
    if isinstance(cause, Exception):
        return Mistake(keys, str(cause), "")
    if kind == "extra_forbidden":
        return Mistake(
            keys, "unknown key", _suggestion(keys[-1], valid_names.get(keys[:-1], []), "keys")
        )
    if kind == "missing":
        return Mistake(keys, "this is missing", "Add it.")
    if kind.startswith("union_tag"):
        return _wrong_tag(keys, context)
    if value is None:
        return Mistake(keys, "there is no value", "Give one, or remove the line.")
    if kind == "literal_error" and keys in valid_names:
        remedy = _suggestion(value, valid_names[keys], "choices")
        return Mistake(keys, f"{_shown(value)} is not a choice", remedy)
    if kind in _BOUNDS:
        name, words = _BOUNDS[kind]
        remedy = f"Give a value {words} {context[name]:g}."
        return Mistake(keys, f"{_shown(value)} is out of range", remedy)
    family, _, fault = kind.partition("_")
    if family in _EXPECTED and fault.endswith(("type", "parsing", "number", "from_float")):
        expected, remedy = _EXPECTED[family]
        return Mistake(keys, f"{_shown(value)} is not {expected}", remedy)
    rule = finding["msg"].replace(" after validation", "").replace("Tuple", "The list")
    return Mistake(keys, f"{_shown(value)} is not allowed", rule.replace("String", "Text") + ".")


def _wrong_tag(keys: Keys, context: Mapping[str, str]) -> Mistake:
    """The key that chooses among the models of a union is missing or names none of them."""
    keys = (*keys, context["discriminator"].strip("'"))
    if "tag" not in context:
        return Mistake(keys, "this is missing", "Add it.")
    choices = [choice.strip("'") for choice in context["expected_tags"].split(", ")]
    remedy = _suggestion(context["tag"], choices, "choices")
    return Mistake(keys, f"{quoted(context['tag'])} is not a choice", remedy)


def _keys_in_file(finding: Finding, data: Any) -> Keys:
    """Pydantic's location without the names of union members, which are not in the file."""
    keys = []
    location = finding["loc"]
    for position, part in enumerate(location):
        in_list = isinstance(data, list | tuple) and isinstance(part, int) and part < len(data)
        if in_list or (isinstance(data, Mapping) and part in data):
            keys.append(part)
            data = data[part]
        elif finding["type"] == "missing" and position == len(location) - 1:
            keys.append(part)
    return tuple(keys)


def _shown(value: Any) -> str:
    if isinstance(value, Mapping):
        return "a set of keys"
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    return str(value).lower() if isinstance(value, int | float) else quoted(value)


def _suggestion(written: Any, names: list[str], noun: str) -> str:
    if ":" in str(written):
        return "Put a space after the colon."
    if "span" in names and _RESIZING.fullmatch(folded(str(written))):
        return "To set the dome's size, give span, its diameter in m."
    if name := closest(str(written), names):
        return f"Did you mean {name!r}?"
    return f"The {noun} here are {', '.join(names)}." if names else "Remove it."
