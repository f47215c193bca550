"""Keys that must agree with one another: names that refer to windings, and turns against voltages."""

import numpy as np

from geometry.shapes import Array
from shortcircuit.circuit.unit import Unit, Winding
from shortcircuit.circuit.vector_group import parse_vector_group
from shortcircuit.circuit.wiring import Wiring, ratio_errors, shift_from_clock
from transformer.design import schema
from transformer.design.measurements import named_pair
from transformer.design.schema import Design
from transformer.design.turns import Member
from transformer.files.keys import find_name, repeated
from transformer.files.problems import Notes, choose_from, shortened

RATIO_TOLERANCE = 0.005  # IEC 60076-1
RATIO_MISTAKE = 0.02
NEUTRAL_KEYS = (
    "neutral_resistance_ohm",
    "neutral_reactance_ohm",
    "neutral_earthed",
    "neutral_may_be_lifted",
    "neutral_current_a",
    "neutral_duration_s",
    "measured_x0_ohm",
    "measured_x0_percent",
)
TEST_CONDITIONS = {
    "current_a": "load_loss_w",
    "temperature_c": "load_loss_w",
    "resistances_ohm": "load_loss_w",
    "resistance_temperature_c": "resistances_ohm",
    "core_temperature_c": "no_load_loss_w",
}


def _check_winding(design: Design, winding: Winding, stated: schema.Winding, first: Winding, notes: Notes) -> None:
    key, connection = f"windings.{winding.name}", winding.connection
    for name in (name for name in NEUTRAL_KEYS if name in stated.model_fields_set):
        if not connection.neutral:
            notes.problem(
                f"{key}.{name}",
                getattr(stated, name),
                "the vector group gives this winding no neutral; add an N there, or remove it",
            )
        elif connection.kind == "auto" and (
            name.startswith("neutral") or any(design.windings[first.name].model_fields_set & {*NEUTRAL_KEYS[-2:]})
        ):
            notes.problem(
                f"{key}.{name}", getattr(stated, name), f"an auto has one neutral; state it once, on {first.name}"
            )
        elif first.connection.kind == "single" and name in NEUTRAL_KEYS[4:]:
            notes.problem(f"{key}.{name}", getattr(stated, name), "a single-phase unit has no zero sequence; remove it")
    if stated.measured_x0_ohm and stated.measured_x0_percent:
        notes.problem(f"{key}.measured_x0_percent", stated.measured_x0_percent, "give either this or measured_x0_ohm")
    if stated.neutral_current_a and not stated.neutral_duration_s:
        notes.problem(f"{key}.neutral_duration_s", None, "missing; say how long the neutral current lasts")
    if stated.buried and (connection.kind != "delta" or winding is first):
        notes.problem(f"{key}.buried", True, "only a delta after the first winding can be buried; remove it")
    paths = {c.path.casefold() for c in design.coils if c.path and c.winding.casefold() == winding.name.casefold()}
    if stated.other_voltage_kv and (len(paths) < 2 or stated.other_voltage_kv == stated.voltage_kv):
        remedy = "needs to differ from voltage_kv, and the coils that are reconnected need two or more path labels"
        notes.problem(f"{key}.other_voltage_kv", stated.other_voltage_kv, remedy)
    elif stated.other_voltage_kv and sum(bool(w.other_voltage_kv) for w in design.windings.values()) > 3:
        notes.problem(
            f"{key}.other_voltage_kv", stated.other_voltage_kv, "at most three windings may have two voltages"
        )
    if stated.limb_connection and design.core.limbs != 2:
        notes.problem(f"{key}.limb_connection", stated.limb_connection, "needs core.limbs = 2; remove it")
    if connection.kind == "auto" and winding.line_voltage >= first.line_voltage:
        notes.problem(
            f"{key}.voltage_kv", stated.voltage_kv, f"must be below that of {first.name}, which it is part of"
        )
    if connection.kind == "auto" and first.connection.kind == "single" and connection.neutral:
        notes.problem(
            "rating.vector_group", design.rating.vector_group, "a single-phase auto has no centre tap; write Ia0"
        )
    if connection.kind == "auto" and winding.limbs_in_parallel != first.limbs_in_parallel:
        notes.problem(f"{key}.limb_connection", stated.limb_connection, f"join the limbs as {first.name} does")


def _check_test(design: Design, number: int, notes: Notes) -> None:
    test, earlier = design.measured[number - 1], design.measured[: number - 1]

    def problem(name: str, remedy: str) -> None:
        notes.problem(f"measured[{number}].{name}", getattr(test, name), remedy)

    if test.z_percent and test.x_percent:
        problem("z_percent", "give either z_percent or x_percent")
    if not (test.z_percent or test.x_percent or test.load_loss_w or test.no_load_loss_w):
        problem("z_percent", "give either z_percent or x_percent, or a measured loss")
    for name, needed in TEST_CONDITIONS.items():
        if getattr(test, name) is not None and getattr(test, needed) is None:
            problem(name, f"belongs to {needed}; add that, or remove this")
    if test.no_load_loss_w and any(other.no_load_loss_w for other in earlier):
        problem("no_load_loss_w", "a core has one no-load loss; give it once")
    if test.resistances_ohm is not None and len(test.resistances_ohm) != 2:
        problem("resistances_ohm", "give one for each of the two windings, in their order")
    elif test.resistances_ohm and any(c.kind == "auto" for c in parse_vector_group(design.rating.vector_group)):
        problem("resistances_ohm", "an autotransformer's I²R is calculated from its conductors; remove this")


def check_references(design: Design, windings: tuple[Winding, ...], notes: Notes) -> None:
    for table, names in (("windings", design.windings), ("network", design.network)):
        for name in repeated(list(names)):
            notes.problem(f"{table}.{name}", None, "is there twice; keep one")
    for winding, stated in zip(windings, design.windings.values(), strict=True):
        _check_winding(design, winding, stated, windings[0], notes)
    if len(windings) > 1 and windings[0].connection.kind != "zigzag" and all(w.connection.buried for w in windings[1:]):
        notes.problem(
            "rating.vector_group",
            design.rating.vector_group,
            "needs a second winding with terminals; remove the +, or buried",
        )
    with_terminals = [w.name for w in windings if not w.connection.buried]
    for name, network in design.network.items():
        if find_name(name, with_terminals) is None:
            notes.problem(f"network.{name}", None, f"is no winding with terminals; {choose_from(name, with_terminals)}")
        elif design.windings[find_name(name, with_terminals) or name].passive:
            notes.problem(f"windings.{name}.passive", True, f"[network.{name}] feeds it; remove one of the two")
        if network.fault_current_ka and network.fault_power_mva:
            notes.problem(
                f"network.{name}.fault_power_mva", network.fault_power_mva, "give either this or fault_current_ka"
            )
        if network.z0_over_z1 and not network.earthed:
            notes.problem(
                f"network.{name}.z0_over_z1", network.z0_over_z1, "an unearthed network has none; remove one of the two"
            )
    if all(design.windings[name].passive for name in with_terminals):
        notes.problem(
            f"windings.{with_terminals[0]}.passive", True, "something must feed the unit; remove it from one winding"
        )
    seen = set()
    for number, measured in enumerate(design.measured, 1):
        pair = named_pair(design, measured.between)
        has_pair = measured.z_percent or measured.x_percent or measured.load_loss_w or measured.between
        if has_pair and (pair is None or pair in seen):
            notes.problem(
                f"measured[{number}].between",
                measured.between,
                f"name two of {', '.join(design.windings)}, and each pair once",
            )
        _check_test(design, number, notes)
        seen.add(pair if has_pair else None)
    if design.rating.insulation == "dry" and not design.rating.insulation_class:
        notes.problem("rating.insulation_class", None, 'missing; a dry unit needs it, such as "F"')
    if design.rating.insulation != "dry" and design.rating.insulation_class not in (None, "A", "105"):
        notes.problem(
            "rating.insulation_class",
            design.rating.insulation_class,
            'is for a dry unit; set insulation = "dry", or remove it',
        )


def _check_paths(unit: Unit, members: list[Member], notes: Notes) -> None:
    totals: dict[tuple[int, str], dict[str, Array]] = {}
    for branch, turns in zip(unit.branches, unit.branch_turns.T, strict=True):
        if branch.path:
            paths = totals.setdefault((branch.winding, branch.part), {})
            paths[branch.path] = paths.get(branch.path, 0) + turns
    for found, paths in totals.items():
        coils = [m for m in members if (m.winding, m.part) == found and m.path]
        names, rows = shortened((m.coil.name for m in coils), 8), np.array(list(paths.values()))
        key, label = f"coils.{coils[0].coil.name}.path", coils[0].coil.path
        if len(paths) == 1:
            notes.problem(
                key, label, f"{names} have nothing to be in parallel with; give each path its own label, or remove it"
            )
        elif np.ptp(rows, axis=0).max() > 1e-6 * rows.max():
            notes.problem(
                key,
                label,
                f"the parallel paths of {names} differ in turns, which is a short circuit; "
                "make them equal on every tap",
            )
        elif not rows.all():
            notes.problem(key, label, f"on one tap the paths of {names} hold no turns; put main coils in them too")


def check_wiring(design: Design, unit: Unit, wiring: Wiring, members: list[Member], notes: Notes) -> None:
    _check_paths(unit, members, notes)
    errors = ratio_errors(unit, wiring)
    for number, (winding, stated) in enumerate(zip(unit.windings, design.windings.values(), strict=True)):
        tap = 0 if abs(errors[0, number]) > RATIO_MISTAKE else int(abs(errors[:, number]).argmax())
        error, where = errors[tap, number], f" on tap {unit.tap_numbers[tap]:+d}" if tap else ""
        if abs(error) > RATIO_MISTAKE:
            names = shortened((m.coil.name for m in members if m.winding in (0, number)), 8)
            remedy = (
                f"the turns of {names} give {stated.voltage_kv / (1 + error):.5g} kV{where}; "
                "correct the turns, the voltage or the vector group"
            )
            notes.problem(f"windings.{winding.name}.voltage_kv", stated.voltage_kv, remedy)
        elif abs(error) > RATIO_TOLERANCE:
            notes.warnings.append(f"The ratio to {winding.name} is {error:+.2%} off{where}; IEC 60076-1 allows 0.5 %.")
        if stated.taps and stated.taps.booster_ratio:
            notes.assumptions.append(
                f"The booster of {winding.name} is ideal: its own impedance and loss are left out."
            )
        shift = shift_from_clock(unit, wiring, number)
        if abs(shift) > 0.5 and not stated.shift:
            notes.assumptions.append(f'windings.{winding.name}.shift = "lead": {shift:.2f}° ahead of its clock number.')
        tapped = {m.part for m in members if m.winding == number and m.role != "fixed"}
        if tapped and winding.connection.kind == "zigzag" and len(tapped) == 1:
            notes.problem(
                f"windings.{winding.name}.taps.coils",
                stated.taps and stated.taps.coils,
                "tap both halves, or the phase shift moves with the tap",
            )
