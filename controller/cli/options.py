"""Arguments and options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from radio_adapters.support.errors import InputError
from radio_adapters.support.units import parse_duration


def flag_parser(parse: Callable[[str], float]) -> Callable[[str], float]:
    """`parse`, with its errors reported by Typer, which names the flag."""

    def parser(text: str) -> float:
        try:
            return parse(text)
        except InputError as error:
            raise typer.BadParameter(str(error)) from None

    return parser


seconds = flag_parser(parse_duration)


def positive_seconds(text: str) -> float:
    if not (duration_s := seconds(text)):
        raise typer.BadParameter("it must be above 0")
    return duration_s


# With `readable`, Typer would refuse an unreadable file itself, in four lines.
ConfigFile = Annotated[
    Path,
    typer.Argument(
        metavar="CONFIG", readable=False, help="A YAML file, as `linkpilot init` writes."
    ),
]
Packets = Annotated[int | None, typer.Option(min=1, metavar="N", help="Stop after N packets.")]
WallDuration = Annotated[
    float | None,
    typer.Option(parser=positive_seconds, metavar="SECONDS", help="Stop after this wall time."),
]
Seed = Annotated[int | None, typer.Option(min=0, metavar="N", help="Seed every random choice.")]
Speed = Annotated[
    float | None, typer.Option(min=0, metavar="X", help="Multiply a scenario's Doppler shift.")
]
Streaming = Annotated[
    bool, typer.Option("--streaming", help="Stage a streaming link's late outcomes and slow hops.")
]
TraceOut = Annotated[Path, typer.Option(metavar="FILE", help="The trace to write.")]
Force = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]
Workers = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Local processes; one a core by default.")
]
Dask = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
POLICY_HELP = "One of ours, or yours as FILE.py:CLASS or MODULE:CLASS."
Pair = Annotated[
    str | None, typer.Option(metavar="CHANNEL,RATE", help="The pair that the static policy holds.")
]
Json = Annotated[bool, typer.Option("--json", help="Print results as JSON, one object a line.")]


def given(**options: object) -> dict[str, object]:
    """The options that the user set, to lay over a section of a config."""
    return {key: value for key, value in options.items() if value is not None}
