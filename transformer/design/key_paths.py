"""Inputs addressed by path, as in coils.HV.gap_mm, and designs with some of them changed."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from geometry.shapes import MM
from transformer.design.assembly import assemble
from transformer.design.model import Model
from transformer.design.reading import build_model
from transformer.design.schema import Design
from transformer.files.keys import (
    Changes,
    Data,
    Place,
    Table,
    as_number,
    bounds_of,
    is_table,
    plain_key,
    shapes,
    spellings,
)
from transformer.files.problems import InputError, Problem, choose_from, refuse
from transformer.files.validation import validated

# Stating a key on the left takes out those on the right, which say the same thing another way.
REPLACES = {
    "gap_mm": ("inner_diameter_mm",),
    "inner_diameter_mm": ("gap_mm", "gap_from"),
    "width_mm": ("outer_diameter_mm",),
    "outer_diameter_mm": ("width_mm",),
    "fault_power_mva": ("fault_current_ka",),
    "fault_current_ka": ("fault_power_mva",),
}


@dataclass(frozen=True)
class Input:
    """`scale` turns a value in the path's unit into the key's own. A * in the path gives several places."""

    path: str
    places: tuple[Place, ...]
    kind: type
    scale: float
    bounds: tuple[float, float] | None

    @property
    def is_number(self) -> bool:
        return self.kind in (int, float)

    @property
    def is_whole(self) -> bool:
        return self.kind is int or self.places[0][-1] == "turns"

    def changes(self, value: Any) -> dict[Place, Any]:
        if self.is_number and isinstance(value, str) and (number := as_number(value)) is not None:
            value = number
        if self.is_number and not isinstance(value, str | bool) and hasattr(value, "__float__"):
            value = float(f"{value * self.scale:.12g}")
            value = int(value) if value.is_integer() else value
        return dict.fromkeys(self.places, value)


def as_data(design: Design) -> Data:
    return design.model_dump(exclude_unset=True)


def _entries(member: Any, rest: str) -> Iterator[tuple[str | int, str]]:
    """Each entry that `rest` may start with, and what follows it. A name may itself hold a point."""
    names = list(member) if isinstance(member, dict) else [item.get("name", str(n)) for n, item in enumerate(member, 1)]
    for number, name in sorted(enumerate(names), key=lambda item: -len(item[1])):
        for head in (f"{name}.", f'"{name}".', "*."):
            if rest[: len(head)].casefold() == head.casefold():
                yield (name if isinstance(member, dict) else number), rest[len(head) :]
                if head != "*.":
                    return


def _walk(table: type[Table], data: Data, rest: str, path: str) -> Iterator[tuple[Place, type[Table], float]]:
    head, _, tail = rest.partition(".")
    found = spellings(table).get(plain_key(head))
    if found is None:
        raise refuse(path, None, f"has no key {head}; {choose_from(plain_key(head), shapes(table))}")
    (name, scale), shape = found, shapes(table)[found[0]]
    if not is_table(shape.kind) and not tail and not shape.container:
        yield (name,), table, scale
        return
    if not is_table(shape.kind) or not tail:
        raise refuse(path, None, "does not end at one value; write it like coils.HV.gap_mm")
    member = data.get(name) or {}
    entries = (
        [((name, at), member[at], left) for at, left in _entries(member, tail)]
        if shape.container
        else [((name,), member, tail)]
    )
    if not entries:
        names = member if isinstance(member, dict) else [str(item.get("name", n)) for n, item in enumerate(member, 1)]
        raise refuse(path, None, f"names nothing in {name}; {choose_from(tail.rpartition('.')[0] or tail, names)}")
    for start, inner, left in entries:
        for place, owner, scale in _walk(shape.kind, inner, left, path):
            yield (*start, *place), owner, scale


def find_input(data: Data, path: str) -> Input:
    found = list(_walk(Design, data, re.sub(r"(?<=[a-z])\[(\d+)\]\.", r".\1.", path.strip()), path))
    place, owner, scale = found[0]
    bounds = bounds_of(owner.model_fields[str(place[-1])])
    in_its_unit = (bounds[0] / scale, bounds[1] / scale) if bounds else None
    return Input(path, tuple(place for place, _, _ in found), shapes(owner)[str(place[-1])].kind, scale, in_its_unit)


def find_inputs(data: Data, paths: Iterable[str], numbers_only: bool = False) -> list[Input]:
    found: list[Input] = []
    problems: list[Problem] = []
    for path in paths:
        try:
            new = find_input(data, path)
        except InputError as error:
            problems += error.problems
            continue
        if numbers_only and not new.is_number:
            problems.append(Problem(path, None, "is not a number; choose an input that is"))
        if any(set(new.places) & set(other.places) for other in found):
            problems.append(Problem(path, None, "is named twice; keep one"))
        found.append(new)
    if problems:
        raise InputError(problems)
    return found


def value_at(data: Any, place: Place) -> Any:
    for step in place:
        data = data[step] if isinstance(data, list) or step in (data or ()) else None
    return data


def with_replaced(data: Data, changes: Changes) -> dict[Place, Any]:
    """The changes, and the removal of the keys that they replace."""
    others = (
        (*place[:-1], other)
        for place, value in changes.items()
        if value is not None
        for other in REPLACES.get(str(place[-1]), ())
    )
    return {place: None for place in others if value_at(data, place) is not None} | dict(changes)


def _with_value(data: Any, place: Place, value: Any) -> Any:
    if not place:
        return value
    copy: Any = list(data) if isinstance(data, list) else dict(data or {})
    copy[place[0]] = _with_value(value_at(copy, place[:1]), place[1:], value)
    if copy[place[0]] is None:
        del copy[place[0]]
    return copy


def changed(data: Data, changes: Changes) -> Data:
    """A copy that shares what is unchanged. A value of None takes the key out."""
    for place, value in with_replaced(data, changes).items():
        data = _with_value(data, place, value)
    return data


def model_of(data: Data) -> Model:
    """Quicker than `build_model` for data that is already in the keys' own spelling."""
    design = validated(Design, data)[0]
    return assemble(design) if design else build_model(data)


def present_value(model: Model, found: Input) -> float | None:
    """As stated, or as it follows from the other keys or is assumed."""
    place, unit = found.places[0], model.unit
    value, limb = value_at(model.design.model_dump(), place), unit.frame.limb
    if value is None and place[0] == "coils" and len(place) == 3:
        coil = unit.coils[int(place[1])]
        before = unit.coils[int(place[1]) - 1].outer if place[1] else limb.radius
        sizes = {
            "gap_mm": coil.inner - before,
            "inner_diameter_mm": 2 * (coil.inner - limb.radius + limb.corner_radius),
            "outer_diameter_mm": 2 * (coil.outer - limb.radius + limb.corner_radius),
            "width_mm": coil.outer - coil.inner,
            "height_mm": coil.top - coil.bottom,
            "bottom_mm": coil.bottom,
            "turns": coil.turns * MM,
        }
        value = sizes[str(place[2])] / MM if place[2] in sizes else None
    elif value is None:
        frame, tank = unit.frame, unit.frame.tank
        sizes = {
            "core.diameter_mm": limb.width,
            "core.window_height_mm": frame.window_height,
            "core.limb_pitch_mm": frame.pitch,
            "core.yoke_height_mm": frame.yoke_height,
        }
        sizes |= {"tank.length_mm": tank.length, "tank.width_mm": tank.width, "tank.height_mm": tank.height}
        value = sizes[key] / MM if (key := ".".join(map(str, place))) in sizes else None
    return None if value is None else value / found.scale


def vary(design: Design, values: Mapping[str, Any]) -> Design:
    """The design with the inputs at these paths changed. Raises InputError."""
    data = as_data(design)
    inputs = find_inputs(data, values)
    return model_of(changed(data, changes_of(inputs, values.values()))).design


def changes_of(inputs: Iterable[Input], values: Iterable[Any]) -> dict[Place, Any]:
    return {
        place: new for found, value in zip(inputs, values, strict=True) for place, new in found.changes(value).items()
    }
