"""The arguments of pandapower's `create_transformer_from_parameters`, or of its three-winding twin, as JSON.

pandapower takes the shift from `shift_degree`, and from `vector_group` only the shape of the zero
sequence. The group written is therefore the one whose shape can hold the unit's true values.
"""

import json
from dataclasses import replace
from typing import Any

from shortcircuit.circuit.unit import Pair
from transformer.datasheet.network_model import NEGLIGIBLE, Parameters

Fields = dict[str, Any]
PAIRS = {"hv": (0, 1), "mv": (1, 2), "lv": (0, 2)}
# For the earthed windings: the group, and the winding that it takes for the delta.
GROUPS: dict[tuple[int, ...], tuple[str, int]] = {
    (0,): ("YNyd", 2),
    (1,): ("Yynd", 2),
    (2,): ("Ydyn", 1),
    (0, 1): ("YNynd", 2),
    (0, 2): ("YNdyn", 1),
    (1, 2): ("Dynyn", 0),
}


def _percent(stem: str, z: complex, side: str = "") -> Fields:
    # pandapower replaces a resistance of zero by the positive sequence's.
    return {f"vk{stem}{side}_percent": 100 * abs(z), f"vkr{stem}{side}_percent": max(100 * z.real, 1e-6)}


def _impedances(unit: Parameters, pairs: dict[Pair, complex], stem: str = "") -> Fields:
    """Each pair on the smaller of its ratings."""
    named = {"": (0, 1)} if len(pairs) == 1 else {f"_{side}": pair for side, pair in PAIRS.items()}
    fields: Fields = {}
    for side, pair in named.items():
        fields |= _percent(stem, pairs[pair] * min(unit.windings[n].power for n in pair) / unit.power, side)
    return fields


def _with_open_winding(unit: Parameters) -> Parameters:
    """One more winding, to be left unconnected. All pairs are equal, so that they get one correction factor."""
    last, power = len(unit.windings), min(winding.power for winding in unit.windings)
    taps = []
    for tap in unit.taps:
        z = tap.pairs.get((0, 1)) or 0.1j
        pairs = tap.pairs | {(n, last): z for n in range(last)}
        taps.append(replace(tap, volts=(*tap.volts, unit.principal.volts[-1]), lags=(*tap.lags, 0.0), pairs=pairs))
    spare = replace(unit.windings[-1], name="an open winding", power=power)
    return replace(unit, windings=(*unit.windings, spare), taps=tuple(taps))


def _letters(unit: Parameters) -> str:
    return "".join("d" if winding.connection.shifts else "y" for winding in unit.windings).capitalize()


def _zero_of_two(unit: Parameters) -> Fields | None:
    """None where the T of a `trafo`, with its one real share for the HV side, cannot hold the matrix."""
    z = (unit.zero_per_unit() * min(winding.power for winding in unit.windings) / unit.power).tolist()
    no_shunt = {"mag0_percent": 1e8, "mag0_rx": 0.0, "si0_hv_partial": 0.5}
    if not unit.earthed:
        return {"vector_group": _letters(unit)} | _percent("0", unit.principal.pairs[0, 1]) | no_shunt
    if len(unit.earthed) == 1:
        neutral = unit.windings[unit.earthed[0]].neutral_impedance or 0j
        own = z[0][0] * (1 - 3 * neutral / complex(unit.principal.zero_ohms[0, 0]))
        group = {"vector_group": "Dyn" if unit.earthed[0] else "YNd", "rn_ohm": neutral.real, "xn_ohm": neutral.imag}
        return group | _percent("0", own) | no_shunt
    shunt, high, low = z[0][1], z[0][0] - z[0][1], z[1][1] - z[0][1]
    share = (high / (high + low)).real
    miss = abs(share * (high + low) - high) / min(abs(z[0][0]), abs(z[1][1]))
    if miss > NEGLIGIBLE or shunt.imag < NEGLIGIBLE * abs(high + low) or min(abs(share), abs(1 - share)) < 1e-6:
        return None
    return {
        "vector_group": "YNyn",
        **_percent("0", high + low),
        "mag0_percent": 100 * abs(shunt / (high + low)),
        "mag0_rx": shunt.real / shunt.imag,
        "si0_hv_partial": share,
    }


def _zero_of_three(unit: Parameters) -> Fields:
    if len(unit.earthed) == 3:
        raise unit.cannot("pandapower", "has no zero sequence for three earthed windings; export to opendss")
    if not unit.earthed:
        return {"vector_group": _letters(unit)} | _impedances(unit, unit.principal.pairs, "0")
    z, (group, delta) = unit.zero_per_unit().tolist(), GROUPS[unit.earthed]
    pairs = dict.fromkeys(PAIRS.values(), z[0][0])
    if len(unit.earthed) == 2:
        a, b = unit.earthed
        # pandapower refuses a leg without reactance, which a zig-zag's lack of coupling would give.
        least = 1e-5j * min(abs(z[0][0]), abs(z[1][1]))
        mutual = z[0][1] if abs(z[0][1]) > abs(least) else least
        pairs[a, b], pairs[min(b, delta), max(b, delta)] = z[0][0] + z[1][1] - 2 * mutual, z[1][1]
    return {"vector_group": group} | _impedances(unit, pairs, "0")


def _taps(unit: Parameters, sides: list[str]) -> tuple[Fields, list[Fields]]:
    if unit.tapped is None:
        return {}, []
    side, principal = unit.tapped, unit.principal
    fields = {
        "tap_side": sides[side],
        "tap_changer_type": "Ratio",
        "tap_pos": 0,
        "tap_neutral": 0,
        "tap_min": unit.taps[0].position,
        "tap_max": unit.taps[-1].position,
        "tap_step_percent": 100 * unit.step,
        "tap_step_degree": 0.0,
    }
    table = []
    for tap in unit.taps:
        # The angle by which the tapped winding's voltage advances.
        advance = principal.lags[side] - tap.lags[side] if side else tap.lags[1] - principal.lags[1]
        row = {
            "id_characteristic": 0,
            "step": tap.position,
            "voltage_ratio": tap.volts[side] / principal.volts[side],
            "angle_deg": (advance + 180) % 360 - 180,
        }
        table.append(row | _impedances(unit, tap.pairs))
    return fields, table


def write(unit: Parameters) -> tuple[str, list[str]]:
    unit.require_three_phases("pandapower")
    notes, count = list(unit.notes), len(unit.windings)
    if count == 1:
        unit = _with_open_winding(unit)
    zero = _zero_of_two(unit) if count < 3 else None
    if zero is None and count == 2:
        unit = _with_open_winding(unit)
    is_two = zero is not None
    zero, principal = zero or _zero_of_three(unit), unit.principal
    sides = ["hv", "lv"] if is_two else ["hv", "mv", "lv"]
    rating = min(winding.power for winding in unit.windings) if is_two else unit.power
    fields: Fields = {"name": unit.name, **{f"vn_{s}_kv": v / 1e3 for s, v in zip(sides, principal.volts, strict=True)}}
    if is_two:
        fields |= {"sn_mva": rating / 1e6, "shift_degree": principal.lags[1]}
    else:
        fields |= {f"sn_{s}_mva": w.power / 1e6 for s, w in zip(sides, unit.windings, strict=True)}
        fields |= {"shift_mv_degree": principal.lags[1], "shift_lv_degree": principal.lags[2]}
    fields |= {"pfe_kw": unit.no_load_loss / 1e3, "i0_percent": 100 * unit.no_load_current * unit.power / rating}
    taps, table = _taps(unit, sides)
    fields |= _impedances(unit, principal.pairs) | zero | taps

    notes.append("Buses: " + ", ".join(f"{s}_bus is {w.name}" for s, w in zip(sides, unit.windings, strict=True)) + ".")
    if len(sides) > count:
        notes.append(
            "The winding on lv_bus does not exist, and is there to hold the zero sequence. Give it a bus of its own, "
            "connect nothing to that, and ignore the results there."
        )
    notes.append(
        f"vector_group is {zero['vector_group']}, the shape in which pandapower reproduces this unit's zero sequence; "
        "it need not be the nameplate's. The phase shift is the true one."
    )
    if "rn_ohm" not in zero and any(unit.windings[n].neutral_impedance for n in unit.earthed):
        notes.append(
            "The neutral impedance is inside the vk0 values, for want of a field. With case='max' pandapower applies "
            "its correction factors to it too, which IEC 60909 does not, so earth-fault currents are then approximate."
        )
    if table:
        notes.append(
            "Steps are equal and impedances are the principal tap's, unless trafo_characteristic_table is loaded. "
            "The zero sequence is always the principal tap's."
        )
    data = {
        "notes": notes,
        "element": "trafo" if is_two else "trafo3w",
        "parameters": fields,
        "trafo_characteristic_table": table,
    }
    return json.dumps(data, indent=1, allow_nan=False) + "\n", notes
