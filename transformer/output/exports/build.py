"""From a design to a network tool's model."""

from dataclasses import dataclass

from geometry.field.threads import one_thread
from transformer.datasheet.network_model import one_line, parameters_of
from transformer.design.assembly import assemble
from transformer.design.schema import Design
from transformer.files.problems import choose_from, refuse
from transformer.impedance.calculation import Electrical, as_method
from transformer.output.exports import opendss, pandapower, power_grid_model
from transformer.results.records import Method

TOOLS = {
    "pandapower": (pandapower.write, ".json"),
    "opendss": (opendss.write, ".dss"),
    "power-grid-model": (power_grid_model.write, ".json"),
}


@dataclass(frozen=True)
class Export:
    """The `notes` are in the `text` too. `suffix` has its dot."""

    text: str
    notes: tuple[str, ...]
    suffix: str


def make_export(design: Design, to: str, method: Method = "field") -> Export:
    """A model with its notes and a suffix for its file. Raises InputError."""
    if not isinstance(to, str) or to.lower() not in TOOLS:
        raise refuse("to", to, choose_from(str(to), TOOLS))
    write, suffix = TOOLS[to.lower()]
    with one_thread():
        text, notes = write(parameters_of(Electrical.of(assemble(design), as_method(method))))
    return Export(text, tuple(map(one_line, notes)), suffix)


def export_model(design: Design, to: str, method: Method = "field") -> str:
    """The text of a model for "pandapower", "opendss" or "power-grid-model".

    Raises InputError, also where the tool cannot represent the unit.
    """
    return make_export(design, to, method).text
