"""`linkpilot export`: write a scenario's air as a trace."""

from typing import Annotated

import typer

from controller.cli.options import Force, Seed, Speed, TraceOut
from radio_adapters.support.files import check_output


def export(
    scenario: Annotated[str, typer.Argument(help="A scenario's name, or a YAML file.")],
    out: TraceOut,
    speed: Speed = None,
    seed: Seed = None,
    force: Force = False,
) -> None:
    """Write a scenario's air as a trace.

    Example: linkpilot export testbed --seed 1 --out testbed.csv
    """
    from controller.lab.experiment import load_air
    from radio_adapters.channels.trace_writer import write_trace

    check_output(out, force)
    setup = load_air(scenario, seed, speed)
    write_trace(setup.trace(), out)
    if seed is None and not setup.recorded:
        typer.echo(f"The air was drawn with --seed {setup.seed}.", err=True)
