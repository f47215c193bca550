"""The calculated circuit, by a chosen method."""

from geometry.field.axisymmetric import solve_between
from geometry.field.slices import window_section
from geometry.field.surroundings import Inductances, field_inductances
from shortcircuit.circuit.coupled import Circuit, Losses, build_circuit
from shortcircuit.circuit.losses import Conductors, places_round
from shortcircuit.circuit.stray import Stray, clamps_per_var, lead_resistances
from shortcircuit.circuit.tank import Tank, TankState
from transformer.design.model import Model
from transformer.impedance.rogowski import hand_inductances
from transformer.results.records import Method

# Per unit. Zero-sequence flux that stays in iron meets about this much, and above a hundredth of it
# a zero-sequence impedance is reported as open.
IRON_PATH = 1e5


def inductances(model: Model, method: Method) -> Inductances:
    unit, frame = model.unit, model.unit.frame
    if method == "rogowski":
        return hand_inductances(unit)
    if method == "field":
        return field_inductances(frame, unit.rings, unit.sources)
    matrix = solve_between(
        unit.rings, unit.sources, frame.limb.radius, frame.window_radius, frame.window_height
    ).inductance
    return Inductances(matrix, matrix)


def _iron_path(model: Model) -> float:
    unit = model.unit
    return float(IRON_PATH * unit.windings[0].base_impedance / (unit.omega * abs(model.wiring.voltages[0, 0]) ** 2))


def bare_circuit(model: Model, method: Method) -> Circuit:
    """Between ideal iron, with no loss but I²R."""
    return build_circuit(model.unit, model.wiring, inductances(model, method), _iron_path(model))


def stray_of(model: Model, state: TankState) -> Stray:
    unit = model.unit
    positive, zero = (-unit.omega * matrix.imag for matrix in (state.positive, state.zero[0]))
    return Stray(positive, zero, lead_resistances(unit), clamps_per_var(unit.frequency))


def _losses(model: Model, method: Method, state: TankState) -> Losses:
    """They always come from a field solution. Where the main pair's resistance is unknown, no stray loss is counted."""
    unit = model.unit
    places = {window_section(unit.frame): 1.0} if method == "axisymmetric" else places_round(unit)
    stray = stray_of(model, state) if unit.knows_resistance(*(unit.main_pair or (0,))) else None
    return Losses(Conductors.of(unit, places), stray, pushes_field=method != "rogowski")


def circuit_in_tank(model: Model, method: Method, tank: Tank, state: TankState) -> Circuit:
    unit, leakage, losses = model.unit, inductances(model, method), _losses(model, method, state)
    if tank.changes_leakage:
        leakage = Inductances(leakage.positive + state.positive.real, leakage.zero + state.zero[0].real)
    air = state.zero[1] if losses.stray else state.zero[1].real
    return build_circuit(unit, model.wiring, leakage, air or _iron_path(model), losses)
