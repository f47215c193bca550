"""Relay windows and times against hand calculations: three cables in a row, earthed through 300 A."""

from math import sqrt

import pytest
from pytest import approx

from tests.support import pick
from transformer import InputError, build_network, study_network

OHMS = 20e3 / sqrt(3) / 300


def cable(*buses):
    return {"buses": list(buses), "length_km": 2, "x_ohm": 1e-3, "x0_ohm": 1e-3, "capacitive_a_per_km": 5}


def earthing(bus):
    return {"vector_group": "ZN", "z0_ohm": 1e-3, "windings": [{"bus": bus, "neutral_resistance_ohm": OHMS}]}


@pytest.fixture
def data():
    names = ("AB", "BC", "CD")
    return {
        "study": {"earth_capacitance": False},
        "buses": {name: {"voltage_kv": 20} for name in "ABCD"},
        "feeders": {"Q": {"bus": "A", "infinite": True}},
        "transformers": {"E": earthing("A")},
        "lines": {name: cable(*name) for name in names},
        "relays": {name: {"line": name, "ct_ratio": 50} for name in names},
    }


def relay(data, name):
    return pick(study_network(build_network(data)).relays, relay=name)


@pytest.mark.parametrize(("name", "capacitive", "time"), [("AB", 30, 0.8), ("BC", 20, 0.5), ("CD", 10, 0.2)])
def test_window_and_grading(data, name, capacitive, time):
    # Two lines to earth leave half the phase voltage across the resistor: 150 A.
    row = relay(data, name)
    assert (row.lower_a, row.upper_a) == approx((1.1 * capacitive / 47.5, 150 / 2 / 47.5), rel=1e-3)
    assert (row.time_s, row.status) == (time, "pass")


def test_fault_resistance_closes_the_window(data):
    data["study"]["fault_resistance_ohm"] = 2 * OHMS
    row = relay(data, "AB")
    assert row.least_current_a == approx(50, rel=1e-3)
    assert (row.status, row.note[:17], relay(data, "BC").status) == ("fail", "no setting exists", "pass")


@pytest.mark.parametrize(("pickup", "status"), [(0.6, "fail"), (1, "pass"), (1.6, "fail")])
def test_a_given_pickup_is_held_to_the_window(data, pickup, status):
    data["relays"]["AB"]["pickup_a"] = pickup
    assert relay(data, "AB").status == status


def test_the_window_never_reaches_above_the_fault_current(data):
    data["protection"] = {"sensitivity_factor": 1, "reset_ratio": 0.8}
    assert relay(data, "AB").upper_a == approx(150 / 50, rel=1e-3)


@pytest.mark.parametrize("key", ["capacitive_a_per_km", "x0_ohm"])
def test_missing_data_does_not_pass(data, key):
    del data["lines"]["CD"][key]
    assert relay(data, "AB").status == "not_assessed"


def test_an_earthed_neutral_beyond_a_relay_does_not_pass(data):
    data["transformers"]["Far"] = earthing("C")
    assert [relay(data, name).status for name in ("AB", "CD")] == ["not_assessed", "pass"]


def test_a_ring_is_refused(data):
    data["lines"]["DA"] = cable("D", "A")
    with pytest.raises(InputError, match="ring"):
        relay(data, "AB")
