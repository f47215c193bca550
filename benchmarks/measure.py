"""What the benchmarks share: the clock, the example unit, the measure of error and the table."""

import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np

from geometry.field.cells import iron_answer
from geometry.field.tank_modes import tank_air
from geometry.field.threads import one_thread
from geometry.shapes import Array, Frame, Rings
from shortcircuit.circuit.wiring import wire_scheme
from transformer import load_design
from transformer.design.assembly import assemble

DESIGNS = Path(__file__).resolve().parents[1] / "designs"
EXAMPLE = DESIGNS / "dzn0-15mva.toml"


def best_time(job: Callable[[], object], budget: float = 2.0) -> float:
    """Seconds for the quickest of as many runs as fit in `budget` seconds, on one thread."""
    times: list[float] = []
    with one_thread():
        while sum(times) < budget:
            start = time.perf_counter()
            job()
            times.append(time.perf_counter() - start)
    return min(times)


def best_times(*jobs: Callable[[], object], rounds: int = 25) -> list[float]:
    """The same for several jobs, which take turns so that they meet the same load on the machine."""
    return [min(times) for times in zip(*([best_time(job, 0.1) for job in jobs] for _ in range(rounds)), strict=True)]


def example_geometry() -> tuple[Frame, Rings]:
    unit = assemble(load_design(EXAMPLE)).unit
    return unit.frame, unit.rings


def pair_inductances(matrix: Array) -> Array:
    """[..., pair]: L_ii + L_jj − 2·L_ij, the leakage inductance of every pair of coils."""
    i, j = np.triu_indices(matrix.shape[-1], 1)
    return np.asarray(matrix[..., i, i] + matrix[..., j, j] - 2 * matrix[..., i, j])


def worst_error(matrix: Array, reference: Array) -> float:
    return float(abs(pair_inductances(matrix) / pair_inductances(reference) - 1).max())


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def met(is_met: bool) -> str:
    return "met" if is_met else "missed"


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |")


def forget() -> None:
    """Drop what one calculation keeps for the next, so that a timing holds all of the work."""
    iron_answer.cache_clear()
    tank_air.cache_clear()
    wire_scheme.cache_clear()
