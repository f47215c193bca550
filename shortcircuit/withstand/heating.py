"""Adiabatic heating in a fault. Current densities are rms, in A/m²; temperatures are in °C."""

from dataclasses import dataclass
from math import expm1, log1p, sqrt

from geometry.conductor import COPPER, Metal

POUND = 0.45359237


def iec_constant(metal: Metal) -> float:
    """In (A/mm²)²·s."""
    return 106_000 if metal is COPPER else 45_700


def iec_temperature(metal: Metal, start: float, density: float, duration: float) -> float:
    """θ1 = θ0 + 2·(θ0 + 235)/(106000/(J²·t) − 1), IEC 60076-5, 4.1.5; 225 and 45700 for aluminium.

    The formula has a pole. The result stops at the melting point, well before it.
    """
    used = (density / 1e6) ** 2 * duration / iec_constant(metal)
    if used >= 1:
        return metal.melting_c
    return min(start + 2 * (start + metal.inferred_zero_c) * used / (1 - used), metal.melting_c)


def iec_permitted_heat(metal: Metal, start: float, limit: float) -> float:
    """The J²·t, in (A/m²)²·s, at which `iec_temperature` reaches the limit."""
    return 1e12 * iec_constant(metal) * (limit - start) / (limit + start + 2 * metal.inferred_zero_c)


@dataclass(frozen=True)
class IeeeHeating:
    """Tf = Ts + (Tk + Ts)·m·(1 + E + 0.6·m), IEEE C57.12.00, 7.4, which works in pounds of conductor."""

    metal: Metal
    start: float
    eddy: float  # E: eddy loss over I²R loss, at the starting temperature
    insulation: float  # its section over the conductor's

    @property
    def absolute_start(self) -> float:
        """Tk + Ts."""
        return (234.5 if self.metal is COPPER else 225) + self.start

    def capacity(self, final: float) -> float:
        """C, in J/(lb·K)."""
        if self.metal is COPPER:
            return 174 + 0.0225 * (self.start + final) + 110 * self.insulation
        return 405 + 0.1 * (self.start + final) + 360 * self.insulation

    def m(self, heat: float, final: float) -> float:
        """m = Ws·t/(C·(Tk + Ts)), for `heat` = J²·t."""
        joules_per_pound = heat * self.metal.resistivity(self.start) / self.metal.density * POUND
        return joules_per_pound / (self.capacity(final) * self.absolute_start)

    def temperature(self, density: float, duration: float) -> float:
        final = self.start
        for _ in range(8):
            m = self.m(density**2 * duration, final)
            # The standard's series holds to m = 0.6; far beyond, the exponential it stands for is higher.
            rise = max(m * (1 + self.eddy + 0.6 * m), expm1(min(m, 10)))
            final = min(self.start + self.absolute_start * rise, self.metal.melting_c)
        return final

    def permitted_heat(self, limit: float) -> float:
        rise = (limit - self.start) / self.absolute_start
        m = (sqrt((1 + self.eddy) ** 2 + 2.4 * rise) - 1 - self.eddy) / 1.2
        return min(m, log1p(rise)) / self.m(1, limit)
