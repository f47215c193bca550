"""Holding tidied data against its table, with errors as people read them."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from functools import reduce
from operator import getitem
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from transformer.files.keys import (
    OTHER_UNITS,
    Place,
    Shape,
    Table,
    as_number,
    bounds_of,
    entry_label,
    is_table,
    plain_key,
    shapes,
    tidy,
)
from transformer.files.problems import Notes, Problem, choose_from, refuse

T = TypeVar("T", bound="Table")
_SYMBOLS = {"kva": "kVA", "va": "VA", "v": "volts", "a": "amperes", "kw": "kW"}


def key_path(data: Any, place: Place) -> str:
    path = ""
    for step in place:
        is_there = isinstance(data, list) or (isinstance(data, dict) and step in data)
        data = data[step] if is_there else None
        path += entry_label(data, step) if isinstance(step, int) else f".{step}"
    return path.lstrip(".") or "file"


def _field_at(table: type[Table], place: Place) -> tuple[Any, Shape | None]:
    field, shape, steps = None, None, iter(place)
    for step in steps:
        if not is_table(table) or step not in table.model_fields:
            break
        field, shape = table.model_fields[str(step)], shapes(table)[str(step)]
        table = shape.kind
        if shape.container:
            next(steps, None)
    return field, shape


def _range_remedy(name: str, value: float, low: float, high: float) -> str:
    (stem, _, unit), remedy = name.rpartition("_"), f"must be from {low:.12g} to {high:.12g}"
    if unit == "mm" and 0 < value < low <= 1000 * value:
        return f"{remedy}; if this is in metres, write {value * 1000:g}"
    for other, size in OTHER_UNITS.get(unit, {}).items():
        if high < value <= high / size:
            return f"{remedy}; if this is in {_SYMBOLS.get(other, other)}, name the key {stem}_{other}"
    return remedy


def _remedy(table: type[Table], error: ErrorDetails) -> str:
    (field, shape), kind, value = _field_at(table, error["loc"]), error["type"], error["input"]
    if shape is None:
        return "this must be a table of keys"
    if kind == "missing":
        return f"missing; add it. {field.description or ''}".strip()
    if kind == "value_error":
        return str(error["ctx"]["error"])
    if kind == "literal_error":
        return f"not a choice; {choose_from(str(value), map(str, shape.choices))}"
    if kind in ("greater_than_equal", "less_than_equal") and (bounds := bounds_of(field)):
        return _range_remedy(str(error["loc"][-1]), value, *bounds)
    if shape.kind in (int, float) and kind in ("float_type", "int_type", "finite_number"):
        if isinstance(value, str) and "," in value:
            return "the comma may be a decimal comma or a thousands separator; write a decimal point and no separator"
        return "must be a whole number" if shape.kind is int else "must be a finite number, with no unit"
    if kind in ("model_type", "dict_type") and shape.container == "dict":
        return f"put it under a heading with a name, such as [{error['loc'][0]}.HV]"
    if kind == "string_type":
        return "must be text, in straight quotes"
    if kind == "string_too_short":
        return "is empty; give it a name"
    if kind == "bool_type":
        return "must be true or false"
    if kind in ("model_type", "dict_type"):
        return "must be a table of keys, under a heading in square brackets"
    return error["msg"].replace("Input should", "must").replace(" after validation", "")


def _problem(table: type[Table], data: Any, error: ErrorDetails) -> Problem:
    value = None if error["type"] == "missing" else error["input"]
    return value if isinstance(value, Problem) else Problem(key_path(data, error["loc"]), value, _remedy(table, error))


def validated(table: type[T], data: Any) -> tuple[T | None, list[tuple[Place, Problem]]]:
    """`data` has been through `tidy`."""
    try:
        return table.model_validate(data), []
    except ValidationError as failure:
        errors = failure.errors()
    return None, [(error["loc"], _problem(table, data, error)) for error in errors]


def with_stand_ins(table: type[Table], data: Any, places: list[Place]) -> Iterator[Any]:
    """Copies in which each bad number is at either end of its range, and each bad choice is each choice in turn."""
    options: dict[Place, tuple[Any, ...]] = {}
    for place in places:
        field, shape = _field_at(table, place)
        if (
            shape
            and not shape.container
            and (values := shape.choices or bounds_of(field) or (False, True) * (shape.kind is bool))
        ):
            options[place] = values
    for turn in range(min(max(map(len, options.values()), default=1), 4)):
        copy = deepcopy(data)
        for place, values in options.items():
            reduce(getitem, place[:-1], copy)[place[-1]] = values[turn % len(values)]
        yield copy


def salvage(table: type[T], data: Any, places: list[Place]) -> T | None:
    """The table without its bad keys, so that the rest can be checked too."""
    for _ in range(4):
        for place in sorted(set(places), key=lambda p: [(isinstance(s, int), s) for s in p], reverse=True):
            _remove(data, place)
        model, errors = validated(table, data)
        if not errors:
            return model
        places = [place for place, _ in errors]
    return None


def _remove(data: Any, place: Place) -> None:
    """Take out the last thing on the way to `place` that is there."""
    for depth, step in enumerate(place):
        inner = data[step] if step in (data if isinstance(data, dict) else range(len(data))) else None
        rest = place[depth + 1 :]
        keys = inner if isinstance(inner, dict) else range(len(inner)) if isinstance(inner, list) else ()
        if inner is None:
            return
        if not rest or rest[0] not in keys:
            del data[step]
            return
        data = inner


def refuse_newer_format(data: Mapping[str, Any]) -> None:
    for name, value in data.items():
        version = as_number(value) if isinstance(value, str) else value
        if plain_key(name) == "format" and isinstance(version, int | float) and version > 1 and version % 1 == 0:
            raise refuse("format", value, "this version reads format 1; install a newer transformer-calc")


def read_table(table: type[T], data: Mapping[str, Any], notes: Notes) -> T | None:
    """As much of the table as is sound. Problems go to `notes`."""
    if not isinstance(data, Mapping):
        raise refuse("file", type(data).__name__, "must be a table of keys")
    refuse_newer_format(data)
    tidied = tidy(table, data, notes.problems)
    found, errors = validated(table, tidied)
    notes.problems += [problem for _, problem in errors]
    return found or salvage(table, tidied, [place for place, _ in errors])
