"""The unit's circuit in its tests and in a fault, and the rows that its tests give."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import get_args

import numpy as np

from geometry.field.tank import TankField
from geometry.shapes import Phasors
from shortcircuit.circuit import impedance
from shortcircuit.circuit.coupled import Circuit
from shortcircuit.circuit.impedance import Test
from shortcircuit.circuit.tank import Tank, TankState, neutral_test_current, without_tank_loss
from shortcircuit.circuit.unit import Pair
from shortcircuit.circuit.wiring import ratio_errors
from transformer.design.model import Model
from transformer.files.problems import choose_from, refuse
from transformer.impedance.circuits import IRON_PATH, circuit_in_tank
from transformer.impedance.measured import as_measured
from transformer.impedance.records import Impedance, JointImpedance, Ratio, StarLeg, TapFields, ZeroSequence
from transformer.impedance.stray_loss import stated_share
from transformer.results.records import Basis, ByName, Method


def as_method(method: str) -> Method:
    found: Method | None = next((m for m in get_args(Method) if m == str(method).lower()), None)
    if found is None:
        raise refuse("method", method, f"not a method; {choose_from(str(method), get_args(Method))}")
    return found


@dataclass(frozen=True, eq=False)
class Electrical:
    """The circuit of the works tests, with any measured values in it. Tests are run when first asked for."""

    model: Model
    circuit: Circuit
    calculated: Circuit  # without them
    tank: Tank
    wall_fields: tuple[float, float]  # in positive and in zero sequence
    tank_state: TankState

    @classmethod
    def of(cls, model: Model, method: Method) -> "Electrical":
        unit = model.unit
        tank = Tank(TankField(unit.frame, unit.rings, unit.sources), model.walls, unit.omega, method == "field")
        # The tests' currents hardly depend on the walls, so those in a weak field serve to find them.
        state, fields = tank.at(0.0, 0.0), (0.0, 0.0)
        calculated = circuit_in_tank(model, method, tank, state)
        if model.walls.steel:
            fields = tank.fields_in_tests(calculated)
            calculated = tank.moved(calculated, state, state := tank.at(*fields))
        if model.stray_loss is not None and (stray := calculated.losses.stray):
            stray = stray.scaled(stated_share(as_measured(model, calculated), stray, model.stray_loss))
            calculated = calculated.with_losses(replace(calculated.losses, stray=stray))
        return cls(model, as_measured(model, calculated), calculated, tank, fields, state)

    def with_tank(self, circuit: Circuit, state: TankState) -> Circuit:
        own = self.tank_state
        is_same = (state.depth, state.zero_depth) == (own.depth, own.zero_depth)
        return circuit if is_same else self.tank.moved(circuit, own, state)

    @cached_property
    def fault_walls(self) -> tuple[TankState, TankState]:
        """In the field of a fault, those that give the least and the most reactance."""
        return self.tank.ends(*self.tank.fields_in_faults(self.circuit, self.least_ohms()))

    def circuit_in_fault(self, state: TankState) -> Circuit:
        """A fault's offset current is direct, and meets no loss in the tank. So only a linear wall's is counted."""
        circuit = self.with_tank(self.circuit, state)
        return circuit if circuit is self.circuit else without_tank_loss(circuit)

    @cached_property
    def in_fault(self) -> "Electrical":
        """With the walls that let the most current flow."""
        state = self.fault_walls[0]
        return replace(self, circuit=self.circuit_in_fault(state), tank_state=state)

    @cached_property
    def tests(self) -> dict[Pair, Test]:
        return {pair: impedance.short_circuit_test(self.circuit, *pair) for pair in impedance.pairs(self.circuit)}

    @cached_property
    def taps(self) -> list[TapFields]:
        """[tap]."""
        unit = self.model.unit
        return [
            TapFields(
                tap=number,
                taps=ByName({w.name: at for w, at in zip(unit.windings, positions, strict=True) if w.tap_step}),
            )
            for number, positions in zip(unit.tap_numbers, unit.positions, strict=True)
        ]

    def percent_per_ohm(self, winding: int, power: float) -> list[float]:
        """[tap], at the tapping voltage that the turns give."""
        volts = abs(self.circuit.no_load_voltages(winding)[:, winding]) * self.model.unit.line_factor
        scale: list[float] = (100 * power / volts**2).tolist()
        return scale

    def at_rated_current(self, pair: Pair) -> Phasors:
        """[tap, limb, branch]: the pair's test at the smaller of its two ratings."""
        unit, volts = self.model.unit, abs(self.circuit.no_load_voltages(pair[0])[:, pair[0], None, None])
        return np.asarray(self.tests[pair].branches * unit.base_power(pair) / unit.phases / volts)

    def least_ohms(self) -> list[float]:
        """[winding]: its lowest short-circuit impedance on the principal tap."""
        turns = abs(self.model.wiring.voltages[0])
        per_turn = {pair: abs(test.impedance[0]) / turns[pair[0]] ** 2 for pair, test in self.tests.items()}
        return [
            min((z * n**2 for pair, z in per_turn.items() if w in pair), default=1e-30) for w, n in enumerate(turns)
        ]

    def impedances(self, by_hand: Circuit | None = None) -> Iterator[Impedance]:
        unit = self.model.unit
        for pair, test in self.tests.items():
            names, power = (unit.windings[pair[0]].name, unit.windings[pair[1]].name), self.model.unit.base_power(pair)
            hand = impedance.short_circuit_test(by_hand, *pair).impedance.imag.tolist() if by_hand else None
            known, measured = unit.knows_resistance(*pair), self.model.measured_pairs.get(pair)
            basis, has_z = self._basis(measured is not None), known or bool(measured and not measured.is_reactance)
            for tap, (ohms, scale) in enumerate(
                zip(test.impedance.tolist(), self.percent_per_ohm(pair[0], power), strict=True)
            ):
                z = ohms * scale
                yield Impedance(
                    between=names,
                    **self.taps[tap],
                    base_mva=power / 1e6,
                    x_percent=z.imag,
                    r_percent=z.real if known else None,
                    z_percent=abs(z) if has_z else None,
                    x_ohm=ohms.imag,
                    rogowski_x_percent=hand[tap] * scale if hand else None,
                    basis=basis,
                )

    def shorted_together(self) -> Iterator[JointImpedance]:
        """The supply of each load case against all its loaded windings at once, on the supply's rating."""
        unit = self.model.unit
        groups = dict.fromkeys((case.supply, tuple(sorted(case.loads))) for case in self.model.load_cases)
        others = tuple(n for n, w in enumerate(unit.windings) if n != unit.supply and not w.connection.buried)
        for supply, shorted in {(unit.supply, others): None, **groups}:
            if len(shorted) < 2:
                continue
            test, power = impedance.short_circuit_test(self.circuit, supply, *shorted), unit.windings[supply].power
            known = unit.knows_resistance(supply, *shorted)
            for tap, z in enumerate((test.impedance * self.percent_per_ohm(supply, power)).tolist()):
                yield JointImpedance(
                    supplied=unit.windings[supply].name,
                    shorted=tuple(unit.windings[n].name for n in shorted),
                    **self.taps[tap],
                    base_mva=power / 1e6,
                    x_percent=z.imag,
                    r_percent=z.real if known else None,
                    z_percent=abs(z) if known else None,
                )

    @staticmethod
    def _basis(is_measured: bool, is_estimate: bool = False) -> Basis:
        return "measured" if is_measured else "estimate" if is_estimate else "calculated"

    def star_equivalent(self) -> Iterator[StarLeg]:
        windings = self.model.unit.windings
        if len(windings) != 3:
            return
        power, known = windings[0].power, self.model.unit.knows_resistance(0, 1, 2)
        z = {pair: test.impedance * self.percent_per_ohm(pair[0], power) for pair, test in self.tests.items()}
        for number, winding in enumerate(windings):
            leg = np.sum([value if number in pair else -value for pair, value in z.items()], axis=0) / 2
            for tap, value in enumerate(leg.tolist()):
                yield StarLeg(
                    winding=winding.name,
                    **self.taps[tap],
                    base_mva=power / 1e6,
                    x_percent=value.imag,
                    r_percent=value.real if known else None,
                )

    def ratios(self) -> Iterator[Ratio]:
        unit, wiring = self.model.unit, self.model.wiring
        volts, errors = (
            (unit.tapping_voltages / 1e3).tolist(),
            (100 * ratio_errors(unit, wiring)).tolist(),
        )
        ratios = wiring.voltages[:, :1] / wiring.voltages
        sizes, lags = abs(ratios).tolist(), (np.degrees(np.angle(ratios)).round(9) % 360).tolist()
        for n, winding in enumerate(unit.windings[1:], 1):
            for tap, label in enumerate(self.taps):
                between = unit.windings[0].name, winding.name
                yield Ratio(
                    between=between,
                    **label,
                    voltages_kv=(volts[tap][0], volts[tap][n]),
                    ratio=sizes[tap][n],
                    error_percent=errors[tap][n],
                    lag_deg=lags[tap][n],
                )

    def _air_path_note(self, number: int, x_percent: float, power: float) -> str:
        if self.model.unit.windings[number].connection.kind == "zigzag":
            return "Unequal halves, or current induced in a delta, drive some flux through air and tank."
        deltas = [
            pair
            for pair in self.tests
            if number in pair and self.model.unit.windings[sum(pair) - number].connection.kind == "delta"
        ]
        if deltas:
            x1 = min(self.tests[p].impedance[0].imag * self.percent_per_ohm(p[0], power)[0] for p in deltas)
            return f"{x_percent / x1:.2f} times the reactance to the delta; 0.8 to 1.0 is usual on three limbs."
        amperes = neutral_test_current(self.model.unit, number)
        return f"Set by the flux path through air and tank, at {amperes:.3g} A in the neutral."

    def air_path_bounds(self, circuit: Circuit) -> list[Circuit]:
        """With the least and the most reactance that the walls may give in the tests."""
        return [self.with_tank(circuit, state) for state in self.tank.ends(*self.wall_fields)]

    def zero_sequence_at(self, number: int, neutral_current: float) -> complex:
        """Ohms per phase on the principal tap."""
        circuit = self.circuit
        # Where a delta shields the walls, their field follows the air path, so it is found twice.
        for _ in range(2):
            test = impedance.zero_sequence_test(circuit, number)
            field = self.tank.field_on_wall(circuit.unit, test, neutral_current / 3)
            circuit = self.with_tank(self.circuit, self.tank.at(self.wall_fields[0], field))
        return complex(impedance.zero_sequence_test(circuit, number).impedance[0])

    def _zero_sequence_of(self, number: int) -> Iterator[ZeroSequence]:
        unit, winding = self.model.unit, self.model.unit.windings[number]
        test, scales = impedance.zero_sequence_test(self.circuit, number), self.percent_per_ohm(number, winding.power)
        is_measured, x_percent = number in self.model.measured_zero_sequence, test.impedance[0].imag * scales[0]
        is_open = x_percent > IRON_PATH
        is_estimate = unit.frame.limbs == 3 and impedance.air_path_share(self.circuit, test) > 1e-4
        bounds, note = None, "Open: only magnetising current can flow." if is_open else None
        if is_estimate and not is_measured:
            note = self._air_path_note(number, x_percent, winding.power)
            bounds = [
                impedance.zero_sequence_test(bound, number).impedance.imag * scales
                for bound in self.air_path_bounds(self.circuit)
            ]
        carrying = {
            b.winding
            for b, i in zip(unit.branches, test.branches[0, 0] * unit.branch_turns[0], strict=True)
            if abs(i) > 1e-6
        }
        known = unit.knows_resistance(*carrying) and not is_open
        for tap, (ohms, scale) in enumerate(zip(test.impedance.tolist(), scales, strict=True)):
            yield ZeroSequence(
                winding=winding.name,
                **self.taps[tap],
                base_mva=winding.power / 1e6,
                x_percent=None if is_open else ohms.imag * scale,
                x_ohm=None if is_open else ohms.imag,
                r_percent=ohms.real * scale if known else None,
                r_ohm=ohms.real if known else None,
                basis=self._basis(is_measured, is_estimate),
                x_percent_range=(float(min(b[tap] for b in bounds)), float(max(b[tap] for b in bounds)))
                if bounds
                else None,
                neutral_current_a=winding.rated_neutral_current,
                neutral_duration_s=winding.neutral_duration,
                note=note,
            )

    def zero_sequence(self) -> Iterator[ZeroSequence]:
        for number, winding in enumerate(self.model.unit.windings):
            if winding.connection.neutral and self.model.unit.phases == 3:
                yield from self._zero_sequence_of(number)
