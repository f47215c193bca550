"""The circuit tuned to the tests of a built unit. A test that it cannot have given is refused."""

from math import sqrt

import numpy as np

from geometry.shapes import Array
from shortcircuit.circuit import impedance, losses
from shortcircuit.circuit.coupled import Circuit
from shortcircuit.circuit.tank import rated_current
from shortcircuit.circuit.unit import Pair
from transformer.design.model import LossTest, Measurement, Model
from transformer.files.problems import InputError, refuse


def _reactance(circuit: Circuit, pair: Pair, measured: Measurement) -> float:
    calculated = complex(impedance.short_circuit_test(circuit, *pair).impedance[0])
    reactance = measured.ohms if measured.is_reactance else sqrt(max(measured.ohms**2 - calculated.real**2, 0))
    # A slip of base or of unit here would lower every current and force.
    if not 2 / 3 < reactance / calculated.imag < 3 / 2:
        percent = abs(calculated) * measured.stated / measured.ohms
        remedy = f"is far from the calculated {percent:.3g} %; check it, its base_mva and the coils' sizes"
        raise refuse(measured.key, measured.stated, remedy)
    return reactance


def _refuse_zero_sequence(model: Model, number: int, remedy: str) -> InputError:
    measured = model.measured_zero_sequence[number]
    remedy += "; check its unit, and that it is per phase (3·U/I) with the other windings open"
    return refuse(measured.key, measured.stated, remedy)


def _with_zero_sequence(model: Model, circuit: Circuit) -> Circuit:
    """Refuses a value that would hide an earth fault's current, or that no set of coils can have."""
    unit, measured = model.unit, {number: test.ohms for number, test in model.measured_zero_sequence.items()}

    def reactance(of: Circuit, supplied: int, shorted: int | None = None) -> float:
        return float(impedance.zero_sequence_test(of, supplied, shorted).impedance[0].imag)

    highest = circuit.with_air_path(2 * circuit.air_inductance)
    for number, ohms in measured.items():
        # One per cent is left for the leads, which can outweigh a zig-zag's own reactance.
        if ohms > 3 * reactance(highest, number) + 0.01 * unit.windings[number].base_impedance:
            raise _refuse_zero_sequence(
                model, number, (f"is far above the calculated {reactance(circuit, number):.3g} Ω")
            )
    tuned = impedance.with_measured_zero_sequence(circuit, measured)
    for a, b in impedance.pairs(circuit):
        if None in (model.wiring.neutrals[a], model.wiring.neutrals[b]):
            continue
        # Between two stars, zero sequence meets about the short-circuit reactance.
        least = min(reactance(circuit, a, b), impedance.short_circuit_test(circuit, a, b).impedance[0].imag) / 2
        is_zigzag = "zigzag" in (unit.windings[a].connection.kind, unit.windings[b].connection.kind)
        if reactance(tuned, a, b) < (0 if is_zigzag else least):
            number = next((n for n in (b, a) if n in measured), next(iter(measured)))
            between = f"{unit.windings[a].name} and {unit.windings[b].name}"
            raise _refuse_zero_sequence(model, number, f"contradicts the reactance between {between}")
    if not impedance.stores_energy(tuned):
        number = next(iter(measured))
        raise _refuse_zero_sequence(model, number, f"is far below the calculated {reactance(circuit, number):.3g} Ω")
    return tuned


def calculated_ohmic(circuit: Circuit, pair: Pair) -> Array:
    """[winding]: I²R in a pair's test at rated current."""
    unit = circuit.unit
    branches = impedance.short_circuit_test(circuit, *pair).branches[:1, 0] * rated_current(unit, pair)
    per_coil = losses.ohmic_losses(unit, [0], branches)[0] * unit.phases * unit.copies
    return np.asarray(np.bincount([coil.winding for coil in unit.coils], per_coil), np.float64)


def at_reference_temperature(circuit: Circuit, pair: Pair, test: LossTest) -> float:
    """IEC 60076-1, annex E, as recalled: I²R rises with the resistance, and the rest of the loss falls with it."""
    ohmic = sum(test.ohmic.values()) or float(calculated_ohmic(circuit, pair).sum())
    return ohmic + (test.watts - ohmic / test.warming) / test.warming


def _resistances(model: Model, circuit: Circuit) -> dict[Pair, float]:
    """Of the pairs whose conductors are known."""
    unit, found = model.unit, {}
    for pair, test in model.measured_losses.items():
        if unit.knows_resistance(*pair):
            per_ohm = unit.phases * rated_current(unit, pair) ** 2
            found[pair] = at_reference_temperature(circuit, pair, test) / per_ohm
            calculated = impedance.short_circuit_test(circuit, *pair).impedance[0].real
            # Too much resistance would lower every peak current.
            if not 1 / 2 < found[pair] / calculated < 2:
                remedy = (
                    f"comes to {found[pair] * per_ohm:.0f} W at rated current and the reference temperature, far from "
                    f"the calculated {calculated * per_ohm:.0f} W; check it, current_a and base_mva"
                )
                raise refuse(f"{test.path}.load_loss_w", test.stated, remedy)
    return found


def as_measured(model: Model, circuit: Circuit) -> Circuit:
    resistances = _resistances(model, circuit)
    # The clamps' loss follows the reactance, so a measured impedance takes a second pass.
    for _ in range(2 if model.measured_pairs or resistances else 0):
        circuit = impedance.with_measured_resistances(circuit, resistances) if resistances else circuit
        reactances = {pair: _reactance(circuit, pair, test) for pair, test in model.measured_pairs.items()}
        circuit = impedance.with_measured_reactances(circuit, reactances)
        if not impedance.stores_energy(circuit):
            raise refuse("measured", None, "no coils can have these impedances together; check each one's base_mva")
    return _with_zero_sequence(model, circuit) if model.measured_zero_sequence else circuit
