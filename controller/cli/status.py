"""`linkpilot status`: show a running daemon."""

import sys
import time
from contextlib import suppress
from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from controller.cli.options import Json
from radio_adapters.support.errors import InputError

if TYPE_CHECKING:
    from controller.config.addresses import Address

TICK_S = 0.05


def status(
    daemon: Annotated[
        str, typer.Argument(help="Its metrics address, or its config file.")
    ] = "127.0.0.1:8464",
    once: Annotated[bool, typer.Option("--once", help="Show it once, as when piped.")] = False,
    json: Json = False,
) -> None:
    """Show a running daemon in the live view, until Ctrl-C.

    Example: linkpilot status 127.0.0.1:8464 --json
    """
    from rich.console import Console

    from controller.cli.views.link import StatusView, watching
    from controller.telemetry.status_client import fetch_status

    address = _address_of(daemon)
    if json:
        print(dumps(fetch_status(address).as_json()))
    elif once or not sys.stdout.isatty():
        Console().print(StatusView(fetch_status(address), before=None))
    else:
        with (
            suppress(KeyboardInterrupt),
            watching(lambda: fetch_status(address), True, sys.stdout) as view,
        ):
            while True:
                view.tick()
                time.sleep(TICK_S)


def _address_of(daemon: str) -> "Address":
    from controller.config import load_setup
    from controller.config.addresses import parse_address

    if not daemon.endswith((".yaml", ".yml")) and not Path(daemon).is_file():
        return parse_address(daemon.removeprefix("http://").rstrip("/"))
    if (address := load_setup(Path(daemon)).config.metrics.listen) is None:
        raise InputError(f"{daemon}: metrics.listen is null, so that daemon cannot be asked")
    return address
