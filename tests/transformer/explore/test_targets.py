"""A solution is judged by analysing the design that it gives."""

from math import hypot

import pytest

from tests.support import DESIGNS, example, result_of
from transformer import Design, InputError, analyse, build_design, design_text, load_design, parse_design, solve, vary
from transformer.files.toml_editing import with_changes

TEXT = (DESIGNS / "dzn0-15mva.toml").read_text(encoding="utf-8")
BASE = parse_design(TEXT)
GAP, STICKS = "coils.HV.gap_mm", "coils.LV inner.construction.sticks"


def reactance_with_gap(gap):
    data = example("dzn0-15mva")
    data["coils"][2]["gap_mm"] = gap
    return result_of(data).impedances[0].x_percent


def test_finds_the_gap_that_gave_the_target():
    solution = solve(BASE, [GAP], {"x_percent": reactance_with_gap(12.5)})
    assert solution.is_met
    assert solution.values[GAP] == pytest.approx(12.5, abs=0.01)


def test_two_targets_at_once():
    solution = solve(BASE, [GAP, "coils.LV outer.gap_mm"], {"x_percent": 10.5, "z0_percent": 1.7})
    result = analyse(solution.design)
    zero = result.zero_sequence[0]
    assert solution.is_met
    assert (result.impedances[0].x_percent, hypot(zero.x_percent, zero.r_percent)) == pytest.approx(
        (10.5, 1.7), rel=2e-4
    )


def test_a_utilisation_of_one_ends_on_the_side_that_passes():
    result = analyse(solve(BASE, [GAP], {"utilisation": 1}).design)
    assert result.verdict == "pass"
    assert 0.999 < result.governing.utilisation <= 1


def test_the_fewest_sticks_that_pass():
    solution = solve(BASE, [STICKS], {"utilisation": 1})
    sticks = solution.values[STICKS]
    assert solution.is_met and isinstance(sticks, int)
    assert [analyse(vary(BASE, {STICKS: n})).verdict for n in (sticks - 1, sticks)] == ["fail", "pass"]


def test_turns_stay_whole():
    assert solve(BASE, {"coils.HV.turns": (555.5, 559)}, {"r_percent": 0.4531}).values["coils.HV.turns"] in range(
        556, 560
    )


def test_an_unreachable_target_gives_the_range():
    solution = solve(BASE, {GAP: (10, 20)}, {"x_percent": 20})
    assert not solution.is_met
    assert solution.reachable["x_percent"] == pytest.approx((reactance_with_gap(10), reactance_with_gap(20)))


def test_the_search_stops_at_the_next_limb_unless_the_core_grows():
    stopped = solve(BASE, [GAP], {"x_percent": 15})
    # By hand: 962 − (522 + 2·(49 + 14 + 49 + 17 + 71)) = 40 mm between phases, so the gap can grow by 20.
    assert not stopped.is_met and stopped.searched[GAP][1] == pytest.approx(37, abs=0.02)
    assert "limb_pitch_mm" in stopped.stopped_by[0]
    grown = solve(BASE, [GAP], {"x_percent": 15}, keep_clearances=True)
    assert grown.is_met
    assert grown.design.core.limb_pitch_mm == pytest.approx(962 + 2 * (grown.values[GAP] - 17), abs=1e-3)


@pytest.mark.parametrize(
    ("paths", "targets", "message"),
    [
        (["coils.HV.gap"], {"x_percent": 5}, "did you mean gap_mm"),
        (["coils.MV.gap_mm"], {"x_percent": 5}, "names nothing in coils"),
        ([GAP], {"x_pct": 5}, "is no output"),
        ([GAP], {"verdict": 1}, "is not a number"),
        ([GAP], {"x_percent": -1}, "above 0"),
        ([GAP, STICKS], {"utilisation": 1}, "whole number"),
    ],
)
def test_slips_are_named(paths, targets, message):
    with pytest.raises(InputError, match=message):
        solve(BASE, paths, targets)


def test_a_measured_impedance_is_pointed_out():
    measured = build_design(example("dzn0-15mva") | {"measured": [{"between": ["HV", "LV"], "x_percent": 11}]})
    with pytest.warns(UserWarning, match="Measured impedances hold"):
        assert not solve(measured, {GAP: (15, 20)}, {"x_percent": 11.2}).is_met


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("gap_mm = 17       # oil", "gap_mm = 12.7     # oil"),
        ("gap_mm = 17 # oil", "gap_mm = 12.7 # oil"),
        ("  Gap_MM=17", "  Gap_MM=12.7"),
        ("gap_in = 0.75  # oil", "gap_in = 0.5   # oil"),
    ],
)
@pytest.mark.parametrize(("mark", "line_end"), [("", "\n"), ("\ufeff", "\r\n")])
def test_only_the_value_changes_in_the_text(before, after, mark, line_end):
    old, new = (mark + TEXT.replace("gap_mm = 17", line).replace("\n", line_end) for line in (before, after))
    assert design_text(vary(parse_design(old), {GAP: 12.7}), like=old) == new


def test_a_new_key_takes_the_files_line_ends():
    text = with_changes(Design, TEXT.replace("\n", "\r\n"), {("withstand", "duration_s"): 3})
    assert text.count("\n") == text.count("\r\n")
    assert parse_design(text).withstand.duration_s == 3


def test_a_lone_entry_under_single_brackets():
    assert with_changes(Design, "[measured]\nx_percent = 4\n", {("measured", 0, "x_percent"): 5}) == (
        "[measured]\nx_percent = 5\n"
    )


@pytest.mark.parametrize("path", sorted(DESIGNS.glob("*.toml")), ids=lambda path: path.stem)
def test_every_example_is_written_and_read_back(path):
    text, design = path.read_text(encoding="utf-8"), load_design(path)
    assert design_text(design, like=text) == text
    changed = vary(design, {"withstand.duration_s": 1.5, "coils.*.conductor.proof_stress_mpa": 123})
    assert parse_design(design_text(changed, like=text)) == changed
    assert parse_design(design_text(changed)) == changed
