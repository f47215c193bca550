"""Small designs built in code, and hand formulas for them.

Coils are 20 mm wide and 15 mm apart on a 400 mm limb, all 1 m high, with 10 mm² of copper.
"""

from math import pi, sqrt

from shortcircuit.circuit.vector_group import parse_vector_group
from tests.support import pick

CONDUCTOR = {"material": "copper", "radial_mm": 2, "axial_mm": 5, "corner_radius_mm": 0}
KINDS = ("three_phase", "line_to_earth", "line_to_line", "line_to_line_to_earth")
POWER = 10e6
VOLTS_PER_TURN = 40


def coil(name, winding, turns=None, **keys):
    stated = {"turns": turns} if turns else {}
    return {"name": name, "winding": winding, "gap_mm": 15, "width_mm": 20, "height_mm": 1000, **stated, **keys}


def design(group, voltages, coils, limbs=5, **tables):
    return {
        "rating": {"power_mva": POWER / 1e6, "frequency_hz": 50, "vector_group": group},
        "core": {"limbs": limbs, "diameter_mm": 400, "window_height_mm": 1150},
        "windings": {name: {"voltage_kv": kv, "conductor": dict(CONDUCTOR)} for name, kv in voltages.items()},
        "coils": coils,
        "network": {"HV": {"fault_power_mva": 400, "r_over_x": 0.1, "z0_over_z1": 2}},
        **tables,
    }


def plain(group, limbs=5, **voltages):
    """One coil for each winding, or two for a zig-zag, with the last winding innermost."""
    voltages, coils = voltages or {"HV": 33, "LV": 11}, []
    for (name, kv), connection in zip(voltages.items(), parse_vector_group(group), strict=True):
        turns = kv * 1e3 / VOLTS_PER_TURN / {"delta": 1, "single": 1, "zigzag": 3}.get(connection.kind, sqrt(3))
        if connection.kind == "zigzag":
            coils[:0] = [coil(f"{name} {half}", name, turns, half=half) for half in ("zig", "zag")]
        else:
            coils.insert(0, coil(name, name, turns))
        if connection.kind == "auto":
            coils[1]["turns"] -= turns
    return design(group, voltages, coils, limbs)


def resistance(place, turns):
    """Of the coil at this place from the core, at 75 °C: ρ·N·π·D/A, with ρ of IEC 60028."""
    return 1.7241e-8 * 310 / 255 * turns * pi * (0.45 + 0.07 * place) / 10e-6


def reactance(inner, outer, turns):
    """Between the coils at two places, by Rogowski's formula as Kelemen, Nedić and Sitar print it (eq. 16, 17)."""
    a, d2, d1 = 0.02, 0.43 + 0.07 * inner, 0.43 + 0.07 * outer
    gap = (d1 - d2) / 2 - a
    k = 1 - (2 * a + gap) / pi  # the exponential is below 1e-8
    return 100 * pi * turns**2 * 4e-7 * pi**2 * k * (a / 3 * (d2 + 1.5 * a) + gap * (d1 - gap) + a / 3 * (d1 + a / 2))


def network_ohms(kv, fault_power_mva=400, r_over_x=0.1):
    return kv**2 / fault_power_mva * complex(r_over_x, 1) / abs(complex(r_over_x, 1))


def pair_ohms(result, **fields):
    row = pick(result.impedances, **fields)
    return row.x_ohm * complex(row.r_percent / row.x_percent, 1)
