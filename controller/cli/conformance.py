"""`linkpilot conformance`: does a running radio speak the protocol?"""

import sys
from json import dumps
from typing import Annotated

import typer

from controller.cli.options import ConfigFile, Json, positive_seconds
from radio_adapters.support.errors import InputError
from radio_adapters.support.logs import printable

WAIT_S = 10.0  # long enough for a radio that was started at the same moment

Wait = Annotated[
    float | None,
    typer.Option(
        parser=positive_seconds,
        metavar="SECONDS",
        help=f"How long to wait for the radio's first hello; {WAIT_S:g} by default.",
    ),
]


def conformance(config: ConfigFile, wait: Wait = None, json: Json = False) -> None:
    """Check a running radio against the protocol. This transmits.

    Packets go out on every channel in the config. Stop the daemon first.

    Example: linkpilot conformance lyrtech.yaml
    """
    from controller.config import load_setup
    from controller.conformance.checks import run_checks

    setup = load_setup(config)
    radio = setup.config.radio
    if radio.adapter == "loopback":
        raise InputError(f"{config}: the loopback adapter has no radio: use zeromq or lyrtech")
    if setup.traits.follows_peer:
        raise InputError(f"{config}: a responder sends only when asked: check the initiator")
    if setup.config.spectrum.kind != "static":
        raise InputError(
            f"{config}: this ignores grants: use a cable, and a config with no spectrum"
        )
    print(f"The radio at {radio.commands} will transmit on every planned channel.", file=sys.stderr)
    failed = False
    for result in run_checks(setup, wait or WAIT_S):
        failed |= not result.passed
        line = f"pass  {result.check}"
        if not result.passed:
            line = f"FAIL  {result.check}: {result.cause}"
        print(dumps(result._asdict()) if json else printable(line), flush=True)
    raise typer.Exit(int(failed))
