"""What was released keeps working. Add to the record in released/ at a release, and never change it."""

import csv
import tomllib
from functools import cache

import pytest
import tomlkit

import transformer
from tests.released import surface
from tests.released.surface import EXAMPLES

RECORDS = sorted(surface.HERE.glob("*/*.txt"))
NAMEPLATE = EXAMPLES / "networks" / "nameplate-400kva.toml"
DESIGNS = sorted(EXAMPLES.glob("*.toml"))
NETWORKS = sorted(set(EXAMPLES.glob("networks/*.toml")) - {NAMEPLATE})
# Each of these is a thousandth of the other, and a key may be written in one and read into the other.
UNITS = {"a": "ka", "kva": "mva", "kw": "mw", "v": "kv"}

today = cache(surface.describe)


def file_name(path):
    return path.name


def as_written(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def values(data, path=""):
    """Every value by its path, in the larger of its units."""
    if isinstance(data, dict | list):
        items = data.items() if isinstance(data, dict) else enumerate(data)
        return {name: value for key, item in items for name, value in values(item, f"{path}.{key}").items()}
    stem, _, unit = path.rpartition("_")
    return {f"{stem}_{UNITS[unit]}": round(data / 1000, 12)} if unit in UNITS and data else {path: data}


def assert_whole(opened, path):
    assert values(opened.model_dump(exclude_unset=True)) == values(as_written(path))


def test_the_record_is_complete():
    assert {f"1.0.0/{part}" for part in surface.PARTS} <= {f"{path.parent.name}/{path.stem}" for path in RECORDS}
    assert len(DESIGNS) >= 20
    assert len(NETWORKS) >= 3


@pytest.mark.parametrize("record", RECORDS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_what_was_released_still_holds(record):
    assert surface.breaks(surface.read(record), today(record.stem)) == []


def test_the_json_of_every_command_is_described():
    assert {name.removesuffix(".--json") for name in today("commands") if name.endswith(".--json")} == {
        command.split()[0] for command in surface.JSON_RUNS
    }


@pytest.mark.parametrize("kind", surface.READERS)
def test_a_key_that_a_reader_refuses_is_noticed(kind):
    assert not surface.is_known(f"{kind}.no_such_key")


def test_a_key_that_a_nameplate_requires_is_noticed():
    assert surface.is_missed("nameplate.windings")


@pytest.mark.parametrize(
    ("released", "now", "is_break"),
    [
        ({"f": "", "f.a": "optional"}, {"f": ""}, True),
        ({"f.a": "optional"}, {"f.a": "required"}, True),
        ({"f.a": "required"}, {"f.a": "optional"}, False),
        ({"f.a": "#1"}, {"f.a": "#2"}, True),
        ({"f.a": "=x"}, {"f.a": "=x =y"}, False),
        ({"f.a": ">=1 <=9"}, {"f.a": ">=2 <=9"}, True),
        ({"f.a": ">=1 <=9"}, {"f.a": ">=1 <=8"}, True),
        ({"f.a": ">=1 <=9"}, {"f.a": "<=10"}, False),
        ({"f.a": "number"}, {"f.a": "number <=9"}, True),
        ({"f": ""}, {"f": "", "f.b": "required"}, True),
        ({"f": ""}, {"f": "", "f.b": "optional", "f.b.c": "required"}, False),
    ],
)
def test_what_counts_as_a_break(released, now, is_break):
    released, now = ({name: set(words.split()) for name, words in side.items()} for side in (released, now))
    assert bool(surface.breaks(released, now)) == is_break


@pytest.mark.parametrize("path", DESIGNS, ids=file_name)
def test_a_released_design_opens_whole(path):
    assert_whole(transformer.load_design(path), path)


@pytest.mark.parametrize("path", NETWORKS, ids=file_name)
def test_a_released_network_opens_whole(path):
    assert_whole(transformer.load_network(path).file, path)


def test_a_released_nameplate_opens_whole(tmp_path):
    """No call gives a nameplate back, so each of its numbers must be seen to count."""

    def in_parallel(**changes):
        path = tmp_path / NAMEPLATE.name
        path.write_text(tomlkit.dumps(written | changes), encoding="utf-8")
        return transformer.run_in_parallel([path, NAMEPLATE], taps=[1, 0], load_mw=0.3)

    written = as_written(NAMEPLATE)
    result = in_parallel()
    unit = result.sharing.units[1]
    assert (1e3 * unit.power_mva, unit.z_percent, result.sharing.supply_kv, unit.no_load_kv) == pytest.approx(
        (written["power_kva"], written["z_percent"], *(winding["voltage_kv"] for winding in written["windings"]))
    )
    assert in_parallel(vector_group="Dyn5") != result
    for key in ("load_loss_w", "no_load_current_percent", "tap_step_percent"):
        assert in_parallel(**{key: 2 * written[key]}) != result, key


def test_a_released_sheet_of_variants_opens_whole():
    sheet = EXAMPLES / "dzn0-15mva-variants.csv"
    rows = transformer.batch(sheet, transformer.load_design(EXAMPLES / "dzn0-15mva.toml"), ["x_percent"])
    for written, row in zip(csv.DictReader(sheet.read_text(encoding="utf-8").splitlines()), rows, strict=True):
        assert (row["name"], row["problem"]) == (written.pop("name"), None)
        given = {path: float(cell) for path, cell in written.items() if cell}
        assert {path: row[path] for path in given} == given


@pytest.mark.parametrize(
    ("path", "typed", "read"),
    [
        ("rating.insulation", "Oil", "liquid"),
        ("rating.frequency_hz", "50,5", 50.5),
        ("windings.LV.leads.material", "Cu", "copper"),
        ("windings.LV.leads.material", "Al", "aluminium"),
        ("windings.LV.leads.material", "aluminum", "aluminium"),
        ("windings.HV.neutral_earthed", "yes", True),
    ],
)
def test_a_released_spelling_is_still_read(path, typed, read):
    table = data = as_written(EXAMPLES / "ynd11-40mva.toml")
    *steps, key = path.split(".")
    for step in steps:
        table = table[step]
    table.pop(key, None)
    table[key.upper().replace("_", "-")] = typed
    assert values(transformer.build_design(data).model_dump())[f".{path}"] == read
