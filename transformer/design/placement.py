"""Where the iron and the coils are: the file's sizes in SI, with usual ones for those omitted."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from geometry.curved_limb import ellipse, four_arcs
from geometry.shapes import MM, TOUCHING, Frame, Limb, Rings, Tank
from shortcircuit.circuit.vector_group import parse_vector_group
from transformer.design.schema import Coil, Core, Design
from transformer.files.keys import find_name, repeated
from transformer.files.problems import Notes, Problem, choose_from

MOST_RADII = 2000


class Size(NamedTuple):
    """Of one coil. `width` is None where its outer diameter gives it. `margin` is what stands beyond each end."""

    width: float | None
    height: float
    margin: float = 0.0


def stated_sizes(design: Design) -> list[Size] | None:
    """None if any is left to a coil's build."""
    if not all(coil.height_mm and (coil.width_mm or coil.outer_diameter_mm) for coil in design.coils):
        return None
    return [Size(coil.width_mm and coil.width_mm * MM, (coil.height_mm or 0) * MM) for coil in design.coils]


def _size(key: str, stated_mm: float | None, usual: float, notes: Notes) -> float:
    if stated_mm is not None:
        return stated_mm * MM
    notes.assumptions.append(f"{key} = {usual / MM:.0f}, a usual size.")
    notes.assumed_keys.append(key)
    return usual


def _curved_limb(core: Core, width: float, depth: float, notes: Notes) -> Limb | None:
    radius = MM * (core.corner_radius_mm or 0)
    if core.shape == "ellipse" and core.corner_radius_mm is not None:
        notes.problem("core.corner_radius_mm", core.corner_radius_mm, "an ellipse has none; remove it")
    elif core.shape == "four_arc" and not 0 < 2 * radius < min(width, depth):
        remedy = "give the radius of the two tighter arcs, less than half the limb's width and depth"
        notes.problem("core.corner_radius_mm", core.corner_radius_mm, remedy)
    else:
        limb = ellipse(width, depth) if core.shape == "ellipse" else four_arcs(width, depth, radius)
        notes.assumptions.append(
            f"The limb is taken as an oval of equal perimeter, {limb.width / MM:.4g} by {limb.depth / MM:.4g} mm."
        )
        return limb
    return None


def _limb(design: Design, notes: Notes) -> Limb | None:
    core = design.core
    others = {name: getattr(core, name) for name in ("width_mm", "depth_mm", "corner_radius_mm", "shape")}
    if any(value is not None for value in others.values()):
        if core.diameter_mm is not None:
            notes.problem("core.diameter_mm", core.diameter_mm, "give either this or width_mm and depth_mm")
        elif core.width_mm is None or core.depth_mm is None:
            notes.problem(
                "core.depth_mm" if core.width_mm else "core.width_mm", None, "missing; give both width_mm and depth_mm"
            )
        elif core.shape:
            return _curved_limb(core, core.width_mm * MM, core.depth_mm * MM, notes)
        elif 2 * (core.corner_radius_mm or 0) > min(core.width_mm, core.depth_mm) + 1e-6:
            notes.problem(
                "core.corner_radius_mm", core.corner_radius_mm, "must be at most half the limb's width and depth"
            )
        else:
            return Limb(
                core.width_mm * MM, core.depth_mm * MM, _size("core.corner_radius_mm", core.corner_radius_mm, 0, notes)
            )
        return None
    if core.diameter_mm is None and design.coils[0].inner_diameter_mm is None:
        notes.problem("core.diameter_mm", None, "missing; give it, or give the first coil an inner_diameter_mm")
        return None
    bore = MM * min((c.inner_diameter_mm for c in design.coils if c.inner_diameter_mm), default=0)
    diameter = _size("core.diameter_mm", core.diameter_mm, 0.93 * bore, notes)
    return Limb(diameter, diameter, diameter / 2)


def _outer(coil: Coil, inner: float, width: float | None, limb: Limb, notes: Notes) -> float:
    if coil.outer_diameter_mm is None:
        return inner + (width or 0)
    key, outer = (
        f"coils.{coil.name}.outer_diameter_mm",
        MM * coil.outer_diameter_mm / 2 + limb.radius - limb.corner_radius,
    )
    if coil.width_mm:
        notes.problem(key, coil.outer_diameter_mm, "give either this or width_mm")
    elif outer < inner + 0.1 * MM:
        inside = 2 * (inner - limb.radius + limb.corner_radius) / MM
        notes.problem(key, coil.outer_diameter_mm, f"must be more than the coil's inner diameter, {inside:.6g}")
    return outer


def _radii(design: Design, sizes: Sequence[Size], limb: Limb, notes: Notes) -> list[tuple[float, float]] | None:
    radii: list[tuple[float, float]] = []
    outer_of, found = {"limb": limb.radius}, len(notes.problems)
    for coil, size in zip(design.coils, sizes, strict=True):
        key, start = f"coils.{coil.name}", radii[-1][1] if radii else limb.radius
        if coil.inner_diameter_mm is None and coil.gap_mm is None:
            notes.problem(f"{key}.gap_mm", None, "missing; give either gap_mm or inner_diameter_mm")
        elif coil.inner_diameter_mm is not None and (coil.gap_mm is not None or coil.gap_from):
            notes.problem(f"{key}.inner_diameter_mm", coil.inner_diameter_mm, "give either this or gap_mm, not both")
        if coil.gap_from and (name := find_name(coil.gap_from, outer_of)):
            start = outer_of[name]
        elif coil.gap_from:
            notes.problem(
                f"{key}.gap_from", coil.gap_from, f"not an earlier coil; {choose_from(coil.gap_from, outer_of)}"
            )
        inner = start + MM * (coil.gap_mm or 0)
        if coil.inner_diameter_mm is not None:
            inner = MM * coil.inner_diameter_mm / 2 + limb.radius - limb.corner_radius
            if inner < limb.radius - TOUCHING:
                remedy = f"the coil is inside the limb; make it at least {2 * limb.corner_radius / MM:g}"
                notes.problem(f"{key}.inner_diameter_mm", coil.inner_diameter_mm, remedy)
            else:
                inner = max(inner, limb.radius)
        radii.append((inner, _outer(coil, inner, size.width, limb, notes)))
        outer_of[coil.name] = radii[-1][1]
    if (
        limb.straight_sides[0] > TOUCHING
        and any(c.inner_diameter_mm or c.outer_diameter_mm for c in design.coils)
        and not limb.curved_area
    ):
        notes.warnings.append(
            "On this limb a coil's inner_diameter_mm or outer_diameter_mm is twice its corner radius, not its width."
        )
    is_unplaced = any("inside the limb" not in problem.remedy for problem in notes.problems[found:])
    return None if is_unplaced else radii


def _usual_window(design: Design, sizes: Sequence[Size]) -> float:
    placed = [(MM * c.bottom_mm, s.height) for c, s in zip(design.coils, sizes, strict=True) if c.bottom_mm is not None]
    tallest = max(size.height + 2 * size.margin for size in sizes)
    if not placed:
        return max(1.15 * max(size.height for size in sizes), tallest)
    return max(min(bottom for bottom, _ in placed) + max(map(sum, placed)), tallest)


def _limb_count(design: Design, notes: Notes) -> int:
    single = parse_vector_group(design.rating.vector_group)[0].kind == "single"
    if single and design.rating.bank:
        notes.problem("rating.bank", True, "give a bank its three-phase vector group, such as YNd1")
    usual, allowed = (1, (1, 2)) if single or design.rating.bank else (3, (3, 5))
    if design.core.limbs is None:
        notes.assumptions.append(f"core.limbs = {usual}.")
    elif design.core.limbs not in allowed:
        remedy = "a single-phase core has 1 or 2 wound limbs" if usual == 1 else "use 3 or 5, or set rating.bank = true"
        notes.problem("core.limbs", design.core.limbs, remedy)
    return design.core.limbs or usual


def _return_limb(
    core: Core, limb: Limb, limbs: int, pitch: float, build: float, notes: Notes
) -> tuple[float, float] | None:
    """Unless stated, it is half as wide as a wound limb, and starts half a pitch from that limb's centre."""
    stated = {"return_limb_width_mm": core.return_limb_width_mm, "return_limb_pitch_mm": core.return_limb_pitch_mm}
    if limbs not in (1, 5):
        for name in filter(stated.get, stated):
            notes.problem(f"core.{name}", stated[name], "only a core with limbs = 1 or 5 has return limbs; remove it")
        return None
    width = MM * core.return_limb_width_mm if core.return_limb_width_mm else limb.width / 2
    centre = MM * core.return_limb_pitch_mm if core.return_limb_pitch_mm else (pitch + width) / 2
    gap = centre - (limb.width + width) / 2
    if core.return_limb_pitch_mm and gap <= build + TOUCHING:
        remedy = f"the coils touch the return limb; make it more than {(centre - gap + build) / MM:.6g}"
        notes.problem("core.return_limb_pitch_mm", core.return_limb_pitch_mm, remedy)
    return gap, width


def _frame(design: Design, limb: Limb, window: float, build: float, notes: Notes) -> Frame:
    core, tank, limbs = design.core, design.tank, _limb_count(design, notes)
    along, across = limb.width + 2 * build, limb.depth + 2 * build
    pitch = _size("core.limb_pitch_mm", core.limb_pitch_mm, along + max(10 * MM, 0.04 * along), notes)
    yoke = _size("core.yoke_height_mm", core.yoke_height_mm, limb.width, notes)
    if pitch <= along + TOUCHING:
        remedy = f"the coils touch the next limb's; make it more than {along / MM:.6g}, or the coils smaller"
        notes.problem("core.limb_pitch_mm", core.limb_pitch_mm, remedy)
    # A dry unit's enclosure, if it has one, stands well clear.
    clear = window if design.rating.insulation == "dry" or tank.wall == "none" else max(40 * MM, 0.17 * along)
    offset = tank.offset_length_mm * MM, tank.offset_width_mm * MM, 0.0
    return_limb = _return_limb(core, limb, limbs, pitch, build, notes)
    is_stated = core.return_limb_pitch_mm or core.return_limb_width_mm
    beyond = sum(return_limb) - build if return_limb and is_stated else limb.width / 2 * bool(return_limb)
    row = (min(limbs, 3) - 1) * pitch + along + 2 * beyond
    least = {
        "length_mm": row + 2 * abs(offset[0]),
        "width_mm": across + 2 * abs(offset[1]),
        "height_mm": window + 2 * yoke,
    }
    sizes = []
    for name, needed in least.items():
        sizes.append(_size(f"tank.{name}", getattr(tank, name), needed + 2 * clear, notes))
        if sizes[-1] <= needed + TOUCHING and (name != "height_mm" or sizes[-1] <= window or core.yoke_height_mm):
            notes.problem(
                f"tank.{name}",
                getattr(tank, name),
                f"the core and coils do not fit; make it more than {needed / MM:.6g}",
            )
    boundary = design.field.boundary_radius_mm
    if boundary and boundary * MM < limb.radius + build - TOUCHING:
        notes.problem(
            "field.boundary_radius_mm", boundary, f"cuts a coil; make it at least {(limb.radius + build) / MM:.6g}"
        )
    length, width, height = sizes
    return Frame(
        limb=limb,
        limbs=limbs,
        window_height=window,
        pitch=pitch,
        yoke_height=yoke,
        tank=Tank(length, width, height, offset),
        boundary_radius=boundary * MM if boundary else None,
        return_limb=return_limb,
    )


def _overlaps(design: Design, coils: Rings) -> Iterator[Problem]:
    if (coils.inner[1:] >= coils.outer[:-1]).all() and (coils.outer - coils.inner > 2 * TOUCHING).all():
        return
    import shapely

    boxes = shapely.box(coils.inner + TOUCHING, coils.bottom + TOUCHING, coils.outer - TOUCHING, coils.top - TOUCHING)
    tree = shapely.STRtree(boxes)
    for later, box in enumerate(boxes):
        earlier = int(tree.query(box).min())
        if earlier == later:
            continue
        coil = design.coils[later]
        name, value = (
            ("gap_mm", coil.gap_mm) if coil.gap_mm is not None else ("inner_diameter_mm", coil.inner_diameter_mm)
        )
        shift = (coils.outer[earlier] - coils.inner[later]) / MM
        remedy = (
            f"overlaps coil {design.coils[earlier].name}; move it out by more than {shift:.4g} mm (on the radius), "
            "or stack the two with bottom_mm"
        )
        yield Problem(f"coils.{coil.name}.{name}", value, remedy)


def _outside_window(design: Design, sizes: Sequence[Size], coils: Rings, window: float) -> Iterator[Problem]:
    for coil, size, bottom, top in zip(design.coils, sizes, coils.bottom, coils.top, strict=True):
        key = f"coils.{coil.name}"
        if size.height > window + TOUCHING:
            remedy = f"is taller than the window of {window / MM:g} mm; lower it, or raise core.window_height_mm"
            yield Problem(f"{key}.height_mm", coil.height_mm or round(size.height / MM, 2), remedy)
        elif top > window + TOUCHING:
            remedy = f"puts the coil into the top yoke; make it at most {(window - top + bottom) / MM:.6g}"
            yield Problem(f"{key}.bottom_mm", coil.bottom_mm, remedy)
        elif size.margin > (room := min(bottom, window - top)) + TOUCHING:
            remedy = (
                f"do not fit: the coil is {room / MM:.4g} mm from a yoke; shorten them, or raise core.window_height_mm"
            )
            yield Problem(f"{key}.construction.edge_blocks_mm", size.margin / MM, remedy)


def _metres(design: Design) -> Iterator[Problem]:
    """A single disc may be under a millimetre high, but not a whole winding."""
    heights: dict[str, float] = {}
    for coil in design.coils:
        heights[coil.winding.casefold()] = heights.get(coil.winding.casefold(), 0) + (coil.height_mm or 5)
    for coil in design.coils:
        if coil.height_mm and heights[coil.winding.casefold()] < 5:
            remedy = f"is too small for a winding; if this is in metres, write {coil.height_mm * 1000:g}"
            yield Problem(f"coils.{coil.name}.height_mm", coil.height_mm, remedy)


def _hairlines(design: Design) -> Iterator[str]:
    """Sizes that can be built, but are more likely to have been typed in metres."""
    is_tall = max(coil.height_mm or 0 for coil in design.coils) > 100 and len(design.coils) < 20
    for coil in design.coils:
        for name, least in (("gap_mm", 0.1), ("bottom_mm", 0.5), ("height_mm", 3 * is_tall)):
            if 0 < (value := getattr(coil, name) or 0) < least:
                yield f"coils.{coil.name}.{name} is only {value:g} mm; if this is in metres, write {value * 1000:g}."


def place(design: Design, sizes: Sequence[Size] | None, notes: Notes) -> tuple[Frame, Rings] | None:
    """The frame, and one ring for each coil in the file's order."""
    for name in repeated([coil.name for coil in design.coils]):
        notes.problem(f"coils.{name}.name", name, "is used twice; give each coil its own name")
    notes.problems += _metres(design)
    notes.warnings += islice(_hairlines(design), 5)
    limb = _limb(design, notes)
    radii = _radii(design, sizes, limb, notes) if limb and sizes else None
    if limb is None or radii is None or sizes is None:
        return None
    window = _size("core.window_height_mm", design.core.window_height_mm, _usual_window(design, sizes), notes)
    height = np.array([size.height for size in sizes])
    stated = [MM * c.bottom_mm if c.bottom_mm is not None else np.nan for c in design.coils]
    bottom = np.where(np.isnan(stated), (window - height) / 2, stated)
    inner, outer = np.array(radii).round(9).T
    coils = Rings(inner, outer, bottom, bottom + height)
    if len({*inner.tolist(), *outer.tolist()}) > MOST_RADII:
        notes.problem("coils", None, f"they have more than {MOST_RADII} different radii; merge neighbouring layers")
    notes.problems += islice(_overlaps(design, coils), 30)
    notes.problems += islice(_outside_window(design, sizes, coils, window), 30)
    return _frame(design, limb, window, float(outer.max()) - limb.radius, notes), coils
