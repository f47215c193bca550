"""Textbook and thesis exercises, each a folder under worked/.

Its case.toml credits the source, and lists runs with the JSON fields that they must give. The values were
recomputed from the exercise's data apart from this program; `errata` says where the printed ones differ.
In a path, a number is a place in a list and [A,B] is the row that has those names.
"""

import tomllib
from functools import reduce
from math import hypot
from pathlib import Path

import pytest

from tests.support import DESIGNS
from transformer import build_network, load_network, run_in_parallel, study_network
from transformer.cli import run

CASES = sorted((Path(__file__).parent / "worked").iterdir())


def read(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def step(found, part):
    if part.startswith("["):
        (row,) = (row for row in found if all(name in row.values() for name in part[1:-1].split(",")))
        return row
    return found[part] if isinstance(found, dict) else found[int(part)]


def result_of(folder, case, changes, options):
    if "units" in case:
        return run_in_parallel([folder / name for name in case["units"]], **options)
    data = read(DESIGNS / "networks" / case["network"] if "network" in case else folder / "network.toml")
    for path, value in changes.items():
        *tables, key = path.split("/")
        reduce(step, tables, data)[key] = value
    return study_network(build_network(data), **options)


@pytest.mark.parametrize("folder", [case for case in CASES if case.is_dir()], ids=lambda folder: folder.name)
def test_worked_case(folder):
    case = read(folder / "case.toml")
    for options in case["runs"]:
        expected, changes = options.pop("expected"), options.pop("changes", {})
        result = result_of(folder, case, changes, options).to_dict()
        for path, value in expected.items():
            wanted = value if isinstance(value, str) else pytest.approx(value, rel=1e-3, abs=1e-7)
            assert reduce(step, path.split("/"), result) == wanted, path


# Naglić (2023), table 8.4, from NEPLAN: kA to earth at buses 1 to 13.
PUBLISHED = {
    "line_to_earth": [17.32, 0.317, 0.306, 1.115, 0.292, 0.282, 1.113, 2.215, 0.306, 2.225, 0.304, 0.294, 2.22],
    "line_to_line_to_earth": [
        12.372,
        0.159,
        0.154,
        0.868,
        0.148,
        0.145,
        0.868,
        1.732,
        0.154,
        1.735,
        0.153,
        0.149,
        1.734,
    ],
}


@pytest.mark.parametrize("kind", PUBLISHED)
def test_the_13_bus_example_gives_the_published_currents_to_their_last_digit(kind):
    result = study_network(load_network(DESIGNS / "networks" / "distribution-13-bus.toml"))
    assert [row.earth_ka for row in result.faults if row.kind == kind] == pytest.approx(PUBLISHED[kind], abs=1e-3)


def test_the_13_bus_cables_would_add_about_a_third():
    data = read(DESIGNS / "networks" / "distribution-13-bus.toml")
    data["study"]["earth_capacitance"] = True
    (fault,) = study_network(build_network(data), "2", "line_to_earth").faults
    # 317 A through the resistor, and 55 km at 5 A/km at right angles to it, times c.
    assert fault.earth_ka == pytest.approx(hypot(0.317, 1.1 * 0.275), rel=0.02)


@pytest.mark.parametrize("path", sorted((DESIGNS / "networks").glob("*.toml")), ids=lambda path: path.stem)
def test_every_example_runs(path, tmp_path):
    data, pictures = read(path), []
    if "buses" in data:
        command = ["network", path, "--bus", list(data["buses"])[1]]
        pictures = ["phasors", "relays"] if "relays" in data else ["phasors"]
    else:
        command = ["parallel", path, DESIGNS / "starter.toml", "--load-mw", 0.5, "--target-power-factor", 1]
    with pytest.raises(SystemExit) as stop:
        run([*map(str, command), *(f"--{name}={tmp_path / name}.svg" for name in pictures)])
    assert stop.value.code == (1 if path.stem == "distribution-13-bus-relays" else 0)
    assert all("<svg" in (tmp_path / f"{name}.svg").read_text(encoding="utf-8") for name in pictures)
