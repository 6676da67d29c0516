"""The blocks and examples by which GNU Radio Companion launches this installation's code."""

import os
import re
import subprocess
import sys
from pathlib import Path

from controller.launchers.flowgraph import IMPORT_TIMEOUT_S, LAUNCHER, find_python
from radio_adapters.support.errors import InputError
from radio_adapters.support.files import writing

PRINT_FOLDER = "from gnuradio.grc.core.Config import Config; print(Config.hier_block_lib_dir)"


def users_blocks_folder() -> str | None:
    """Where the Companion of the GNU Radio in use looks for a user's blocks, if it will say.

    That was ~/.grc_gnuradio up to 3.10.10, and since then depends on which folders exist.
    """
    if (python := find_python(None)) is None:
        return None
    command = [python, "-c", PRINT_FOLDER]
    try:
        done = subprocess.run(command, capture_output=True, timeout=IMPORT_TIMEOUT_S, check=True)
    except (OSError, subprocess.SubprocessError):
        return None
    return os.fsdecode(done.stdout).rstrip("\n").rpartition("\n")[2] or None


def write_companion_files(folder: Path, force: bool) -> list[Path]:
    """`folder` is absolute, since the examples name their configs by it."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file: give a folder")
    files = _files_for(folder)
    differing = [
        path.name for path, data in files.items() if path.exists() and path.read_bytes() != data
    ]
    if differing and not force:
        raise InputError(
            f"{folder} has other versions of {', '.join(differing)}: add --force to replace them"
        )
    folder.mkdir(parents=True, exist_ok=True)
    for path, data in files.items():
        with writing(path):
            path.write_bytes(data)
    return list(files)


def _files_for(folder: Path) -> dict[Path, bytes]:
    paths = {
        "LAUNCHER": LAUNCHER,
        "PYTHON": sys.executable,
        "EMULATED_CONFIG": folder / "emulated.yaml",
        "STATION_CONFIG": folder / "station.yaml",
        "USRP_CONFIG": folder / "usrp.yaml",
    }
    return {
        folder / template.name: re.sub(
            r"@(\w+)@", lambda name: _literal(str(paths[name[1]])), template.read_text("utf-8")
        ).encode()
        for template in sorted((LAUNCHER.parent / "grc").iterdir())
        if template.suffix in (".yml", ".grc", ".yaml")
    }


def _literal(text: str) -> str:
    """A Python string with nothing in it that means anything to Mako or to a YAML block scalar."""
    return '"' + re.sub(r"[^A-Za-z0-9 /._-]", lambda odd: f"\\U{ord(odd[0]):08x}", text) + '"'
