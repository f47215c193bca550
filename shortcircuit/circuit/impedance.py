"""The works tests, run on the circuit, and the circuit tuned to tests that were really made."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from math import sqrt

import numpy as np

from geometry.field.surroundings import Inductances
from geometry.shapes import Array, Phasors
from shortcircuit.circuit.coupled import Circuit, Link
from shortcircuit.circuit.unit import Pair


@dataclass(frozen=True, eq=False)
class Test:
    """Axis 0 is the tap."""

    impedance: Phasors  # ohms per phase at the supplied winding
    branches: Phasors  # [tap, limb, branch] for one ampere in each supplied line
    terminals: Phasors


def pairs(circuit: Circuit) -> list[Pair]:
    return list(combinations(range(len(circuit.unit.windings)), 2))


def _test(circuit: Circuit, links: list[Link], line: int) -> Test:
    flow = circuit.solve(links)
    current = flow.terminals[:, line]
    return Test(1 / current, flow.branches / current[:, None, None], flow.terminals / current[:, None])


def short_circuit_test(circuit: Circuit, supplied: int, *shorted: int) -> Test:
    links = circuit.supply(supplied, 0, 1) + [link for number in shorted for link in circuit.supply(number, 0, 0)]
    return _test(circuit, links, circuit.wiring.lines[supplied][0])


def _lines_to_neutral(circuit: Circuit, winding: int, emf: float) -> Link:
    neutral = circuit.wiring.neutrals[winding]
    assert neutral is not None
    return Link((*circuit.wiring.lines[winding], neutral), (1 / 3, 1 / 3, 1 / 3, -1), 0, emf)


def zero_sequence_test(circuit: Circuit, winding: int, shorted: int | None = None) -> Test:
    """Between the joined lines and the neutral (IEC 60076-1, 11.6). The others are open, except `shorted`."""
    links = [_lines_to_neutral(circuit, winding, 1)]
    links += [] if shorted is None else [_lines_to_neutral(circuit, shorted, 0)]
    return _test(circuit, links, circuit.wiring.lines[winding][0])


def stores_energy(circuit: Circuit) -> bool:
    """Whether every set of terminal voltages meets an inductive reactance, as it must in real coils."""
    susceptance = -circuit.admittance[0].imag
    scale = np.sqrt(abs(circuit.admittance[0].diagonal()))
    return bool(np.linalg.eigvalsh(susceptance / np.outer(scale, scale)).min() > -1e-6)


def between_windings(circuit: Circuit, more_ohms: Mapping[Pair, float]) -> Array:
    """[source, source]: the ohms that raise some pairs' tests by `more_ohms`, and leave the others as they are."""
    unit, every = circuit.unit, pairs(circuit)
    owner = np.array([unit.branches[b].winding for b in unit.source_branch])
    turns = [unit.sources.sum(axis=0) * (owner == w) for w in range(len(unit.windings))]
    # One ohm per turn² between two windings, and none between any others.
    shapes = [-(np.outer(turns[a], turns[b]) + np.outer(turns[b], turns[a])) / 2 for a, b in every]
    effect = []
    for pair in every:
        currents = unit.switching[0] @ short_circuit_test(circuit, *pair).branches[0, 0]
        effect.append([unit.copies * (currents.conj() @ shape @ currents).real for shape in shapes])
    return np.tensordot(np.linalg.solve(effect, [more_ohms.get(pair, 0.0) for pair in every]), shapes, 1)


def with_measured_reactances(circuit: Circuit, measured: Mapping[Pair, float]) -> Circuit:
    """Add leakage between whole windings until the principal tap shows the `measured` ohms."""
    shortfall = {pair: ohms - short_circuit_test(circuit, *pair).impedance[0].imag for pair, ohms in measured.items()}
    added = between_windings(circuit, shortfall) / circuit.unit.omega
    return circuit.with_leakage(Inductances(circuit.inductances.positive + added, circuit.inductances.zero + added))


def with_measured_resistances(circuit: Circuit, measured: Mapping[Pair, float]) -> Circuit:
    shortfall = {pair: ohms - short_circuit_test(circuit, *pair).impedance[0].real for pair, ohms in measured.items()}
    added = circuit.losses.measured + between_windings(circuit, shortfall)
    return circuit.with_losses(replace(circuit.losses, measured=added))


def air_path_share(circuit: Circuit, test: Test) -> float:
    """The share of a zero-sequence reactance that is stored in the air path."""
    imbalance = circuit.unit.branch_turns[0] @ test.branches[0, 0]
    return float(circuit.unit.omega * circuit.air_inductance.real * abs(imbalance) ** 2 / test.impedance[0].imag)


def _zero_sequence_shape(circuit: Circuit, winding: int) -> Array:
    """[source, source]: leakage that shows in this neutral's zero-sequence test and in no other's.

    Ampere-turns that balance between stars do not meet it, so a through fault keeps its impedance.
    """
    unit, neutrals = circuit.unit, circuit.wiring.neutrals
    branches, turns = [unit.branches[b] for b in unit.source_branch], unit.sources.sum(axis=0)
    own = turns * [neutrals[b.winding] == neutrals[winding] and b.part != "zig" for b in branches]
    stars = turns * [unit.windings[b.winding].connection.kind in ("star", "auto") for b in branches]
    other = own if unit.windings[winding].connection.kind == "zigzag" else stars
    return np.asarray((np.outer(own, other) + np.outer(other, own)) / 2)


def with_measured_zero_sequence(circuit: Circuit, measured: Mapping[int, float]) -> Circuit:
    """Set the air path to suit the first measurement that hangs on it; zero-sequence leakage takes the rest."""

    def reactance(of: Circuit, winding: int) -> float:
        return float(zero_sequence_test(of, winding).impedance[0].imag)

    for winding, wanted in measured.items():
        if air_path_share(circuit, zero_sequence_test(circuit, winding)) < 0.02:
            continue
        low, high = circuit.air_inductance / 1e6, circuit.air_inductance * 1e3
        if reactance(circuit.with_air_path(low), winding) < wanted < reactance(circuit.with_air_path(high), winding):
            while abs(high) > 1.0001 * abs(low):
                middle = low * sqrt(abs(high / low))
                low, high = (
                    (middle, high) if reactance(circuit.with_air_path(middle), winding) < wanted else (low, middle)
                )
            circuit = circuit.with_air_path(low)
            break
    added = np.zeros_like(circuit.inductances.zero)
    for winding, wanted in measured.items():
        test, shape = zero_sequence_test(circuit, winding), _zero_sequence_shape(circuit, winding)
        currents = circuit.unit.switching[0] @ test.branches[0, 0]
        effect = circuit.unit.copies * circuit.unit.omega * (currents.conj() @ shape @ currents).real
        added += shape * (wanted - test.impedance[0].imag) / effect
    inductances = Inductances(circuit.inductances.positive, circuit.inductances.zero + added)
    return circuit.with_leakage(inductances)
