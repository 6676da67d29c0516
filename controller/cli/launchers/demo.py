"""A demo from start to end: free ports, the radio process, the view and the summary."""

import logging
import math
import socket
import sys
import time
from contextlib import ExitStack

from controller.cli.launchers.flowgraph import HOW_TO_GET_IT, find_python, running_radio
from controller.cli.views.link import print_summary, watching
from controller.config import Setup
from controller.config.addresses import Address
from controller.daemon.loop import Limits
from controller.daemon.service import serving
from controller.telemetry.status import status_of
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.logs import start_logging

log = logging.getLogger(__name__)

DEMO_S = 52.0  # with the time to start and stop, under a minute
STATIONARY_S = 2.0  # of link time, on a table that never changes


def run_demo(setup: Setup, packets: int | None, duration_s: float | None, json: bool) -> None:
    if setup.config.radio.frontend != "emulated":
        raise InputError("a demo is emulated: for a device, use `linkpilot radio` and `run`")
    if setup.config.radio.adapter == "lyrtech":
        raise InputError(
            "a demo uses zeromq or loopback: for a board, use `linkpilot radio` and `run`"
        )
    started = time.monotonic()
    start_logging("daemon", setup.config.log.format)
    python = None
    if setup.config.radio.adapter == "zeromq":
        python = find_python(setup.config.radio.python)
        if python is None:
            log.warning("%s. This demo runs on the loopback adapter.", HOW_TO_GET_IT)
    live = sys.stdout.isatty() and not json
    adapter = "zeromq" if python else "loopback"
    stations = _stations(setup.changed(radio={"adapter": adapter, "realtime": live or None}))

    with ExitStack() as stack:
        radios = [stack.enter_context(running_radio(python, s)) for s in stations[::-1] if python]
        daemon = stack.enter_context(serving(stations[0]))
        stream = sys.stderr if json else sys.stdout
        ticker = stack.enter_context(watching(lambda: status_of(daemon), live, stream))

        def watch_radios() -> None:
            for radio in radios:
                if radio.poll() is not None:
                    raise RunError(f"the radio process ended with status {radio.returncode}")

        daemon.on_tick += watch_radios, ticker.tick
        if packets or duration_s:
            daemon.run(Limits(packets or math.inf, duration_s or math.inf))
        else:
            left_s = DEMO_S - (time.monotonic() - started)
            daemon.run(Limits(wall_s=left_s, link_s=_one_pass_s(setup)))
    print_summary(daemon.summary(), json)


def _one_pass_s(setup: Setup) -> float:
    duration_s = setup.recorded.duration_s if setup.recorded else setup.air.duration
    return duration_s if math.isfinite(duration_s) else STATIONARY_S


def _stations(setup: Setup) -> list[Setup]:
    """A setup for each station, on free ports. The first is the one whose daemon runs."""
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(5)]
        air_socket, *free = (f"tcp://{Address(*probe.getsockname())}" for probe in probes)
    roles = ["initiator", "responder"] if setup.traits.has_peer else ["bench"]
    return [
        setup.changed(
            radio={
                "role": role,
                "commands": free.pop(),
                "events": free.pop(),
                "air_socket": air_socket,
            },
            metrics={"listen": Address("127.0.0.1", 0)},
        )
        for role in roles
    ]
