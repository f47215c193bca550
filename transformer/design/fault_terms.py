"""The standard's rules and the networks for one design, with every default noted."""

from dataclasses import fields

from geometry.shapes import MM
from shortcircuit.circuit.unit import Unit
from shortcircuit.withstand import standards
from shortcircuit.withstand.standards import Limits, Rules, Standard
from transformer.design.materials import scaled
from transformer.design.model import FaultTerms, Plate, System
from transformer.design.schema import Design, Network
from transformer.files.keys import find_name


def _category(plate: Plate, unit: Unit, standard: Standard) -> int:
    # IEEE classes each unit of a bank; IEC classes the bank.
    if standard == "ieee" and plate.is_bank:
        return standards.category(standard, plate.power / 3, 1)
    return standards.category(standard, plate.power, unit.phases)


def _rules(design: Design, plate: Plate, unit: Unit, assumptions: list[str]) -> Rules:
    stated, standard, dry = design.withstand, plate.standard, plate.dry_class
    start = stated.start_temperature_c
    if stated.standard is None:
        assumptions.append("The standard is IEC 60076-5.")
    if design.rating.insulation is None:
        assumptions.append("The unit is liquid-immersed.")
    if start is None:
        start = standards.start_temperature(standard, dry, plate.winding_rise)
        assumptions.append(f"The windings are at {start:g} °C before the fault.")
    if design.rating.reference_temperature_c is None:
        assumptions.append(f"Resistances are at {unit.reference_temperature_c:g} °C.")
    if standard == "ieee":
        assumptions.append("IEEE C57.12.00 sets no stress limits, so those of IEC 60076-5, Annex A, are used.")
    overrides, usual = {}, Limits()
    for limit in fields(Limits):
        key, scale = (limit.name, 1.0) if hasattr(stated.limits, limit.name) else (f"{limit.name}_mpa", 1e6)
        if value := getattr(stated.limits, key):
            overrides[limit.name] = value * scale
            assumptions.append(
                f"withstand.limits.{key} = {value:g} replaces the usual {getattr(usual, limit.name) / scale:g}."
            )
    if stated.limits.temperature_c:
        assumptions.append(f"withstand.limits.temperature_c = {stated.limits.temperature_c:g} replaces the standard's.")
    category = _category(plate, unit, standard)
    return Rules(
        standard=standard,
        category=category,
        dry_class=dry,
        start_temperature_c=start,
        duration=stated.duration_s or 2.0,
        limits=Limits(**overrides),
        temperature_limit_c=stated.limits.temperature_c,
    )


def _system(design: Design, plate: Plate, unit: Unit, number: int, network: Network) -> System:
    voltage = unit.windings[number].line_voltage
    power = scaled(network.fault_power_mva, 1e6) or 1e3 * (network.fault_current_ka or 0) * unit.line_factor * voltage
    practice = design.withstand.practice or ("north_american" if unit.frequency == 60 else "european")
    # A single-phase unit may hang between line and earth, on a system of √3 times its voltage.
    default = standards.default_system_power(
        "ieee" if plate.standard == "ieee" else practice, voltage * (3**0.5 if unit.phases == 1 else 1)
    )
    return System(
        winding=number,
        fault_power=power or default,
        is_default_power=not power,
        r_over_x=network.r_over_x if "r_over_x" in network.model_fields_set else None,
        r0_over_x0=network.r0_over_x0,
        z0_over_z1=network.z0_over_z1,
        is_earthed=network.earthed,
    )


def _systems(design: Design, plate: Plate, unit: Unit) -> tuple[System, ...]:
    """Without any, the standard's default feeds the highest voltage."""
    names = [winding.name for winding in unit.windings]
    stated = {names.index(find_name(name, names) or name): network for name, network in design.network.items()}
    networks = stated or {unit.highest_winding: Network()}
    return tuple(_system(design, plate, unit, number, networks[number]) for number in sorted(networks))


def fault_terms_of(design: Design, plate: Plate, unit: Unit) -> FaultTerms:
    stated, assumptions = design.withstand, list[str]()
    return FaultTerms(
        rules=_rules(design, plate, unit, assumptions),
        ieee_category=_category(plate, unit, "ieee"),
        systems=_systems(design, plate, unit),
        duration=stated.duration_s,
        peak_factor=stated.peak_factor,
        current_cap=stated.limits.current_cap_pu,
        misalignment=scaled(stated.axial_tolerance_mm, MM),
        assumptions=tuple(assumptions),
    )
