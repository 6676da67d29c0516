"""`linkpilot grc`: the files for GNU Radio Companion."""

import re
import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from radio_adapters.support.errors import InputError
from radio_adapters.support.files import writing


def grc(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write into.")],
    force: Annotated[bool, typer.Option("--force", help="Replace files that differ.")] = False,
) -> None:
    """Write blocks and example flowgraphs for GNU Radio Companion.

    Example: linkpilot grc ~/linkpilot-grc
    """
    folder = folder.absolute()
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

    quoted = shlex.quote(str(folder))
    print(f"Wrote {len(files)} files. To open an example:")
    print(f"  GRC_BLOCKS_PATH={quoted} gnuradio-companion {quoted}/emulated.grc")
    print("To have the blocks always, with no setting:")
    print(f"  mkdir -p ~/.grc_gnuradio && cp {quoted}/*.block.yml ~/.grc_gnuradio")


def _files_for(folder: Path) -> dict[Path, bytes]:
    from controller.cli.launchers.flowgraph import LAUNCHER

    paths = {
        "LAUNCHER": LAUNCHER,
        "PYTHON": sys.executable,
        "EMULATED_CONFIG": folder / "emulated.yaml",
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
