"""Options of the form PATH=VALUE."""

from collections.abc import Callable
from math import floor, isfinite
from typing import Any, TypeVar

from transformer.files.problems import InputError, Problem

V = TypeVar("V")
MOST_VALUES = 1_000_000


def pairs(option: str, texts: list[str] | None, parse: Callable[[str], V], example: str) -> dict[str, V]:
    """`parse` raises ValueError for what it cannot read."""
    found, problems = {}, []
    for text in texts or ():
        name, _, value = text.rpartition("=") if "=" in text else (text, "", "")
        try:
            if name.strip() in found:
                problems.append(Problem(option, text, "is named twice; keep one"))
            found[name.strip()] = parse(value.strip())
        except ValueError:
            problems.append(Problem(option, text, f"write it like {example}, with decimal points"))
    if problems:
        raise InputError(problems)
    return found


def numbers(text: str) -> list[float]:
    found = [float(part) for part in text.split(":")]
    if not all(map(isfinite, found)):
        raise ValueError
    return found


def optional_range(text: str) -> tuple[float, float] | None:
    if not text:
        return None
    low, high = numbers(text)
    return low, high


def _number_or_text(text: str) -> Any:
    try:
        number = float(text)
    except ValueError:
        return text.strip()
    return number if abs(number) < 1e300 else text.strip()


def grid_values(text: str) -> list[Any]:
    """From START:STOP:STEP, from START:STOP in ten steps, or from A,B,C."""
    if ":" not in text:
        if not all(part.strip() for part in text.split(",")):
            raise ValueError
        return [_number_or_text(part) for part in text.split(",")]
    start, stop, *step = numbers(text)
    size = step[0] if len(step) == 1 else (stop - start) / 10
    if len(step) > 1 or not size or not 0 <= (stop - start) / size < MOST_VALUES:
        raise ValueError
    return [float(f"{start + i * size:.12g}") for i in range(floor((stop - start) / size + 1e-9) + 1)]
