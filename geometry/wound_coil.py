"""A coil as it is wound: where each layer, duct and disc lies. Lengths run from its inside face and its bottom."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from geometry.shapes import TOUCHING
from geometry.winding_plan import Counts, Plan, disc_turns, layer_gaps, layer_turns, spacers


@dataclass(frozen=True)
class Span:
    """The metal of a layer or a disc, or a stretch of height that has one density of turns."""

    start: float
    end: float
    turns: float


@dataclass(frozen=True)
class Pack:
    """Neighbouring layers that the field takes as one ring. `last` is the layer after them."""

    first: int
    last: int
    inner: float
    outer: float
    turns: float
    strands: float  # side by side across it
    path: int | None = None  # its place in a turn whose parallel conductors are not transposed


def smeared_width(count: int, pitch: float, thickness: float) -> float:
    """Of the uniform ring that stores the energy of `count` separate layers: n·p − (p − t)/n.

    That energy goes with the mean distance between two points of the metal, which is a third of a ring's width.
    """
    return count * pitch - (pitch - thickness) / count


@dataclass(frozen=True)
class WoundCoil:
    """Room beyond what the plan needs is shared evenly: each layer lies in the middle of its share."""

    plan: Plan
    counts: Counts
    width: float
    height: float

    @cached_property
    def layers(self) -> tuple[Span, ...]:
        plan, counts, gaps = self.plan, self.counts, layer_gaps(self.plan, self.counts)
        room = metal = (self.width - sum(gaps)) / counts.layers
        if plan.conductor and not counts.is_guess:
            metal = min(counts.wide * plan.conductor.covered_radial - plan.conductor.insulation, room)
        layers, start = [], (room - metal) / 2
        for turns, gap in zip(layer_turns(plan, counts), [*gaps, 0.0], strict=True):
            layers.append(Span(start, start + metal, turns))
            start += room + gap
        return tuple(layers)

    @cached_property
    def discs(self) -> tuple[Span, ...]:
        """Empty unless their number is known. They stand flush with the coil's ends."""
        plan, count = self.plan, self.counts.discs
        if count is None or plan.conductor is None or plan.thin_zones:
            return ()
        row, usual = self.counts.high * plan.conductor.covered_axial, plan.spacer
        if usual is None:
            stated, with_one = (sum(spacers(plan, count, thickness)) for thickness in (0.0, 1.0))
            usual = max(self.height - count * row - stated, 0) / max(with_one - stated, 1)
        gaps = spacers(plan, count, usual)
        # Spacers take up any difference from the height, if they can.
        room = self.height - count * row
        is_given = room > 0 and sum(gaps) > 0
        scale, row = (room / sum(gaps), row) if is_given else (0.0, self.height / count)
        discs, start = [], 0.0
        for turns, gap in zip(disc_turns(plan, count), [*gaps, 0.0], strict=True):
            discs.append(Span(start, start + row, turns))
            start += row + scale * gap
        return tuple(discs)

    def _disc_stretches(self) -> list[Span]:
        """A disc reaches to the middle of its nearer spacer, on both sides."""
        gaps = [above.start - below.end for below, above in pairwise(self.discs)] or [0.0]
        found: list[Span] = []
        for disc, below, above in zip(self.discs, [gaps[0], *gaps], [*gaps, gaps[-1]], strict=False):
            reach = min(below, above) / 2
            own = Span(disc.start - reach, disc.end + reach, disc.turns)
            if found and abs(own.start - found[-1].end) < TOUCHING and _are_as_dense(own, found[-1]):
                own = Span(found[-1].start, own.end, found.pop().turns + own.turns)
            found += [own] * (own.turns > 0)
        return found

    @cached_property
    def stretches(self) -> tuple[Span, ...]:
        """The heights that carry turns, from the bottom up."""
        plan = self.plan
        if self.discs:
            return tuple(self._disc_stretches())
        if plan.kind == "foil" and plan.conductor:
            margin = max(self.height - plan.conductor.axial, 0) / 2
            return (Span(margin, self.height - margin, plan.turns),)
        levels = sorted({0.0, self.height, *(level for zone in plan.thin_zones for level in (zone.start, zone.end))})
        found = []
        for start, end in pairwise(levels):
            density = next((zone.density for zone in plan.thin_zones if zone.start < (start + end) / 2 < zone.end), 1)
            if density and end - start > TOUCHING:
                found.append(Span(start, end, plan.turns * density * (end - start) / (self.height - plan.thinned)))
        return tuple(found)

    @property
    def pitch(self) -> float:
        """By which a helix or a layer rises in one turn. 0 for any other coil, and where it is unknown."""
        plan, height = self.plan, self.height - self.plan.thinned
        if plan.kind == "helical":
            return height / (self.counts.discs or plan.turns)
        is_helix = plan.kind == "layer" and self.counts.knows_pitch
        return height / max(layer.turns for layer in self.layers) if is_helix else 0.0

    @property
    def overall_height(self) -> float:
        return self.height + self.pitch + 2 * self.plan.edge_block

    @property
    def parallel_across(self) -> int:
        """The parallel conductors of one turn that lie at different radii."""
        return self.counts.layers if self.plan.kind == "helical" else round(self.counts.wide)

    @property
    def circulates(self) -> bool:
        return self.plan.transposition in ("crossed", "none") and self.plan.kind != "foil" and self.parallel_across > 1

    def _strands(self, conductors: float) -> float:
        conductor = self.plan.conductor
        if self.plan.kind == "foil" and self.plan.transposition != "full":
            return conductors / self.counts.wide
        return conductors * (conductor.columns if conductor else 1)

    def _each_conductor(self) -> list[Pack]:
        packs, wide, covering = (
            [],
            round(self.counts.wide),
            self.plan.conductor.insulation if self.plan.conductor else 0,
        )
        for number, layer in enumerate(self.layers):
            step = (layer.end - layer.start + covering) / wide
            for place in range(wide):
                inner, path = layer.start + place * step, number if self.plan.kind == "helical" else place
                outer = inner + max(step - covering, step / 4)
                packs.append(Pack(number, number + 1, inner, outer, layer.turns / wide, self._strands(1), path))
        return packs

    def packs(self, cuts: Collection[int] = ()) -> list[Pack]:
        """The layers in packs, parted at each duct, before a short last layer and before each layer of `cuts`."""
        if self.circulates:
            return self._each_conductor()
        layers, count = self.layers, self.counts.layers
        short = [count - 1] * (layers[-1].turns != layers[0].turns)
        edges = {
            0,
            count,
            *(cut for cut in (*cuts, *short, *(d.after_layer for d in self.plan.ducts)) if 0 < cut < count),
        }
        packs = []
        for first, last in pairwise(sorted(edges)):
            inside, outside, number = layers[first], layers[last - 1], last - first
            pitch = (outside.start - inside.start) / max(number - 1, 1)
            middle, half = (inside.start + outside.end) / 2, smeared_width(number, pitch, inside.end - inside.start) / 2
            # It may reach into the insulation beside it, but not past the next layer's share of that.
            low = (layers[first - 1].end + inside.start) / 2 if first else 0.0
            high = (outside.end + layers[last].start) / 2 if last < count else self.width
            half = min(half, middle - low, high - middle)
            turns, strands = sum(layer.turns for layer in layers[first:last]), self._strands(number * self.counts.wide)
            packs.append(Pack(first, last, middle - half, middle + half, turns, strands))
        return packs


def _are_as_dense(one: Span, other: Span) -> bool:
    return abs(one.turns * (other.end - other.start) / (other.turns * (one.end - one.start)) - 1) < 1e-6
