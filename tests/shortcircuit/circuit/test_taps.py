"""Taps of every kind. Turns, resistances and currents are worked by hand."""

from math import sqrt

import pytest
from pytest import approx

from tests.shortcircuit.circuit.units import coil, design, network_ohms, pair_ohms, plain, reactance, resistance
from tests.support import pick, result_of
from transformer import InputError

VOLTAGES = {"HV": 33, "LV": 11}
# Beside the main coil's turns: each regulating coil's, for 600 on the principal tap and 15 in a step.
REGULATING = {
    "linear": (540, {"Fine": 120}),
    "reversing": (600, {"Fine": 60}),
    "coarse_fine": (540, {"Coarse": 60, "Fine": 60}),
}


def tapped(data, winding="HV", range="±2 x 2.5 %", **taps):
    data["windings"][winding]["taps"] = {"range": range, **taps}
    return data


def regulated(kind, stated=True):
    main, others = REGULATING[kind]
    coils = [coil("LV", "LV", 200), *(coil(n, "HV", stated and t) for n, t in {"HV": main, **others}.items())]
    coarse = {"coarse_coils": ["Coarse"]} if "Coarse" in others else {}
    return tapped(design("Yy0", VOLTAGES, coils), range="±4 x 2.5 %", kind=kind, coils=["Fine"], **coarse)


def in_circuit(kind, tap):
    """Turns by place from the core, after the LV coil."""
    if kind == "coarse_fine":
        return [540, 60, 15 * tap] if tap >= 0 else [540, 0, 15 * (tap + 4)]
    return [540, 15 * (tap + 4)] if kind == "linear" else [600, 15 * tap]


@pytest.mark.parametrize("stated", [True, False], ids=["turns stated", "turns omitted"])
@pytest.mark.parametrize("kind", REGULATING)
def test_regulating_coils(kind, stated):
    data = regulated(kind, stated)
    result = result_of(data, "rogowski")
    assert sorted(row.tap for row in result.ratios) == list(range(-4, 5))
    for tap in range(-4, 5):
        turns, total = [-(600 + 15 * tap), *in_circuit(kind, tap)], 600 + 15 * tap
        ratio, kv = pick(result.ratios, tap=tap), 33 * (1 + 0.025 * tap)
        assert (ratio.ratio, ratio.error_percent, ratio.voltages_kv[0]) == approx((total / 200, 0, kv), abs=1e-9)
        r = resistance(0, 200) * (total / 200) ** 2 + sum(resistance(n, abs(t)) for n, t in enumerate(turns) if n)
        # With balanced ampere-turns, X = −Σ Ni·Nj·Xij over the pairs.
        x = -sum(turns[i] * turns[j] * reactance(i, j, 1) for j in range(len(turns)) for i in range(j))
        assert pair_ohms(result, tap=tap) == approx(complex(r, x), rel=1e-6)
        assert pick(result.impedances, tap=tap).x_percent == approx(100 * x * 10 / kv**2, rel=1e-6)
        ka = kv / sqrt(3) / abs(complex(r, x) + network_ohms(33))
        loads = pick(result.faults, at="LV", kind="three_phase", tap=tap).coils
        expected = [ka * total / 200, *(ka * bool(t) for t in turns[1:])]
        assert [loads[c["name"]].current_ka for c in data["coils"]] == approx(expected, rel=1e-6)


def test_a_break_cuts_out_whole_turns():
    data = tapped(design("Yy0", VOLTAGES, [coil("LV", "LV", 203), coil("HV", "HV", 609)]), range="+1/-3 x 2.5 %")
    result = result_of(data)
    for tap, turns in {1: 624, 0: 609, -1: 594, -2: 579, -3: 563}.items():
        row = pick(result.ratios, tap=tap)
        assert row.ratio == approx(turns / 203)
        assert row.error_percent == approx(100 * (turns / 609 / (1 + 0.025 * tap) - 1), abs=1e-9)
        assert pair_ohms(result, tap=tap).real == approx(resistance(1, turns) + resistance(0, 203) * (turns / 203) ** 2)


@pytest.mark.parametrize(
    ("group", "winding"),
    [("Dyn11", "HV"), ("Dyn11", "LV"), ("YNd5", "LV"), ("Yzn5", "LV"), ("ZNyn1", "HV"), ("YNa0", "HV"), ("Ii0", "HV")],
)
def test_a_break_in_any_winding_moves_the_ratio_and_not_the_shift(group, winding):
    data = tapped(plain(group, limbs=1 if group == "Ii0" else 3, HV=33.1, LV=11.1), winding)
    result = result_of(data)
    for tap in range(-2, 3):
        row, step = pick(result.ratios, tap=tap), 1 + 0.025 * tap
        ratio = 33.1 / 11.1 * (step if winding == "HV" else 1 / step)
        assert (row.ratio, row.lag_deg) == approx((ratio, 30 * int(group.lstrip("DYNZIdynzia"))))
        kv, share = 33.1 * (step if winding == "HV" else 1), 1 if group == "Ii0" else 1 / 2
        expected = share * ratio * kv / abs(pair_ohms(result, tap=tap) + network_ohms(33.1))
        assert pick(result.faults, at="LV", kind="line_to_line", tap=tap).current_ka == approx(expected, rel=1e-5)


def test_each_parallel_path_has_its_own_break():
    halves = [
        coil("Lower", "HV", 600, path="a", height_mm=490, bottom_mm=75),
        coil("Upper", "HV", 600, path="b", height_mm=490, bottom_mm=585, gap_from="LV"),
    ]
    result = result_of(tapped(design("Yy0", VOLTAGES, [coil("LV", "LV", 200), *halves])), "axisymmetric")
    for tap in range(-2, 3):
        turns, fault = 600 + 15 * tap, pick(result.faults, at="LV", kind="three_phase", tap=tap)
        r = resistance(1, turns) / 2 + resistance(0, 200) * (turns / 200) ** 2
        assert pair_ohms(result, tap=tap).real == approx(r)
        assert [fault.coils[name].current_ka for name in ("Lower", "Upper")] == approx(
            [fault.current_ka * 100 / turns] * 2
        )


def test_two_tapped_windings_give_every_combination():
    data = design("Yy0", VOLTAGES, [coil("LV", "LV", 200), coil("HV", "HV")])
    result = result_of(tapped(tapped(data), "LV", "±1 x 5 %"))
    assert {(row.taps["HV"], row.taps["LV"]): row.ratio for row in result.ratios} == approx(
        {(hv, lv): (600 + 15 * hv) / (200 + 10 * lv) for hv in range(-2, 3) for lv in range(-1, 2)}
    )


def test_a_reversing_coil_in_an_autos_line_lead():
    coils = [coil("Common", "LV", 200), coil("Series", "HV"), coil("Fine", "LV")]
    result = result_of(tapped(design("YNa0", VOLTAGES, coils), "LV", kind="reversing", coils=["Fine"]))
    for tap in -2, -1, 1, 2:
        fault, ratio = pick(result.faults, at="LV", kind="three_phase", tap=tap), 600 / (200 + 5 * tap)
        assert pick(result.ratios, tap=tap).ratio == approx(ratio)
        shares = [fault.coils[name].current_ka / fault.current_ka for name in ("Fine", "Series", "Common")]
        assert shares == approx([1, 1 / ratio, 1 - 1 / ratio])


def test_a_foil_regulating_coil_can_be_switched_out():
    data = regulated("reversing")
    data["coils"][2]["conductor"] = {"material": "copper", "shape": "foil", "radial_mm": 0.1}
    expected = resistance(1, 600) + 9 * resistance(0, 200) + 1j * reactance(0, 1, 600)
    assert pair_ohms(result_of(data, "rogowski"), tap=0) == approx(expected, rel=1e-6)


def test_a_regulating_coil_with_the_wrong_turns_is_refused():
    data = regulated("reversing")
    data["coils"][2]["turns"] = 120
    with pytest.raises(InputError, match="Fine"):
        result_of(data)
