"""Loss in the conductors for a given set of currents, at the reference temperature."""

from math import asin, pi

import numpy as np

from geometry.field.slices import mean_square_field, sections_round, solve_section
from geometry.shapes import Array
from shortcircuit.circuit.coupled import Phasors
from shortcircuit.circuit.unit import Unit


def share_under_yoke(unit: Unit) -> float:
    """Of the coils' mean turn, as the mean over the wound limbs."""
    limb = unit.frame.limb
    radius = (unit.rings.inner.min() + unit.rings.outer.max()) / 2
    corner = radius - limb.radius + limb.corner_radius
    one_side = (limb.straight_sides[1] + 2 * corner * asin(limb.corner_radius / corner)) / (2 * pi * radius)
    return float(one_side * {1: 2, 2: 1, 3: 4 / 3, 5: 2}[unit.frame.limbs])


def _source_currents(unit: Unit, taps: list[int], branches: Phasors) -> Phasors:
    return np.asarray((unit.switching[taps] @ branches[:, :, None])[:, :, 0])


def ohmic_losses(unit: Unit, taps: list[int], branches: Phasors) -> Array:
    """[load, coil]: I²R on one limb. `branches` is [load, branch], in rms amperes, on `taps`."""
    currents = abs(branches * unit.branch_share)[:, unit.source_branch] ** 2 * abs(unit.activity[taps])
    per_ring = currents[:, unit.ring_source] * unit.ring_resistance
    return np.array([np.bincount(unit.ring_coil, row) for row in per_ring])


def eddy_losses(unit: Unit, taps: list[int], branches: Phasors) -> Array:
    """[load, coil]: on one limb, in idle turns too, from the field in and outside the window."""
    currents = _source_currents(unit, taps, branches)
    patterns, under = np.concatenate([currents.real, currents.imag]), share_under_yoke(unit)
    sections = sections_round(unit.frame)
    squares = np.zeros((2, len(currents), len(unit.rings)))
    for section, share in ((sections[0], under), (sections[-1], 1 - under)):
        solution = solve_section(unit.frame, unit.rings, unit.sources, section)
        field = np.array(mean_square_field(solution, unit.rings.raised(section.headroom), patterns))
        squares += share * (field[:, : len(currents)] + field[:, len(currents) :])
    temperature = unit.reference_temperature_c
    per_square = np.array(
        [
            [c.conductor.eddy_loss_density(unit.omega, temperature, *b2) if c.conductor else 0 for c in unit.coils]
            for b2 in ((1, 0), (0, 1))
        ]
    )
    volume = unit.ring_turns * unit.ring_metal * unit.rings.turn_length
    per_ring = (squares * per_square[:, None, unit.ring_coil]).sum(axis=0) * volume
    return np.array([np.bincount(unit.ring_coil, row) for row in per_ring])
