"""Coils that touch both yokes have a purely axial field, B = μ0·(ampere-turns inside r)/H, by Ampère's law."""

from math import pi

import numpy as np
import pytest
from numpy.polynomial import Polynomial

from geometry.conductor import eddy_power_density
from geometry.field.slices import cut
from geometry.field.strands import field_at_strands
from geometry.shapes import MU0
from tests.geometry.field.arrangements import OPPOSED, arrangement, field_leakage, ring_forces, window, window_leakage

# The limb's radius, the height, and the four faces of the two coils.
SIZES = {
    "25 kVA": (0.045, 0.2, 0.048, 0.062, 0.07, 0.092),
    "1000 MVA": (0.7, 2.9, 0.74, 0.9, 1.04, 1.27),
    "0.2 mm foils": (0.1, 0.5, 0.105, 0.1052, 0.11, 0.1102),
    "0.05 mm gaps": (0.1, 0.5, 0.10005, 0.12, 0.12005, 0.15),
    "no gaps": (0.1, 0.5, 0.1, 0.12, 0.12, 0.15),
}
R = Polynomial([0, 1])


def integral(polynomial, low, high):
    nodes, weights = np.polynomial.legendre.leggauss(4)
    return polynomial((low + high + (high - low) * nodes) / 2) @ weights * (high - low) / 2


@pytest.fixture(params=SIZES.values(), ids=SIZES)
def exact(request):
    """The arrangement, and the faces and B(r) of the inner coil, the gap and the outer coil."""
    radius, height, a, b, c, d = request.param
    peak = MU0 / height
    zones = [(a, b, peak * (R - a) / (b - a)), (b, c, Polynomial([peak])), (c, d, peak * (d - R) / (d - c))]
    return arrangement(radius, height, [(a, b, 0, height)], [(c, d, 0, height)]), zones


def test_inductance(exact):
    case, zones = exact
    inductance = sum(integral(b**2 / MU0 * 2 * pi * R * case[0].window_height, low, high) for low, high, b in zones)
    assert window_leakage(*case) / inductance == pytest.approx(1, abs=1e-5)


def test_opening_the_yokes_can_only_lower_the_inductance(exact):
    case, _ = exact
    assert 0.85 < field_leakage(*case) / window_leakage(*case) < 1


def test_flux_density(exact):
    case, zones = exact
    height = case[0].window_height
    for low, high, b in zones:
        r = low + (high - low) * np.array([0.2, 0.5, 0.9])
        radial, axial = window(*case).flux_density(OPPOSED, r, height * np.array([0, 0.3, 1]))
        # The sign of B_z is that of the flux inside a positive current, so it is negative outside one.
        assert abs(axial + b(r)[:, None]).max() < 1e-3 * MU0 / height
        assert abs(radial).max() < 1e-6 * MU0 / height


def test_forces(exact):
    case, zones = exact
    inward, outward = (integral(b * 2 * pi * R, low, high) / (high - low) for low, high, b in zones[::2])
    assert ring_forces(*case) / outward == pytest.approx(np.array([[-inward / outward, 1], [0, 0]]), abs=1e-4)


def test_the_field_at_fine_strands_is_the_mean_square(exact):
    case, zones = exact
    squares = [integral(b**2 * R, low, high) / integral(R, low, high) for low, high, b in zones[::2]]
    slices = cut(case[1])
    field = OPPOSED @ field_at_strands(window(*case), case[1], slices, np.full(2, 1e6)).transpose(0, 2, 1, 3)
    radial, axial = (np.bincount(slices.ring, (part**2).sum(axis=1) * (slices.end - slices.start)) for part in field)
    assert axial / squares == pytest.approx([1, 1], abs=1e-3)
    assert radial.max() < 1e-9 * min(squares)


@pytest.mark.parametrize("thickness", [2e-3, 10e-3, 30e-3])
def test_strand_loss_is_that_of_the_exact_slab(thickness):
    """A slab in a parallel rms field H loses 2·ρ·H²/δ·(sinh ξ − sin ξ)/(cosh ξ + cos ξ) per m², ξ = d/δ."""
    omega, resistivity = 100 * pi, 1.7241e-8
    depth = np.sqrt(2 * resistivity / (omega * MU0))
    xi = thickness / depth
    slab = 2 * resistivity / MU0**2 / depth * (np.sinh(xi) - np.sin(xi)) / (np.cosh(xi) + np.cos(xi))
    assert eddy_power_density(thickness, omega, resistivity, 1).real == pytest.approx(slab / thickness, rel=1e-6)
