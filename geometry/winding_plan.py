"""What a designer chooses for a coil, and the counts and sizes that follow from it. None is not stated."""

from dataclasses import dataclass
from math import ceil, floor
from typing import Literal

from geometry.conductor import Conductor

Kind = Literal["layer", "disc", "helical", "foil"]
Transposition = Literal["full", "crossed", "none"]
ROUNDING = 1e-6


@dataclass(frozen=True)
class Duct:
    """It takes the place of the layer insulation, over `share` of the turn. Layers count from 1, inside."""

    after_layer: int
    width: float
    share: float = 1.0


@dataclass(frozen=True)
class DiscZone:
    """Discs, or a helix's turns, from `first` to `last`, counted from 1 at the bottom."""

    first: int
    last: int
    spacer: float | None = None  # between them
    turns: float | None = None  # in each


@dataclass(frozen=True)
class ThinZone:
    """Heights above the coil's bottom, between which its turns lie `density` times as close as elsewhere."""

    start: float
    end: float
    density: float


@dataclass(frozen=True)
class Plan:
    turns: float  # all that are wound
    conductor: Conductor | None = None
    kind: Kind | None = None
    across: int | None = None  # covered conductors side by side, over the whole width
    high: int | None = None  # covered conductors above one another, in one turn
    layers: int | None = None
    turns_per_layer: float | None = None
    discs: int | None = None
    turns_per_disc: float | None = None
    layer_insulation: float | None = None
    ducts: tuple[Duct, ...] = ()
    spacer: float | None = None
    disc_zones: tuple[DiscZone, ...] = ()
    thin_zones: tuple[ThinZone, ...] = ()
    edge_block: float = 0.0
    radial_allowance: float = 0.0
    axial_allowance: float = 0.0
    transposition: Transposition | None = None

    @property
    def has_spacers(self) -> bool:
        return self.kind in ("disc", "helical")

    @property
    def in_turn(self) -> int:
        return self.conductor.in_turn if self.conductor else 1

    @property
    def thinned(self) -> float:
        """The height that the thinned zones add."""
        return sum((zone.end - zone.start) * (1 - zone.density) for zone in self.thin_zones)


@dataclass(frozen=True)
class Counts:
    """A coil with spacers has one `layer` for each conductor across it.

    Where nothing says how many there are, `layers` is the most that fit, and `is_guess` is set.
    """

    layers: int
    wide: float  # covered conductors side by side in one layer
    high: float  # and above one another in one turn
    discs: int | None = None
    is_guess: bool = False
    knows_pitch: bool = True

    @property
    def across(self) -> int:
        return round(self.layers * self.wide)


def _up(count: float) -> int:
    return max(ceil(count - ROUNDING), 1)


def _guess(plan: Plan, width: float | None) -> Counts:
    most = floor(width / plan.conductor.covered_radial + ROUNDING) if plan.conductor and width else 1
    layers = max(min(most, _up(plan.turns * plan.in_turn)), 1)
    return Counts(layers, 1, plan.in_turn, is_guess=True, knows_pitch=plan.kind == "helical")


def _layer_counts(plan: Plan, width: float | None, height: float | None) -> Counts:
    in_turn, row = plan.in_turn, plan.conductor.covered_axial * (1 + plan.axial_allowance) if plan.conductor else 0
    rows = (height - plan.thinned) / row + ROUNDING if height and row else None
    layers = plan.layers or (_up(plan.turns / plan.turns_per_layer) if plan.turns_per_layer else None)
    if plan.across:
        knows_pitch = bool(layers or plan.high) or 1 in (in_turn, plan.across)
        layers = min(layers or _up(plan.across * (plan.high or in_turn) / in_turn), plan.across)
        return Counts(layers, plan.across / layers, in_turn * layers / plan.across, knows_pitch=knows_pitch)
    follows_height = width is None or bool(plan.ducts) or plan.layer_insulation is not None
    if layers is None and not (rows and follows_height):
        return _guess(plan, width)
    # The parallel conductors lie above one another, as far as the height allows.
    in_layer = plan.turns_per_layer or plan.turns / layers if layers else 1
    fitting = (high for high in range(in_turn, 0, -1) if in_turn % high == 0 and (not rows or in_layer * high <= rows))
    high = plan.high or next(fitting, 1)
    return Counts(layers or _up(plan.turns / max(floor((rows or 0) / high), 1)), in_turn / high, high)


def _zoned(plan: Plan) -> tuple[int, float]:
    """How many discs have turns of their own, and how many turns those are."""
    zones = [(zone.last - zone.first + 1, zone.turns) for zone in plan.disc_zones if zone.turns is not None]
    return sum(count for count, _ in zones), sum(count * turns for count, turns in zones)


def disc_turns(plan: Plan, discs: int) -> list[float]:
    """From the bottom up. What the zones leave is shared evenly among the other discs."""
    own, own_turns = _zoned(plan)
    turns = [(plan.turns - own_turns) / max(discs - own, 1)] * discs
    for zone in (zone for zone in plan.disc_zones if zone.turns is not None):
        turns[zone.first - 1 : zone.last] = [zone.turns or 0.0] * len(turns[zone.first - 1 : zone.last])
    return turns


def _disc_counts(plan: Plan, width: float | None, height: float | None) -> Counts:
    in_turn, (own, own_turns) = plan.in_turn, _zoned(plan)
    is_helix = plan.kind == "helical"
    high = plan.high or (in_turn / plan.across if is_helix and plan.across else 1)
    each = plan.turns_per_disc or (1 if is_helix else None)
    if not each and plan.across and (plan.spacer is not None or plan.disc_zones):
        each = plan.across * high / in_turn
    discs = plan.discs or (own + _up((plan.turns - own_turns) / each) if each else None)
    if not discs and height and plan.conductor and plan.spacer is not None:
        room = (height - plan.thinned) / (1 + plan.axial_allowance) + plan.spacer
        discs = max(floor(room / (high * plan.conductor.covered_axial + plan.spacer) + ROUNDING), 1)
    says_more = plan.discs or plan.turns_per_disc or plan.high or plan.spacer is not None or plan.disc_zones
    if not (discs and (says_more or None in (width, height))):
        return Counts(plan.across, 1, high) if plan.across else _guess(plan, width)
    return Counts(plan.across or _up(max(disc_turns(plan, discs)) * in_turn / high), 1, high, discs)


def counted(plan: Plan, width: float | None, height: float | None) -> Counts:
    """`width` and `height` are those that were stated."""
    if plan.kind == "foil" and plan.conductor:
        return Counts(max(round(plan.turns), 1), plan.conductor.strands, 1, knows_pitch=False)
    return _disc_counts(plan, width, height) if plan.has_spacers else _layer_counts(plan, width, height)


def layer_gaps(plan: Plan, counts: Counts) -> list[float]:
    """Between each layer and the next, as the mean round the turn."""
    gaps = [plan.layer_insulation or 0.0] * (counts.layers - 1)
    for duct in (duct for duct in plan.ducts if duct.after_layer < counts.layers):
        gaps[duct.after_layer - 1] += duct.share * (duct.width - gaps[duct.after_layer - 1])
    return gaps


def spacers(plan: Plan, discs: int, usual: float) -> list[float]:
    """Between each disc and the next."""
    gaps = [usual] * (discs - 1)
    for zone in (zone for zone in plan.disc_zones if zone.spacer is not None):
        gaps[zone.first - 1 : zone.last - 1] = [zone.spacer or 0.0] * len(gaps[zone.first - 1 : zone.last - 1])
    return gaps


def layer_turns(plan: Plan, counts: Counts) -> list[float]:
    """From inside. They are shared evenly, unless `turns_per_layer` leaves the last layer short."""
    full = plan.turns_per_layer if not plan.has_spacers else None
    if full and 0 < plan.turns - full * (counts.layers - 1) <= full:
        return [full] * (counts.layers - 1) + [plan.turns - full * (counts.layers - 1)]
    return [plan.turns / counts.layers] * counts.layers


def natural_width(plan: Plan, counts: Counts) -> float | None:
    if counts.is_guess or plan.conductor is None:
        return None
    tight = counts.across * plan.conductor.covered_radial + sum(layer_gaps(plan, counts))
    return tight * (1 + plan.radial_allowance)


def natural_height(plan: Plan, counts: Counts) -> float | None:
    """The mean round the turn. A helix stands one pitch higher over all."""
    if counts.is_guess or plan.conductor is None:
        return None
    row = counts.high * plan.conductor.covered_axial
    if plan.kind == "foil":
        return row
    if not plan.has_spacers:
        return max(layer_turns(plan, counts)) * row * (1 + plan.axial_allowance) + plan.thinned
    if counts.discs is None or plan.spacer is None:
        return None
    tight = counts.discs * row + sum(spacers(plan, counts.discs, plan.spacer))
    return tight * (1 + plan.axial_allowance) + plan.thinned
