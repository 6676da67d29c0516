"""`linkpilot capture`: record a config's channels as SigMF."""

from pathlib import Path
from typing import Annotated

import typer

from controller.cli.options import ConfigFile, Force, Json, positive_seconds
from radio_adapters.support.errors import InputError
from radio_adapters.support.supervision import replace_process

Out = Annotated[
    Path, typer.Option(metavar="NAME", help="Write NAME.sigmf-meta and NAME.sigmf-data.")
]
Duration = Annotated[
    float,
    typer.Option(
        parser=positive_seconds,
        metavar="SECONDS",
        help="Record this long in all. A radio that retunes shares it among the channels.",
    ),
]


def capture(
    config: ConfigFile, out: Out, duration: Duration = 2.0, force: Force = False, json: Json = False
) -> None:
    """Record a config's channels as SigMF, without transmitting.

    Example: linkpilot capture initiator.yaml --out band --duration 3
    """
    from controller.config import load_setup
    from controller.launchers.capture import capture_command

    setup = load_setup(config)
    radio = setup.config.radio
    if radio.adapter != "zeromq" or radio.frontend == "emulated":
        what = "the emulated air" if radio.adapter == "zeromq" else f"the {radio.adapter} adapter"
        raise InputError(
            f"{config}: {what} has no receiver that could listen in: "
            "capture needs a device, with radio.frontend set to uhd or soapy"
        )
    replace_process(capture_command(setup, out, duration, force, json))
