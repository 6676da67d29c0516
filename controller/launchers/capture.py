"""The command that records a config's channels, once it is known that the recording will fit."""

import os
import shutil
from pathlib import Path

from controller.config import Setup
from controller.config.radio_spec import radio_spec
from controller.launchers.flowgraph import HOW_TO_GET_IT, LAUNCHER, find_python
from radio_adapters.sigmf.recording import paths_of
from radio_adapters.sigmf.writer import SAMPLE_BYTES
from radio_adapters.spec import encode_spec
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.files import check_output


def capture_command(
    setup: Setup, out: Path, duration_s: float, force: bool, as_json: bool
) -> list[str]:
    spec = radio_spec(setup)
    if out.is_dir():
        raise InputError(f"{out} is a folder: give a name within it, such as {out / 'band'}")
    for path in paths_of(out):
        check_output(path, force)
    _check_room(out.parent, duration_s * spec.band.sample_rate_hz * SAMPLE_BYTES)
    if (python := find_python(setup.config.radio.python)) is None:
        raise RunError(HOW_TO_GET_IT)
    job = encode_spec(spec), str(out), str(duration_s), "json" if as_json else "plain"
    return [python, str(LAUNCHER), "capture", *job]


def _check_room(folder: Path, needed_bytes: float) -> None:
    if not os.access(folder, os.W_OK):
        raise InputError(f"{folder.absolute()}: you may not write there: choose another --out")
    if needed_bytes > (free_bytes := shutil.disk_usage(folder).free):
        raise InputError(
            f"the recording would take {needed_bytes / 1e9:.3g} GB, and {folder.absolute()} has "
            f"{free_bytes / 1e9:.3g} GB free: shorten --duration"
        )
