"""The loss outside the coils: in the tank, the leads and the clamps."""

from dataclasses import dataclass, replace

import numpy as np

from geometry.conductor import COPPER, skin_effect
from geometry.shapes import Array
from shortcircuit.circuit.unit import Unit, Winding

# An estimate for clamps and flitch plates: watts for one var of leakage at 50 Hz.
CLAMPS_PER_VAR = 0.002
# Leads that are not described are of copper, and carry their rated current at this density.
LEAD_DENSITY = 3e6


@dataclass(frozen=True, eq=False)
class Stray:
    """As resistances. The tank's are [source, source], for one limb."""

    tank: Array
    tank_in_zero_sequence: Array
    leads: Array  # [winding]: in each line
    clamps_per_var: float

    def scaled(self, scale: float) -> "Stray":
        """The zero sequence keeps the tank's own loss, since its flux takes another path."""
        return replace(
            self, tank=scale * self.tank, leads=scale * self.leads, clamps_per_var=scale * self.clamps_per_var
        )


def clamps_per_var(frequency: float) -> float:
    """The loss in structural steel goes with f^0.8, and a var with f."""
    return float(CLAMPS_PER_VAR * (frequency / 50) ** -0.2)


def usual_lead_length(unit: Unit) -> float:
    """From the coils' middle past the yoke, one pitch to the terminal, and half a pitch to join the phases."""
    frame = unit.frame
    return frame.window_height / 2 + frame.yoke_height + frame.pitch * (1.5 if unit.phases == 3 else 0.5)


def lead_resistance(unit: Unit, winding: Winding) -> float:
    if winding.connection.buried:
        return 0.0
    leads, current = winding.leads, unit.line_current(winding)
    resistivity = (leads.metal if leads else COPPER).resistivity(unit.reference_temperature_c)
    if leads is None:
        return resistivity * usual_lead_length(unit) * LEAD_DENSITY / current
    skin = skin_effect(min(leads.thickness, leads.width), unit.omega, resistivity, 1.0)
    return resistivity * (leads.length or usual_lead_length(unit)) / (leads.thickness * leads.width) * (1 + skin)


def lead_resistances(unit: Unit) -> Array:
    return np.array([lead_resistance(unit, winding) for winding in unit.windings])
