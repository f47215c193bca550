"""Each coil's worked-out sizes and build."""

from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from geometry.conductor import Conductor
from geometry.shapes import MM
from geometry.wound_coil import WoundCoil
from shortcircuit.circuit.unit import Unit
from transformer.coils.records import CoilBuild, DiscRun, DuctData, TapTurns


def _mm(length: float) -> float:
    return round(length / MM, 6)


def _described(conductor: Conductor) -> str:
    size = f"{_mm(conductor.radial):g} × {_mm(conductor.axial):g}"
    size = f"⌀{_mm(conductor.radial):g}" if conductor.shape == "round" else size
    forms = {"twin": "twin ", "axial_pair": "axial pair ", "transposed": f"cable of {conductor.cable_strands} "}
    form = ("bonded " * conductor.bonded + forms[conductor.form]) if conductor.form in forms else ""
    covering = f", {_mm(conductor.insulation):g} {conductor.covering}" if conductor.insulation else ""
    return f"{conductor.in_turn} × {form}{size} {conductor.metal.name}{' foil' * (conductor.shape == 'foil')}{covering}"


def _disc_runs(wound: WoundCoil) -> Iterator[DiscRun]:
    gaps = [round(_mm(above.start - below.end), 2) for below, above in pairwise(wound.discs)]
    each, first = zip((disc.turns for disc in wound.discs), [*gaps, gaps[-1] if gaps else None], strict=False), 1
    for (turns, spacer), alike in groupby(each):
        count = len(list(alike))
        yield DiscRun(first, first + count - 1, turns, spacer)
        first += count


def conductor_lengths(unit: Unit) -> list[float]:
    """[coil]: of all its turns, on one limb."""
    lengths: list[float] = np.bincount(unit.ring_coil, unit.ring_turns * unit.rings.turn_length).tolist()
    return lengths


def wound_coils(unit: Unit) -> Iterator[CoilBuild]:
    limb = unit.frame.limb
    for coil, length in zip(unit.coils, conductor_lengths(unit), strict=True):
        wound, plan, conductor = coil.wound, coil.wound.plan, coil.conductor
        is_counted, inner = not wound.counts.is_guess, 2 * (coil.inner - limb.radius + limb.corner_radius)
        are_layers = (
            plan.kind == "foil"
            or (plan.kind == "layer" and wound.counts.knows_pitch)
            or bool(plan.layers and not plan.has_spacers)
        )
        spare = sum(run.end - run.start for run in coil.tap_runs if 0 not in run.positions and coil.has_break)
        yield CoilBuild(
            name=coil.name,
            winding=unit.windings[coil.winding].name,
            type=plan.kind,
            inner_diameter_mm=_mm(inner),
            outer_diameter_mm=_mm(inner + 2 * wound.width),
            width_mm=_mm(wound.width),
            height_mm=_mm(wound.height),
            bottom_mm=_mm(coil.bottom),
            turns=round(coil.turns - spare, 6),
            turns_wound=round(coil.turns, 6),
            conductor=_described(conductor) if conductor else None,
            conductors_across=coil.radial_conductors,
            conductors_high=wound.counts.high
            if is_counted and (wound.counts.knows_pitch or plan.kind == "foil")
            else None,
            turns_by_layer=tuple(layer.turns for layer in wound.layers) if is_counted and are_layers else (),
            layer_insulation_mm=None if plan.layer_insulation is None else _mm(plan.layer_insulation),
            ducts=tuple(DuctData(duct.after_layer, _mm(duct.width), 100 * duct.share) for duct in plan.ducts),
            discs=tuple(_disc_runs(wound)),
            pitch_mm=_mm(wound.pitch) or None,
            edge_blocks_mm=_mm(plan.edge_block),
            overall_height_mm=_mm(wound.overall_height),
            transposition=(plan.transposition or "full") if plan.in_turn > 1 and plan.kind != "foil" else None,
            taps=tuple(
                TapTurns(round(run.start, 6), round(run.end, 6), run.positions, run.steps) for run in coil.tap_runs
            ),
            length_m=length,
            mass_kg=length * conductor.area * conductor.metal.density if conductor else None,
        )
