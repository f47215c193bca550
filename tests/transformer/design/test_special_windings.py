"""Polygons, boosters, neutral-end taps, dual voltage and curved limbs, each against a hand calculation."""

from math import atan2, degrees, pi, sqrt

import numpy as np
import pytest
from pytest import approx

from geometry.curved_limb import ellipse, four_arcs
from tests.shortcircuit.circuit.units import coil, design
from tests.support import example, pick, result_of
from transformer import InputError, build_design, export_model, make_datasheet


@pytest.mark.parametrize(("shift", "sign"), [("lead", 1), ("lag", -1)])
def test_a_polygons_side_is_the_sum_of_two_phasors_60_degrees_apart(shift, sign):
    side = sqrt(522**2 + 86**2 + 522 * 86)
    coils = [coil("LV", "LV", 100), coil("long", "HV", 522, half="zig"), coil("short", "HV", 86, half="zag")]
    data = design("Dd0", {"HV": 0.04 * side, "LV": 4}, coils)
    data["windings"]["HV"]["shift"] = shift
    result = result_of(data)
    angle = degrees(atan2(86 * sqrt(3) / 2, 522 + 43))
    assert (result.ratios[0].error_percent, result.ratios[0].lag_deg) == approx((0, sign * angle % 360), abs=1e-6)
    fault = pick(result.faults, at="LV", kind="three_phase")
    assert fault.coils["long"].current_ka == approx(fault.coils["short"].current_ka)
    assert side * fault.coils["long"].current_ka == approx(100 * fault.coils["LV"].current_ka, rel=1e-6)


def test_a_boosters_coil_acts_as_one_of_so_many_times_the_turns():
    def regulated(turns, **more):
        data = design(
            "Dyn1", {"HV": 33, "LV": 11}, [coil("RV", "LV", turns), coil("LV", "LV", 159), coil("HV", "HV", 826)]
        )
        data["windings"]["LV"]["taps"] = {
            "range": "+-4 x 2.516 %",
            "kind": "reversing",
            "coils": ["RV"],
            "layout": "interleaved",
            **more,
        }
        return result_of(data)

    boosted, direct = regulated(64, booster_ratio=0.25), regulated(16)
    assert pick(boosted.ratios, tap=4).ratio == approx(826 / (175 * sqrt(3)))
    assert pick(boosted.impedances, tap=4).x_ohm == approx(pick(direct.impedances, tap=4).x_ohm, rel=1e-4)
    loads = pick(boosted.faults, at="LV", kind="three_phase", tap=4).coils
    assert loads["RV"].current_ka == approx(0.25 * loads["LV"].current_ka)


@pytest.mark.usefixtures("unsaturated_tank")
def test_taps_at_an_autos_neutral_change_the_flux_and_keep_the_high_voltage():
    coils = [coil("Reg", "LV", 40), coil("Common", "LV", 400), coil("Series", "HV", 400)]
    data = design("YNa0", {"HV": 66, "LV": 33}, coils)
    data["windings"]["LV"]["taps"] = {
        "range": "+-2 x 5 %",
        "kind": "reversing",
        "coils": ["Reg"],
        "at_neutral": True,
        "layout": "interleaved",
    }
    result = result_of(data)
    ratio = pick(result.ratios, tap=2)
    assert (*ratio.voltages_kv, ratio.ratio, ratio.error_percent) == approx(
        (66, 66 * 440 / 840, 840 / 440, 0), abs=1e-9
    )
    row, fault = pick(result.impedances, tap=2), pick(result.faults, at="LV", kind="three_phase", tap=2)
    loop = row.x_ohm * complex(row.r_percent / row.x_percent, 1) + 66**2 / 400 * complex(0.1, 1) / abs(complex(0.1, 1))
    assert fault.coils["Series"].current_ka == approx(66 / sqrt(3) / abs(loop), rel=1e-5)
    assert fault.coils["Reg"].current_ka == approx(fault.coils["Common"].current_ka)
    assert "taps of LV are left out" in export_model(build_design(data), "opendss")


def dual(voltage, other=None, is_parallel=True):
    data = example("starter")
    whole = data["coils"].pop()
    halves = [
        whole | {"name": name, "width_mm": 20, "turns": 866, "gap_mm": gap} for name, gap in (("A", 12), ("B", 0))
    ]
    for half in halves:
        half |= {"construction": whole["construction"] | {"radial_conductors": 5}} | (
            {"path": half["name"]} if is_parallel else {}
        )
    data["coils"] += halves
    data["windings"]["HV"] = {"voltage_kv": voltage} | ({"other_voltage_kv": other} if other else {})
    return data


@pytest.mark.parametrize("voltages", [(10, 20), (20, 10)])
def test_a_dual_voltage_unit_is_judged_in_both_connections(voltages):
    both, each = result_of(dual(*voltages)), {10: result_of(dual(10)), 20: result_of(dual(20, is_parallel=False))}
    assert both.impedances[0].x_percent == approx(each[voltages[0]].impedances[0].x_percent)
    for name, coil_name in (("temperature", "A"), ("temperature", "B"), ("hoop_tension", "A")):
        worst = max(pick(result.checks, name=name, coil=coil_name).value for result in each.values())
        assert pick(both.checks, name=name, coil=coil_name).value == approx(worst)
    # Concentric paths in parallel share their current badly, which only that connection shows.
    assert "fail" in [check.status for check in make_datasheet(build_design(dual(*voltages))).guarantees]


def test_the_other_voltage_must_suit_the_turns():
    with pytest.raises(InputError, match="other_voltage_kv = 15"):
        build_design(dual(10, 15))


def test_an_ellipse_keeps_its_perimeter_and_area():
    angle = np.linspace(0, 2 * pi, 20001)
    perimeter = np.hypot(np.diff(0.1 * np.cos(angle)), np.diff(0.15 * np.sin(angle))).sum()
    limb = ellipse(0.2, 0.3)
    assert (2 * pi * limb.radius, limb.curved_area, limb.width) == approx((perimeter, pi * 0.015, 0.2))


def test_four_arcs_by_their_3_4_5_triangle():
    # Centres at (40, 0) with radius 50 and at (0, −30) with radius 100 touch: half-axes of 90 and 70.
    flat, limb = atan2(4, 3), four_arcs(0.14, 0.18, 0.05)
    assert 2 * pi * limb.radius == approx(4 * (0.1 * flat + 0.05 * (pi / 2 - flat)))
    assert limb.curved_area == approx(2 * (0.01 * flat + 0.0025 * (pi / 2 - flat)) - 4 * 0.04 * 0.03 / 2)


def test_an_ellipse_with_equal_axes_is_the_round_limb():
    data = example("starter")
    round_one = make_datasheet(build_design(data))
    del data["core"]["diameter_mm"]
    data["core"] |= {"shape": "ellipse", "width_mm": 210, "depth_mm": 210}
    sheet = make_datasheet(build_design(data))
    assert (sheet.impedances[0].x_percent, sheet.core.net_area_mm2) == approx(
        (round_one.impedances[0].x_percent, round_one.core.net_area_mm2)
    )


def test_a_load_test_holds_in_both_connections():
    data = dual(20, 10)
    data["coils"][1:] = [
        coil | {"inner_diameter_mm": 320, "height_mm": 235, "bottom_mm": bottom, "width_mm": 36}
        for coil, bottom in zip(data["coils"][1:], (45, 290), strict=True)
    ]
    for half in data["coils"][1:]:
        del half["gap_mm"]
        half["construction"] = half["construction"] | {"radial_conductors": 10}
    data["core"]["limb_pitch_mm"], data["tank"] = 410, {}
    data["measured"] = [{"load_loss_w": 5600 / 4, "current_a": 630 / sqrt(3) / 20 / 2}]
    assert [case.total_w for case in make_datasheet(build_design(data)).load_cases] == approx([5600, 5600], 1e-3)
