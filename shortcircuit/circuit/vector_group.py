"""Connection symbols such as Dyn11, YNa0+d or Iin0 (IEC 60076-1, clause 7)."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

Kind = Literal["star", "delta", "zigzag", "auto", "single"]
KINDS: dict[str, Kind] = {"y": "star", "d": "delta", "z": "zigzag", "a": "auto", "i": "single"}
_SYMBOL = re.compile(r"(\+?)(auto|[yzi]n?|[da])(\d{0,2})")


@dataclass(frozen=True)
class Connection:
    kind: Kind
    neutral: bool  # brought out; on a single-phase winding, its centre tap
    clock: int  # lag behind the first winding, in steps of 30°
    buried: bool = False

    @property
    def shifts(self) -> bool:
        """Whether the terminals' voltages lie 30° from the limbs'."""
        return self.kind in ("delta", "zigzag")


@lru_cache(maxsize=64)
def parse_vector_group(text: str) -> tuple[Connection, ...]:
    """Any letter case will do. Raises ValueError with a remedy."""
    compact = re.sub(r"[\s,/-]", "", text.lower())
    symbols = _SYMBOL.findall(compact)
    if not symbols or "".join(map("".join, symbols)) != compact or symbols[0][0] or symbols[0][1][0] == "a":
        raise ValueError("write it like Dyn11, Yzn5, YNyn0d11, YNa0+d, ZN or Ii0")
    if symbols[0][2] not in ("", "0"):
        raise ValueError("the first winding takes no clock number")
    first = Connection(KINDS[symbols[0][1][0]], symbols[0][1].endswith("n"), 0)
    others = [_follower(first, place, *symbol) for place, symbol in enumerate(symbols[1:], 1)]
    if not others and not (first.kind == "zigzag" and first.neutral):
        raise ValueError("name every winding, as in Dyn11; only an earthing transformer, ZN, has one")
    return first, *others


def _follower(first: Connection, place: int, plus: str, letters: str, digits: str) -> Connection:
    kind = KINDS[letters[0]]
    if kind == "auto":
        if place != 1 or first.kind not in ("star", "single") or plus or int(digits or 0):
            raise ValueError("an auto-connected winding follows Y, YN or I directly, as in YNa0")
        return Connection(kind, first.neutral, 0)
    if (kind == "single") != (first.kind == "single"):
        raise ValueError("do not mix single-phase (I) and three-phase (D, Y, Z) windings")
    if plus and kind != "delta":
        raise ValueError("only a delta can be buried, as in YNyn0+d")
    odd = first.shifts != (kind in ("delta", "zigzag"))
    clocks = (0, 6) if kind == "single" else range(odd, 12, 2)
    clock = int(digits) if digits else clocks[0] if plus or kind == "single" else None
    if clock is None or clock not in clocks:
        raise ValueError(f"give '{letters}' one of the clock numbers {', '.join(map(str, clocks))}")
    return Connection(kind, letters.endswith("n"), clock, bool(plus))


def standard_spelling(text: str) -> str:
    """Capitals for the first winding alone."""
    first, *others = ("".join(symbol) for symbol in _SYMBOL.findall(re.sub(r"[\s,/-]", "", text.lower())))
    return first.upper() + "".join(others)
