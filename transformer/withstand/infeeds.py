"""The impedances of the systems that feed a fault, as the standard takes them."""

from dataclasses import replace

from shortcircuit.circuit.faults import Infeed, impedance_of
from shortcircuit.circuit.unit import Unit
from shortcircuit.withstand import standards
from transformer.design.model import FaultTerms

# The usual range of a system's Z0/Z1: the end for through faults, then that for its own side's.
_Z0_RANGE = {"iec": (1.0, 3.0), "ieee": (2.0, 2.0)}


def weakly_earthed(unit: Unit, terms: FaultTerms, infeeds: dict[int, Infeed]) -> dict[int, Infeed]:
    """Those networks whose unstated Z0/Z1 can matter to through faults, at the top of its range."""
    low, high = _Z0_RANGE[terms.rules.standard]
    if low == high or unit.phases == 1 or sum(winding.connection.neutral for winding in unit.windings) < 2:
        return {}
    return {
        s.winding: replace(infeeds[s.winding], zero_for_through_faults=high * infeeds[s.winding].impedance)
        for s in terms.systems
        if s.is_earthed and s.z0_over_z1 is None and unit.windings[s.winding].connection.neutral
    }


def infeeds_of(unit: Unit, terms: FaultTerms, least_ohms: list[float], assumptions: list[str]) -> dict[int, Infeed]:
    """`least_ohms` is each winding's lowest short-circuit impedance."""
    infeeds, rules = {}, terms.rules
    for network in terms.systems:
        number, winding = network.winding, unit.windings[network.winding]
        size = winding.line_voltage**2 / network.fault_power
        impedance = impedance_of(size, network.r_over_x or 0)
        if network.is_default_power:
            assumptions.append(
                f"The network at {winding.name} has the standard's default fault power, "
                f"{network.fault_power / 1e6:g} MVA."
            )
        if network.r_over_x is None:
            assumptions.append(f"The network at {winding.name} is purely reactive.")
        through: float | None
        own: float | None
        through, own = (network.z0_over_z1,) * 2 if network.z0_over_z1 else _Z0_RANGE[rules.standard]
        is_earthing = winding.connection.kind == "zigzag" or winding.rated_neutral_current
        if not network.is_earthed:
            through = own = None
        elif network.z0_over_z1 is None and winding.connection.neutral and unit.phases == 3:
            own = None if is_earthing else own
            own_text = f"{own:g}" if own else "infinite (this unit is its only earth)"
            assumptions.append(
                f"Z0/Z1 of the network at {winding.name} is {through:g} for faults beyond the unit, "
                f"and {own_text} for its own."
            )
        neglected = standards.system_is_neglected(rules.standard, rules.category, size / least_ohms[number])
        if neglected:
            assumptions.append(
                f"The network's impedance at {winding.name} is neglected, as the standard asks in this category."
            )
        damping = network.r_over_x if network.r0_over_x0 is None else network.r0_over_x0
        zero = impedance_of(size, damping or 0)
        zeros = (None if ratio is None else ratio * zero for ratio in (through, own))
        infeeds[number] = Infeed(impedance, next(zeros), next(zeros), neglected)
    unfed = [w.name for n, w in enumerate(unit.windings) if n not in infeeds and not w.connection.buried]
    if unfed:
        assumptions.append(f"No network or motor feeds in at {', '.join(unfed)}.")
    return infeeds
