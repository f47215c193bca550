"""Definite-time earth-fault relays on radial feeders: each one's pickup window and its time."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import sqrt

from shortcircuit.circuit.faults import FaultKind
from shortcircuit.network.protection import graded_time, pickup_window
from shortcircuit.network.topology import groups
from shortcircuit.withstand import standards, through_fault
from shortcircuit.withstand.checks import Status
from transformer.files.keys import find_name
from transformer.files.problems import InputError, Problem
from transformer.network.bus_faults import Faults
from transformer.network.elements import earth_susceptance
from transformer.network.model import Network
from transformer.network.records import RelaySetting
from transformer.network.schema import Relay, Settings
from transformer.withstand.records import ThroughFault

EARTH_FAULTS: tuple[FaultKind, ...] = ("line_to_earth", "line_to_line_to_earth")


@dataclass(frozen=True)
class Feeder:
    """What lies beyond a relay. Lines in parallel with its own share that with it."""

    line: str
    bus: int
    beyond: frozenset[int]
    circuits: int


def _feeder(name: str, stated: Relay, network: Network) -> Feeder | Problem:
    file = network.file
    line = find_name(stated.line, file.lines) or stated.line
    ends = {key: tuple(map(network.bus, e.buses)) for table in (file.lines, file.reactors) for key, e in table.items()}
    near = network.bus(stated.bus) if stated.bus else ends[line][0]
    far = sum(ends[line]) - near
    zone = groups(len(network.voltages), ((a, b) for a, b in ends.values() if {a, b} != {near, far}))
    if zone[near] == zone[far]:
        return Problem(
            f"relays.{name}.line", stated.line, "lies in a ring, which needs directional relays; open the ring"
        )
    beyond = frozenset(bus for bus, number in enumerate(zone) if number == zone[far])
    if any(network.bus(feeder.bus) in beyond for feeder in file.feeders.values()):
        return Problem(
            f"relays.{name}.bus",
            network.bus_names[near],
            "looks towards a feeder; name the line's end that is nearer the source",
        )
    circuits = sum(file.lines[key].circuits for key in file.lines if set(ends[key]) == {near, far})
    return Feeder(line, near, beyond, circuits)


def _capacitive_current(feeder: Feeder, network: Network, settings: Settings) -> float | None:
    """What it sends back through the relay when the fault is on another feeder."""
    lines, voltage = network.file.lines, network.voltages[feeder.bus]
    shares = {
        name: lines[feeder.line].circuits / feeder.circuits
        for name, e in lines.items()
        if set(map(network.bus, e.buses)) <= feeder.beyond
    }
    shares[feeder.line] = 1.0
    if any(lines[name].c0_uf_per_km is None and lines[name].capacitive_a_per_km is None for name in shares):
        return None
    return sum(
        share * sqrt(3) * voltage * earth_susceptance(lines[name], voltage, settings.frequency_hz)
        for name, share in shares.items()
    )


def _least_currents(feeders: list[Feeder], faults: Faults) -> Iterator[tuple[float, int] | None]:
    """The least residual current through each relay, and the bus whose fault gives it."""
    ports = {e.name: e.buses for e in faults.grid.elements}
    least: dict[Feeder, tuple[float, int]] = {}
    for kind in EARTH_FAULTS:
        currents = faults.currents(kind)
        for place, bus in enumerate(faults.buses):
            flows = faults.spread(place, currents).currents
            for feeder in (feeder for feeder in feeders if bus in feeder.beyond):
                found = round(3 * float(abs(flows[feeder.line][0, ports[feeder.line].index(feeder.bus)])), 3), bus
                least[feeder] = min(least.get(feeder, found), found)
    return (None if faults.grid.zones.lacks[feeder.bus] else least[feeder] for feeder in feeders)


def _earthing_beyond(feeder: Feeder, faults: Faults) -> str | None:
    """An earthed neutral on the feeder, which sends more than capacitive current to faults elsewhere."""
    for element in faults.grid.elements:
        for port in (port for served in element.neutrals for port in served):
            if element.buses[port] in feeder.beyond:
                return element.name
    return None


def _levels(feeders: list[Feeder]) -> list[int]:
    """How many relays stand in a row beyond each."""
    levels = [0] * len(feeders)
    order = sorted(range(len(feeders)), key=lambda i: len(feeders[i].beyond))
    for place, i in enumerate(order):
        levels[i] = max((levels[j] + 1 for j in order[:place] if feeders[j].bus in feeders[i].beyond), default=0)
    return levels


def relay_settings(network: Network, settings: Settings, assumptions: list[str]) -> Iterator[RelaySetting]:
    file, rules = network.file, network.file.protection
    found = [_feeder(name, stated, network) for name, stated in file.relays.items()]
    if problems := [problem for problem in found if isinstance(problem, Problem)]:
        raise InputError(problems)
    feeders = [feeder for feeder in found if isinstance(feeder, Feeder)]
    faults = Faults(
        network, settings.model_copy(update={"case": rules.case}), sorted({bus for f in feeders for bus in f.beyond})
    )
    assumptions += [*faults.assumptions, f"The relays' least currents are from the {rules.case} case."]
    for (name, stated), feeder, weakest, level in zip(
        file.relays.items(), feeders, _least_currents(feeders, faults), _levels(feeders), strict=True
    ):
        capacitive = (
            _capacitive_current(feeder, network, settings)
            if stated.capacitive_current_a is None
            else stated.capacitive_current_a
        )
        least, at = (weakest[0], network.bus_names[weakest[1]]) if weakest else (None, None)
        if stated.least_current_a is not None:
            least, at = stated.least_current_a, None
        low, high = pickup_window(
            capacitive or 0,
            least or 0,
            stated.ct_ratio,
            rules.safety_factor,
            rules.sensitivity_factor,
            rules.reset_ratio,
        )
        status: Status
        if capacitive is None or least is None:
            lacks = (
                faults.grid.zones.lacks[feeder.bus]
                if least is None
                else "the earth capacitance of every line of its feeder"
            )
            status, note = "not_assessed", f"needs {lacks}"
        elif low >= high:
            status, note = "fail", "no setting exists: use a directional relay, or more earth-fault current"
        elif stated.capacitive_current_a is None and (earthing := _earthing_beyond(feeder, faults)):
            status = "not_assessed"
            note = f"needs capacitive_current_a, with what the neutral of {earthing} sends to faults elsewhere"
        elif stated.pickup_a and not low <= stated.pickup_a <= high:
            status, note = "fail", "the pickup is outside the window"
        else:
            status, note = "pass", None
        yield RelaySetting(
            relay=name,
            line=feeder.line,
            bus=network.bus_names[feeder.bus],
            capacitive_current_a=capacitive,
            least_current_a=least,
            least_current_bus=at,
            lower_a=None if capacitive is None else low,
            upper_a=None if least is None else high,
            pickup_a=stated.pickup_a,
            ct_ratio=stated.ct_ratio,
            time_s=graded_time(rules.last_time_s, rules.step_s, level),
            status=status,
            note=note,
        )


def supplies(network: Network) -> dict[str, tuple[ThroughFault, list[str]]]:
    """For each transformer whose secondary feeds relays: its through-fault curve on that side, and those relays."""
    file, found = network.file, {}
    series = (
        (network.bus(e.buses[0]), network.bus(e.buses[1])) for e in (*file.lines.values(), *file.reactors.values())
    )
    zone = groups(len(network.voltages), series)
    zones = {
        name: zone[network.bus(file.lines[find_name(r.line, file.lines) or r.line].buses[0])]
        for name, r in file.relays.items()
    }
    for name, stated in file.transformers.items():
        for number, terminal in list(enumerate(stated.windings))[1:]:
            if terminal.bus and (
                fed := [relay for relay, at in zones.items() if at == zone[network.bus(terminal.bus)]]
            ):
                data = network.units[name]
                power = data.pair_powers[0, number]
                largest, category = (
                    data.power / power / abs(data.pairs[0, number]),
                    standards.category("ieee", data.power, 3),
                )
                rated = power / (sqrt(3) * data.rated_voltages[number])
                found[name] = (
                    ThroughFault(
                        between=(name, terminal.bus),
                        category=category,
                        rated_current_a=rated,
                        largest_pu=largest,
                        thermal=through_fault.thermal_curve(largest),
                        mechanical=through_fault.mechanical_curve(category, largest),
                        design_limit=None,
                    ),
                    fed,
                )
    return found
