"""A sweep's outputs against its first input."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from geometry.shapes import Array
from transformer.output.drawing.canvas import INK, colour, label, new_figure

MOST_LINES = 6


def _short(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _in_rising_order(
    values: Mapping[str, Sequence[Any]], results: Mapping[str, Array]
) -> tuple[dict[str, list[Any]], dict[str, Array]]:
    """Numbers may be listed in any order. An input with one value goes last, since it makes no axis."""
    orders = [
        np.argsort(v) if all(isinstance(n, int | float) for n in v) else np.arange(len(v)) for v in values.values()
    ]
    places = np.arange(np.prod([len(order) for order in orders])).reshape([len(order) for order in orders])
    listed = {path: [v[i] for i in order] for (path, v), order in zip(values.items(), orders, strict=True)}
    return (
        dict(sorted(listed.items(), key=lambda item: len(item[1]) == 1)),
        {name: flat[places[np.ix_(*orders)].ravel()] for name, flat in results.items()},
    )


def sweep_figure(values: Mapping[str, Sequence[Any]], results: Mapping[str, Array]) -> Figure:
    """`results` are flat, in the sweep's order. Impossible points leave gaps. Many lines become a map or a band."""
    values, results = _in_rising_order(values, results)
    (first, along), *others = values.items()
    is_numeric = all(isinstance(value, int | float) for value in along)
    x, columns = list(along) if is_numeric else [label(str(value)) for value in along], min(len(results), 2)
    figure = new_figure(4.6 * columns, 3.2 * -(-len(results) // columns) + 0.5 * bool(others))
    for place, (name, flat) in enumerate(results.items(), 1):
        axes, table = figure.add_subplot(-(-len(results) // columns), columns, place), flat.reshape(len(x), -1)
        axes.set(title=label(name, 50), xlabel=label(first, 50))
        if table.shape[1] <= MOST_LINES:
            for number, indices in enumerate(np.ndindex(*(len(choices) for _, choices in others))):
                text = ", ".join(
                    f"{label(path, 40)} = {label(_short(choices[i]))}"
                    for (path, choices), i in zip(others, indices, strict=True)
                )
                axes.plot(
                    x,
                    table[:, number],
                    color=colour(number),
                    marker="osv^Dx"[number] if len(x) < 40 else "",
                    ms=3,
                    label=text,
                )
            axes.grid(True)
        elif len(others) == 1 and is_numeric and all(isinstance(value, int | float) for value in others[0][1]):
            mesh = axes.pcolormesh(x, others[0][1], table.T, shading="nearest", rasterized=True)
            figure.colorbar(mesh, ax=axes, format=ScalarFormatter(useOffset=False))
            axes.set_ylabel(label(others[0][0], 50))
            continue
        else:
            axes.fill_between(
                x,
                np.fmin.reduce(table, axis=1),
                np.fmax.reduce(table, axis=1),
                color=colour(0),
                alpha=0.4,
                label="Range over the other inputs",
            )
        axes.ticklabel_format(axis="y", useOffset=False)
        if name.lower().startswith("utili"):
            axes.axhline(1, color=INK, lw=0.8, ls="--")
        if others and place == 1:
            figure.legend(loc="outside lower center")
    return figure
