"""The stray loss of a pair's test in its parts."""

import numpy as np

from geometry.shapes import Array
from shortcircuit.circuit.coupled import Circuit
from shortcircuit.circuit.impedance import Test, short_circuit_test
from shortcircuit.circuit.stray import Stray
from shortcircuit.circuit.tank import rated_current


def stray_parts(circuit: Circuit, stray: Stray, test: Test) -> Array:
    """[tank, leads or clamps; tap]: watts for one ampere in each supplied line."""
    unit, currents = circuit.unit, test.branches @ circuit.unit.switching.transpose(0, 2, 1)
    tank = unit.copies * (currents.conj() * (currents @ stray.tank)).real.sum(axis=(1, 2))
    in_lines = [(abs(test.terminals[:, list(lines)]) ** 2).sum(axis=1) for lines in circuit.wiring.lines]
    return np.array([tank, stray.leads @ in_lines, stray.clamps_per_var * unit.phases * test.impedance.imag])


def stated_share(circuit: Circuit, stray: Stray, watts: float) -> float:
    """The stray loss that is stated for the main pair, over the calculated one."""
    if (pair := circuit.unit.main_pair) is None:
        return 1.0
    own = stray_parts(circuit, stray, short_circuit_test(circuit, *pair))[:, 0].sum()
    return float(watts / (own * rated_current(circuit.unit, pair) ** 2))
