from math import pi

import pytest

from transformer import InputError, build_design, coil_forces, flux_density

MU0 = 4e-7 * pi
# Coils that touch both yokes have a purely axial field, so Ampère's law gives everything.
DESIGN = {
    "rating": {"power_mva": 1, "frequency_hz": 50, "vector_group": "Yy0"},
    "core": {"diameter_mm": 280, "window_height_mm": 500},
    "windings": {"HV": {"voltage_kv": 10}, "LV": {"voltage_kv": 1}},
    "coils": [
        {"name": "LV", "winding": "LV", "inner_diameter_mm": 300, "width_mm": 30, "height_mm": 500, "turns": 50},
        {"name": "HV", "winding": "HV", "gap_mm": 20, "width_mm": 45, "height_mm": 500, "turns": 500},
    ],
}
CURRENTS = {"LV": -1000, "HV": 100}


def test_flux_density_follows_amperes_law():
    radial, axial = flux_density(build_design(DESIGN), [145, 165, 190, 250], [10, 250], CURRENTS)
    in_gap = MU0 * 50_000 / 0.5
    assert axial[:, 1] == pytest.approx([0, in_gap / 2, in_gap, 0], abs=1e-9)
    assert abs(radial).max() < 1e-9


def test_radial_force_is_the_textbooks():
    forces = coil_forces(build_design(DESIGN), CURRENTS)
    # μ0·(N·i)²·π·D/(2·h), with D a third of the way into the coil from the gap.
    assert forces["HV"].radial_kn == pytest.approx(MU0 * 50_000**2 * pi * 0.430 / (2 * 0.5) / 1e3)
    assert forces["LV"].radial_kn == pytest.approx(-MU0 * 50_000**2 * pi * 0.340 / (2 * 0.5) / 1e3)
    assert max(forces["HV"].compression_kn) == pytest.approx(0, abs=1e-9)


def test_unknown_coils_unbalanced_currents_and_points_in_the_iron_are_refused():
    design = build_design(DESIGN)
    with pytest.raises(InputError, match=r"(?s)did you mean HV.*left over"):
        coil_forces(design, {"LV": -1000, "HVV": 100})
    with pytest.raises(InputError, match="radius_mm"):
        flux_density(design, [100], [250], CURRENTS)
