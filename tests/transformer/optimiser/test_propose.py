"""Proposals pass, meet their impedance, and could be wound."""

from math import floor

import pytest

from transformer import InputError, analyse, make_datasheet, parse_design, propose
from transformer.design.key_paths import model_of
from transformer.optimiser import proposal
from transformer.optimiser.rules_of_thumb import Choices, Wanted, size_design

RATINGS = [
    (50, 20, 0.4, "Yzn5", 4, 50, None),
    (100, 11, 0.433, "Dyn11", 4.5, 50, None),
    (1000, 13.8, 0.48, "Dyn1", 5.75, 60, None),
    (2500, 33, 0.4, "Dyn11", 6, 50, "+-2 x 2.5 %"),
    (10_000, 33, 11, "Dyn11", 8, 50, None),
    (15_000, 33, 11, "Dzn0", 8, 50, None),
    (40_000, 110, 21, "YNd11", 12, 50, None),
    (40_000, 132, 11, "YNyn0", 15, 50, None),
]


def assert_can_be_wound(model):
    assert len({coil.construction.sticks for coil in model.design.coils}) == 1
    for coil, built in zip(model.design.coils, model.unit.coils, strict=True):
        conductor, across = coil.conductor, coil.construction.radial_conductors
        radial, axial = (conductor.diameter_mm or size for size in (conductor.radial_mm, conductor.axial_mm))
        spacer = 3.2 if coil.construction.spacers else 0
        rows = floor(coil.height_mm / (axial + conductor.insulation_mm + spacer) + 1e-6)
        assert coil.turns % 1 == 0
        assert radial >= 0.4
        assert across * (radial + conductor.insulation_mm) <= coil.width_mm
        assert across * rows >= built.turns * conductor.strands


@pytest.mark.parametrize("rating", RATINGS, ids=str)
def test_the_rules_of_thumb_give_coils_that_can_be_wound(rating):
    wanted = Wanted(*rating)
    model = model_of(size_design(wanted, Choices(round(wanted.usual_turns), 1.6, 2.4, 2.4, 1, 1.1)))
    assert_can_be_wound(model)
    # The hand formula only has to start the search near its goal.
    assert analyse(model.design).impedances[0].z_percent == pytest.approx(wanted.z_percent, rel=0.2)


@pytest.mark.parametrize("rating", [RATINGS[0], RATINGS[6]], ids=str)
def test_a_proposal_passes_and_says_what_it_assumes(rating, monkeypatch):
    monkeypatch.setattr(proposal, "GENERATIONS", 3)
    found = propose(*rating[:5])
    design = parse_design(found.text)
    sheet = make_datasheet(design)
    assert analyse(design).verdict == "pass"
    assert sheet.impedances[0].z_percent == pytest.approx(rating[4], rel=0.02)
    assert sheet.core.flux_density_t <= 1.72
    assert all(1 < coil.current_density_a_per_mm2 < 3.6 for coil in sheet.coils)
    assert_can_be_wound(model_of(design.model_dump(exclude_unset=True)))
    assert "cooling and dielectric design are NOT checked" in found.text
    assert f"{design.coils[-1].gap_mm:g} inside HV" in found.text


def test_every_problem_is_named_at_once():
    with pytest.raises(InputError) as error:
        propose(10, 20, 30, "Qx7", float("nan"), taps="some")
    keys = {problem.key for problem in error.value.problems}
    assert keys == {"power_kva", "lv_kv", "vector_group", "z_percent", "taps"}
