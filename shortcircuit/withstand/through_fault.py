"""The through-fault duration curve of IEEE C57.109 (1993 edition, quoted second-hand)."""

from math import exp, log

import numpy as np

Curve = tuple[tuple[float, float], ...]  # multiples of rated current, and seconds

_THERMAL: Curve = ((2, 1800), (3, 300), (4.75, 60), (6.3, 30), (11.3, 10), (25, 2), (35, 1.02), (40, 0.78))
_THERMAL_HEAT = 1250  # I²·t at its steep end


def thermal_seconds(current_pu: float) -> float:
    """Straight lines between the standard's points on logarithmic axes, and constant I²·t past them."""
    if current_pu > _THERMAL[-1][0]:
        return _THERMAL_HEAT / current_pu**2
    return exp(np.interp(log(current_pu), *np.log(_THERMAL).T))


def thermal_curve(largest_pu: float) -> Curve:
    if largest_pu <= _THERMAL[0][0]:
        return ()
    return *(point for point in _THERMAL if point[0] < largest_pu), (largest_pu, thermal_seconds(largest_pu))


def mechanical_curve(category: int, largest_pu: float) -> Curve:
    """I²·t = 2·Imax² for frequent faults, from 70 % of Imax in category II and 50 % above it.

    From 25 times rated current, that allows no less than the thermal curve, which then stands alone.
    """
    if category == 1 or 2 * largest_pu**2 >= _THERMAL_HEAT:
        return ()
    start = (0.7 if category == 2 else 0.5) * largest_pu
    return (start, 2 * (largest_pu / start) ** 2), (largest_pu, 2.0)
