"""The hand formula for concentric coils.

Equation numbers are those of T. Kelemen, S. Nedić and I. Sitar, "Single and three-phase secondary
short-circuit currents on transformers connected Dzn, Yzn and YNzn". Inductances are per turn², and
each stack of rings counts as one cylinder.
"""

from dataclasses import dataclass
from itertools import combinations
from math import expm1, pi

import numpy as np

from geometry.field.slices import SliceField, Slices
from geometry.shapes import MU0, Array, Rings


@dataclass(frozen=True)
class Cylinder:
    inner: float
    outer: float
    bottom: float
    top: float

    @property
    def height(self) -> float:
        return self.top - self.bottom


def cylinders(rings: Rings) -> list[Cylinder]:
    column = rings.columns()
    stacks = [column == number for number in range(column.max() + 1)]
    return [
        Cylinder(*map(float, (rings.inner[s].min(), rings.outer[s].max(), rings.bottom[s].min(), rings.top[s].max())))
        for s in stacks
    ]


def rogowski_factor(span: float, height: float) -> float:
    """K = 1 − σ·(1 − e^(−1/σ)) with σ = span/(π·h), eq. 17."""
    sigma = span / (pi * height)
    return 1 + sigma * expm1(-1 / sigma)


def pair_factor(one: Cylinder, other: Cylinder) -> float:
    return rogowski_factor(max(one.outer, other.outer) - min(one.inner, other.inner), _height(one, other))


def _height(one: Cylinder, other: Cylinder) -> float:
    return (one.height + other.height) / 2


def _duct_area(one: Cylinder, other: Cylinder) -> float:
    """The bracket of eq. 16: a2/3·(D2 + 3·a2/2) + δ·(D1 − δ) + a1/3·(D1 + a1/2)."""
    inside, outside = sorted((one, other), key=lambda cylinder: cylinder.inner)
    a2, d2 = inside.outer - inside.inner, 2 * inside.inner
    a1, d1 = outside.outer - outside.inner, 2 * outside.inner
    gap = outside.inner - inside.outer
    return a2 / 3 * (d2 + 3 * a2 / 2) + gap * (d1 - gap) + a1 / 3 * (d1 + a1 / 2)


def pair_inductance(one: Cylinder, other: Cylinder) -> float:
    """Eq. 16 and 19, with the mean of the two heights."""
    return MU0 * pi / _height(one, other) * pair_factor(one, other) * _duct_area(one, other)


def zigzag_mutuals(near: Cylinder, far: Cylinder, primary: Cylinder) -> tuple[float, float]:
    """Eq. 23 and 25: the mutual term of two halves, with each half's own Rogowski factor.

    Half the sum of two duct areas less the third is the bracket of eq. 23, in any order of coils.
    """
    area = (_duct_area(near, primary) + _duct_area(far, primary) - _duct_area(near, far)) / 2
    ab, cb = (MU0 * pi / _height(half, primary) * pair_factor(half, primary) * area for half in (near, far))
    return ab, cb


def _cross_flux(rings: Rings, sources: Array, cylinder: Cylinder) -> Array:
    """The formula for sandwich coils, applied to how far each source departs from the whole stack.

    Without it, two sources in one stack would have no reactance between them.
    """
    turns = sources.sum(axis=1)
    uneven = sources - np.outer(turns, sources.sum(axis=0)) / turns.sum()
    levels = np.unique([rings.bottom, rings.top])
    change = np.zeros((len(levels), sources.shape[1]))
    np.add.at(change, levels.searchsorted(rings.bottom), uneven / rings.height[:, None])
    np.add.at(change, levels.searchsorted(rings.top), -uneven / rings.height[:, None])
    step = np.diff(levels)[:, None]
    rise = change.cumsum(axis=0)[:-1] * step
    middle = rise.cumsum(axis=0) - rise / 2
    width = cylinder.outer - cylinder.inner
    permeance = MU0 * pi * (cylinder.inner + cylinder.outer) / width * rogowski_factor(cylinder.height, width)
    return np.asarray(permeance * (middle.T @ (middle * step) + rise.T @ (rise * step) / 12))


def rogowski_inductances(rings: Rings, sources: Array, zigzags: list[tuple[int, int, int]]) -> Array:
    """[source, source]. Each of `zigzags` numbers the stacks of its two halves and of its primary."""
    stacks, column = cylinders(rings), rings.columns()
    pairs = np.zeros((len(stacks), len(stacks)))
    for i, j in combinations(range(len(stacks)), 2):
        pairs[i, j] = pairs[j, i] = pair_inductance(stacks[i], stacks[j])
    for near, far, primary in zigzags:
        mutuals = zigzag_mutuals(stacks[near], stacks[far], stacks[primary])
        pairs[near, far] = pairs[far, near] = pairs[near, primary] + pairs[far, primary] - sum(mutuals)
    # Ampere-turns that do not balance return in a sheet round the outermost stack.
    last = stacks[-1]
    own = pair_inductance(last, Cylinder(last.outer, last.outer, last.bottom, last.top))
    to_sheet = np.append(pairs[-1, :-1] + 2 * own, own)
    between = (to_sheet[:, None] + to_sheet - pairs) / 2
    turns = np.zeros((len(stacks), sources.shape[1]))
    np.add.at(turns, column, sources)
    matrix: Array = turns.T @ between @ turns
    for number, stack in enumerate(stacks):
        inside = column == number
        if np.count_nonzero(turns[number]) > 1:
            members = Rings(rings.inner[inside], rings.outer[inside], rings.bottom[inside], rings.top[inside])
            matrix += _cross_flux(members, sources[inside], stack)
    return matrix


def rogowski_slice_field(rings: Rings, sources: Array, slices: Slices) -> SliceField:
    """A purely axial field, with no Rogowski factor: that is its value at mid-height.

    For two coils this is the textbook's F = μ0·(N·î)²·π·D/(2·h).
    """
    column = rings.columns()
    turns = np.zeros((column.max() + 1, sources.shape[1]))
    np.add.at(turns, column, sources)
    height = np.array([stack.height for stack in cylinders(rings)])
    # A stack feels half of its own ampere-turns, and all of those outside it and of their return.
    enclosing = (turns / 2 - turns.cumsum(axis=0)) / height[:, None]
    per_ring = MU0 * enclosing[column] * rings.turn_length[:, None]
    return SliceField(per_ring[slices.ring].T[None], None)
