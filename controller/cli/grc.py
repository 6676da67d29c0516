"""`linkpilot grc`: the files for GNU Radio Companion."""

import shlex
from pathlib import Path
from typing import Annotated

import typer


def grc(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write into.")],
    force: Annotated[bool, typer.Option("--force", help="Replace files that differ.")] = False,
) -> None:
    """Write blocks and example flowgraphs for GNU Radio Companion.

    Example: linkpilot grc ~/linkpilot-grc
    """
    from controller.launchers.companion import users_blocks_folder, write_companion_files

    folder = folder.absolute()
    files = write_companion_files(folder, force)
    quoted = shlex.quote(str(folder))
    print(f"Wrote {len(files)} files. To open an example:")
    print(f"  GRC_BLOCKS_PATH={quoted} gnuradio-companion {quoted}/emulated.grc")
    if blocks := users_blocks_folder():
        target = shlex.quote(blocks)
        print("To have the blocks always, with no setting:")
        print(f"  mkdir -p {target} && cp {quoted}/*.block.yml {target}")
    else:
        print("The GNU Radio in use may have no Companion: `linkpilot doctor` says how to get it.")
