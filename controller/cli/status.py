"""`linkpilot status`: show a running daemon."""

import sys
import time
from contextlib import closing, suppress
from json import dumps, loads
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from controller.cli.options import Json
from radio_adapters.support.errors import InputError, RunError

if TYPE_CHECKING:
    from controller.config.addresses import Address
    from controller.telemetry.status import Status

TIMEOUT_S = 5
MAX_STATUS_BYTES = 16 << 20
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

    address = _address_of(daemon)
    if json:
        print(dumps(_fetch(address).as_json()))
    elif once or not sys.stdout.isatty():
        Console().print(StatusView(_fetch(address), before=None))
    else:
        with (
            suppress(KeyboardInterrupt),
            watching(lambda: _fetch(address), True, sys.stdout) as view,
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


def _fetch(address: "Address") -> "Status":
    from http.client import HTTPConnection, HTTPException

    from controller.telemetry.status import Status

    try:
        with closing(HTTPConnection(*address, timeout=TIMEOUT_S)) as connection:
            connection.request("GET", "/status")
            response = connection.getresponse()
            body = response.read(MAX_STATUS_BYTES)
        if response.status == 503:
            raise RunError(f"the daemon at {address} is not well: {body[:80].decode().strip()}")
        return Status.from_json(loads(body))
    except OSError as error:
        raise RunError(f"no daemon answers at {address}: {error.strerror or error}") from None
    except (HTTPException, ValueError, TypeError):
        raise RunError(f"what answers at {address} is not a linkpilot daemon") from None
