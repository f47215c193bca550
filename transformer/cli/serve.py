"""The command that opens the workbench."""

from pathlib import Path
from typing import Annotated

import typer

from transformer.cli.long_runs import workers
from transformer.files.problems import refuse

LOOPBACK = "127.0.0.1"


def serve(
    file: Annotated[
        Path | None, typer.Argument(help="The design file to edit and save. It need not exist yet.", metavar="[FILE]")
    ] = None,
    port: Annotated[int, typer.Option(help="On this computer only. 0 takes any free one.", min=0, max=65535)] = 8765,
    browser: Annotated[bool, typer.Option(help="Open the page in the browser.")] = True,
) -> None:
    """Open a workbench in the browser: type a dimension, and see the transformer answer."""
    import gc
    import socket
    import threading
    import webbrowser
    from contextlib import suppress

    import uvicorn

    from transformer.design.examples import STARTER, example_text
    from transformer.workbench.answers import view_of
    from transformer.workbench.app import create_app
    from transformer.workbench.storage import DesignFile

    DesignFile(file).read()
    if file and not file.resolve().parent.is_dir():
        raise refuse(str(file), None, "its folder is not there, so it could not be saved; check the name")
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError:
        raise refuse("--port", port, "is in use or not allowed; stop the other workbench, or choose another") from None
    # Small answers would otherwise wait some 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    port = listener.getsockname()[1]
    server = uvicorn.Server(
        uvicorn.Config(
            create_app(file, port, lambda: workers(None)), log_level="warning", ws="none", proxy_headers=False
        )
    )
    # The first answer should not pay for loading the libraries, nor later ones for collecting them.
    view_of(example_text(STARTER), "field", None, None, None)
    gc.freeze()
    address = f"http://{LOOPBACK}:{port}/"
    print(f"The workbench is at {address}  Press Ctrl+C to stop it.", flush=True)
    if browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    with listener, suppress(KeyboardInterrupt):
        server.run([listener])
