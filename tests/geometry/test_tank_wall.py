"""The wall's surface impedance, against closed forms and a time-stepped solution."""

from cmath import sqrt
from dataclasses import replace
from math import pi

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import solve_banded

from geometry.shapes import MU0
from geometry.tank_wall import MILD_STEEL, SATURATION, SHUNT, Sheet, Wall

OMEGA = 100 * pi


def ohms(wall, field=0.0):
    return 1j * OMEGA * MU0 * wall.depth(field, OMEGA)


def test_a_thick_linear_wall_has_the_textbook_impedance():
    assert ohms(Wall((Sheet(6e6, 300),), 1.0)) == approx(sqrt(1j * OMEGA * MU0 * 300 / 6e6))


def test_a_thin_sheet_is_its_resistance_beside_the_open_air():
    resistance, air = 1 / (1.35e6 * 1e-3), 1j * OMEGA * MU0 * 0.8
    assert ohms(Wall((Sheet(1.35e6, thickness=1e-3),), 0.8)) == approx(1 / (1 / resistance + 1 / air), rel=2e-3)


def test_a_shunt_adds_its_permeance():
    assert Wall((replace(SHUNT, conductivity=1e-3, thickness=0.03),), 0.5).depth(0, OMEGA) == approx(30.5, rel=1e-3)


def time_stepped(peak, steps=240, nodes=160):
    """Ê/Ĥ of the fundamental, from ∂²H/∂x² = σ·∂B/∂t with Fröhlich's curve, by backward differences of order 2."""
    weak, sigma = MU0 * MILD_STEEL.permeability, MILD_STEEL.conductivity

    def curve(h):
        share = 1 / (1 + weak * abs(h) / SATURATION)
        return MU0 * h + weak * h * share, MU0 + weak * share**2

    dx, dt = 4 * (2 * peak / (OMEGA * sigma * curve(peak)[0])) ** 0.5 / nodes, 2 * pi / OMEGA / steps
    h, (last, before), fluxes = np.zeros(nodes), np.zeros((2, nodes)), []
    for step in range(1, 3 * steps + 1):
        surface = peak * np.sin(OMEGA * dt * step)
        for _ in range(60):
            flux, slope = curve(h)
            bend = np.diff(np.concatenate([[surface], h, [0]]), 2) / dx**2
            miss = bend - sigma * (3 * flux - 4 * last + before) / (2 * dt)
            band = np.array([-np.ones(nodes) / dx**2, 2 / dx**2 + 1.5 * sigma * slope / dt, -np.ones(nodes) / dx**2])
            change = solve_banded((1, 1), band, miss)
            h = np.where((h + change) * h < 0, np.sign(change) * 1e-9, h + change)  # the curve is steepest at 0
            if abs(change).max() < 1e-6 * peak:
                break
        last, before = curve(h)[0], last
        fluxes.append(dx * (last.sum() + curve(surface)[0] / 2))
    turning = np.exp(-2j * pi * np.arange(1, steps + 1) / steps)
    return 1j * OMEGA * (2j * np.mean(fluxes[-steps:] * turning)) / peak


@pytest.mark.parametrize("peak", [30, 1500, 10_000, 100_000])
def test_saturating_steel_against_time_stepping(peak):
    ours, stepped = ohms(Wall((MILD_STEEL,), 1.0), peak / 2**0.5), time_stepped(peak)
    assert (ours.real, ours.imag) == approx((stepped.real, stepped.imag), rel=0.1)
