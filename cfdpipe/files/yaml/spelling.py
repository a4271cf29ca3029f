"""Respell keys and choices as a model has them (`Drum height` as `drum_height`), and read numbers.

This comes before pydantic checks the data.
"""

# Pydantic matches keys and choices only as spelled, and aliases cannot list every spelling.

from collections.abc import Mapping, Sequence, Set
from pathlib import PurePath
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from cfdpipe.files.numerals import is_number, lone_number, two_readings
from cfdpipe.files.text import folded, quoted
from cfdpipe.files.yaml.parse import Keys


class Mistake(Exception):
    """What is wrong with the value at `keys`, before its file and line are known."""

    def __init__(self, keys: Keys, problem: str, remedy: str) -> None:
        self.keys, self.problem, self.remedy = keys, problem, remedy


class Respeller:
    """Goes through the data along with its types. Anything unknown is left for pydantic."""

    def __init__(self) -> None:
        self.valid_names: dict[Keys, list[str]] = {}
        """The valid keys or choices at each place in the data, to suggest after a typo."""

    def respell(self, annotation: Any, value: Any, keys: Keys = ()) -> Any:
        options = _allowed_types(annotation)
        if Any in options or value is None or isinstance(value, BaseModel):
            return value
        if isinstance(value, Mapping):
            return self._mapping(options, value, keys)
        lists = [option for option in options if _is_list(option)]
        if isinstance(value, list | tuple):
            return self._list(lists[0], value, keys) if lists else value
        if lists and all(option in lists or option is NoneType for option in options):
            return self._list(lists[0], [value], keys)  # `models: kEpsilon` is a list of one
        return self._scalar(options, value, keys)

    def _mapping(self, options: list[Any], data: Mapping[Any, Any], keys: Keys) -> Any:
        if models := [option for option in options if _is_subtype(option, BaseModel)]:
            return self._model(max(models, key=lambda model: _suitability(model, data)), data, keys)
        for option in options:
            if _is_subtype(option, Mapping) and get_args(option):
                key_type, value_type = get_args(option)
                result = {}
                for written, value in data.items():
                    key = self.respell(key_type, written, (*keys, written))
                    if key in result:
                        raise _given_twice(keys, written)
                    value = {} if value is None and _is_section(value_type) else value
                    result[key] = self.respell(value_type, value, (*keys, key))
                return result
        return data

    def _model(self, model: type[BaseModel], data: Mapping[Any, Any], keys: Keys) -> Any:
        fields = _fields(model)
        self.valid_names[keys] = list(fields)
        result, seen = {}, set()
        for written, value in data.items():
            key = _known_spelling(str(written), list(fields))
            if key in seen:
                raise _given_twice(keys, written)
            seen.add(key)
            if key not in fields:
                result[key] = value
            elif value is not None or not _is_section(fields[key]):  # an empty section is left out
                result[key] = self.respell(fields[key], value, (*keys, key))
        return result

    def _list(self, annotation: Any, items: Sequence[Any], keys: Keys) -> list[Any]:
        types = [item for item in get_args(annotation) if item is not ...] or [Any]
        return [
            self.respell(types[min(i, len(types) - 1)], item, (*keys, i))
            for i, item in enumerate(items)
        ]

    def _scalar(self, options: list[Any], value: Any, keys: Keys) -> Any:
        choices = [
            c for option in options if get_origin(option) is Literal for c in get_args(option)
        ]
        if choices:
            by_name = {str(choice): choice for choice in choices}
            self.valid_names[keys] = list(by_name)
            name = _known_spelling(str(value), list(by_name))
            if name in by_name:
                return by_name[name]
        numeric = float in options or int in options or any(type(c) is int for c in choices)
        textual = str in options or any(_is_subtype(option, PurePath) for option in options)
        if isinstance(value, bool):
            if numeric and bool not in options:
                raise Mistake(keys, f"{str(value).lower()} is not a number", "Give a number.")
        elif isinstance(value, int) and textual and not numeric:
            return str(value)
        elif isinstance(value, str) and numeric and not textual and is_number(value):
            number = lone_number(value)
            if number is None:
                remedy = "Write a decimal point, and no separator between thousands."
                raise Mistake(keys, two_readings(value), remedy)
            return int(number) if number.is_integer() and float not in options else number
        elif isinstance(value, str) and "\0" in value:
            raise Mistake(keys, f"{quoted(value)} holds a null character", "Remove it.")
        return value


def _given_twice(keys: Keys, written: Any) -> Mistake:
    problem = "this key is given twice, in two spellings"
    return Mistake((*keys, written), problem, "Keep one of them.")


def _known_spelling(written: str, names: list[str]) -> str:
    """The one name that `written` stands for, or `written` itself."""
    if written in names:
        return written
    form = folded(written)
    same = [name for name in names if folded(name) == form and not is_number(name)]
    return same[0] if len(same) == 1 else written


def _allowed_types(annotation: Any) -> list[Any]:
    """The types that an annotation allows, without their constraints."""
    origin = get_origin(annotation)
    if origin is Annotated:
        return _allowed_types(get_args(annotation)[0])
    if origin in (Union, UnionType):
        return [option for member in get_args(annotation) for option in _allowed_types(member)]
    return [annotation]


def _is_subtype(annotation: Any, base: Any) -> bool:
    kind = get_origin(annotation) or annotation
    return isinstance(kind, type) and issubclass(kind, base)


def _is_list(annotation: Any) -> bool:
    return _is_subtype(annotation, (Sequence, Set)) and not _is_subtype(annotation, (str, bytes))


def _is_section(annotation: Any) -> bool:
    return all(_is_subtype(option, (BaseModel, Mapping)) for option in _allowed_types(annotation))


def _fields(model: type[BaseModel]) -> dict[str, Any]:
    """The type of each field, by the key that a file gives it."""
    model.model_rebuild()  # resolves forward references, once
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _suitability(model: type[BaseModel], data: Mapping[Any, Any]) -> tuple[int, int]:
    """How well `data` suits one model of a union: by its fixed choices, then by its keys."""
    fields = {folded(name): annotation for name, annotation in _fields(model).items()}
    given = [(fields[folded(str(k))], v) for k, v in data.items() if folded(str(k)) in fields]
    chosen = sum(
        folded(str(value)) in [folded(str(choice)) for choice in get_args(annotation)]
        for annotation, value in given
        if get_origin(annotation) is Literal
    )
    return chosen, len(given)
