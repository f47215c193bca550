"""From the fault cases to every check: each quantity's worst case, held against its limit."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geometry.shapes import TOUCHING, Array, Indices
from shortcircuit.circuit.coupled import Circuit, Phasors
from shortcircuit.circuit.faults import Case
from shortcircuit.circuit.states import State
from shortcircuit.circuit.unit import Unit
from shortcircuit.withstand.axial_checks import AxialLoads, LimbLoads, axial_checks, limb_checks
from shortcircuit.withstand.checks import Check, Load, lacking
from shortcircuit.withstand.forces import AxialForces, RadialForces
from shortcircuit.withstand.radial_checks import RadialLoads, radial_checks
from shortcircuit.withstand.standards import Rules
from shortcircuit.withstand.thermal_checks import Heated, lead_bending, temperature_checks

# A radial force below this share of the opposite one is the ripple as the currents pass through zero.
NEGLIGIBLE = 2e-3
# Up to this voltage a secondary's leads run close together, and carry a large current.
CLOSE_LEADS = 36e3


def coil_currents(unit: Unit, branches: Phasors, taps: Indices) -> tuple[Array, Array]:
    """[case, coil] on the worst limb: rms current, and rms density (0 where the conductor is unknown).

    `branches` is [case, limb, branch]. A foil's strips add up, and heat it by their mean square.
    """
    ring_branch = unit.source_branch[unit.ring_source]
    member, metal = np.zeros((2, len(unit.branches), len(unit.coils)))
    member[ring_branch, unit.ring_coil], metal[ring_branch, unit.ring_coil] = 1, unit.ring_metal
    of_coil = np.zeros((len(unit.source_branch), len(unit.coils)))
    of_coil[unit.ring_source, unit.ring_coil] = 1
    in_circuit = (abs(unit.activity) @ of_coil)[taps] > 0
    currents = branches * unit.branch_share
    squares = abs(currents) ** 2 @ (1 / np.where(metal, metal, np.inf))
    density = np.sqrt(squares.max(axis=1) / np.maximum(metal.sum(axis=0), 1e-30))
    return abs(currents @ member).max(axis=1) * in_circuit, density * in_circuit


def heated(unit: Unit, number: int, eddy: float) -> Heated | None:
    coil = unit.coils[number]
    conductor = coil.conductor
    if conductor is None:
        return None
    covered = (conductor.radial + conductor.insulation) * (conductor.axial + conductor.insulation)
    # A cable's covering is shared by its strands, so it is credited only to plain ones.
    insulation = covered / (conductor.radial * conductor.axial) - 1 if conductor.form == "plain" else 0.0
    room = (coil.outer - coil.inner) * (coil.top - coil.bottom) / (coil.turns * conductor.area) - 1
    return Heated(conductor.metal, conductor.area, eddy, max(min(insulation, room), 0.0))


@dataclass(frozen=True, eq=False)
class Duty:
    """All that the faults ask of a unit. Arrays are [case] or [case, coil]."""

    circuit: Circuit
    cases: list[Case]
    peak_factors: Array
    caps: Array  # the share of each fault's current that the standard asks the unit to stand
    durations: Array
    currents: Array
    densities: Array
    radial: RadialForces
    axial: AxialForces | None
    eddy: Array  # [coil]: eddy loss over I²R loss, at the starting temperature
    reported: int  # the cases after so many are in other states of the system, for the checks only
    states: Mapping[State, str]  # the name of each of those

    @cached_property
    def _labels(self) -> list[tuple[str, str, int, str | None]]:
        unit = self.circuit.unit
        return [
            (unit.windings[c.winding].name, c.kind, unit.tap_numbers[c.tap], self.states.get(c.state))
            for c in self.cases
        ]

    def worst(self, values: Array, power: int, weights: Array | float = 1.0) -> list[tuple[Load, int]]:
        """For each column of values that go with current to that `power`, the largest and its case."""
        capped = values * (self.caps**power)[:, None]
        ranked = capped * np.reshape(weights, (-1, 1))
        # Cases that tie within rounding go to the first, so that the answer does not flicker.
        cases = (ranked >= ranked.max(axis=0) * (1 - 1e-9)).argmax(axis=0).tolist()
        return [(Load(float(capped[case, i]), *self._labels[case]), case) for i, case in enumerate(cases)]

    def forces(self, values: Array) -> list[Load]:
        return [load for load, _ in self.worst(values, 2)]


def _radial_loads(duty: Duty) -> Iterator[RadialLoads]:
    unit, forces = duty.circuit.unit, duty.radial
    # Force on a turn, by way of the stress where that is known, since a foil's strips differ in section.
    girth = np.array([2 * np.pi * c.conductor.area if c.conductor else 0 for c in unit.coils])
    pulls = np.where(girth, forces.outward_stress * girth, forces.outward_per_turn)
    pushes = np.where(girth, forces.inward_stress * girth, forces.inward_per_turn)
    if duty.axial is None:
        # The hand formula's field does not fall off at a foil's crowded edges, so it gives only the mean.
        is_foil, turns = np.array([(c.construction.type == "foil", c.turns) for c in unit.coils]).T
        pulls, pushes = (
            np.where(is_foil, forces.outward / turns, pulls),
            np.where(is_foil, forces.inward / turns, pushes),
        )
    outward, inward = duty.forces(pulls), duty.forces(pushes)
    net_out, net_in = (net[duty.caps > 0].max(axis=0) for net in (forces.outward, forces.inward))
    for coil, (pull, push) in enumerate(zip(outward, inward, strict=True)):
        noise = max(NEGLIGIBLE * max(pull.value, push.value), 1e-6)
        # A slight inward push on a few turns of a coil that is stretched as a whole buckles nothing.
        can_buckle = net_in[coil] > NEGLIGIBLE * net_out[coil] or push.value > 0.05 * pull.value
        yield RadialLoads(pull if pull.value > noise else None, push if push.value > noise else None, can_buckle)


def _without_cancelling(forces: AxialForces, stack: Indices, bottom: Array, top: Array) -> AxialForces:
    """Coils side by side under a wider one share a stack, but cannot push on each other.

    In such a stack, every net force is taken to reach every coil and the end that it points to.
    """
    order = np.lexsort((bottom, stack))
    beside = (stack[order][1:] == stack[order][:-1]) & (bottom[order][1:] < top[order][:-1] - TOUCHING)
    if not beside.any():
        return forces
    member = (stack[:, None] == np.arange(stack.max() + 1)) & np.isin(stack, stack[order][1:][beside])[:, None]
    net = np.maximum(forces.upward, forces.downward)
    from_others = (net @ member)[:, stack] - net
    return replace(
        forces,
        stack_compression=np.maximum(forces.stack_compression, forces.compression + from_others),
        thrust_up=np.maximum(forces.thrust_up, forces.upward @ member),
        thrust_down=np.maximum(forces.thrust_down, forces.downward @ member),
    )


def _axial_loads(duty: Duty, needs: tuple[str, ...]) -> tuple[list[AxialLoads], LimbLoads]:
    unit, forces = duty.circuit.unit, duty.axial
    stack = np.zeros(len(unit.coils), np.intp)
    stack[unit.ring_coil] = unit.rings.columns()
    bottom, top = np.array([(coil.bottom, coil.top) for coil in unit.coils]).T
    lowest_top, highest_bottom = np.full(stack.max() + 1, np.inf), np.full(stack.max() + 1, -np.inf)
    np.minimum.at(lowest_top, stack, top)
    np.maximum.at(highest_bottom, stack, bottom)
    is_lowest, is_highest = bottom < lowest_top[stack] - TOUCHING, top > highest_bottom[stack] + TOUCHING
    at_an_end = (is_lowest | is_highest).tolist()
    if forces is None:
        return [AxialLoads(None, None, None, end, needs) for end in at_an_end], LimbLoads(None, None, None, needs)
    forces = _without_cancelling(forces, stack, bottom, top)
    thrust = np.maximum(forces.thrust_down[:, stack] * is_lowest, forces.thrust_up[:, stack] * is_highest)
    per_coil = map(duty.forces, (forces.per_turn, forces.stack_compression, thrust))
    in_stacks = np.zeros_like(forces.thrust_up)
    np.maximum.at(in_stacks.T, stack, forces.stack_compression.T)
    up, down, squeeze = duty.forces(
        np.stack([f.sum(axis=1) for f in (forces.thrust_up, forces.thrust_down, in_stacks)], 1)
    )
    coils = [AxialLoads(a, b, c, end, needs) for a, b, c, end in zip(*per_coil, at_an_end, strict=True)]
    return coils, LimbLoads(up, down, squeeze, needs)


def _lead_checks(duty: Duty, rules: Rules) -> Iterator[Check]:
    """For the winding of lowest voltage, every secondary up to 36 kV, and any other whose leads are described."""
    unit, wiring = duty.circuit.unit, duty.circuit.wiring
    voltages = [w.line_voltage for w in unit.windings if not w.connection.buried]
    terminals = abs(np.array([case.terminals for case in duty.cases]))
    for winding, lines, neutral in zip(unit.windings, wiring.lines, wiring.neutrals, strict=True):
        leads = winding.leads
        voltage = winding.line_voltage
        is_low = voltage == min(voltages) or (voltage < max(voltages) and voltage <= CLOSE_LEADS)
        if not leads and (winding.connection.buried or not is_low):
            continue
        current = terminals[:, [*lines, *([] if neutral is None else [neutral])]].max(axis=1, keepdims=True)
        yield lead_bending(winding.name, leads, duty.worst(current * duty.peak_factors[:, None], 1)[0][0], rules.limits)
        bar = Heated(leads.metal, leads.width * leads.thickness) if leads else None
        load, case = duty.worst(current / (bar.area if bar else 1), 1, np.sqrt(duty.durations))[0]
        yield from temperature_checks(
            "lead_", winding.name, bar, load, float(duty.durations[case]), rules, lacking(leads=leads)
        )


def assess(duty: Duty, rules: Rules, assumed: tuple[str, ...] = ()) -> list[Check]:
    """`assumed` names sizes that were guessed and that the axial forces hang on."""
    unit = duty.circuit.unit
    axial, limb = _axial_loads(duty, assumed if duty.axial else ("field_solution",))
    known = np.array([coil.conductor is not None for coil in unit.coils])
    hottest = duty.worst(np.where(known, duty.densities, duty.currents), 1, np.sqrt(duty.durations))
    checks: list[Check] = []
    for number, (coil, radial) in enumerate(zip(unit.coils, _radial_loads(duty), strict=True)):
        checks += radial_checks(coil, radial, unit.frame.limb, rules.limits)
        checks += axial_checks(coil, axial[number], unit.frame.limb, rules.limits)
        (load, case), conductor = hottest[number], heated(unit, number, float(duty.eddy[number]))
        duration = float(duty.durations[case])
        checks += temperature_checks("", coil.name, conductor, load, duration, rules, lacking(conductor=conductor))
    return [*checks, *limb_checks(limb, unit.clamping, rules.limits), *_lead_checks(duty, rules)]
