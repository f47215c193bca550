"""A sheet whose columns are paths of inputs, and whose rows are variants of one design."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from math import isclose
from pathlib import Path
from typing import Any

from transformer.design.key_paths import Input, find_input, find_inputs
from transformer.files.keys import Data, as_number, plain_key
from transformer.files.problems import InputError, Problem, refuse, shortened
from transformer.files.spreadsheet_reading import Cells, Unreadable, cell_value, decimal_mark, read_tables

LABELS = ("name", "variant", "label", "id", "note", "notes", "comment", "comments", "remark", "remarks", "description")
# What a spreadsheet, in its usual languages, calls a row that sums up the others.
TOTAL = re.compile(
    r"((grand|sub)[ -]?)?(totals?|totale|totaal|sum|summe|somme|suma|soma|gesamt\w*|ergebnis|average|avg|mean"
    r"|mittelwert|moyenne|promedio|razem|celkem|toplam|итого?|всего|сумма|среднее|合计|总计|小计|合計|集計|平均|합계)"
    r"( all| général| general)?\W*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Variant:
    """`row` is as the spreadsheet numbers it. An empty cell is None, and keeps the base's value."""

    row: int
    labels: dict[str, str]
    values: Cells
    problem: str | None


def _heading(cell: Any) -> str:
    return "" if cell is None else str(cell).strip()


def _is_label(heading: str) -> bool:
    return plain_key(heading) in LABELS or heading.startswith("#")


def _paths_in(cells: Cells, base: Data) -> tuple[int, int]:
    """How many cells are paths, and how many look as if they were meant to be."""
    sound, likely = 0, 0
    for heading in map(_heading, cells):
        if re.match(r"[^\W\d]\w*\.\S", heading) and len(heading) < 200:
            likely += 1
            try:
                sound += bool(find_input(base, heading))
            except InputError:
                continue
    return sound, likely


def _number(cells: Cells, place: int) -> float | None:
    cell = cells[place] if place < len(cells) else None
    return as_number(cell) if isinstance(cell, str) else cell if isinstance(cell, int | float) else None


def _is_total(cells: Cells, above: list[Cells], places: list[int]) -> bool:
    """By its label; or, with none, because its numbers are the sums of three or more rows `above`."""
    texts = [text for i, cell in enumerate(cells) if (text := _heading(cell)) and _number(cells, i) is None]
    if texts:
        return bool(TOTAL.fullmatch(texts[0]))
    sums = [(own, [_number(row, i) or 0 for row in above]) for i in places if (own := _number(cells, i))]
    return len(above) > 2 and bool(sums) and all(all(rest) and isclose(own, sum(rest)) for own, rest in sums)


def _variants(
    rows: list[tuple[int, Cells]], headings: list[str], columns: dict[int, Input], delimiter: str
) -> Iterator[Variant]:
    texts = [
        cells[i]
        for _, cells in rows
        for i, found in columns.items()
        if found.is_number and i < len(cells) and isinstance(cells[i], str)
    ]
    mark, usual = decimal_mark(texts, delimiter), max(len(headings), min(len(cells) for _, cells in rows))
    for row, given in rows:
        cells = [*given, *[None] * (len(headings) - len(given))]
        values = [cell_value(cells[i], found.path, found.is_number, mark) for i, found in columns.items()]
        problems = [
            f"{found.path} {v.reason}"
            for found, v in zip(columns.values(), values, strict=True)
            if isinstance(v, Unreadable)
        ]
        is_stray = any(_heading(cell) for i, cell in enumerate(cells) if i >= len(headings) or not headings[i])
        if is_stray or (delimiter == "," and len(given) > usual):
            problems.append("the row has a cell under no heading; add one, or look for a number split at its comma")
        if delimiter and len(given) == 1 < len(headings) and re.search(r"[\t;,|]\d", given[0]):
            problems.append("the row's cells are not separated as the headings are; use the same separator")
        if delimiter and row == rows[-1][0] and given[-1].endswith("\n"):
            problems.append("a quotation mark is not closed, so any rows below were not read; close it")
        labels = {heading: _heading(cells[i]) for i, heading in enumerate(headings) if heading and i not in columns}
        yield Variant(
            row, labels, [None if isinstance(v, Unreadable) else v for v in values], " | ".join(problems) or None
        )


def read_variants(path: Path, base: Data) -> tuple[list[Input], list[Variant]]:
    """The heading is the row, among the first 50, with the most paths."""
    choices = [
        (_paths_in(cells, base), number, rows, mark)
        for rows, mark in read_tables(path)
        for number, cells in enumerate(rows[:50])
    ]
    found, number, rows, delimiter = max(choices, key=lambda choice: choice[0], default=((0, 0), 0, [], ""))
    if not any(found):
        raise refuse(str(path), None, "has no row of headings; head each column with a path, such as coils.HV.gap_mm")
    headings = list(map(_heading, rows[number]))
    places = [i for i, heading in enumerate(headings) if heading and not _is_label(heading)]
    try:
        inputs = find_inputs(base, (headings[i] for i in places))
    except InputError as error:
        hint = "is no path; write one like coils.HV.gap_mm, or start the heading with # to keep it as a note"
        raise InputError(p if "." in p.key else Problem(p.key, None, hint) for p in error.problems) from None
    # A long sheet may repeat its headings.
    body = [
        (row, cells)
        for row, cells in enumerate(rows[number + 1 :], number + 2)
        if any(map(_heading, cells)) and cells != rows[number]
    ]
    above = [cells for _, cells in body[:-1]]
    totals = {row: None for row, cells in body if _is_total(cells, above if row == body[-1][0] else [], places)}
    if totals:
        warnings.warn(f"Left out as totals of {path.name}: row {shortened(map(str, totals))}.", stacklevel=2)
    body = [(row, cells) for row, cells in body if row not in totals]
    if not body:
        raise refuse(str(path), None, "has no rows under its headings; add one for each variant")
    return inputs, list(_variants(body, headings, dict(zip(places, inputs, strict=True)), delimiter))
