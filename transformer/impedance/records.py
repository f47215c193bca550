"""Impedances and ratios. Every field is also a field of the JSON; unknown values are None."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypedDict

from transformer.results.records import Basis


class TapFields(TypedDict):
    """Which tap a row is for: the position of the first tapped winding, and that of each."""

    tap: int
    taps: Mapping[str, int]


@dataclass(frozen=True)
class Impedance:
    """The first winding is supplied and gives the base voltage, the second is shorted, others are open."""

    between: tuple[str, str]
    tap: int
    taps: Mapping[str, int]
    base_mva: float
    x_percent: float
    r_percent: float | None
    z_percent: float | None
    x_ohm: float
    rogowski_x_percent: float | None
    basis: Basis


@dataclass(frozen=True)
class JointImpedance:
    """With several windings shorted at once, on the supplied one's rating."""

    supplied: str
    shorted: tuple[str, ...]
    tap: int
    taps: Mapping[str, int]
    base_mva: float
    x_percent: float
    r_percent: float | None
    z_percent: float | None


@dataclass(frozen=True)
class StarLeg:
    """One leg of a three-winding unit's star equivalent. A negative leg is normal."""

    winding: str
    tap: int
    taps: Mapping[str, int]
    base_mva: float
    x_percent: float
    r_percent: float | None


@dataclass(frozen=True)
class ZeroSequence:
    """With the other terminals open. The values are None where only magnetising current can flow."""

    winding: str
    tap: int
    taps: Mapping[str, int]
    base_mva: float
    x_percent: float | None
    x_ohm: float | None
    r_percent: float | None
    r_ohm: float | None
    basis: Basis
    x_percent_range: tuple[float, float] | None
    neutral_current_a: float | None
    neutral_duration_s: float | None
    note: str | None


@dataclass(frozen=True)
class Ratio:
    """Of the first winding to another, at no load. `lag_deg` is how far the other lags."""

    between: tuple[str, str]
    tap: int
    taps: Mapping[str, int]
    voltages_kv: tuple[float, float]
    ratio: float
    error_percent: float
    lag_deg: float


@dataclass(frozen=True)
class CoilPair:
    """Rogowski's factor and reactance between two stacks of coils, referred to `turns`."""

    coils: tuple[str, str]
    k: float
    x_ohm: float
    turns: float


@dataclass(frozen=True)
class ZigzagMutual:
    """The mutual reactance of two halves, with the nearer half's factor (ab) and the further one's (cb)."""

    halves: tuple[str, str]
    primary: str
    x_ab_ohm: float
    x_cb_ohm: float


@dataclass(frozen=True)
class Rogowski:
    """`caveat` says why the formula does not apply to these coils, if it does not."""

    pairs: tuple[CoilPair, ...]
    mutuals: tuple[ZigzagMutual, ...]
    caveat: str | None = None
