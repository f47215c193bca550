"""These hold the wiring to hand formulas and OpenDSS, which know I²R alone. Other losses have their own tests."""

import pytest

from shortcircuit.circuit.coupled import NO_LOSSES


@pytest.fixture(autouse=True)
def direct_current_resistance(monkeypatch, unsaturated_tank):
    monkeypatch.setattr("transformer.impedance.circuits._losses", lambda *_: NO_LOSSES)
