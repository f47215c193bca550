"""The tank's loss and hottest place, and how the zero sequence follows the current."""

from collections.abc import Iterator

import numpy as np

from geometry.shapes import MM, MU0, Phasors
from shortcircuit.circuit.impedance import air_path_share, zero_sequence_test
from shortcircuit.circuit.tank import limb_currents, neutral_test_current, rated_current
from transformer.datasheet.records import TankData, TankLoss, ZeroSequencePoint
from transformer.impedance.calculation import Electrical

# Of the current in the zero-sequence test.
CURRENTS = 0.1, 0.3, 1.0, 3.0


def _volt_amperes(electrical: Electrical, added: Phasors, currents: Phasors) -> complex:
    """What an inductance takes on all limbs. `currents` is [wound limb, source]."""
    unit = electrical.model.unit
    return complex(
        1j * unit.omega * unit.phases * unit.copies * (currents.conj() * (currents @ added)).sum(axis=1).mean()
    )


def _losses(electrical: Electrical) -> Iterator[TankLoss]:
    unit, tank, state = electrical.model.unit, electrical.tank, electrical.tank_state
    ends = [tank.field.positive(wall.depth(electrical.wall_fields[0], unit.omega)) for wall in tank.walls.ends]
    for pair, test in electrical.tests.items():
        power, currents = unit.base_power(pair), limb_currents(unit, test, rated_current(unit, pair))
        taken = np.array([_volt_amperes(electrical, added, currents) for added in (state.positive, *ends)])
        x_percent = test.impedance[0].imag * electrical.percent_per_ohm(pair[0], power)[0]
        reactances, on_wall = (
            x_percent + 100 * (taken - taken[0]).imag / power,
            tank.field.on_wall(state.depth, currents),
        )
        along, across, up = (place / MM for place in on_wall.place)
        yield TankLoss(
            between=(unit.windings[pair[0]].name, unit.windings[pair[1]].name),
            loss_w=float(taken[0].real),
            loss_w_range=(float(taken.real.min()), float(taken.real.max())),
            x_percent_range=(float(reactances.min()), float(reactances.max())),
            field_a_per_m=on_wall.highest,
            hottest_w_per_m2=-unit.omega * MU0 * state.depth.imag * on_wall.highest**2,
            hottest_face=on_wall.face,
            hottest_at_mm=(along, across, up),
        )


def _zero_sequence(electrical: Electrical) -> Iterator[ZeroSequencePoint]:
    unit = electrical.model.unit
    if unit.frame.limbs != 3 or not electrical.model.walls.usual.saturates:
        return
    for number, winding in enumerate(unit.windings):
        if (
            winding.connection.neutral
            and air_path_share(electrical.circuit, zero_sequence_test(electrical.circuit, number)) > 0.01
        ):
            scale, known = electrical.percent_per_ohm(number, winding.power)[0], electrical.circuit.losses.stray
            for amperes in (share * neutral_test_current(unit, number) for share in CURRENTS):
                z = scale * electrical.zero_sequence_at(number, amperes)
                yield ZeroSequencePoint(winding.name, amperes, z.imag, z.real if known else None)


def tank_data(electrical: Electrical) -> TankData:
    walls = electrical.model.walls
    return TankData(
        walls.name, tuple(_losses(electrical)) if walls.usual.sheets else (), tuple(_zero_sequence(electrical))
    )
