"""The extremes of every force over the limbs, the views and the fault's starting angle θ.

Near the first peak a current is Re(Î·e^(jθ)). A force is a sum of products of two currents, so it
is mean + Re(swing·e^(2jθ)), and its extremes are mean ± |swing|.
"""

from dataclasses import dataclass

import numpy as np

from geometry.field.axisymmetric import blocks
from geometry.field.slices import SliceField, Slices
from geometry.shapes import Array, Indices
from shortcircuit.circuit.coupled import Phasors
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
    outward_stress: Array  # the same over 2π times the turn's metal; 0 where that is unknown
    inward_stress: Array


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

    `currents` is [case, limb, source]. Returns the patterns, and for each case and limb the number of its
    pattern and the square of its scale.
    """
    ampere_turns = currents * turns
    # The slope breaks the tie between ampere-turns that balance.
    largest = (abs(ampere_turns) * np.linspace(1, 1.01, len(turns))).argmax(axis=2)
    scale = np.take_along_axis(ampere_turns, largest[:, :, None], axis=2)
    scale[abs(scale) < 1e-7 * abs(scale).max(axis=1, keepdims=True)] = 0
    patterns = (ampere_turns / np.where(scale, scale, np.inf)).reshape(-1, len(turns))
    first: dict[bytes, int] = {}
    alike = [first.setdefault(row.tobytes(), place) for place, row in enumerate(patterns.round(9) + 0j)]
    kept = np.array(list(first.values()))
    return patterns[kept] / turns, kept.searchsorted(alike).reshape(largest.shape), np.asarray(abs(scale) ** 2)


def slice_turns(unit: Unit, slices: Slices) -> Array:
    return unit.ring_turns[slices.ring] * (slices.end - slices.start)


def on_slices(unit: Unit, slices: Slices, field: Array, currents: Phasors) -> Oscillation:
    """[view, load, slice] forces for peak source `currents`, which are [load, source]."""
    own = currents.take(unit.ring_source[slices.ring], -1) * slice_turns(unit, slices)
    return Oscillation.product(own, currents @ field.astype(complex))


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


def extreme_forces(
    unit: Unit, slices: Slices, field: SliceField, peaks: Phasors, taps: Indices
) -> tuple[RadialForces, AxialForces | None]:
    """`peaks` is [case, limb, source], and `taps` gives each case's tap."""
    loads, pattern, scale = distinct_loads(peaks, unit.sources.sum(axis=0))
    coils, stacks = _Runs.of(unit.ring_coil[slices.ring]), _Runs.of(unit.rings.columns()[slices.ring])
    found: list[list[Array]] = []
    # Small blocks stay in the processor's cache.
    for block in blocks(len(loads), 40 * len(field.radial) * len(slices.ring)):
        extremes = _radial_extremes(on_slices(unit, slices, field.radial, loads[block]), coils)
        if field.axial is not None:
            extremes += _axial_extremes(on_slices(unit, slices, field.axial, loads[block]), coils, stacks)
        found.append([extreme.max(axis=0) for extreme in extremes])
    worst = [(np.concatenate(p)[pattern] * scale).max(axis=1, initial=0) for p in zip(*found, strict=True)]

    active = abs(unit.activity[taps][:, unit.ring_source[slices.ring]]) * slice_turns(unit, slices)
    per_turn = 1 / np.where(active, active, np.inf)
    metal = unit.ring_metal[slices.ring]
    per_area = per_turn / (2 * np.pi * np.where(metal, metal, np.inf))

    def by_coil(values: Array) -> Array:
        return coils.largest(values)[:, coils.order]

    outward, inward, slice_out, slice_in = worst[:4]
    radial = RadialForces(
        outward=outward[:, coils.order],
        inward=inward[:, coils.order],
        outward_per_turn=by_coil(slice_out * per_turn),
        inward_per_turn=by_coil(slice_in * per_turn),
        outward_stress=by_coil(slice_out * per_area),
        inward_stress=by_coil(slice_in * per_area),
    )
    if field.axial is None:
        return radial, None
    upward, downward, compression, size, in_stack, at_bottom, up, down = worst[4:]
    own = np.maximum(by_coil(_with_vertices(compression, slices)), downward[:, coils.order])
    stacked = np.maximum(by_coil(_with_vertices(in_stack, slices)), at_bottom[:, coils.order])
    return radial, AxialForces(
        upward=upward[:, coils.order],
        downward=downward[:, coils.order],
        compression=own,
        per_turn=by_coil(size * per_turn),
        stack_compression=stacked,
        thrust_up=up,
        thrust_down=down,
    )
