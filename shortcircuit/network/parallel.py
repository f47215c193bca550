"""Transformers side by side on a stiff supply, and the reactive power of one under load."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import sqrt

import numpy as np
from scipy.optimize import brentq

from geometry.shapes import Phasors


@dataclass(frozen=True, eq=False)
class Bank:
    """Each unit as seen from the common secondary bus, per phase."""

    emfs: Phasors
    impedances: Phasors
    rated_currents: Sequence[float]

    def bus_voltage(self, load_admittance: complex) -> complex:
        return complex((self.emfs / self.impedances).sum() / ((1 / self.impedances).sum() + load_admittance))

    def currents(self, load_admittance: complex) -> Phasors:
        return (self.emfs - self.bus_voltage(load_admittance)) / self.impedances

    def heaviest(self, load_admittance: complex) -> float:
        return float((abs(self.currents(load_admittance)) / self.rated_currents).max())

    def load_in_quadrature(self) -> float:
        """The load current that fills one unit, were it at right angles to the circulating current."""
        room = np.sqrt(np.maximum(np.square(self.rated_currents) - abs(self.currents(0)) ** 2, 0))
        return float((room * abs(self.impedances * (1 / self.impedances).sum())).min())

    def largest_load(self, power_factor: float) -> complex | None:
        """The lagging load, as an admittance, that brings one unit to its rated current."""
        direction = complex(power_factor, -sqrt(1 - power_factor**2)) * sum(self.rated_currents) / abs(self.emfs[0])
        if self.heaviest(0) >= 1 or self.heaviest(1e3 * direction) <= 1:
            return None
        return complex(direction * brentq(lambda size: self.heaviest(size * direction) - 1, 0, 1e3))


def reactive_consumption(rating: float, no_load_pu: float, x_pu: float, load: float) -> float:
    """Q = S_r·(i0 + x·(S/S_r)²)."""
    return rating * (no_load_pu + x_pu * (load / rating) ** 2)


def tangent(power_factor: float) -> float:
    return sqrt(1 - power_factor**2) / power_factor


def secondary_reactive_for(
    supply_reactive: float, rating: float, no_load_pu: float, x_pu: float, power: float
) -> float | None:
    """The Q at the secondary that draws `supply_reactive`: the root of Q + S_r·i0 + x·(P² + Q²)/S_r."""
    a, constant = x_pu / rating, reactive_consumption(rating, no_load_pu, x_pu, power) - supply_reactive
    discriminant = 1 - 4 * a * constant
    return -2 * constant / (1 + sqrt(discriminant)) if discriminant >= 0 else None
