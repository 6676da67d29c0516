"""`linkpilot demo`: a radio and its daemon together."""

import math
import sys
import time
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
    from controller.cli.views.link import print_summary, watching
    from controller.config import load_channel, load_setup
    from controller.daemon.loop import Limits
    from controller.lab.experiment import with_policies
    from controller.launchers.demo import running_demo, usual_limits
    from controller.telemetry.status import status_of

    if scenario and trace:
        raise InputError("give a scenario or --trace, not both")
    overrides = given(
        seed=seed,
        policy=given(window=window),
        radio=given(adapter=adapter, trace=trace and str(trace)),
    )
    setup = load_setup(None, overrides) if trace else load_channel(scenario or "office", overrides)
    (setup,) = with_policies(setup, [] if policy is None else [policy], pair)
    started_s, live = time.monotonic(), sys.stdout.isatty() and not json
    with (
        running_demo(setup, live) as daemon,
        watching(lambda: status_of(daemon), live, sys.stderr if json else sys.stdout) as ticker,
    ):
        daemon.on_tick.append(ticker.tick)
        if packets or duration:
            daemon.run(Limits(packets or math.inf, duration or math.inf))
        else:
            daemon.run(usual_limits(setup, time.monotonic() - started_s))
    print_summary(daemon.summary(), json)
