"""Bad input: every problem at once, each with its key, value and remedy."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

from transformer.files.spelling import meant


@dataclass(frozen=True)
class Problem:
    """`value` is None where the key is missing."""

    key: str
    value: object
    remedy: str

    def __str__(self) -> str:
        if self.value is None:
            return f"{self.key}: {self.remedy}"
        shown = f'"{self.value}"' if isinstance(self.value, str) else str(self.value)
        if isinstance(self.value, float):
            shown = f"{self.value:.10g}"
        elif isinstance(self.value, bool):
            shown = shown.lower()
        return f"{self.key} = {shown if len(shown) <= 70 else shown[:67] + '...'}: {self.remedy}"


class InputError(ValueError):
    """A file, or data given in code, cannot be used. `problems` lists all that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(Problem(p.key, _hashable(p.value), p.remedy) for p in problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def _hashable(value: object) -> object:
    return value if value is None or isinstance(value, str | int | float) else _Shown(value)


class _Shown:
    """A table or list as it is shown in a message."""

    def __init__(self, value: object) -> None:
        self.text = "{...}" if isinstance(value, dict) else str(value)

    def __repr__(self) -> str:
        return self.text


def within(source: str, problems: Iterable[Problem]) -> list[Problem]:
    """Another file's problems, each with that file before its key."""
    return [Problem(f"{source}: {p.key}", p.value, p.remedy) for p in problems]


def refuse(key: str, value: object, remedy: str) -> InputError:
    return InputError([Problem(key, value, remedy)])


def choose_from(given: str, choices: Iterable[str]) -> str:
    """A remedy for a name that is not among the `choices`."""
    names = list(choices)
    if close := meant(given, names):
        return f"did you mean {close}?"
    return f"use one of {shortened(names, 20)}" if names else "remove it"


@dataclass
class Notes:
    """What turns up while a file is being read."""

    problems: list[Problem] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumed_keys: list[str] = field(default_factory=list)

    def problem(self, key: str, value: object, remedy: str) -> None:
        self.problems.append(Problem(key, value, remedy))


def shortened(names: Iterable[str], most: int = 6) -> str:
    """The first few of a list that may run to thousands."""
    first = list(islice(names, most + 1))
    return ", ".join(first[:most]) + ", ..." * (len(first) > most)
