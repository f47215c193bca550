"""Charts of results."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from shortcircuit.withstand.checks import Check
from transformer.files.problems import refuse
from transformer.output.drawing.canvas import GREY, INK, STATUS_COLOURS, colour, label, new_figure
from transformer.results.wording import ROMAN, percent, words
from transformer.withstand.records import Result, ThroughFault


def plain_log_axes(axes: Axes) -> None:
    axes.set(xscale="log", yscale="log")
    low, high = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=range(1, 10) if high < 12 * low else (1, 2, 5)))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())
    axes.grid(True, which="both")


def damage_curves(axes: Axes, curve: ThroughFault, scale: float = 1.0) -> None:
    """`scale` is what one per unit is on the axis."""
    lines = (
        (curve.thermal, "IEEE C57.109, thermal", "-"),
        (curve.mechanical, "IEEE C57.109, mechanical" + ("" if curve.category == 4 else " (frequent faults)"), "--"),
        (curve.design_limit, "This design's thermal limit, with no cooling", ":"),
    )
    for number, (points, name, dashes) in enumerate(lines):
        if points:
            current, seconds = np.array(points).T
            axes.plot(scale * current, seconds, ls=dashes, lw=1.5, color=colour(number), label=name)


def through_fault(result: Result) -> Figure:
    curves = result.through_fault[:3]
    if not curves:
        raise refuse("--through-fault", None, "needs two windings with terminals; leave it out")
    figure = new_figure(5.2 if len(curves) == 1 else 3.6 * len(curves), 4)
    for axes, curve in zip(figure.subplots(1, len(curves), squeeze=False)[0], curves, strict=True):
        damage_curves(axes, curve)
        axes.axvline(curve.largest_pu, color=GREY, lw=0.8, label=f"Largest current, {curve.largest_pu:.3g} × rated")
        plain_log_axes(axes)
        title = f"{label(curve.between[0])} to {label(curve.between[1])}, IEEE category {ROMAN[curve.category - 1]}"
        axes.set(title=title, xlabel=f"Multiple of rated current ({curve.rated_current_a:.4g} A)", ylabel="Seconds")
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16))
    return figure


def utilisations(checks: Sequence[Check]) -> Figure:
    figure = new_figure(7, 0.6 + 0.19 * len(checks))
    axes, used = figure.subplots(), [min(100 * (check.utilisation or 0), 160) for check in checks]
    bars = axes.barh(range(len(checks)), used, 0.7, color=[STATUS_COLOURS[check.status] for check in checks])
    marks = {"pass": "", "fail": " FAIL", "not_assessed": " not assessed"}
    axes.bar_label(bars, [percent(check.utilisation) + marks[check.status] for check in checks], padding=3, size=7)
    axes.set_yticks(range(len(checks)), [f"{words(c.name)}, {label(c.coil or 'limb')}" for c in checks])
    axes.axvline(100, color=INK, lw=0.8)
    axes.set(xlim=(0, max([100, *used]) + 22), ylim=(len(checks) - 0.4, -0.6), xlabel="Per cent of the limit")
    return figure
