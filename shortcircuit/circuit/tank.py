"""The tank in the circuit. Steel saturates, so each current meets a wall of its own."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geometry.field.surroundings import Inductances
from geometry.field.tank import TankField
from geometry.shapes import Phasors
from geometry.tank_wall import Walls
from shortcircuit.circuit.coupled import Circuit, build_circuit
from shortcircuit.circuit.impedance import Test, pairs, short_circuit_test, zero_sequence_test
from shortcircuit.circuit.unit import Pair, Unit


@dataclass(frozen=True, eq=False)
class TankState:
    """The walls at one depth for each sequence (see `geometry.field.tank`)."""

    field: TankField
    depth: complex
    zero_depth: complex

    @cached_property
    def positive(self) -> Phasors:
        return self.field.positive(self.depth)

    @cached_property
    def zero(self) -> tuple[Phasors, complex]:
        return self.field.zero(self.zero_depth) if self.field.frame.wound_limbs == 3 else (self.positive, 0j)


def limb_currents(unit: Unit, test: Test, amperes: float) -> Phasors:
    """[wound limb, source], on the principal tap, in one tank. A single-phase core's second limb opposes its first."""
    currents = amperes * test.branches[0] @ unit.switching[0].T
    return np.asarray(currents if unit.frame.wound_limbs == 3 else np.outer([1, -1][: unit.frame.limbs], currents[0]))


def rated_current(unit: Unit, pair: Pair) -> float:
    return unit.line_current(unit.windings[pair[0]], unit.base_power(pair))


def neutral_test_current(unit: Unit, number: int) -> float:
    """In the neutral: its own rating, or else the winding's rated current."""
    winding = unit.windings[number]
    return winding.rated_neutral_current or unit.line_current(winding)


def without_tank_loss(circuit: Circuit) -> Circuit:
    if (stray := circuit.losses.stray) is None:
        return circuit
    losses = replace(circuit.losses, stray=replace(stray, tank=0 * stray.tank, tank_in_zero_sequence=0 * stray.tank))
    return build_circuit(circuit.unit, circuit.wiring, circuit.inductances, circuit.air_inductance.real, losses)


@dataclass(frozen=True, eq=False)
class Tank:
    """Without `changes_leakage`, the walls give only their loss and the zero sequence's air path."""

    field: TankField
    walls: Walls
    omega: float
    changes_leakage: bool

    def field_on_wall(self, unit: Unit, test: Test, amperes: float) -> float:
        steel = self.walls.steel
        return self.field.settled_field(steel, self.omega, limb_currents(unit, test, amperes)) if steel else 0.0

    def at(self, field: float, zero_field: float) -> TankState:
        return TankState(self.field, *(self.walls.usual.depth(h, self.omega) for h in (field, zero_field)))

    def ends(self, field: float, zero_field: float) -> tuple[TankState, TankState]:
        """With the least and the most reactance that the wall may give."""
        low, high = zip(*(self.walls.extremes(h, self.omega) for h in (field, zero_field)), strict=True)
        return TankState(self.field, *low), TankState(self.field, *high)

    def _neutrals(self, circuit: Circuit) -> dict[int, Test]:
        if circuit.unit.phases == 1 or not self.walls.steel:
            return {}
        earthed = (n for n, w in enumerate(circuit.unit.windings) if w.connection.neutral)
        tests = {number: zero_sequence_test(circuit, number) for number in earthed}
        # Only magnetising current flows in an open one.
        return {n: t for n, t in tests.items() if abs(t.impedance[0]) < 100 * circuit.unit.windings[n].base_impedance}

    def fields_in_tests(self, circuit: Circuit) -> tuple[float, float]:
        """At the main pair's rated current, and in the neutral's test that drives the walls hardest."""
        unit, pair = circuit.unit, circuit.unit.main_pair
        field = self.field_on_wall(unit, short_circuit_test(circuit, *pair), rated_current(unit, pair)) if pair else 0.0
        of_neutrals = (
            self.field_on_wall(unit, test, neutral_test_current(unit, n) / 3)
            for n, test in self._neutrals(circuit).items()
        )
        return field, max(of_neutrals, default=0.0)

    def fields_in_faults(self, circuit: Circuit, least_ohms: list[float]) -> tuple[float, float]:
        """The strongest in any fault that is fed by an infinite system. `least_ohms` is each winding's Z1."""
        unit = circuit.unit
        volts = [winding.line_voltage / unit.line_factor for winding in unit.windings]
        tests = {pair: short_circuit_test(circuit, *pair) for pair in pairs(circuit) if self.walls.steel}
        of_pairs = (self.field_on_wall(unit, t, volts[pair[0]] / abs(t.impedance[0])) for pair, t in tests.items())
        of_neutrals = (
            self.field_on_wall(unit, test, volts[n] / (abs(test.impedance[0]) + 2 * least_ohms[n]))
            for n, test in self._neutrals(circuit).items()
        )
        return max(of_pairs, default=0.0), max(of_neutrals, default=0.0)

    def moved(self, circuit: Circuit, old: TankState, new: TankState) -> Circuit:
        """The circuit with the walls in another state. What was measured, or stated of the loss, stays in it."""
        inductances, losses, air = circuit.inductances, circuit.losses, circuit.air_inductance
        positive, zero = new.positive - old.positive, new.zero[0] - old.zero[0]
        if self.changes_leakage:
            inductances = Inductances(inductances.positive + positive.real, inductances.zero + zero.real)
        if stray := losses.stray:
            before, after = (-np.trace(state.positive.imag) for state in (old, new))
            scale = np.trace(stray.tank) / before if before > 0 and after > 0 else self.omega
            in_zero = -self.omega * new.zero[0].imag
            losses = replace(
                losses, stray=replace(stray, tank=-scale * new.positive.imag, tank_in_zero_sequence=in_zero)
            )
        if old.zero[1]:
            air = air.real / old.zero[1].real * (new.zero[1] if stray else new.zero[1].real)
        return build_circuit(circuit.unit, circuit.wiring, inductances, air, losses)
