"""The smooth shapes in which the potential is sought, over an eighth of the tank.

They are products of polynomials along the row (x), across it (y) and upwards from mid-window (z), cut at the core's
edges. As in `geometry.field.plan`, the air between a limb and its enclosing block is a layer in which the potential
falls to the limb's.
"""

from dataclasses import dataclass
from functools import cache
from math import log1p, pi

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray

from geometry.field.plan import YOKE_OVERHANG
from geometry.field.radial_modes import lobatto
from geometry.shapes import Array, Frame, Limb

# A piece's length, its degree, and the length over which the field changes at its start (+) or its end (−).
Piece = tuple[float, int, float]
EVEN = 1e6  # metres: no crowding


@cache
def gauss(count: int) -> tuple[Array, Array]:
    at, weights = leggauss(count)
    return (at + 1) / 2, weights / 2


@cache
def _polynomials(degree: int) -> tuple[Array, Array, Array]:
    """[power, node]: the Lagrange polynomials on 0..1. And [point, node]: their values and slopes at Gauss points."""
    coefficients = np.linalg.inv(np.vander(lobatto(degree)[0], increasing=True))
    powers = np.vander(gauss(degree + 3)[0], degree + 1, increasing=True)
    return (
        np.asarray(coefficients, np.float64),
        powers @ coefficients,
        powers[:, :-1] * np.arange(1, degree + 1) @ coefficients[1:],
    )


class Line:
    """Polynomials in a stretched coordinate, on pieces in a row from 0."""

    def __init__(self, pieces: list[Piece]) -> None:
        self.edges = np.cumsum([0, *(length for length, _, _ in pieces)])
        self.firsts = np.cumsum([0, *(degree for _, degree, _ in pieces)])
        self.rates = np.array([np.copysign(log1p(length / abs(scale)), scale) for length, _, scale in pieces])
        self.size, starts = int(self.firsts[-1]) + 1, np.cumsum([0, *(degree + 3 for _, degree, _ in pieces)])
        self.piece = np.repeat(np.arange(len(pieces)), np.diff(starts))
        self.nodes, (self.points, self.weights) = np.empty(self.size), np.empty((2, starts[-1]))
        self.values, self.slopes = np.zeros((2, starts[-1], self.size))
        self.coefficients = np.zeros((len(pieces), max(degree for _, degree, _ in pieces) + 1, self.size))
        for n, ((length, degree, _), rate) in enumerate(zip(pieces, self.rates.tolist(), strict=True)):
            (at, weights), (coefficients, values, slopes) = gauss(degree + 3), _polynomials(degree)
            rows, own = slice(starts[n], starts[n + 1]), slice(self.firsts[n], self.firsts[n + 1] + 1)
            stretch = length / np.expm1(rate)
            jacobian = stretch * rate * np.exp(rate * at)
            self.nodes[own] = self.edges[n] + stretch * np.expm1(rate * lobatto(degree)[0])
            self.points[rows], self.weights[rows] = self.edges[n] + stretch * np.expm1(rate * at), weights * jacobian
            self.values[rows, own], self.slopes[rows, own] = values, slopes / jacobian[:, None]
            self.coefficients[n, : degree + 1, own] = coefficients

    def at(self, places: Array) -> Array:
        """[place, node]."""
        n = self.edges[1:-1].searchsorted(places)
        share = (places - self.edges[n]) / np.diff(self.edges)[n]
        t = np.log1p(np.clip(share, 0, 1) * np.expm1(self.rates)[n]) / self.rates[n]
        pieces, powers = self.coefficients.shape[:2]
        spread = np.zeros((len(places), pieces, powers))
        spread[np.arange(len(places)), n] = np.vander(t, powers, increasing=True)
        return np.asarray(spread.reshape(len(places), -1) @ self.coefficients.reshape(-1, self.size))

    def matrices(self, mass: Array | NDArray[np.bool_] | float = 1.0) -> tuple[Array, Array]:
        """∫m·u′·v′ and ∫m·u·v, for a weight m at each point."""
        weights = self.weights * mass
        return self.slopes.T * weights @ self.slopes, self.values.T * weights @ self.values

    def pick(self, node: int) -> Array:
        return np.asarray(np.eye(self.size)[node])


@dataclass(frozen=True, eq=False)
class Space:
    limb: Limb
    x: Line
    y: Line
    z: Line  # its pieces are the window, the yoke, and what is above that
    centres: tuple[float, ...]  # of the wound limbs at x ≥ 0
    block: tuple[float, float]  # half of a limb's enclosing block
    return_limb: tuple[float, float] | None  # its two faces
    yoke_end: float

    def sides(self, centre: float) -> tuple[int, ...]:
        return (1, -1) if centre else (1,)


def space_of(frame: Frame, side: float, end: float, refine: int) -> Space:
    """`side` and `end` run from the last wound limb's centre to the tank."""
    limb, height, more = frame.limb, frame.window_height, refine - 1
    overhang = min(YOKE_OVERHANG, (frame.pitch - limb.width) / 4, (side - limb.depth / 2) / 2)
    half_x, half_y = limb.width / 2 + overhang, limb.depth / 2 + overhang
    near = min(limb.width / 2, height / 4)
    half, whole, between = (half_x, 2 + more, EVEN), (2 * half_x, 4 + 2 * more, EVEN), frame.pitch - 2 * half_x
    centres, row = {
        1: ((0.0,), [half]),
        2: ((frame.pitch / 2,), [(between / 2, 1 + more, EVEN), whole]),
        3: ((0.0, frame.pitch), [half, (between, 2 + more, EVEN), whole]),
    }[frame.wound_limbs]
    faces, reach = None, half_x
    if frame.return_limb:
        gap, width = frame.return_limb
        gap = min(gap, end - limb.width / 2 - 3 * overhang)
        width = min(width + overhang, end - limb.width / 2 - gap - overhang)
        row += [(gap - overhang, 2 + more, EVEN), (width, 1 + more, EVEN)]
        reach = limb.width / 2 + gap + width
        faces = centres[-1] + reach - width, centres[-1] + reach
    lid = (frame.tank.height - height) / 2
    yoke = min(frame.yoke_height, lid - min(overhang, lid / 2))
    beyond = (max(end - reach, overhang), 3 + more - bool(faces), near)
    return Space(
        limb=limb,
        x=Line([*row, beyond]),
        y=Line([(half_y, 2 + more, EVEN), (side - half_y, 3 + more, near)]),
        z=Line([(height / 2, 5 + 2 * more, -near), (yoke, 2 + more, near), (lid - yoke, 2 + more, near)]),
        centres=centres,
        block=(half_x, half_y),
        return_limb=faces,
        yoke_end=centres[-1] + reach,
    )


def _layer(limb: Limb, past_flat: Array, reach: float) -> Array:
    """For a metre of a block's edge, with ξ from 0 at the limb to 1: ∫|∇ξ|², ∫ξ², ∫ξ·(1 − ξ), and ∫ξ² along it."""
    distance = np.hypot(np.maximum(past_flat, 0), reach)
    thickness, cosine = distance - limb.corner_radius, reach / distance
    narrowing = (past_flat > 0) * thickness / distance
    return np.array(
        [
            cosine * (1 - narrowing / 2) / thickness,
            cosine * thickness * (4 - narrowing) / 12,
            cosine * thickness * (2 - narrowing) / 12,
            thickness / (3 * cosine),
        ]
    )


@dataclass(frozen=True, eq=False)
class Plan:
    """Each pair is ∫∇u·∇v and ∫u·v over [x node × y node]."""

    window: tuple[Array, Array]  # with the limbs taken out
    clear: tuple[Array, Array]
    wall: tuple[Array, Array]
    to_limb: Array  # [limb, gradient or value, node]: the same integrals, with a potential of 1 on that limb


def plan_of(space: Space) -> Plan:
    x, y, limb, (half_x, half_y) = space.x, space.y, space.limb, space.block
    (along, across), (kx, mx), (ky, my) = limb.straight_sides, x.matrices(), y.matrices()
    beside, top = y.points < half_y, y.pick(y.firsts[1])
    ky_in, my_in = y.matrices(beside)
    on_end = _layer(limb, y.points - across / 2, half_x - along / 2) * beside
    # Each term is an x factor and a y factor.
    clear_k, clear_m = [(kx, my), (mx, ky)], [(mx, my)]
    window_k, window_m, to_limb = [*clear_k], [*clear_m], []
    for centre in space.centres:
        under = abs(x.points - centre) < half_x
        kx_in, mx_in = x.matrices(under)
        on_side = _layer(limb, abs(x.points - centre) - along / 2, half_y - across / 2) * under
        ends = sum(x.pick(int(abs(x.nodes - centre - sign * half_x).argmin())) for sign in space.sides(centre))
        window_k += [(-kx_in, my_in), (-mx_in, ky_in)]
        window_k += [(x.matrices(on_side[0])[1] + x.matrices(on_side[3])[0], np.diag(top))]
        window_k += [(np.diag(ends), y.matrices(on_end[0])[1] + y.matrices(on_end[3])[0])]
        window_m += [(-mx_in, my_in), (x.matrices(on_side[1])[1], np.diag(top))]
        window_m += [(np.diag(ends), y.matrices(on_end[1])[1])]
        of_side, of_end = (on_side * x.weights) @ x.values, (on_end * y.weights) @ y.values
        to_limb.append(
            [s * (np.outer(of_side[n], top) + np.outer(ends, of_end[n])).ravel() for s, n in ((-1, 0), (1, 2))]
        )
    last_x, last_y = np.diag(x.pick(-1)), np.diag(y.pick(-1))

    def summed(terms: list[tuple[Array, Array]]) -> Array:
        of_x, of_y = (np.array(factors) for factors in zip(*terms, strict=True))
        return np.tensordot(of_x, of_y, (0, 0)).swapaxes(1, 2).reshape(x.size * y.size, -1)

    return Plan(
        window=(summed(window_k), summed(window_m)),
        clear=(summed(clear_k), summed(clear_m)),
        wall=(summed([(kx, last_y), (last_x, ky)]), summed([(mx, last_y), (last_x, my)])),
        to_limb=np.array(to_limb),
    )


def shapes_round(space: Space, centre: float, distances: Array) -> tuple[Array, Array, Array]:
    """Points on the turns at some distances from a limb: [distance, point, node] for x and for y, and their lengths.

    The x shapes hold the fall across the layer.
    """
    limb, (half_x, half_y) = space.limb, space.block
    (along, across), (at, weights), (on_flat, flat_weights) = limb.straight_sides, gauss(6), gauss(2)
    angle = np.concatenate([0 * on_flat, at * pi / 2, 0 * on_flat + pi / 2])
    from_x = np.concatenate([np.ones(8), on_flat]) * along / 2
    from_y = np.concatenate([on_flat, np.ones(8)]) * across / 2
    cosine, sine = np.maximum(np.cos(angle), 1e-12), np.maximum(np.sin(angle), 1e-12)
    to_block = np.minimum((half_x - from_x) / cosine, (half_y - from_y) / sine)
    bend = limb.corner_radius + distances[:, None]
    fall, reach = np.minimum(distances[:, None] / (to_block - limb.corner_radius), 1), np.maximum(bend, to_block)
    lengths = np.concatenate([flat_weights * across / 2, 0 * weights, flat_weights * along / 2])
    lengths = lengths + bend * np.pad(weights * pi / 2, 2)
    of_x = sum(space.x.at((centre + sign * (from_x + reach * cosine)).ravel()) for sign in space.sides(centre))
    of_y = space.y.at((from_y + reach * sine).ravel())
    return np.reshape(of_x, (*fall.shape, -1)) * fall[..., None], of_y.reshape(*fall.shape, -1), lengths
