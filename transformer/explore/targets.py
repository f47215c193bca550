"""The inputs that meet given targets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, product
from math import ceil, floor, isfinite

import numpy as np
from scipy.optimize import brentq, least_squares

from geometry.field.threads import one_thread
from geometry.shapes import Array
from transformer.design.assembly import assemble
from transformer.design.key_paths import Input, present_value
from transformer.design.schema import Design
from transformer.explore.sweeps import variants_of
from transformer.explore.variants import Variants
from transformer.files.keys import plain_key
from transformer.files.problems import InputError, Problem
from transformer.results.records import ByName, Method

Range = tuple[float, float]
# Without a stated range, an input may shrink or grow by this factor.
USUAL_REACH = 20
CLOSE_ENOUGH = 2e-4


@dataclass(frozen=True)
class Solution:
    """Where `is_met` is false, `design` is the closest found, and `reachable` says what each target can be.

    `searched` is each input's range, and `stopped_by` the problems that ended it early.
    """

    is_met: bool
    design: Design
    values: Mapping[str, float]
    achieved: Mapping[str, float]
    reachable: Mapping[str, Range]
    searched: Mapping[str, Range]
    stopped_by: tuple[str, ...]


@dataclass
class _Search:
    variants: Variants
    targets: Array
    seen: dict[tuple[float, ...], Array | None] = field(default_factory=dict)
    reasons: dict[tuple[float, ...], str] = field(default_factory=dict)

    def key(self, values: Sequence[float] | Array) -> tuple[float, ...]:
        return tuple(round(v) if i.is_whole else float(v) for i, v in zip(self.variants.inputs, values, strict=True))

    def outputs(self, values: Sequence[float] | Array) -> Array | None:
        key = self.key(values)
        if key not in self.seen:
            row = self.variants(key)
            found = [row[name] for name in self.variants.outputs]
            self.seen[key] = None if None in found else np.array(found, float)
            self.reasons[key] = str(row["problem"] or "a target is unknown there")
        return self.seen[key]

    def misses(self, values: Sequence[float] | Array) -> Array:
        found = self.outputs(values)
        return np.full(len(self.targets), 1e3) if found is None else found / self.targets - 1

    def edge(self, start: list[float], place: int, end: float) -> tuple[float, str | None]:
        """How far one input can go towards `end` before the design is impossible, and what stops it."""

        def at(value: float) -> list[float]:
            return [*start[:place], value, *start[place + 1 :]]

        good, bad = start[place], end
        if self.outputs(at(end)) is not None:
            return end, None
        for _ in range(16):
            middle = (good + bad) / 2
            good, bad = (good, middle) if self.outputs(at(middle)) is None else (middle, bad)
        return self.key(at(good))[place], self.reasons[self.key(at(bad))]


def _range_of(found: Input, stated: Range | None, present: float | None) -> Range:
    low, high = found.bounds or (-np.inf, np.inf)
    size = abs(present or 0) or min(high / USUAL_REACH, 10)
    ends = stated or ((present or 0) / USUAL_REACH, size * USUAL_REACH)
    low, high = max(min(ends), low), min(max(ends), high)
    return (ceil(low), floor(high)) if found.is_whole and isfinite(high - low) else (low, high)


def _is_limit(output: str) -> bool:
    return plain_key(output).startswith("utili")


def _one(search: _Search, start: float, low: float, high: float) -> list[float]:
    """The crossing nearest to the present value. A whole number goes to the side that is under a utilisation."""
    is_whole = search.variants.inputs[0].is_whole
    grid = sorted(
        {start, *np.linspace(low, start, 9).tolist(), *(start + (high - start) * np.linspace(0, 1, 13) ** 2).tolist()}
    )
    for a, b in sorted(pairwise(grid), key=lambda pair: abs(sum(pair) / 2 - start)):
        if all(search.outputs([v]) is not None for v in (a, b)) and search.misses([a])[0] * search.misses([b])[0] <= 0:
            root = float(
                brentq(lambda value: search.misses([value])[0], a, b, xtol=1e-3 if is_whole else 1e-12, rtol=1e-9)
            )
            if not is_whole:
                return [root]
            misses = {value: search.misses([value])[0] for value in (floor(root), ceil(root))}
            is_limit = _is_limit(search.variants.outputs[0])
            return [min(misses, key=lambda value: (is_limit and misses[value] > 0, abs(misses[value])))]
    return [min(grid, key=lambda value: abs(search.misses([value])[0]))]


def _several(search: _Search, start: list[float], ranges: list[Range]) -> list[float]:
    low, high = np.array(ranges).T
    scale, fits = np.maximum(np.abs(start), 0.01 * (high - low)), []

    def misses(scaled: Array) -> Array:
        return search.misses(scaled * scale)

    for first in (np.array(start), (low + np.array(start)) / 2, (high + 3 * np.array(start)) / 4):
        fit = least_squares(
            misses,
            first / scale,
            bounds=(low / scale - 1e-12, high / scale + 1e-12),
            diff_step=[1e-3] * len(start),
            max_nfev=40,
        )
        fits.append((fit.cost, (fit.x * scale).tolist()))
        if abs(fit.fun).max() < CLOSE_ENOUGH / 10:
            break
    else:
        for corner in product(*ranges) if len(ranges) <= 6 else ():
            search.outputs(corner)
    best: list[float] = min(fits)[1]
    return best


def solve(
    design: Design,
    vary: Sequence[str] | Mapping[str, Range | None],
    targets: Mapping[str, float],
    *,
    method: Method = "field",
    keep_clearances: bool = False,
) -> Solution:
    """Change the inputs at the paths in `vary` until the outputs meet the `targets`. Raises InputError."""
    stated = dict(vary) if isinstance(vary, Mapping) else dict.fromkeys([vary] if isinstance(vary, str) else vary)
    variants, model = (
        variants_of(design, list(stated), list(targets), method, keep_clearances, numbers_only=True),
        assemble(design),
    )
    inputs, present = variants.inputs, [present_value(model, found) for found in variants.inputs]
    ranges = [_range_of(found, stated[found.path], value) for found, value in zip(inputs, present, strict=True)]
    problems = [
        Problem(name, value, "must be a number above 0")
        for name, value in targets.items()
        if not (isfinite(value) and value > 0)
    ]
    if not inputs or not targets:
        problems.append(Problem("vary" if targets else "target", None, "missing; name at least one"))
    for found, value, (low, high) in zip(inputs, present, ranges, strict=True):
        if (value is None and not stated[found.path]) or not (low < high and isfinite(high - low)):
            problems.append(Problem(found.path, None, "needs a range that the key allows, as in PATH=10:30"))
        if found.is_whole and max(len(inputs), len(targets)) > 1:
            problems.append(Problem(found.path, None, "is a whole number; vary it alone, for one target"))
    if problems:
        raise InputError(problems)

    # Aiming a hair low keeps a utilisation of 1 on the side that passes once the inputs are rounded.
    is_limit = np.array([_is_limit(name) for name in targets])
    search = _Search(variants, np.array(list(targets.values()), float) * (1 - CLOSE_ENOUGH / 2 * is_limit))
    start = [
        float(np.clip((low + high) / 2 if value is None else value, low, high))
        for value, (low, high) in zip(present, ranges, strict=True)
    ]
    with one_thread():
        if search.outputs(start) is None:
            raise InputError(
                [Problem(inputs[0].path, start[0], f"is no place to start from: {next(iter(search.reasons.values()))}")]
            )
        edges = [[search.edge(start, place, end) for end in ends] for place, ends in enumerate(ranges)]
        ranges = [(low, high) for (low, _), (high, _) in edges]
        best = (
            _one(search, start[0], *ranges[0]) if len(inputs) == len(targets) == 1 else _several(search, start, ranges)
        )
        rounded = (
            [round(v) if i.is_whole else float(f"{v:.{figures}g}") for i, v in zip(inputs, best, strict=True)]
            for figures in (4, 5, 6, 7)
        )
        values = next(
            (v for v in rounded if abs(search.misses(v)).max() <= abs(search.misses(best)).max() + CLOSE_ENOUGH / 4),
            best,
        )
        achieved, reached = (
            search.outputs(values),
            np.array([found for found in search.seen.values() if found is not None]),
        )
    assert achieved is not None
    wanted = np.array(list(targets.values()), float)
    is_crossed = inputs[0].is_whole and is_limit[0] and wanted[0] <= reached.max()
    is_close = abs(search.misses(values)).max() < CLOSE_ENOUGH
    return Solution(
        is_met=bool((is_crossed or is_close) and (achieved <= wanted)[is_limit].all()),
        design=variants.point(values).model.design,
        values=ByName(zip(stated, values, strict=True)),
        achieved=ByName(zip(targets, achieved.tolist(), strict=True)),
        reachable=ByName(
            (name, (float(column.min()), float(column.max()))) for name, column in zip(targets, reached.T, strict=True)
        ),
        searched=ByName(zip(stated, ranges, strict=True)),
        stopped_by=tuple(dict.fromkeys(reason for ends in edges for _, reason in ends if reason)),
    )
