"""Every case in validation/cases. Each .json names the origin of its values."""

import re

import pytest

from validation import compare, page, tank
from validation.compare import expected, names

NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?")


def having(*keys):
    return [
        name for name in names() if any(key in expected(name) or key in expected(name)["x_percent"] for key in keys)
    ]


def assert_within(rows, percent):
    assert rows
    assert {row.label: row.error_percent for row in rows if not abs(row.error_percent) <= percent} == {}


def eddy(name):
    return {row.label: row for row in compare.eddy_rows(f"eddy/{name}")}


@pytest.mark.parametrize("name", [*names(), *names("eddy"), *names("paper")])
def test_a_case_names_its_origin(name):
    assert re.search("NGSolve|Kelemen", expected(name)["origin"])


@pytest.mark.parametrize("name", having("axisymmetric"))
def test_reactance_against_2d(name):
    assert_within(compare.reactances(name, "axisymmetric"), 0.05)


@pytest.mark.parametrize("name", having("3d"))
def test_reactance_against_3d(name):
    assert_within(compare.reactances(name, "3d"), 0.5)


@pytest.mark.parametrize(
    "name", having("axisymmetric_forces_kn_at_1e6_ampere_turns", "axisymmetric_radial_kn_at_1_ka_peak")
)
def test_forces_against_2d(name):
    assert_within([*compare.forces(name), *compare.zigzag_forces(name)], 0.5)


@pytest.mark.parametrize("name", having("3d_forces_kn_at_1e6_ampere_turns"))
def test_field_forces_cover_the_worst_place_in_3d(name):
    assert min(row.error_percent for row in compare.forces(name, "field", "3d")) >= 0


def test_published_finite_element_energy():
    value, _ = compare.published_reactance("textbook-31500kva")
    assert compare.x_percent("textbook-31500kva", "axisymmetric", "HV/LV") == pytest.approx(value, rel=5e-4)


def test_works_test():
    # The source gives two digits, and the gaps between the HV coils are assumed.
    value, _ = compare.published_reactance("measured-315kva")
    assert compare.x_percent("measured-315kva", "field", "HV/LV") == pytest.approx(value, rel=0.03)


@pytest.mark.parametrize("name", ["centre-entry", "parallel-layers"])
def test_parallel_paths_share_in_size_and_phase(name):
    shares = {path: complex(*parts) for path, parts in expected(f"eddy/{name}")["path_share"].items()}
    assert compare.path_shares(f"eddy/{name}") == pytest.approx(shares, abs=1e-4)
    assert_within(eddy(name).values(), 0.05)


@pytest.mark.parametrize("name", [name.removeprefix("eddy/") for name in names("eddy")])
def test_foils_thick_layers_and_untransposed_conductors(name):
    rows = eddy(name)
    assert_within([rows.pop("x %")], 0.2)
    assert_within([rows.pop("r %")], 1)
    assert [row.label for row in rows.values() if not abs(row.error_percent) <= 5] == []
    assert "LV edge density" not in rows or abs(rows["LV edge density"].error_percent) <= 3


def same_but_for_last_digits(one, other):
    def is_close(a, b):
        return a == b or ("." in a and abs(float(a) - float(b)) < 1.5 * 10 ** -len(a.partition(".")[2]))

    return NUMBER.split(one) == NUMBER.split(other) and all(map(is_close, NUMBER.findall(one), NUMBER.findall(other)))


def test_only_last_digits_may_differ():
    assert same_but_for_last_digits("x 1.234 (+0.00 %)", "x 1.235 (-0.01 %)")
    assert not same_but_for_last_digits("x 1.234", "x 1.236")
    assert not same_but_for_last_digits("x 1.234", "y 1.234")


def test_the_page_is_current():
    stored, fresh = page.PAGE.read_text(encoding="utf-8").splitlines(), page.render().splitlines()
    assert len(stored) == len(fresh), "run python -m validation.page"
    stale = [(a, b) for a, b in zip(stored, fresh, strict=True) if not same_but_for_last_digits(a, b)]
    assert stale == [], "run python -m validation.page"


@pytest.mark.parametrize("name", tank.steel_cases())
def test_real_tanks(name):
    ideal = compare.expected(name)["x_percent"]["3d"]
    for kind, row in tank.steel_rows(name):
        change = 100 * abs(ideal[row.label.split(": ")[1]] / row.expected - 1) if kind == "X" else 0
        assert abs(row.error_percent) <= {"X": max(0.2, change / 10), "loss": 10, "X0": 5}[kind], row


@pytest.mark.parametrize("name", compare.names("tank"))
def test_other_cores(name):
    (row,) = compare.reactances(name, "3d")
    assert abs(row.error_percent) <= 0.2


@pytest.mark.parametrize("instant", tank.INSTANTS)
@pytest.mark.parametrize("name", tank.results("forces"))
def test_large_axial_forces_are_just_above_finite_elements(name, instant):
    large = [row.ours / row.expected for row in tank.force_rows(name, instant) if row.expected > row.floor / 2]
    assert min(large) >= 1
    assert max(large) <= (1.05 if instant == "three_phase" else 1.1)
