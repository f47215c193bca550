"""Which of a coil's turns each tap switches, by where they lie in the order of winding."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

from geometry.shapes import Rings
from shortcircuit.circuit.unit import Winding
from transformer.design.schema import Layout
from transformer.design.turns import Member, Role, Tapping, by_part, reference_turns
from transformer.files.problems import Notes

# The places along a run of turns from which the taps work outwards, and on how many fronts they do.
_ORIGINS: dict[Layout, tuple[tuple[float, ...], int]] = {
    "middle": ((0.5,), 2),
    "two_breaks": ((0.25, 0.75), 4),
    "outer_layers": ((1.0,), 1),
    "halves": ((0.5,), 2),
    "halves_from_ends": ((0.0, 1.0), 2),
    "one_run": ((0.0,), 1),
}


@dataclass(frozen=True)
class Piece:
    """`start` and `end` are shares of the coil's turns: from the bottom up, or from the first layer out.

    The `zone` of a break is the lowest position that uses it, and that of a regulating coil is its step, from 1.
    """

    start: float = 0.0
    end: float = 1.0
    zone: int | None = None


def share_in_circuit(tapping: Tapping | None, role: Role, zone: int | None, position: int) -> float:
    """Negative when reversed. A reversing switch takes the steps from the coil's other end."""
    if tapping is None or role not in ("fine", "coarse"):
        return float(zone is None or position >= zone)
    share, steps = tapping.share_in_circuit(role, position), tapping.steps_in(role)
    if zone is None:
        return share
    used = round(abs(share) * steps)
    return float(zone <= used) if share >= 0 else -float(zone > steps - used)


def _added_turns(tapping: Tapping, reference: float) -> dict[int, float]:
    """By position. A step is a share of `reference` turns, and is whole where they are."""
    is_whole = abs(reference - round(reference)) < 1e-6
    exact = {n: n * tapping.step * reference for n in range(-tapping.down, tapping.up + 1)}
    return {n: float(round(turns)) for n, turns in exact.items()} if is_whole else exact


@dataclass(frozen=True)
class Break:
    """The tapped coils of one path. `cut_out` is the share of their wound turns that each position leaves out."""

    members: list[Member]
    wound_share: float  # over the turns of the principal tap
    cut_out: dict[int, float]


def breaks_of(
    windings: tuple[Winding, ...], members: list[Member], tappings: list[Tapping | None], notes: Notes
) -> Iterator[Break]:
    for number, tapping in ((number, tapping) for number, tapping in enumerate(tappings) if tapping):
        for part, coils in by_part([m for m in members if m.winding == number and m.role == "break"]).items():
            added = _added_turns(tapping, reference_turns(windings, members, number, part))
            paths = dict.fromkeys(m.path for m in coils)
            if None in paths and len(paths) > 1:
                remedy = "list either the coils in the parallel paths or those in series with them"
                notes.problem(f"windings.{windings[number].name}.taps.coils", None, remedy)
            for tapped in ([m for m in coils if m.path == path] for path in paths):
                total, first = sum(m.turns or 0 for m in tapped), tapped[0].coil
                if total + added[-tapping.down] <= 0:
                    remedy = "is fewer than the taps cut out; list more coils under taps"
                    notes.problem(f"coils.{first.name}.turns", first.turns, remedy)
                    continue
                wound = total + added[tapping.up]
                yield Break(tapped, wound / total, {n: (added[tapping.up] - more) / wound for n, more in added.items()})


def edges_within(cuts: Iterable[float], least: float) -> list[float]:
    """0, the cuts that leave no piece shorter than `least`, and 1."""
    edges = [0.0]
    for cut in sorted(cuts):
        edges += [cut] * (edges[-1] + least < cut < 1 - least)
    return [*edges, 1.0]


def _pieces(
    run: list[Member], layout: Layout, reaches: list[float], zone_at: Callable[[float], int | None]
) -> dict[int, list[Piece]]:
    """A turn's reach is the share of the run that lies nearer to an origin than it does."""
    (origins, fronts), total = _ORIGINS[layout], sum(m.turns or 0 for m in run)
    cuts = sorted(
        {origin + way * reach / fronts for origin in origins for way in (-1, 1) for reach in reaches if reach}
    )
    pieces: dict[int, list[Piece]] = {}
    low = 0.0
    for member in run:
        own = (member.turns or 0) / total
        pieces[member.number] = [
            Piece(a, b, zone_at(fronts * min(abs(low + own * (a + b) / 2 - origin) for origin in origins)))
            for a, b in pairwise(edges_within(((cut - low) / own for cut in cuts), 1e-6))
        ]
        low += own
    return pieces


def _runs(members: list[Member], layout: Layout, boxes: Rings) -> list[list[Member]]:
    """In the order of winding: up each stack, or out through coils that lie round one another."""
    column, stacks = boxes.columns(), dict[int, list[Member]]()
    for member in sorted(members, key=lambda m: (column[m.number], boxes.bottom[m.number])):
        stacks.setdefault(column[member.number], []).append(member)
    if layout != "outer_layers":
        return list(stacks.values())
    return [[stack[0] for stack in stacks.values()]] if len(stacks) == len(members) else [[m] for m in members]


def break_pieces(found: Break, layout: Layout, boxes: Rings) -> dict[int, list[Piece]]:
    def zone_at(reach: float) -> int | None:
        lowest = min(position for position, share in found.cut_out.items() if share <= reach)
        return None if lowest == min(found.cut_out) else lowest

    reaches, runs = list(found.cut_out.values()), _runs(found.members, layout, boxes)
    return {number: own for run in runs for number, own in _pieces(run, layout, reaches, zone_at).items()}


def step_pieces(members: list[Member], steps: int, layout: Layout, boxes: Rings) -> dict[int, list[Piece]]:
    """Of one part's regulating coils. Parallel paths above one another are the two halves."""
    if layout == "interleaved":
        return {}
    paths = (
        [members]
        if layout.startswith("halves")
        else [[m for m in members if m.path == p] for p in {m.path for m in members}]
    )
    reaches, runs = (
        [step / steps for step in range(steps)],
        (run for coils in paths for run in _runs(coils, layout, boxes)),
    )
    pieces = (_pieces(run, layout, reaches, lambda reach: max(ceil(reach * steps), 1)) for run in runs)
    return {number: own for each in pieces for number, own in each.items()}
