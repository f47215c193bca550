"""Each mistake is reported once, with its key, its value and a remedy."""

import copy
import json
import random

import pytest

from tests.support import DESIGNS, example, result_of
from transformer import InputError, build_design, load_design, parse_design

TEXT = (DESIGNS / "dzn0-15mva.toml").read_text(encoding="utf-8")
# What is replaced, by what, and then the key, the value and words of the remedy that are expected.
MISTAKES = {
    "typo": ("height_mm = 873", "hieght_mm = 873", "coils.LV inner.hieght_mm", 873, "did you mean height_mm?"),
    "typo in inches": ("width_mm = 71", "widht_in = 2.8", "coils.HV.widht_in", 2.8, "did you mean width_in?"),
    "unknown unit": ("width_mm = 71", "width_cm = 7.1", "coils.HV.width_cm", 7.1, "did you mean width_mm?"),
    "misplaced": ("limbs = 3", "limbs = 3\nforce_kn = 9", "core.force_kn", 9, "under [clamping]"),
    # LV outer ends at a diameter of 522 + 2 (49 + 14 + 49) = 746 mm.
    "overlap": ("gap_mm = 17", "inner_diameter_mm = 700", "coils.HV.inner_diameter_mm", 700, "more than 23 mm"),
    "in the limb": ("diameter_mm = 522", "diameter_mm = 480", "coils.LV inner.inner_diameter_mm", 480, "least 486"),
    # 1033 - 873 = 160.
    "in the yoke": ("turns = 67", "turns = 67\nbottom_mm = 200", "coils.LV inner.bottom_mm", 200, "at most 160"),
    "too tall": ("height_mm = 873", "height_mm = 1100", "coils.LV inner.height_mm", 1100, "window of 1033"),
    # 746 + 2 (17 + 71) = 922.
    "next limb": ("pitch_mm = 962", "pitch_mm = 922", "core.limb_pitch_mm", 922, "more than 922"),
    "tank": ("width_mm = 1240", "width_mm = 900", "tank.width_mm", 900, "more than 922"),
    "negative": ("radial_mm = 2.8", "radial_mm = -2.8", "coils.LV inner.conductor.radial_mm", -2.8, "must be from"),
    "negative turns": ("turns = 67", "turns = -67", "coils.LV inner.turns", -67, "must be from"),
    "infinite": ("force_kn = 1500", "force_kn = inf", "clamping.force_kn", float("inf"), "finite number"),
    "unit in text": ("span_mm = 400", 'span_mm = "40 cm"', "windings.LV.leads.span_mm", "40 cm", "no unit"),
    "metres wide": ("width_mm = 49", "width_mm = 0.049", "coils.LV inner.width_mm", 0.049, "metres, write 49"),
    "metres high": ("height_mm = 873", "height_mm = 0.873", "coils.LV inner.height_mm", 0.873, "metres, write 873"),
    "metres of core": ("diameter_mm = 486", "diameter_mm = 0.486", "core.diameter_mm", 0.486, "metres, write 486"),
    "volts": ("voltage_kv = 33", "voltage_kv = 33000", "windings.HV.voltage_kv", 33000, "voltage_v"),
    "kVA": ("power_mva = 15", "power_mva = 15000", "rating.power_mva", 15000, "power_kva"),
    "clock": ('"Dzn0"', '"YNyn5"', "rating.vector_group", "YNyn5", "0, 2, 4, 6, 8, 10"),
    "no zag": ('half = "zag"', 'half = "zig"', "windings.LV", None, 'half = "zag" (it has LV inner, LV outer)'),
    "choice": ('half = "zag"', 'half = "zagg"', "coils.LV outer.half", "zagg", "did you mean zag?"),
    # 33 kV × 3 × 67 / 500 = 13.266 kV.
    "turns": ("turns = 557", "turns = 500", "windings.LV.voltage_kv", 11.9, "LV outer, HV give 13.266 kV"),
    "winding": ('winding = "HV"', 'winding = "HT"', "coils.HV.winding", "HT", "HV, LV"),
    "network": ("[network.HV]", "[network]", "network.fault_current_ka", 25, "[network.HV]"),
    "missing": ("frequency_hz = 50", "", "rating.frequency_hz", None, "missing"),
    "too much metal": ("strands = 19", "strands = 190", "coils.LV inner.conductor.strands", 190, "less conductor"),
    "comma": ("gap_mm = 14", "gap_mm = 14,5", "gap_mm", "14,5", "decimal comma; write a point, as in 14.5"),
    "thousands": ("force_kn = 1500", "force_kn = 1,500", "force_kn", "1,500", "or a thousands separator"),
    "quoted comma": ("force_kn = 1500", 'force_kn = "1,500"', "clamping.force_kn", "1,500", "decimal comma"),
    "curly quotes": ('"Dzn0"', "“Dzn0”", "vector_group", "“Dzn0”", "straight quotes"),
    "no value": ("force_kn = 1500", "force_kn =", "force_kn", None, "has no value"),
    "repeated": ("limbs = 3", "limbs = 3\nlimbs = 5", "", "limbs = 5", "there already"),
    "newer format": ("format = 1", "format = 2", "format", 2, "newer"),
}


def problems_of(read, source):
    with pytest.raises(InputError) as caught:
        read(source)
    return caught.value.problems


@pytest.mark.parametrize(
    "names",
    [
        *([name] for name in MISTAKES),
        ["typo", "overlap", "negative", "infinite", "turns", "missing", "in the yoke", "kVA"],
        ["metres wide", "clock", "infinite", "winding"],
        ["metres wide", "no zag", "winding", "misplaced"],
        ["metres of core", "overlap", "unit in text"],
        ["comma", "curly quotes", "typo", "turns", "negative"],
        ["clock", "next limb", "tank", "too tall"],
    ],
    ids=", ".join,
)
def test_every_mistake_is_listed_and_nothing_else(names):
    text = TEXT
    for name in names:
        assert MISTAKES[name][0] in text
        text = text.replace(*MISTAKES[name][:2], 1)
    problems = problems_of(parse_design, text)
    assert len(problems) == len(names), problems
    for _, _, key, value, remedy in map(MISTAKES.get, names):
        assert any(p.key.endswith(key) and p.value == value and remedy in p.remedy for p in problems), problems


def test_not_a_number():
    (problem,) = problems_of(parse_design, TEXT.replace("width_mm = 71", "width_mm = nan"))
    assert str(problem).startswith("coils.HV.width_mm = nan: must be a finite number")


def test_a_mistyped_heading_loses_no_winding():
    (problem,) = problems_of(parse_design, TEXT.replace("[windings.HV]", "[winding.HV]"))
    assert "did you mean windings?" in problem.remedy


def test_an_empty_file_is_told_what_it_needs():
    assert [problem.key for problem in problems_of(parse_design, "")] == ["rating", "windings", "coils"]


def test_a_gap_in_metres_is_warned_of():
    data = example("starter")
    data["coils"][1]["gap_mm"] = 0.012
    assert any("coils.HV.gap_mm" in w and "metres, write 12" in w for w in result_of(data, "rogowski").warnings)


@pytest.mark.parametrize(
    ("design", "coil", "change", "words"),
    [
        ("split-lv-4mva", "HV upper", {"turns": 702}, "parallel paths of HV lower, HV upper differ in turns"),
        ("split-lv-4mva", "HV upper", {"path": "lower"}, "HV lower, HV upper have nothing to be in parallel with"),
        ("starter", "LV", {"half": "zig"}, "coils.LV.half"),
        ("starter", "LV", {"extension": True}, "coils.LV.extension"),
        ("starter", "HV", {"name": "lv"}, "coils.lv.name"),
        ("ynd11-40mva", "Regulating", {"winding": "LV"}, '"Regulating": is no coil of HV'),
    ],
)
def test_impossible_wiring_names_the_coils(design, coil, change, words):
    data = example(design)
    next(found for found in data["coils"] if found["name"] == coil).update(change)
    assert words in "\n".join(map(str, problems_of(build_design, data)))


def test_limits_are_stated(tmp_path):
    (tmp_path / "large.toml").write_text(TEXT + "#" * 5_000_000, encoding="utf-8")
    for read, source, limit in (
        (load_design, tmp_path / "large.toml", "limit of 5 MB"),
        (build_design, example("starter") | {"coils": [{}] * 5001}, "limit of 5000"),
    ):
        (problem,) = problems_of(read, source)
        assert limit in problem.remedy


def slots(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield data, key
        if isinstance(value, dict | list):
            yield from slots(value)


def spoil(data, chance):
    """Drop, retype, scale, negate or swap one value."""
    (holder, key), (other, other_key) = chance.sample(list(slots(data)), 2)
    way = chance.randrange(6)
    if way == 0:
        del holder[key]
    elif way == 1:
        holder[key] = chance.choice(["x", "", True, [], {}, [[1]], [{}], 0, float("nan"), 10**400])
    elif way < 5 and type(holder[key]) in (int, float) and abs(holder[key]) < 1e99:
        holder[key] *= chance.choice([-1, 0.001, 0.5, 0.9, 2, 1000])
    else:
        holder[key], other[other_key] = copy.deepcopy((other[other_key], holder[key]))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", sorted(path.stem for path in DESIGNS.glob("*.toml")))
def test_spoilt_data_gives_problems_or_finite_results(name):
    chance = random.Random(name)
    for _ in range(12):
        data = example(name)
        for _ in range(chance.randint(1, 2)):
            spoil(data, chance)
        try:
            result = result_of(data, chance.choice(["field", "axisymmetric", "rogowski"]))
        except InputError as error:
            assert error.problems and all(problem.key and problem.remedy for problem in error.problems)
        else:
            json.dumps(result.to_dict(), allow_nan=False)  # raises on NaN and infinity
