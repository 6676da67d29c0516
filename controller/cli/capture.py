"""`linkpilot capture`: record a config's channels as SigMF."""

import os
import shutil
from pathlib import Path
from typing import Annotated

import typer

from controller.cli.options import ConfigFile, Force, Json, positive_seconds
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.files import check_output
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
    from controller.cli.launchers.flowgraph import HOW_TO_GET_IT, LAUNCHER, find_python, radio_spec
    from controller.config import load_setup
    from radio_adapters.sigmf.recording import paths_of
    from radio_adapters.sigmf.writer import SAMPLE_BYTES
    from radio_adapters.spec import encode_spec

    setup = load_setup(config)
    radio = setup.config.radio
    if radio.adapter != "zeromq" or radio.frontend == "emulated":
        what = "the emulated air" if radio.adapter == "zeromq" else f"the {radio.adapter} adapter"
        raise InputError(
            f"{config}: {what} has no receiver that could listen in: "
            "capture needs a device, with radio.frontend set to uhd or soapy"
        )
    spec = radio_spec(setup)
    if out.is_dir():
        raise InputError(f"{out} is a folder: give a name within it, such as {out / 'band'}")
    for path in paths_of(out):
        check_output(path, force)
    _check_room(out.parent, duration * spec.band.sample_rate_hz * SAMPLE_BYTES)
    if (python := find_python(radio.python)) is None:
        raise RunError(HOW_TO_GET_IT)
    job = encode_spec(spec), str(out), str(duration), "json" if json else "plain"
    replace_process([python, str(LAUNCHER), "capture", *job])


def _check_room(folder: Path, needed_bytes: float) -> None:
    if not os.access(folder, os.W_OK):
        raise InputError(f"{folder.absolute()}: you may not write there: choose another --out")
    if needed_bytes > (free_bytes := shutil.disk_usage(folder).free):
        raise InputError(
            f"the recording would take {needed_bytes / 1e9:.3g} GB, and {folder.absolute()} has "
            f"{free_bytes / 1e9:.3g} GB free: shorten --duration"
        )
