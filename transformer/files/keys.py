"""The base of every table in a file, and its keys, units and numbers as people type them."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from math import isfinite
from types import UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field

from transformer.files.problems import InputError, Problem, shortened
from transformer.files.spelling import meant, words_of

Made = TypeVar("Made")
Place = tuple[str | int, ...]
Data = dict[str, Any]
Changes = Mapping[Place, Any]

# For a key's own unit, the other units that it may be given in, and their size in its own.
OTHER_UNITS = {
    "mm": {"in": 25.4},
    "mm2": {"in2": 25.4**2},
    "mva": {"kva": 1e-3, "va": 1e-6},
    "kv": {"v": 1e-3, "volts": 1e-3},
    "ka": {"a": 1e-3},
    "a": {"ka": 1e3},
    "w": {"kw": 1e3},
    "mw": {"kw": 1e-3},
    "mpa": {"psi": 6.894757e-3},
}
MOST_PROBLEMS = 500
SPELLINGS = {"cu": "copper", "al": "aluminium", "aluminum": "aluminium", "ctc": "transposed", "oil": "liquid"}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_AMBIGUOUS_COMMA = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")

Name = Annotated[str, Field(min_length=1, max_length=120)]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True, strict=True)


class FileTable(Table):
    """A whole file, which can hold on to what was made of it. A copy, a pickle and a comparison leave that out."""

    __slots__ = ("_made",)

    def remember(self, made: object) -> None:
        object.__setattr__(self, "_made", (self._contents(), made))

    def recalled(self, kind: type[Made]) -> Made | None:
        """None if a list or dictionary inside has been changed since."""
        contents, made = getattr(self, "_made", (None, None))
        return made if isinstance(made, kind) and contents == self._contents() else None

    def _contents(self) -> str:
        return repr(self.model_dump(exclude_unset=True, warnings=False))


def key(help_text: str, low: float | None = None, high: float | None = None, **options: Any) -> Any:
    """A field with its help and its range. Without a `default` it is required."""
    return Field(description=help_text, ge=low, le=high, **options)


def optional(help_text: str, low: float | None = None, high: float | None = None) -> Any:
    return key(help_text, low, high, default=None)


@dataclass(frozen=True)
class Shape:
    """What a key holds: a number, text, flag, choice or table, alone, in a list or by name."""

    kind: Any
    container: Literal["list", "dict"] | None = None
    choices: tuple[Any, ...] = ()


def _shape(annotation: Any) -> Shape:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin in (Union, UnionType, Annotated):
        return _shape(arguments[0])
    if origin is Literal:
        return Shape(type(arguments[0]), choices=arguments)
    if origin in (list, dict):
        inner = _shape(arguments[-1])
        return Shape(inner.kind, "list" if origin is list else "dict", inner.choices)
    return Shape(annotation)


@cache
def shapes(table: type[Table]) -> dict[str, Shape]:
    return {name: _shape(field.annotation) for name, field in table.model_fields.items()}


@cache
def spellings(table: type[Table]) -> dict[str, tuple[str, float]]:
    """Each key that the table takes, with the key that it stands for and the factor to its unit."""
    known: dict[str, tuple[str, float]] = {}
    for name in table.model_fields:
        stem, _, unit = name.rpartition("_")
        known |= {f"{stem}_{other}": (name, size) for other, size in OTHER_UNITS.get(unit, {}).items() if stem}
    return known | {name: (name, 1.0) for name in table.model_fields}


def plain_key(text: object) -> str:
    return unicodedata.normalize("NFKC", str(text)).strip().lower().replace("-", "_").replace(" ", "_")


def in_own_unit(name: str, typed: str) -> float | None:
    """The factor from `typed` to the key `name`, if it is that key in any unit."""
    (stem, _, unit), typed = name.rpartition("_"), plain_key(typed)
    others = {f"{stem}_{other}": size for other, size in OTHER_UNITS.get(unit, {}).items()}
    return 1.0 if typed == name else others.get(typed)


def is_table(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, Table)


def as_number(text: str) -> float | None:
    """A decimal comma is read, unless it could as well be a thousands separator."""
    text = text.strip().replace("−", "-")
    if not _AMBIGUOUS_COMMA.fullmatch(text):
        text = text.replace(",", ".", 1)
    return float(text) if _NUMBER.fullmatch(text) else None


def _fits_a_float(value: Any) -> bool:
    try:
        return isfinite(value)
    except (OverflowError, TypeError, ValueError):
        return False


def _tidy_value(shape: Shape, value: Any, size: float) -> Any:
    if shape.kind in (int, float):
        if isinstance(value, str) and (number := as_number(value)) is not None:
            value = number
        if isinstance(value, bool | str) or not _fits_a_float(value):
            return value
        value = float(f"{value * size:.13g}") if size != 1 else float(value)
        return int(value) if shape.kind is int and value.is_integer() else value
    if shape.kind is bool and isinstance(value, str):
        return {"true": True, "yes": True, "false": False, "no": False}.get(plain_key(value), value)
    if shape.kind is str and isinstance(value, str | int) and not isinstance(value, bool):
        if not shape.choices:
            return str(value).strip()
        choice = plain_key(value)
        return next((c for c in (choice, SPELLINGS.get(choice), choice.upper()) if c in shape.choices), value)
    return value


@cache
def _homes(table: type[Table], heading: str = "") -> dict[str, list[str]]:
    """The headings under which each key may stand, from `table` down."""
    own = f"[{heading}]" if heading else "no heading, at the top of the file"
    homes = {name: [own] for name in spellings(table)}
    for name, shape in shapes(table).items():
        if is_table(shape.kind):
            inner = f"{heading}.{name}".lstrip(".") + ".NAME" * (shape.container == "dict")
            for typed, found in _homes(shape.kind, inner).items():
                listed = (f"[{h}]" if shape.container == "list" and h == f"[{inner}]" else h for h in found)
                homes.setdefault(typed, []).extend(listed)
    return homes


@lru_cache(maxsize=256)
def _unknown_key(table: type[Table], root: type[Table], typed: str) -> tuple[str | None, str]:
    """The key that was probably meant, and the remedy."""
    homes, vocabulary = _homes(root).get(typed), {word for name in _homes(root) for word in words_of(name)}
    if close := meant(typed, spellings(table), vocabulary):
        return close, f"unknown key; did you mean {close}?"
    if "_".join(reversed(typed.split("_"))) in shapes(table):
        return None, f"unknown key; give its inverse, as {'_'.join(reversed(typed.split('_')))}"
    elsewhere = f". Only if you mean the one of that table, move it under {' or '.join(homes)}" if homes else ""
    return None, f"unknown key here, where the keys are {shortened(shapes(table), 40)}{elsewhere}"


def tidy(
    table: type[Table], data: Any, problems: list[Problem], shown: str = "", root: type[Table] | None = None
) -> Any:
    """A copy with the keys in their own spelling and unit. What is wrong is left for validation."""
    if not isinstance(data, Mapping):
        return data
    known, kinds, root = spellings(table), shapes(table), root or table
    tidied: dict[str, Any] = {}
    guessed: dict[str, Any] = {}
    for typed, value in data.items():
        if value is None:
            continue
        if found := known.get(typed) or known.get(plain_key(typed)):
            name, size = found
            if name in tidied:
                problems.append(Problem(f"{shown}{typed}", value, f"{name} is given twice; keep one"))
            else:
                tidied[name] = _tidy_member(kinds[name], value, size, problems, f"{shown}{name}", root)
            continue
        if len(problems) >= MOST_PROBLEMS:
            raise InputError([*problems, Problem("file", None, "has more unknown keys; correct these first")])
        likely, remedy = _unknown_key(table, root, plain_key(typed))
        problems.append(problem := Problem(f"{shown}{typed}", value, remedy))
        # Carrying on with the likely key saves reporting it as missing too. A number in doubt stays unread.
        if likely:
            name, size = known[likely]
            is_in_doubt = isinstance(value, int | float) and not plain_key(typed).endswith(likely.rpartition("_")[2])
            guessed[name] = (
                problem if is_in_doubt else _tidy_member(kinds[name], value, size, problems, f"{shown}{name}", root)
            )
    for name, value in guessed.items():
        if isinstance(value, dict) and isinstance(tidied.get(name), dict):
            tidied[name] = value | tidied[name]
        tidied.setdefault(name, value)
    return tidied


def _tidy_member(shape: Shape, value: Any, size: float, problems: list[Problem], shown: str, root: type[Table]) -> Any:
    def one(item: Any, label: str) -> Any:
        if is_table(shape.kind):
            return tidy(shape.kind, item, problems, f"{label}.", root)
        return _tidy_value(shape, item, size)

    if shape.container == "dict":
        if not isinstance(value, Mapping):
            return value
        return {str(name).strip(): one(item, f"{shown}.{name}") for name, item in value.items()}
    if shape.container == "list":
        items = value if isinstance(value, list | tuple) else [value]
        return [one(item, shown + entry_label(item, number)) for number, item in enumerate(items)]
    return one(value, shown)


def entry_label(item: Any, number: int) -> str:
    """An entry of a list goes by its name, or else by its place, counted from 1."""
    name = next((v for k, v in item.items() if plain_key(k) == "name"), None) if isinstance(item, Mapping) else None
    return f".{name}" if isinstance(name, str | int) and name != "" else f"[{number + 1}]"


def bounds_of(field: Any) -> tuple[float, float] | None:
    bounds = {name: getattr(m, name) for m in field.metadata for name in ("ge", "le") if hasattr(m, name)}
    return (bounds["ge"], bounds["le"]) if len(bounds) == 2 else None


def find_name(name: str, names: Mapping[str, object] | list[str]) -> str | None:
    """Names are matched in any letter case."""
    return name if name in names else next((n for n in names if n.casefold() == name.casefold()), None)


def repeated(names: list[str]) -> Iterator[str]:
    seen = set()
    for name in names:
        if name.casefold() in seen:
            yield name
        seen.add(name.casefold())
