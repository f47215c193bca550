"""Return paths, peaks, zero-sequence estimates and measured values."""

from cmath import phase
from math import exp, hypot, pi, sqrt

import pytest
from pytest import approx

from tests.shortcircuit.circuit.units import coil, design, network_ohms, pair_ohms, plain, reactance, resistance
from tests.support import example, pick, result_of
from transformer import InputError


def earth_fault(result, at="LV"):
    return pick(result.faults, at=at, kind="line_to_earth", tap=0)


def with_x0(data, **percents):
    for name, percent in percents.items():
        data["windings"][name]["measured_x0_percent"] = percent
    return result_of(data)


def x0(result, winding):
    return pick(result.zero_sequence, winding=winding, tap=0).x_percent


def test_an_unearthed_neutral_or_network_leaves_no_return_path():
    isolated, unearthed = plain("Dyn11"), plain("YNyn0")
    isolated["windings"]["LV"]["neutral_earthed"] = False
    unearthed["network"]["HV"] = {"fault_power_mva": 400, "earthed": False}
    for data in isolated, unearthed:
        fault = earth_fault(result_of(data))
        assert (fault.earth_path, fault.current_ka) == (False, 0)


def test_a_high_resistance_neutral_is_still_a_return_path():
    data = plain("Dyn11", HV=11, LV=0.48)
    data["windings"]["LV"]["neutral_resistance_ohm"] = 55.4  # lets 5 A through, against a rated 12 kA
    fault = earth_fault(result_of(data))
    assert fault.earth_path
    assert fault.current_ka == approx(0.48 / sqrt(3) / 55.4, rel=1e-3)


def test_the_peak_follows_the_whole_loop():
    result = result_of(plain("Dyn11"))
    loop = pair_ohms(result) + network_ohms(33)
    # IEC 60076-5, 4.2.3: k = 1 + exp(−(φ + π/2)·R/X)·sin φ, here with φ found from the loop.
    k = 1 + exp(-(phase(loop) + pi / 2) * loop.real / loop.imag) * loop.imag / abs(loop)
    fault = pick(result.faults, at="LV", kind="three_phase")
    assert fault.peak_ka == approx(k * sqrt(2) * 11 / sqrt(3) / abs(loop / 9), rel=1e-4)


def test_an_earthing_unit_by_hand():
    data = plain("ZN", limbs=3, HV=33)
    data["network"]["HV"] = {"fault_power_mva": 400, "r_over_x": 0.1, "earthed": False}
    data["windings"]["HV"] |= {"neutral_current_a": 500, "neutral_duration_s": 10, "neutral_resistance_ohm": 30}
    result = result_of(data, "rogowski")
    (row,), z0 = result.zero_sequence, resistance(0, 275) + resistance(1, 275) + 1j * reactance(0, 1, 275)
    assert complex(row.r_ohm, row.x_ohm) == approx(z0, rel=1e-6)
    assert (row.basis, row.neutral_current_a, row.neutral_duration_s) == ("calculated", 500, 10)
    neutral_ka, fault = sqrt(3) * 33 / abs(z0 + 2 * network_ohms(33) + 90), earth_fault(result, "HV")
    assert fault.windings["HV"].neutral_ka == approx(neutral_ka, rel=1e-6)
    assert [load.current_ka for load in fault.coils.values()] == approx([neutral_ka / 3] * 2, rel=1e-6)
    assert any("more than its rating" in warning for warning in result.warnings)


# The usual ranges are those of docs/reference/connections.md.
@pytest.mark.parametrize(("name", "winding"), [("dyn11-1000kva-foil", "LV"), ("ynd11-40mva", "HV")])
def test_a_delta_on_three_limbs_gives_the_usual_share(name, winding):
    result = result_of(example(name))
    row = pick(result.zero_sequence, winding=winding, tap=0)
    assert row.basis == "estimate"
    assert 0.8 < row.x_percent / pick(result.impedances, tap=0).x_percent <= 1.0


@pytest.mark.parametrize(
    ("name", "group"), [("dyn11-1000kva-foil", "Yyn0"), ("ynd11-40mva", "YNy0"), ("cast-resin-1600kva", "Yyn0")]
)
def test_without_a_delta_the_air_path_gives_the_usual_range(name, group):
    data = example(name)
    data["rating"]["vector_group"] = group
    for stated in data["coils"]:
        if stated["winding"] == ("HV" if group == "Yyn0" else "LV"):
            del stated["turns"]
    row = pick(result_of(data).zero_sequence, tap=0)
    assert row.basis == "estimate"
    low, high = row.x_percent_range
    assert low <= row.x_percent <= high
    # 40 to 150 % is a rule of thumb. A close tank gives less: 31 % for oval-630kva by 3D finite elements.
    assert high > 40
    assert low < 150


def test_a_zigzag_is_an_estimate_only_beside_a_delta():
    star, delta = (result_of(example(name)).zero_sequence[0] for name in ("earthing-znyn11", "earthing-znd0"))
    assert (star.basis, delta.basis) == ("calculated", "estimate")
    assert "0.8 to 1.0" not in delta.note


def test_five_limbs_have_no_air_path():
    result = result_of(plain("Dyn11"), "axisymmetric")
    assert (x0(result, "LV"), result.zero_sequence[0].basis) == (approx(result.impedances[0].x_percent), "calculated")
    assert x0(result_of(plain("Yyn0")), "LV") is None


def three_windings(measured):
    coils = [coil("MV", "MV", width_mm=40), coil("HV", "HV", 1750, width_mm=60, gap_mm=50), coil("LV", "LV", gap_mm=25)]
    data = design("Dy1y1", {"HV": 110, "MV": 35, "LV": 10}, coils)
    data["rating"]["power_mva"] = 40
    for name in "MV", "LV":
        data["windings"][name]["power_mva"] = 20
    pairs = (["HV", "MV"], ["HV", "LV"], ["LV", "MV"])
    data["measured"] = [{"between": pair, "x_percent": x} for pair, x in zip(pairs, measured, strict=True)]
    return result_of(data)


def test_published_star_equivalent_with_a_negative_leg():
    """Krajcar, Delimar et al., Električna postrojenja: auditorne vježbe, FER Zagreb, 2007, exercise 10."""
    result, ohms_per_percent = three_windings((10, 8, 20)), 110**2 / 100
    assert [row.x_percent * ohms_per_percent / row.base_mva for row in result.impedances] == approx([60.5, 48.4, 121])
    legs = [leg.x_percent * ohms_per_percent / leg.base_mva for leg in result.star_equivalent]
    assert legs == approx([-6.05, 66.55, 54.45])
    assert {row.basis for row in result.impedances} == {"measured"}
    assert not any(fault.earth_path for fault in result.faults)


def test_published_sequence_reactances_of_a_yny_unit():
    """The same work, exercise 9. It prints X0 = 5·X1 rounded to 300 Ω."""
    coils = [coil("LV", "LV", width_mm=40), coil("HV", "HV", 1080, width_mm=60, gap_mm=40)]
    data = design("YNy0", {"HV": 110, "LV": 35}, coils, limbs=3, measured=[{"x_percent": 10}])
    data["rating"]["power_mva"] = 20
    result = with_x0(data, HV=50)
    assert result.impedances[0].x_ohm == approx(60.5)
    assert result.impedances[0].x_percent / 100 * 35**2 / 20 == approx(6.125)
    assert [(row.winding, row.x_ohm, row.basis) for row in result.zero_sequence] == [("HV", approx(302.5), "measured")]
    assert earth_fault(result).earth_path is False


def test_measured_impedances_that_no_coils_can_have_are_refused():
    with pytest.raises(InputError, match="together"):
        three_windings((7.6, 5.4, 26.5))  # √26.5 > √7.6 + √5.4


@pytest.mark.parametrize("group", ["Dyn11", "Yzn5", "YNa0", "Ii0"])
def test_a_measured_impedance_sets_the_fault_current(group):
    data = plain(group, limbs=2 if group == "Ii0" else 3)
    (calculated,) = result_of(data).impedances
    stated = hypot(calculated.r_percent, 1.2 * calculated.x_percent)
    result = result_of(data | {"measured": [{"z_percent": stated / 2, "base_mva": 5}]})
    assert result.impedances[0].z_percent == approx(stated)
    fault = pick(result.faults, at="LV", kind="line_to_line")
    assert fault.current_ka == approx(99 / abs(pair_ohms(result) + network_ohms(33)) / (1 if group == "Ii0" else 2))
    for slip in 0.6, 1.6:
        with pytest.raises(InputError, match="far from the calculated"):
            result_of(data | {"measured": [{"x_percent": calculated.x_percent * slip}]})


@pytest.mark.parametrize(
    ("group", "percent"), [("Dyn11", 3), ("Dyn11", 0.01), ("Yyn0", 60), ("Yyn0", 0.01), ("Yzn5", 1), ("Yzn5", 0.01)]
)
def test_a_measured_zero_sequence_sets_the_earth_fault(group, percent):
    result = with_x0(plain(group, limbs=3), LV=percent)
    (row,) = result.zero_sequence
    assert row.x_percent == approx(percent)
    z1 = (pair_ohms(result) + network_ohms(33)) / 9
    assert row.r_ohm > 0
    assert earth_fault(result).current_ka == approx(sqrt(3) * 11 / abs(2 * z1 + complex(row.r_ohm, row.x_ohm)))


def test_two_measured_zero_sequences_leave_the_through_fault_alone():
    """The tests differ by as much as the whole leakage reactance, which still lies between the stars."""
    one, both = with_x0(plain("YNyn0", limbs=3), HV=70), with_x0(plain("YNyn0", limbs=3), HV=70, LV=64)
    assert (x0(both, "HV"), x0(both, "LV")) == approx((70, 64))
    assert earth_fault(both).current_ka == approx(earth_fault(one).current_ka, rel=0.05)


def test_an_auto_passes_a_measured_difference_to_both_sides_in_per_cent():
    """In the star equivalent the difference belongs to the delta's leg, which both tests share."""
    data = plain("YNa0d11", HV=33, LV=11, TV=6)
    before = result_of(data)
    after = with_x0(data, HV=x0(before, "HV") - 0.5)
    assert x0(after, "LV") == approx(x0(before, "LV") - 0.5)
    with pytest.raises(InputError, match="measured_x0_percent"):  # it would leave LV a negative reactance
        with_x0(data, HV=x0(before, "HV") - 1.1 * x0(before, "LV"))


@pytest.mark.parametrize(
    ("group", "name", "percent"), [("YNyn0", "HV", 0.05), ("YNa0", "HV", 0.05), ("Dyn11", "LV", 60)]
)
def test_an_impossible_zero_sequence_is_refused(group, name, percent):
    with pytest.raises(InputError, match=f"windings.{name}.measured_x0_percent"):
        with_x0(plain(group, limbs=3), **{name: percent})
