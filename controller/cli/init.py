"""`linkpilot init`: write a starter config."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from controller.starters import EXAMPLES, KEY_FILE, starter_files
from radio_adapters.support.errors import InputError
from radio_adapters.support.files import writing
from radio_adapters.support.logs import printable

Example = Annotated[
    str | None, typer.Argument(metavar="[EXAMPLE]", help="Leave it out to list them.")
]


def init(
    example: Example = None,
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="The folder to write into.")] = Path(),
    force: Annotated[bool, typer.Option("--force", help="Replace files, the key too.")] = False,
) -> None:
    """Write a commented starter config, or list the examples.

    Example: linkpilot init b210 --out my-link
    """
    if example is None:
        for name, summary in EXAMPLES.items():
            print(f"{name:15}{summary}")
        return
    if example.lower() not in EXAMPLES:
        raise InputError(f"{example!r} is not an example: choose from {', '.join(EXAMPLES)}")
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file: give a folder")
    files = starter_files(example.lower())
    if (taken := [name for name in files if os.path.lexists(out / name)]) and not force:
        raise InputError(
            f"{out.absolute()} already has {', '.join(taken)}: "
            "choose another --out, or add --force to replace what is there"
        )
    for folder in sorted({(out / name).parent for name in files}):
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        _write(out / name, text, mode=0o600 if name == KEY_FILE else 0o666)

    print(printable(f"Wrote {', '.join(str(out / name) for name in files)}"))
    if KEY_FILE in files:
        print(f"Copy responder.yaml and {KEY_FILE} to the other host, and keep the key secret.")
    advice = "The comments say how to run it."
    if (first := out / next(iter(files))).suffix == ".yaml":
        advice += f" Start with: linkpilot doctor {shlex.quote(str(first))}"
    print(printable(advice))


def _write(path: Path, text: str, mode: int) -> None:
    """Write a new file and rename it, so a key is never readable, and a failure spares the old."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    with writing(path):
        descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
        try:
            with os.fdopen(descriptor, "w", encoding="utf-8") as file:
                file.write(text)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
