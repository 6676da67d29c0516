"""A demo's processes: a radio for each station, on free ports, and the first one's daemon."""

import logging
import math
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from controller.config import Setup
from controller.config.addresses import Address
from controller.daemon.loop import Daemon, Limits
from controller.daemon.service import serving
from controller.launchers.flowgraph import HOW_TO_GET_IT, find_python, running_radio
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.logs import start_logging

log = logging.getLogger(__name__)

DEMO_S = 52.0  # with the time to start and stop, under a minute
STATIONARY_S = 2.0  # of link time, on a table that never changes


@contextmanager
def running_demo(setup: Setup, live: bool) -> Iterator[Daemon]:
    """A daemon that is ready to run. A `live` one keeps to the wall clock, to be watched."""
    if setup.config.radio.frontend != "emulated":
        raise InputError("a demo is emulated: for a device, use `linkpilot radio` and `run`")
    if setup.config.radio.adapter == "lyrtech":
        raise InputError(
            "a demo uses zeromq or loopback: for a board, use `linkpilot radio` and `run`"
        )
    start_logging("daemon", setup.config.log.format)
    python = None
    if setup.config.radio.adapter == "zeromq":
        python = find_python(setup.config.radio.python)
        if python is None:
            log.warning("%s. This demo runs on the loopback adapter.", HOW_TO_GET_IT)
    adapter = "zeromq" if python else "loopback"
    stations = _stations(setup.changed(radio={"adapter": adapter, "realtime": live or None}))

    with ExitStack() as stack:
        radios = [stack.enter_context(running_radio(python, s)) for s in stations[::-1] if python]
        daemon = stack.enter_context(serving(stations[0]))

        def watch_radios() -> None:
            for radio in radios:
                if radio.poll() is not None:
                    raise RunError(f"the radio process ended with status {radio.returncode}")

        daemon.on_tick.append(watch_radios)
        yield daemon


def usual_limits(setup: Setup, spent_s: float) -> Limits:
    """One pass over the air, in what is left of a minute after `spent_s` on starting."""
    pass_s = setup.recorded.duration_s if setup.recorded else setup.air.duration
    return Limits(wall_s=DEMO_S - spent_s, link_s=pass_s if math.isfinite(pass_s) else STATIONARY_S)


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
