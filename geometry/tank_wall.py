"""What a tank's wall is made of, and its surface impedance."""

from cmath import exp, sqrt
from dataclasses import dataclass, replace
from math import inf
from math import sqrt as real_sqrt

from geometry.shapes import MU0

IDEAL = complex(inf)
# Of structural steel, in Fröhlich's curve.
SATURATION = 1.9
# σ·δ·Z_s is 1 + j in a linear wall. Stepping that curve through time, with δ from B/H at the field's peak, moves it
# towards this with the square of the saturation.
SATURATED = 1.55 + 1.05j


@dataclass(frozen=True)
class Sheet:
    """`permeability` is relative. In a sheet that `saturates` it is that in a weak field, and `scale` multiplies B."""

    conductivity: float
    permeability: float = 1.0
    thickness: float = inf
    saturates: bool = False
    scale: float = 1.0

    def depth(self, behind: complex, field_rms: float, omega: float) -> complex:
        """Z_s/(j·ω·μ0) of a plane wave, as of a transmission line that ends in `behind`."""
        unsaturated = 1 / (1 + self.saturates * MU0 * self.permeability * real_sqrt(2) * field_rms / SATURATION)
        permeability = 1 + self.scale * (self.permeability - 1) * unsaturated
        rate = sqrt(1j * omega * MU0 * permeability * self.conductivity)
        own = permeability / rate * (1 + (1 - unsaturated) ** 2 * (SATURATED / (1 + 1j) - 1))
        if rate.real * self.thickness > 20:
            return own
        echo = (behind - own) / (behind + own) * exp(-2 * rate * self.thickness)
        return own * (1 + echo) / (1 - echo)


MILD_STEEL = Sheet(6e6, 1000, saturates=True)
STAINLESS_STEEL = Sheet(1.35e6)
SHUNT = Sheet(1e3, 1000)  # laminated, so that it hardly conducts


@dataclass(frozen=True)
class Wall:
    """`sheets` run from the inside. `open_air` is the depth of the air beyond them, and is infinite for ideal iron."""

    sheets: tuple[Sheet, ...]
    open_air: float

    @property
    def saturates(self) -> bool:
        return bool(self.sheets) and self.sheets[0].saturates

    def depth(self, field_rms: float, omega: float) -> complex:
        """The thickness of air that would carry as much flux along the wall, with a lag for its loss."""
        found = complex(self.open_air)
        for number in reversed(range(len(self.sheets))):
            # Steel behind a screen or shunt meets little of the field.
            found = self.sheets[number].depth(found, 0.0 if number else field_rms, omega)
        return found

    def scaled(self, scale: float) -> "Wall":
        return replace(self, sheets=tuple(replace(s, scale=scale) if s.saturates else s for s in self.sheets))


@dataclass(frozen=True)
class Walls:
    """The likely wall, and the `ends` of what it could be. `doubt` says why, if not for the steel's scatter."""

    name: str
    usual: Wall
    ends: tuple[Wall, ...] = ()
    doubt: str | None = None

    @property
    def steel(self) -> Wall | None:
        """The wall whose field sets the saturation. Behind a lining, that is the bare steel of the range."""
        return next((wall for wall in (self.usual, *self.ends) if wall.saturates), None)

    def extremes(self, field_rms: float, omega: float) -> tuple[complex, complex]:
        """The depths that give the least and the most reactance."""
        depths = sorted((wall.depth(field_rms, omega) for wall in (self.usual, *self.ends)), key=abs)
        return depths[0], depths[-1]
