"""TOML text to data, with each mistyped value explained."""

import json
import re
import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from transformer.files.problems import InputError, Problem, refuse
from transformer.files.text import LARGEST_FILE

T = TypeVar("T")

_ASSIGNMENT = re.compile(r"\s*([\w.\-]+)\s*=\s*([^#\n]*?)\s*(#.*)?")
_PART = re.compile(r"""[\w\-]+|"[^"\\]*"|'[^']*'""")
_PATH = rf"(?:{_PART.pattern})(?:[ \t]*\.[ \t]*(?:{_PART.pattern}))*"
_HEADING = re.compile(rf"(?m)^([ \t]*\[\[?[ \t]*)({_PATH})(?=[ \t]*\])")


class MistypedValues(InputError):
    """`data` is the file with those values read as text, so that the rest can be checked too."""

    data: dict[str, Any]


def _value_remedy(value: str) -> str:
    if not value:
        return "has no value; give it one, or remove the line"
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", value):
        return "the comma may be a decimal comma or a thousands separator; write a decimal point and no separator"
    if re.fullmatch(r"[+-]?[\d.]*,\d+", value):
        pointed = float(value.replace(".", "").replace(",", "."))
        return f"this has a decimal comma; write a point, as in {pointed:.12g}, and no thousands separator"
    if re.match(r"[+-]?[\d.]", value):
        return "write a plain number, such as 0.5 or 12, with no unit; put anything else in straight quotes"
    return 'put text in straight quotes, as in "Dyn11", and write true or false in lower case'


def _syntax_problem(lines: list[str], error: Exception) -> Problem:
    found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error))
    if not found:
        return Problem("file", None, f"is not valid TOML ({error}); look for a missing quote or bracket")
    line = lines[int(found[2]) - 1].strip()
    if not found[1].startswith("Cannot"):
        remedy = "write key = value, with text in straight quotes, or a [heading]; start a comment with #"
    elif line.startswith("["):
        remedy = "this heading is there already; keep one, or look above for a missing heading in [[double brackets]]"
    else:
        remedy = "this key is there already; keep one, or look above for a missing heading"
    return Problem(f"line {found[2]}", line, f"is not valid TOML ({found[1]}); {remedy}")


def uniform_headings(text: str) -> str:
    """Each heading in the letter case that it first had, since TOML takes [Coils] and [coils] for two tables."""
    first: dict[tuple[str, ...], str] = {}

    def respelt(heading: re.Match[str]) -> str:
        parts = _PART.findall(heading[2])
        path = tuple(part.strip("\"'").casefold() for part in parts[:8])
        return heading[1] + ".".join(first.setdefault(path[:n], p) if n <= 8 else p for n, p in enumerate(parts, 1))

    return _HEADING.sub(respelt, text)


def _quote_mistyped(lines: list[str]) -> tuple[list[str], list[Problem]]:
    mended, problems = list(lines), []
    for number, line in enumerate(lines):
        found = _ASSIGNMENT.fullmatch(" ".join(line.split())) if len(line) < 500 else None
        if found and not found[2].startswith(("[", "{", '"', "'")):
            try:
                tomllib.loads(f"key = {found[2]}")
            except ValueError:
                problems.append(Problem(f"line {number + 1}: {found[1]}", found[2] or None, _value_remedy(found[2])))
                mended[number] = f"{found[1]} = {json.dumps(found[2].strip('“”„‘’«»'), ensure_ascii=False)}"
    return mended, problems


def parse_toml(text: str) -> dict[str, Any]:
    if len(text) > LARGEST_FILE:
        raise refuse(
            "file", None, (f"is larger than the limit of {LARGEST_FILE / 1e6:g} MB; check that it is the right file")
        )
    # A space pasted from a document is no different to the eye.
    text = uniform_headings(text.lstrip("\ufeff").replace("\u00a0", " "))
    with suppress(RecursionError, ValueError):
        return tomllib.loads(text)
    lines, problems = _quote_mistyped(text.split("\n"))
    try:
        data = tomllib.loads("\n".join(lines))
    except (RecursionError, ValueError) as error:
        raise InputError([*problems, _syntax_problem(lines, error)]) from None
    mistyped = MistypedValues(problems)
    mistyped.data = data
    raise mistyped


def parse_with(build: Callable[[Mapping[str, Any]], T], text: str) -> T:
    """What `build` makes of a file's text. Mistyped values are reported together with its own problems."""
    try:
        return build(parse_toml(text))
    except MistypedValues as error:
        mistyped, data = error.problems, error.data
    said = {(problem.key.split(": ")[-1].split(".")[-1].lower(), problem.value or "") for problem in mistyped}
    try:
        build(data)
    except InputError as error:
        mistyped += tuple(p for p in error.problems if (p.key.split(".")[-1], p.value) not in said)
    raise InputError(mistyped)
