"""What an oval or rectangular limb changes, against the round one of equal perimeter.

The round limb's field spreads as 1/r, but the real one has the turn's own curvature κ: none along
a flat, and more in a corner. That leaves a divergence H_r·(κ − 1/r), and the potential that removes
it lowers the stored energy. Each axial harmonic is a 2D problem over a quarter of the plan.
With the walls' correction δ, the divergence also adds ∫(φ + 2·δ)·div H to each cell's energy.
"""

from functools import cache
from math import pi

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.linalg import eigh
from scipy.special import k0, k1

from geometry.field.axisymmetric import Solution
from geometry.field.plan import Axes, equivalent_radius
from geometry.field.radial_modes import lagrange, lobatto
from geometry.shapes import MU0, TOUCHING, Array, Limb

OUTWARD, ALONG = 7, 2  # degrees of the potential: away from the limb, and along each flat or corner
HARMONICS = 14


@cache
def _outward() -> tuple[Array, Array, Array, Array]:
    """Points and weights on 0..1 that crowd towards the limb, and shapes that vanish at both ends, with slopes."""
    x, weights = leggauss(4 * OUTWARD)
    x, nodes = (x + 1) / 2, lobatto(OUTWARD)[0]
    return x**2, weights * x, lagrange(nodes, x**2)[:, 1:-1], lagrange(nodes, x**2, derivative=True)[:, 1:-1]


@cache
def _along(sides: int) -> tuple[Array, Array, Array]:
    """[side, ...]: the mass, stiffness and mean of the shapes along each of `sides` unit lengths in a row."""
    _, weights, slope = lobatto(ALONG)
    mean, stiffness = np.zeros((sides, sides * ALONG + 1)), np.zeros((sides, sides * ALONG + 1, sides * ALONG + 1))
    for side in range(sides):
        own = slice(side * ALONG, (side + 1) * ALONG + 1)
        mean[side, own], stiffness[side, own, own] = weights, slope.T * weights @ slope
    return mean[:, :, None] * np.eye(len(mean.T)), stiffness, mean


def corner_inductance(limb: Limb, solution: Solution, reach: float) -> Array:
    """[source, source], to be added. `reach` is from the limb to the tank's side."""
    at, weights, shape, slope = _outward()
    distance, weights, k = reach * at, reach * weights, solution.k[1 : HARMONICS + 1]
    radius, bend = limb.radius + distance, limb.corner_radius + distance
    first, last = ([(np.full_like(at, s / 2), 0 * at)] if s > TOUCHING else [] for s in limb.straight_sides)
    length, curvature = np.array([*first, (pi / 2 * bend, 1 / bend), *last]).swapaxes(0, 1)
    mass_along, stiffness_along, mean_along = _along(len(length))

    def matrix(outward: Array, weight: Array, along: Array) -> Array:
        blocks = np.einsum("sab,sij->aibj", (outward.T * weight[:, None]) @ outward, along)
        return np.asarray(blocks.reshape(len(blocks) * len(along.T), -1))

    area = weights * length
    stiffness = matrix(slope / reach, area, mass_along) + matrix(shape, weights / length, stiffness_along)
    values, modes = eigh(stiffness, matrix(shape, area, mass_along), check_finite=False)
    radial_field = solution.modes.at(radius) @ solution.amplitude[:, :, 1 : HARMONICS + 1] * k / radius[:, None]
    moments = shape[:, :, None] * ((area * (curvature - 1 / radius)).T @ mean_along)[:, None]
    load = (moments.reshape(len(at), -1) @ modes).T @ radial_field
    scaled = (load / np.sqrt(values[:, None] + k**2)).reshape(len(load), -1)
    return np.asarray(-4 * MU0 * (solution.height / 2) * scaled @ scaled.T)


def cut_short(limb: Limb, side: float, reach: float, k: Array) -> Array:
    """[harmonic]: ∫φ·div H over a cell, for a unit K0 wave. Only turns that a wall cuts give any."""
    along, across = (flat / 2 for flat in limb.straight_sides)
    ends = np.sort([reach - along, side - across, np.hypot(reach - along, side - across)])
    at, weights = _outward()[:2]
    bend = (ends[:-1, None] + np.diff(ends)[:, None] * at).ravel()
    to_side, to_end = (side - across) / bend, (reach - along) / bend
    angle = np.arcsin(np.minimum(to_side, 1)) - np.arccos(np.minimum(to_end, 1))
    radius = bend - limb.corner_radius + limb.radius
    length = angle * bend + along * (to_side > 1) + across * (to_end > 1)
    excess = (angle - length / radius) * (np.diff(ends)[:, None] * weights).ravel()
    return np.asarray(excess @ (k0(radius[:, None] * k) * k1(radius[:, None] * k)) * k)


def _past_flat(points: Array, weights: Array, flat: float, block: float) -> Array:
    """Each point's share of its weight in an integral that starts where the flat ends, inside an element."""
    inner, (x, w, _) = points < block, lobatto(6)
    shares = np.ones(len(points))
    shapes = lagrange(points[inner] / block, (flat + (block - flat) * x) / block)
    shares[inner] = w * (block - flat) @ shapes / weights[inner]
    return shares


def corner_moments(limb: Limb, solution: Solution, axes: Axes, k: Array) -> Array:
    """[source, harmonic, reach, x node, y node]: ∫v·div H."""
    radius = equivalent_radius(limb, axes.points[1:, :, None], axes.points[0])[0]
    bend = radius - limb.radius + limb.corner_radius
    is_meshed = (axes.points[1:, :, None] > axes.limb_block[0]) | (axes.points[0] > axes.limb_block[1])
    along, across = limb.straight_sides
    past_x = _past_flat(axes.points[1], axes.weights[1], along / 2, axes.limb_block[0])
    past_y = _past_flat(axes.points[0], axes.weights[0], across / 2, axes.limb_block[1])
    excess = (np.outer(past_x, past_y) / np.maximum(bend, TOUCHING) - 1 / radius) * is_meshed
    flux = solution.modes.at(np.maximum(radius, limb.radius).ravel()) @ solution.amplitude[:, :, 1 : len(k) + 1]
    divergence = (flux * k).swapaxes(1, 2).reshape(len(flux), len(k), *radius.shape) * (excess / radius)
    return np.asarray(axes.moments[1:].swapaxes(1, 2) @ divergence @ axes.moments[0])
