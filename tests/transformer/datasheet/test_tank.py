"""The real tank, the leads and measured losses, from the file's keys to the results."""

from math import sqrt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.support import example, pick, result_of, shipped
from transformer import InputError, build_design, make_datasheet
from validation.compare import design_data

LINEAR = {"relative_permeability": 300, "conductivity_ms_per_m": 6}
WALLS = "mild_steel", "stainless_steel", "copper_screen", "aluminium_screen", "magnetic_shunts"


def sheet_of(data):
    return make_datasheet(build_design(data))


def row_of(data):
    return next(row for row in sheet_of(data).impedances if not any(row.taps.values()))


def starter(**tables):
    data = shipped("starter")
    return data | {name: data.get(name, {}) | keys if isinstance(keys, dict) else keys for name, keys in tables.items()}


def problems(data):
    with pytest.raises(InputError) as error:
        sheet_of(data)
    return [problem.key for problem in error.value.problems]


def test_walls_rank_by_how_much_flux_they_draw():
    walls = "copper_screen", "mild_steel", "magnetic_shunts", "ideal_iron"
    rows = [row_of(design_data("stacked-lv", wall=wall)) for wall in walls]
    assert [row.x_percent for row in rows] == sorted(row.x_percent for row in rows)
    assert max(rows[0].tank_w, rows[2].tank_w) < rows[1].tank_w / 5
    assert rows[3].tank_w == 0


def test_very_permeable_steel_is_ideal_iron():
    steel = design_data("unequal-heights", relative_permeability=1e6, conductivity_ms_per_m=0.1)
    ideal, mild = (row_of(design_data("unequal-heights", wall=wall)).x_percent for wall in ("ideal_iron", "mild_steel"))
    # Its depth is some 300 times that of mild steel.
    assert 0 < ideal - row_of(steel).x_percent < (ideal - mild) / 100


@settings(max_examples=5)
@given(st.floats(0.5, 3))
def test_a_scale_model_with_the_same_skin_depth_in_proportion(scale):
    def scaled(table):
        return {key: value * scale if key.endswith("_mm") else value for key, value in table.items()}

    data = design_data("displaced", **LINEAR)
    model = data | {"core": scaled(data["core"]), "coils": [scaled(coil) for coil in data["coils"]]}
    model["tank"] = scaled(data["tank"]) | {"conductivity_ms_per_m": 6 / scale**2}
    one, other = row_of(data), row_of(model)
    # The yoke's 4 mm of overhang does not scale.
    assert (other.x_percent, other.tank_w) == (approx(scale * one.x_percent, 1e-3), approx(scale * one.tank_w, 0.03))


def test_a_unit_upside_down_has_the_same_loss_and_the_mirrored_hot_spot():
    data = design_data("displaced")
    window = data["core"]["window_height_mm"]
    coils = [
        c | {"bottom_mm": window - c["height_mm"] - c["bottom_mm"]} if "bottom_mm" in c else c for c in data["coils"]
    ]
    one, other = (sheet_of(unit).tank.losses[0] for unit in (data, data | {"coils": coils}))
    assert (other.loss_w, other.hottest_w_per_m2) == approx((one.loss_w, one.hottest_w_per_m2))
    assert other.hottest_at_mm[2] == approx(-one.hottest_at_mm[2])


@pytest.mark.parametrize("wall", WALLS)
def test_a_fault_never_meets_more_reactance_than_the_range_allows(wall):
    data = design_data("stacked-lv", wall=wall) | {"network": {"HV": {"fault_power_mva": 1e6}}}
    fault = pick(result_of(data).faults, at="LV1", kind="three_phase")
    lowest = sheet_of(data).tank.losses[0].x_percent_range[0]
    assert fault.current_ka >= 0.9999 * 4 / (sqrt(3) * 0.69) / (lowest / 100)


def test_a_linear_wall_is_the_same_in_a_fault_and_is_the_files_own_term():
    data = design_data("stacked-lv", **LINEAR) | {"network": {"HV": {"fault_power_mva": 1e6}}}
    result = result_of(data)
    # 39.726 % by 3D finite elements.
    assert pick(result.faults, at="LV1", kind="three_phase").current_ka == approx(4 / (sqrt(3) * 0.69) / 0.39726, 0.01)
    assert "tank.relative_permeability" in [term.key for term in result.terms]
    assert "tank.wall" in [term.key for term in result_of(starter(tank={"wall": "ideal_iron"})).terms]


def test_a_lone_stars_zero_sequence_falls_as_the_tank_saturates():
    data = starter(rating={"vector_group": "Yyn0"})
    data["coils"][1]["turns"] = 1000
    sheet = sheet_of(data)
    points, row = sheet.tank.zero_sequence, pick(sheet.zero_sequence, tap=0)
    assert [p.x_percent for p in points] == sorted((p.x_percent for p in points), reverse=True)
    assert (points[2].x_percent, points[2].r_percent) == approx((row.x_percent, row.r_percent), 1e-3)
    assert row.x_percent_range[0] < row.x_percent < row.x_percent_range[1]


def test_a_corrugated_wall_gets_a_wider_range_and_says_so():
    plain, folded = (sheet_of(starter(tank=keys)) for keys in ({}, {"corrugated": True}))
    (low, high), (least, most) = (sheet.tank.losses[0].loss_w_range for sheet in (plain, folded))
    assert least < low < high <= 1.02 * most
    assert any("corrugated" in line for line in folded.assumptions)


def test_a_dry_unit_has_no_tank_unless_one_is_described():
    data = example("cast-resin-1600kva")
    data.pop("tank", None)
    assert (sheet_of(data).tank.wall, row_of(data).tank_w) == ("none", 0)
    assert row_of(data | {"tank": {"width_mm": 1000}}).tank_w > 0
    assert [d.key for d in result_of(starter() | {"tank": {"wall": "none"}}).doubts] == ["tank.wall"]


def test_the_leads_loss_by_hand():
    short, long = starter(), starter()
    short["windings"]["LV"]["leads"]["length_mm"], long["windings"]["LV"]["leads"]["length_mm"] = 1000, 2000
    # One metre more of 10 × 50 mm copper at 75 °C in three lines. Skin effect adds 0.5 %.
    watts = 3 * 909.33**2 * 1.7241e-8 * 310 / 255 / 500e-6 * 1.005
    assert row_of(long).leads_w - row_of(short).leads_w == approx(watts, 5e-3)
    assert row_of(long).total_w - row_of(short).total_w == approx(watts, 5e-3)


@pytest.mark.parametrize("name", ["starter", "split-lv-4mva", "single-phase-50kva", "auto-10mva", "dzn0-15mva"])
def test_the_parts_add_up_to_the_circuits_resistance(name):
    for row in sheet_of(shipped(name)).impedances:
        parts = row.ohmic_w + row.eddy_w + row.circulating_w + row.tank_w + row.leads_w + row.clamps_w
        assert parts == approx(row.total_w, 1e-3)


def as_tested(**keys):
    return starter(measured=[keys])


def test_a_test_report_is_corrected_as_the_laboratory_did():
    # Test report CN2532PX 001 of a 630 kVA unit, in github.com/UIBEjingqichen/website. It prints 4459.9 W, and leaves
    # the resistances 2.2 K too cold, which is worth 0.6 %.
    readings = {"load_loss_w": 2447.2, "current_a": 13.111, "temperature_c": 28.7, "resistance_temperature_c": 26.5}
    data = as_tested(**readings, resistances_ohm=[4.643, 0.0013598])
    data["windings"]["HV"]["voltage_kv"], data["windings"]["LV"]["voltage_kv"] = 22, 0.42
    data["coils"][1]["turns"] = 1815
    row = row_of(data)
    assert (row.total_w, row.loss_basis) == (approx(4459.9, 6e-3), "measured")


def test_a_cold_reading_by_the_calculated_resistance():
    own, cold = row_of(starter()), 255 / 310
    reading = (own.ohmic_w * cold + (own.total_w - own.ohmic_w) / cold) / 4
    data = as_tested(load_loss_w=reading, temperature_c=20, current_a=630 / sqrt(3) / 20 / 2)
    assert row_of(data).total_w == approx(own.total_w, 1e-4)


def test_a_cold_reading_without_its_temperature_earns_no_pass():
    sheet = sheet_of(starter(measured=[{"load_loss_w": 4600}], guarantee={"load_loss_w": 4600}))
    assert (sheet.verdict, [doubt.key for doubt in sheet.doubts]) == ("incomplete", ["measured[1].load_loss_w"])


def test_measured_losses_decide_the_guarantees():
    sheet = sheet_of(as_tested(load_loss_w=6400, no_load_loss_w=850))
    found = {check.name: (check.value, check.basis, check.status) for check in sheet.guarantees}
    assert found["load_loss"] == (approx(6400), "measured", "fail")
    assert found["no_load_loss"] == (850, "measured", "pass")


def test_only_ieee_corrects_the_no_load_loss():
    data = as_tested(no_load_loss_w=800, core_temperature_c=60)
    assert sheet_of(data).core.no_load_loss_w == 800
    data["withstand"]["standard"] = "ieee"
    assert sheet_of(data).core.no_load_loss_w == approx(800 * 1.026)


@pytest.mark.parametrize(
    ("tables", "key"),
    [
        ({"tank": {"relative_permeability": 300}}, "tank.conductivity_ms_per_m"),
        ({"tank": LINEAR | {"corrugated": True}}, "tank.corrugated"),
        ({"tank": {"wall": "ideal_iron", "thickness_mm": 6}}, "tank.thickness_mm"),
        ({"core": {"return_limb_width_mm": 100}}, "core.return_limb_width_mm"),
        ({"core": {"limbs": 5, "return_limb_pitch_mm": 220}}, "core.return_limb_pitch_mm"),
        ({"measured": [{"z_percent": 4, "temperature_c": 20}]}, "measured[1].temperature_c"),
        ({"measured": [{"load_loss_w": 5400, "resistances_ohm": [5.6]}]}, "measured[1].resistances_ohm"),
        ({"measured": [{"load_loss_w": 5.4}]}, "measured[1].load_loss_w"),
    ],
)
def test_keys_that_contradict_each_other(tables, key):
    assert key in problems(starter(**tables))


@pytest.mark.parametrize("ohms", [[1.5 * 4.65, 0.00157], [4.65, 0.00157 / 2]])
def test_a_resistance_per_phase_is_in_doubt(ohms):
    sheet = sheet_of(as_tested(load_loss_w=4700, temperature_c=20, resistances_ohm=ohms))
    assert "measured[1].resistances_ohm" in [doubt.key for doubt in sheet.doubts]


def test_the_same_test_read_from_the_other_side():
    keys = {"load_loss_w": 4700, "temperature_c": 20}
    one = as_tested(**keys, current_a=630 / sqrt(3) / 20, resistances_ohm=[4.65, 0.00157])
    other = as_tested(**keys, between=["LV", "HV"], current_a=630 / sqrt(3) / 0.4, resistances_ohm=[0.00157, 4.65])
    assert row_of(one).total_w == approx(row_of(other).total_w)
    assert not sheet_of(other).doubts


def test_a_measured_loss_below_the_windings_own_leaves_no_negative_part():
    row = row_of(as_tested(load_loss_w=5150))
    assert (row.total_w, row.stray_w, row.tank_w) == (approx(5150), 0, 0)


@pytest.mark.parametrize("name", ["split-lv-4mva", "earthing-zn"])
def test_a_no_load_loss_belongs_to_no_pair(name):
    assert sheet_of(shipped(name) | {"measured": [{"no_load_loss_w": 2000}]}).core.no_load_loss_w == 2000


def test_shunts_get_no_credit_in_a_fault():
    bare, lined = (
        pick(result_of(design_data("stacked-lv", wall=wall)).faults, at="LV1", kind="three_phase").current_ka
        for wall in ("mild_steel", "magnetic_shunts")
    )
    assert lined == approx(bare, 0.02)


def test_the_cores_mass_follows_its_return_limbs():
    near, far = (
        sheet_of(starter(core={"limbs": 5, "return_limb_pitch_mm": pitch}) | {"tank": {}}).core for pitch in (260, 360)
    )
    # Four outer yokes of half the section, each 100 mm longer, at 7,650 kg/m³.
    assert far.mass_kg - near.mass_kg == approx(4 * 0.1 * near.net_area_mm2 / 2e6 * 7650)
