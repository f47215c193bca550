"""Random networks against pandapower and power-grid-model, each in the matters that it models in full."""

from itertools import combinations

import numpy as np
import pandapower as pp
import power_grid_model as pgm
import pytest
from pandapower.shortcircuit import calc_sc

from shortcircuit.circuit.vector_group import parse_vector_group
from transformer import build_network, study_network

pytestmark = pytest.mark.filterwarnings("ignore")


def random_network(seed, groups, three_winding, neutrals=False):
    """110, 20 and 0.4 kV. Odd seeds have rings and a second main transformer."""
    random, is_meshed = np.random.default_rng(seed), seed % 2
    between = random.uniform
    voltages = {"H0": 110, "H1": 110, **{f"M{n}": 20 for n in range(5)}, "L0": 0.4, "L1": 0.4}
    ends = [("H0", "H1"), ("L0", "L1"), *((f"M{random.integers(n)}", f"M{n}") for n in range(1, 5))]
    lines = {}
    for number, buses in enumerate(ends + [("M0", "M4"), ("M1", "M3")] * is_meshed):
        size = voltages[buses[0]] ** 0.5 / 4 if buses[0] != "L0" else 0.01
        lines[f"C{number}"] = {
            "buses": list(buses),
            "r_ohm": size * between(0.2, 1),
            "x_ohm": size * between(0.5, 2),
            "r0_ohm": size * between(1, 3),
            "x0_ohm": size * between(2, 6),
        }

    def unit(group, power, *buses):
        windings = [{"bus": bus, "voltage_kv": voltages[bus] * between(1, 1.05)} for bus in buses]
        for winding, connection in zip(windings, parse_vector_group(group), strict=True):
            if neutrals and connection.neutral:
                ohms = winding["voltage_kv"] ** 2 / power
                winding |= {
                    "neutral_resistance_ohm": ohms * between(0, 0.3),
                    "neutral_reactance_ohm": ohms * between(0, 0.1),
                }
        tap = {"tap": int(random.integers(-3, 4)), "tap_step_percent": 1.5, "tap_winding": int(random.integers(1, 3))}
        return {"vector_group": group, "power_mva": power, "windings": windings, **tap}

    def tested():
        return {"z_percent": between(8, 14), "r_percent": between(0.3, 1)}

    main, small = groups
    units = {"T0": unit(main, 40, "H1", "M0") | tested(), "T1": unit(small, 0.63, "M3", "L0") | tested()}
    if is_meshed:
        units["T2"] = unit(main, 25, "H0", "M2") | tested()
    voltages |= {"A": 30, "B": 10}
    pairs = [{"between": list(pair), **tested()} for pair in combinations((1, 2, 3), 2)]
    units["T3"] = unit(three_winding, 30, "H1", "A", "B") | {"pairs": pairs}
    power = between(2000, 6000)
    feeder = {
        "bus": "H0",
        "fault_power_mva": power,
        "minimum_fault_power_mva": 0.6 * power,
        "r_over_x": between(0.05, 0.3),
        "z0_over_z1": between(1, 3),
    }
    return {
        "buses": {name: {"voltage_kv": kv} for name, kv in voltages.items()},
        "feeders": {"Q": feeder},
        "lines": lines,
        "transformers": units,
    }


def tapped_kv(unit):
    step = unit["tap"] * unit["tap_step_percent"] / 100
    return [w["voltage_kv"] * (1 + step * (n == unit["tap_winding"])) for n, w in enumerate(unit["windings"], 1)]


def in_pandapower(data):
    net = pp.create_empty_network()
    bus = {name: pp.create_bus(net, stated["voltage_kv"]) for name, stated in data["buses"].items()}
    q = data["feeders"]["Q"]
    both = {"rx": q["r_over_x"], "x0x": q["z0_over_z1"], "r0x0": q["r_over_x"]}
    ratios = {f"{name}_{case}": value for name, value in both.items() for case in ("max", "min")}
    pp.create_ext_grid(
        net, bus[q["bus"]], s_sc_max_mva=q["fault_power_mva"], s_sc_min_mva=q["minimum_fault_power_mva"], **ratios
    )
    for c in data["lines"].values():
        pp.create_line_from_parameters(
            net,
            *map(bus.get, c["buses"]),
            1,
            c["r_ohm"],
            c["x_ohm"],
            0,
            1,
            r0_ohm_per_km=c["r0_ohm"],
            x0_ohm_per_km=c["x0_ohm"],
            c0_nf_per_km=0,
            endtemp_degree=80,
        )
    for t in data["transformers"].values():
        buses, group = [bus[w["bus"]] for w in t["windings"]], "".join(filter(str.isalpha, t["vector_group"]))
        if "pairs" in t:
            tests = [t["pairs"][n] for n in (0, 2, 1)]
            z, r = ([test[key] for test in tests] for key in ("z_percent", "r_percent"))
            zero = {
                f"{key}_{side}_percent": v
                for key, values in (("vk0", z), ("vkr0", r))
                for side, v in zip(("hv", "mv", "lv"), values, strict=True)
            }
            pp.create_transformer3w_from_parameters(
                net, *buses, *tapped_kv(t), *[t["power_mva"]] * 3, *z, *r, 0, 0, vector_group=group, **zero
            )
        else:
            z, r = t["z_percent"], t["r_percent"]
            pp.create_transformer_from_parameters(
                net,
                *buses,
                t["power_mva"],
                *tapped_kv(t),
                r,
                z,
                0,
                0,
                vector_group=group,
                vk0_percent=z,
                vkr0_percent=r,
                mag0_percent=1e10,
                mag0_rx=0,
                si0_hv_partial=0.5,
            )
    for g in data.get("generators", {}).values():
        ohms = g["r_percent"] / 100 * g["voltage_kv"] ** 2 / g["power_mva"]
        pp.create_gen(
            net,
            bus[g["bus"]],
            1,
            sn_mva=g["power_mva"],
            vn_kv=g["voltage_kv"],
            xdss_pu=g["subtransient_percent"] / 100,
            rdss_ohm=ohms,
            cos_phi=g["power_factor"],
        )
    for m in data.get("motors", {}).values():
        pp.create_motor(
            net,
            bus[m["bus"]],
            m["power_mw"],
            0.85,
            efficiency_n_percent=95,
            cos_phi_n=0.85,
            lrc_pu=5,
            rx=m["r_over_x"],
            vn_kv=data["buses"][m["bus"]]["voltage_kv"],
        )
    return net


def column(data, kind, name, minimum=False):
    return [getattr(row, name) for row in study_network(build_network(data), fault=kind, minimum=minimum).faults]


@pytest.mark.parametrize("seed", range(4))
def test_currents_peak_and_heat_with_machines_match_pandapower(seed):
    data = random_network(seed, ("YNd5", "Dyn5"), "YNyn0d5")
    data["motors"] = {
        "P": {"bus": "L1", "power_mw": 0.2, "r_over_x": 0.42},
        "F": {"bus": "M2", "power_mw": 3, "r_over_x": 0.1},
    }
    # pandapower puts IEC's fictitious resistance, 0.07·X″d for this size, into the peak whatever is stated.
    data["generators"] = {
        "G": {
            "bus": "B",
            "power_mva": 10 + seed,
            "voltage_kv": 10.5,
            "subtransient_percent": 15,
            "r_percent": 1.05,
            "power_factor": 0.85,
        }
    }
    net = in_pandapower(data)
    calc_sc(net, ip=True, ith=True, tk_s=1, kappa_method="C")
    for ours, theirs in (("current_ka", "ikss_ka"), ("peak_ka", "ip_ka"), ("thermal_ka", "ith_ka")):
        assert column(data, "three_phase", ours) == pytest.approx(net.res_bus_sc[theirs].tolist(), rel=1e-6), ours
    calc_sc(net, fault="2ph")
    assert column(data, "line_to_line", "current_ka") == pytest.approx(net.res_bus_sc.ikss_ka.tolist(), rel=1e-6)


@pytest.mark.parametrize("case", ["max", "min"])
@pytest.mark.parametrize(("seed", "main"), [(4, "Dyn5"), (5, "Dyn11"), (7, "YNd5")])
def test_maximum_and_minimum_match_pandapower(seed, main, case):
    data = random_network(seed, (main, "Dyn5"), "YNyn0d5")
    net = in_pandapower(data)
    for ours, theirs in (("three_phase", "3ph"), ("line_to_earth", "1ph")):
        calc_sc(net, fault=theirs, case=case)
        assert column(data, ours, "current_ka", case == "min") == pytest.approx(
            net.res_bus_sc.ikss_ka.tolist(), rel=1e-5, abs=1e-5
        ), ours


def in_power_grid_model(data):
    """With the classical method's source, and the component and row of each element."""
    bus = {name: number for number, name in enumerate(data["buses"])}
    rows = {"node": [{"u_rated": 1e3 * b["voltage_kv"]} for b in data["buses"].values()]}
    places = {}

    def add(kind, name, **fields):
        places[name] = kind, len(rows.setdefault(kind, []))
        rows[kind].append(fields)

    q, closed = data["feeders"]["Q"], {"from_status": 1, "to_status": 1}
    add(
        "source",
        "Q",
        node=bus[q["bus"]],
        status=1,
        u_ref=1,
        sk=1e6 * q["fault_power_mva"],
        rx_ratio=q["r_over_x"],
        z01_ratio=q["z0_over_z1"],
    )
    for name, c in data["lines"].items():
        ends = {"from_node": bus[c["buses"][0]], "to_node": bus[c["buses"][1]]}
        add(
            "line",
            name,
            **ends,
            **closed,
            r1=c["r_ohm"],
            x1=c["x_ohm"],
            c1=0,
            tan1=0,
            r0=c["r0_ohm"],
            x0=c["x0_ohm"],
            c0=1e-6 * c["c0_uf_per_km"],
            tan0=0,
        )
    for name, t in data["transformers"].items():
        connections, power = parse_vector_group(t["vector_group"]), 1e6 * t["power_mva"]
        size = 10 * t["tap_step_percent"] * t["windings"][t["tap_winding"] - 1]["voltage_kv"]
        fields = {
            "i0": 0,
            "p0": 0,
            "tap_side": t["tap_winding"] - 1,
            "tap_pos": t["tap"],
            "tap_min": -5,
            "tap_max": 5,
            "tap_nom": 0,
            "tap_size": size,
        }
        sides = "123" if "pairs" in t else ("from", "to")
        for number, (side, w, c) in enumerate(zip(sides, t["windings"], connections, strict=True), 1):
            fields |= {
                f"u{number}": 1e3 * w["voltage_kv"],
                f"winding_{side}": 2 if c.kind == "delta" else int(c.neutral),
                f"r_grounding_{side}": w.get("neutral_resistance_ohm", 0),
                f"x_grounding_{side}": w.get("neutral_reactance_ohm", 0),
            }
            fields |= (
                {f"node_{side}": bus[w["bus"]], f"status_{side}": 1, f"sn_{side}": power}
                if "pairs" in t
                else {f"{side}_node": bus[w["bus"]]}
            )
        for pair, test in zip(("_12", "_13", "_23"), t["pairs"], strict=True) if "pairs" in t else [("", t)]:
            fields |= {f"uk{pair}": test["z_percent"] / 100, f"pk{pair}": test["r_percent"] / 100 * power}
        if "pairs" in t:
            add(
                "three_winding_transformer",
                name,
                **fields,
                clock_12=connections[1].clock,
                clock_13=connections[2].clock,
            )
        else:
            add("transformer", name, **fields, **closed, sn=power, clock=connections[1].clock)
    return rows, places


def solved_by_power_grid_model(rows, **fault):
    arrays, count = {}, 0
    for kind, listed in (rows | {"fault": [{"status": 1, **fault}]}).items():
        arrays[kind] = pgm.initialize_array("input", kind, len(listed))
        for number, fields in enumerate(listed):
            for key, value in (fields | {"id": count + number}).items():
                arrays[kind][key][number] = value
        count += len(listed)
    return pgm.PowerGridModel(arrays).calculate_short_circuit(short_circuit_voltage_scaling="minimum")


def phasors(sizes, degrees):
    return 1e3 * np.array(sizes) * np.exp(1j * np.radians(degrees))


@pytest.mark.parametrize(
    ("seed", "groups", "three_winding"),
    [
        (0, ("YNd5", "Dyn11"), "YNyn0d5"),
        (2, ("YNyn6", "Dyn1"), "YNyn0d11"),
        (4, ("Dyn7", "YNyn4"), "YNd1d5"),
        (6, ("YNyn10", "YNyn2"), "YNyn6d7"),
        (1, ("Dyn5", "Dyn5"), "YNyn0d5"),
        (3, ("YNyn0", "Dyn11"), "YNd11d11"),
        (5, ("YNd11", "Dyn7"), "YNyn0d1"),
    ],
)
def test_every_phase_of_every_branch_matches_power_grid_model(seed, groups, three_winding):
    data = random_network(seed, groups, three_winding, neutrals=True)
    # power-grid-model has the no-load current that unequal ratios drive round a loop; IEC 60909 has none.
    if twin := data["transformers"].get("T2"):
        first = data["transformers"]["T0"]
        twin |= {key: first[key] for key in ("tap", "tap_winding")}
        for own, other in zip(twin["windings"], first["windings"], strict=True):
            own["voltage_kv"] = other["voltage_kv"]
    # It also splits three windings' impedances into a star by their sizes, which is exact only at one angle.
    for pair in data["transformers"]["T3"]["pairs"]:
        pair["r_percent"] = pair["z_percent"] / 20
    for name, line in data["lines"].items():
        line |= {"length_km": 1, "c0_uf_per_km": 0.5 + int(name[1:])}
    rows, places = in_power_grid_model(data)
    no_load = solved_by_power_grid_model(rows, fault_object=0, fault_type=0, r_f=1e12, x_f=0)["node"]
    for at, ohms in (("H1", 2 + 1j), ("M3", 0.5 + 0.2j), ("L1", 0.002 + 0j), ("A", 1 + 0j)):
        node = list(data["buses"]).index(at)
        data["study"] = {"method": "classical", "fault_resistance_ohm": ohms.real, "fault_reactance_ohm": ohms.imag}
        # Ours starts from the nominal voltage at the fault, and theirs from that at the source.
        scale = np.exp(-1j * no_load["u_angle"][node, 0]) / no_load["u_pu"][node, 0]
        for number, row in enumerate(study_network(build_network(data), at).faults):
            theirs = solved_by_power_grid_model(
                rows, fault_object=node, fault_type=number, r_f=ohms.real, x_f=ohms.imag
            )
            for branch in row.detail.branches:
                kind, place = places[branch.element]
                if kind == "source":
                    continue
                stated = data["lines"].get(branch.element, {}).get("buses") or [
                    w["bus"] for w in data["transformers"][branch.element]["windings"]
                ]
                side = ("123" if len(stated) == 3 else ("from", "to"))[stated.index(branch.bus)]
                found = theirs[kind][place]
                expected = scale * found[f"i_{side}"] * np.exp(1j * found[f"i_{side}_angle"])
                assert phasors(branch.phases_ka, branch.phases_deg) == pytest.approx(expected, rel=1e-5, abs=0.01), (
                    at,
                    row.kind,
                    branch.element,
                )
            for voltages, found in zip(row.detail.voltages, theirs["node"], strict=True):
                expected = scale * found["u"] * np.exp(1j * found["u_angle"])
                assert phasors(voltages.phases_kv, voltages.phases_deg) == pytest.approx(
                    expected, rel=1e-5, abs=0.01
                ), (at, row.kind, voltages.bus)
