"""Earthing, arcs, machines and unknown data, against hand calculations."""

from math import exp, log, pi, sqrt

import numpy as np
import pytest

from tests.support import DESIGNS, pick
from transformer import build_network, load_network, study_network


def radial(kv=20, count=2, **more):
    """A purely reactive 500 MVA feeder with no earth, and a chain of lines of 1 % on 100 MVA."""
    line = {"x_ohm": kv**2 / 1e4, "r0_ohm": 0, "x0_ohm": 3 * kv**2 / 1e4}
    return {
        "study": {"method": "classical"},
        "buses": {f"B{n}": {"voltage_kv": kv} for n in range(count)},
        "feeders": {"Q": {"bus": "B0", "fault_power_mva": 500, "r_over_x": 0}},
        "lines": {f"C{n}": {"buses": [f"B{n - 1}", f"B{n}"], **line} for n in range(1, count)},
    } | more


def fault(data, bus, kind="line_to_earth"):
    return study_network(build_network(data), bus, kind).faults[0]


@pytest.mark.parametrize("kv", [0.4, 20, 400])
@pytest.mark.parametrize("count", [2, 80])
@pytest.mark.parametrize("study", [{}, {"fault_resistance_ohm": 1e5}, {"arc_length_m": 1}])
def test_an_isolated_network_draws_nothing_and_rises_to_the_line_voltage(kv, count, study):
    data = radial(kv, count)
    data["study"] |= study
    data["lines"]["C1"] |= {"x_ohm": 1e-3, "x0_ohm": 1e-3}
    row = fault(data, "B1")
    assert (row.current_ka, row.note) == (0, "no return path")
    assert row.earth_fault_factor == pytest.approx(sqrt(3), rel=1e-6)
    assert row.detail.voltages[-1].phases_kv == pytest.approx((0, kv, kv), abs=1e-5 * kv)


@pytest.mark.parametrize("kv", [0.4, 400])
@pytest.mark.parametrize("count", [2, 80])
def test_only_the_lines_limit_an_infinite_feeder(kv, count):
    data = radial(kv, count, feeders={"Q": {"bus": "B0", "infinite": True, "z0_over_z1": 1}})
    current, last = 1e4 / (count - 1) / (sqrt(3) * kv), f"B{count - 1}"
    row = fault(data, last, "three_phase")
    assert row.current_ka == pytest.approx(current)
    assert pick(row.detail.branches, element="Q").phases_ka == pytest.approx([current] * 3)
    # With k = X0/X1 = 3: I = 3/(2 + k) of that, and the factor is √3·√(k² + k + 1)/(k + 2).
    assert fault(data, last).current_ka == pytest.approx(0.6 * current)
    assert fault(data, last).earth_fault_factor == pytest.approx(sqrt(39) / 5)
    assert fault(data, "B0", "three_phase").current_ka is None


def test_a_tuned_coil_leaves_only_its_loss_of_the_capacitive_current():
    data = radial()
    data["lines"]["C1"] |= {"length_km": 10, "c0_uf_per_km": 0.3}
    capacitive = 3 * 100 * pi * 3e-6 * 20e3 / sqrt(3)
    assert 1e3 * fault(data, "B0").current_ka == pytest.approx(capacitive, rel=2e-3)
    coil = {"bus": "B0", "neutral_coil_a": capacitive, "neutral_coil_loss_percent": 4}
    data["transformers"] = {"E": {"vector_group": "ZN", "z0_ohm": 0.01, "windings": [coil]}}
    assert 1e3 * fault(data, "B0").current_ka == pytest.approx(0.04 * capacitive, rel=2e-3)
    coil["neutral_earthed"] = False
    assert 1e3 * fault(data, "B0").current_ka == pytest.approx(capacitive, rel=2e-3)


def test_an_arc_has_warringtons_resistance_at_its_own_current():
    current = 1e3 * fault(radial(study={"method": "classical", "arc_length_m": 3}), "B1", "three_phase").current_ka
    assert current * abs(28710 * 3 / current**1.4 + 0.84j) == pytest.approx(20e3 / sqrt(3))
    assert current > 1e4


GENERATOR = {"bus": "G", "power_mva": 100, "voltage_kv": 10.5, "subtransient_percent": 16, "power_factor": 0.8}


@pytest.mark.parametrize("on_load_taps", [True, False])
def test_a_power_station_unit_has_iecs_factor_and_decay(on_load_taps):
    windings = [{"bus": "H", "voltage_kv": 115}, {"bus": "G", "voltage_kv": 10.5}]
    data = {
        "buses": {"H": {"voltage_kv": 110}, "G": {"voltage_kv": 10}},
        "generators": {"G1": GENERATOR | {"unit_transformer": "T", "on_load_taps": on_load_taps}},
        "transformers": {"T": {"vector_group": "YNd5", "power_mva": 100, "z_percent": 12, "windings": windings}},
    }
    factor = (110 / 115) ** 2 * 1.1 / (1 + 0.04 * 0.6) if on_load_taps else 110 / 115 * 1.1 / (1 + 0.16 * 0.6)
    current = 1.1 * 110 / sqrt(3) / (factor * 0.28 * 115**2 / 100)
    row = fault(data, "H", "three_phase")
    assert row.current_ka == pytest.approx(current)
    # IEC 60909's formula for meshed networks: the decay counts by the generator's share of the voltage.
    mu = 0.62 + 0.72 * exp(-0.32 * current / (100 / sqrt(3) / 115))
    assert row.breaking_ka == pytest.approx(current * (1 - 16 / 28 * (1 - mu)))


def test_a_motor_at_the_fault_decays_by_mu_and_q():
    motor = {"bus": "B0", "power_mw": 2, "pole_pairs": 2, "r_over_x": 0, "power_factor": 0.8, "efficiency_percent": 100}
    row = fault(radial(10, study={}, motors={"M": motor}), "B0", "three_phase")
    feeder, own = 500 / (sqrt(3) * 10), 1.1 * 5 * 2.5 / (sqrt(3) * 10)
    assert row.current_ka == pytest.approx(feeder + own)
    assert row.breaking_ka == pytest.approx(feeder + own * (0.62 + 0.72 * exp(-0.32 * 5.5)) * (0.57 + 0.12 * log(1)))


def behind(group, **keys):
    data = radial()
    data["feeders"]["Q"]["z0_over_z1"] = 1
    data["buses"]["L"] = {"voltage_kv": 10}
    data["transformers"] = {
        "T": {"vector_group": group, "power_mva": 10, "z_percent": 8, "windings": [{"bus": "B0"}, {"bus": "L"}]} | keys
    }
    return data


@pytest.mark.parametrize("group", ["Yzn5", "Yyn0", "Dzn0", "Ya0"])
def test_an_unknown_zero_sequence_gives_no_number(group):
    row = fault(behind(group), "L")
    assert (row.current_ka, row.earth_fault_factor) == (None, None)
    assert "z0_percent" in row.note
    assert fault(behind(group), "L", "three_phase").current_ka == pytest.approx(10 / 0.1 / (sqrt(3) * 10))


def test_what_one_winding_lacks_does_not_hide_the_others_faults():
    data = behind("ZNyn11", z0_percent=2)
    assert fault(data, "L").current_ka is None
    assert fault(data, "B0").current_ka == pytest.approx(sqrt(3) * 20 / (0.8 + 0.8 + 0.4))


def test_a_line_without_x0_gives_no_earth_fault():
    data = behind("Dyn5")
    del data["lines"]["C1"]["x0_ohm"]
    assert fault(data, "B1").note == "needs lines.C1.x0_ohm"


def test_an_unearthed_auto_passes_earth_current_by_its_zero_sequence_flux():
    # The series turns are half of all, so they have a quarter of the 20 Ω, and the leakage of 0.8 Ω besides.
    row = fault(behind("Ya0", windings=[{"bus": "B0", "z0_percent": 50}, {"bus": "L"}]), "L")
    assert row.current_ka == pytest.approx(sqrt(3) * 10 / (1 + 1 + 0.8 + 20 / 4 + 0.8))


def test_an_autos_neutral_carries_the_difference_of_its_currents():
    # At 10 kV, Z1 = 1 Ω, and Z0 has 3·Z_n·(1 − 10/20)² more.
    row = fault(behind("YNa0", windings=[{"bus": "B0", "neutral_reactance_ohm": 4}, {"bus": "L"}]), "L")
    assert row.current_ka == pytest.approx(sqrt(3) * 10 / (3 + 3))
    assert row.detail.neutrals[-1].current_ka == pytest.approx(row.current_ka / 2)


@pytest.mark.parametrize("name", ["substation", "distribution-13-bus"])
def test_the_currents_at_every_bus_add_up_to_nothing(name):
    network = load_network(DESIGNS / "networks" / f"{name}.toml")
    for at in network.file.buses:
        for row in study_network(network, at).faults:
            sums = dict.fromkeys(network.file.buses, 0)
            for flow in (row.detail.fault, *row.detail.branches):
                sums[flow.bus] += np.array(flow.phases_ka) * np.exp(1j * np.radians(flow.phases_deg))
            assert abs(np.array(list(sums.values()))).max() < 1e-6 < row.current_ka, (at, row.kind)
