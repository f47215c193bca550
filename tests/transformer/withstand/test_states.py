"""Sources in and out, neutrals lifted, and the impedance at the end of its tolerance."""

import pytest

from shortcircuit.circuit.states import other_states
from tests.support import example, pick, result_of
from transformer import InputError


def weak_tertiary(**network):
    """It holds a fault from HV, but not one from MV, whose coil is much closer."""
    data = example("three-winding-63mva")
    data["network"] = {"HV": {}, **network}
    data["windings"]["TV"]["passive"] = True
    return data


def bending(result):
    return pick(result.checks, name="radial_bending", coil="TV")


def test_a_winding_that_may_be_fed_is_taken_both_ways():
    unstated, fed = result_of(weak_tertiary()), result_of(weak_tertiary(MV={}))
    assert (unstated.verdict, fed.verdict) == ("incomplete", "fail")
    assert (bending(unstated).status, bending(unstated).needs) == ("not_assessed", ("network.MV",))
    assert bending(unstated).value == pytest.approx(bending(fed).value)
    assert "MV fed" in bending(unstated).state


def test_a_passive_winding_settles_it():
    data = weak_tertiary()
    data["windings"]["MV"]["passive"] = True
    assert result_of(data).verdict == "pass"


def test_one_run_is_the_worst_of_the_files_that_state_each_state():
    def single(fed, lifted):
        data = example("three-winding-63mva")
        data["network"] = {name: data["network"][name] for name in fed}
        for name, winding in data["windings"].items():
            winding["passive"] = name not in fed
            if name != "TV":
                winding |= {"neutral_earthed": name not in lifted, "neutral_may_be_lifted": False}
        return result_of(data)

    data = example("three-winding-63mva")
    data["windings"]["TV"]["passive"] = True
    whole = result_of(data)
    each = [
        single(fed, lifted) for fed in (["HV"], ["MV"], ["HV", "MV"]) for lifted in ([], ["HV"], ["MV"], ["HV", "MV"])
    ]
    for coil in ("TV", "MV", "HV"):
        largest = max(fault.coils[coil].current_ka for result in each for fault in result.faults)
        area = {"TV": 49 * 6.785, "MV": 39 * 9.865, "HV": 12 * 7.785}[coil]
        # IEC 60076-5's heating formula, by hand.
        expected = 105 + 2 * 340 / (106000 / (2 * (1e3 * largest / area) ** 2) - 1)
        assert pick(whole.checks, name="temperature", coil=coil).value == pytest.approx(expected, rel=1e-3)
    for check in (check for check in whole.checks if check.name.startswith(("hoop", "spacer", "clamping"))):
        values = [c.value for result in each for c in result.checks if (c.name, c.coil) == (check.name, check.coil)]
        assert check.value == pytest.approx(max(values), rel=1e-5)


@pytest.mark.usefixtures("unsaturated_tank")
def test_a_lifted_neutral_sends_the_earth_current_through_the_delta():
    def stabilising(may_be_lifted):
        data = example("stabilised-25mva")
        data["windings"]["LV"] |= {"neutral_resistance_ohm": 0, "passive": True}
        data["windings"]["HV"]["neutral_may_be_lifted"] = may_be_lifted
        return pick(result_of(data).checks, name="temperature", coil="Stabilising")

    assert stabilising(True).value > stabilising(False).value
    assert stabilising(True).state == "the neutral of HV lifted"


def test_every_state_has_a_source():
    states = other_states([0, 1], [2], [0], False)
    assert len(states) == (2**3 - 1) * 2 - 1
    assert all(state.added or len(state.out) < 2 for state in states)


@pytest.mark.parametrize("network", [{"HV": {}}, {}])
def test_a_passive_winding_cannot_be_the_supply(network):
    data = example("starter") | {"network": network}
    for winding in data["windings"].values():
        winding["passive"] = True
    with pytest.raises(InputError, match="passive"):
        result_of(data)


@pytest.mark.parametrize("declared", [4.0, None])
@pytest.mark.usefixtures("unsaturated_tank")
def test_the_lowest_impedance_is_ten_per_cent_below_the_declared_or_calculated_one(declared):
    data = example("starter")
    data["guarantee"] = {"z_percent": declared} if declared else {}
    data["withstand"]["lowest_impedance"] = True
    result = result_of(data)
    lowest = 0.9 * (declared or pick(result.impedances, tap=0).z_percent)
    rated_ka = 0.63 / (3**0.5 * 0.4)
    assert pick(result.faults, kind="three_phase", tap=0).current_ka == pytest.approx(100 * rated_ka / lowest, rel=1e-4)
