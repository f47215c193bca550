"""Whole turns, and coils that are as wide as their conductors need, when a design is changed."""

from dataclasses import dataclass, replace
from math import ceil, floor, gcd

from geometry.shapes import MM
from transformer.design.key_paths import changed, value_at
from transformer.design.materials import FULL_HEIGHT
from transformer.design.model import Model
from transformer.design.turns import Member, Tapping, members_of
from transformer.files.keys import Changes, Data, Place, find_name
from transformer.files.problems import Notes, refuse

ROUNDING = 1e-9


def conductor_place(data: Data, number: int) -> Place:
    coil = data["coils"][number]
    owner = ("coils", number) if coil.get("conductor") else ("windings", find_name(coil["winding"], data["windings"]))
    return (owner[0], owner[1] or 0, "conductor")


@dataclass(frozen=True)
class Laid:
    """A coil's conductors as blocks: strands, twins or cables. Millimetres."""

    turns: float
    in_turn: int
    radial: float
    axial: float

    @classmethod
    def of(cls, data: Data, number: int, wound: float) -> "Laid":
        stated = value_at(data, conductor_place(data, number))
        strands = stated.get("cable_strands") or (2 if stated.get("form") in ("twin", "axial_pair") else 1)
        across, high = (
            ((strands + 1) / 2, 2)
            if stated.get("cable_strands")
            else (1, 2)
            if stated.get("form") == "axial_pair"
            else (strands, 1)
        )
        radial = stated.get("diameter_mm") or stated.get("radial_mm", 0)
        axial = stated.get("diameter_mm") or stated.get("axial_mm") or data["coils"][number].get("height_mm", 0)
        return cls(wound, ceil(stated.get("strands", 1) / strands), across * radial, high * axial)


@dataclass(frozen=True)
class Packing:
    """What a base coil shows of insulation, spacers and ducts: the room round each conductor."""

    kind: str | None
    turns: float
    turn_step: int
    wound_share: float
    across: int
    in_layer: int
    radial_room: float
    axial_room: float

    def across_for(self, laid: Laid, rows: int) -> int | None:
        """Blocks side by side in a coil of so many rows. A layer holds whole turns; a disc need not."""
        if self.kind == "helical":
            high = floor(rows / laid.turns + ROUNDING)
            return ceil(laid.in_turn / high) if high else None
        if self.kind == "layer":
            wide = gcd(laid.in_turn, self.in_layer)
            in_one = rows // (laid.in_turn // wide)
            return wide * ceil(laid.turns / in_one - ROUNDING) if in_one else None
        return ceil(laid.turns * laid.in_turn / rows - ROUNDING) if rows else None


def _turn_step(model: Model, member: Member, turns: float) -> int:
    """A regulating coil has the same whole number of turns in each of its steps."""
    taps = list(model.design.windings.values())[member.winding].taps
    steps = Tapping.of(taps).steps_in(member.role) if taps and member.role in ("fine", "coarse") else 1
    return 1 if round(turns) % steps else steps


def _packing(model: Model, data: Data, member: Member, turns: float) -> Packing:
    coil = model.unit.coils[member.number]
    laid, built = Laid.of(data, member.number, coil.turns), coil.construction
    insulation = coil.conductor.insulation / MM if coil.conductor else 0
    width, height = (coil.outer - coil.inner) / MM, (coil.top - coil.bottom) / MM
    across = coil.radial_conductors or max(floor(width / (laid.radial + insulation)), 1)
    packing = Packing(
        kind=built.type,
        turns=turns,
        turn_step=_turn_step(model, member, turns),
        wound_share=coil.turns / turns,
        across=across,
        in_layer=max(across // (coil.wound.plan.layers or across), 1),
        radial_room=max(width / across - laid.radial, insulation),
        axial_room=insulation,
    )
    # A base that its type's rule cannot explain is packed as discs are.
    for tried in (packing, replace(packing, kind=None)):
        for rows in range(1, floor(height / (laid.axial + insulation) + ROUNDING) + 1):
            if (tried.across_for(laid, rows) or across + 1) <= across:
                return replace(tried, axial_room=height / rows - laid.axial)
    return packing


@dataclass(frozen=True)
class Rewinder:
    base: Data
    packings: tuple[Packing, ...]

    @classmethod
    def of(cls, model: Model, data: Data) -> "Rewinder":
        unit, packings = model.unit, []
        in_circuit = unit.ring_turns * (unit.activity[0] != 0)[unit.ring_source]
        for member in members_of(model.design, unit.windings, Notes()):
            # A coil with a break states its principal turns; any other, all that are wound.
            principal = float(in_circuit[unit.ring_coil == member.number].sum())
            turns = member.turns or (principal if member.role == "break" else unit.coils[member.number].turns)
            packings.append(_packing(model, data, member, turns))
        return cls(data, tuple(packings))

    def _foil_height(self, data: Data, number: int, changes: Changes) -> dict[Place, object]:
        """A foil keeps its margin to the coil's ends."""
        place, height = (*conductor_place(data, number), "axial_mm"), data["coils"][number]["height_mm"]
        stated = value_at(self.base, place)
        if not stated:
            return {}
        highest = round(height - (self.base["coils"][number]["height_mm"] - stated), 3)
        if not FULL_HEIGHT * height <= changes.get(place, highest) <= highest:
            raise refuse(f"coils.{data['coils'][number]['name']}.height_mm", height, "does not suit its foil")
        return {place: highest}

    def rewind(self, changes: Changes) -> tuple[dict[Place, object], dict[str, float]]:
        """The changes with turns, widths and counts that follow, and how full each coil of a chosen width is."""
        factors = (
            changes["coils", number, "turns"] / packing.turns
            for number, packing in enumerate(self.packings)
            if ("coils", number, "turns") in changes
        )
        factor, data, fit = next(factors, 1.0), changed(self.base, changes), {}
        found: dict[Place, object] = {}
        for number, packing in enumerate(self.packings):
            coil, at, step = data["coils"][number], ("coils", number), packing.turn_step
            turns = changes.get((*at, "turns")) or step * max(round(packing.turns * factor / step), 1)
            if not {"width_mm", "height_mm"} <= self.base["coils"][number].keys():
                # Its sizes follow from its build.
                found[(*at, "turns")] = turns
                continue
            laid, is_foil = Laid.of(data, number, turns * packing.wound_share), packing.kind == "foil"
            before = (
                Laid.of(self.base, number, packing.turns * packing.wound_share),
                self.base["coils"][number]["height_mm"],
            )
            if (laid, coil["height_mm"]) == before and (*at, "width_mm") not in changes:
                found[(*at, "turns")] = turns
                continue
            rows = 1 if is_foil else floor(coil["height_mm"] / (laid.axial + packing.axial_room) + ROUNDING)
            across = packing.across_for(laid, rows)
            if across is None:
                raise refuse(f"coils.{coil['name']}.height_mm", None, "is too low for its turns")
            width = ceil(10 * across * (laid.radial + packing.radial_room) - 1e-6) / 10
            found |= {(*at, "turns"): turns, (*at, "width_mm"): width}
            if is_foil:
                found |= self._foil_height(data, number, changes)
            if across != packing.across:
                found[(*at, "construction", "radial_conductors")] = across
            if packing.in_layer > 1 or self._states_layers(number):
                found[(*at, "construction", "layers")] = ceil(across / gcd(laid.in_turn, packing.in_layer))
            if (*at, "width_mm") in changes:
                fit[f"fit of {coil['name']}"] = width / coil["width_mm"]
        following = {place: value for place, value in found.items() if value != value_at(self.base, place)}
        return following | dict(changes), fit

    def _states_layers(self, number: int) -> bool:
        coil, windings = self.base["coils"][number], self.base["windings"]
        owners = coil, windings[find_name(coil["winding"], windings)]
        return any(value_at(owner, ("construction", "layers")) for owner in owners)
