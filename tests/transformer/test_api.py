import pickle
import subprocess
import sys

import numpy as np
import pytest

import transformer
from tests.support import DESIGNS, ROOT, pick, shipped
from transformer import InputError, analyse, build_design, load_design, parse_design

STARTER = DESIGNS / "starter.toml"


def test_every_public_name_loads():
    assert all(getattr(transformer, name) for name in transformer.__all__)
    assert not hasattr(transformer, "analyze_all")


def test_a_file_its_text_and_its_data_are_one_design():
    design = load_design(STARTER)
    assert design == load_design(str(STARTER)) == parse_design(STARTER.read_text(encoding="utf-8"))
    assert design == build_design(shipped("starter")) == build_design(design.model_dump(exclude_unset=True))


def test_numpy_numbers_and_tuples_will_do():
    data = shipped("starter")
    data["coils"][0] |= {"height_mm": np.float32(500), "turns": np.int64(20)}
    assert build_design(data | {"coils": tuple(data["coils"])}) == load_design(STARTER)


def test_the_callers_data_is_left_alone():
    data = shipped("starter") | {"core": {"Diameter_in": -1}}
    with pytest.raises(InputError):
        build_design(data)
    assert data == shipped("starter") | {"core": {"Diameter_in": -1}}


@pytest.mark.usefixtures("unsaturated_tank")
def test_the_result_is_typed_and_frozen():
    result = analyse(load_design(DESIGNS / "dzn0-15mva.toml"))
    assert isinstance(result, transformer.Result) and isinstance(result.governing, transformer.Check)
    # By hand: the rated current over the per-unit impedances of the unit and of its 25 kA network.
    by_hand = 15 / (3**0.5 * 11.9) / (result.impedances[0].z_percent / 100 + 15 / (3**0.5 * 33 * 25))
    assert pick(result.faults, at="LV", kind="three_phase").current_ka == pytest.approx(by_hand, rel=1e-3)
    with pytest.raises(AttributeError):
        result.verdict = "fail"


@pytest.mark.parametrize("data", [None, "starter.toml", [1]])
def test_what_is_no_table_is_bad_input(data):
    with pytest.raises(InputError, match="must be a table"):
        build_design(data)


def test_an_unknown_method_is_bad_input():
    with pytest.raises(InputError, match="did you mean rogowski"):
        analyse(load_design(STARTER), "rogovski")


def test_problems_cross_between_processes():
    with pytest.raises(InputError) as caught:
        parse_design("format = 1,0")
    assert pickle.loads(pickle.dumps(caught.value)).problems == caught.value.problems


def test_the_command_line_starts_without_the_heavy_libraries():
    code = "import sys, transformer.cli; print({'numpy', 'matplotlib', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"
