"""`linkpilot init`: write a starter config."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from controller.starters import EXAMPLES, KEY_FILE
from controller.starters.writing import write_starter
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
    files = write_starter(example, out, force)
    print(printable(f"Wrote {', '.join(str(out / name) for name in files)}"))
    if KEY_FILE in files:
        print(f"Copy responder.yaml and {KEY_FILE} to the other host, and keep the key secret.")
    advice = "The comments say how to run it."
    if (first := out / files[0]).suffix == ".yaml":
        advice += f" Start with: linkpilot doctor {shlex.quote(str(first))}"
    print(printable(advice))
