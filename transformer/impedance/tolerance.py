"""How far a built unit's impedance may lie from its declared value, and the circuit at the low end of that."""

from math import sqrt

from geometry.field.surroundings import Inductances
from shortcircuit.circuit.coupled import Circuit, build_circuit
from shortcircuit.circuit.unit import Pair
from transformer.design.model import Model
from transformer.impedance.calculation import Electrical


def impedance_tolerance(model: Model, pair: Pair, tap: int, declared: float) -> float:
    kinds = {winding.connection.kind for winding in model.unit.windings}
    if model.plate.standard == "ieee":
        is_plain = len(model.unit.windings) == 2 and not kinds & {"auto", "zigzag"}
        return 0.075 if is_plain and declared > 2.5 else 0.10
    is_close = declared >= 10 and "auto" not in kinds and pair == model.unit.main_pair
    return ((0.10, 0.15), (0.075, 0.10))[is_close][tap != 0]


def _lowest_share(electrical: Electrical, pair: Pair) -> float:
    """The reactance at the low end, over the calculated one. Without a declared value, that stands in."""
    model = electrical.model
    ohms = complex(electrical.tests[pair].impedance[0])
    percent = ohms * electrical.percent_per_ohm(pair[0], model.unit.base_power(pair))[0]
    declared = next((d.percent for d in model.declared.impedances if (d.pair, d.tap) == (pair, 0)), abs(percent))
    lowest = min(declared * (1 - impedance_tolerance(model, pair, 0, declared)), abs(percent))
    return sqrt(max(lowest**2 - percent.real**2, (percent.imag / 10) ** 2)) / percent.imag


def at_lowest_impedance(electrical: Electrical, circuit: Circuit, assumptions: list[str]) -> Circuit:
    """All leakage is lowered alike, by as much as any pair's tolerance allows. An earthing unit's has no low side."""
    share = min((_lowest_share(electrical, pair) for pair in electrical.tests), default=1.0)
    assumptions.append(
        f"Faults are at the lowest impedance that the tolerance allows: {share:.1%} of the reactances shown."
    )
    lowered = Inductances(share * circuit.inductances.positive, share * circuit.inductances.zero)
    return build_circuit(circuit.unit, circuit.wiring, lowered, share * circuit.air_inductance, circuit.losses)
