"""Fault currents against OpenDSS, with each limb a single-phase unit that is wired here by hand."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from tests.shortcircuit.circuit.units import POWER, VOLTS_PER_TURN, network_ohms, plain, reactance, resistance
from tests.support import result_of

dss = pytest.importorskip("opendssdirect")

FAULTS = {
    "three_phase": [(1, 2), (2, 3)],
    "line_to_earth": [(1, 0)],
    "line_to_line": [(2, 3)],
    "line_to_line_to_earth": [(2, 0), (3, 0)],
}
# Each coil's ends on limb {k}; {j} is the next limb and {i} the one before. Node 4 is the neutral.
STAR, DELTA, DELTA_BACK = "{k}.4", "{k}.{j}", "{k}.{i}"
ZIG, ZAG, ZIG_BACK = "4.1{i}", "{k}.1{k}", "4.1{j}"
CASES = {
    "Yzn11": {"HV": STAR, "LV zig": ZIG, "LV zag": ZAG},
    "Yzn1": {"HV": STAR, "LV zig": ZIG_BACK, "LV zag": ZAG},
    "Dzn0": {"HV": DELTA, "LV zig": ZIG, "LV zag": ZAG},
    "ZN": {"HV zig": ZIG, "HV zag": ZAG},
    "ZNyn1": {"HV zig": ZIG, "HV zag": ZAG, "LV": STAR},
    "ZNd0": {"HV zig": ZIG, "HV zag": ZAG, "LV": DELTA},
    "YNyn0d11": {"HV": STAR, "LV": STAR, "TV": DELTA_BACK},
    "YNyn0+d": {"HV": STAR, "LV": STAR, "TV": DELTA},
    "YNa0": {"HV": None, "LV": STAR},
    "YNa0d1": {"HV": None, "LV": STAR, "TV": DELTA},
}


def limbs(data, wiring, result):
    coils, rating = data["coils"], POWER / 3
    per_turn = {pair: reactance(*pair, 1) for pair in combinations(range(len(coils)), 2)}
    for mutual in result.rogowski.mutuals:  # the paper's rule for the two halves
        zig, zag = sorted(n for n, c in enumerate(coils) if "half" in c)
        (other,) = {0, 1, 2} - {zig, zag}
        to_other = sum(per_turn[min(half, other), max(half, other)] for half in (zig, zag))
        per_turn[zig, zag] = to_other - (mutual.x_ab_ohm + mutual.x_cb_ohm) / coils[zig]["turns"] ** 2
    percent = 100 * rating / VOLTS_PER_TURN**2
    for k in (1, 2, 3):
        yield f"new transformer.limb{k} phases=1 windings={len(coils)} ppm_antifloat=0.01"
        for n, c in enumerate(coils):
            # An auto's series coil joins two buses, so all the nodes stand on one: see `node`.
            ends = wiring[c["name"]]
            if ends is None:
                nodes = node("HV", k), node("LV", k)
            else:
                nodes = [
                    node(c["winding"], int(e)) for e in ends.format(k=k, j=k % 3 + 1, i=(k + 1) % 3 + 1).split(".")
                ]
            yield (
                f"~ wdg={n + 1} bus=b.{nodes[0]}.{nodes[1]} kv={c['turns'] * VOLTS_PER_TURN / 1e3} kva={rating / 1e3} "
                f"%r={resistance(n, c['turns']) / c['turns'] ** 2 * percent}"
            )
        yield f"~ xscarray={[x * percent for x in per_turn.values()]}"


def node(winding, number):
    return number and {"HV": 0, "LV": 20, "TV": 40}[winding] + number


def networks(data):
    for number, (name, network) in enumerate(data["network"].items()):
        kv = data["windings"][name]["voltage_kv"]
        z1 = network_ohms(kv, network["fault_power_mva"], network["r_over_x"])
        z0 = z1 * network.get("z0_over_z1", 1e7)
        yield (
            f"new {f'vsource.{name}' if number else 'circuit.test'} "
            f"bus1=b.{'.'.join(str(node(name, k)) for k in (1, 2, 3))} "
            f"basekv={kv} z1=[{z1.real} {z1.imag}] z0=[{z0.real} {z0.imag}]"
        )


def amperes(element):
    dss.Circuit.SetActiveElement(element)
    return np.array(dss.CktElement.Currents()).view(complex)


@pytest.mark.parametrize("group", CASES)
def test_fault_and_coil_currents_agree_within_a_thousandth(group):
    wiring = CASES[group]
    names = dict.fromkeys(name[:2] for name in wiring)
    data = plain(group, **{name: {"HV": 33, "LV": 11, "TV": 6}[name] for name in names})
    if group.startswith("YN"):
        data["network"]["LV"] = {"fault_power_mva": 90, "r_over_x": 0.3, "z0_over_z1": 4}
    if group.startswith("ZN"):
        data["network"]["HV"] = {"fault_power_mva": 400, "r_over_x": 0.1, "earthed": False}
    neutrals = {name: ohms for name, letter, ohms in (("HV", "N", 3), ("LV", "n", 0.05)) if letter in group}
    for name, ohms in neutrals.items():
        data["windings"][name]["neutral_resistance_ohm"] = ohms
    result = result_of(data, "rogowski")
    # An auto's one neutral is the end of its common coil.
    earths = {"LV": 3} if "a0" in group else neutrals
    circuit = ["clear", "set defaultbasefrequency=50", *networks(data), *limbs(data, wiring, result)]
    circuit += [f"new reactor.{n} phases=1 bus1=b.{node(n, 4)} bus2=b.0 r={r} x=0" for n, r in earths.items()]

    faults = [fault for fault in result.faults if fault.current_ka]
    assert len(faults) >= 2
    for fault in faults:
        links = FAULTS[fault.kind]
        shorts = [
            f"new fault.f{n} phases=1 bus1=b.{node(fault.at, a)} bus2=b.{node(fault.at, b)} r=1e-6"
            for n, (a, b) in enumerate(links)
        ]
        for command in (*circuit, *shorts, "solve mode=direct"):
            dss.Text.Command(command)
        lines = np.zeros(4, complex)
        for n, (a, b) in enumerate(links):
            lines[[a, b]] += amperes(f"fault.f{n}")
        assert fault.current_ka == approx(abs(lines[1:]).max() / 1e3, rel=1e-3)
        in_coils = abs(np.array([amperes(f"transformer.limb{k}")[::2] for k in (1, 2, 3)])).max(axis=0) / 1e3
        assert [fault.coils[c["name"]].current_ka for c in data["coils"]] == approx(in_coils, rel=1e-3, abs=1e-4)
