"""All the doubts about one design."""

from itertools import chain

from transformer.doubts.of_circuit import circuit_doubts
from transformer.doubts.of_coils import coil_doubts
from transformer.doubts.of_unit import unit_doubts
from transformer.doubts.records import Doubts, sorted_out
from transformer.impedance.calculation import Electrical


def doubts_of(electrical: Electrical) -> Doubts:
    model = electrical.model
    found = chain(circuit_doubts(electrical), unit_doubts(model), coil_doubts(model))
    others = (circuit_doubts(Electrical.of(other, "axisymmetric")) for _, other in model.connections)
    return sorted_out(chain(found, *others), model.design.confirmed)
