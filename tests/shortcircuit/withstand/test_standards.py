"""Each standard's own rules. Expected values are the standards' figures as listed in docs/reference/withstand.md."""

from math import inf

import pytest
from pytest import approx

from geometry.conductor import ALUMINIUM, COPPER
from shortcircuit.withstand import standards, through_fault
from tests.support import example, pick, result_of


def with_rules(name, **withstand):
    data = example(name)
    data["withstand"] |= withstand
    return data


@pytest.mark.parametrize(
    ("standard", "phases", "tops_kva"),
    [("iec", 3, (2500, 100_000)), ("ieee", 3, (500, 5000, 30_000)), ("ieee", 1, (500, 1667, 10_000))],
)
def test_a_category_includes_its_upper_bound(standard, phases, tops_kva):
    for number, top in enumerate(tops_kva, 1):
        assert [standards.category(standard, kva * 1e3, phases) for kva in (top, top + 1)] == [number, number + 1]


@pytest.mark.parametrize(
    ("table", "kv", "mva"),
    [
        ("european", 11, 500),
        ("european", 24, 500),
        ("european", 33, 1000),
        ("european", 132, 10_000),
        ("european", 400, 40_000),
        ("north_american", 34.5, 1500),
        ("north_american", 115, 15_000),
        ("ieee", 13.8, 4300),
        ("ieee", 138, 38_200),
        ("ieee", 1100, 97_000),
    ],
)
def test_default_system_power(table, kv, mva):
    assert standards.default_system_power(table, kv * 1e3) == mva * 1e6


@pytest.mark.parametrize(
    ("design", "standard", "network_mva", "counted_mva"),
    [
        ("dzn0-15mva", "iec", None, 1000),
        ("dzn0-15mva", "ieee", None, 4300),
        ("dyn11-1000kva-foil", "iec", 100, 100),  # Zs is about a fifth of Zt
        ("dyn11-1000kva-foil", "iec", 1000, inf),  # about a fiftieth
        ("dyn11-1000kva-foil", "ieee", 100, inf),  # category II
    ],
)
@pytest.mark.usefixtures("unsaturated_tank")
def test_when_the_system_counts(design, standard, network_mva, counted_mva):
    data = with_rules(design, standard=standard) | {"network": {"HV": {"fault_power_mva": network_mva}}}
    if network_mva is None:
        del data["network"]
    result, mva = result_of(data), data["rating"]["power_mva"]
    own, ratio = pick(result.impedances, tap=0), pick(result.ratios, tap=0).ratio
    per_unit = abs(complex(own.r_percent, own.x_percent) / 100 + 1j * mva / counted_mva)
    rated_ka = ratio * mva / (3**0.5 * data["windings"]["HV"]["voltage_kv"])
    assert pick(result.faults, at="LV", kind="three_phase", tap=0).current_ka == approx(rated_ka / per_unit, rel=1e-3)


@pytest.mark.parametrize(
    ("x_over_r", "factor"), [(1, 1.51), (1.5, 1.64), (2, 1.76), (3, 1.95), (5, 2.19), (10, 2.46), (14, 2.55)]
)
def test_peak_factor_is_within_two_hundredths_of_iec_table_4(x_over_r, factor):
    assert standards.peak_factor("iec", 2, 1 / x_over_r) == approx(factor, abs=0.02)


def test_peak_factor_without_resistance():
    assert [standards.peak_factor("iec", category, 0) for category in (1, 2, 3)] == approx([8**0.5, 2.55, 2.69])
    assert standards.peak_factor("ieee", 3, 0) == approx(8**0.5)


@pytest.mark.parametrize(
    ("standard", "dry_class", "start", "copper", "aluminium"),
    [
        ("iec", None, 105, 250, 200),
        ("iec", 105, 100, 180, 180),
        ("iec", 120, 115, 250, 200),
        ("iec", 155, 140, 350, 200),
        ("iec", 180, 165, 350, 200),
        ("ieee", None, 110, 250, 200),
        ("ieee", 130, 140, 300, 300),
        ("ieee", 220, 210, 450, 450),
    ],
)
def test_temperatures(standard, dry_class, start, copper, aluminium):
    assert standards.start_temperature(standard, dry_class, standards.winding_rise(dry_class)) == start
    assert [standards.temperature_limit(standard, dry_class, m) for m in (COPPER, ALUMINIUM)] == [copper, aluminium]


def test_a_dry_unit_gets_the_limit_of_its_class_and_standard():
    for standard, limit in (("iec", 200), ("ieee", 350)):  # aluminium, class F
        result = result_of(with_rules("cast-resin-1600kva", standard=standard))
        assert pick(result.checks, name="temperature", coil="LV").limit == limit


@pytest.mark.parametrize(
    ("kva", "phases", "volts", "cap"),
    [(25, 1, 240, 40), (37.5, 1, 240, 35), (167, 1, 240, 25), (75, 3, 480, 40), (112.5, 3, 480, 35), (300, 3, 480, 35),
     (500, 3, 480, 25), (501, 3, 480, inf), (300, 3, 4160, inf)],
)  # fmt: skip
def test_ieee_current_cap(kva, phases, volts, cap):
    assert standards.ieee_current_cap(kva * 1e3, phases, volts) == cap


def test_ieee_category_one_lasts_1250_over_the_current_squared():
    data = with_rules("yzn5-160kva", standard="ieee")
    del data["windings"]["HV"]["taps"]
    result = result_of(data)
    multiple = pick(result.faults, at="LV", kind="three_phase").current_ka / 0.23094
    assert multiple < 35
    assert pick(result.checks, name="fault_duration", coil="HV").value == approx(1250 / multiple**2, rel=1e-4)


def test_ieee_category_one_stops_at_its_cap():
    data = with_rules("yzn5-160kva", standard="ieee", peak_factor=2.0)
    data["rating"]["power_mva"] = 0.05  # the same coils, so about 80 times rated current
    result = result_of(data)
    assert pick(result.checks, name="fault_duration", coil="HV").value == approx(0.78125)  # 1250/40²
    # 40 times 72.17 A in the LV coils: J = 2886.8/104.92, and 110 + 344.5·m·(1 + E + 0.6·m) with m = 0.0114.
    assert pick(result.checks, name="temperature", coil="LV inner").value == approx(114.0, abs=0.2)


def test_the_cap_leaves_an_earthing_duty_whole():
    def zig_temperature(mva):
        data = with_rules("earthing-znyn11", standard="ieee")
        data["rating"]["power_mva"] = mva
        return pick(result_of(data).checks, name="temperature", coil="Zig").value

    assert zig_temperature(0.05) == approx(zig_temperature(0.6))


def test_an_earthing_unit_without_a_secondary_has_the_usual_duration_under_ieee():
    data = with_rules("earthing-znd0", standard="ieee")
    data["rating"] |= {"power_mva": 0.1, "vector_group": "ZN+d"}
    assert "A fault lasts 2 s." in result_of(data).assumptions


@pytest.mark.parametrize(("neutral_s", "lasts_s"), [(0.1, 2), (10, 10)])
def test_a_neutral_rating_lengthens_the_earth_fault_but_never_shortens_it(neutral_s, lasts_s):
    data = example("earthing-zn")
    del data["windings"]["HV"]["neutral_current_a"]
    data["rating"]["power_mva"], data["windings"]["HV"]["neutral_duration_s"] = 3, neutral_s
    check = pick(result_of(data).checks, name="fault_duration", coil="Zig")
    assert (check.kind, check.value) == ("line_to_earth", lasts_s)


def test_through_fault_thermal_curve():
    assert through_fault.thermal_curve(11.3)[:4] == ((2, 1800), (3, 300), (4.75, 60), (6.3, 30))
    assert through_fault.thermal_seconds(6**0.5) == approx((1800 * 300) ** 0.5)  # midway on logarithmic axes
    assert through_fault.thermal_seconds(50) == approx(0.5)


@pytest.mark.parametrize(
    ("category", "largest", "points"),
    [(1, 20, []), (2, 20, [14, 4.0816, 20, 2]), (3, 10, [5, 8, 10, 2]), (4, 10, [5, 8, 10, 2]), (2, 30, [])],
)
def test_through_fault_mechanical_segment(category, largest, points):
    assert [x for point in through_fault.mechanical_curve(category, largest) for x in point] == approx(points, rel=1e-4)


@pytest.mark.parametrize("category", [2, 3])
def test_the_mechanical_segment_never_lies_beyond_the_thermal_curve(category):
    points = [point for tenths in range(40, 600) for point in through_fault.mechanical_curve(category, tenths / 10)]
    assert max(seconds / through_fault.thermal_seconds(current) for current, seconds in points) <= 1


def test_the_through_fault_curve_of_a_design():
    result = result_of(example("dzn0-15mva"))
    (curve,) = result.through_fault
    assert (curve.category, curve.rated_current_a) == (3, approx(262.43, rel=1e-4))
    assert curve.largest_pu == approx(100 / result.impedances[0].z_percent)
    # The HV governs: 151.52 A in 57.99 mm², and J²·t = 106000·145/825.
    assert [current**2 * seconds for current, seconds in curve.design_limit] == approx([2729.2] * 2, rel=1e-3)
