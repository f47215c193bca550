"""The commands that start a design file."""

from pathlib import Path
from typing import Annotated

import typer

from transformer.cli import common
from transformer.cli.common import ForceOption
from transformer.cli.long_runs import WorkersOption, progress_bar, workers
from transformer.design.examples import STARTER, example_names, example_text
from transformer.files.problems import InputError, Problem


def new(
    file: Annotated[Path, typer.Argument(help="The file to write.", metavar="FILE")] = Path("design.toml"),
    example: Annotated[str | None, typer.Option(help=f"Start from one of: {', '.join(example_names())}.")] = None,
    power_kva: Annotated[float | None, typer.Option(help="To propose a design: its rating, 50 to 40000.")] = None,
    hv_kv: Annotated[float | None, typer.Option(help="Its higher line voltage.")] = None,
    lv_kv: Annotated[float | None, typer.Option(help="Its lower line voltage.")] = None,
    vector_group: Annotated[str | None, typer.Option(help="Such as Dyn11.")] = None,
    z_percent: Annotated[float | None, typer.Option(help="Its impedance.")] = None,
    frequency_hz: Annotated[float | None, typer.Option(help="50 if omitted.")] = None,
    taps: Annotated[str | None, typer.Option(help='Off-circuit taps on HV, such as "+-2 x 2.5 %".')] = None,
    worker_count: WorkersOption = None,
    force: ForceOption = False,
) -> None:
    """Write a design file to start from: a commented example, or a proposal for a rating."""
    common.keep_existing(file, force)
    stated = {
        "--power-kva": power_kva,
        "--hv-kv": hv_kv,
        "--lv-kv": lv_kv,
        "--vector-group": vector_group,
        "--z-percent": z_percent,
    }
    if all(value is None for value in (*stated.values(), frequency_hz, taps)):
        return common.save(file, example_text(example or STARTER))
    if example or power_kva is None or hv_kv is None or lv_kv is None or vector_group is None or z_percent is None:
        problems = [
            Problem(name, None, "missing; a proposal needs it") for name, value in stated.items() if value is None
        ]
        raise InputError([Problem("--example", example, "give either an example or a rating")] if example else problems)
    from transformer import analyse, propose
    from transformer.optimiser.content import binding_table
    from transformer.optimiser.proposal import GENERATIONS
    from transformer.results.blocks import Listing
    from transformer.withstand.content import verdict_sentence

    with workers(worker_count) as executor, progress_bar("Designing", GENERATIONS) as step:
        rating = power_kva, hv_kv, lv_kv, vector_group, z_percent
        found = propose(
            *rating,
            frequency_hz=50 if frequency_hz is None else frequency_hz,
            taps=taps,
            executor=executor,
            progress=step,
        )
    verdict = verdict_sentence(analyse(found.design))
    common.show(
        [Listing(found.design.name, found.assumptions), binding_table("Constraints that bind", found.binding), verdict]
    )
    return common.save(file, found.text)


def schema(network: Annotated[bool, typer.Option("--network", help="That of the network file.")] = False) -> None:
    """Print the design file's JSON Schema, for editors."""
    from transformer.design.schema import Design
    from transformer.files.json_schema import json_schema
    from transformer.network.schema import NetworkFile

    common.print_json(json_schema(NetworkFile if network else Design))
