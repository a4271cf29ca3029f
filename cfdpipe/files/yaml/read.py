"""Read YAML as people type it into checked records."""

from collections.abc import Mapping
from functools import reduce
from operator import getitem
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from cfdpipe.errors import InputError
from cfdpipe.files.foreign import refuse_foreign
from cfdpipe.files.text import folded, in_file, quoted, read_text
from cfdpipe.files.yaml.explain import explain, most_helpful
from cfdpipe.files.yaml.parse import Document, Keys, parse
from cfdpipe.files.yaml.spelling import Mistake, Respeller

MAX_BYTES = 250_000

M = TypeVar("M", bound=BaseModel)


def read_yaml(path: Path | str, model: type[M]) -> M:
    return validate(model, load_yaml(path), path)


def load_yaml(path: Path | str) -> dict[str, Any]:
    """The file's mapping as plain data, with its keys as written. An empty file gives {}."""
    data = _document(path).data
    if data is not None and not isinstance(data, dict):
        found = "a list" if isinstance(data, list) else quoted(data)
        raise InputError(
            f"the file holds {found} instead of keys",
            "Write `key: value` lines, with a space after each colon.",
            file=path,
        )
    return data or {}


def fold_keys(model: type[BaseModel], data: Mapping[str, Any], file: Path | str) -> dict[str, Any]:
    """`data` in the model's own spelling, unchecked, so that partial settings can be merged."""
    try:
        return Respeller().respell(model, data)
    except Mistake as mistake:
        raise _with_file_and_line(mistake, data, file) from None


def validate(model: type[M], data: Any, file: Path | str) -> M:
    """Check `data` against the model. `file` is where it came from, and is named in any error.

    The data may be a part of the file, or have other settings merged into it.
    """
    respeller = Respeller()
    try:
        data = respeller.respell(model, data)
        return model.model_validate(data, context={"file": file})
    except Mistake as mistake:
        raise _with_file_and_line(mistake, data, file) from None
    except ValidationError as error:
        keys, finding = most_helpful(error.errors(), data)
        cause = finding.get("ctx", {}).get("error")
        if isinstance(cause, InputError) and cause.file:
            raise cause from None
        kind = type(cause) if isinstance(cause, InputError) else InputError
        raise _with_file_and_line(
            explain(keys, finding, respeller.valid_names), data, file, kind
        ) from None


def _document(path: Path | str) -> Document:
    refuse_foreign(Path(path))
    text = read_text(Path(path), MAX_BYTES)
    with in_file(path):
        return parse(text)


def _with_file_and_line(
    mistake: Mistake, data: Any, file: Path | str, kind: type[InputError] = InputError
) -> InputError:
    line = _line(mistake.keys, data, file)
    name = "".join(f"[{key + 1}]" if type(key) is int else f".{key}" for key in mistake.keys)
    name = name.removeprefix(".")
    parts = (f"line {line}" if line else "", name if name.isprintable() else quoted(name))
    place = ", ".join(filter(None, parts))
    return kind(mistake.problem, mistake.remedy, file=file, place=place)


def _line(keys: Keys, data: Any, file: Path | str) -> int | None:
    """The line of the one entry in `file` that ends in `keys` and holds the value at fault."""
    try:
        value = reduce(getitem, keys, data)
        if not keys or not Path(file).is_file():
            return None
        document = _document(file)
    except (LookupError, TypeError, InputError, OSError):
        return None
    wanted, matches = [folded(str(key)) for key in keys], {}
    for found, line in document.lines.items():
        if [folded(str(key)) for key in found[-len(keys) :]] == wanted and "<<" not in found:
            written = reduce(getitem, found, document.data)
            # If the file has another value there, the faulty one came from --config or the like.
            if isinstance(written, dict | list) or str(value) == str(written):
                matches[found] = line
    return matches.get(keys) or (next(iter(matches.values())) if len(matches) == 1 else None)
