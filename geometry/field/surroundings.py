"""The 3D inductances: one limb's axisymmetric field, corrected for what really surrounds it.

The starting field has yokes that are endless plates, and nothing beyond the coils. The correction
is a scalar potential on the cells of `geometry.field.cells`, found by minimising the stored energy:

1. Walls. Between the plates each axial harmonic is a 2D problem in plan, driven by what the
   starting field leaves on the tank and on the plane midway to the next limb.
2. Openings. Beside the yoke there is no plate. The flux q that would have entered it sets up a
   potential there, against the permeance Y of the air on both sides, and qᵀ·Y⁻¹·q is released.
3. Seams. The cells are solved apart, so their potentials differ by some Δ on each limb's centre
   line. Joining them against their compliances G stores Δᵀ·(G₁ + G₂)⁻¹·Δ.

No constant here is fitted: the result converges as the cells' degrees rise.
"""

from dataclasses import dataclass
from functools import cache
from math import pi

import numpy as np
from scipy.linalg.lapack import dpotrs
from scipy.special import k1

from geometry.field.axisymmetric import Solution, solve_between
from geometry.field.cells import SEAM_HARMONICS, Answer, Cell, iron_answer
from geometry.field.corners import corner_inductance, corner_moments
from geometry.field.plan import Degrees
from geometry.field.radial_modes import lagrange, lobatto
from geometry.shapes import MU0, Array, Frame, Rings


@dataclass(frozen=True, eq=False)
class Inductances:
    """[source, source] for one limb, as the mean over the wound limbs."""

    positive: Array  # limbs 120° apart, or opposed on a single-phase core
    zero: Array  # limbs in phase


@dataclass(frozen=True, eq=False)
class _Start:
    """What the cells need of the starting field. Parity 0 is even about mid-height, and 1 is odd."""

    height: float
    k: Array
    outside: Array  # [source, harmonic]: beyond the coils the potential is Σ outside·K0(k·r)·sin(k·z)
    radii: Array
    plate_flux: Array  # [parity × source, radius]: H leaving through the plates


@cache
def _sample_slopes(degree: int) -> tuple[Array, Array]:
    at = (np.arange(8) + 0.5) / 8
    return at, lagrange(lobatto(degree)[0], at, derivative=True)


def _start(solution: Solution, envelope: float, harmonics: int) -> _Start:
    modes, amplitude = solution.modes, solution.amplitude
    k = solution.k[1 : harmonics + 1]
    at_envelope = modes.at_edges[modes.edge(envelope)] @ amplitude[:, :, 1 : harmonics + 1]
    at, slopes = _sample_slopes(modes.degree)
    length = (modes.edges[1:] - modes.edges[:-1])[:, None]
    radii = modes.edges[:-1, None] + length * at
    axial_field = ((slopes @ modes.nodal) / (length * radii)[:, :, None]).reshape(radii.size, -1)
    by_parity = np.concatenate([-amplitude[:, :, 1::2].sum(axis=2), amplitude[:, :, ::2].sum(axis=2)])
    outside = at_envelope / (envelope * k1(k * envelope))
    return _Start(solution.height, k, outside, radii.ravel(), by_parity @ axial_field.T)


def _plate_loads(start: _Start, answer: Answer) -> Array:
    """[parity × source, reach, x node × y node]: ∫v·q over the plates."""
    place = np.interp(answer.radii, start.radii, np.arange(len(start.radii)) * (1 - 1e-12))
    below, moments = place.astype(np.intp), answer.axes.moments
    low, high = start.plate_flux.take(below, axis=1), start.plate_flux.take(below + 1, axis=1)
    load: Array = moments[1:].transpose(0, 2, 1) @ (low + (high - low) * (place - below)) @ moments[0]
    return load.reshape(*load.shape[:2], -1)


def _of_cell(start: _Start, cell: Cell, plate_loads: Array, corners: Array | None) -> Array:
    """The energy that a cell's openings release, and that its walls add by way of a limb's corners."""
    order, outside = cell.order, start.outside
    plate = plate_loads[:, cell.reach].take(order.open_nodes, axis=1).reshape(2, len(outside), -1)
    even = plate[0] + outside[:, ::2] @ cell.from_walls[:, ::2].T
    odd = plate[1] - outside[:, 1::2] @ cell.from_walls[:, 1::2].T
    change: Array = -2 * (even @ dpotrs(cell.permeances[0], even.T)[0] + odd @ dpotrs(cell.permeances[1], odd.T)[0])
    if corners is not None:
        crossed = (corners[:, :, cell.reach, order.x, order.y] * cell.potential.T).sum(axis=2) @ outside.T
        change += (crossed + crossed.T) * (start.height / 2)
    return change


def field_inductances(frame: Frame, rings: Rings, sources: Array, refine: int = 1) -> Inductances:
    """`sources` is [ring, source], in turns. `refine` above 1 spends more, to test convergence."""
    limb, height, tank = frame.limb, frame.window_height, frame.tank
    envelope = float(rings.outer.max())
    solution = solve_between(rings, sources, limb.radius, envelope + 2 * height, height, refine)
    # K1 underflows for very short waves, which never reach a wall anyway.
    start = _start(solution, envelope, max(min(14 * refine, int(200 * height / (pi * envelope))), SEAM_HARMONICS))
    reaches = {(side, frame.to_return_limb or end) for side, end in frame.to_walls}
    room = min((frame.pitch - limb.width) / 2, 1.5 * (envelope - limb.radius))

    added = []
    for side, end in sorted(reaches):
        answer = iron_answer(frame, side, end, room, len(start.k), Degrees(1 + refine, 1 + 3 * refine))
        loads, corners = (
            _plate_loads(start, answer),
            None if limb.is_round else corner_moments(limb, solution, answer.axes, start.k),
        )
        changes = np.array([_of_cell(start, cell, loads, corners).ravel() for cell in answer.cells])
        of_waves = (start.outside * answer.wave_energy[:, None]) @ start.outside.T
        added.append(MU0 * (of_waves + (answer.shares @ changes).reshape(of_waves.shape)))
    own = solution.inductance
    if not limb.is_round:
        own = own + corner_inductance(limb, solution, min((tank.width - limb.depth) / 2, height))
    return Inductances(*(own + sum(added) / len(added)))
