"""How the iron answers the starting field: the part of `geometry.field.surroundings` that no coil enters.

Beyond the coils the starting potential is a sum of waves K0(k·r)·sin(k·z). All here is for unit waves.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from math import pi

import numpy as np
from scipy.linalg.lapack import dpotrf, dsygv
from scipy.special import k0, k1

from geometry.field.corners import cut_short
from geometry.field.plan import Axes, Closure, Degrees, Numbering, build_axes, equivalent_radius, numbering
from geometry.shapes import Array, Frame, Limb

# Only waves this long reach from one cell into the next.
SEAM_HARMONICS = 3
AT_ENDS = Closure.TANK, Closure.RETURN


@dataclass(frozen=True, eq=False)
class _Walls:
    """What the waves put on the walls of the cells of one reach."""

    stiffness: Array
    mass: Array
    side_energy: Array  # [harmonic]: −∮φ·∂φ/∂n over the tank's side
    closing_energy: Array  # the same over the closing face
    closing_flux: Array  # [y node, harmonic]: ∮v·∂φ/∂n over that face
    node_radii: Array  # [x node, y node]
    clearance: float  # from the limb to the nearest wall
    cut_short: Array | float  # see `geometry.field.corners`


def _walls(limb: Limb, axes: Axes, k: Array) -> tuple[list[_Walls], Array]:
    """And the equivalent radius of each quadrature point: [reach, x, y]."""
    count = axes.points.shape[1]
    places = np.concatenate([axes.points, axes.nodes], axis=1)
    radius, normal_x, normal_y = equivalent_radius(limb, places[1:, :, None], places[0])
    on_walls = np.concatenate([radius[:, :count, -1], radius[:, -1, :count]], axis=1)
    normal = np.concatenate([normal_y[:, :count, -1], normal_x[:, -1, :count]], axis=1)
    argument = on_walls[:, :, None] * k
    slope = k1(argument) * (normal[:, :, None] * k)
    energy = k0(argument) * slope
    side = (axes.weights[1:, None] @ energy[:, :count])[:, 0]
    closing, flux = axes.weights[0] @ energy[:, count:], -axes.moments[0].T @ slope[:, count:]
    (across, *reaches), clearances = axes.nodes[:, -1].tolist(), (on_walls.min(axis=1) - limb.radius).tolist()
    cuts = [0.0 if limb.is_round else cut_short(limb, across, reach, k) for reach in reaches]
    found = [
        _Walls(
            stiffness=axes.stiffness[i],
            mass=axes.mass[i],
            side_energy=side[i],
            closing_energy=closing[i],
            closing_flux=flux[i],
            node_radii=radius[i, count:, count:],
            clearance=clearance,
            cut_short=cuts[i],
        )
        for i, clearance in enumerate(clearances)
    ]
    return found, radius[:, :count, :count]


@dataclass(frozen=True, eq=False)
class Cell:
    """Parity 0 is even about mid-height, and 1 is odd."""

    reach: int
    order: Numbering
    energy: Array  # [harmonic]: what the walls add
    potential: Array  # [unknown, harmonic]: the walls' correction, for the long waves only
    from_walls: Array  # [open unknown, harmonic]: the flux that it sends through the bottom plate
    permeances: tuple[Array, ...]  # [parity]: the Cholesky factor of the openings' Y
    seam_potential: Array
    seam_compliance: Array


def _cell(walls: _Walls, closure: Closure, degrees: Degrees, k: Array, height: float, lid: float) -> Cell:
    order = numbering(degrees, closure)
    free, opened, k2 = order.free, order.open, k**2
    stiffness, mass = walls.stiffness.take(order.pairs), walls.mass.take(order.pairs)
    slab_values, slab_modes, _ = dsygv(stiffness[:free, :free], mass[:free, :free])
    pocket_values, pocket_modes, _ = dsygv(stiffness[:opened, :opened], mass[:opened, :opened])

    # Walls: on iron the correction cancels the starting potential; on an in-phase midplane, its flux.
    on_iron = -k0(walls.node_radii[order.x[free:], order.y[free:], None] * k)
    moment = mass[:, free:] @ on_iron
    load = stiffness[:, free:] @ on_iron + moment * k2
    if closure is Closure.IN_PHASE:
        reflected = walls.side_energy - walls.closing_energy
        load[order.closing] += walls.closing_flux
        energy = reflected + on_iron[order.closing[-1] - free] * walls.closing_flux[-1]
    else:
        energy = reflected = walls.side_energy + walls.closing_energy
    modal_load = slab_modes.T @ load[:free]
    modal = modal_load / (slab_values[:, None] + k2)
    energy = energy + (on_iron * load[free:]).sum(axis=0) - (modal_load * modal).sum(axis=0) + walls.cut_short
    # Short waves die out before they reach the limb again, so one mirror image is exact for them.
    is_long = k * walls.clearance <= degrees.outer * 0.625
    potential = np.concatenate([-slab_modes @ modal, on_iron])

    # Openings: each mode in plan has a known permeance into the window and into the pocket.
    slab, pocket = mass[:opened, :free] @ slab_modes, mass[:opened, :opened] @ pocket_modes
    slab_rate, pocket_rate = np.sqrt(slab_values), np.sqrt(pocket_values)
    into_pocket = (pocket * (pocket_rate / np.tanh(pocket_rate * lid))) @ pocket.T
    fall, seam = np.tanh(slab_rate * (height / 2)), slab_modes[order.centre]
    return Cell(
        reach=int(closure in AT_ENDS),
        order=order,
        energy=np.where(is_long, energy, 2 * reflected),
        potential=potential * is_long,
        from_walls=(mass[:opened] @ potential) * k,
        permeances=tuple(dpotrf(into_pocket + (slab * (slab_rate * f)) @ slab.T)[0] for f in (fall, 1 / fall)),
        seam_potential=potential[order.centre, :SEAM_HARMONICS].T,
        seam_compliance=(seam / (slab_values + k2[:SEAM_HARMONICS, None])[:, None]) @ seam.T,
    )


@dataclass(frozen=True, eq=False)
class _Row:
    """How a core's row of limbs is made of cells, in positive and in zero sequence."""

    closures: list[Closure]
    shares: Array  # [sequence, closure]: quarter cells for each limb, weighted by current²
    jumps: Array  # [limb, closure, sequence × (real, imaginary)]: left side less right side
    compliances: Array  # [limb, closure]


@cache
def _row(limbs: int) -> _Row:
    """Two neighbours' currents split into a part in phase and a part opposed."""
    wound = min(limbs, 3)
    positive = np.exp(2j * pi * np.arange(wound) / wound)
    currents = np.array([positive, positive if wound < 3 else np.ones(3)])
    sides, compliances = np.zeros((2, wound, len(Closure), 2), complex), np.zeros((wound, len(Closure)))
    for limb, (side, neighbour) in ((n, pair) for n in range(wound) for pair in enumerate((n - 1, n + 1))):
        if 0 <= neighbour < wound:
            sides[side, limb, :2] = [(currents[:, limb] + sign * currents[:, neighbour]) / 2 for sign in (1, -1)]
            compliances[limb, :2] += 0.5
        else:
            end = 3 if limbs in (1, 5) else 2
            sides[side, limb, end] = currents[:, limb]
            compliances[limb, end] += 1
    used = compliances.sum(axis=0) > 0
    shares = 2 * (abs(sides) ** 2).sum(axis=(0, 1)).T / wound
    jumps = np.ascontiguousarray((sides[0] - sides[1])[:, used]).view(float)
    return _Row([c for c, u in zip(Closure, used, strict=True) if u], shares[:, used], jumps, compliances[:, used])


@dataclass(frozen=True, eq=False)
class Answer:
    axes: Axes
    radii: Array  # [reach, x, y] of the quadrature points
    cells: list[Cell]
    shares: Array  # [sequence, cell]
    wave_energy: Array  # [sequence, harmonic]: what walls and seams add, as a mean over the limbs


@lru_cache(maxsize=8)
def iron_answer(frame: Frame, side: float, end: float, room: float, harmonics: int, degrees: Degrees) -> Answer:
    """`side` and `end` run from a limb's centre to the tank or return limb. `room` is about the coils' build.

    The last few are kept, since a sweep or the workbench mostly changes coils within the same iron.
    """
    limb, height, row = frame.limb, frame.window_height, _row(frame.limbs)
    k = np.arange(1, harmonics + 1, dtype=np.float64) * (pi / height)
    far = room + height  # the field has fallen by e^(−π) and its energy by 500 times
    reaches = [min(reach, limb.width / 2 + far) for reach in (frame.pitch / 2, end)]
    axes = build_axes(limb, min(side, limb.depth / 2 + far), reaches, room, degrees)
    (walls, radii), lid = _walls(limb, axes, k), (frame.tank.height - height) / 2
    cells = [_cell(walls[closure in AT_ENDS], closure, degrees, k, height, lid) for closure in row.closures]

    jump = np.array([cell.seam_potential for cell in cells]).transpose(1, 2, 0) @ row.jumps[:, None]
    compliances = np.array([cell.seam_compliance for cell in cells])
    compliance = (row.compliances @ compliances.reshape(len(cells), -1)).reshape(-1, *compliances.shape[1:])
    in_seams = (jump * np.linalg.solve(compliance, jump)).sum(axis=(0, 2)).reshape(-1, 2, 2).sum(axis=2).T
    energy = row.shares @ [cell.energy for cell in cells] * (height / 2)
    energy[:, :SEAM_HARMONICS] += in_seams * (height / len(jump))
    return Answer(axes, radii, cells, row.shares, energy)
