"""From a design's keys to the unit that is calculated, with every check that spans several keys."""

from dataclasses import replace
from itertools import product
from math import prod, sqrt

import numpy as np

from geometry.shapes import MM, Frame, Rings
from shortcircuit.circuit.unit import Branch, Clamping, Coil, Unit, Winding, is_autotransformer
from shortcircuit.circuit.vector_group import parse_vector_group
from shortcircuit.circuit.wiring import wire
from shortcircuit.withstand import standards
from transformer.design.coil_zones import Piece, break_pieces, foil_strips
from transformer.design.commercial import declared_of, prices_of
from transformer.design.consistency import check_references, check_wiring
from transformer.design.core import core_steel_of
from transformer.design.fault_terms import fault_terms_of
from transformer.design.load_cases import load_cases_of
from transformer.design.materials import conductor_of, construction_of, leads_of, scaled
from transformer.design.measurements import measured_pairs, measured_zero_sequence
from transformer.design.model import Model, Plate
from transformer.design.placement import place
from transformer.design.plate import plate_of
from transformer.design.schema import Design
from transformer.design.turns import Member, Role, Tapping, by_part, fill_turns, members_of, reference_turns
from transformer.files.keys import find_name
from transformer.files.problems import InputError, Notes

MOST_POSITIONS = 400
MOST_SOURCES = 300


def _rated_power(design: Design, notes: Notes) -> float:
    if design.rating.power_mva:
        return design.rating.power_mva * 1e6
    first = next(iter(design.windings.values()))
    if first.neutral_current_a:
        notes.assumptions.append("Per cent values are on the short-time rating: phase voltage times neutral current.")
        return first.voltage_kv * 1e3 / sqrt(3) * first.neutral_current_a
    notes.problem(
        "rating.power_mva", None, "missing; give the rated power, or an earthing transformer's neutral_current_a"
    )
    return 1.0


def _windings(design: Design, notes: Notes) -> tuple[Winding, ...] | None:
    connections, power = parse_vector_group(design.rating.vector_group), _rated_power(design, notes)
    if len(connections) != len(design.windings):
        remedy = (
            f"has {len(connections)} windings, but the file lists {len(design.windings)} "
            f"({', '.join(design.windings)}); make them agree"
        )
        notes.problem("rating.vector_group", design.rating.vector_group, remedy)
        return None
    return tuple(
        Winding(
            name=name,
            connection=replace(connection, buried=connection.buried or stated.buried),
            line_voltage=stated.voltage_kv * 1e3,
            power=scaled(stated.power_mva, 1e6) or power,
            neutral_impedance=stated.neutral_impedance,
            shift=-1 if stated.shift == "lag" else 1,
            limbs_in_parallel=stated.limb_connection == "parallel",
            leads=leads_of(stated.leads, name, notes),
            rated_neutral_current=stated.neutral_current_a,
            neutral_duration=stated.neutral_duration_s,
            tap_step=Tapping.of(stated.taps).step if stated.taps else 0.0,
        )
        for (name, stated), connection in zip(design.windings.items(), connections, strict=True)
    )


def _positions(tappings: list[Tapping | None], notes: Notes) -> list[tuple[int, ...]]:
    ranges = [range(-t.down, t.up + 1) if t else range(1) for t in tappings]
    if prod(map(len, ranges)) > MOST_POSITIONS:
        notes.problem(
            "windings", None, f"their taps make more than {MOST_POSITIONS} combinations; leave one winding's taps out"
        )
        return [(0,) * len(ranges)]
    return sorted(product(*ranges), key=lambda positions: (any(positions), positions))


def _pieces(
    windings: tuple[Winding, ...], members: list[Member], tappings: list[Tapping | None], boxes: Rings, notes: Notes
) -> dict[int, list[Piece]]:
    pieces = {m.number: [Piece(0, 1, m.turns or 0)] for m in members}
    for number, tapping in enumerate(tappings):
        for part, tapped in by_part([m for m in members if m.winding == number and m.role == "break"]).items():
            assert tapping
            pieces |= break_pieces(tapped, tapping, reference_turns(windings, members, number, part), boxes, notes)
    return pieces


def _coil(design: Design, name: str, member: Member, boxes: Rings, turns: float, notes: Notes) -> Coil:
    stated, i = design.windings[name], member.number
    conductor = conductor_of(member.coil, stated, name, turns, notes)
    inner, outer, bottom, top = (float(edge[i]) for edge in (boxes.inner, boxes.outer, boxes.bottom, boxes.top))
    construction = construction_of(member.coil, stated, conductor, inner, turns, notes)
    if conductor and conductor.shape == "foil" and member.role == "break":
        notes.problem(
            f"windings.{name}.taps.kind",
            "break",
            f"foil coil {member.coil.name} can have no break; put the taps in a regulating coil",
        )
    return Coil(
        name=member.coil.name,
        winding=member.winding,
        part=member.part,
        conductor=conductor,
        construction=construction,
        inner=inner,
        outer=outer,
        bottom=bottom,
        top=top,
        turns=turns,
    )


def _activity(tapping: Tapping | None, role: Role, lowest: int | None, position: int) -> float:
    if tapping and role in ("fine", "coarse"):
        return tapping.share_in_circuit(role, position)
    return float(lowest is None or position >= lowest)


def _unit(
    design: Design,
    plate: Plate,
    frame: Frame,
    boxes: Rings,
    windings: tuple[Winding, ...],
    members: list[Member],
    notes: Notes,
) -> Unit:
    tappings = [Tapping.of(w.taps) if w.taps else None for w in design.windings.values()]
    positions, pieces = _positions(tappings, notes), _pieces(windings, members, tappings, boxes, notes)
    coils = [
        _coil(design, windings[m.winding].name, m, boxes, sum(p.turns for p in pieces[m.number]), notes)
        for m in members
    ]
    sources: dict[tuple[Branch, Role, int | None], int] = {}
    rows = []
    for number in np.lexsort((boxes.bottom, boxes.columns())).tolist():
        coil, member = coils[number], members[number]
        is_foil = coil.conductor is not None and coil.conductor.shape == "foil"
        for piece in foil_strips(coil.turns) if is_foil else pieces[number]:
            branch = Branch(member.winding, member.part, member.path, number if is_foil else None, piece.strip or 0)
            role: Role = "fixed" if member.role == "break" else member.role
            source = sources.setdefault((branch, role, piece.lowest_position), len(sources))
            metal = (coil.conductor.area if coil.conductor else 0) * (piece.end - piece.start if is_foil else 1)
            bottom, top = (coil.bottom + share * (coil.top - coil.bottom) for share in (piece.start, piece.end))
            rows.append((coil.inner, coil.outer, bottom, top, piece.turns, metal, number, source))
    if len(sources) > MOST_SOURCES:
        notes.problem(
            "coils",
            None,
            f"parallel paths, foil strips and tap zones number more than {MOST_SOURCES}; merge some coils",
        )
    branches = sorted(
        dict.fromkeys(b for b, _, _ in sources),
        key=lambda b: (b.winding, b.part, b.path or "", -1 if b.foil is None else b.foil, b.strip),
    )
    inner, outer, bottoms, tops, turns, metals, ring_coil, ring_source = np.array(rows).T.copy()
    clamping = design.clamping
    usual_temperature = standards.reference_temperature(plate.standard, plate.dry_class, plate.winding_rise)
    stated_temperature = design.rating.reference_temperature_c
    return Unit(
        frequency=design.rating.frequency_hz,
        phases=1 if windings[0].connection.kind == "single" else 3,
        frame=frame,
        windings=windings,
        coils=tuple(coils),
        branches=tuple(branches),
        rings=Rings(inner, outer, bottoms, tops),
        ring_coil=ring_coil.astype(np.intp),
        ring_source=ring_source.astype(np.intp),
        ring_turns=turns,
        ring_metal=metals,
        source_branch=np.array([branches.index(branch) for branch, _, _ in sources]),
        activity=np.array(
            [[_activity(tappings[b.winding], role, low, at[b.winding]) for b, role, low in sources] for at in positions]
        ),
        positions=tuple(positions),
        reference_temperature_c=usual_temperature if stated_temperature is None else stated_temperature,
        clamping=Clamping(
            scaled(clamping.force_kn, 1e3),
            scaled(clamping.press_ring_area_mm2, MM**2),
            scaled(clamping.tie_rod_area_mm2, MM**2),
            scaled(clamping.tie_rod_yield_mpa, 1e6),
        ),
    )


def _assembled(design: Design) -> Model:
    notes = Notes()
    placed = place(design, notes)
    of_placing = len(notes.problems)
    windings = _windings(design, notes)
    if windings is None:
        raise InputError(notes.problems)
    members = members_of(design, windings, notes)
    # The coil that a winding lacks may be one that misnames it.
    for half in {coil.half for coil in design.coils if not find_name(coil.winding, design.windings)}:
        lacking = (f'needs a coil with half = "{half}"',) if half else ("needs a coil;", "needs a coil that")
        notes.problems = [problem for problem in notes.problems if not problem.remedy.startswith(lacking)]
    can_be_wired = len(notes.problems) == of_placing
    is_auto = is_autotransformer(windings)
    check_references(design, windings, notes)
    if can_be_wired and not (is_auto and windings[1].line_voltage >= windings[0].line_voltage):
        fill_turns(design, windings, members, notes)
    if placed is None or not can_be_wired or not all((m.turns or 0) > 0 for m in members):
        raise InputError(notes.problems)
    plate = plate_of(design, windings)
    unit = _unit(design, plate, *placed, windings, members, notes)
    if len(unit.source_branch) > MOST_SOURCES or (unit.phases == 1 and is_auto and windings[0].connection.neutral):
        raise InputError(notes.problems)
    wiring = wire(unit)
    check_wiring(design, unit, wiring, members, notes)
    load_cases = tuple(load_cases_of(design, unit, notes))
    if notes.problems:
        raise InputError(notes.problems)
    return Model(
        design=design,
        plate=plate,
        unit=unit,
        wiring=wiring,
        terms=fault_terms_of(design, plate, unit),
        measured_pairs=measured_pairs(design, unit),
        measured_zero_sequence=measured_zero_sequence(design, unit),
        stray_loss=design.losses.stray_loss_w,
        core=core_steel_of(design.core, unit.frame.limb, unit.frequency),
        declared=declared_of(design, unit),
        load_cases=load_cases,
        prices=prices_of(design.economics),
        notes=notes,
    )


def assemble(design: Design) -> Model:
    """Raises InputError with every problem that can be told apart from the others."""
    return design.recalled(Model) or _assembled(design)
