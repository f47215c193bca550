"""Taps where they are wound, against the same turns placed by hand."""

import pytest
from pytest import approx

from tests.support import example, pick, result_of
from transformer import InputError

OWN_NETWORK = {"network": example("ynd11-40mva")["network"]}


def regulated(layout):
    data = example("ynd11-40mva") | {"network": {"HV": {"fault_power_mva": 1e8}}}
    data["windings"]["HV"]["taps"]["layout"] = layout
    return data


def by_hand(*spans):
    """Tap +4 with no taps: 48 live turns of the regulating coil, at these shares of its 1150 mm."""
    data = example("ynd11-40mva") | {"network": {"HV": {"fault_power_mva": 1e8}}}
    del data["windings"]["HV"]["taps"]
    data["windings"]["HV"]["voltage_kv"], coil = 110 * 722 / 674, data["coils"].pop()
    for number, (low, high) in enumerate(spans):
        place = {"bottom_mm": 205 + 1150 * low, "height_mm": 1150 * (high - low), "gap_from": "HV"}
        data["coils"].append(coil | place | {"name": f"R{number}", "turns": 48 / len(spans)})
    return result_of(data)


@pytest.mark.parametrize(
    ("layout", "spans"),
    [
        ("interleaved", [(0, 1)]),
        ("one_run", [(0, 4 / 9)]),
        ("halves", [(2.5 / 9, 6.5 / 9)]),
        ("halves_from_ends", [(0, 2 / 9), (7 / 9, 1)]),
    ],
)
def test_a_regulating_coils_live_steps(layout, spans):
    ours, placed = result_of(regulated(layout)), by_hand(*spans)
    assert pick(ours.impedances, tap=4).x_ohm == approx(placed.impedances[0].x_ohm, rel=1e-3)
    one, other = pick(ours.faults, at="LV", kind="three_phase", tap=4), pick(placed.faults, at="LV", kind="three_phase")
    assert one.coils["HV"].compression_kn == approx(other.coils["HV"].compression_kn, rel=0.01)


def test_an_unstated_layout_is_taken_both_ways():
    result = result_of(regulated(None) | OWN_NETWORK)
    tilting = pick(result.checks, name="tilting", coil="HV")
    assert (result.verdict, tilting.needs) == ("incomplete", ("windings.HV.taps.layout",))
    assert "in one run" in tilting.state
    assert [result_of(regulated(layout) | OWN_NETWORK).verdict for layout in ("interleaved", "one_run")] == [
        "pass",
        "fail",
    ]


def tapped(layout):
    data = example("starter")
    data["windings"]["HV"]["taps"]["layout"] = layout
    return result_of(data)


def test_idle_outer_layers_are_a_coil_that_ends_sooner():
    data = example("starter")
    data["windings"]["HV"] = {"voltage_kv": 19}
    # The lowest tap leaves 1645 of 1819 turns: nine of the ten layers, and eight turns.
    data["coils"][1] |= {"turns": 1645, "width_mm": 36}
    data["coils"][1]["construction"]["radial_conductors"] = 9
    assert pick(tapped("outer_layers").impedances, tap=-2).x_ohm == approx(
        result_of(data).impedances[0].x_ohm, rel=4e-3
    )


def test_two_breaks_add_less_reactance_than_one():
    one, two = (tapped(layout) for layout in ("middle", "two_breaks"))
    assert pick(two.impedances, tap=-2).x_ohm < pick(one.impedances, tap=-2).x_ohm
    assert pick(two.impedances, tap=2).x_ohm == approx(pick(one.impedances, tap=2).x_ohm, rel=1e-4)


@pytest.mark.parametrize("layout", ["two_breaks", "outer_layers"])
def test_a_layout_must_suit_its_coil(layout):
    with pytest.raises(InputError, match="layout"):
        result_of(regulated(layout))
