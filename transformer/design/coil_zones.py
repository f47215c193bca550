"""Coils cut along their height where the current differs: at tap turns, and into a foil's strips."""

from dataclasses import dataclass
from itertools import pairwise
from math import cos, pi

from geometry.shapes import Rings
from transformer.design.turns import Member, Tapping
from transformer.files.problems import Notes

FOIL_STRIPS = 16


@dataclass(frozen=True)
class Piece:
    """`start` and `end` are shares of the coil's height."""

    start: float
    end: float
    turns: float
    lowest_position: int | None = None  # a tap zone is in circuit from this position up
    strip: int | None = None


def foil_strips(turns: float) -> list[Piece]:
    """Each strip has all the turns. They are narrowest at the edges, where the current crowds."""
    edges = [(1 - cos(pi * i / FOIL_STRIPS)) / 2 for i in range(FOIL_STRIPS + 1)]
    return [Piece(start, end, turns, strip=i) for i, (start, end) in enumerate(pairwise(edges))]


def _stack_with_break(stack: list[Member], added: dict[int, float], scale: float) -> dict[int, list[Piece]]:
    """Turns are cut out from the stack's middle, evenly up and down. `added` is by tap position."""
    top = max(added)
    principal = sum(m.turns or 0 for m in stack)
    wound = principal + added[top] * scale
    # Going down to each position cuts out everything within this many turns of the middle.
    reach = {position: (added[top] - turns) * scale / 2 for position, turns in added.items()}
    cuts = sorted({wound / 2 + sign * r for r in reach.values() if r for sign in (-1, 1)})
    pieces: dict[int, list[Piece]] = {}
    low = 0.0
    for member in stack:
        own = (member.turns or 0) * wound / principal
        edges = [low, *(cut for cut in cuts if low + 1e-6 * own < cut < low + own * (1 - 1e-6)), low + own]
        pieces[member.number] = []
        for a, b in pairwise(edges):
            lowest = min(position for position, r in reach.items() if r <= abs((a + b - wound) / 2))
            zone = None if lowest == min(added) else lowest
            pieces[member.number].append(Piece((a - low) / own, (b - low) / own, b - a, zone))
        low += own
    return pieces


def break_pieces(
    members: list[Member], tapping: Tapping, reference: float, coils: Rings, notes: Notes
) -> dict[int, list[Piece]]:
    """The pieces of the tapped coils of one part, by coil number. A step is a share of `reference` turns."""
    is_whole = abs(reference - round(reference)) < 1e-6
    exact = {n: n * tapping.step * reference for n in range(-tapping.down, tapping.up + 1)}
    added = {n: float(round(turns)) for n, turns in exact.items()} if is_whole else exact
    paths = dict.fromkeys(m.path for m in members)
    first = members[0].coil
    if None in paths and len(paths) > 1:
        notes.problem(
            f"windings.{first.winding}.taps.coils",
            None,
            "list either the coils in the parallel paths or those in series with them",
        )
    column = coils.columns()
    pieces: dict[int, list[Piece]] = {}
    for path in paths:
        tapped = [m for m in members if m.path == path]
        total = sum(m.turns or 0 for m in tapped)
        if total + added[-tapping.down] <= 0:
            notes.problem(
                f"coils.{tapped[0].coil.name}.turns",
                tapped[0].coil.turns,
                "is fewer than the taps cut out; list more coils under taps",
            )
            continue
        for number in dict.fromkeys(column[m.number] for m in tapped):
            stack = sorted((m for m in tapped if column[m.number] == number), key=lambda m: coils.bottom[m.number])
            pieces |= _stack_with_break(stack, added, sum(m.turns or 0 for m in stack) / total)
    return pieces
