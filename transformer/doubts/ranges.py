"""What real units have. The ranges are engineering judgement, set wide: they catch slips, and judge no design."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from typing import Any

from transformer.doubts.records import Doubt
from transformer.files.keys import Table
from transformer.results.wording import number

POINT = "Look for a slipped unit or decimal point; 1.500 is one and a half."


@dataclass(frozen=True)
class Usual:
    low: float = 0.0
    high: float = inf
    unit: str = ""

    def __contains__(self, figure: float) -> bool:
        return self.low * (1 - 1e-9) <= figure <= self.high * (1 + 1e-9)

    def shown(self, figure: float) -> str:
        text = number(figure, 3)
        return f"{text.rstrip('0').rstrip('.') if '.' in text else text} {self.unit}".strip()

    def against(self, figure: float) -> str:
        return f"at least {self.shown(self.low)}" if figure < self.low else f"at most {self.shown(self.high)}"


@dataclass(frozen=True)
class Keys:
    """One table of a file, and the path that leads to it."""

    path: str
    table: Table

    def __getitem__(self, name: str) -> Any:
        return getattr(self.table, name)

    def doubt(self, name: str, finding: str, slip: str = POINT) -> Doubt:
        return Doubt(f"{self.path}.{name}".lstrip("."), self[name], finding, slip)

    def hold(self, name: str, usual: Usual, slip: str = POINT) -> Iterator[Doubt]:
        """The key's own value, if it is stated."""
        if name in self.table.model_fields_set and self[name] is not None and self[name] not in usual:
            yield self.doubt(name, f"{usual.against(self[name])} is usual here", slip)

    def hold_figure(self, name: str, what: str, figure: float, usual: Usual, slip: str = POINT) -> Iterator[Doubt]:
        """A figure that follows from the key. `what` has a {} for it."""
        if figure not in usual:
            said = usual.shown(figure).join(what.split("{}", 1))
            yield self.doubt(name, f"{said}, where {usual.against(figure)} is usual", slip)


WINDING_PROOF_STRESS = {"copper": Usual(30, 320, "MPa"), "aluminium": Usual(15, 180, "MPa")}
BAR_PROOF_STRESS = {"copper": Usual(30, 400, "MPa"), "aluminium": Usual(15, 260, "MPa")}
# Of switchgear, and so the likeliest to be typed as MVA.
RATED_KILOAMPERES = (8, 12.5, 16, 20, 25, 31.5, 40, 50, 63)
BY_METAL = "Is it the tensile strength, or another metal's?"


def frequency_doubts(keys: Keys) -> Iterator[Doubt]:
    if keys["frequency_hz"] not in (50, 60):
        yield keys.doubt(
            "frequency_hz", "public systems have 50 or 60 Hz", "Confirm it for a railway, ship or aircraft."
        )


def usual_impedance(power: float, co_ratio: float = 1.0) -> Usual:
    """Of the main pair, on its own rating. An auto's is lower by the share of the power that it transforms."""
    return Usual((2.5 if power >= 5e6 else 0.8) * co_ratio, 50 if power >= 5e6 else 25, "%")


def usual_loss_percent(power: float) -> float:
    """Load loss over rating: 1.3 % at 100 kVA, 0.3 % at 60 MVA."""
    return float(3.5 * (power / 1e3) ** -0.22)


def usual_r_over_x(line_voltage: float) -> Usual:
    return Usual(high=0.5 if line_voltage > 36e3 else 1.5 if line_voltage > 1e3 else 2.9)


def weak_source_doubts(keys: Keys, power: float, line_voltage: float, rating: float | None) -> Iterator[Doubt]:
    """`rating` is that of the transformer that this source alone feeds."""
    name = "fault_power_mva" if keys["fault_power_mva"] else "fault_current_ka"
    slip = (
        f"Is it in {'kA' if keys['fault_power_mva'] else 'other units'}? Confirm it for a generator or a weak network."
    )
    if line_voltage > 1e3:
        kiloamperes = power / (3**0.5 * line_voltage) / 1e3
        yield from keys.hold_figure(
            name,
            f"that is {{}} at {line_voltage / 1e3:g} kV",
            kiloamperes,
            Usual(4 if keys["fault_power_mva"] in RATED_KILOAMPERES else 1.5, unit="kA"),
            slip,
        )
    if rating:
        yield from keys.hold_figure(
            name, "it is {} the transformer's rating", power / rating, Usual(4, unit="times"), slip
        )


def bar_doubts(keys: Keys, widest_spacing_mm: float) -> Iterator[Doubt]:
    yield from keys.hold("proof_stress_mpa", BAR_PROOF_STRESS[keys["material"]], BY_METAL)
    yield from keys.hold("span_mm", Usual(50, unit="mm"))
    yield from keys.hold("spacing_mm", Usual(high=widest_spacing_mm, unit="mm"))
    yield from keys.hold("thickness_mm", Usual(high=max(45, min(keys["width_mm"], 160)), unit="mm"))
    yield from keys.hold("width_mm", Usual(high=450, unit="mm"))
