"""A whole two-winding design from a few choices, by the usual rules of thumb. Millimetres throughout."""

from bisect import bisect_left
from dataclasses import dataclass
from math import ceil, floor, log, pi, sqrt
from typing import Any

from geometry.conductor import usual_corner_radius
from geometry.core_section import best_fill
from geometry.shapes import MU0
from shortcircuit.circuit.vector_group import Connection, parse_vector_group
from transformer.design.schema import parse_tap_range
from transformer.files.keys import Data

STACKING = 0.97
DUCT, SPACER = 4.0, 3.2


@dataclass(frozen=True)
class Clearance:
    """In oil, for a winding up to `highest_kv`."""

    highest_kv: float
    to_limb: float
    between_coils: float
    to_yoke: float
    between_phases: float
    to_tank: float
    covering: float


CLEARANCES = (
    Clearance(1.1, 3, 5, 10, 8, 30, 0.3),
    Clearance(12, 10, 10, 22, 12, 45, 0.4),
    Clearance(24, 14, 14, 35, 18, 60, 0.5),
    Clearance(36, 18, 20, 50, 25, 80, 0.6),
    Clearance(72.5, 28, 32, 75, 40, 130, 0.8),
    Clearance(145, 45, 52, 110, 60, 200, 1.0),
    Clearance(245, 70, 85, 160, 95, 300, 1.4),
)


def clearance_for(voltage_kv: float) -> Clearance:
    return CLEARANCES[bisect_left([clearance.highest_kv for clearance in CLEARANCES], voltage_kv)]


@dataclass(frozen=True)
class Wanted:
    power_kva: float
    hv_kv: float
    lv_kv: float
    vector_group: str
    z_percent: float
    frequency_hz: float
    taps: str | None

    @property
    def connections(self) -> tuple[Connection, ...]:
        return parse_vector_group(self.vector_group)

    def coil_volts(self, winding: int) -> float:
        divisor = {"delta": 1, "zigzag": 3}.get(self.connections[winding].kind, sqrt(3))
        return 1e3 * (self.hv_kv, self.lv_kv)[winding] / divisor

    def coil_amperes(self, winding: int) -> float:
        return (
            self.power_kva
            / (self.hv_kv, self.lv_kv)[winding]
            / (3 if self.connections[winding].kind == "delta" else sqrt(3))
        )

    @property
    def usual_turns(self) -> float:
        """Of an LV coil, from 0.45·√kVA volts per turn."""
        return self.coil_volts(1) / (
            0.45 * sqrt(self.power_kva * self.frequency_hz / 50) * sqrt(sqrt(5 / self.z_percent))
        )


@dataclass(frozen=True)
class Choices:
    """`stretch` is the height over that which the hand formula asks for, and `gap` is over the least."""

    lv_turns: float
    flux_density: float
    lv_density: float
    hv_density: float
    stretch: float
    gap: float


@dataclass(frozen=True)
class Wound:
    width: float
    conductor: Data
    construction: Data


def _layer_paper(turns_in_layer: float, volts_per_turn: float) -> float:
    """For two layers' voltage, at 4 kV/mm."""
    return max(2 * turns_in_layer * volts_per_turn / 4000, 0.15)


def _round_wire(turns: float, area: float, height: float, volts_per_turn: float) -> Wound:
    diameter = max(ceil(20 * sqrt(4 * area / pi)) / 20, 0.25)
    per_layer = max(floor(height / (diameter + 0.1)) - 1, 1)
    layers = ceil(turns / per_layer)
    build = layers * (diameter + 0.1 + _layer_paper(per_layer, volts_per_turn))
    conductor = {"diameter_mm": diameter, "covering": "enamel", "insulation_mm": 0.1}
    return Wound(
        build + DUCT * (build // 22), conductor, {"type": "layer", "radial_conductors": layers, "bonded": True}
    )


def _strands(
    turns: float, area: float, height: float, volts_per_turn: float, covering: float, has_spacers: bool
) -> Wound | None:
    """Rows of strands fill the height. A turn is `high` rows by `wide` strands, and `groups` turns lie side by side."""
    best: tuple[float, int, int, int, float, float] | None = None
    pitch = covering + SPACER * has_spacers
    usual_axial = min(max(sqrt(3.5 * area), 4), 10)
    expected = turns * (usual_axial + pitch) / height
    for groups in range(max(floor(expected / 2), 1), ceil(1.6 * expected) + 2):
        in_group = ceil(turns / groups)
        rows = in_group + (groups == 1 or not has_spacers)
        most = height / rows / (usual_axial + pitch)
        for high in {max(floor(most), 1), ceil(most)} if groups <= 2 else (1,):
            axial = floor(20 * min(height / rows / high - pitch, 15)) / 20
            if axial < 2.5:
                continue
            wide = ceil(area / (high * axial) / (3.2 if has_spacers else 3.8))
            radial = ceil(20 * (area / (high * wide) + 0.5) / axial) / 20
            waste = height / (rows * high * (axial + pitch)) * in_group * groups / turns - 1
            score = (
                abs(log(axial / usual_axial))
                + 4 * waste
                + 3 * max(log(1.6 / radial), 0)
                + 3 * max(log(1.5 * radial / axial), 0)
            )
            best = min(best or (score, groups, high, wide, radial, axial), (score, groups, high, wide, radial, axial))
    if best is None:
        return None
    _, groups, high, wide, radial, axial = best
    corner = round(1e3 * usual_corner_radius(min(radial, axial) / 1e3), 3)
    conductor = {
        "radial_mm": radial,
        "axial_mm": axial,
        "corner_radius_mm": corner,
        "strands": high * wide,
        "insulation_mm": covering,
    }
    build = groups * wide * (radial + covering)
    if has_spacers:
        return Wound(
            1.02 * build,
            conductor,
            {"type": "helical" if groups == 1 else "disc", "radial_conductors": groups * wide, "end_ring": "stacked"},
        )
    construction = {"type": "layer", "radial_conductors": groups * wide, "layers": groups, "bonded": True}
    paper = max(_layer_paper(turns / groups, volts_per_turn) - covering, 0.25)
    return Wound(build + paper * groups + DUCT * (build // 22), conductor, construction)


def _wind(wanted: Wanted, winding: int, turns: float, density: float, height: float, volts_per_turn: float) -> Wound:
    area, voltage = wanted.coil_amperes(winding) / density, (wanted.hv_kv, wanted.lv_kv)[winding]
    if winding == 0 and wanted.taps:
        up, _, step = parse_tap_range(wanted.taps)
        turns *= 1 + up * step
    has_spacers = wanted.power_kva > 2500 or voltage > 36
    in_strands = (
        _strands(turns, area, height, volts_per_turn, clearance_for(voltage).covering, has_spacers)
        if area > 8
        else None
    )
    return in_strands or _round_wire(turns, area, height, volts_per_turn)


def _supports(construction: Data, limb: float) -> Data:
    """All coils have as many, so that the sticks stand in line from the limb outwards."""
    is_large = limb > 400
    count = max(4 * round(pi * limb / (65 if is_large else 50) / 4), 8)
    spacers = {"spacers": count, "spacer_width_mm": 35 if is_large else 25} if construction["type"] != "layer" else {}
    return {**construction, "sticks": count, "stick_width_mm": 20 if is_large else 10, **spacers}


def _limb(wanted: Wanted, volts_per_turn: float, flux_density: float) -> tuple[int, int]:
    """Its diameter and its steps."""
    area = 1e6 * sqrt(2) * volts_per_turn / (2 * pi * wanted.frequency_hz * flux_density)
    steps = min(round(3 + sqrt(area) / 34), 15)
    return ceil(sqrt(4 * area / (pi * STACKING * best_fill(steps)))), steps


def _coils(
    wanted: Wanted, choices: Choices, limb: float, height: float, volts_per_turn: float
) -> tuple[list[Data], float, float]:
    """With their outer diameter, and the ∫(ampere-turn share)²·D·dr of the hand formula."""
    inner, outer = clearance_for(wanted.lv_kv), clearance_for(wanted.hv_kv)
    coils: list[Data] = []
    diameter, enclosed, duct_area = limb, 0j, 0.0
    for winding, name, density, own in ((1, "LV", choices.lv_density, inner), (0, "HV", choices.hv_density, outer)):
        turns = max(round(wanted.coil_volts(winding) / volts_per_turn), 1)
        wound = _wind(wanted, winding, turns, density, height, volts_per_turn)
        halves = ("zig", "zag") if wanted.connections[winding].kind == "zigzag" else (None,)
        for place, half in enumerate(halves):
            gap = (
                own.between_coils
                if place
                else max(own.to_limb, 0.025 * limb)
                if winding
                else own.between_coils * choices.gap
            )
            gap, width = ceil(10 * gap) / 10, ceil(10 * wound.width) / 10
            share = (0.5 + (0.5 - place) * 1j / sqrt(3) if half else 1) * (1 if winding else -1)
            duct_area += abs(enclosed) ** 2 * gap * (diameter + gap)
            diameter += 2 * gap
            duct_area += (abs(enclosed + share / 2) ** 2 + abs(share) ** 2 / 12) * width * (diameter + width)
            sizes = {"gap_mm": gap, "width_mm": width, "height_mm": height, "turns": turns}
            conductor = {
                "material": "copper",
                **wound.conductor,
                "proof_stress_mpa": 220 if "radial_mm" in wound.conductor else 80,
            }
            labels: dict[str, Any] = (
                {"name": f"{name} {half}", "winding": name, "half": half} if half else {"name": name, "winding": name}
            )
            coils.append(
                {**labels, **sizes, "conductor": conductor, "construction": _supports(wound.construction, limb)}
            )
            diameter, enclosed = diameter + 2 * width, enclosed + share
    return coils, diameter, duct_area


def size_design(wanted: Wanted, choices: Choices) -> Data:
    """All but the clamping, leads and lead exits, which follow from the forces."""
    volts_per_turn = wanted.coil_volts(1) / choices.lv_turns
    limb, steps = _limb(wanted, volts_per_turn, choices.flux_density)
    # x = ω·μ0·π·∫/h·(S/3)/e², with a Rogowski factor of 0.94 and a usual share left for resistance.
    x_pu = sqrt(max(wanted.z_percent**2 - (3.5 * wanted.power_kva**-0.22) ** 2, wanted.z_percent**2 / 2)) / 100
    per_area = 2 * pi * wanted.frequency_hz * MU0 * pi * 0.94 * wanted.power_kva / 3 / volts_per_turn**2 / x_pu
    height = 2.5 * limb
    for _ in range(5):
        height = min(
            max(sqrt(height * per_area * _coils(wanted, choices, limb, height, volts_per_turn)[2]), 0.8 * limb),
            6 * limb,
        )
    height = round(height * choices.stretch)
    coils, diameter, _ = _coils(wanted, choices, limb, height, volts_per_turn)
    clear = clearance_for(wanted.hv_kv)
    window, pitch = (
        height + 2 * ceil(max(clear.to_yoke, 0.12 * limb)),
        ceil(diameter + max(clear.between_phases, 0.04 * limb)),
    )
    wall = 2 * max(clear.to_tank, 0.3 * limb)
    return {
        "name": f"{wanted.power_kva:g} kVA {wanted.hv_kv:g}/{wanted.lv_kv:g} kV {wanted.vector_group}",
        "rating": {
            "power_mva": wanted.power_kva / 1e3,
            "frequency_hz": wanted.frequency_hz,
            "vector_group": wanted.vector_group,
            "insulation": "liquid",
        },
        "core": {
            "limbs": 3,
            "diameter_mm": limb,
            "window_height_mm": window,
            "limb_pitch_mm": pitch,
            "yoke_height_mm": limb,
            "steps": steps,
            "stacking_factor": STACKING,
            "steel": "23RK085",
            "building_factor": 1.2,
        },
        "tank": {
            "length_mm": ceil(2 * pitch + diameter + wall),
            "width_mm": ceil(diameter + wall),
            "height_mm": ceil(window + 2 * limb + 1.5 * wall),
        },
        "withstand": {"standard": "iec"},
        "guarantee": {"z_percent": wanted.z_percent},
        "economics": {"copper_price": 10, "steel_price": 3.5, "no_load_loss_price": 8, "load_loss_price": 1.5},
        "windings": {
            "HV": {"voltage_kv": wanted.hv_kv}
            | ({"taps": {"range": wanted.taps, "layout": "middle"}} if wanted.taps else {}),
            "LV": {"voltage_kv": wanted.lv_kv},
        },
        "coils": coils,
    }
