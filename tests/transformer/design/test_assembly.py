"""A loaded design is assembled once, and never answers for another."""

import pickle
from copy import deepcopy

from tests.support import example
from transformer import build_design
from transformer.design.assembly import assemble


def narrower(design):
    return design.coils[1].model_copy(update={"gap_mm": 8.0})


def gap_mm(design):
    inner, outer = assemble(design).unit.coils
    return round(1e3 * (outer.inner - inner.outer), 6)


def test_a_loaded_design_is_not_assembled_again():
    design = build_design(example("starter"))
    assert assemble(design) is assemble(design)


def test_a_changed_copy_is_assembled_afresh():
    design = build_design(example("starter"))
    assert gap_mm(design.model_copy(update={"coils": [design.coils[0], narrower(design)]})) == 8


def test_a_list_that_was_changed_in_place_is_noticed():
    design = build_design(example("starter"))
    design.coils[1] = narrower(design)
    assert gap_mm(design) == 8


def test_copies_and_pickles_equal_the_design_and_hold_its_keys_alone():
    design = build_design(example("starter"))
    assert deepcopy(design) == pickle.loads(pickle.dumps(design)) == design
    assert b"numpy" not in pickle.dumps(design)
