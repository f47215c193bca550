"""Many designs, on any executor. Results come in order, so they do not depend on the workers."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from geometry.field.threads import one_thread
from transformer.design.key_paths import Input, changed, changes_of, model_of
from transformer.explore.clearances import Clearances
from transformer.explore.outputs import Point, Value, read
from transformer.files.keys import Data, Place
from transformer.files.problems import InputError
from transformer.results.records import Method

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Row = dict[str, Value]
# Chunks that are under way at one time: enough for a cluster, and few enough to keep memory flat.
UNDER_WAY = max(256, 4 * (os.cpu_count() or 1))


def _run_chunk(function: Callable[[Item], Outcome], items: list[Item]) -> list[Outcome]:
    with one_thread():
        each = getattr(function, "each", None) or partial(map, function)
        return list(each(items))


def in_order(
    function: Callable[[Item], Outcome], items: Iterable[Item], executor: Executor | None, chunk: int = 16
) -> Iterator[Outcome]:
    """Without an executor, all is done in this process."""
    remaining = iter(items)
    chunks = iter(lambda: list(islice(remaining, chunk if executor else 1)), [])
    if executor is None:
        for some in chunks:
            yield from _run_chunk(function, some)
        return
    waiting: deque[Future[list[Outcome]]] = deque()
    try:
        for some in chunks:
            waiting.append(executor.submit(_run_chunk, function, some))
            while waiting and (len(waiting) >= UNDER_WAY or waiting[0].done()):
                yield from waiting.popleft().result()
        while waiting:
            yield from waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()


def reason_of(error: InputError) -> str:
    return " | ".join(map(str, error.problems))


@dataclass(frozen=True)
class Variants:
    """A base design, the inputs that vary, and the outputs that are wanted of each variant."""

    data: Data
    inputs: Sequence[Input]
    outputs: Sequence[str]
    method: Method
    clearances: Clearances | None = None

    def changes(self, values: Sequence[Any]) -> dict[Place, Any]:
        """A value of None keeps the base's."""
        changes = {place: value for place, value in changes_of(self.inputs, values).items() if value is not None}
        return self.clearances.keep(changes) if self.clearances else changes

    def point(self, values: Sequence[Any]) -> Point:
        return Point(model_of(changed(self.data, self.changes(values))), self.method)

    def __call__(self, values: Sequence[Any]) -> Row:
        """An impossible variant is a row with its reason."""
        return self._row(values, None)

    def each(self, chunk: Sequence[Sequence[Any]]) -> Iterator[Row]:
        """Building all the models first is a tenth quicker than taking turns with the field solver."""
        points: dict[int, Point] = {}
        for number, values in enumerate(chunk):
            with suppress(Exception):  # It comes again in `_row`, which reports it.
                points[number] = self.point(values)
        return (self._row(values, points.pop(number, None)) for number, values in enumerate(chunk))

    def _row(self, values: Sequence[Any], point: Point | None) -> Row:
        inputs = {found.path: value for found, value in zip(self.inputs, values, strict=True)}
        return inputs | outcome(lambda: point or self.point(values), self.outputs)


def outcome(make: Callable[[], Point], outputs: Sequence[str]) -> Row:
    try:
        point = make()
        return {**{name: read(point, name) for name in outputs}, "problem": None}
    except InputError as error:
        return {**dict.fromkeys(outputs), "problem": reason_of(error)}
    except Exception as error:
        # One design must not cost a night's run.
        return {**dict.fromkeys(outputs), "problem": f"An error in the program; please report it: {error!r}"}
