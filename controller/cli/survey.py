"""`linkpilot survey`: measure every pair, and write a trace."""

import math
from itertools import islice
from json import dumps
from typing import Annotated

import typer

from controller.cli.options import (
    ConfigFile,
    Force,
    Json,
    Seed,
    Streaming,
    TraceOut,
    WallDuration,
    given,
)
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.files import check_output
from radio_adapters.support.logs import start_logging

DEFAULT_ROUNDS = 100
PACKETS_PER_PAIR = 10  # as in the paper


def survey(
    config: ConfigFile,
    out: TraceOut,
    rounds: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help=f"{DEFAULT_ROUNDS}, unless --duration is given."),
    ] = None,
    duration: WallDuration = None,
    streaming: Streaming = False,
    seed: Seed = None,
    force: Force = False,
    json: Json = False,
) -> None:
    """Send 10 packets on every pair in each round, and write a trace that `simulate` replays.

    Example: linkpilot survey loopback.yaml --rounds 20 --out office.csv
    """
    from controller.config import load_setup
    from controller.daemon.service import serving
    from controller.lab.streaming import StreamingLoopback, as_streaming
    from controller.lab.survey import SurveyFile, survey_rounds

    setup = load_setup(config, given(seed=seed))
    setup = setup.with_policy("static", setup.folder).changed(traffic={"kind": "saturate"})
    if setup.traits.follows_peer:
        raise InputError(f"{config}: a responder only answers: survey from the initiator")
    if streaming:
        if setup.config.radio.adapter != "loopback":
            raise InputError(
                f"{config}: --streaming is for the loopback adapter: "
                "a radio streams if its config has radio.mac: streaming"
            )
        setup = as_streaming(setup)
    check_output(out, force)
    start_logging("survey", setup.config.log.format)
    file = SurveyFile(out, setup.plan)
    with serving(setup) as daemon:
        if streaming:
            daemon.radio = StreamingLoopback(setup, setup.trace())
        measured = survey_rounds(daemon, PACKETS_PER_PAIR, duration or math.inf)
        for time_s, success in islice(measured, rounds or (None if duration else DEFAULT_ROUNDS)):
            file.append(time_s, success)
    if not file.rounds:
        raise RunError(f"no round was finished, so {out} was not written")
    summary = daemon.summary()
    if json:
        print(
            dumps(summary.as_json() | {"policy": "survey", "rounds": file.rounds, "out": str(out)})
        )
    else:
        print(f"{out}: {file.rounds} rounds over {summary.link_time_s:.2f} s of link time")
