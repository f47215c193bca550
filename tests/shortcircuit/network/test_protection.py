"""Expected values are worked by hand."""

import pytest

from shortcircuit.network.protection import actual_factor, burden_for_factor, pickup_window, ratio_error


def test_the_pickup_window():
    assert pickup_window(19, 190, 10, 1.1, 2, 0.95) == pytest.approx((2.2, 10))


def test_the_pickup_never_exceeds_the_least_fault():
    assert pickup_window(19, 190, 10, 1.1, 1, 0.8)[1] == pytest.approx(19)


def test_halving_the_secondary_circuit_doubles_the_factor():
    assert actual_factor(10, 1.2, 0.5, 0.2) == pytest.approx(20)
    assert burden_for_factor(10, 1.2, 20, 0.2) == pytest.approx(0.5)


def test_too_little_secondary_current_is_a_negative_error():
    assert ratio_error(100 / 5, 100, 4.9) == pytest.approx(-0.02)
