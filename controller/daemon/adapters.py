"""The adapters that a config can name."""

from collections.abc import Callable

from controller.config import Setup
from radio_adapters.loopback import LoopbackRadio
from radio_adapters.radio import Radio
from radio_adapters.zeromq import ZeroMqRadio


def _zeromq(setup: Setup) -> Radio:
    settings = setup.config.radio
    retain = setup.config.traffic.kind != "saturate"
    return ZeroMqRadio(setup.plan, settings.commands, settings.events, setup.timeout_s, retain)


def _loopback(setup: Setup) -> Radio:
    realtime = setup.config.radio.realtime
    if realtime is None:  # Users' traffic comes in real time.
        realtime = setup.config.traffic.kind != "saturate"
    return LoopbackRadio(setup.plan, setup.trace(), setup.seed, realtime)


ADAPTERS: dict[str, Callable[[Setup], Radio]] = {
    "zeromq": _zeromq,
    "loopback": _loopback,
    "lyrtech": _zeromq,  # Its bridge is a radio like any other.
}


def open_radio(setup: Setup) -> Radio:
    return ADAPTERS[setup.config.radio.adapter](setup)
