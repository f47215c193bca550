"""From the fault cases to every check: each quantity's worst case, held against its limit."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geometry.shapes import TOUCHING, Array, Indices, Phasors
from shortcircuit.circuit.coupled import Circuit
from shortcircuit.circuit.faults import Case
from shortcircuit.circuit.states import State
from shortcircuit.circuit.unit import LayerPack, Unit
from shortcircuit.withstand.axial_checks import AxialLoads, LimbLoads, axial_checks, limb_checks
from shortcircuit.withstand.checks import Check, Load, lacking
from shortcircuit.withstand.forces import AxialForces, Forces
from shortcircuit.withstand.radial_checks import RadialLoads, radial_checks
from shortcircuit.withstand.standards import Rules
from shortcircuit.withstand.thermal_checks import Heated, lead_bending, temperature_checks

# A radial force below this share of the opposite one is the ripple as the currents pass through zero.
NEGLIGIBLE = 2e-3
# Up to this voltage a secondary's leads run close together, and carry a large current.
CLOSE_LEADS = 36e3


def coil_currents(unit: Unit, branches: Phasors, taps: Indices) -> tuple[Array, Array]:
    """[case, coil] on the worst limb: rms current, and its mean density (0 where the conductor is unknown).

    `branches` is [case, limb, branch].
    """
    branch, of_coil = np.zeros(len(unit.coils), np.intp), np.zeros((len(unit.source_branch), len(unit.coils)))
    branch[unit.ring_coil], of_coil[unit.ring_source, unit.ring_coil] = unit.source_branch[unit.ring_source], 1
    currents = abs(branches * unit.branch_share).max(axis=1)[:, branch] * ((abs(unit.activity) @ of_coil)[taps] > 0)
    return currents, currents / [coil.conductor.area if coil.conductor else np.inf for coil in unit.coils]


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
    densities: Array  # what heats each coil
    forces: Forces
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

    def loads(self, values: Array) -> list[Load]:
        return [load for load, _ in self.worst(values, 2)]


def _worst_layers(duty: Duty, per_turn: Array) -> dict[int, tuple[Load, LayerPack]]:
    """By coil, for those whose layers are loose."""
    unit, found = duty.circuit.unit, dict[int, tuple[Load, LayerPack]]()
    for number, load in zip(duty.forces.layers.packs.tolist(), duty.loads(per_turn), strict=True):
        pack = unit.packs[number]
        if pack.coil not in found or load.value > found[pack.coil][0].value:
            found[pack.coil] = load, pack
    return found


def _radial_loads(duty: Duty) -> Iterator[tuple[RadialLoads, RadialLoads]]:
    """For each coil: as one piece, and on its worst layers."""
    forces, layers = duty.forces.radial, duty.forces.layers
    net_out, net_in = (net[duty.caps > 0].max(axis=0) for net in (forces.outward, forces.inward))
    pulled, pushed = (_worst_layers(duty, per_turn) for per_turn in (layers.outward_per_turn, layers.inward_per_turn))

    def loads(
        can_buckle: bool, pull: tuple[Load, LayerPack | None], push: tuple[Load, LayerPack | None]
    ) -> RadialLoads:
        noise = max(NEGLIGIBLE * max(pull[0].value, push[0].value), 1e-6)
        outward, inward = (load if load.value > noise else None for load, _ in (pull, push))
        return RadialLoads(outward, inward, can_buckle, pull[1], push[1])

    whole = zip(duty.loads(forces.outward_per_turn), duty.loads(forces.inward_per_turn), strict=True)
    for coil, (pull, push) in enumerate(whole):
        # A slight inward push on a few turns of a coil that is stretched as a whole buckles nothing.
        can_buckle = bool(net_in[coil] > NEGLIGIBLE * net_out[coil] or push.value > 0.05 * pull.value)
        as_one = loads(can_buckle, (pull, None), (push, None))
        yield as_one, loads(can_buckle, pulled[coil], pushed[coil]) if coil in pulled else as_one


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


def _with_loose_layers(duty: Duty, forces: AxialForces, thrust: Array) -> tuple[Array, Array]:
    """Compression and end thrust, as if each coil were loaded throughout as its worst loose layer is."""
    layers, compression, thrust = duty.forces.layers, forces.stack_compression.copy(), thrust.copy()
    if layers.compression is not None and layers.thrust is not None:
        packs = [duty.circuit.unit.packs[number] for number in layers.packs]
        coil, share = [pack.coil for pack in packs], [pack.share for pack in packs]
        from_others = np.maximum(forces.stack_compression - forces.compression, 0)[:, coil]
        np.maximum.at(compression.T, coil, (np.maximum(layers.compression, layers.thrust) / share + from_others).T)
        np.maximum.at(thrust.T, coil, (layers.thrust / share).T)
    return compression, thrust


def _axial_loads(duty: Duty, needs: tuple[str, ...]) -> tuple[list[AxialLoads], LimbLoads]:
    unit, forces, level = duty.circuit.unit, duty.forces.axial, duty.forces.level
    stack = np.zeros(len(unit.coils), np.intp)
    stack[unit.block_coil] = unit.blocks.columns()
    bottom, top = np.array([(coil.bottom, coil.top) for coil in unit.coils]).T
    lowest_top, highest_bottom = np.full(stack.max() + 1, np.inf), np.full(stack.max() + 1, -np.inf)
    np.minimum.at(lowest_top, stack, top)
    np.maximum.at(highest_bottom, stack, bottom)
    is_lowest, is_highest = bottom < lowest_top[stack] - TOUCHING, top > highest_bottom[stack] + TOUCHING
    at_an_end = (is_lowest | is_highest).tolist()
    if forces is None or level is None:
        return [AxialLoads(None, None, None, end, needs) for end in at_an_end], LimbLoads(None, None, None, needs)
    forces, level = (_without_cancelling(each, stack, bottom, top) for each in (forces, level))
    thrust = np.maximum(forces.thrust_down[:, stack] * is_lowest, forces.thrust_up[:, stack] * is_highest)
    per_coil = map(duty.loads, (forces.per_turn, *_with_loose_layers(duty, forces, thrust)))
    in_stacks = np.zeros_like(level.thrust_up)
    np.maximum.at(in_stacks.T, stack, level.stack_compression.T)
    up, down, squeeze = duty.loads(
        np.stack([f.sum(axis=1) for f in (level.thrust_up, level.thrust_down, in_stacks)], 1)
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
    axial, limb = _axial_loads(duty, assumed if duty.forces.axial else ("field_solution",))
    known = np.array([coil.conductor is not None for coil in unit.coils])
    hottest = duty.worst(np.where(known, duty.densities, duty.currents), 1, np.sqrt(duty.durations))
    checks: list[Check] = []
    for number, (coil, radial) in enumerate(zip(unit.coils, _radial_loads(duty), strict=True)):
        checks += radial_checks(coil, *radial, unit.frame.limb, rules.limits)
        checks += axial_checks(coil, axial[number], unit.frame.limb, rules.limits)
        (load, case), conductor = hottest[number], heated(unit, number, float(duty.eddy[number]))
        duration = float(duty.durations[case])
        checks += temperature_checks("", coil.name, conductor, load, duration, rules, lacking(conductor=conductor))
    return [*checks, *limb_checks(limb, unit.clamping, rules.limits), *_lead_checks(duty, rules)]
