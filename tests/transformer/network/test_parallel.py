"""Parallel operation and compensation against hand calculations."""

from math import hypot

import pytest
from pytest import approx

from tests.support import pick
from transformer import InputError, run_in_parallel


@pytest.fixture
def plate(tmp_path):
    def write(group="Dyn11", mva=1, z=5, kv=(20, 0.4), more=""):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.toml"
        windings = ", ".join(f"{{ voltage_kv = {voltage} }}" for voltage in kv)
        path.write_text(
            f'vector_group = "{group}"\npower_mva = {mva}\nz_percent = {z}\nwindings = [{windings}]\n{more}'
        )
        return path

    return write


def failures(result):
    return [condition.name for condition in result.conditions if condition.status != "pass"]


@pytest.mark.parametrize(
    ("other", "failed"),
    [
        ({"group": "Yzn11", "mva": 3, "z": 5.5}, []),
        ({"group": "Dyn5"}, ["phase_shift"]),
        ({"kv": (20, 0.403)}, ["ratio"]),
        ({"z": 5.6}, ["impedance"]),
        ({"mva": 3.15}, ["rating"]),
        ({"kv": (10, 0.2), "z": 20}, ["voltage"]),
        # 5.4 % on 420 V is 5.95 % on 400 V.
        ({"kv": (21, 0.42), "z": 5.4}, ["impedance"]),
    ],
)
def test_conditions(plate, other, failed):
    result = run_in_parallel([plate(), plate(**other)])
    assert (failures(result), result.verdict) == (failed, "fail" if failed else "pass")


@pytest.mark.parametrize("first", ["Dyn11", "Dzn0"])
@pytest.mark.parametrize("second", ["Dyn1", "Dzn2", "Dzn4", "Dyn5", "Yyn6", "Dyn7", "Dzn8", "Dzn10"])
def test_reconnection_advice(plate, first, second):
    # Turning the terminals adds 4 hours; crossing two lines on both sides mirrors the clock.
    wanted, clock = int(first[3:]), int(second[3:])
    advice = "one place round" if (clock - wanted) % 4 == 0 else "crossed" if (clock + wanted) % 4 == 0 else "no way"
    assert advice in pick(run_in_parallel([plate(first), plate(second)]).conditions, name="phase_shift").note


def test_load_divides_as_rating_over_impedance(plate):
    sharing = run_in_parallel([plate(z=4), plate(mva=2, z=5), plate(mva=1.5, z=6)], power_factor=0.8).sharing
    assert sharing.usable_mva == approx(1 + 2 * 4 / 5 + 1.5 * 4 / 6)
    assert [unit.loading_percent for unit in sharing.units] == approx([100, 80, 200 / 3])
    assert sharing.first_pass_mw == approx(3.6 * 0.8)


def test_a_tap_drives_a_circulating_current(plate):
    path = plate(more="tap_step_percent = 2.5")
    unit = run_in_parallel([path, path], taps=[0, 2]).sharing.units[0]
    assert unit.circulating_ka / unit.rated_current_ka == approx((1 - 1 / 1.05) / 0.1)


def test_units_in_opposition_leave_no_power(plate):
    sharing = run_in_parallel([plate(), plate("Dyn5")]).sharing
    assert (sharing.usable_mva, sharing.first_pass_mw) == (None, None)
    assert sharing.units[0].circulating_ka == approx(20 * sharing.units[0].rated_current_ka)


def test_the_capacitor_meets_the_target_at_the_supply(plate):
    paths = [plate(more="no_load_current_percent = 2")] * 2
    found = run_in_parallel(paths, load_mw=1.6, power_factor=0.8, target_power_factor=0.96).compensation
    left = 1.2 - found.capacitor_mvar
    assert 1.6 / hypot(1.6, left + 2 * 0.02 + 0.05 * (1.6**2 + left**2) / 2) == approx(0.96)


def test_no_capacitor_is_needed_above_the_target(plate):
    assert run_in_parallel([plate()], load_mw=0.5, target_power_factor=0.9).compensation.capacitor_mvar == 0


def test_bad_options_are_reported_together(plate):
    with pytest.raises(InputError) as error:
        run_in_parallel([plate()], taps=[0, 0], power_factor=2, target_power_factor=0.9)
    assert {problem.key for problem in error.value.problems} == {"taps", "power_factor", "load_mw"}
