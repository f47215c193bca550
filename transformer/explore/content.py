"""Solutions, spreads and rows as tables and sentences."""

from collections.abc import Iterator, Mapping, Sequence

from transformer.design.key_paths import as_data, value_at
from transformer.design.schema import Design
from transformer.explore.clearances import FOLLOWING
from transformer.explore.targets import Solution
from transformer.explore.tolerances import Chance, ToleranceResult
from transformer.explore.variants import Row
from transformer.results.blocks import Block, Grid, Listing, Number, Text, grid
from transformer.results.wording import number


def in_full(value: float) -> Number:
    return Number(value, text=f"{value:.7g}")


def solution_blocks(solution: Solution, targets: Mapping[str, float]) -> Iterator[Block]:
    if solution.is_met:
        yield grid("Inputs", ("Path", "Value"), ((path, in_full(value)) for path, value in solution.values.items()))
        yield grid(
            "Targets",
            ("Output", "Target", "Achieved"),
            ((name, in_full(targets[name]), Number(value, 5)) for name, value in solution.achieved.items()),
        )
        return
    yield Text("The targets cannot be met" + (" together." if len(targets) > 1 else "."), "fail")
    rows = (
        (name, in_full(targets[name]), *solution.reachable[name], value) for name, value in solution.achieved.items()
    )
    yield grid("What can be reached", ("Output", "Target", "From", "To", "Closest"), rows)
    yield grid(
        "Within",
        ("Path", "From", "To", "Closest"),
        ((path, *solution.searched[path], value) for path, value in solution.values.items()),
    )
    has_iron = any(reason.startswith(("core.", "tank.")) or "window" in reason for reason in solution.stopped_by)
    yield Listing(
        "Further out",
        (*solution.stopped_by, *["--keep-clearances lets the core and tank grow with the coils."] * has_iron),
    )


def followed_table(before: Design, after: Design) -> Grid:
    old, new = as_data(before), as_data(after)
    sizes = ((".".join(map(str, place)), value_at(old, place), value_at(new, place)) for place in FOLLOWING)
    rows = ((path, in_full(was), in_full(now)) for path, was, now in sizes if was and now and was != now)
    return grid("Core and tank", ("Path", "Was", "Now"), rows)


def _chance(what: str, chance: Chance, samples: int) -> Text:
    text = (
        f"Chance of {what}: {100 * chance.share:.1f} % ({chance.count} of {samples}; "
        f"at most {100 * chance.at_most:.1f} % with 95 % confidence)."
    )
    return Text(text, "fail" if chance.count else "pass")


def tolerance_blocks(result: ToleranceResult) -> Iterator[Block]:
    def most(shares: Mapping[str, float]) -> str:
        return ", ".join(f"{path} {100 * share:.0f} %" for path, share in list(shares.items())[:2] if share > 0.05)

    yield grid(
        "Tolerances", ("Path", "±"), ((path, Number(size, 3)) for path, size in list(result.tolerances.items())[:30])
    )
    rows = ((s.output, s.nominal, Number(s.deviation, 2), s.low, s.high, most(s.shares)) for s in result.spreads)
    yield grid(
        f"Spread over {result.samples} samples, seed {result.seed}",
        ("Output", "Nominal", "σ", "2.5 %", "97.5 %", "Matters most, by variance"),
        rows,
    )
    yield Listing("Assumed", result.assumptions)
    if result.impossible:
        yield Text(f"{result.impossible} samples cannot be built, and count as misses.", "incomplete")
    if result.missing_guarantee and result.guarantee_band:
        low, high = map(number, result.guarantee_band)
        yield _chance(f"an impedance outside {low} to {high} %", result.missing_guarantee, result.samples)
    yield _chance("not passing the withstand checks", result.not_passing, result.samples)


def rows_table(title: str, rows: Sequence[Row]) -> Grid:
    return grid(
        title,
        list(rows[0]) if rows else [],
        (["" if v is None else in_full(v) if isinstance(v, int) else v for v in row.values()] for row in rows),
    )
