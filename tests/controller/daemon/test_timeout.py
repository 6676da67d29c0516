"""The default `radio.timeout` follows the plan, and all its users take that one value."""

from unittest.mock import patch

import pytest

from controller.config import load_setup
from controller.daemon.adapters import open_radio
from controller.daemon.loop import Limits
from controller.traffic import segments
from radio_adapters.radio import Received
from tests.controller.stand_ins import LINK, UDP, ScriptedSocket, SerialRadio, daemon_on

STREAMING = {"mac": "streaming", "role": "initiator"}
NARROW = LINK | {"bandwidth": "125 kHz"}


def narrow_setup():
    return load_setup(None, {"link": NARROW, "radio": STREAMING, "traffic": UDP})


@pytest.mark.parametrize(
    ("link", "radio", "timeout_s"),
    [
        (NARROW, {}, 1),
        (LINK, STREAMING, 1.25),
        (NARROW, STREAMING, 8),
        (NARROW, STREAMING | {"timeout": "0.3 s"}, 0.3),
    ],
)
def test_a_narrow_streaming_link_waits_longer_unless_its_timeout_is_stated(link, radio, timeout_s):
    assert load_setup(None, {"link": link, "radio": radio}).timeout_s == pytest.approx(timeout_s)


@pytest.mark.parametrize(("share", "faults"), [(0.95, 0), (1.05, 1)])
def test_a_packet_is_a_fault_only_after_that_time(clock, share, faults):
    daemon = daemon_on(SerialRadio(clock, 0, lambda _: None), link=NARROW, radio=STREAMING)
    daemon.run(Limits(packets=1, wall_s=share * daemon.setup.timeout_s))
    assert daemon.summary().faults == faults


def test_the_adapter_allows_the_radio_as_long_a_silence():
    with patch("controller.daemon.adapters.ZeroMqRadio") as adapter:
        open_radio(setup := narrow_setup())
    assert setup.timeout_s in adapter.call_args.args


def test_after_a_reload_a_missing_segment_is_awaited_for_the_new_plans_timeout(clock):
    radio, socket = SerialRadio(clock, 0, lambda _: "ack"), ScriptedSocket(clock)
    daemon = daemon_on(radio, socket, radio=STREAMING, traffic=UDP)
    setup = narrow_setup()
    daemon.reconfigure(setup, setup.make_policy(), None)
    second = segments.Segment(7, 1, 0, ((True, True, b"after the hole"),))
    daemon.traffic.receive(Received(segments.pack(second)), clock.now_s)
    daemon.run(Limits(wall_s=setup.config.traffic.max_age + setup.timeout_s - 0.5))
    assert socket.written == []
    daemon.run(Limits(wall_s=1))
    assert socket.written == [b"after the hole"]
