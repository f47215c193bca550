"""A coil's conductor and construction in SI, checked against the coil that they must fit."""

from math import pi

from geometry.conductor import METALS, Conductor, usual_corner_radius
from geometry.shapes import MM
from shortcircuit.circuit.unit import Construction, Leads
from transformer.design import schema
from transformer.files.problems import Notes

# A foil at least this share of its coil's height is one sheet; a narrower one is wound in discs.
FULL_HEIGHT = 0.8


def scaled(value: float | None, unit: float) -> float | None:
    return None if value is None else value * unit


def _section(stated: schema.Conductor, coil: schema.Coil, key: str, notes: Notes) -> tuple[float, float, float] | None:
    """Radial size, axial size and corner radius."""
    shape = stated.shape or ("round" if stated.diameter_mm else "rectangular")
    takes = {
        "round": ("diameter_mm",),
        "foil": ("radial_mm", "axial_mm"),
        "rectangular": ("radial_mm", "axial_mm", "corner_radius_mm"),
    }
    found = len(notes.problems)
    for name in ("diameter_mm", "radial_mm", "axial_mm", "corner_radius_mm"):
        value, is_optional = getattr(stated, name), name == "corner_radius_mm" or (shape, name) == ("foil", "axial_mm")
        if value is not None and name not in takes[shape]:
            notes.problem(
                f"{key}.{name}", value, f"a {shape} conductor takes {' and '.join(takes[shape][:2])}; remove it"
            )
        elif value is None and name in takes[shape] and not is_optional:
            notes.problem(f"{key}.{name}", None, f"missing; a {shape} conductor needs it")
    if len(notes.problems) > found:
        return None
    if stated.diameter_mm:
        return stated.diameter_mm * MM, stated.diameter_mm * MM, stated.diameter_mm * MM / 2
    radial, axial = MM * (stated.radial_mm or 0), MM * (stated.axial_mm or coil.height_mm)
    corner = 0.0 if shape == "foil" else scaled(stated.corner_radius_mm, MM)
    if corner is None:
        corner = usual_corner_radius(min(radial, axial))
        notes.assumptions.append(f"{key}.corner_radius_mm = {corner / MM:g}, the usual one for this strand.")
    if 2 * corner > min(radial, axial) + 1e-9:
        notes.problem(f"{key}.corner_radius_mm", stated.corner_radius_mm, "must be at most half the strand's thickness")
    return radial, axial, corner


def conductor_of(coil: schema.Coil, winding: schema.Winding, name: str, turns: float, notes: Notes) -> Conductor | None:
    stated = coil.conductor or winding.conductor
    key = f"coils.{coil.name}.conductor" if coil.conductor else f"windings.{name}.conductor"
    section = _section(stated, coil, key, notes) if stated else None
    if stated is None or section is None:
        return None
    radial, axial, corner = section
    is_sheet = stated.shape == "foil" and axial >= FULL_HEIGHT * coil.height_mm * MM
    if (stated.form == "transposed") != (stated.cable_strands is not None):
        remedy = (
            'remove it, or set form = "transposed"' if stated.cable_strands else "missing; a transposed cable needs it"
        )
        notes.problem(f"{key}.cable_strands", stated.cable_strands, remedy)
    in_one = stated.cable_strands or (2 if stated.form == "twin" else 1)
    if stated.strands % in_one:
        notes.problem(
            f"{key}.strands", stated.strands, f"counts every strand in a turn, so it must be a multiple of {in_one}"
        )
    if stated.form != "plain" and (stated.diameter_mm or stated.shape == "foil"):
        notes.problem(f"{key}.form", stated.form, "only rectangular strands come as twins or cables; remove it")
    conductor = Conductor(
        metal=METALS[stated.material],
        shape="round" if stated.diameter_mm else "foil" if is_sheet else "rectangular",
        radial=radial,
        axial=axial,
        corner_radius=corner,
        strands=stated.strands,
        proof_stress=scaled(stated.proof_stress_mpa, 1e6),
        form=stated.form,
        cable_strands=stated.cable_strands or 1,
        bonded=stated.bonded,
        covering=stated.covering,
        insulation=stated.insulation_mm * MM,
    )
    metal, room = turns * conductor.area / MM**2, coil.width_mm * coil.height_mm
    too_small = [
        (name, size)
        for name, size, strand in (("width_mm", coil.width_mm, radial), ("height_mm", coil.height_mm, axial))
        if strand > size * MM + 1e-9
    ]
    for size_key, size in too_small:
        hint = f"if this is in metres, write {size * 1000:g}" if size < 5 else f"enlarge it, or correct {key}"
        if size_key == "height_mm" and any(p.key == f"coils.{coil.name}.height_mm" for p in notes.problems):
            continue
        notes.problem(f"coils.{coil.name}.{size_key}", size, f"is less than one strand of its conductor; {hint}")
    if not too_small and metal > room * (1 + 1e-9):
        remedy = (
            f"{turns:.6g} turns hold {metal:.0f} mm² of metal, but coil {coil.name} has {room:.0f} mm²; "
            "use less conductor or a larger coil"
        )
        notes.problem(f"{key}.strands", stated.strands, remedy)
    return conductor


def construction_of(
    coil: schema.Coil, winding: schema.Winding, conductor: Conductor | None, inner: float, turns: float, notes: Notes
) -> Construction:
    tables = [table for table in (winding.construction, coil.construction) if table]
    stated = (
        tables[0]
        if len(tables) == 1
        else schema.Construction.model_construct(
            **{name: getattr(table, name) for table in tables for name in table.model_fields_set}
        )
    )
    key, kind, across = f"coils.{coil.name}.construction", stated.type, stated.radial_conductors
    if conductor and conductor.shape == "foil":
        kind, across = kind or "foil", across or max(round(turns * conductor.strands), 1)
    if conductor and kind and (kind == "foil") != (conductor.shape == "foil"):
        notes.problem(
            f"{key}.type", kind, 'a coil is of type "foil" exactly when its conductor is a foil of its full height'
        )
    if (
        conductor
        and across
        and conductor.radial <= coil.width_mm * MM + 1e-9 < across * conductor.strands_across * conductor.radial
    ):
        notes.problem(
            f"{key}.radial_conductors",
            across,
            f"so many do not fit in the coil's width of {coil.width_mm:g} mm; count them again",
        )
    for name, count, width in (
        ("sticks", stated.sticks, stated.stick_width_mm),
        ("spacers", stated.spacers, stated.spacer_width_mm),
    ):
        if count and width and count * width * MM >= 2 * pi * inner:
            notes.problem(
                f"{key}.{name}", count, f"so many of {width:g} mm do not fit round the coil; use fewer or narrower ones"
            )
    if across and stated.layers and stated.layers > across:
        notes.problem(f"{key}.layers", stated.layers, f"is more than radial_conductors, {across}; count them again")
    if kind in ("layer", "foil") and stated.spacers:
        notes.problem(
            f"{key}.spacers",
            stated.spacers,
            f'a {kind} coil has no radial spacers; remove them, or set type = "disc" or "helical"',
        )
    return Construction(
        type=kind,
        radial_conductors=across,
        layers=stated.layers,
        sticks=stated.sticks,
        stick_width=scaled(stated.stick_width_mm, MM),
        spacers=stated.spacers,
        spacer_width=scaled(stated.spacer_width_mm, MM),
        end_ring=stated.end_ring,
        bonded=stated.bonded,
        cast_resin=stated.cast_resin,
        side_span=scaled(stated.side_span_mm, MM),
        lead_exit_strength=scaled(stated.lead_exit_strength_kn, 1e3),
    )


def leads_of(stated: schema.Leads | None, name: str, notes: Notes) -> Leads | None:
    if stated is None:
        return None
    if stated.spacing_mm <= stated.thickness_mm:
        notes.problem(
            f"windings.{name}.leads.spacing_mm",
            stated.spacing_mm,
            "is centre to centre, so it must exceed thickness_mm",
        )
    sizes = (MM * size for size in (stated.spacing_mm, stated.span_mm, stated.thickness_mm, stated.width_mm))
    spacing, span, thickness, width = sizes
    return Leads(
        metal=METALS[stated.material],
        spacing=spacing,
        span=span,
        thickness=thickness,
        width=width,
        proof_stress=scaled(stated.proof_stress_mpa, 1e6),
    )
