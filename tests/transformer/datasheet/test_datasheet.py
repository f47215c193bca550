import json
from math import hypot, pi, sqrt

import pytest
from pytest import approx

from geometry.core_section import best_fill
from tests.support import DESIGNS, example, pick
from transformer import InputError, build_design, make_datasheet
from transformer.cli import run
from transformer.datasheet import ecodesign
from transformer.datasheet.performance import peak_efficiency_index
from transformer.design.examples import example_names
from validation import losses

KNOWN_CORE = {"steel": "27ZH100", "building_factor": 1.2, "excitation_factor": 2.5}


def design(name="starter", **tables):
    """An example without its guarantees, its core's factors and its prices, and with these keys."""
    data = example(name)
    for key in ("guarantee", "economics", "losses"):
        data.pop(key, None)
    data["core"] = {key: value for key, value in data["core"].items() if key not in KNOWN_CORE}
    for table, keys in tables.items():
        data[table] = keys if isinstance(keys, list) else data.get(table, {}) | keys
    return data


def sheet_of(data, method="axisymmetric"):
    return make_datasheet(build_design(data), method)


def check(data, name, method="axisymmetric"):
    return pick(sheet_of(data, method).guarantees, name=name)


def without_conductors(data):
    for table in (*data["coils"], *data["windings"].values()):
        table.pop("conductor", None)
    return data


@pytest.fixture(scope="module")
def plain():
    return sheet_of(design(core=KNOWN_CORE))


def test_the_100_kva_sheet():
    # A design program's output. It rounds its sections and adds leads, which is worth up to 3 %.
    rows = {row.label.partition(",")[0]: row for row in losses.published_rows("design-sheet-100kva")}
    held = [f"{winding} {what}" for winding in ("LV", "HV") for what in ("resistance at 75 C", "loss", "bare mass")]
    for label in (*held, "core mass", "core flux density", "impedance"):
        assert abs(rows[label].error_percent) < 3, label


def test_the_315_kva_unit_is_flagged_from_its_geometry():
    # Declared at 4.75 %, and measured at 4.20 %.
    sheet = losses.datasheet("measured-315kva")
    found = pick(sheet.guarantees, name="impedance")
    assert (sheet.verdict, found.status, found.basis) == ("fail", "fail", "calculated")
    assert found.value == approx(4.20, rel=0.03)
    assert any("may fall outside" in text for text in losses.datasheet("measured-315kva", "axisymmetric").warnings)


def test_foil_loss_sees_the_radial_field_by_any_method():
    # Finite elements in the window give 23.2 % above d.c.
    coil = losses.datasheet("eddy/foil-short-hv", "rogowski").coils[0]
    assert (coil.ohmic_loss_w + coil.eddy_loss_w) / (3 * coil.current_a**2 * coil.resistance_ohm) > 1.22


@pytest.mark.parametrize("name", ["auto-150mva", "three-winding-63mva", "dzn0-15mva"])
def test_no_circulating_loss_without_parallel_paths(name):
    assert {repr(row.circulating_w) for row in sheet_of(design(name)).impedances} == {"0.0"}


@pytest.mark.parametrize(("steps", "fill"), [(1, 2 / pi), (2, 0.787), (3, 0.851), (5, 0.908)])
def test_stepped_sections_fill_the_textbook_share(steps, fill):
    assert best_fill(steps) == approx(fill, abs=1e-3)


def test_the_core_by_hand():
    # 20 kV over 1732 turns; the section that gives 1.6 T, where 27ZH100 has 0.81 W/kg and 1 VA/kg.
    data = design(core=KNOWN_CORE)
    volts = 20e3 / 1732
    area, stated = volts / (sqrt(2) * pi * 50 * 1.6), data["core"]
    stated["net_area_mm2"] = area * 1e6
    length = 3 * stated["window_height_mm"] + 2 * (2 * stated["limb_pitch_mm"] + stated["diameter_mm"])
    mass, core = 7650 * area * length / 1e3, sheet_of(data).core
    assert (core.volts_per_turn, core.flux_density_t, core.mass_kg) == approx((volts, 1.6, mass))
    assert (core.no_load_loss_w, core.no_load_current_percent) == approx((0.81 * 1.2 * mass, 2.5 * mass / 6300))


@pytest.mark.parametrize(
    ("name", "factors"), [("starter", (1, 3)), ("dzn0-15mva", (1, 3)), ("single-phase-50kva", (1, 1))]
)
def test_ohmic_loss_is_that_of_the_line_currents(name, factors):
    # A delta's phase carries I/√3, so its three phases lose I²R; a star's lose 3·I²R.
    sheet = sheet_of(design(name))
    rows = [row for row in sheet.windings if row.tap == 0]
    by_hand = sum(factor * row.current_a**2 * row.resistance_ohm for factor, row in zip(factors, rows, strict=True))
    assert pick(sheet.impedances, tap=0).ohmic_w == approx(by_hand, rel=3e-3)


def test_performance_by_hand():
    sheet = sheet_of(design(economics={"energy_price": 0.1, "years": 20, "interest_percent": 5, "rms_load": 0.4}))
    row, p0, found = pick(sheet.impedances, tap=0), sheet.core.no_load_loss_w, sheet.performance
    point = pick(found.points, load=0.5, power_factor=0.8)
    assert point.efficiency_percent == approx(100 * 252e3 / (252e3 + p0 + row.total_w / 4))
    # The exact phasor diagram, with 1 pu at the source.
    drop = 0.5 * (0.8 - 0.6j) * complex(row.r_percent, row.x_percent) / 100
    assert point.regulation_percent == approx(100 * (1 - sqrt(1 - drop.imag**2) + drop.real), rel=1e-5)
    circuit = pick(found.equivalent_circuits, referred_to="LV")
    assert 3 * (630e3 / sqrt(3) / 400) ** 2 * circuit.r_ohm == approx(row.total_w)
    assert 400**2 / circuit.r_fe_ohm == approx(p0)
    assert point.reactive_kvar == approx((400**2 / circuit.x_m_ohm + (315e3 / 400) ** 2 * circuit.x_ohm) / 1e3)
    assert found.annual_loss_kwh == approx(8.76 * (p0 + 0.16 * row.total_w))
    assert found.capitalised_loss_cost == approx(sum(0.1 * found.annual_loss_kwh / 1.05**n for n in range(1, 21)))


@pytest.mark.parametrize(("kva", "index"), [(25, 98.251), (630, 99.437), (1000, 99.484), (3150, 99.518)])
def test_the_regulations_tables_agree_with_each_other(kva, index):
    # Table I.7 follows from Table I.1 with the allowances for 36 kV.
    most = ecodesign.largest_losses(kva * 1e3, 33e3, 400, False)
    assert 100 * peak_efficiency_index(kva * 1e3, *most) == approx(index, abs=1e-3)
    assert ecodesign.least_index_percent(kva * 1e3, 66e3, False) == approx(index)


@pytest.mark.parametrize(
    ("standard", "declared", "tap", "share"),
    [
        ("iec", 9.9, 0, 0.1),
        ("iec", 10, 0, 0.075),
        ("iec", 9.9, 2, 0.15),
        ("iec", 10, -2, 0.1),
        ("ieee", 4, 0, 0.075),
        ("ieee", 2.5, 0, 0.1),
    ],
)
def test_impedance_tolerances(standard, declared, tap, share):
    # IEC 60076-1, clause 10, and IEEE C57.12.00, clause 9.
    data = design(withstand={"standard": standard}, guarantee={"impedances": [{"tap": tap, "z_percent": declared}]})
    found = check(data, "impedance")
    assert (found.low, found.high) == approx((declared * (1 - share), declared * (1 + share)))


@pytest.mark.parametrize(("over", "statuses"), [(1.09, "ppp"), (1.11, "ppf"), (1.16, "fff")])
def test_loss_tolerances(plain, over, statuses):
    # IEC 60076-1 allows 15 % on each part, and 10 % on the total.
    row = pick(plain.impedances, tap=0)
    declared = {"no_load_loss_w": plain.core.no_load_loss_w / over, "load_loss_w": row.total_w / over}
    found = sheet_of(design(core=KNOWN_CORE, losses={"stray_loss_w": row.stray_w}, guarantee=declared)).guarantees
    assert "".join(pick(found, name=n).status[0] for n in ("no_load_loss", "load_loss", "total_loss")) == statuses


def test_an_estimate_near_its_limit_does_not_pass(plain):
    declared = {
        "no_load_loss_w": plain.core.no_load_loss_w / 1.1,
        "load_loss_w": pick(plain.impedances, tap=0).total_w / 1.1,
        "no_load_current_percent": plain.core.no_load_current_percent,
    }
    found = sheet_of(design(core={"steel": "27ZH100"}, guarantee=declared)).guarantees
    assert [pick(found, name=name).needs for name in ("no_load_loss", "load_loss", "no_load_current")] == [
        ("core.building_factor",),
        ("losses.stray_loss_w",),
        ("core.excitation_factor",),
    ]


def without_turns():
    data = design()
    del data["coils"][1]["turns"]
    return data


GENEROUS = {"no_load_loss_w": 1e5, "load_loss_w": 1e6, "z_percent": 4}


@pytest.mark.parametrize(
    ("data", "method", "name", "need"),
    [
        (design(guarantee=GENEROUS), "axisymmetric", "no_load_loss", "core.steel"),
        (
            design(guarantee=GENEROUS, core=KNOWN_CORE | {"net_area_mm2": 2e4}),
            "axisymmetric",
            "no_load_loss",
            "core.curve",
        ),
        (
            design(guarantee=GENEROUS, core=KNOWN_CORE, rating={"frequency_hz": 400}),
            "axisymmetric",
            "no_load_loss",
            "core.curve",
        ),
        (
            design(guarantee=GENEROUS, core=KNOWN_CORE | {"yoke_height_mm": 100}),
            "axisymmetric",
            "no_load_loss",
            "core.yoke_height_mm",
        ),
        (without_conductors(design(guarantee=GENEROUS)), "axisymmetric", "load_loss", "coils.LV.conductor"),
        (without_conductors(design(guarantee=GENEROUS)), "axisymmetric", "impedance", "coils.LV.conductor"),
        (design(guarantee=GENEROUS), "rogowski", "impedance", "--method field"),
        (design(guarantee={"z0_ohm": 0.009}), "field", "zero_sequence_impedance", "measured_x0_ohm"),
        (without_turns(), "axisymmetric", "ratio_error", "coils.HV.turns"),
        (
            design(rating={"reference_temperature_c": 0}),
            "axisymmetric",
            "ecodesign_load_loss",
            "reference_temperature_c",
        ),
        (
            design("split-lv-4mva", core=KNOWN_CORE | {"building_factor": 1.15}),
            "axisymmetric",
            "ecodesign_peak_efficiency",
            "stray_loss_w",
        ),
    ],
)
def test_what_is_not_known_does_not_pass(data, method, name, need):
    found = check(data, name, method)
    assert found.status == "not_assessed" and need in " ".join(found.needs)


def test_a_rated_neutral_current_does_not_exempt_a_power_transformer():
    data = design()
    data["windings"]["LV"] |= {"neutral_current_a": 900, "neutral_duration_s": 10}
    assert check(data, "ecodesign_load_loss").declared == 4600  # Table I.1
    assert not any("ecodesign" in found.name for found in sheet_of(design("earthing-znyn11")).guarantees)


def test_measured_values_come_back_as_stated():
    by_x, by_z = (pick(sheet_of(design(measured=[{key: 4.1}])).impedances, tap=0) for key in ("x_percent", "z_percent"))
    assert (by_x.x_percent, by_z.z_percent) == approx((4.1, 4.1), rel=1e-5)
    assert [row.z_percent for row in (by_x, by_z)] == approx([hypot(r.x_percent, r.r_percent) for r in (by_x, by_z)])
    bare = without_conductors(design(measured=[{"z_percent": 4.1}], guarantee={"z_percent": 4}))
    assert (check(bare, "impedance").value, check(bare, "impedance").status) == (approx(4.1, rel=1e-5), "pass")


@pytest.mark.parametrize(
    ("data", "key"),
    [
        (design(guarantee={"impedances": [{"tap": 9, "z_percent": 4}]}), r"impedances\[1\].tap"),
        (design(guarantee={"impedances": [{"between": ["HV", "TV"], "z_percent": 4}]}), "between"),
        (design("earthing-zn", guarantee={"z_percent": 4}), "guarantee.z_percent"),
        (design(core={"net_area_mm2": 1e5}), "core.net_area_mm2"),
    ],
)
def test_bad_input_is_refused(data, key):
    with pytest.raises(InputError, match=key):
        sheet_of(data)


@pytest.mark.parametrize("name", example_names())
def test_each_example_has_a_whole_datasheet(name):
    sheet = json.loads(json.dumps(sheet_of(example(name)).to_dict(), allow_nan=False))
    assert sheet["core"]["flux_density_t"] < 1.75 and sheet["core"]["no_load_loss_w"] and sheet["conductor_mass_kg"]


@pytest.mark.parametrize(
    ("name", "code"),
    [("starter", 0), ("dzn0-15mva", 0), ("ynd11-40mva", 0), ("yzn5-160kva", 1), ("none", 2), ("split-lv-4mva", 3)],
)
def test_exit_codes(name, code, capsys):
    with pytest.raises(SystemExit) as stop:
        run(["datasheet", str(DESIGNS / f"{name}.toml")])
    assert stop.value.code == code
    assert ("Guarantees:" in capsys.readouterr().out) == (code != 2)
