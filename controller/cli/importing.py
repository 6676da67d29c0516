"""`linkpilot import`: turn measurements into a trace."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from controller.cli.options import Force, TraceOut, positive_seconds
from radio_adapters.support.errors import InputError
from radio_adapters.support.files import check_output
from radio_adapters.support.logs import printable

BAR_LINES = 100_000  # Fewer are read before a bar could be seen.


class DecimalMark(Enum):
    point = "point"
    comma = "comma"


class DateOrder(Enum):
    day_first = "day-first"
    month_first = "month-first"


class Blanks(Enum):
    above = "above"
    skip = "skip"


def import_(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", readable=False, help="CSV, an .xlsx workbook, or a packet log."
        ),
    ],
    out: TraceOut,
    step: Annotated[
        float | None,
        typer.Option(
            parser=positive_seconds,
            metavar="SECONDS",
            help="Average over steps this long. By default the data decides.",
        ),
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="HEADING=MEANING",
            help="Read a column, named or numbered, as if it had another heading: "
            "'ts=time (ms)', '4=loss (%)', 'x=ignore'. Repeat it for each.",
        ),
    ] = None,
    cells: Annotated[
        str | None,
        typer.Option(metavar="MEANING", help="What a wide table holds: success, loss or snr."),
    ] = None,
    rates: Annotated[
        str | None,
        typer.Option(
            "--rates",
            metavar="RATES",
            help="The rate of each MCS: 802.11a, 802.11n, testbed, a config, or '0=6.5,1=13'.",
        ),
    ] = None,
    decimal: Annotated[DecimalMark | None, typer.Option(help="The decimal mark.")] = None,
    dates: Annotated[DateOrder | None, typer.Option(help="How to read 01/02/2026.")] = None,
    blanks: Annotated[
        Blanks | None,
        typer.Option(help="For an empty time, channel or rate: repeat the one above, or skip."),
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="A workbook's sheet.")] = None,
    force: Force = False,
) -> None:
    """Turn measurements into a trace.

    It reads per-packet logs, counts, error rates, wide tables, sweeps and SNR. It prints how it
    read each column, and asks for a flag where it cannot tell.

    Example: linkpilot import measured.csv --out trace.csv --step 1
    """
    from controller.lab.importing import Hints, import_trace
    from radio_adapters.channels.trace_writer import write_trace

    _refuse_an_input(out, files)
    check_output(out, force)
    hints = Hints(
        step_s=step,
        columns=column or (),
        cells=cells,
        rates=rates,
        decimal=decimal.value if decimal else None,
        dates=dates.value if dates else None,
        blanks=blanks.value if blanks else None,
        sheet=sheet,
    )
    with _progress_bar() as progress:
        imported = import_trace(files, hints, progress)
    _refuse_an_input(out, imported.paths)
    trace = imported.trace
    write_trace(trace, out)
    width = max(len(heading) for heading, _ in imported.columns)
    for line in (
        f"Read {', '.join(map(str, imported.paths))}:",
        *(f"  {heading:{width}}  {how}" for heading, how in imported.columns),
        *imported.notes,
        f"Wrote {out}: steps × channels × rates = {' × '.join(map(str, trace.success.shape))}.",
    ):
        print(printable(line))


def _refuse_an_input(out: Path, inputs: list[Path]) -> None:
    if out.exists() and any(path.exists() and path.samefile(out) for path in inputs):
        raise InputError(f"{out} is being imported: give --out another name")


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error. If that is not a terminal, it is drawn once, at the end."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    bar = Progress(console=console, transient=console.is_terminal)
    task = bar.add_task("Reading")

    def advance(done: int, total: int) -> None:
        if total >= BAR_LINES:
            bar.start()
            bar.update(task, completed=done, total=total)

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()
