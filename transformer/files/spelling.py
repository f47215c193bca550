"""Whether a name is a misspelling of another. A name for something else is never one, however alike it looks."""

import re
from collections.abc import Collection, Iterable
from difflib import SequenceMatcher

# The last words of keys that measure the same kind of thing.
_UNITS = (
    "mm cm m km in inch inches ft",
    "mm2 cm2 m2 in2",
    "mva kva va",
    "kv v volts",
    "ka a amps",
    "mw kw w watts",
    "mpa psi ksi",
    "kn n lbf",
    "s ms sec seconds",
    "c k f deg",
    "ohm ohms mohm",
    "percent pct pu %",
    "hz",
    "t tesla",
)
_KIND = {unit: kind for kind, units in enumerate(_UNITS) for unit in units.split()}


def words_of(name: str) -> list[str]:
    return re.findall(r"[^\s_.-]+", name.casefold())


def _is_typo(typed: str, word: str, vocabulary: Collection[str]) -> bool:
    """One slipped letter, or two in a long word. A digit tells Z0 from Z, and LV1 from LV2."""
    if typed == word or typed in (f"{word}s", word.removesuffix("s")):
        return True
    if typed in vocabulary or re.sub(r"\D", "", typed) != re.sub(r"\D", "", word):
        return False
    longest = max(len(typed), len(word))
    slips = longest - sum(block.size for block in SequenceMatcher(None, typed, word).get_matching_blocks())
    return slips <= (int(typed == word + word[-1]) if longest < 4 else 1 if longest < 8 or typed[0] != word[0] else 2)


def _is_misspelt(typed: list[str], name: list[str], vocabulary: Collection[str]) -> bool:
    if "".join(typed) == "".join(name) or (sorted(typed) == sorted(name) and "over" not in name):
        return True
    if len(name) > 1 and name[-1] in _KIND:
        # The unit may be left out, or be another of its kind.
        is_alike = len(typed) > 1 and _KIND.get(typed[-1]) == _KIND[name[-1]]
        if is_alike or len(typed) < len(name):
            typed, name = typed[:-1] if is_alike else typed, name[:-1]
    return len(typed) == len(name) and all(_is_typo(*pair, vocabulary) for pair in zip(typed, name, strict=True))


def meant(typed: str, names: Iterable[str], vocabulary: Collection[str] = ()) -> str | None:
    """The one of `names` that was misspelt. A word of the `vocabulary` has a meaning of its own, and is no slip."""
    words = words_of(typed[:200])
    fitting = [name for name in names if _is_misspelt(words, words_of(name), vocabulary)]
    return max(fitting, key=lambda name: SequenceMatcher(None, typed.casefold(), name.casefold()).ratio(), default=None)
