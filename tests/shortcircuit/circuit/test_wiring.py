"""Single-phase units, banks, autos, parallel paths and phase-shifting windings, worked by hand."""

from cmath import phase
from math import atan, degrees, sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.shortcircuit.circuit.units import coil, design, network_ohms, pair_ohms, plain, reactance, resistance
from tests.support import pick, result_of
from transformer import InputError
from transformer.design.reading import build_model
from transformer.impedance.circuits import bare_circuit

VOLTAGES = {"HV": 33, "LV": 11}


def one_limb(high, low):
    return resistance(1, high) + resistance(0, low) * (high / low) ** 2 + 1j * reactance(0, 1, high)


@pytest.mark.parametrize(
    ("limbs", "hv", "lv", "turns", "factor"),
    [
        (1, None, None, 600, 1),
        (2, "series", "series", 600, 2),
        (2, "parallel", "parallel", 600, 0.5),
        (2, "series", "parallel", 300, 2),
    ],
)
@pytest.mark.parametrize(("group", "phases"), [("Ii0", 1), ("Ii6", 1), ("YNyn0", 3)])
def test_single_phase_units_and_banks(group, phases, limbs, hv, lv, turns, factor):
    data = design(group, VOLTAGES, [coil("LV", "LV", 200), coil("HV", "HV")], limbs)
    data["rating"]["bank"] = phases == 3
    for name, joined in (("HV", hv), ("LV", lv)):
        data["windings"][name] |= {"limb_connection": joined} if joined else {}
    result, ohms = result_of(data, "rogowski"), factor * one_limb(turns, 200)
    assert pair_ohms(result) == approx(ohms, rel=1e-6)
    assert (result.ratios[0].ratio, result.ratios[0].lag_deg) == approx((3, 30 * int(group[-1])))
    fault = pick(result.faults, at="LV", kind="three_phase" if phases == 3 else "line_to_line")
    ka = 33 / sqrt(phases) / abs(ohms + network_ohms(33))
    assert fault.current_ka == approx(3 * ka)
    assert fault.coils["HV"].current_ka == approx(ka / (2 if hv == "parallel" else 1))
    assert fault.coils["LV"].current_ka == approx(3 * ka / (2 if lv == "parallel" else 1))


def test_each_half_of_a_centre_tapped_winding_faults_alone():
    coils = [coil("Inner", "LV", half="first"), coil("HV", "HV", 600), coil("Outer", "LV", half="second")]
    result = result_of(design("Iin0", VOLTAGES, coils, limbs=1), "rogowski")
    for line, place, idle in (("a", 0, "Outer"), ("b", 2, "Inner")):
        ohms = resistance(1, 600) + 36 * resistance(place, 100) + 1j * reactance(*sorted((1, place)), 600)
        fault = pick(result.faults, at="LV", kind="line_to_earth", lines=line)
        assert fault.current_ka == approx(6 * 33 / abs(ohms + network_ohms(33)), rel=1e-6)
        assert fault.coils[idle].current_ka == approx(0, abs=1e-6)


@pytest.mark.parametrize(("group", "limbs"), [("Ia0", 1), ("YNa0", 3), ("Ya0", 5)])
def test_an_auto_has_the_ohms_between_its_series_and_common_coils(group, limbs):
    result = result_of(design(group, VOLTAGES, [coil("Common", "LV", 200), coil("Series", "HV")], limbs), "rogowski")
    assert pair_ohms(result) == approx(one_limb(400, 200), rel=1e-6)
    fault = pick(result.faults, at="LV", kind="line_to_line")
    assert [fault.coils[name].current_ka / fault.current_ka for name in ("Series", "Common")] == approx([1 / 3, 2 / 3])


def test_parallel_layers_share_as_their_star_equivalent_says():
    coils = [coil("Far", "LV", 200, path="a"), coil("Near", "LV", 200, path="b"), coil("HV", "HV", 600)]
    result = result_of(design("Yy0", VOLTAGES, coils), "rogowski")
    between, to_far, to_near = reactance(0, 1, 200), reactance(0, 2, 200), reactance(1, 2, 200)
    far = resistance(0, 200) + 1j * (between + to_far - to_near) / 2
    near = resistance(1, 200) + 1j * (between + to_near - to_far) / 2
    fault = pick(result.faults, at="LV", kind="three_phase")
    shares = [fault.coils[name].current_ka / fault.current_ka for name in ("Far", "Near")]
    assert shares == approx([abs(near / (far + near)), abs(far / (far + near))], rel=1e-6)


def test_a_buried_delta_balances_an_earth_fault_and_has_no_fault_of_its_own():
    data = plain("Yyn0+d", HV=33, LV=11, TV=6)
    result = result_of(data)
    fault, (delta, low, _) = pick(result.faults, at="LV", kind="line_to_earth"), data["coils"]
    assert {fault.at for fault in result.faults} == {"LV"}
    assert fault.coils["TV"].current_ka == approx(fault.current_ka / 3 * low["turns"] / delta["turns"], rel=1e-5)


def solved_lead(data):
    """Degrees by which LV leads HV at the terminals, and the ratio."""
    circuit = bare_circuit(build_model(data), "rogowski")
    volts = circuit.solve(circuit.supply(0, 0, 1)).voltages[0]
    high, low = (volts[a] - volts[b] for a, b, _ in circuit.wiring.lines)
    return degrees(phase(low / high)), abs(high / low)


@given(st.integers(10, 200), st.integers(10, 200), st.sampled_from([1, -1]))
def test_unequal_zigzag_halves(zig, zag, way):
    coils = [coil("Zig", "LV", zig, half="zig"), coil("Zag", "LV", zag, half="zag"), coil("HV", "HV")]
    data = design("Dzn0", VOLTAGES, coils, limbs=3)
    data["windings"]["LV"]["shift"] = "lead" if way > 0 else "lag"
    # Two phasors 60° apart: their sum lies this far from the bisector.
    shift = way * degrees(atan(abs(zig - zag) / (zig + zag) / sqrt(3)))
    assert solved_lead(data) == approx((shift, 3), abs=1e-5)


def test_an_omitted_half_makes_up_the_voltage():
    coils = [coil("Zig", "LV", 30, half="zig"), coil("Zag", "LV", half="zag"), coil("HV", "HV", 210)]
    # 30² + 30·50 + 50² = 70²
    assert "Turns from the voltage ratio: Zag 50." in result_of(design("Yzn1", VOLTAGES, coils)).assumptions


@given(st.integers(10, 200), st.integers(10, 200), st.sampled_from([1, -1]))
def test_extended_delta(main, extension, way):
    coils = [coil("Delta", "LV", main), coil("Extension", "LV", extension, extension=True), coil("HV", "HV")]
    data = design("Dd0", VOLTAGES, coils, limbs=3)
    data["windings"]["LV"]["shift"] = "lead" if way > 0 else "lag"
    # From the triangle's centre, a terminal lies main/2 + extension along a side and main/√12 off it.
    shift = way * (30 - degrees(atan(main / sqrt(12) / (main / 2 + extension))))
    assert solved_lead(data) == approx((shift, 3), abs=1e-5)
    result = result_of(data, "rogowski")
    fault = pick(result.faults, at="LV", kind="three_phase")
    assert result.ratios[0].lag_deg == approx(-shift % 360)
    assert [fault.coils[n].current_ka / fault.current_ka for n in ("Delta", "Extension")] == approx([1 / sqrt(3), 1])


def test_interleaved_halves():
    halves = [coil("A", "HV", 100, half="zig"), coil("B", "HV", 200, half="zag"), coil("C", "HV", 100, half="zig")]
    (row,) = result_of(design("ZN", {"HV": 33}, halves, limbs=3), "rogowski").zero_sequence
    assert row.x_ohm == approx(2 * reactance(0, 1, 100) + 2 * reactance(1, 2, 100) - reactance(0, 2, 100), rel=1e-6)


@pytest.mark.parametrize(
    ("group", "first", "second", "remedy"),
    [
        ("Yy0", {"path": "a"}, {"path": "b", "turns": 201}, "First, Second differ in turns"),
        ("Yy0", {"path": "a", "turns": 100}, {"path": "a", "turns": 100}, "First, Second have nothing"),
        ("Yzn1", {"half": "zig"}, {"half": "zig"}, "it has First, Second"),
        ("Yy0", {}, {"extension": True}, "Second.extension"),
    ],
)
def test_impossible_wiring_names_the_coils(group, first, second, remedy):
    coils = [coil("First", "LV", 200) | first, coil("Second", "LV", 200) | second, coil("HV", "HV", 600)]
    with pytest.raises(InputError, match=remedy):
        result_of(design(group, VOLTAGES, coils))
