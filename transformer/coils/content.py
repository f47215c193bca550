"""The coils' sizes and the winding sheet, as tables."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from transformer.coils.records import CoilBuild
from transformer.results.blocks import Block, Cell, Grid, Number, Text, grid
from transformer.results.wording import tap_name

MOST_SHOWN = 24


def _short(value: float) -> Number:
    return Number(value, text=f"{round(value, 2):g}")


def _layers(coil: CoilBuild) -> str:
    """An even share that is no whole number is wound as the whole numbers next to it."""
    turns = list(coil.turns_by_layer)
    if turns and turns[0] == turns[-1] > 1 and coil.turns_wound.is_integer():
        fewer, more = divmod(int(coil.turns_wound), len(turns))
        turns = [fewer + 1.0] * more + [float(fewer)] * (len(turns) - more)
    return " + ".join(f"{len(list(alike))} × {_short(each)}" for each, alike in groupby(turns))


def _build(coil: CoilBuild) -> str:
    count, word = coil.discs[-1].to_disc if coil.discs else len(coil.turns_by_layer), "disc" if coil.discs else "layer"
    if coil.type == "helical" or not count:
        return coil.type or ""
    ducts = f", {len(coil.ducts)} duct{'s' * (len(coil.ducts) > 1)}" if coil.ducts else ""
    return ("foil" if coil.type == "foil" else f"{count} {word}{'s' * (count > 1)}") + ducts


def size_table(coils: Sequence[CoilBuild], most: int | None = MOST_SHOWN) -> Grid:
    sizes = ("inner_diameter_mm", "outer_diameter_mm", "width_mm", "height_mm", "turns")
    rows: list[list[Cell]] = [[c.name, *(_short(getattr(c, size)) for size in sizes), _build(c)] for c in coils[:most]]
    title = "Coils, as worked out" + (f" (the first {most}; see --json)" if most and len(coils) > most else "")
    return grid(title, ("Coil", "Inner ⌀ mm", "Outer ⌀ mm", "Width mm", "Height mm", "Turns", "Build"), rows)


def _positions(positions: tuple[int, ...]) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(positions), key=lambda item: item[1] - item[0])]
    return ", ".join(" to ".join(map(tap_name, dict.fromkeys((run[0], run[-1])))) for run in runs) or "none"


def _sheet_rows(coil: CoilBuild) -> Iterator[tuple[str, Cell]]:
    yield "Conductor, mm", coil.conductor or "not stated"
    if coil.conductors_across:
        high = f", and {_short(coil.conductors_high)} high in a turn" if coil.conductors_high else ""
        yield "Conductors", f"{coil.conductors_across} across the coil{high}"
    yield "Turns wound", _short(coil.turns_wound)
    yield "Layers × turns, from inside", _layers(coil)
    for run in coil.discs:
        spacer = "" if run.spacer_mm is None else f", then a spacer of {run.spacer_mm:g} mm"
        span = f"{run.from_disc} to {run.to_disc}" if run.to_disc > run.from_disc else str(run.from_disc)
        yield (
            f"{'Turns' if coil.type == 'helical' else 'Discs'} {span}, from the bottom",
            f"{_short(run.turns_per_disc)} turns{spacer}",
        )
    yield "Layer insulation, mm", "" if coil.layer_insulation_mm is None else _short(coil.layer_insulation_mm)
    yield (
        "Ducts",
        "; ".join(
            f"{d.width_mm:g} mm after layer {d.after_layer}"
            + f", on {d.share_percent:g} % of the turn" * (d.share_percent < 100)
            for d in coil.ducts
        ),
    )
    yield "Transposition", coil.transposition or ""
    yield "Pitch, mm", _short(coil.pitch_mm) if coil.pitch_mm else ""
    yield "Edge blocks, mm", _short(coil.edge_blocks_mm) if coil.edge_blocks_mm else ""
    yield "Height over all, mm", _short(coil.overall_height_mm)
    for tap in (tap for tap in coil.taps if tap.steps > 1):
        yield "Steps, wound together", f"{tap.steps} of {_short(tap.to_turn / tap.steps)} turns"
    for tap in (tap for tap in coil.taps if tap.steps == 1):
        yield (
            f"Turns {_short(tap.from_turn)} to {_short(tap.to_turn)}",
            f"in circuit on taps {_positions(tap.positions)}",
        )
    mass = "" if coil.mass_kg is None else f", {coil.mass_kg:.4g} kg bare"
    yield (
        "Each conductor's length, without leads",
        f"{coil.length_m:.4g} m" + (f"; the coil weighs{mass[1:]}" if mass else ""),
    )


def winding_sheet(coils: Sequence[CoilBuild]) -> Iterator[Block]:
    yield Text(
        "For one limb. Turns are counted from the bottom, or from the inside where the taps lie in layers.", "quiet"
    )
    yield size_table(coils, None)
    for coil in coils if len(coils) <= MOST_SHOWN else ():
        title = f"{coil.name}: {coil.type or 'a'} coil of winding {coil.winding}"
        yield grid(title, ("Item", "Value"), (row for row in _sheet_rows(coil) if row[1]))
