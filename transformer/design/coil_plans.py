"""Each coil's plan of winding, the sizes that follow from it, and the stated sizes held against it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from geometry import winding_plan
from geometry.conductor import Conductor
from geometry.shapes import MM, TOUCHING
from geometry.winding_plan import Counts, DiscZone, Duct, Kind, Plan, ThinZone
from geometry.wound_coil import WoundCoil
from transformer.design import schema
from transformer.design.materials import conductor_key, conductor_of, scaled, stated_construction
from transformer.files.problems import Notes, Problem, shortened

OF_LAYERS = ("turns_per_layer",)
OF_DISCS = ("discs", "turns_per_disc", "spacer_thickness_mm")
MOST_UNTRANSPOSED = 200
# A width a little short of the build, as in a study of tolerances, is calculated, and at worst doubted.
SQUEEZED = 0.9


@dataclass(frozen=True)
class Planned:
    """`width` and `height` are as stated or else as they follow; a width is None where an outer diameter gives it."""

    coil: schema.Coil
    stated: schema.Construction
    conductor_key: str
    plan: Plan
    counts: Counts
    width: float | None
    height: float | None

    @property
    def key(self) -> str:
        return f"coils.{self.coil.name}.construction"


def _kind(stated: schema.Construction) -> Kind | None:
    by_discs = any(getattr(stated, name) is not None for name in OF_DISCS)
    by_layers = stated.turns_per_layer or stated.layer_insulation_mm is not None
    return stated.type or ("disc" if by_discs else "layer" if by_layers else None)


def _zone_problems(zone: schema.Zone, key: str, has_spacers: bool) -> Iterator[Problem]:
    by_disc = zone.model_fields_set & {"from_disc", "to_disc", "spacer_thickness_mm", "turns_per_disc"}
    if by_disc and (zone.model_fields_set - by_disc or not has_spacers):
        yield Problem(key, None, "give from_mm and to_mm alone, or else discs of a disc or helical coil")
    elif by_disc and not (zone.from_disc and (zone.to_disc or zone.from_disc) >= zone.from_disc):
        yield Problem(f"{key}.from_disc", zone.from_disc, "give it, and no later than to_disc")
    elif zone.spacer_thickness_mm is not None and (zone.to_disc or 0) <= (zone.from_disc or 0):
        yield Problem(f"{key}.to_disc", zone.to_disc, "the spacers lie between the zone's discs; give a later one")
    elif by_disc and zone.turns_per_disc is None and zone.spacer_thickness_mm is None:
        yield Problem(key, None, "give turns_per_disc or spacer_thickness_mm")
    elif not by_disc and not (zone.from_mm is not None and (zone.to_mm or 0) > zone.from_mm):
        yield Problem(f"{key}.to_mm", zone.to_mm, "give from_mm, and to_mm above it")


def _key_problems(stated: schema.Construction, plan: Plan, key: str) -> Iterator[Problem]:
    kind, conductor = plan.kind, plan.conductor
    if conductor and kind and (kind == "foil") != (conductor.shape == "foil"):
        yield Problem(
            f"{key}.type", kind, 'a coil is of type "foil" exactly when its conductor is a foil of its full height'
        )
    if plan.across and stated.layers and stated.layers > plan.across:
        yield Problem(
            f"{key}.layers", stated.layers, f"is more than radial_conductors, {plan.across}; count them again"
        )
    if kind in ("layer", "foil") and stated.spacers:
        remedy = f'a {kind} coil has no radial spacers; remove them, or set type = "disc" or "helical"'
        yield Problem(f"{key}.spacers", stated.spacers, remedy)
    misplaced = {
        "layer": OF_DISCS,
        "foil": (*OF_DISCS, *OF_LAYERS, "conductors_high"),
        "helical": (*OF_LAYERS, *OF_DISCS[:2]),
    }
    for name in misplaced.get(kind or "", OF_LAYERS):
        if getattr(stated, name) is not None:
            yield Problem(
                f"{key}.{name}", getattr(stated, name), f"a {kind} coil has none; remove it, or change the type"
            )
    if conductor and plan.high and plan.in_turn % plan.high:
        yield Problem(f"{key}.conductors_high", plan.high, f"must divide the {plan.in_turn} conductors of a turn")
    if plan.transposition in ("crossed", "none") and (kind in ("disc", None) or not conductor):
        yield Problem(
            f"{key}.transposition",
            plan.transposition,
            "needs a conductor, and a layer or helical type; a disc's is full",
        )
    if kind == "foil" and stated.zones:
        yield Problem(f"{key}.zones", None, "a foil has none; remove them")
    for number, zone in enumerate(stated.zones, 1):
        yield from _zone_problems(zone, f"{key}.zones[{number}]", plan.has_spacers)
    spans = [(z.start, z.end) for z in plan.thin_zones] or [
        (z.first, z.last) for z in plan.disc_zones if z.turns is not None
    ]
    if (plan.thin_zones and plan.disc_zones) or any(
        a[1] > b[0] - bool(plan.disc_zones) for a, b in pairwise(sorted(spans))
    ):
        yield Problem(f"{key}.zones", None, "they overlap, or mix discs and heights; give each part of the coil once")


def _count_problems(plan: Plan, counts: Counts, key: str) -> Iterator[Problem]:
    after = [duct.after_layer for duct in plan.ducts]
    if after and counts.is_guess:
        yield Problem(f"{key}.ducts", None, "they need the coil's layers or discs; add those, or its conductor")
    for number, layer in enumerate(after * (not counts.is_guess), 1):
        if layer >= counts.layers or layer in after[: number - 1]:
            remedy = f"must be before the last of the {counts.layers} layers, and be given once"
            yield Problem(f"{key}.ducts[{number}].after_layer", layer, remedy)
    if (
        plan.turns_per_layer
        and not 0 < plan.turns - plan.turns_per_layer * (counts.layers - 1) <= plan.turns_per_layer + 1e-6
    ):
        remedy = f"{counts.layers} layers of so many do not make the {plan.turns:.6g} turns that are wound"
        yield Problem(f"{key}.turns_per_layer", plan.turns_per_layer, f"{remedy}; correct it, or remove layers")
    if plan.thin_zones and counts.discs:
        yield Problem(f"{key}.zones", None, "this coil's discs are counted, so give its zones by from_disc and to_disc")
    if plan.disc_zones and not (plan.conductor and (counts.discs or 0) >= max(zone.last for zone in plan.disc_zones)):
        yield Problem(
            f"{key}.zones", None, f"they need a conductor, and must lie within the {counts.discs or 'stated'} discs"
        )
    elif counts.discs and plan.kind == "disc":
        turns = winding_plan.disc_turns(plan, counts.discs)
        own = {n for zone in plan.disc_zones if zone.turns is not None for n in range(zone.first - 1, zone.last)}
        most = max((each for n, each in enumerate(turns) if n not in own), default=0)
        if (
            min(turns) < 0
            or abs(sum(turns) - plan.turns) > 1e-6 * plan.turns
            or most > (plan.turns_per_disc or most) + 1e-6
        ):
            remedy = (
                f"with their turns, they do not make the {plan.turns:.6g} turns that are wound; correct one of them"
            )
            yield Problem(f"{key}.discs", counts.discs, remedy)
    if plan.transposition in ("crossed", "none") and plan.kind != "foil":
        is_known = not counts.is_guess and counts.knows_pitch and float(counts.wide).is_integer()
        if not is_known or counts.across > MOST_UNTRANSPOSED:
            remedy = f"needs layers or conductors_high, and at most {MOST_UNTRANSPOSED} conductors across"
            yield Problem(f"{key}.transposition", plan.transposition, remedy)


def _plan(stated: schema.Construction, turns: float, conductor: Conductor | None) -> Plan:
    is_foil = conductor is not None and conductor.shape == "foil"
    return Plan(
        turns=turns,
        conductor=conductor,
        kind=stated.type or ("foil" if is_foil else _kind(stated)),
        across=stated.radial_conductors,
        high=stated.conductors_high,
        layers=stated.layers,
        turns_per_layer=stated.turns_per_layer,
        discs=stated.discs,
        turns_per_disc=stated.turns_per_disc,
        layer_insulation=scaled(stated.layer_insulation_mm, MM),
        ducts=tuple(Duct(duct.after_layer, duct.width_mm * MM, duct.share_percent / 100) for duct in stated.ducts),
        spacer=scaled(stated.spacer_thickness_mm, MM),
        disc_zones=tuple(
            DiscZone(z.from_disc, z.to_disc or z.from_disc, scaled(z.spacer_thickness_mm, MM), z.turns_per_disc)
            for z in stated.zones
            if z.from_disc
        ),
        thin_zones=tuple(
            ThinZone((z.from_mm or 0) * MM, z.to_mm * MM, (z.density_percent or 0) / 100)
            for z in stated.zones
            if z.to_mm
        ),
        edge_block=stated.edge_blocks_mm * MM,
        radial_allowance=stated.radial_allowance_percent / 100,
        axial_allowance=stated.axial_allowance_percent / 100,
        transposition=stated.transposition,
    )


def planned(coil: schema.Coil, winding: schema.Winding, name: str, turns: float, notes: Notes) -> Planned:
    """`turns` are all that are wound. After a problem in its keys, the coil is planned as a plain rectangle."""
    stated, key, found = stated_construction(coil, winding), f"coils.{coil.name}", len(notes.problems)
    plan = _plan(stated, turns, conductor_of(coil, winding, name, _kind(stated) in ("disc", "helical"), notes))
    width, height = scaled(coil.width_mm, MM), scaled(coil.height_mm, MM)
    # Until the coil is placed, any width will do to say that there is one.
    known = width or scaled(coil.outer_diameter_mm, MM)
    problems = list(_key_problems(stated, plan, f"{key}.construction"))
    if problems or (
        problems := list(_count_problems(plan, winding_plan.counted(plan, known, height), f"{key}.construction"))
    ):
        notes.problems += problems
        plan = Plan(turns)
    counts = winding_plan.counted(plan, known, height)
    width = width if known else winding_plan.natural_width(plan, counts)
    height = height or winding_plan.natural_height(plan, counts)
    follows = "its discs and spacer_thickness_mm" if plan.has_spacers else "its layers"
    if len(notes.problems) == found:
        for size, missing in (("width_mm", not (known or width)), ("height_mm", not height)):
            if missing:
                notes.problem(f"{key}.{size}", None, f"missing; give it, or the coil's conductor and {follows}")
    return Planned(coil, stated, conductor_key(coil, name), plan, counts, width, height)


def _misfits(found: Planned, wound: WoundCoil) -> Iterator[Problem]:
    """What no covering, however thin, would let fit."""
    plan, key, width, height = found.plan, f"coils.{found.coil.name}", wound.width, wound.height
    width_key = "outer_diameter_mm" if found.coil.outer_diameter_mm else "width_mm"
    conductor, gaps = plan.conductor, sum(winding_plan.layer_gaps(plan, wound.counts))
    if any(zone.end > height + TOUCHING for zone in plan.thin_zones) or plan.thinned >= height:
        yield Problem(
            f"{found.key}.zones", None, f"they must lie within the coil's {height / MM:.5g} mm, and leave it turns"
        )
    bare = wound.counts.across * conductor.strands_across * conductor.radial if conductor else 0
    if gaps and gaps + SQUEEZED * bare >= width:
        remedy = f"metal, ducts and insulation alone are {(gaps + bare) / MM:.4g} mm wide; enlarge it, or leave it out"
        yield Problem(f"{key}.{width_key}", getattr(found.coil, width_key), remedy)
    if conductor is None:
        return
    sizes = ((width_key, width, conductor.radial), ("height_mm", height, conductor.axial))
    too_small = [(name, size / MM) for name, size, strand in sizes if strand > size + 1e-9]
    for name, size in too_small:
        hint = (
            f"if this is in metres, write {size * 1000:g}"
            if size < 5
            else f"enlarge it, or correct {found.conductor_key}"
        )
        yield Problem(f"{key}.{name}", getattr(found.coil, name), f"is less than one strand of its conductor; {hint}")
    metal, room = plan.turns * conductor.area / MM**2, width * height / MM**2
    if not too_small and metal > room * (1 + 1e-9):
        remedy = f"{plan.turns:.6g} turns hold {metal:.0f} mm² of metal, but coil {found.coil.name} has {room:.0f} mm²"
        yield Problem(
            f"{found.conductor_key}.strands", conductor.strands, f"{remedy}; use less conductor or a larger coil"
        )
    across = plan.across or (0 if wound.counts.is_guess else wound.counts.across)
    if not gaps and conductor.radial <= width + 1e-9 < across * conductor.strands_across * conductor.radial:
        name = next(
            (n for n in ("radial_conductors", "layers", "turns_per_layer", *OF_DISCS) if getattr(found.stated, n)),
            "radial_conductors",
        )
        remedy = f"so many do not fit in the coil's width of {width / MM:g} mm; count them again"
        yield Problem(f"{found.key}.{name}", getattr(found.stated, name) or across, remedy)


def wound_coil(found: Planned, width: float, height: float, notes: Notes) -> WoundCoil:
    """In the room that it was given. A coil that cannot fit is left as a plain rectangle."""
    counts = winding_plan.counted(found.plan, width, height) if found.counts.is_guess else found.counts
    wound = WoundCoil(found.plan, counts, width, height)
    if not (problems := list(_misfits(found, wound))):
        return wound
    said = {problem.key for problem in notes.problems if "metres" in problem.remedy and "height" in problem.key}
    notes.problems += (problem for problem in problems if problem.key not in said)
    return WoundCoil(Plan(found.plan.turns), Counts(1, 1, 1, is_guess=True), width, height)


def _has_spare_room(wound: WoundCoil) -> bool:
    width, height = (
        size(wound.plan, wound.counts) for size in (winding_plan.natural_width, winding_plan.natural_height)
    )
    return wound.width > 1.01 * (width or wound.width) or (
        wound.plan.has_spacers and wound.height > 1.01 * (height or wound.height)
    )


def build_assumptions(coils: list[tuple[schema.Coil, WoundCoil]]) -> Iterator[str]:
    """What is taken of the coils whose files leave it out."""
    known = [(coil, wound, wound.plan) for coil, wound in coils if wound.plan.conductor]
    layered = [(coil, wound, plan) for coil, wound, plan in known if not plan.has_spacers and wound.counts.layers > 1]
    said = {
        "The layers of {} lie evenly over the width, with no duct; ducts places them.": (
            coil for coil, wound, plan in layered if (coil.width_mm or coil.outer_diameter_mm) and not plan.ducts
        ),
        "There is no insulation between the layers of {}; layer_insulation_mm adds it.": (
            coil
            for coil, wound, plan in layered
            if not (coil.width_mm or coil.outer_diameter_mm)
            and plan.layer_insulation is None
            and len(plan.ducts) < wound.counts.layers - 1
        ),
        "The stated size of {} is more than its build takes; the rest is shared evenly.": (
            coil for coil, wound, plan in known if _has_spare_room(wound) and plan.across is None
        ),
        "{} has as many layers as fit; layers says how many.": (
            coil for coil, wound, _ in layered if wound.counts.is_guess
        ),
        "The pitch of the layers of {} is unknown and left out; layers gives it.": (
            coil for coil, wound, plan in layered if plan.kind == "layer" and not wound.counts.knows_pitch
        ),
        "The parallel conductors of {} are fully transposed.": (
            coil for coil, _, plan in known if plan.kind != "foil" and plan.in_turn > 1 and plan.transposition is None
        ),
        "The parallel sheets of {} touch, and act as one.": (
            coil for coil, _, plan in known if plan.kind == "foil" and plan.in_turn > 1 and plan.transposition is None
        ),
    }
    for sentence, about in said.items():
        if names := shortened(coil.name for coil in about):
            yield sentence.format(names)
