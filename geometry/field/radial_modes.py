"""The radial half of the axisymmetric field: spectral elements for ψ = r·A, diagonalised once.

The modes solve −r·d/dr(1/r·du/dr) = λ·u with iron (du/dr = 0) at both ends. They are orthonormal
with weight 1/r, so each axial harmonic k needs only a division by λ + k².
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import ceil, log

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg.lapack import dsbevd

from geometry.shapes import TOUCHING, Array, Indices, Rings

# An element may be this many times longer than its neighbour nearer the coil.
GROWTH = 4.0


@cache
def lobatto(degree: int) -> tuple[Array, Array, Array]:
    """Gauss-Lobatto nodes and weights on 0..1, and the matrix that differentiates nodal values."""
    basis = legendre.Legendre.basis(degree)
    x = np.concatenate([[-1.0], np.sort(basis.deriv().roots().real), [1.0]])
    weights = 1 / (degree * (degree + 1) * basis(x) ** 2)
    nodes = (x + 1) / 2
    return nodes, weights, lagrange(nodes, nodes, derivative=True)


def lagrange(nodes: Array, at: Array, derivative: bool = False) -> Array:
    """[point, node]: each node's Lagrange polynomial, or its slope, at the points."""
    coefficients = np.linalg.inv(legendre.legvander(2 * nodes - 1, len(nodes) - 1))
    if derivative:
        coefficients = 2 * legendre.legder(coefficients)
    return np.asarray(legendre.legvander(2 * at - 1, len(coefficients) - 1) @ coefficients)


@cache
def _band_pattern(degree: int) -> Array:
    """[node, diagonal × column]: what a unit weight at each node adds to an element's lower band."""
    _, weights, slope = lobatto(degree)
    band = np.zeros((degree + 1, degree + 1, degree + 1))
    for diagonal in range(degree + 1):
        last = degree + 1 - diagonal
        band[:, :last, diagonal] = weights[:, None] * slope[:, diagonal:] * slope[:, :last]
    return band.reshape(degree + 1, -1)


@cache
def _node_numbers(elements: int, degree: int) -> tuple[Indices, Indices, Indices]:
    """Global numbers of each element's nodes, of its band entries, and of each band entry's row."""
    nodes = degree * np.arange(elements)[:, None] + np.arange(degree + 1)
    diagonals = np.arange(degree + 1)
    rows = np.minimum(np.arange(elements * degree + 1)[:, None] + diagonals, elements * degree)
    return nodes, (nodes[:, :, None] * (degree + 1) + diagonals).ravel(), rows


def _graded(length: float, first: float) -> list[float]:
    """Distances of the cuts that let elements grow from `first` to fill `length`."""
    if length <= 1.5 * first:
        return []
    count = ceil(log(length / first) / log(GROWTH))
    return [first * (length / first) ** (i / count) for i in range(count)]


def element_edges(faces: list[float], start: float, end: float, finest: float) -> list[float]:
    """An edge at every coil face, and elements that grow away from the faces where there is room."""
    edges = [faces[0] - cut for cut in reversed(_graded(faces[0] - start, finest))]
    if faces[0] - start > TOUCHING:
        edges.insert(0, start)
    edges.append(faces[0])
    for face in faces[1:]:
        last = edges[-1]
        if face - last > 1.5 * finest:
            cuts = _graded((face - last) / 2, finest)
            edges += [last + cut for cut in cuts] + [(last + face) / 2] + [face - cut for cut in cuts[::-1]]
        if face - last > TOUCHING:
            edges.append(face)
    edges += [faces[-1] + cut for cut in _graded(end - faces[-1], finest)]
    if end - faces[-1] > TOUCHING:
        edges.append(end)
    return edges


@dataclass(frozen=True, eq=False)
class RadialModes:
    edges: Array
    eigenvalues: Array
    nodal: Array  # [element, node, mode]
    at_edges: Array  # [edge, mode]
    integrals: Array  # [edge, mode]: ∫u dr from the limb

    @property
    def degree(self) -> int:
        return int(self.nodal.shape[1]) - 1

    def edge(self, radius: Array | float) -> Indices | np.intp:
        return self.edges.searchsorted(radius - 1.5 * TOUCHING)

    def means(self, rings: Rings) -> Array:
        """[ring, mode]: each mode's mean over each ring's width."""
        return self._across(rings, self.integrals, self._integrals_to)

    def mean_slopes(self, rings: Rings) -> Array:
        """[ring, mode]: the same for du/dr."""
        return self._across(rings, self.at_edges, self.at)

    def _across(self, rings: Rings, at_edges: Array, anywhere: Callable[[Array], Array]) -> Array:
        faces = np.concatenate([rings.inner, rings.outer])
        nearest, count = np.asarray(self.edge(faces)), len(rings)
        if abs(self.edges[nearest] - faces).max() <= 1.5 * TOUCHING:
            faces, values = self.edges[nearest], at_edges.take(nearest, 0)
        else:
            values = anywhere(faces)
        return np.asarray((values[count:] - values[:count]) / (faces[count:] - faces[:count])[:, None])

    def _integrals_to(self, radius: Array) -> Array:
        """[point, mode]: ∫u dr from the limb."""
        element = np.clip(self.edges.searchsorted(radius, "right") - 1, 0, len(self.nodal) - 1)
        nodes, weights, _ = lobatto(self.degree)
        rest = radius - self.edges[element]
        within = sum(
            weight * self.at(self.edges[element] + node * rest) for node, weight in zip(nodes, weights, strict=True)
        )
        return np.asarray(self.integrals[element] + within * rest[:, None])

    def at(self, radius: Array, derivative: bool = False) -> Array:
        """[point, mode]: each mode, or its slope, at any radii."""
        element = np.clip(self.edges.searchsorted(radius, "right") - 1, 0, len(self.nodal) - 1)
        length = np.diff(self.edges)[element]
        shape = lagrange(lobatto(self.degree)[0], (radius - self.edges[element]) / length, derivative)
        values: Array = np.einsum("pn,pnm->pm", shape, self.nodal[element])
        return values / length[:, None] if derivative else values


def radial_modes(edge_list: list[float], degree: int) -> RadialModes:
    """Lobatto quadrature makes the mass matrix diagonal, and the eigenproblem an ordinary banded one."""
    nodes, weights, _ = lobatto(degree)
    numbers, band_numbers, rows = _node_numbers(len(edge_list) - 1, degree)
    edges = np.array(edge_list)
    length = (edges[1:] - edges[:-1])[:, None]
    radii = edges[:-1, None] + length * nodes
    measure = length * weights
    scale = np.bincount(numbers.ravel(), (measure / radii).ravel()) ** -0.5
    column = scale[:, None]
    stiffness = np.bincount(band_numbers, np.reciprocal(length * radii).dot(_band_pattern(degree)).ravel())
    band = stiffness.reshape(-1, degree + 1) * scale[rows] * column
    eigenvalues, vectors, _ = dsbevd(band.T, lower=1, overwrite_ab=1)
    eigenvalues[0] = 0.0
    vectors *= column
    nodal = vectors.take(numbers, 0)
    integrals = np.zeros((len(edges), len(scale)))
    np.add.accumulate((measure[:, None] @ nodal)[:, 0], out=integrals[1:])
    return RadialModes(edges, eigenvalues, nodal, vectors[::degree], integrals)
