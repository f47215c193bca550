"""The cheapest point of a grid that breaks no constraint, by differential evolution and a local search."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations, product
from math import inf
from typing import Any

import numpy as np
from scipy.optimize import Bounds, differential_evolution

from geometry.shapes import Array
from transformer.explore.variants import in_order

Steps = tuple[int, ...]
Progress = Callable[[int, int], None]
# Any design that holds ranks before any that does not, and one that falls at a later hurdle before an earlier.
HURDLE = 1e3
HURDLES = 5


def score_of(cost: float) -> float:
    return float(np.log(max(cost, 1e-30)))


@dataclass(frozen=True)
class Trial:
    """`used` is each constraint's share of its limit, up to the first hurdle at which one is above 1.

    A design that `is_outbid` costs more than its rival, so its slowest hurdle was left out.
    """

    cost: float | None
    used: Mapping[str, float]
    hurdles_cleared: int = 0
    is_outbid: bool = False

    @property
    def holds(self) -> bool:
        return self.cost is not None

    @property
    def score(self) -> float:
        if self.cost is not None:
            return score_of(self.cost)
        excess = sum(max(used - 1, 0) for used in self.used.values())
        return HURDLE * (HURDLES - self.hurdles_cleared + excess / (1 + excess))


def _contest(judge: Callable[[Steps, float], Trial], entry: tuple[Steps, float]) -> Trial:
    return judge(*entry)


@dataclass
class Search:
    """`judge` takes a point, and the score that it has to beat."""

    judge: Callable[[Steps, float], Trial]
    sizes: Sequence[int]
    executor: Executor | None
    progress: Progress | None
    trials: dict[Steps, Trial] = field(default_factory=dict)
    tried: set[Steps] = field(default_factory=set)
    is_complete: bool = False

    def ranked(self) -> list[Steps]:
        return sorted(self.trials, key=lambda steps: (self.trials[steps].score, steps))

    def scores(self, points: Iterable[Sequence[float] | Array], rivals: Sequence[float]) -> list[float]:
        """Each point has a rival's score; without one it is judged in full."""
        every = [tuple(round(step) for step in point) for point in points]
        new: dict[Steps, float] = {}
        for steps, rival in zip(every, rivals or [inf] * len(every), strict=True):
            if steps not in self.trials:
                new[steps] = max(rival, new.get(steps, rival))
        judged = in_order(partial(_contest, self.judge), new.items(), self.executor, chunk=3)
        for steps, trial in zip(new, judged, strict=True):
            self.tried.add(steps)
            if not trial.is_outbid:
                self.trials[steps] = trial
        return [self.trials[steps].score if steps in self.trials else inf for steps in every]

    def _neighbours(self, centre: Steps, stride: Sequence[int]) -> list[Steps]:
        """One or two inputs move: along a constraint, one must give way to another."""
        moves = [{i: sign} for i in range(len(centre)) for sign in (-1, 1)]
        moves += [
            dict(zip(pair, signs, strict=True))
            for pair in combinations(range(len(centre)), 2)
            for signs in product((-1, 1), repeat=2)
        ]
        return [
            tuple(min(max(at + move.get(i, 0) * stride[i], 0), self.sizes[i] - 1) for i, at in enumerate(centre))
            for move in moves
        ]

    def _polish(self, rounds: int) -> None:
        stride = [max(size // 40, 1) for size in self.sizes]
        for _ in range(rounds):
            best = self.ranked()[0]
            neighbours = self._neighbours(best, stride)
            self.scores(neighbours, [self.trials[best].score] * len(neighbours))
            if self.ranked()[0] == best:
                if max(stride) == 1:
                    return
                stride = [max(step // 2, 1) for step in stride]

    def run(self, start: Steps, seed: int, members: int, generations: int) -> None:
        """An interruption keeps the trials that are done."""
        count = 0
        # In each generation, a new point takes the place of one member only if it beats it.
        rivals: list[float] = []

        def after_each(intermediate_result: Any) -> None:
            nonlocal count
            count += 1
            rivals[:] = intermediate_result.population_energies.tolist()
            if self.progress:
                self.progress(count, generations)

        # scipy's types do not know the vectorised form.
        def of_columns(columns: Any, /) -> Any:
            return np.array(self.scores(np.reshape(columns, (len(self.sizes), -1)).T, rivals))

        with suppress(KeyboardInterrupt):
            differential_evolution(
                of_columns,
                Bounds(np.zeros(len(self.sizes)), np.array(self.sizes, dtype=float) - 1),
                strategy="currenttobest1bin",
                maxiter=generations,
                popsize=max(members // len(self.sizes), 4),
                tol=0,
                atol=1e-4,
                mutation=(0.5, 0.9),
                recombination=0.9,
                rng=seed,
                callback=after_each,
                polish=False,
                x0=start,
                integrality=[True] * len(self.sizes),
                updating="deferred",
                vectorized=True,
            )
            self._polish(max(generations // 6, 4))
            self.is_complete = True
