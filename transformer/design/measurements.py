"""The impedances that were measured on a built unit, in ohms."""

from shortcircuit.circuit.unit import Pair, Unit
from transformer.design.materials import scaled
from transformer.design.model import Measurement
from transformer.design.schema import Design
from transformer.files.keys import find_name


def named_pair(design: Design, between: list[str] | None) -> Pair | None:
    """None unless two windings are named. A two-winding unit need name none."""
    names = list(design.windings)
    found = {find_name(name, names) for name in between or names}
    numbers = sorted(names.index(name) for name in found if name)
    return (numbers[0], numbers[1]) if len(numbers) == len(found) == 2 else None


def measured_pairs(design: Design, unit: Unit) -> dict[Pair, Measurement]:
    found = {}
    for number, measured in enumerate(design.measured, 1):
        pair, stated = named_pair(design, measured.between), measured.x_percent or measured.z_percent
        assert pair and stated
        power = scaled(measured.base_mva, 1e6) or unit.base_power(pair)
        found[pair] = Measurement(
            key=f"measured[{number}].{'x' if measured.x_percent else 'z'}_percent",
            stated=stated,
            ohms=stated * unit.windings[pair[0]].line_voltage ** 2 / power / 100,
            is_reactance=measured.x_percent is not None,
        )
    return found


def measured_zero_sequence(design: Design, unit: Unit) -> dict[int, Measurement]:
    found = {}
    for number, (winding, stated) in enumerate(zip(unit.windings, design.windings.values(), strict=True)):
        key = f"windings.{winding.name}.measured_x0"
        if ohms := stated.measured_x0_ohm:
            found[number] = Measurement(f"{key}_ohm", ohms, ohms)
        elif percent := stated.measured_x0_percent:
            found[number] = Measurement(f"{key}_percent", percent, percent / 100 * winding.base_impedance)
    return found
