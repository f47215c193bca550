"""A coarse finite-element plan of the space round a quarter of one limb.

A cell reaches from the limb's centre to the tank's side (y) and to either the tank's end or the
plane midway to the next limb (x). It is a 2 × 2 grid of blocks, cut along the yoke's edges. The
block that holds the limb is not meshed: the air between the limb and the block's two outer edges
enters as a layer in which the potential falls to the limb's. So every matrix is a short sum of
Kronecker products.

    y ▲  ┌──────┬────────┐ tank side
      │  │ open │  open  │
      │  ├──────┼────────┤ yoke side
      │  │ limb │  yoke, or open past the end limb
      │  └──────┴────────┘ ──► x
"""

from dataclasses import dataclass
from enum import Enum
from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss

from geometry.field.radial_modes import lagrange, lobatto
from geometry.shapes import Array, Indices, Limb

# How far the yoke stands proud of the limb on every side.
YOKE_OVERHANG = 0.004


class Closure(Enum):
    """What closes a cell in x."""

    IN_PHASE = "the next limb carries the same currents, so no flux crosses the midplane"
    OPPOSED = "the next limb carries opposite currents, so the midplane acts as iron"
    TANK = "the tank's end wall, beyond the end of the yoke"
    RETURN = "a return limb, taken as iron from side to side; `geometry.field.tank` corrects for that"


@dataclass(frozen=True)
class Degrees:
    inner: int  # in x², since the field is even about the limb's centre lines
    outer: int


@dataclass(frozen=True, eq=False)
class _Reference:
    nodes: Array  # on 0..1 in each element; the shared node is the inner element's
    points: Array
    weights: Array
    node_is_outer: Array
    point_is_outer: Array
    values: Array  # [point, node]
    value_pairs: Array  # [point, node × node]
    slope_pairs: Array
    edge: Array  # [node × node]: picks the node on the limb block's edge


@cache
def _reference(degrees: Degrees) -> _Reference:
    inner_nodes, outer_nodes = lobatto(2 * degrees.inner)[0][degrees.inner :] * 2 - 1, lobatto(degrees.outer)[0]
    (t, t_weights), (s, s_weights) = leggauss(2 * degrees.inner + 2), leggauss(degrees.outer + 3)
    t, s = (t + 1) / 2, (s + 1) / 2
    shared, split = degrees.inner, len(t)
    values, slopes = np.zeros((2, len(t) + len(s), shared + degrees.outer + 1))
    values[:split, : shared + 1] = lagrange(inner_nodes**2, t**2)
    slopes[:split, : shared + 1] = lagrange(inner_nodes**2, t**2, derivative=True) * 2 * t[:, None]
    values[split:, shared:] = lagrange(outer_nodes, s)
    slopes[split:, shared:] = lagrange(outer_nodes, s, derivative=True)
    node_numbers = np.arange(values.shape[1])
    return _Reference(
        nodes=np.concatenate([inner_nodes, outer_nodes[1:]]),
        points=np.concatenate([t, s]),
        weights=np.concatenate([t_weights, s_weights]) / 2,
        node_is_outer=(node_numbers > shared).astype(float),
        point_is_outer=(np.arange(len(values)) >= split).astype(float),
        values=values,
        value_pairs=(values[:, :, None] * values[:, None]).reshape(len(values), -1),
        slope_pairs=(slopes[:, :, None] * slopes[:, None]).reshape(len(values), -1),
        edge=np.diag(node_numbers == shared).ravel() * 1.0,
    )


@dataclass(frozen=True, eq=False)
class Numbering:
    """A cell's unknowns in the order: open to the space beside the yoke, under the yoke, on iron."""

    x: Indices
    y: Indices
    open: int
    free: int
    pairs: Indices  # [unknown, unknown]: where each entry lies in the Kronecker sums
    open_nodes: Indices  # x·size + y of the open unknowns
    closing: Indices  # the unknowns on the face that closes the cell, by rising y
    centre: Indices  # the free unknowns on the limb's centre line x = 0, by rising y


@cache
def numbering(degrees: Degrees, closure: Closure) -> Numbering:
    size = degrees.inner + degrees.outer + 1
    x, y = np.divmod(np.arange(size**2), size)
    used = (x >= degrees.inner) | (y >= degrees.inner)
    on_iron = (y == size - 1) | ((x == size - 1) & (closure is not Closure.IN_PHASE))
    is_open = ((y > degrees.inner) | ((x > degrees.inner) & (closure is Closure.TANK))) & ~on_iron
    order = np.concatenate([np.flatnonzero(used & kind) for kind in (is_open, ~is_open & ~on_iron, on_iron)])
    x, y = x[order], y[order]
    pairs = (x[:, None] * size + x) * size**2 + y[:, None] * size + y
    opened, closing = int(is_open.sum()), np.flatnonzero(x == size - 1)
    free = int((used & ~on_iron).sum())
    centre = np.flatnonzero(x[:free] == 0)
    return Numbering(
        x=x,
        y=y,
        open=opened,
        free=free,
        pairs=pairs,
        open_nodes=order[:opened],
        closing=closing[y[closing].argsort()],
        centre=centre[y[centre].argsort()],
    )


def equivalent_radius(limb: Limb, x: Array, y: Array) -> tuple[Array, Array, Array]:
    """The equivalent radius of the turn through each point, and that turn's outward normal."""
    along, across = limb.straight_sides
    dx, dy = np.maximum(x - along / 2, 0), np.maximum(y - across / 2, 0)
    corner = np.maximum(np.hypot(dx, dy), 1e-9)
    return corner + (limb.radius - limb.corner_radius), dx / corner, dy / corner


@dataclass(frozen=True, eq=False)
class Axes:
    """Axis 0 is y, which all cells share. The others are x, one for each reach."""

    nodes: Array  # [axis, node]
    points: Array  # [axis, point]
    weights: Array
    moments: Array  # [axis, point, node]: weight times basis function
    stiffness: Array  # [x axis, entry]: see `Numbering.pairs`
    mass: Array
    limb_block: tuple[float, float]


def build_axes(limb: Limb, side: float, reaches: list[float], build: float, degrees: Degrees) -> Axes:
    """Matrices of cells that reach `side` in y and each of `reaches` in x, from the limb's centre.

    Nodes crowd towards the yoke's edge, where the field is singular, and more so the further a wall
    lies beyond the coils' radial `build`.
    """
    ref = _reference(degrees)
    along, across = limb.straight_sides
    overhang = min(YOKE_OVERHANG, build / 2)
    half_x, half_y = limb.width / 2 + overhang, limb.depth / 2 + overhang
    table = [(half_y, side - half_y, across / 2)] + [(half_x, x - half_x, along / 2) for x in reaches]
    half, rest, flat = np.array(table).T[:, :, None]
    rate = np.log1p(2 * rest / build)
    stretch = rest / np.expm1(rate)
    grown = np.exp(rate * ref.points)
    outer, inner = ref.point_is_outer, 1 - ref.point_is_outer
    points = np.where(outer, half + stretch * (grown - 1), half * ref.points)
    nodes = np.where(ref.node_is_outer, half + stretch * np.expm1(rate * ref.nodes), half * ref.nodes)
    jacobian = np.where(outer, stretch * rate * grown, half)
    weights = ref.weights * jacobian

    # The layer under each edge of the limb block, along the limb's normals.
    reach = limb.corner_radius + overhang
    distance = np.hypot(np.maximum(points - flat, 0), reach)
    thickness = distance - limb.corner_radius
    cosine = reach / distance
    curved = distance * np.log(distance / max(limb.corner_radius, 1e-4))
    conductance = cosine / np.where(points > flat, curved, thickness) * inner
    depth = thickness / 3 * inner

    # Each factor is a sum over the points of a weight times a fixed product of basis functions.
    spread, steep = weights * outer, ref.weights / jacobian
    masses = np.array([spread, weights - spread, weights * depth * cosine, weights * conductance])
    stiffnesses = np.array([steep * outer, steep * inner, steep * depth / cosine])
    factors = np.empty((8, len(table), ref.edge.size))
    factors[:4], factors[4:7], factors[7] = masses @ ref.value_pairs, stiffnesses @ ref.slope_pairs, ref.edge
    products = factors[:, 1:].transpose(1, 2, 0) @ (_TERMS @ factors[:, 0])[:, None]
    stiffness, mass = products.reshape(2, len(reaches), -1)
    return Axes(
        nodes=nodes,
        points=points,
        weights=weights,
        moments=weights[:, :, None] * ref.values,
        stiffness=stiffness,
        mass=mass,
        limb_block=(half_x, half_y),
    )


def _terms() -> Array:
    """[stiffness or mass, x factor, y factor]: which Kronecker products are summed."""
    mass_out, mass_in, mass_layer, conductance, stiff_out, stiff_in, stiff_layer, edge = range(8)
    terms = np.zeros((2, 8, 8))
    for pair in (
        (stiff_out, mass_out),
        (stiff_out, mass_in),
        (stiff_in, mass_out),
        (conductance, edge),
        (stiff_layer, edge),
    ):
        terms[0][pair] = terms[0][pair[::-1]] = 1
    for pair in ((mass_out, mass_out), (mass_out, mass_in), (mass_layer, edge)):
        terms[1][pair] = terms[1][pair[::-1]] = 1
    return terms


_TERMS = _terms()
