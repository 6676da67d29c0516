"""The `linkpilot` command. Each subcommand imports what it needs only when it runs."""

import inspect
import sys
from typing import Annotated

import typer

from controller.cli import (
    bounds,
    capture,
    check,
    conformance,
    decode,
    demo,
    doctor,
    export,
    grc,
    importing,
    init,
    radio,
    reproduce,
    run,
    simulate,
    status,
    survey,
)
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.files import guard_standard_output
from radio_adapters.support.logs import report_failure

app = typer.Typer(
    help="Learn the channel and MCS of every packet on a software-defined radio link.",
    no_args_is_help=True,
    context_settings={"help_option_names": ["--help", "-h"]},
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    demo.demo,
    init.init,
    run.run,
    radio.radio,
    status.status,
    check.check,
    capture.capture,
    decode.decode,
    grc.grc,
    simulate.simulate,
    export.export,
    survey.survey,
    importing.import_,
    bounds.bounds,
    reproduce.reproduce,
    conformance.conformance,
    doctor.doctor,
):
    # Left to itself, Typer cuts a summary off at the end of its first line.
    summary = inspect.cleandoc(command.__doc__ or "").partition("\n\n")[0]
    app.command(command.__name__.rstrip("_"), short_help=summary)(command)  # as for `import_`


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"linkpilot {version('linkpilot')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    guard_standard_output()
    try:
        app(prog_name="linkpilot")
    except (InputError, RunError, OSError) as error:
        sys.exit(report_failure(error))
