"""Forces: the rings cut into thin slices, and the field that acts on each slice."""

from dataclasses import dataclass, replace
from math import pi
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from geometry.field.axisymmetric import (
    Solution,
    blocks,
    choose_resolution,
    modes_between,
    returning,
    solve,
    stiffness,
    waves,
)
from geometry.field.radial_modes import RadialModes
from geometry.shapes import MU0, Array, Frame, Indices, Rings

Number = TypeVar("Number", np.float64, np.complex128)
SLICES_PER_COLUMN = 32
# The radial field at a coil's very end needs more harmonics than its energy does.
FORCE_HARMONICS = 2.5


@dataclass(frozen=True, eq=False)
class Slices:
    """Listed ring by ring, each ring from the bottom up. `start` and `end` are shares of its height."""

    ring: Indices
    start: Array
    end: Array

    def levels(self, rings: Rings) -> tuple[Array, Array]:
        bottom, height = rings.bottom[self.ring], rings.height[self.ring]
        return bottom + self.start * height, bottom + self.end * height


def cut(rings: Rings, most: Indices | None = None) -> Slices:
    """Slices are thinnest at a ring's ends, where the radial field peaks. A short ring gets thinner ones.

    `most` limits each ring's number of them.
    """
    column = rings.columns()
    filled = np.bincount(column, rings.height)[column]
    # A disc with a gap on both sides has a peak of compression of its own to find.
    tops, bottoms = set(rings.top.tolist()), set(rings.bottom.tolist())
    is_joined = [b in tops or t in bottoms for b, t in zip(rings.bottom.tolist(), rings.top.tolist(), strict=True)]
    counts = np.ceil(SLICES_PER_COLUMN * (rings.height / filled) ** np.where(is_joined, 1 / 2, 0.3) - 1e-9).astype(
        np.intp
    )
    counts = counts if most is None else np.minimum(counts, most)
    ring = np.repeat(np.arange(len(rings)), counts)
    number = np.arange(len(ring)) - (np.cumsum(counts) - counts)[ring]
    start, end = ((1 - np.cos(pi * n / counts[ring])) / 2 for n in (number, number + 1))
    return Slices(ring, start, end)


@dataclass(frozen=True, eq=False)
class Slicing:
    """The slices of some blocks, and of the rings that lie side by side in them, at the same heights."""

    whole: Slices
    fine: Slices
    order: Indices  # the fine slices, whole slice by whole slice
    starts: Indices  # where each whole slice's are in that order

    @classmethod
    def of(cls, whole: Slices, ring_block: Indices) -> "Slicing":
        per_block = np.bincount(whole.ring)
        counts = per_block[ring_block]
        ring = np.repeat(np.arange(len(ring_block)), counts)
        owner = np.arange(len(ring)) + (per_block.cumsum()[ring_block] - counts.cumsum())[ring]
        order = owner.argsort(kind="stable")
        fine = Slices(ring, whole.start[owner], whole.end[owner])
        return cls(whole, fine, order, owner[order].searchsorted(np.arange(len(whole.ring))))

    def joined(self, values: NDArray[Number]) -> NDArray[Number]:
        """Sums over the last axis, from the fine slices to the whole ones."""
        if len(self.order) == len(self.starts):
            return values
        return np.add.reduceat(values.take(self.order, -1), self.starts, -1)


@dataclass(frozen=True, eq=False)
class SliceField:
    """[view, source, slice]: newtons on one ampere-turn in the slice, from one ampere in the source.

    A view is one place round the circumference with one misalignment. Forces are summed round the
    turn, outward and upward positive. `axial` is None where the method knows nothing of it.
    """

    radial: Array
    axial: Array | None


@dataclass(frozen=True)
class Section:
    """A place round the circumference, taken as if it went all the way round."""

    outer_radius: float
    headroom: float = 0.0  # how much further than the yokes the iron is, above and below


def window_section(frame: Frame) -> Section:
    return Section(frame.window_radius)


def sections_round(frame: Frame) -> tuple[Section, Section]:
    """In the window, and outside it where the tank is nearest."""
    tank, limb, height = frame.tank, frame.limb, frame.window_height
    to_side = min(tank.width / 2 - abs(tank.offset[1]) - limb.depth / 2, 2 * height)
    return (
        Section(frame.radius_at(frame.pitch - limb.width / 2)),
        Section(limb.radius + to_side, min((tank.height - height) / 2, height / 3)),
    )


def solve_section(frame: Frame, rings: Rings, sources: Array, section: Section) -> Solution:
    """Heights in the solution are `section.headroom` above those of the rings."""
    resolution = choose_resolution(rings)
    modes = modes_between(rings, frame.limb.radius, section.outer_radius, resolution)
    height = frame.window_height + 2 * section.headroom
    k = resolution.wavenumbers(height * FORCE_HARMONICS) * FORCE_HARMONICS
    return solve(rings.raised(section.headroom), sources, modes, height, k)


@dataclass(frozen=True, eq=False)
class _Band:
    """Rings that have the same radii and rise together, and so differ only in their heights."""

    first_ring: int
    slices: Indices
    levels: Indices  # which of all the slices' ends are this band's
    ends: Indices  # [bottom or top, slice]: places in `levels`
    steps: Array  # [source, level]: how much the turns per metre fall on passing each level upwards


def _bands(rings: Rings, sources: Array, slices: Slices, rises: Array) -> tuple[Array, list[_Band]]:
    """The heights of the slices' ends, each once, and the bands."""
    first_alike: dict[tuple[float, ...], int] = {}
    traits = zip(rings.inner.tolist(), rings.outer.tolist(), *rises.tolist(), strict=True)
    first_of_slice = np.array([first_alike.setdefault(trait, i) for i, trait in enumerate(traits)])[slices.ring]
    ends, density = np.array(slices.levels(rings)), (sources.T / rings.height)[:, slices.ring]
    levels, bands = np.unique(ends), []
    for first in first_alike.values():
        members = np.flatnonzero(first_of_slice == first)
        own = np.unique(ends[:, members])
        bottom, top = places = own.searchsorted(ends[:, members])
        steps = np.zeros((len(density), len(own)))
        np.add.at(steps.T, top, density.T[members])
        np.subtract.at(steps.T, bottom, density.T[members])
        bands.append(_Band(first, members, levels.searchsorted(own), places, steps))
    return levels, bands


def _integrals(
    rings: Rings,
    sheet: Array,
    levels: Array,
    bands: list[_Band],
    modes: RadialModes,
    height: float,
    k: Array,
    rises: Array,
) -> list[Array]:
    """For each band, [r or z, view, source, level]: ∫dz of the mean of ∂ψ/∂r or ∂ψ/∂z across it, over μ0.

    Both are exact sums over the series of `geometry.field.axisymmetric`. `rises` is [view, band]. A rise only turns
    the phase of a band's waves, so all the views share them.
    """
    firsts, count = [band.first_ring for band in bands], len(rises) * len(sheet)
    means, slopes = modes.means(rings)[firsts], modes.mean_slopes(rings)[firsts]
    totals = [np.zeros((2 * count, len(band.levels))) for band in bands]
    each = 2 * sum(len(band.levels) for band in bands) + count * (len(modes.eigenvalues) + 4 * len(bands))
    for block in blocks(len(k), each):
        # ∫e^(j·k·(z + rise)) dz is wave·factor.
        wave, factor = waves(levels, k[block]), waves(rises.ravel(), k[block]).reshape(len(rises), 1, len(bands), -1)
        factor *= -1j / np.where(k[block], k[block], 1)
        if block.start == 0:
            wave[:, 0] = 1j * levels
        parts = [wave.take(band.levels, 0).view(float) for band in bands]  # real and imaginary in turn
        along = np.stack([band.steps @ part for band, part in zip(bands, parts, strict=True)], axis=1).view(complex)
        amplitude = means.T @ (factor * along).real.copy()  # [view, source, mode, harmonic]
        if block.start == 0:
            amplitude[..., 0] -= sheet
        amplitude *= 1 / stiffness(modes, height, k[block])
        # Re(a·b) is the dot product of b's two parts with those of a's conjugate.
        weights = np.empty((2, *amplitude.shape[:2], *factor.shape[2:]), complex)
        np.multiply(slopes @ amplitude, factor.conj(), out=weights[0])
        np.multiply(means @ amplitude, (1j * k[block] * factor).conj(), out=weights[1])
        by_band = weights.view(float).reshape(2 * count, len(bands), -1).swapaxes(0, 1)
        for total, weight, part in zip(totals, by_band, parts, strict=True):
            total += weight @ part.T
    return [total.reshape(2, len(rises), len(sheet), -1) for total in totals]


def slice_field(
    frame: Frame, rings: Rings, sources: Array, slices: Slices, sections: list[Section], rises: list[Array]
) -> SliceField:
    """F_r = 2π·∫J·∂ψ/∂r dA and F_z = 2π·∫J·∂ψ/∂z dA, for each section and each of `rises`, which move the rings up."""
    resolution = choose_resolution(rings)
    resolution = replace(resolution, harmonics_per_metre=resolution.harmonics_per_metre * FORCE_HARMONICS)
    moves = np.array(rises)
    levels, bands = _bands(rings, sources, slices, moves)
    lowest, highest = (rings.bottom + moves).min(axis=1), (rings.top + moves).max(axis=1)
    forces = np.empty((2, len(sections), len(rises), sources.shape[1], len(slices.ring)))
    for number, section in enumerate(sections):
        modes = modes_between(rings, frame.limb.radius, section.outer_radius, resolution)
        sheet = returning(rings, sources, modes)
        # A coil that is pushed against a yoke takes the yoke along rather than entering it.
        below = np.maximum(section.headroom, -lowest)
        heights = below + np.maximum(frame.window_height + section.headroom, highest)
        lifts = moves[:, [band.first_ring for band in bands]] + below[:, None]
        for height in set(heights.tolist()):
            views, k = heights == height, resolution.wavenumbers(height)
            integrals = _integrals(rings, sheet, levels, bands, modes, height, k, lifts[views])
            found = np.empty((*integrals[0].shape[:3], len(slices.ring)))
            for band, integral in zip(bands, integrals, strict=True):
                found[..., band.slices] = integral.take(band.ends[1], -1) - integral.take(band.ends[0], -1)
            forces[:, number, views] = found
    bottom, top = slices.levels(rings)
    radial, axial = forces.reshape(2, -1, *forces.shape[3:]) * (2 * pi * MU0 / (top - bottom))
    return SliceField(radial, axial)
