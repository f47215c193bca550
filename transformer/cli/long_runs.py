"""What long runs share on the command line: all cores, a progress bar, and a clean stop."""

import gc
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from concurrent.futures import Executor

INTERRUPTED = 130
PATIENCE = 1.0
# Starting workers takes about as long as this many checks.
WORTH_WORKERS = 100
MOST_WORKERS = 61  # Windows' limit
WorkersOption = Annotated[
    int | None, typer.Option("--workers", help="How many processes. All cores if omitted.", min=1)
]


def _end_with_the_parent() -> None:
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _start_worker() -> None:
    """Stopping is the main process's job, so a signal to its whole group must not end a worker."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "setpgrp"):
        os.setpgrp()
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    # As in the main process: the libraries and the designs make many objects and little garbage.
    gc.set_threshold(50_000)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def workers(count: int | None, jobs: int = WORTH_WORKERS) -> Iterator["Executor | None"]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    count = min(count or (cores() if jobs >= WORTH_WORKERS else 1), MOST_WORKERS)
    executor = ProcessPoolExecutor(count, get_context("spawn"), _start_worker) if count > 1 else None
    try:
        yield executor
    finally:
        if executor:
            executor.shutdown(cancel_futures=True)


@contextmanager
def progress_bar(title: str, total: int) -> Iterator[Callable[..., None]]:
    """Gives a function that takes one step. Being told to stop counts as Ctrl+C, so that finished work is kept."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with Progress(
            *Progress.get_default_columns(),
            MofNCompleteColumn(),
            console=console,
            transient=True,
            refresh_per_second=2,
            disable=not console.is_terminal,
        ) as bar:
            task = bar.add_task(title, total=total)

            def step(*_: int) -> None:
                bar.advance(task)
                state = bar.tasks[0]
                # A log file gets a line for each tenth instead of a bar.
                if bar.disable and (state.elapsed or 0) > 2 and state.completed % max(total // 10, 1) == 0:
                    typer.echo(
                        f"{title}: {state.completed:.0f} of {total}, about {state.time_remaining or 0:.0f} s left",
                        err=True,
                    )

            yield step
    finally:
        signal.signal(signal.SIGTERM, before)


@contextmanager
def sign_of_life(title: str) -> Iterator[None]:
    """After a second, a line on the standard error stream says that work goes on, and in a terminal for how long."""
    done = threading.Event()

    def show() -> None:
        if done.wait(PATIENCE):
            return
        from rich.console import Console
        from rich.progress import Progress, SpinnerColumn, TimeElapsedColumn

        console = Console(stderr=True)
        if not console.is_terminal:
            console.print(f"{title}...", markup=False)
            return
        with Progress(SpinnerColumn("line"), title, TimeElapsedColumn(), console=console, transient=True) as bar:
            bar.add_task(title, total=None)
            done.wait()

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
