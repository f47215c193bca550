"""Rogowski's method for a whole unit: its matrix, its working, and where it does not apply."""

from itertools import combinations

import numpy as np

from geometry import rogowski
from geometry.field.surroundings import Inductances
from geometry.shapes import Array
from shortcircuit.circuit.unit import Unit
from transformer.impedance.records import CoilPair, Rogowski, ZigzagMutual

MOST_LISTED = 12


def _stack_turns(unit: Unit) -> Array:
    """[stack, branch]: turns in circuit on the principal tap."""
    column = unit.blocks.columns()
    turns = np.zeros((column.max() + 1, len(unit.branches)))
    places = column[unit.ring_block], unit.source_branch[unit.ring_source]
    np.add.at(turns, places, unit.ring_turns * abs(unit.activity[0])[unit.ring_source])
    return turns


def _zigzags(unit: Unit) -> list[tuple[int, int, int]]:
    """The nearer half, the further half and the primary, where the paper's arrangement holds."""
    turns, found = _stack_turns(unit), []
    for number in (n for n, w in enumerate(unit.windings) if w.connection.kind == "zigzag"):
        zig, zag = (
            np.flatnonzero(turns @ [(b.winding, b.part) == (number, half) for b in unit.branches]).tolist()
            for half in ("zig", "zag")
        )
        other = 1 if number == 0 else 0
        primary = int((turns @ [b.winding == other for b in unit.branches]).argmax())
        if (
            len(unit.windings) > 1
            and len(zig) == len(zag) == 1
            and (zig[0] - primary) * (zag[0] - primary) > 0
            and zig != zag
        ):
            near, far = sorted((*zig, *zag), key=lambda stack: abs(stack - primary))
            found.append((near, far, primary))
    return found


def hand_inductances(unit: Unit) -> Inductances:
    """The formula knows a coil by its outline alone."""
    sources = np.zeros((len(unit.blocks), unit.sources.shape[1]))
    np.add.at(sources, unit.ring_block, unit.sources)
    matrix = rogowski.rogowski_inductances(unit.blocks, sources, _zigzags(unit))
    return Inductances(matrix, matrix)


def _stack_names(unit: Unit) -> list[str]:
    column = unit.blocks.columns()
    stacks = (list(dict.fromkeys(unit.block_coil[column == n].tolist())) for n in range(column.max() + 1))
    return [" … ".join(dict.fromkeys(unit.coils[coil].name for coil in (s[0], s[-1]))) for s in stacks]


def hand_working(unit: Unit) -> Rogowski:
    stacks, names, turns = rogowski.cylinders(unit.blocks), _stack_names(unit), _stack_turns(unit).sum(axis=1).tolist()
    if len(stacks) > MOST_LISTED:
        return Rogowski((), (), _caveat(unit))
    pairs, mutuals = [], []
    for i, j in combinations(range(len(stacks)), 2):
        referred = turns[i] or turns[j] or 1.0
        reactance = unit.omega * referred**2 * rogowski.pair_inductance(stacks[i], stacks[j])
        pairs.append(CoilPair((names[i], names[j]), rogowski.pair_factor(stacks[i], stacks[j]), reactance, referred))
    for near, far, primary in _zigzags(unit):
        ab, cb = (
            unit.omega * turns[near] * turns[far] * m
            for m in rogowski.zigzag_mutuals(stacks[near], stacks[far], stacks[primary])
        )
        mutuals.append(ZigzagMutual((names[near], names[far]), names[primary], ab, cb))
    return Rogowski(tuple(pairs), tuple(mutuals), _caveat(unit))


def _caveat(unit: Unit) -> str | None:
    stacks, column = rogowski.cylinders(unit.blocks), unit.blocks.columns()
    heights = np.array([stack.height for stack in stacks])
    middles = np.array([(stack.top + stack.bottom) / 2 for stack in stacks])
    is_live = np.bincount(unit.ring_block, (unit.activity == 0).any(axis=0)[unit.ring_source]) == 0
    active = np.bincount(column, unit.blocks.height * is_live)
    branches = {
        (c, b)
        for c, b in zip(column[unit.ring_block].tolist(), unit.source_branch[unit.ring_source].tolist(), strict=True)
    }
    reasons = {
        "the coils' heights are unequal": heights.min() < 0.97 * heights.max(),
        "the coils are displaced axially": np.ptp(middles) > 0.01 * heights.max(),
        "a stack of coils has a break": ((active < 0.97 * heights) & (active > 0)).any(),
        "a stack carries more than one current": len(branches) > len(stacks),
        "a coil has ducts": any(coil.wound.plan.ducts for coil in unit.coils),
        "a foil's current crowds to its edges": unit.ring_group.max() >= 0
        and any(c.construction.type == "foil" for c in unit.coils),
        "the coils are short for their radial span": stacks[-1].outer - stacks[0].inner > heights.min() / 2,
    }
    found = [reason for reason, holds in reasons.items() if holds]
    return f"Rogowski's formula does not apply well: {'; '.join(found)}." if found else None
