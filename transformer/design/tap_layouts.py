"""The layouts that taps may have, where the file does not say."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from transformer.design.assembly import assembled_alone
from transformer.design.model import Model
from transformer.design.schema import Layout
from transformer.design.turns import Tapping
from transformer.files.problems import InputError

WORDS: dict[Layout, str] = {
    "middle": "in one break",
    "two_breaks": "in two breaks",
    "outer_layers": "in the outer layers",
    "interleaved": "interleaved",
    "halves": "in two halves",
    "halves_from_ends": "in two halves, from the ends",
    "one_run": "in one run",
}


@dataclass(frozen=True)
class OpenLayout:
    """`usual` is the model's own. The `milder` ones need be tried only to tell a failure from an open question."""

    winding: str
    usual: Layout
    others: tuple[Layout, ...]
    milder: tuple[Layout, ...]

    @property
    def key(self) -> str:
        return f"windings.{self.winding}.taps.layout"

    @property
    def assumption(self) -> str:
        tried = ", ".join(WORDS[layout] for layout in (*self.others, *self.milder))
        also = f" The checks also try them {tried}." if tried else ""
        return f"{self.key} is not stated: the figures are for taps {WORDS[self.usual]}.{also}"

    def models(self, model: Model, layouts: tuple[Layout, ...]) -> Iterator[tuple[str, Model]]:
        """Those that can be wound, each with its name."""
        stated = model.design.windings[self.winding]
        for layout in layouts if stated.taps else ():
            taps = stated.taps and stated.taps.model_copy(update={"layout": layout})
            windings = model.design.windings | {self.winding: stated.model_copy(update={"taps": taps})}
            with suppress(InputError):
                other = assembled_alone(model.design.model_copy(update={"windings": windings}))
                yield f"the taps of {self.winding} {WORDS[layout]}", other


def open_layouts(model: Model) -> Iterator[OpenLayout]:
    for number, (name, stated) in enumerate(model.design.windings.items()):
        if stated.taps is None or stated.taps.layout:
            continue
        tapped = [coil for coil in model.unit.coils if coil.winding == number and coil.tap_runs]
        if stated.taps.kind == "break":
            in_layers = all(coil.conductor and not coil.wound.plan.has_spacers for coil in tapped)
            yield OpenLayout(name, "middle", ("outer_layers",) if in_layers else (), ("two_breaks",))
        elif Tapping.of(stated.taps).steps_in("fine") > 1:
            yield OpenLayout(name, "interleaved", ("halves", "halves_from_ends", "one_run"), ())
