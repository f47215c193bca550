"""A finer model of foil coils, for their loss.

The strips of one coil give all its turns the same distribution of current, whereas the inner and outer turns
really differ. Concentric coils in series can each have their own.
"""

from transformer.design.assembly import MOST_SOURCES, assemble
from transformer.design.coil_zones import FOIL_STRIPS
from transformer.design.model import Model
from transformer.design.schema import Coil, Construction, Winding
from transformer.files.keys import find_name

LAYERS = 4


def _layers(coil: Coil, turns: float, names: list[str]) -> list[Coil]:
    share = {"width_mm": coil.width_mm / len(names), "turns": turns / len(names)}
    inner = coil.model_copy(update=share | {"construction": Construction(radial_conductors=1)})
    outer = inner.model_copy(update={"inner_diameter_mm": None, "gap_mm": 0.0, "gap_from": None})
    return [(outer if place else inner).model_copy(update={"name": name}) for place, name in enumerate(names)]


def _with_layers_tapped(winding: Winding, names: dict[str, list[str]]) -> Winding:
    if winding.taps is None:
        return winding
    listed = {
        key: [layer for name in coils for layer in names[find_name(name, names) or name]]
        for key, coils in (("coils", winding.taps.coils), ("coarse_coils", winding.taps.coarse_coils))
        if coils
    }
    return winding.model_copy(update={"taps": winding.taps.model_copy(update=listed)})


def foil_coils(model: Model) -> set[int]:
    return {branch.foil for branch in model.unit.branches if branch.foil is not None}


def most_layers(model: Model) -> int:
    """Fewer than `LAYERS` where there are so many foil coils that their strips would pass the limit."""
    spare = MOST_SOURCES - len(model.unit.source_branch)
    return min(LAYERS, 1 + spare // (FOIL_STRIPS * max(len(foil_coils(model)), 1)))


def in_layers(model: Model) -> tuple[Model, list[int]]:
    """The finer model, and for each of its coils the number of the coil that it is part of."""
    design, foils, most = model.design, foil_coils(model), most_layers(model)
    coils: list[Coil] = []
    owners: list[int] = []
    names: dict[str, list[str]] = {}
    for number, (coil, built) in enumerate(zip(design.coils, model.unit.coils, strict=True)):
        count = max(min(most, int(built.turns)), 1) if number in foils else 1
        # The outermost keeps the name, for gap_from. A stated name never starts with a space.
        names[coil.name] = [*(f" {number}.{layer}" for layer in range(1, count)), coil.name]
        coils += _layers(coil, built.turns, names[coil.name]) if count > 1 else [coil]
        owners += [number] * count
    if len(coils) == len(design.coils):
        return model, owners
    windings = {name: _with_layers_tapped(winding, names) for name, winding in design.windings.items()}
    return assemble(design.model_copy(update={"coils": coils, "windings": windings})), owners
