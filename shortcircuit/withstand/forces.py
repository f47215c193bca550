"""The extremes of every force over the limbs, the views and the fault's starting angle θ.

Near the first peak a current is Re(Î·e^(jθ)). A force is a sum of products of two currents, so it
is mean + Re(swing·e^(2jθ)), and its extremes are mean ± |swing|.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geometry.field.axisymmetric import blocks
from geometry.field.slices import SliceField, Slices, Slicing, slice_field, window_section
from geometry.shapes import Array, Indices, Phasors
from shortcircuit.circuit.unit import Unit


@dataclass(frozen=True, eq=False)
class Oscillation:
    mean: Array
    swing: Phasors

    @classmethod
    def product(cls, one: Phasors, other: Phasors) -> "Oscillation":
        """Of two sinusoids, from their peak phasors."""
        half = one / 2
        return cls((half.conj() * other).real.copy(), half * other)

    def extremes(self) -> tuple[Array, Array]:
        """The largest value in the positive and in the negative direction."""
        size = abs(self.swing)
        return size + self.mean, size - self.mean

    def highest(self) -> Array:
        return np.asarray(self.mean + abs(self.swing))

    def joined(self, slicing: Slicing) -> "Oscillation":
        return Oscillation(slicing.joined(self.mean), slicing.joined(self.swing))

    def running(self) -> "Oscillation":
        return Oscillation(self.mean.cumsum(axis=-1), self.swing.cumsum(axis=-1))

    def sums(self, starts: Indices) -> "Oscillation":
        return Oscillation(np.add.reduceat(self.mean, starts, -1), np.add.reduceat(self.swing, starts, -1))

    def at(self, places: Indices) -> "Oscillation":
        return Oscillation(self.mean.take(places, -1), self.swing.take(places, -1))

    def spread(self, counts: Indices) -> "Oscillation":
        return Oscillation(self.mean.repeat(counts, -1), self.swing.repeat(counts, -1))

    def __sub__(self, other: "Oscillation") -> "Oscillation":
        return Oscillation(self.mean - other.mean, self.swing - other.swing)


@dataclass(frozen=True, eq=False)
class RadialForces:
    """[case, coil], in newtons summed round the circumference. All are magnitudes."""

    outward: Array
    inward: Array
    outward_per_turn: Array  # at the worst height
    inward_per_turn: Array


@dataclass(frozen=True, eq=False)
class AxialForces:
    """[case, coil] magnitudes in newtons, except the thrusts, which are [case, stack]."""

    upward: Array
    downward: Array
    compression: Array  # of the coil alone, its net force carried at the end that it points to
    per_turn: Array  # on the worst turn, either way
    stack_compression: Array  # with the other coils of its stack, which can push but not pull
    thrust_up: Array
    thrust_down: Array


@dataclass(frozen=True, eq=False)
class LayerForces:
    """[case, pack], for the `packs` of coils whose layers are loose. Axial forces are None without a field solution."""

    packs: Indices
    outward_per_turn: Array
    inward_per_turn: Array
    compression: Array | None
    thrust: Array | None


@dataclass(frozen=True, eq=False)
class Forces:
    """`level` has the axial forces with each helix at its mean height, as a whole limb's clamping feels them."""

    radial: RadialForces
    axial: AxialForces | None
    level: AxialForces | None
    layers: LayerForces


@dataclass(frozen=True, eq=False)
class _Runs:
    """Consecutive slices that belong to one coil, or to one stack."""

    starts: Indices
    counts: Indices
    order: Indices  # the run of each coil or stack

    @classmethod
    def of(cls, labels: Indices) -> "_Runs":
        is_start = np.concatenate([[True], labels[1:] != labels[:-1]])
        return cls(np.flatnonzero(is_start), np.bincount(is_start.cumsum() - 1), labels[is_start].argsort())

    def largest(self, values: Array) -> Array:
        return np.maximum.reduceat(values, self.starts, -1)


def distinct_loads(currents: Phasors, turns: Array) -> tuple[Phasors, Indices, Array]:
    """Most limbs and faults carry one pattern of currents, scaled and turned, which need be solved only once.

    `currents` is [case, limb, source], and may go on with a neighbour's sources. Returns the patterns, and for each
    case and limb the number of its pattern and the square of its scale.
    """
    count, turns = len(turns), np.resize(turns, currents.shape[2])
    ampere_turns = currents * turns
    # The slope breaks the tie between ampere-turns that balance.
    largest = (abs(ampere_turns[..., :count]) * np.linspace(1, 1.01, count)).argmax(axis=2)
    scale = np.take_along_axis(ampere_turns, largest[:, :, None], axis=2)
    scale[abs(scale) < 1e-7 * abs(scale).max(axis=1, keepdims=True)] = 0
    patterns = (ampere_turns / np.where(scale, scale, np.inf)).reshape(-1, len(turns))
    first: dict[bytes, int] = {}
    alike = [first.setdefault(row.tobytes(), place) for place, row in enumerate(patterns.round(9) + 0j)]
    kept = np.array(list(first.values()))
    return patterns[kept] / turns, kept.searchsorted(alike).reshape(largest.shape), np.asarray(abs(scale) ** 2)


def slice_turns(unit: Unit) -> Array:
    slices = unit.slicing.fine
    return unit.ring_turns[slices.ring] * (slices.end - slices.start)


def field_sources(unit: Unit, ampere_turns: Phasors | None) -> Array:
    """[ring, source] for the field solver. Currents that are not uniform have their imaginary parts after the real."""
    return unit.sources if ampere_turns is None else np.hstack([ampere_turns.real, ampere_turns.imag])


def in_slices(unit: Unit, ampere_turns: Phasors | None, currents: Phasors) -> Phasors:
    """[load, fine slice]: the ampere-turns of source `currents`, which are [load, source]."""
    slices = unit.slicing.fine
    if ampere_turns is None:
        return currents.take(unit.ring_source[slices.ring], -1) * slice_turns(unit)
    return np.asarray((currents @ ampere_turns.T).take(slices.ring, -1) * (slices.end - slices.start))


def as_phasors(field: Array, count: int) -> Phasors:
    """[view, source, slice], from the field of `field_sources`."""
    return field.astype(complex) if field.shape[1] == count else field[:, :count] + 1j * field[:, count:]


def window_forces(unit: Unit, ampere_turns: Array) -> tuple[Array, Array]:
    """[whole slice] twice: radial and axial, in the window and without misalignment, for each ring's ampere-turns."""
    slices, views = unit.slicing.fine, ([window_section(unit.frame)], [np.zeros(len(unit.rings))])
    field = slice_field(unit.frame, unit.rings, ampere_turns[:, None], slices, *views)
    assert field.axial is not None
    own = ampere_turns[slices.ring] * (slices.end - slices.start)
    return unit.slicing.joined(own * field.radial[0, 0]), unit.slicing.joined(own * field.axial[0, 0])


def _with_vertices(values: Array, slices: Slices) -> Array:
    """Raise each local maximum to the top of the parabola through it and its neighbours."""
    middle = np.flatnonzero((slices.start > 0) & (slices.end < 1))
    below, above = (slices.end - slices.start)[middle], (slices.end - slices.start)[middle + 1]
    rise = (values[:, middle] - values[:, middle - 1]) / below
    fall = (values[:, middle] - values[:, middle + 1]) / above
    bend = (rise + fall) / (below + above)
    is_peak = (rise > 0) & (fall > 0)
    raised = values.copy()
    raised[:, middle] += np.where(is_peak, (rise - bend * below) ** 2 / np.where(is_peak, 4 * bend, 1), 0)
    return raised


def _radial_extremes(force: Oscillation, coils: _Runs) -> list[Array]:
    return [*force.sums(coils.starts).extremes(), *force.extremes()]


def _pushes(force: Oscillation, running: Oscillation, runs: _Runs) -> tuple[Oscillation, Oscillation, list[Array]]:
    """The `running` force where each run starts, and each run's net force. Then, at the top of each slice:
    the most that the run below pushes up and pulls down, and the most that the run above pushes down and pulls up.
    """
    before, net = running.at(runs.starts) - force.at(runs.starts), force.sums(runs.starts)
    below = running - before.spread(runs.counts)
    return before, net, [*below.extremes(), *(below - net.spread(runs.counts)).extremes()]


def _axial_extremes(force: Oscillation, coils: _Runs, stacks: _Runs) -> list[Array]:
    running = force.running()  # the upward force on all that lies below the top of each slice
    before_coil, net, (from_below, _, from_above, _) = in_coils = _pushes(force, running, coils)
    is_stacked = not np.array_equal(coils.starts, stacks.starts)
    before_stack, total, (pushed, pulled, _, lifted) = _pushes(force, running, stacks) if is_stacked else in_coils
    compression = np.maximum(from_below, from_above)

    # The bottom support takes whatever keeps the stack out of tension, and the top the remainder.
    down = np.maximum(stacks.largest(pulled), 0)
    up = np.maximum(stacks.largest(lifted), total.highest())
    stack_of_coil = stacks.starts.searchsorted(coils.starts, "right") - 1
    at_bottom = (before_coil - before_stack.at(stack_of_coil)).highest() + down.take(stack_of_coil, -1)
    size = abs(force.mean) + abs(force.swing)
    return [*net.extremes(), compression, size, pushed + down.repeat(stacks.counts, -1), at_bottom, up, down]


def _layer_extremes(force: Oscillation, packs: _Runs) -> list[Array]:
    _, net, (from_below, _, from_above, _) = _pushes(force, force.running(), packs)
    return [packs.largest(np.maximum(from_below, from_above)), np.maximum(*net.extremes())]


def loose_packs(unit: Unit) -> Indices:
    """Those that share their coil with others, and can move on their own."""
    counts = np.bincount([pack.coil for pack in unit.packs])
    loose = [n for n, pack in enumerate(unit.packs) if counts[pack.coil] > 1 and unit.coils[pack.coil].has_loose_layers]
    return np.array(loose, np.intp)


def _axial_forces(found: list[Array], coils: _Runs, slices: Slices, per_turn: Array) -> AxialForces:
    def by_coil(values: Array) -> Array:
        return coils.largest(values)[:, coils.order]

    upward, downward, compression, size, in_stack, at_bottom, up, down = found
    return AxialForces(
        upward=upward[:, coils.order],
        downward=downward[:, coils.order],
        compression=np.maximum(by_coil(_with_vertices(compression, slices)), downward[:, coils.order]),
        per_turn=by_coil(size * per_turn),
        stack_compression=np.maximum(by_coil(_with_vertices(in_stack, slices)), at_bottom[:, coils.order]),
        thrust_up=up,
        thrust_down=down,
    )


@dataclass(frozen=True, eq=False)
class Views:
    """`is_level` marks the views without pitch. Those that face another limb have the field `of_neighbour` too."""

    field: SliceField
    is_level: NDArray[np.bool_]
    of_neighbour: SliceField | None = None

    def phasors(self, count: int) -> tuple[Phasors, Phasors | None]:
        """Radial and axial, with the neighbour's sources after the limb's own."""
        fields = [self.field, *filter(None, [self.of_neighbour])]
        # The pitch adds little to the radial force, so that is found in the views that have it.
        radial = [as_phasors(f.radial if self.is_level.all() else f.radial[~self.is_level], count) for f in fields]
        axial = [as_phasors(f.axial, count) for f in fields if f.axial is not None]
        return np.concatenate(radial, axis=1), np.concatenate(axial, axis=1) if axial else None


def _with_neighbours(peaks: Phasors) -> Phasors:
    """Any phase may stand beside any other."""
    return np.concatenate([np.concatenate([peaks, np.roll(peaks, step, axis=1)], axis=2) for step in (1, -1)], axis=1)


def _worst(
    unit: Unit,
    views: Views,
    ampere_turns: Phasors | None,
    peaks: Phasors,
    runs: tuple[_Runs, _Runs, _Runs | None],
    in_loose: Indices,
) -> dict[str, list[Array]]:
    slicing, count, (coils, stacks, packs) = unit.slicing, peaks.shape[-1], runs
    currents = _with_neighbours(peaks) if views.of_neighbour else peaks
    loads, pattern, scale = distinct_loads(currents, unit.sources.sum(axis=0))
    radial_field, axial_field = views.phasors(count)
    found: dict[str, list[list[Array]]] = defaultdict(list)
    # Small blocks stay in the processor's cache.
    for block in blocks(len(loads), 40 * len(views.is_level) * len(slicing.fine.ring)):
        own = in_slices(unit, ampere_turns, loads[block, :count])
        force = Oscillation.product(own, loads[block] @ radial_field)
        each = {"radial": _radial_extremes(force.joined(slicing), coils)}
        each |= {"layer radial": list(force.at(in_loose).extremes())} if packs else {}
        if axial_field is not None:
            force = Oscillation.product(own, loads[block] @ axial_field)
            each["axial"] = _axial_extremes(force.joined(slicing), coils, stacks)
            each |= {} if views.is_level.all() else {"level": [extreme[views.is_level] for extreme in each["axial"]]}
            each |= {"layer axial": _layer_extremes(force.at(in_loose), packs)} if packs else {}
        for name, extremes in each.items():
            found[name].append([extreme.max(axis=0) for extreme in extremes])
    return {
        name: [(np.concatenate(parts)[pattern] * scale).max(axis=1, initial=0) for parts in zip(*each, strict=True)]
        for name, each in found.items()
    }


def extreme_forces(
    unit: Unit, views: list[Views], ampere_turns: Phasors | None, peaks: Phasors, taps: Indices
) -> Forces:
    """`peaks` is [case, limb, source], and `taps` gives each case's tap."""
    slicing = unit.slicing
    coils, stacks = (_Runs.of(labels[slicing.whole.ring]) for labels in (unit.block_coil, unit.blocks.columns()))
    loose, pack_of = loose_packs(unit), unit.ring_pack[slicing.fine.ring]
    in_loose = np.flatnonzero(np.isin(pack_of, loose))
    packs = _Runs.of(pack_of[in_loose]) if len(loose) else None
    found = [_worst(unit, some, ampere_turns, peaks, (coils, stacks, packs), in_loose) for some in views]
    worst = {name: [np.max(same, axis=0) for same in zip(*(f[name] for f in found), strict=True)] for name in found[0]}

    active = abs(unit.activity[:, unit.ring_source[slicing.fine.ring]]) * slice_turns(unit)
    per_turn, per_loose_turn = (1 / np.where(a, a, np.inf)[taps] for a in (slicing.joined(active), active[:, in_loose]))
    outward, inward, *in_slice = worst["radial"]
    outward_per_turn, inward_per_turn = (coils.largest(force * per_turn)[:, coils.order] for force in in_slice)
    axial, level = (
        _axial_forces(worst[name], coils, slicing.whole, per_turn) if name in worst else None
        for name in ("axial", "level")
    )
    pulls = pushes = np.zeros((len(taps), 0))
    if packs:
        pulls, pushes = (packs.largest(force * per_loose_turn) for force in worst["layer radial"])
    compression, thrust = worst.get("layer axial", (None, None))
    return Forces(
        radial=RadialForces(outward[:, coils.order], inward[:, coils.order], outward_per_turn, inward_per_turn),
        axial=axial,
        level=level or axial,
        layers=LayerForces(loose, pulls, pushes, compression, thrust),
    )
