"""`linkpilot demo`: a radio and its daemon together."""

from pathlib import Path
from typing import Annotated

import typer

from controller.cli.options import POLICY_HELP, Json, Packets, Pair, Seed, WallDuration, given
from radio_adapters.support.errors import InputError


def demo(
    scenario: Annotated[
        str | None, typer.Argument(help="A scenario's name, a YAML file, or a trace.")
    ] = None,
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE", readable=False, help="Replay a trace.")
    ] = None,
    adapter: Annotated[
        str | None, typer.Option(metavar="NAME", help="loopback leaves the modem out.")
    ] = None,
    policy: Annotated[str | None, typer.Option(metavar="NAME", help=POLICY_HELP)] = None,
    pair: Pair = None,
    window: Annotated[str | None, typer.Option(metavar="W", help="The policy's window.")] = None,
    packets: Packets = None,
    duration: WallDuration = None,
    seed: Seed = None,
    json: Json = False,
) -> None:
    """Run a radio and its daemon on emulated air, with a live view.

    Example: linkpilot demo oven --packets 6000
    """
    from controller.cli.launchers.demo import run_demo
    from controller.config import load_channel, load_setup
    from controller.lab.experiment import with_policies

    if scenario and trace:
        raise InputError("give a scenario or --trace, not both")
    overrides = given(
        seed=seed,
        policy=given(window=window),
        radio=given(adapter=adapter, trace=trace and str(trace)),
    )
    setup = load_setup(None, overrides) if trace else load_channel(scenario or "office", overrides)
    (setup,) = with_policies(setup, [] if policy is None else [policy], pair)
    run_demo(setup, packets, duration, json)
