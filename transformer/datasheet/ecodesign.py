"""Tier 2 of Regulation (EU) 548/2014, as amended by 2019/1783. Ratings between rows are interpolated."""

import numpy as np

# kVA: no-load and load loss in watts (Tables I.1 and I.2).
# fmt: off
_LIQUID_LOSSES = {
    25: (63, 600), 50: (81, 750), 100: (130, 1250), 160: (189, 1750), 250: (270, 2350), 315: (324, 2800),
    400: (387, 3250), 500: (459, 3900), 630: (540, 4600), 800: (585, 6000), 1000: (693, 7600), 1250: (855, 9500),
    1600: (1080, 12000), 2000: (1305, 15000), 2500: (1575, 18500), 3150: (1980, 23000),
}
_DRY_LOSSES = {
    50: (180, 1500), 100: (252, 1800), 160: (360, 2600), 250: (468, 3400), 400: (675, 4500), 630: (990, 7100),
    800: (1170, 8000), 1000: (1395, 9000), 1250: (1620, 11000), 1600: (1980, 13000), 2000: (2340, 16000),
    2500: (2790, 19000), 3150: (3420, 22000),
}
# MVA: the least peak efficiency index in per cent (Tables I.7, I.8 and I.9).
_LIQUID_INDEX = {
    0.025: 98.251, 0.05: 98.891, 0.1: 99.093, 0.16: 99.191, 0.25: 99.283, 0.315: 99.320, 0.4: 99.369, 0.5: 99.398,
    0.63: 99.437, 0.8: 99.473, 1: 99.484, 1.25: 99.487, 1.6: 99.494, 2: 99.502, 2.5: 99.514, 3.15: 99.518, 4: 99.532,
    5: 99.548, 6.3: 99.571, 8: 99.593, 10: 99.615, 12.5: 99.640, 16: 99.663, 20: 99.684, 25: 99.700, 31.5: 99.712,
    40: 99.724, 50: 99.734, 63: 99.745, 80: 99.758, 100: 99.770, 125: 99.780, 160: 99.790, 200: 99.797,
}
_DRY_INDEX = {4: 99.382, 5: 99.387, 6.3: 99.389, 8: 99.390}
_DRY_HIGH_VOLTAGE_INDEX = {
    0.05: 96.590, 0.1: 97.790, 0.16: 98.016, 0.25: 98.345, 0.4: 98.570, 0.63: 98.619, 0.8: 98.745, 1: 98.837,
    1.25: 98.892, 1.6: 98.960, 2: 98.996, 2.5: 99.045, 3.15: 99.097, 4: 99.225, 5: 99.265, 6.3: 99.303, 8: 99.356,
    10: 99.385, 12.5: 99.422, 16: 99.464, 20: 99.513, 25: 99.564, 31.5: 99.592, 40: 99.607, 50: 99.623, 63: 99.626,
}
# fmt: on


def is_medium(power: float, voltage: float) -> bool:
    """Such a unit has limits on its losses; any larger one has a least peak efficiency index."""
    return round(power) <= 3150e3 and voltage <= 36e3


def largest_losses(power: float, voltage: float, other_voltage: float, is_dry: bool) -> tuple[float, float]:
    """No-load and load loss. Of the allowances, only that for 36 kV equipment is taken."""
    table = _DRY_LOSSES if is_dry else _LIQUID_LOSSES
    allowances = (1.0, 1.0) if voltage <= 24e3 else (1.20, 1.15) if is_dry and other_voltage > 3.6e3 else (1.15, 1.10)
    no_load, load = (float(np.interp(power / 1e3, list(table), column)) for column in zip(*table.values(), strict=True))
    return no_load * allowances[0], load * allowances[1]


def least_index_percent(power: float, voltage: float, is_dry: bool) -> float:
    table = _LIQUID_INDEX if not is_dry else _DRY_INDEX if voltage <= 36e3 else _DRY_HIGH_VOLTAGE_INDEX
    # Table I.4 is flat from 3.15 to 4 MVA.
    rating = max(power / 1e6, 4) if voltage <= 36e3 else power / 1e6
    return float(np.interp(rating, list(table), list(table.values())))
