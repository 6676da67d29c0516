"""`linkpilot bounds`: the regret constants and the structure of a success table."""

from pathlib import Path
from typing import Annotated

import typer

from controller.cli.options import Json, Seed, seconds


def bounds(
    trace: Annotated[str, typer.Argument(metavar="TRACE", help="A trace file or a scenario.")],
    at: Annotated[
        float,
        typer.Option(parser=seconds, metavar="SECONDS", help="Take the table at this link time."),
    ] = 0.0,
    graph: Annotated[
        Path | None,
        typer.Option(metavar="FILE", readable=False, help="A graph in place of the paper's."),
    ] = None,
    seed: Seed = None,
    json: Json = False,
) -> None:
    """Print a success table's regret constants, its structure, and the policy that suits it.

    Example: linkpilot bounds office --at 2 --seed 1
    """
    from controller.cli.views.bounds import BoundsReport
    from controller.lab.experiment import load_air

    report = BoundsReport(load_air(trace, seed, graph=graph), at)
    print(report.as_json() if json else report.as_text())
