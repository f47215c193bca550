"""What network and parallel studies return. Every field is also a field of the JSON; unknown values are None."""

from dataclasses import dataclass

from shortcircuit.withstand.checks import Status
from transformer.doubts.records import Doubt, Term
from transformer.results.records import Record, Verdict

Three = tuple[float, float, float]


@dataclass(frozen=True)
class BusData:
    """Thevenin impedances in ohms. Zero sequence is None where there is no way to earth, or no data."""

    bus: str
    voltage_kv: float
    voltage_factor: float
    base_kv: float
    base_ohm: float
    r1_ohm: float
    x1_ohm: float
    r2_ohm: float
    x2_ohm: float
    r0_ohm: float | None
    x0_ohm: float | None


@dataclass(frozen=True)
class ElementData:
    """Positive sequence before correction, in ohms at `bus`. `part` is a pair or star leg of a transformer."""

    element: str
    part: str
    bus: str
    r_ohm: float
    x_ohm: float
    r_pu: float
    x_pu: float
    correction: float


@dataclass(frozen=True)
class Currents:
    """Phases are a, b, c and sequences 0, 1, 2. In a branch, they run from `bus` into `element`."""

    element: str | None
    bus: str
    phases_ka: Three
    phases_deg: Three
    sequences_ka: Three
    sequences_deg: Three
    earth_ka: float
    power_mva: float


@dataclass(frozen=True)
class NeutralCurrent:
    element: str
    bus: str
    current_ka: float
    angle_deg: float


@dataclass(frozen=True)
class Voltages:
    """To earth."""

    bus: str
    phases_kv: Three
    phases_deg: Three
    sequences_kv: Three
    sequences_deg: Three


@dataclass(frozen=True)
class Detail:
    """Angles refer to phase a at the fault, before it."""

    fault: Currents
    branches: tuple[Currents, ...]
    neutrals: tuple[NeutralCurrent, ...]
    voltages: tuple[Voltages, ...]


@dataclass(frozen=True)
class BusFault:
    """`current_ka` is in the largest line. `detail` is there when one bus was asked for."""

    bus: str
    kind: str
    current_ka: float | None
    earth_ka: float | None
    power_mva: float | None
    kappa: float | None
    peak_ka: float | None
    thermal_ka: float | None
    breaking_ka: float | None
    earth_fault_factor: float | None
    note: str | None
    detail: Detail | None


@dataclass(frozen=True)
class Sized:
    """The least ohms or the largest rating that keeps to the limit. `percent` is on a reactor's rating.

    `status` says whether such a value exists, and `present_ka` what flows with the value that the file has.
    """

    name: str
    element: str
    vary: str
    value: float | None
    unit: str
    percent: float | None
    present_ka: float | None
    status: Status
    note: str | None


@dataclass(frozen=True)
class Duty:
    """`status` is None for a figure that is held against nothing."""

    equipment: str
    quantity: str
    value: float | None
    limit: float | None
    unit: str
    status: Status | None
    needs: str | None


@dataclass(frozen=True)
class RelaySetting:
    """The pickup must lie from `lower_a` to `upper_a`, in secondary amperes."""

    relay: str
    line: str
    bus: str
    capacitive_current_a: float | None
    least_current_a: float | None
    least_current_bus: str | None
    lower_a: float | None
    upper_a: float | None
    pickup_a: float | None
    ct_ratio: float
    time_s: float
    status: Status
    note: str | None


@dataclass(frozen=True)
class NetworkResult(Record):
    """`verdict` covers the duties, the relays and the sizing, and is None where there are none."""

    format: int
    name: str
    method: str
    case: str
    period: str
    base_mva: float
    verdict: Verdict | None
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    buses: tuple[BusData, ...]
    elements: tuple[ElementData, ...]
    faults: tuple[BusFault, ...]
    sizing: tuple[Sized, ...]
    duties: tuple[Duty, ...]
    relays: tuple[RelaySetting, ...]
    doubts: tuple[Doubt, ...] = ()
    confirmed: tuple[Doubt, ...] = ()
    terms: tuple[Term, ...] = ()


@dataclass(frozen=True)
class Condition:
    name: str
    value: float
    limit: float
    unit: str
    status: Status
    note: str | None


@dataclass(frozen=True)
class Share:
    """Circulating current flows at no load. The load's share is at the usable power."""

    name: str
    power_mva: float
    rated_current_ka: float
    z_percent: float
    no_load_kv: float
    circulating_ka: float
    circulating_primary_ka: float
    circulating_primary_mva: float
    loading_percent: float | None
    share_percent: float | None


@dataclass(frozen=True)
class Sharing:
    """`usable_mva` is the load's current at rated voltage, and `usable_mw` what reaches it at the loaded bus.

    `first_pass_mw` is the textbook shortcut, at rated voltage and with load and circulating current at right angles.
    """

    supply_kv: float
    power_factor: float
    voltage_difference_kv: float
    no_load_bus_kv: float
    no_load_supply_ka: float
    usable_mva: float | None
    usable_mw: float | None
    loaded_bus_kv: float | None
    first_pass_mw: float | None
    units: tuple[Share, ...]


@dataclass(frozen=True)
class Compensation:
    """At rated voltage and without active losses. The power factor is that on the supply side."""

    load_mw: float
    load_mvar: float
    transformer_mvar: float
    first_pass_mvar: float | None
    capacitor_mvar: float | None
    secondary_mva: float
    supply_mvar: float
    supply_mva: float
    supply_power_factor: float


@dataclass(frozen=True)
class ParallelResult(Record):
    """`verdict` says whether the units may run together, and is None for one unit."""

    format: int
    verdict: Verdict | None
    assumptions: tuple[str, ...]
    conditions: tuple[Condition, ...]
    sharing: Sharing
    compensation: Compensation | None
    doubts: tuple[Doubt, ...] = ()
    confirmed: tuple[Doubt, ...] = ()
