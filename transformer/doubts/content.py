"""Doubts and terms as sentences."""

import json
from collections.abc import Iterator, Sequence

from transformer.doubts.records import Doubt, Term
from transformer.files.problems import shortened
from transformer.results.blocks import Block, Listing, Text

MOST_SHOWN = 20


def _first(lines: list[str]) -> tuple[str, ...]:
    more = [f"and {len(lines) - MOST_SHOWN} more; see --json"] * (len(lines) > MOST_SHOWN)
    return (*lines[:MOST_SHOWN], *more)


def how_to_confirm(doubt: Doubt) -> str:
    source, _, key = doubt.key.rpartition(": ")
    is_number = isinstance(doubt.value, int | float) and not isinstance(doubt.value, bool)
    lines = [
        "[[confirmed]]",
        f"key = {json.dumps(key, ensure_ascii=False)}",
        *([f"value = {doubt.value:.10g}"] if is_number else []),
    ]
    where = f"the file of {source}" if source else "the file"
    return f"Correct each value. If one is meant, confirm it at the end of {where}, like this:\n" + "\n".join(lines)


def doubt_blocks(doubts: Sequence[Doubt], confirmed: Sequence[Doubt]) -> Iterator[Block]:
    said = [f"{d.key}: {d.finding}." + (f" Reason: {d.reason}" if d.reason else "") for d in confirmed]
    yield Listing("Unusual, and confirmed in the file", _first(said))
    yield Listing("Doubts", _first(list(map(str, doubts))))
    if doubts:
        yield Text(how_to_confirm(doubts[0]), "quiet")


def verdict_word(verdict: str, terms: Sequence[Term]) -> str:
    return verdict.upper() + " on the file's terms" * (bool(terms) and verdict != "fail")


def reservations(doubts: Sequence[Doubt], confirmed: Sequence[Doubt], terms: Sequence[Term]) -> str:
    """What a verdict's own line must add. Each sentence starts with a space."""
    text = f" In doubt: {shortened((d.key for d in doubts), 4)}." if doubts else ""
    text += f" Milder than the standard: {', '.join(map(str, terms))}." if terms else ""
    return text + (f" Confirmed as meant: {shortened((d.key for d in confirmed), 4)}." if confirmed else "")
