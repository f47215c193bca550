"""What the axial force does to one coil, and to the clamping of a limb."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, pi, sqrt

from geometry.shapes import Limb
from shortcircuit.circuit.unit import Clamping, Coil
from shortcircuit.withstand import stresses
from shortcircuit.withstand.checks import (
    ANNEX_A,
    Check,
    Figure,
    Load,
    either,
    figure,
    judge,
    lacking,
    share_of_proof,
    supports,
    up,
)
from shortcircuit.withstand.standards import Limits


@dataclass(frozen=True)
class AxialLoads:
    """In newtons; None without a field solution. `needs` is what keeps a pass from counting."""

    per_turn: Load | None
    compression: Load | None
    end_thrust: Load | None
    at_an_end: bool
    needs: tuple[str, ...]


@dataclass(frozen=True)
class LimbLoads:
    """Summed over the limb's stacks, in newtons; None without a field solution."""

    up: Load | None
    down: Load | None
    compression: Load | None
    needs: tuple[str, ...]


def _mean_turn(coil: Coil) -> float:
    return pi * (coil.inner + coil.outer)


def _has_spacers(coil: Coil) -> bool:
    return coil.construction.type in ("disc", "helical")


def _bearing_length(coil: Coil) -> tuple[float | None, tuple[str, ...]]:
    """How much of the mean turn carries the axial force, or what is needed to know that."""
    built = coil.construction
    if built.type is None:
        return None, ("type",)
    if not _has_spacers(coil):
        return _mean_turn(coil), ()
    if built.spacers and built.spacer_width:
        return built.spacers * built.spacer_width, ()
    return None, lacking(spacers=built.spacers, spacer_width=built.spacer_width)


def _metal_across(coil: Coil) -> tuple[float | None, tuple[str, ...]]:
    conductor, across = coil.conductor, coil.radial_conductors
    if conductor and across:
        return across * conductor.strands_across * conductor.radial, ()
    return None, lacking(conductor=conductor, radial_conductors=across)


def _pressure(name: str, coil: Coil, load: Load | None, allowed: float, needs: tuple[str, ...]) -> Check:
    (length, no_length), (width, no_width) = _bearing_length(coil), _metal_across(coil)
    value = None
    if load and length and width:
        terms = {"F": load.value, "l": length * 1e3, "b": width * 1e3}
        value = figure(load.value / (length * width), "p = {F}/({l}·{b})", terms)

    def cure(utilisation: float) -> str:
        assert width
        built = coil.construction
        more = None
        if _has_spacers(coil) and built.spacers:
            more = supports(built.spacers * utilisation, "spacers", built.spacer_width, coil.inner)
        return either(more, f"{up(1e3 * width * utilisation)} mm of conductor across the build")

    limit = Figure(allowed, "limit = the permitted pressure")
    return judge(name, coil.name, "MPa", ANNEX_A, load, value, limit, needs + no_length + no_width, cure)


def _between_spacers(coil: Coil, loads: AxialLoads, limits: Limits) -> Check:
    conductor, built, load = coil.conductor, coil.construction, loads.per_turn
    proof = conductor.proof_stress if conductor else None
    needs = loads.needs + _bearing_length(coil)[1] + (lacking(conductor=conductor) or lacking(proof_stress=proof))
    if not (load and conductor and built.type and built.spacers and built.spacer_width):
        return judge("axial_bending", coil.name, "MPa", ANNEX_A, load, needs=needs)
    # The outermost turn has the longest span.
    length, width = 2 * pi * coil.outer, built.spacer_width
    span, line_load = length / built.spacers - width, load.value / (_mean_turn(coil) * conductor.strands)
    two_high = conductor.form == "transposed" and conductor.bonded
    modulus = conductor.section_modulus(conductor.axial) * (2 if two_high else 1)
    terms = {"w": line_load / 1e3, "L": span * 1e3, "W": modulus * 1e9}
    value = figure(stresses.clamped_beam_stress(line_load, span, modulus), "σ = {w}·{L}²/(12·{W})", terms)

    def cure(utilisation: float) -> str:
        assert proof
        more = supports(length / (span / sqrt(utilisation) + width), "spacers", width, coil.inner)
        return either(more, f"a proof stress of {up(proof / 1e6 * utilisation)} MPa")

    limit = share_of_proof(limits.bending, proof)
    return judge("axial_bending", coil.name, "MPa", ANNEX_A, load, value, limit, needs, cure)


def _tilting(coil: Coil, loads: AxialLoads, limb: Limb, limits: Limits) -> Check:
    conductor, across, load = coil.conductor, coil.radial_conductors, loads.compression
    length, no_length = _bearing_length(coil)
    value = Figure(load.value, "F = the largest compression in the coil") if load else None
    limit = None
    if conductor and across and length:
        diameter, k1 = coil.inner + coil.outer, 0.5 if limb.is_round else 0.0
        terms = stresses.tilting_terms(conductor, across, diameter, length / _mean_turn(coil), not _has_spacers(coil))
        formula = "limit = {k}·({K1}·{E}·{n}·{b}·{h}²/{D} + {K2}·{n}·{X}·{b}³·π·{D}·{γ}/{h})·{K3}·{K4}"
        limit = figure(
            limits.tilting * stresses.tilting_force(terms, k1), formula, {"k": limits.tilting, "K1": k1, **terms}
        )

    def cure(utilisation: float) -> str:
        assert across
        return (
            f"{ceil(across * utilisation)} of these conductors across the build, thicker strands, "
            "or bonded transposed cable"
        )

    no_proof = lacking(proof_stress=conductor.proof_stress) if conductor else ()
    needs = loads.needs + no_length + _metal_across(coil)[1] + no_proof
    return judge("tilting", coil.name, "kN", ANNEX_A, load, value, None if no_proof else limit, needs, cure)


def axial_checks(coil: Coil, loads: AxialLoads, limb: Limb, limits: Limits) -> Iterator[Check]:
    conductor, built = coil.conductor, coil.construction
    if built.type is None or _has_spacers(coil):
        yield _between_spacers(coil, loads, limits)
        allowed = limits.spacer_enamel if conductor and conductor.covering == "enamel" else limits.spacer_paper
        yield _pressure("spacer_pressure", coil, loads.compression, allowed, loads.needs)
    if built.type in (None, "layer"):
        yield _pressure("paper_pressure", coil, loads.compression, limits.layer_paper, loads.needs)
    cannot_tilt = conductor and (conductor.shape == "round" or (conductor.form == "transposed" and conductor.bonded))
    if not (cannot_tilt or coil.is_one_block or built.type == "foil"):
        yield _tilting(coil, loads, limb, limits)
    if loads.at_an_end:
        allowed = limits.end_ring_stacked if built.end_ring == "stacked" else limits.end_ring_wound
        yield _pressure("end_ring_pressure", coil, loads.end_thrust, allowed, loads.needs)


def _end_thrust(name: str, load: Load | None, clamping: Clamping, limits: Limits, needs: tuple[str, ...]) -> Check:
    """The press ring already carries the clamping force, and only the rest is left for the thrust."""
    area, allowed, force = clamping.press_ring_area, limits.press_ring, clamping.force or 0
    value = Figure(load.value, "F = the sum of the stacks' end thrusts") if load else None
    limit = None
    if area:
        terms = {"p": allowed / 1e6, "A": area * 1e6, "Fc": force}
        limit = figure(max(allowed * area - force, 0), "limit = {p}·{A} − {Fc}", terms)

    def cure(_: float) -> str:
        assert load
        return f"a press ring that bears on {up(1e6 * (force + load.value) / allowed)} mm²"

    needs += lacking(press_ring_area=area, clamping_force=clamping.force)
    return judge(name, None, "kN", ANNEX_A, load, value, limit, needs, cure)


def _tie_rods(loads: LimbLoads, clamping: Clamping, limits: Limits) -> Check:
    """The thrust is added to the clamping force in full, as if the coils did not unload."""
    force, area, strength = clamping.force, clamping.tie_rod_area, clamping.tie_rod_yield
    load = max(loads.up, loads.down, key=lambda thrust: thrust.value) if loads.up and loads.down else None
    value = limit = None
    if load and force and area:
        terms = {"Fc": force, "F": load.value, "A": area * 1e6}
        value = figure((force + load.value) / area, "σ = ({Fc} + {F})/{A}", terms)
    if strength:
        limit = figure(limits.tie_rod * strength, "limit = {k}·{ReL}", {"k": limits.tie_rod, "ReL": strength / 1e6})

    def cure(utilisation: float) -> str:
        assert area
        assert strength
        return (
            f"{up(1e6 * area * utilisation)} mm² of tie rods, "
            f"or a yield stress of {up(strength / 1e6 * utilisation)} MPa"
        )

    needs = loads.needs + lacking(clamping_force=force, tie_rod_area=area, tie_rod_yield=strength)
    return judge("tie_rod_stress", None, "MPa", ANNEX_A, load, value, limit, needs, cure)


def limb_checks(loads: LimbLoads, clamping: Clamping, limits: Limits) -> Iterator[Check]:
    yield _end_thrust("end_thrust_up", loads.up, clamping, limits, loads.needs)
    yield _end_thrust("end_thrust_down", loads.down, clamping, limits, loads.needs)
    load, force = loads.compression, clamping.force
    value = Figure(load.value, "F = the sum of the stacks' largest compressions") if load else None
    limit = Figure(force, "limit = the stated clamping force") if force else None

    def cure(_: float) -> str:
        assert load
        return f"a clamping force of {up(load.value / 1e3)} kN on each limb"

    yield judge(
        "clamping_force", None, "kN", ANNEX_A, load, value, limit, loads.needs + lacking(clamping_force=force), cure
    )
    yield _tie_rods(loads, clamping, limits)
