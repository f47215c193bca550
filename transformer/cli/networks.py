"""The commands that put a transformer in its network."""

from pathlib import Path
from typing import Annotated

import typer

from transformer.cli import common
from transformer.cli.common import JsonOption


def network(
    file: Annotated[Path, typer.Argument(help="A network file.", metavar="FILE", show_default=False)],
    bus: Annotated[str | None, typer.Option(help="Fault this bus only, and show every branch and voltage.")] = None,
    fault: Annotated[
        str | None, typer.Option(help="three_phase, line_to_earth, line_to_line or line_to_line_to_earth.")
    ] = None,
    minimum: Annotated[bool, typer.Option("--minimum", help="Minimum currents, whatever the file says.")] = False,
    as_json: JsonOption = False,
    phasors: Annotated[Path | None, typer.Option(help="Draw the phasors at --bus to an .svg or .png file.")] = None,
    relays: Annotated[Path | None, typer.Option(help="Draw the relays against the transformer's curve.")] = None,
) -> None:
    """Fault currents in a network, with sizing, equipment duties and earth-fault relays.

    Exits with 1 if a duty, relay or limit fails, 2 for bad input and 3 if one was not assessed.
    """
    from transformer import load_network, study_network

    suffixes = {path: common.suffix_of(path, "svg", "png") for path in (phasors, relays) if path}
    loaded = load_network(file)
    result = study_network(loaded, bus, fault, minimum=minimum)
    if suffixes:
        from transformer.network.relays import supplies
        from transformer.output.drawing import canvas
        from transformer.output.drawing import network as drawing

        with canvas.style():
            for path, suffix in suffixes.items():
                figure = drawing.phasors(result) if path is phasors else drawing.relay_curves(result, supplies(loaded))
                common.save(path, canvas.render(figure, suffix), file)
    if as_json:
        common.print_json(result.to_dict())
    else:
        from transformer.network.content import network_blocks

        common.show(network_blocks(result))
    raise typer.Exit(common.EXIT_CODES[result.verdict or "pass"])


def parallel(
    files: Annotated[
        list[Path], typer.Argument(help="Design or nameplate files.", metavar="A B ...", show_default=False)
    ],
    tap: Annotated[list[int] | None, typer.Option(help="Repeat it, once for each unit.")] = None,
    supply_kv: Annotated[float | None, typer.Option(help="The first unit's rated voltage if omitted.")] = None,
    power_factor: Annotated[float, typer.Option(help="Of the load, lagging.")] = 1.0,
    load_mw: Annotated[float | None, typer.Option(help="A load, to find its reactive power.")] = None,
    target_power_factor: Annotated[float | None, typer.Option(help="At the supply, to size a capacitor.")] = None,
    capacitor_mvar: Annotated[float | None, typer.Option(help="A capacitor that is already on the secondary.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Whether units may run in parallel, their circulating current and usable power; or a capacitor's rating.

    Exits with 0 if they may, 1 if they may not and 2 for bad input.
    """
    from transformer import run_in_parallel
    from transformer.network.content import parallel_blocks

    result = run_in_parallel(
        files,
        taps=tap or (),
        supply_kv=supply_kv,
        power_factor=power_factor,
        load_mw=load_mw,
        target_power_factor=target_power_factor,
        capacitor_mvar=capacitor_mvar,
    )
    if as_json:
        common.print_json(result.to_dict())
    else:
        common.show(parallel_blocks(result))
    raise typer.Exit(common.EXIT_CODES[result.verdict or "pass"])
