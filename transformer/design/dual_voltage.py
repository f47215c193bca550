"""The other connections of windings whose paths may be put in series or in parallel."""

from collections.abc import Iterator
from itertools import product

from shortcircuit.circuit.unit import Unit
from transformer.design.measurements import tested_windings
from transformer.design.schema import Design, Measured, Winding, parse_tap_range
from transformer.files.keys import find_name
from transformer.files.problems import Problem


def _reconnected(design: Design, unit: Unit, number: int, stated: Winding) -> Winding:
    """A tap keeps its turns, so its share of the voltage may change."""
    other, taps = stated.other_voltage_kv or 0, stated.taps
    if taps:
        own = [coil for coil, built in zip(design.coils, unit.coils, strict=True) if built.winding == number]
        tapped = (coil for coil in own if not taps.coils or find_name(coil.name, taps.coils))
        paths = len({coil.path.casefold() for coil in tapped if coil.path}) or 1
        up, down, step = parse_tap_range(taps.range)
        step *= stated.voltage_kv / other * (paths if other > stated.voltage_kv else 1 / paths)
        taps = taps.model_copy(update={"range": f"+{up}/-{down} x {100 * step:.9f} %"})
    swapped = {"voltage_kv": other, "other_voltage_kv": stated.voltage_kv, "taps": taps}
    ohms = stated.measured_x0_ohm and stated.measured_x0_ohm * (other / stated.voltage_kv) ** 2
    return stated.model_copy(update=swapped | {"measured_x0_ohm": ohms} if ohms else swapped)


def _test_reconnected(design: Design, test: Measured, changed: dict[str, Winding]) -> Measured:
    """The same test, as it would have read in the other connection."""
    if not test.load_loss_w:
        return test
    stated = [list(design.windings.items())[number] for number in tested_windings(design, test)]
    ratios = [changed.get(name, winding).voltage_kv / winding.voltage_kv for name, winding in stated]
    ohms = test.resistances_ohm and [r * ratio**2 for r, ratio in zip(test.resistances_ohm, ratios, strict=False)]
    return test.model_copy(update={"current_a": test.current_a and test.current_a / ratios[0], "resistances_ohm": ohms})


def other_connections(design: Design, unit: Unit) -> Iterator[tuple[str, Problem, Design]]:
    """Each with its name, and the problem to report if its turns do not give its voltages."""
    others = {
        name: _reconnected(design, unit, number, stated)
        for number, (name, stated) in enumerate(design.windings.items())
        if stated.other_voltage_kv
    }
    for choice in filter(any, product((False, True), repeat=len(others))):
        changed = {name: winding for (name, winding), is_other in zip(others.items(), choice, strict=True) if is_other}
        label = " and ".join(f"{name} at {winding.voltage_kv:g} kV" for name, winding in changed.items())
        name, winding = next(iter(changed.items()))
        remedy = "is not what the turns give with the paths reconnected; correct it, or the coils' path labels"
        misfit = Problem(f"windings.{name}.other_voltage_kv", winding.voltage_kv, remedy)
        measured = [_test_reconnected(design, test, changed) for test in design.measured]
        yield label, misfit, design.model_copy(update={"windings": design.windings | changed, "measured": measured})
