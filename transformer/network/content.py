"""Network and parallel results as tables and sentences."""

from collections.abc import Iterator

from transformer.doubts.content import doubt_blocks, reservations, verdict_word
from transformer.network.records import BusFault, NetworkResult, ParallelResult, Three
from transformer.results.blocks import Block, Cell, Listing, Number, Text, grid
from transformer.results.wording import STATUS, number, words

METHODS = {"iec60909": "IEC 60909", "classical": "classical method"}


def _polar(sizes: Three, angles: Three) -> list[Cell]:
    return [
        Number(size, text=f"{number(size)} ∠{round(angle):d}°" if size else "0")
        for size, angle in zip(sizes, angles, strict=True)
    ]


def _detail(fault: BusFault) -> Iterator[Block]:
    if not (detail := fault.detail):
        return
    title = f"{words(fault.kind).capitalize()} at {fault.bus}"
    rows = (
        (c.element or "(the fault)", c.bus, *_polar(c.phases_ka, c.phases_deg), *c.sequences_ka)
        for c in (detail.fault, *detail.branches)
        if max(c.phases_ka) > 1e-5
    )
    yield grid(
        f"{title}: kA from each bus into the element", ("Element", "Bus", "Ia", "Ib", "Ic", "I0", "I1", "I2"), rows
    )
    yield grid(
        f"{title}: neutrals",
        ("Element", "Bus", "kA"),
        ((n.element, n.bus, n.current_ka) for n in detail.neutrals if n.current_ka > 1e-5),
    )
    voltages = ((v.bus, *_polar(v.phases_kv, v.phases_deg), *v.sequences_kv) for v in detail.voltages)
    yield grid(f"{title}: kV to earth", ("Bus", "Ua", "Ub", "Uc", "U0", "U1", "U2"), voltages)


def network_blocks(result: NetworkResult) -> Iterator[Block]:
    yield Text(f"{result.name}\n{METHODS[result.method]} · {result.case} currents · {result.period} period".strip())
    buses = (
        (
            b.bus,
            Number(b.voltage_kv, text=f"{b.voltage_kv:g}"),
            Number(b.voltage_factor, 3),
            b.r1_ohm,
            b.x1_ohm,
            b.r0_ohm,
            b.x0_ohm,
        )
        for b in result.buses
    )
    yield grid("Thevenin impedances", ("Bus", "kV", "c", "R1 Ω", "X1 Ω", "R0 Ω", "X0 Ω"), buses)
    faults = (
        (
            f.bus,
            words(f.kind),
            f.current_ka,
            f.earth_ka if f.kind.endswith("earth") else "",
            f.power_mva,
            f.peak_ka,
            f.thermal_ka,
            f.breaking_ka,
            Number(f.earth_fault_factor, 3) if f.earth_fault_factor else "",
            f.note or "",
        )
        for f in result.faults
    )
    yield grid(
        "Fault currents, kA",
        ("Bus", "Fault", "Ik", "Earth", "MVA", "Peak", "Thermal", "Breaking", "Earth-fault factor", ""),
        faults,
    )
    for fault in result.faults:
        yield from _detail(fault)
    sized = (
        (
            s.name,
            s.element,
            ("largest " if s.vary == "rating" else "least ") + words(s.vary),
            s.value,
            s.unit,
            s.percent or "",
            s.present_ka,
            Text("found" if s.status == "pass" else STATUS[s.status], s.status),
            s.note or "",
        )
        for s in result.sizing
    )
    yield grid("Sizing", ("Name", "Element", "Quantity", "Value", "Unit", "%", "kA now", "Status", ""), sized)
    duties = (
        (
            d.equipment,
            words(d.quantity),
            d.value,
            d.limit if d.status else "",
            d.unit,
            Text(STATUS[d.status], d.status) if d.status else "",
            f"needs {d.needs}" if d.needs else "",
        )
        for d in result.duties
    )
    yield grid("Duties", ("Equipment", "Quantity", "Value", "Limit", "Unit", "Status", ""), duties)
    relays = (
        (
            r.relay,
            r.line,
            r.capacitive_current_a,
            r.least_current_a,
            Number(r.lower_a, 3),
            Number(r.upper_a, 3),
            r.pickup_a or "",
            Number(r.time_s, 2),
            Text(STATUS[r.status], r.status),
            r.note or "",
        )
        for r in result.relays
    )
    yield grid(
        "Earth-fault relays; the window is in secondary amperes",
        ("Relay", "Line", "Capacitive A", "Least fault A", "At least", "At most", "Pickup", "Time s", "Status", ""),
        relays,
    )
    yield Listing("Assumed", result.assumptions[:40])
    yield Listing("Warnings", result.warnings[:40])
    yield from doubt_blocks(result.doubts, result.confirmed)
    if result.verdict:
        lacking = "the input is in doubt" if result.doubts else "something could not be assessed"
        text = {
            "pass": "every duty holds, every relay has a setting and every sizing has an answer.",
            "fail": "see above.",
            "incomplete": f"nothing failed, but {lacking}.",
        }[result.verdict] + reservations(result.doubts, result.confirmed, result.terms)
        yield Text(f"{verdict_word(result.verdict, result.terms)}: {text}", result.verdict)


def parallel_blocks(result: ParallelResult) -> Iterator[Block]:
    sharing = result.sharing
    conditions = (
        (
            words(c.name),
            Number(c.value, 3),
            Number(c.limit, text=f"{c.limit:g}"),
            c.unit,
            Text(STATUS[c.status], c.status),
            c.note or "",
        )
        for c in result.conditions
    )
    yield grid(
        "Conditions: the largest difference between the units",
        ("In", "Value", "Limit", "Unit", "Status", ""),
        conditions,
    )
    rows = (
        (
            u.name,
            u.power_mva,
            u.z_percent,
            u.no_load_kv,
            u.circulating_ka,
            Number(100 * u.circulating_ka / u.rated_current_ka, 3),
            u.loading_percent,
            u.share_percent,
        )
        for u in sharing.units
    )
    yield grid(
        f"On {sharing.supply_kv:g} kV",
        ("Unit", "MVA", "Z %", "No-load kV", "Circulating kA", "% of rated", "Loading %", "Share %"),
        rows,
    )
    total = sum(unit.power_mva for unit in sharing.units)
    if sharing.usable_mva is None:
        yield Text("No power is usable: the circulating current alone fills a unit.")
    else:
        yield Text(
            f"Usable at power factor {sharing.power_factor:g}: {number(sharing.usable_mva)} of "
            f"{total:g} MVA, which delivers {number(sharing.usable_mw)} MW at {number(sharing.loaded_bus_kv)} kV."
        )
    if c := result.compensation:
        figures = [
            ("Load", c.load_mw, "MW"),
            ("Load", c.load_mvar, "Mvar"),
            ("Consumed by the transformer, uncompensated", c.transformer_mvar, "Mvar"),
        ]
        sizes = [
            ("Capacitor, by a first pass", c.first_pass_mvar, "Mvar"),
            ("Capacitor, allowing for the relief that it gives", c.capacitor_mvar, "Mvar"),
        ]
        after = [
            ("Through the transformer", c.secondary_mva, "MVA"),
            ("From the supply", c.supply_mvar, "Mvar"),
            ("Power factor at the supply", c.supply_power_factor, ""),
        ]
        yield grid(
            "Reactive power",
            ("Quantity", "Value", "Unit"),
            [*figures, *(sizes if c.first_pass_mvar is not None else ()), *after],
        )
    yield Listing("Assumed", result.assumptions)
    yield from doubt_blocks(result.doubts, result.confirmed)
    if result.verdict:
        text = {
            "pass": "PASS: the units may run in parallel.",
            "fail": "FAIL: the units should not run in parallel as they are.",
            "incomplete": "INCOMPLETE: nothing failed, but the input is in doubt.",
        }
        yield Text(text[result.verdict] + reservations(result.doubts, result.confirmed, ()), result.verdict)
