"""The solver's own choice of resolution against a much finer one."""

from dataclasses import replace

import pytest
from hypothesis import given

from geometry.shapes import Limb
from tests.geometry.field.arrangements import arrangement, concentric, field_leakage, window_leakage

INNER, OUTER = (0.11, 0.13, 0.03, 0.47), (0.145, 0.18, 0.04, 0.45)
SANDWICH = [(0.11, 0.19, 0.02 + 0.05 * i, 0.065 + 0.05 * i) for i in range(5)]
SQUARE_DISCS = [(0.145, 0.175, 0.03 + 0.04 * i, 0.056 + 0.04 * i) for i in range(11)]
ODD = {
    "25 kVA": (0.045, 0.2, [(0.048, 0.062, 0.004, 0.196)], [(0.07, 0.092, 0.01, 0.19)]),
    "1000 MVA": (0.7, 2.9, [(0.74, 0.9, 0.2, 2.7)], [(1.04, 1.27, 0.25, 2.65)]),
    "0.2 mm foil": (0.1, 0.5, [(0.11, 0.1102, 0.03, 0.47)], [OUTER]),
    "two foils 1 mm apart": (0.1, 0.5, [(0.11, 0.1102, 0.03, 0.47)], [(0.1112, 0.1114, 0.04, 0.46)]),
    "0.05 mm gaps": (0.1, 0.5, [(0.10005, 0.13, 0.03, 0.47)], [(0.13005, 0.16, 0.04, 0.45)]),
    "touching a yoke": (0.1, 0.5, [(0.11, 0.13, 0, 0.47)], [(0.145, 0.18, 0.04, 0.5)]),
    "squat": (0.1, 0.12, [(0.11, 0.13, 0.01, 0.11)], [(0.145, 0.18, 0.015, 0.1)]),
    "thin discs": (0.1, 0.5, [INNER], [(0.145, 0.18, 0.03 + 0.011 * i, 0.038 + 0.011 * i) for i in range(40)]),
    "square discs": (0.1, 0.5, [INNER], SQUARE_DISCS),
    "sandwich": (0.1, 0.29, SANDWICH[::2], SANDWICH[1::2]),
}


def assert_converged(*case):
    assert window_leakage(*case) / window_leakage(*case, refine=3) == pytest.approx(1, abs=5e-4)
    assert field_leakage(*case) / field_leakage(*case, refine=3) == pytest.approx(1, abs=5e-3)


@given(concentric())
def test_random_coils(case):
    assert_converged(*case)


@pytest.mark.parametrize("name", ODD)
def test_odd_coils(name):
    assert_converged(*arrangement(*ODD[name]))


@pytest.mark.parametrize("limbs", [1, 2, 3, 5])
@pytest.mark.parametrize("corner", [0, 0.01, 0.06])
def test_rectangular_and_oval_limbs(limbs, corner):
    limb = Limb(0.12, 0.2, corner)
    first, second = ((a - 0.1 + limb.radius, b - 0.1 + limb.radius, *z) for a, b, *z in (INNER, OUTER))
    frame, rings, sources = arrangement(limb.radius, 0.5, [first], [second], limbs)
    assert_converged(replace(frame, limb=limb, pitch=0.3), rings, sources)


def test_refining_closes_in():
    case = arrangement(0.1, 0.5, [INNER], [OUTER])
    coarse, finer, finest = (window_leakage(*case, refine=refine) for refine in (1, 2, 6))
    assert abs(finer - finest) < abs(coarse - finest) / 4
