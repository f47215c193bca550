"""The states that the system round a unit may be in: each source in or out, each neutral earthed or lifted."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import combinations, product

# With more switches than this, they are tried one and two at a time, and with one left alone.
MOST_IN_FULL = 4


@dataclass(frozen=True)
class State:
    """How the system differs from the one that was stated. The sets hold windings."""

    added: frozenset[int] = frozenset()  # a system feeds it, though none was stated
    out: frozenset[int] = frozenset()  # its stated system is disconnected
    lifted: frozenset[int] = frozenset()
    is_weakly_earthed: bool = False  # every unstated Z0/Z1 is at the top of its range
    has_permeable_tank: bool = False  # the tank's wall is at the top of its range

    @property
    def changes(self) -> int:
        return len(self.added) + len(self.out) + len(self.lifted) + self.is_weakly_earthed


STATED = State()


def _subsets(items: Collection[int]) -> Iterator[frozenset[int]]:
    count = len(items)
    sizes = range(count + 1) if count <= MOST_IN_FULL else (0, 1, 2, count - 1, count)
    return (frozenset(some) for size in sizes for some in combinations(sorted(items), size))


def other_states(
    stated: Collection[int], possible: Collection[int], liftable: Collection[int], may_be_weak: bool
) -> list[State]:
    """Every state but the stated one in which something feeds, the simplest first."""
    states = (
        State(
            added=switched.difference(stated), out=switched.intersection(stated), lifted=lifted, is_weakly_earthed=weak
        )
        for switched, lifted, weak in product(_subsets([*stated, *possible]), _subsets(liftable), {False, may_be_weak})
    )
    live = (state for state in states if state.changes and (state.added or len(state.out) < len(stated)))
    return sorted(live, key=lambda state: state.changes)
