"""A fault's phasors, and relays against the transformer that earths their feeders."""

from math import sqrt

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from transformer.files.problems import refuse
from transformer.network.records import NetworkResult, RelaySetting, Three
from transformer.output.drawing.canvas import GREY, INK, colour, label, new_figure
from transformer.output.drawing.charts import damage_curves, plain_log_axes
from transformer.results.wording import number, words
from transformer.withstand.records import ThroughFault


def _arrows(axes: Axes, symbol: str, sizes: Three, angles: Three, unit: str, reach: float) -> None:
    circle = reach * np.exp(1j * np.linspace(0, 2 * np.pi, 120))
    axes.plot(circle.real, circle.imag, color="#e3e6ea", lw=0.8)
    axes.plot([-reach, reach, np.nan, 0, 0], [0, 0, np.nan, -reach, reach], color="#e3e6ea", lw=0.8)
    names: dict[complex, list[str]] = {}
    for place, (size, angle) in enumerate(zip(sizes, angles, strict=True)):
        tip, name = size * np.exp(1j * np.radians(angle)), symbol + "abc"[place]
        axes.plot(
            [], [], color=colour(place), label=f"{name} = {number(size)} {unit}" + f" ∠{round(angle):d}°" * bool(size)
        )
        if size > 0.02 * reach:
            axes.annotate(
                "",
                (tip.real, tip.imag),
                (0, 0),
                arrowprops={"arrowstyle": "-|>", "color": colour(place), "lw": 1.5, "shrinkA": 0, "shrinkB": 0},
            )
            # Phasors that coincide share one label.
            names.setdefault(next((t for t in names if abs(t - tip) < 0.1 * reach), tip), []).append(name)
    for tip, together in names.items():
        text = tip + 0.14 * reach * tip / abs(tip)
        axes.text(text.real, text.imag, "\n".join(together), ha="center", va="center")
    axes.set(xlim=(-1.25 * reach, 1.25 * reach), ylim=(-1.25 * reach, 1.25 * reach), aspect="equal")
    axes.axis("off")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0.02))


def phasors(result: NetworkResult) -> Figure:
    faults = [(fault, fault.detail) for fault in result.faults if fault.detail]
    if not faults:
        raise refuse("--phasors", None, "needs a fault with a known current; name its bus with --bus")
    figure, bus = new_figure(max(2.7 * len(faults), 4), 6), result.buses[0]
    before = bus.voltage_factor * bus.voltage_kv / sqrt(3)
    for (fault, detail), (upper, lower) in zip(faults, figure.subplots(2, len(faults), squeeze=False).T, strict=True):
        voltage = next(row for row in detail.voltages if row.bus == fault.bus)
        _arrows(upper, "U", voltage.phases_kv, voltage.phases_deg, "kV", max(before, *voltage.phases_kv))
        _arrows(lower, "I", detail.fault.phases_ka, detail.fault.phases_deg, "kA", max(detail.fault.phases_ka) or 1)
        upper.set_title(words(fault.kind).capitalize(), loc="center")
    figure.suptitle(f"At bus {label(bus.bus)}; 0° is Ua before the fault", weight="bold")
    return figure


def _pickup(row: RelaySetting) -> float | None:
    """In line amperes: the file's setting, or else the middle of the window on this logarithmic scale."""
    if row.pickup_a:
        return row.pickup_a * row.ct_ratio
    if row.status != "pass" or not row.upper_a:
        return None
    return sqrt((row.lower_a or row.upper_a) * row.upper_a) * row.ct_ratio


def relay_curves(result: NetworkResult, supplies: dict[str, tuple[ThroughFault, list[str]]]) -> Figure:
    """`supplies` has each transformer's curve, and the relays that it feeds."""
    if not supplies:
        raise refuse("--relays", None, "needs [relays.NAME] on feeders that a transformer supplies; add some")
    figure, settings = new_figure(6.5, 4.4 * len(supplies)), {row.relay: row for row in result.relays}
    for axes, (name, (curve, relays)) in zip(
        figure.subplots(len(supplies), squeeze=False)[:, 0], supplies.items(), strict=True
    ):
        damage_curves(axes, curve, curve.rated_current_a)
        largest = curve.largest_pu * curve.rated_current_a
        for place, row in enumerate(settings[relay] for relay in relays[:12]):
            pickup = _pickup(row)
            if not pickup:
                axes.plot([], [], ls="none", label=f"{label(row.relay)}: no setting")
                continue
            remark = {"pass": "", "fail": " (fails)", "not_assessed": " (not assessed)"}[row.status]
            axes.plot(
                [pickup, pickup, max(largest, pickup)],
                [2000, *[max(row.time_s, 0.01)] * 2],
                ls="-" if row.status == "pass" else ":",
                lw=1,
                color=(INK, GREY, colour(2), colour(3), colour(4))[place % 5],
                label=f"{label(row.relay)}: {number(pickup)} A, {row.time_s:g} s{remark}",
            )
        plain_log_axes(axes)
        axes.set(
            title=f"Earth-fault relays and {label(name)}",
            xlabel=(f"Line amperes at bus {label(curve.between[1])}"),
            ylabel="Seconds",
        )
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure
