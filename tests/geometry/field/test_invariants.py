"""What any magnetostatic solution must obey, on seeded random arrangements."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from geometry.field.surroundings import field_inductances
from geometry.shapes import Rings
from tests.geometry.field.arrangements import (
    concentric,
    field_leakage,
    ring_forces,
    scaled,
    upside_down,
    window,
    window_leakage,
)


def near(value, rel):
    """Inductances per turn² are so small that the default absolute tolerance would matter."""
    return pytest.approx(value, rel=rel, abs=0)


@given(concentric())
def test_matrices_are_reciprocal_and_store_energy_for_any_balanced_currents(case):
    frame, rings, _ = case
    each = np.eye(len(rings))
    field, balanced = field_inductances(frame, rings, each), each[1:] - each[0]
    for matrix in (window(frame, rings, each).inductance, field.positive, field.zero):
        assert abs(matrix - matrix.T).max() < 1e-9 * abs(matrix).max()
        assert np.linalg.eigvalsh(balanced @ matrix @ balanced.T).min() > 0


@given(concentric())
def test_inductance_grows_with_size_and_force_does_not(case):
    frame, rings, sources = case
    bigger = (*scaled(frame, rings, 4), sources)
    assert window_leakage(*bigger) == near(4 * window_leakage(*case), 1e-7)
    forces = ring_forces(*case)
    assert abs(ring_forces(*bigger) - forces).max() < 1e-6 * abs(forces).max()
    # The yoke's overhang is a fixed length, so the 3D field scales only nearly.
    assert field_leakage(*bigger) == near(4 * field_leakage(*case), 5e-3)


@given(concentric())
def test_turning_the_coils_over_reverses_only_the_axial_force(case):
    frame, rings, sources = case
    turned = frame, upside_down(frame, rings), sources
    assert window_leakage(*turned) == near(window_leakage(*case), 1e-7)
    assert field_leakage(*turned) == near(field_leakage(*case), 1e-7)
    forces = ring_forces(*case)
    assert abs(ring_forces(*turned) * [[1], [-1]] - forces).max() < 1e-6 * abs(forces).max()


@given(concentric())
def test_the_tank_may_be_offset_to_either_side(case):
    frame, rings, sources = case
    shift = 0.1 * frame.limb.radius
    one, other = (replace(frame, tank=replace(frame.tank, offset=(s, s, 0.0))) for s in (shift, -shift))
    assert field_leakage(one, rings, sources) == near(field_leakage(other, rings, sources), 1e-9)


@given(concentric())
def test_splitting_every_coil_in_four_changes_nothing(case):
    frame, rings, sources = case
    r, z = rings.inner + 0.3 * rings.width, rings.bottom + 0.6 * rings.height
    boxes = [
        (*radii, *levels)
        for radii in ((rings.inner, r), (r, rings.outer))
        for levels in ((rings.bottom, z), (z, rings.top))
    ]
    quarters = Rings(*np.concatenate(boxes, axis=1))
    shares = np.concatenate([sources * across * along for across in (0.3, 0.7) for along in (0.6, 0.4)])
    assert window_leakage(frame, quarters, shares) == near(window_leakage(*case), 5e-4)
    assert field_leakage(frame, quarters, shares) == near(field_leakage(*case), 5e-4)


@given(concentric())
def test_force_is_the_gradient_of_energy(case):
    frame, rings, sources = case
    step, is_inner = 1e-3 * frame.limb.radius, np.array([1.0, 0, 0])

    def energy(outward, upward):
        moved = replace(rings, inner=rings.inner + outward * is_inner, outer=rings.outer + outward * is_inner)
        return window_leakage(frame, moved.raised(upward * is_inner), sources, refine=4) / 2

    gradient = np.array([energy(step, 0) - energy(-step, 0), energy(0, step) - energy(0, -step)]) / (2 * step)
    assert abs(ring_forces(*case)[:, 0] - gradient).max() < 2e-3 * abs(gradient).max()
