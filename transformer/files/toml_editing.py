"""Changing a file's text, and keeping its comments, its layout and its way of spelling keys."""

from collections.abc import Iterator, Mapping
from typing import Any

import tomlkit
from tomlkit.items import Item

from transformer.files.keys import Changes, Place, Table, plain_key, shapes, spellings
from transformer.files.problems import refuse
from transformer.files.toml_syntax import uniform_headings


def _typed(holder: Any, table: type[Table], name: str) -> tuple[str, float]:
    """The key as this file spells it, and the size of its unit."""
    known = spellings(table)
    return next(
        ((typed, known[plain_key(typed)][1]) for typed in holder if known.get(plain_key(typed), ("",))[0] == name),
        (name, 1.0),
    )


def as_toml(value: Any, size: float = 1.0) -> Any:
    if isinstance(value, dict):
        # Sub-tables go last, or the keys after them would fall under their headings.
        return {
            name: as_toml(item)
            for name, item in sorted(value.items(), key=lambda item: isinstance(item[1], dict) or item[0] == "coils")
        }
    if isinstance(value, list):
        return [as_toml(item) for item in value]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    number = float(f"{value / size:.12g}")
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def _replace(holder: Any, key: str | int, value: Any) -> None:
    """A comment after the value stays in its column, as far as there is room."""
    old = holder[key]
    holder[key] = value
    new = holder[key]
    if isinstance(old, Item) and isinstance(new, Item) and old.trivia.comment and not isinstance(value, dict | list):
        spaces = old.trivia.comment_ws
        if set(spaces) == {" "}:
            new.trivia.comment_ws = " " * max(len(spaces) + len(old.as_string()) - len(new.as_string()), 1)


def _put(holder: Any, key: str | int, value: Any, size: float = 1.0) -> None:
    is_there = key < len(holder) if isinstance(key, int) else key in holder
    if value is None and is_there:
        del holder[key]
    elif value is not None and isinstance(key, int) and not is_there:
        holder.append(as_toml(value))
    elif value is not None and is_there:
        _replace(holder, key, as_toml(value, size))
    elif value is not None:
        holder[key] = as_toml(value, size)


def _set(holder: Any, table: type[Table], place: Place, value: Any) -> None:
    name, rest = str(place[0]), place[1:]
    (typed, size), shape = _typed(holder, table, name), shapes(table)[name]
    if not rest:
        return _put(holder, typed, value, size)
    if typed not in holder:
        if value is None:
            return None
        holder[typed] = (
            tomlkit.aot() if shape.container == "list" else tomlkit.table(is_super_table=bool(shape.container))
        )
    holder = holder[typed]
    if shape.container == "list" and isinstance(holder, Mapping) and rest[0] == 0 and rest[1:]:
        # A list's only entry may stand under single brackets.
        rest = rest[1:]
    elif shape.container:
        entry, rest = rest[0], rest[1:]
        entry = next((typed for typed in holder if typed.strip() == entry), entry) if isinstance(entry, str) else entry
        if not rest:
            return _put(holder, entry, value)
        if entry == len(holder) or (isinstance(entry, str) and entry not in holder):
            _put(holder, entry, None if value is None else {})
            if value is None:
                return None
        holder = holder[entry]
    return _set(holder, shape.kind, rest, value)


# Parsing takes longer than a check, so a text whose numbers alone were changed is kept parsed for the next edit.
_last: dict[str, tomlkit.TOMLDocument] = {}


def with_changes(table: type[Table], text: str, changes: Changes) -> str:
    """A value of None takes the key or the entry out. The text need not be sound, only TOML."""
    try:
        document = _last.pop(text, None) or tomlkit.parse(
            uniform_headings(text.lstrip("\ufeff").replace("\r\n", "\n").replace("\u00a0", " "))
        )
    except ValueError as error:
        raise refuse("file", None, f"is not valid TOML ({error}); correct its text first") from None
    for place, value in changes.items():
        _set(document, table, place, value)
    mark, line_end = "\ufeff" * text.startswith("\ufeff"), "\r\n" if "\r\n" in text else "\n"
    changed = mark + tomlkit.dumps(document).replace("\n", line_end)
    _last.clear()
    if all(isinstance(value, int | float) for value in changes.values()) and changed.count("\n") == text.count("\n"):
        _last[changed] = document
    return changed


def differences(old: Any, new: Any, place: Place = ()) -> Iterator[tuple[Place, Any]]:
    if isinstance(old, dict) and isinstance(new, dict):
        for name in {**old, **new}:
            yield from differences(old.get(name), new.get(name), (*place, name))
    elif (
        isinstance(old, list)
        and isinstance(new, list)
        and len(old) == len(new)
        and all(isinstance(item, dict) for item in new)
    ):
        for number, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, (*place, number))
    elif old != new:
        yield place, new
