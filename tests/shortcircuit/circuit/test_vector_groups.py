"""Every two-winding connection, against IEC 60076-1's clock and the symmetrical-component formulas."""

from cmath import rect
from itertools import product
from math import pi, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from shortcircuit.circuit.coupled import Link
from shortcircuit.circuit.vector_group import parse_vector_group
from tests.shortcircuit.circuit.units import KINDS, network_ohms, pair_ohms, plain, reactance, resistance
from tests.support import pick, result_of
from transformer.design.reading import build_model
from transformer.impedance.circuits import bare_circuit

A = rect(1, 2 * pi / 3)
EVERY = list(product(("D", "Y", "YN", "Z", "ZN"), ("d", "y", "yn", "z", "zn"), range(12)))
# The clock number is odd when exactly one winding is a star.
GROUPS = [(hv, lv, clock) for hv, lv, clock in EVERY if clock % 2 == ((hv[0] == "Y") != (lv[0] == "y"))]


def spelt(group):
    return "".join(map(str, group))


def test_the_other_clock_numbers_are_refused():
    assert len(GROUPS) == 150
    for group in set(EVERY) - set(GROUPS):
        with pytest.raises(ValueError, match="clock numbers"):
            parse_vector_group(spelt(group))


@pytest.mark.parametrize("group", GROUPS, ids=spelt)
def test_shift_ratio_and_balances_of_the_solved_circuit(group):
    data = plain(spelt(group))
    circuit = bare_circuit(build_model(data), "rogowski")
    hv, lv = (list(lines) for lines in circuit.wiring.lines)
    supply = circuit.supply(0, 0, 33e3 / sqrt(3))

    volts = circuit.solve(supply).voltages[0]
    high, low = (volts[lines] - np.roll(volts[lines], -1) for lines in (hv, lv))
    assert abs(high) == approx(33e3)
    assert high[1] == approx(high[0] * A**2)
    assert low == approx(high * rect(11 / 33, -group[2] * pi / 6), rel=1e-6)

    loaded = circuit.solve([*supply, Link(tuple(lv), (1, -1, 0), 9 + 4j), Link(tuple(lv), (0, 1, -1), 30)])
    amperes, unit = loaded.branches[0], circuit.unit
    taken = abs(loaded.links[0, -2:]) ** 2 @ [9, 30]
    lost, ampere_turns = 0, 0
    for place, stated in enumerate(data["coils"]):
        current = amperes[:, unit.source_branch[unit.ring_source[unit.ring_coil == place][0]]]
        lost += resistance(place, stated["turns"]) * (abs(current) ** 2).sum()
        ampere_turns += stated["turns"] * current
    assert (loaded.voltages[0, hv] @ loaded.terminals[0, hv].conj()).real == approx(taken + lost, rel=1e-6)
    assert abs(ampere_turns).max() < 1e-6 * abs(amperes).max()


def line_currents(kind, e, z1, z0):
    """The sequence networks' textbook connections. A `z0` of None is open."""
    y0 = 0 if z0 is None else 1 / z0
    i1 = {
        "three_phase": e / z1,
        "line_to_earth": e * y0 / (1 + 2 * z1 * y0),
        "line_to_line": e / (2 * z1),
        "line_to_line_to_earth": e / (z1 + z1 / (1 + z1 * y0)),
    }[kind]
    v1 = e - z1 * i1
    i2, i0 = {"three_phase": (0, 0), "line_to_earth": (i1, i1), "line_to_line": (-i1, 0)}.get(
        kind, (-v1 / z1, -v1 * y0)
    )
    return np.array([i0, i1, i2])


def phases(sequences):
    return np.array([[1, 1, 1], [1, A**2, A], [1, A, A**2]]) @ sequences


def check_faults(group, r_over_x=0.1, z0_over_z1=2.0, hv_neutral=5 + 3j, lv_neutral=0.2 + 0.4j):
    hv, lv, clock = group
    data = plain(spelt(group))
    data["network"]["HV"] |= {"r_over_x": r_over_x, "z0_over_z1": z0_over_z1}
    for name, letters, ohms in (("HV", hv, hv_neutral), ("LV", lv, lv_neutral)):
        if len(letters) == 2:
            data["windings"][name] |= {"neutral_resistance_ohm": ohms.real, "neutral_reactance_ohm": ohms.imag}
    # Two earthed zig-zags couple a little through their leakage, which the textbook's networks leave out.
    if (hv, lv) == ("ZN", "zn"):
        data["windings"]["HV"]["neutral_earthed"] = False
    result = result_of(data, "rogowski")
    zk, net = pair_ohms(result), network_ohms(33, 400, r_over_x)

    def zigzag(name):
        row = pick(result.zero_sequence, winding=name)
        return complex(row.r_ohm, row.x_ohm)

    z0 = None
    if lv == "zn":
        z0 = zigzag("LV") + 3 * lv_neutral
    elif lv == "yn" and hv in ("D", "YN"):
        z0 = (zk + (z0_over_z1 * net + 3 * hv_neutral if hv == "YN" else 0)) / 9 + 3 * lv_neutral
    turn = rect(1, clock * pi / 6)
    for kind in KINDS:
        fault = pick(result.faults, at="LV", kind=kind)
        sequences = line_currents(kind, 11 / sqrt(3), (zk + net) / 9, z0)
        # Reversed coils, as in clock numbers 2, 6 and 10, reverse the zero sequence.
        through = [(hv, lv) == ("YN", "yn") and turn**3, turn, 1 / turn]
        close = {"rel": 1e-4, "abs": 1e-4}
        assert fault.current_ka == approx(abs(phases(sequences)).max(), **close)
        assert fault.earth_ka == approx(3 * abs(sequences[0]), **close)
        assert fault.windings["LV"].lines_ka == approx(abs(phases(sequences)), **close)
        assert fault.windings["HV"].lines_ka == approx(abs(phases(sequences * through)) / 3, **close)
        assert fault.earth_path == ((z0 is not None) if kind.endswith("earth") else None)
    assert any("LV has no return path" in warning for warning in result.warnings) == (z0 is None)

    if (hv == "ZN" and lv != "zn") or (hv, lv) == ("YN", "d"):
        own = (zigzag("HV") if hv == "ZN" else zk) + 3 * hv_neutral
        both = 1 / (1 / own + 1 / (z0_over_z1 * net))
        for kind in KINDS[1::2]:
            fault, sequences = pick(result.faults, at="HV", kind=kind), line_currents(kind, 33 / sqrt(3), net, both)
            assert fault.current_ka == approx(abs(phases(sequences)).max(), rel=1e-4)
            assert fault.windings["HV"].neutral_ka == approx(3 * abs(sequences[0] * both / own), rel=1e-4)


@pytest.mark.parametrize("group", GROUPS, ids=spelt)
def test_four_faults_follow_the_symmetrical_components(group):
    check_faults(group)


OHMS = st.builds(complex, st.floats(0, 40), st.floats(0, 40))


@given(st.sampled_from([g for g in GROUPS if "n" in g[1]]), st.floats(0, 1), st.floats(0.5, 10), OHMS, OHMS)
def test_any_network_and_neutral_impedance(group, r_over_x, z0_over_z1, hv_neutral, lv_neutral):
    check_faults(group, r_over_x, z0_over_z1, hv_neutral, lv_neutral)


@pytest.mark.parametrize(("group", "share"), [("Yy0", 1), ("Yd5", 1), ("Dy11", 1 / 3), ("Dd6", 1 / 3)])
def test_impedance_by_hand(group, share):
    data = plain(group)
    low, high = (stated["turns"] for stated in data["coils"])
    per_coil = resistance(1, high) + resistance(0, low) * (high / low) ** 2 + 1j * reactance(0, 1, high)
    assert pair_ohms(result_of(data, "rogowski")) == approx(share * per_coil, rel=1e-6)
