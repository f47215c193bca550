"""The windings' resistances, masses and load losses, at the reference temperature."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import hypot, sqrt

import numpy as np

from geometry.field.surroundings import Inductances
from geometry.shapes import Array
from shortcircuit.circuit import losses
from shortcircuit.circuit.coupled import Phasors, build_circuit
from shortcircuit.circuit.unit import Pair, Unit
from shortcircuit.withstand.assessment import coil_currents
from transformer.datasheet.records import CoilData, LoadLoss, WindingTap
from transformer.design.foil_layers import foil_coils, in_layers
from transformer.impedance.calculation import Electrical, calculated_circuit
from transformer.results.records import Method

# A rule of thumb: watts of stray loss for one var of leakage at 50 Hz.
STRAY_PER_VAR = 0.004
# Circulating loss below this share of I²R is rounding.
NOISE = 1e-7
CONNECTIONS = {"star": "star", "delta": "delta", "zigzag": "zig-zag", "auto": "auto", "single": "single-phase"}


def _in_parallel(resistances: list[float]) -> float:
    return 1 / sum(1 / r for r in resistances) if resistances and all(resistances) else 0.0


def phase_resistance(unit: Unit, winding: int, tap: int) -> float:
    """All parts of one phase in series, each of them wired as `Branch` describes."""
    parts: dict[str, dict[str | None, dict[int | None, list[float]]]] = {}
    for branch, ohms in zip(unit.branches, unit.branch_resistance[tap].tolist(), strict=True):
        if branch.winding == winding:
            parts.setdefault(branch.part, {}).setdefault(branch.path, {}).setdefault(branch.foil, []).append(ohms)
    total = 0.0
    for paths in parts.values():
        chains = {path: sum(map(_in_parallel, links.values())) for path, links in paths.items()}
        total += chains.pop(None, 0.0) + _in_parallel(list(chains.values()))
    return total


def winding_taps(electrical: Electrical) -> Iterator[WindingTap]:
    unit, volts = electrical.model.unit, electrical.model.unit.tapping_voltages
    for number, winding in enumerate(unit.windings):
        own = [tap for tap, at in enumerate(unit.positions) if not any(at[:number] + at[number + 1 :])]
        connection = CONNECTIONS[winding.connection.kind] + (", buried" if winding.connection.buried else "")
        if winding.connection.neutral:
            connection += " with neutral" if unit.phases == 3 else " with centre tap"
        for tap in sorted(own, key=lambda tap: -unit.positions[tap][number]):
            voltage = float(volts[tap, number])
            ohms = phase_resistance(unit, number, tap) if unit.knows_resistance(number) else None
            current = winding.power / (unit.line_factor * voltage)
            yield WindingTap(
                winding=winding.name,
                tap=unit.positions[tap][number],
                connection=connection,
                power_mva=winding.power / 1e6,
                voltage_kv=voltage / 1e3,
                current_a=current,
                resistance_ohm=ohms,
            )


@dataclass(frozen=True, eq=False)
class RatedLoad:
    """One pair of windings at its rated current. Losses are [tap, coil], for all limbs."""

    branches: Phasors  # [tap, limb, branch]
    direct: Array  # I²R if the current shared as DC does
    ohmic: Array
    eddy: Array


def _rated_loads(electrical: Electrical) -> dict[Pair, RatedLoad]:
    model, circuit = electrical.model, electrical.circuit
    unit, taps = model.unit, list(range(len(model.unit.activity)))
    if not electrical.tests:
        return {}
    # With almost no inductance, parallel paths and foil strips share current by their resistance alone.
    faint = Inductances(circuit.inductances.positive * 1e-6, circuit.inductances.zero * 1e-6)
    resistive, limbs = build_circuit(unit, model.wiring, faint, circuit.air_inductance), unit.phases * unit.copies
    currents, direct, by_resistance = [], [], Electrical(model, resistive, resistive)
    for pair in electrical.tests:
        currents.append(electrical.at_rated_current(pair))
        direct.append(by_resistance.at_rated_current(pair)[:, 0])
    every_tap, on_one_limb = taps * len(currents), np.concatenate(currents)[:, 0]
    found = (
        losses.ohmic_losses(unit, every_tap, np.concatenate(direct)),
        losses.ohmic_losses(unit, every_tap, on_one_limb),
        losses.eddy_losses(unit, every_tap, on_one_limb),
    )
    by_pair = limbs * np.array(found).reshape(3, len(currents), len(taps), -1)
    return {pair: RatedLoad(currents[i], *by_pair[:, i]) for i, pair in enumerate(electrical.tests)}


def rated_loads(electrical: Electrical, method: Method) -> dict[Pair, RatedLoad]:
    """How foils and parallel paths share current is always taken from a field solution."""
    loads, (finer, owners) = _rated_loads(electrical), in_layers(electrical.model)
    is_shared = any(branch.path or branch.strip for branch in finer.unit.branches)
    if not loads or (finer is electrical.model and not (is_shared and method == "rogowski")):
        return loads
    circuit = calculated_circuit(finer, "field" if method == "rogowski" else method)
    by_coil = np.eye(len(electrical.model.unit.coils))[owners]
    return {
        pair: RatedLoad(loads[pair].branches, load.direct @ by_coil, load.ohmic @ by_coil, load.eddy @ by_coil)
        for pair, load in _rated_loads(Electrical(finer, circuit, circuit)).items()
    }


def quick_rated_loads(electrical: Electrical, foil_factor: float) -> dict[Pair, RatedLoad]:
    """For a search: foils stay undivided, and their circulating loss is multiplied by `foil_factor` instead."""
    factors = np.ones(len(electrical.model.unit.coils))
    factors[list(foil_coils(electrical.model))] = foil_factor
    return {
        pair: replace(load, ohmic=load.direct + factors * (load.ohmic - load.direct))
        for pair, load in _rated_loads(electrical).items()
    }


def stray_per_var(unit: Unit) -> float:
    return float(STRAY_PER_VAR * (unit.frequency / 50) ** -0.2)


def load_losses(electrical: Electrical, loads: dict[Pair, RatedLoad]) -> Iterator[LoadLoss]:
    unit, measured = electrical.model.unit, electrical.model.measured_pairs
    rows, stated = list(electrical.impedances()), electrical.model.stray_loss
    cases = [(pair, tap) for pair in loads for tap in range(len(unit.activity))]
    leakage = [row.x_percent / 100 * row.base_mva * 1e6 for row in rows]
    per_var, main = stray_per_var(unit), unit.main_pair
    if stated is not None and main:
        per_var = stated / leakage[cases.index((main, 0))]
    for row, (pair, tap), var in zip(rows, cases, leakage, strict=True):
        ohmic = eddy = circulating = total = r = z = None
        x = row.x_percent
        if row.z_percent is not None:
            ohmic, eddy = float(loads[pair].direct[tap].sum()), float(loads[pair].eddy[tap].sum())
            circulating = float(loads[pair].ohmic[tap].sum()) - ohmic
            circulating = circulating if circulating > NOISE * ohmic else 0.0
            total = ohmic + eddy + circulating + per_var * var
            r = total / (row.base_mva * 1e4)
            z = hypot(x, r)
        if pair in measured and not measured[pair].is_reactance:
            # A measured impedance already holds every loss.
            ohms = complex(electrical.tests[pair].impedance[tap])
            z = x * abs(ohms) / ohms.imag
            x = sqrt(z**2 - r**2) if r and z > r else x
        yield LoadLoss(
            between=row.between,
            tap=row.tap,
            taps=row.taps,
            base_mva=row.base_mva,
            x_percent=x,
            r_percent=r,
            z_percent=z,
            basis=row.basis,
            ohmic_w=ohmic,
            eddy_w=eddy,
            circulating_w=circulating,
            stray_w=per_var * var,
            stray_is_estimate=stated is None,
            total_w=total,
        )


def coil_data(unit: Unit, loads: dict[Pair, RatedLoad]) -> Iterator[CoilData]:
    """Currents are the largest at any pair's rating on the principal tap; losses are the main pair's."""
    currents, densities = np.zeros((2, len(unit.coils)))
    for load in loads.values():
        taps = np.arange(len(load.branches))
        amperes, per_area = coil_currents(unit, load.branches, taps)
        # A regulating coil that idles on the principal tap is shown on the tap that loads it most.
        tap, coil = np.where(amperes[0] > 0, 0, amperes.argmax(axis=0)), np.arange(len(unit.coils))
        currents, densities = np.maximum(currents, amperes[tap, coil]), np.maximum(densities, per_area[tap, coil])
    pair = unit.main_pair
    for number, stated in enumerate(unit.coils):
        material = density = resistance = mass = ohmic = eddy = None
        if conductor := stated.conductor:
            length = stated.turns * np.pi * (stated.inner + stated.outer)
            material, density = conductor.metal.name, float(densities[number]) / 1e6
            resistance = conductor.metal.resistivity(unit.reference_temperature_c) * length / conductor.area
            mass = conductor.metal.density * length * conductor.area * unit.phases * unit.copies
            if pair:
                ohmic, eddy = float(loads[pair].ohmic[0, number]), float(loads[pair].eddy[0, number])
        name = unit.windings[stated.winding].name
        yield CoilData(
            name=stated.name,
            winding=name,
            turns=stated.turns,
            material=material,
            current_a=float(currents[number]),
            current_density_a_per_mm2=density,
            resistance_ohm=resistance,
            mass_kg=mass,
            ohmic_loss_w=ohmic,
            eddy_loss_w=eddy,
        )
