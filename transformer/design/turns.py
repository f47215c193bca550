"""Each coil's part in its winding, and its turns where the file leaves them to the voltage ratio."""

from dataclasses import dataclass
from math import sqrt
from typing import Literal

from shortcircuit.circuit.unit import Part, Winding, is_autotransformer
from shortcircuit.circuit.wiring import phase_voltage
from transformer.design.schema import Coil, Design, Layout, Taps, parse_tap_range
from transformer.files.keys import find_name
from transformer.files.problems import Notes, choose_from, shortened

Role = Literal["fixed", "break", "fine", "coarse"]
# The first of each is what the results show where the layout is not stated.
BREAK_LAYOUTS: tuple[Layout, ...] = ("middle", "two_breaks", "outer_layers")
STEP_LAYOUTS: tuple[Layout, ...] = ("interleaved", "halves", "halves_from_ends", "one_run", "outer_layers")
HALVES: dict[str, tuple[Part, ...]] = {"zigzag": ("zig", "zag"), "single": ("first", "second")}


@dataclass(frozen=True)
class Tapping:
    kind: str
    up: int
    down: int
    step: float
    layout: Layout | None = None
    boost: float = 1.0

    @classmethod
    def of(cls, taps: Taps) -> "Tapping":
        return cls(taps.kind, *parse_tap_range(taps.range), layout=taps.layout, boost=taps.booster_ratio or 1.0)

    def steps_in(self, role: Role) -> int:
        """How many steps a regulating coil holds."""
        span = self.up + self.down
        if self.kind == "coarse_fine":
            return (span + 1) // 2 if role == "coarse" else span // 2
        return max(self.up, self.down) if self.kind == "reversing" else span

    def share_in_circuit(self, role: Role, position: int) -> float:
        """Of a regulating coil's turns; negative when reversed."""
        if self.kind == "reversing":
            return position / self.steps_in(role)
        above_lowest = position + self.down
        if self.kind == "linear":
            return above_lowest / self.steps_in(role)
        coarse = self.steps_in("coarse") * (above_lowest >= self.steps_in("coarse"))
        return (coarse if role == "coarse" else above_lowest - coarse) / self.steps_in(role)


@dataclass
class Member:
    """A coil while its turns are being worked out."""

    number: int
    coil: Coil
    winding: int
    part: Part
    turns: float | None
    role: Role = "fixed"
    principal: float = 1.0  # the share of `turns` in circuit on the principal tap, times any booster's ratio
    is_in_series: bool = False  # a dual-voltage winding's paths, at its higher voltage

    @property
    def path(self) -> str | None:
        return self.coil.path.casefold() if self.coil.path and not self.is_in_series else None


def _names(members: list[Member]) -> str:
    return shortened(member.coil.name for member in members)


def _check_parts(winding: Winding, members: list[Member], notes: Notes) -> None:
    kind = winding.connection.kind
    halves = HALVES.get(kind, ()) if kind == "zigzag" or winding.connection.neutral else ()
    if kind == "delta" and any(member.coil.half for member in members):
        halves = HALVES["zigzag"]
    for member in members:
        coil = member.coil
        if halves and coil.half not in halves:
            notes.problem(
                f"coils.{coil.name}.half",
                coil.half,
                f'winding {winding.name} has two halves; write "{halves[0]}" or "{halves[1]}"',
            )
        elif coil.half and not halves:
            notes.problem(
                f"coils.{coil.name}.half",
                coil.half,
                f"winding {winding.name} is no zig-zag and has no centre tap; remove it, or change the vector group",
            )
        if coil.extension and kind != "delta":
            notes.problem(
                f"coils.{coil.name}.extension", True, f"only a delta can be extended, and {winding.name} is not one"
            )
    for half in halves or ("main",):
        if not any(m.part == half for m in members) and (halves or not any(m.coil.half for m in members)):
            wanted = f' with half = "{half}"' if halves else " that is no extension" if members else ""
            has = f" (it has {_names(members)})" if members else ""
            notes.problem(f"windings.{winding.name}", None, f"needs a coil{wanted}{has}; add one")


def _check_tap_keys(winding: Winding, taps: Taps, notes: Notes) -> None:
    key, layouts = f"windings.{winding.name}.taps", BREAK_LAYOUTS if taps.kind == "break" else STEP_LAYOUTS
    if taps.layout and taps.layout not in layouts:
        notes.problem(f"{key}.layout", taps.layout, f'with kind = "{taps.kind}", use one of {", ".join(layouts)}')
    if taps.at_neutral and winding.connection.kind != "auto":
        remedy = "only an auto's lower winding takes this; move the taps and their coil there, or remove it"
        notes.problem(f"{key}.at_neutral", True, remedy)
    if taps.booster_ratio and taps.kind == "break":
        notes.problem(f"{key}.booster_ratio", taps.booster_ratio, "needs a regulating coil; set kind, or remove it")


def _assign_roles(winding: Winding, taps: Taps, members: list[Member], notes: Notes) -> None:
    key, tapping = f"windings.{winding.name}.taps", Tapping.of(taps)
    by_name = {m.coil.name: m for m in members}
    listed: dict[Role, tuple[str, list[str] | None]] = {"break": ("coils", taps.coils or list(by_name))}
    if taps.kind != "break":
        listed = {"fine": ("coils", taps.coils)}
    if taps.kind == "coarse_fine":
        listed["coarse"] = "coarse_coils", taps.coarse_coils
        if tapping.up + tapping.down < 2:
            return notes.problem(f"{key}.range", taps.range, "coarse and fine coils need at least two steps")
    elif taps.coarse_coils:
        notes.problem(f"{key}.coarse_coils", taps.coarse_coils, 'remove it, or set kind = "coarse_fine"')
    _check_tap_keys(winding, taps, notes)
    in_line_lead = winding.connection.kind == "auto" and not taps.at_neutral
    if in_line_lead and taps.kind != "reversing":
        remedy = 'an auto\'s lower winding takes only a "reversing" coil in its line lead; or set at_neutral = true'
        return notes.problem(f"{key}.kind", taps.kind, remedy)
    for role, (name, coils) in listed.items():
        if not coils:
            notes.problem(f"{key}.{name}", None, "missing; name the regulating coil")
        for typed in coils or ():
            found = find_name(typed, by_name)
            if found is None or by_name[found].role != "fixed":
                remedy = "is listed twice" if found else f"is no coil of {winding.name}; {choose_from(typed, by_name)}"
                notes.problem(f"{key}.{name}", typed, remedy)
                continue
            member = by_name[found]
            member.role = role
            if role != "break":
                member.principal = tapping.share_in_circuit(role, 0) * tapping.boost
                member.part = "extension" if in_line_lead else member.part
    if all(m.role in ("fine", "coarse") for m in members):
        notes.problem(f"{key}.coils", taps.coils, f"leaves {winding.name} no main coil; list only the regulating coils")
    return None


def members_of(design: Design, windings: tuple[Winding, ...], notes: Notes) -> list[Member]:
    numbers = {winding.name: number for number, winding in enumerate(windings)}
    members = []
    for number, coil in enumerate(design.coils):
        name = find_name(coil.winding, numbers)
        if name is None:
            notes.problem(
                f"coils.{coil.name}.winding", coil.winding, f"no such winding; {choose_from(coil.winding, numbers)}"
            )
            continue
        part: Part = coil.half or ("extension" if coil.extension else "main")
        stated = design.windings[name]
        is_in_series = (stated.other_voltage_kv or stated.voltage_kv) < stated.voltage_kv
        members.append(Member(number, coil, numbers[name], part, coil.turns, is_in_series=is_in_series))
    for number, (winding, stated) in enumerate(zip(windings, design.windings.values(), strict=True)):
        own = [m for m in members if m.winding == number]
        _check_parts(winding, own, notes)
        if stated.taps and own:
            _assign_roles(winding, stated.taps, own, notes)
    return members


def chains(members: list[Member]) -> list[list[Member]]:
    """The series chains through one part: one for each parallel path."""
    paths = dict.fromkeys(m.path for m in members if m.path) or (None,)
    return [[m for m in members if m.path in (None, path)] for path in paths]


def by_part(members: list[Member]) -> dict[Part, list[Member]]:
    parts: dict[Part, list[Member]] = {}
    for member in members:
        parts.setdefault(member.part, []).append(member)
    return parts


def principal_turns(members: list[Member]) -> float | None:
    """Of one part, from the first chain whose turns are all known."""
    for chain in chains(members):
        if all(m.turns or not m.principal for m in chain):
            return sum((m.turns or 0) * m.principal for m in chain)
    return None


def _share_out(members: list[Member], turns: float) -> None:
    """By their sections, or equally where one of those is still to be worked out."""
    areas = [(m.coil.width_mm or 0) * (m.coil.height_mm or 0) for m in members]
    areas = areas if all(areas) else [1] * len(members)
    total = sum(areas)
    for member, area in zip(members, areas, strict=True):
        member.turns = turns * area / total


def _fill_part(members: list[Member], total: float, step_turns: float, tapping: Tapping | None, notes: Notes) -> None:
    for chain in chains(members):
        for role in ("fine", "coarse"):
            if tapping and (unknown := [m for m in chain if m.role == role and m.turns is None]):
                known = sum(m.turns or 0 for m in chain if m.role == role)
                _share_out(unknown, tapping.steps_in(role) * max(round(step_turns / tapping.boost), 1) - known)
        unknown = [m for m in chain if m.turns is None]
        _share_out(unknown, total - sum((m.turns or 0) * m.principal for m in chain))
    if spent := [m for m in members if (m.turns or 0) <= 0]:
        notes.problem(
            f"coils.{spent[0].coil.name}.turns",
            None,
            f"the other coils' turns leave none for {_names(spent)}; state them all",
        )


def _part_totals(winding: Winding, known: dict[Part, float | None], wanted: float) -> dict[Part, float] | None:
    """The turns of each part that give a phase voltage of `wanted` volts per turn."""
    kind, unknown = winding.connection.kind, [part for part, turns in known.items() if turns is None]
    totals = {part: turns for part, turns in known.items() if turns is not None}
    if not unknown:
        return totals
    if kind == "delta" and list(known) != ["main"]:
        return None
    other = sum(totals.values())
    if kind == "zigzag" and totals:
        return totals | {unknown[0]: (sqrt(max(4 * wanted**2 - 3 * other**2, 0)) - other) / 2}
    equal = dict.fromkeys(unknown, 1.0)
    return totals | dict.fromkeys(unknown, (wanted - other) / abs(phase_voltage(kind, equal)))


def reference_turns(windings: tuple[Winding, ...], members: list[Member], winding: int, part: Part) -> float:
    """The turns of which a tap step is a share: an auto's include its common winding."""
    is_auto = is_autotransformer(windings) and winding < 2
    sets = [(w, "main") for w in range(winding, 2)] if is_auto else [(winding, part)]
    return sum(principal_turns([m for m in members if (m.winding, m.part) == found]) or 0 for found in sets)


def fill_turns(design: Design, windings: tuple[Winding, ...], members: list[Member], notes: Notes) -> None:
    phases = 1 if windings[0].connection.kind == "single" else 3
    # Two limbs in series each carry half the voltage; an auto's series coils carry the difference.
    in_series = [2 if design.core.limbs == 2 and not w.limbs_in_parallel else 1 for w in windings]
    whole = [w.line_voltage / sqrt(phases) / limbs for w, limbs in zip(windings, in_series, strict=True)]
    volts = list(whole)
    if is_autotransformer(windings):
        volts[0] -= windings[1].line_voltage / sqrt(phases) / in_series[0]
    parts = [by_part([m for m in members if m.winding == number]) for number in range(len(windings))]
    known = [{part: principal_turns(coils) for part, coils in of_winding.items()} for of_winding in parts]
    complete = next((n for n, turns in enumerate(known) if None not in turns.values()), None)
    if complete is None:
        return notes.problem(
            f"coils.{design.coils[0].name}.turns", None, "missing; give the turns of every coil of at least one winding"
        )
    stated_turns = {part: turns or 0 for part, turns in known[complete].items()}
    per_turn = volts[complete] / abs(phase_voltage(windings[complete].connection.kind, stated_turns))
    for number, (winding, stated) in enumerate(zip(windings, design.windings.values(), strict=True)):
        omitted = [m for coils in parts[number].values() for m in coils if m.turns is None]
        if not omitted:
            continue
        totals = _part_totals(winding, known[number], volts[number] / per_turn)
        if totals is None:
            notes.problem(
                f"coils.{omitted[0].coil.name}.turns",
                None,
                "missing; an extended or polygon delta's turns set its phase shift, so state them all",
            )
            continue
        tapping = Tapping.of(stated.taps) if stated.taps else None
        for part, coils in parts[number].items():
            is_auto = volts[number] != whole[number] or winding.connection.kind == "auto"
            reference = whole[number] / per_turn if is_auto else totals[part]
            _fill_part(coils, totals[part], reference * tapping.step if tapping else 0, tapping, notes)
        found = shortened(f"{m.coil.name} {m.turns:.6g}" for m in omitted)
        notes.assumed_keys += (f"coils.{m.coil.name}.turns" for m in omitted)
        notes.assumptions.append(f"Turns from the voltage ratio: {found}.")
    return None
