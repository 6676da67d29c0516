from random import Random
from unittest.mock import Mock

import pytest

from flowgraphs.mac import stop_and_wait, streaming
from flowgraphs.mac.interface import Clock, Packet, Turn, TxStatus
from flowgraphs.transceiver.endpoint import Endpoint
from radio_adapters.protocol import messages
from radio_adapters.radio import SendTiming
from tests.bed.air import spec_for as streaming_spec
from tests.flowgraphs.mac.stop_and_wait.air import spec_for as stop_and_wait_spec

CLOCK = Clock(0, 0, 0)  # An emulator's may stand still while users' data grows old.


@pytest.fixture
def wall(monkeypatch):
    monkeypatch.setattr("flowgraphs.transceiver.endpoint.time", wall := Mock())
    wall.monotonic.return_value = 100.0
    return wall


class Radio:
    """An endpoint and its MAC, whose commands and events pass through the protocol's codec."""

    def __init__(self, mac, role):
        if mac == "streaming":
            self.spec = streaming_spec(role, retunes=False, keyed=False)
            self.mac = streaming.StreamingMac(self.spec, None, Random(0))
        else:
            self.spec = stop_and_wait_spec(retunes=False, role=role)
            station = stop_and_wait.ROLES[role](self.spec, None, Random(0))
            self.mac = stop_and_wait.StopAndWait(self.spec, station)
        self.endpoint = Endpoint(self.spec, self.mac, self._publish, lambda: None)
        self.events, self.turns = [], []

    def send(self, seq, life_s):
        encoder = messages.SendEncoder(1, 510e6, self.spec.mcs(0), None)
        frame = encoder.encode(seq, bytes(1500), SendTiming(life_s))
        self.endpoint.command(*messages.decode_command(frame), CLOCK)

    def step(self):
        self.endpoint.update_mac()
        self.mac.step(CLOCK)
        for action in self.mac.take_actions():
            if isinstance(action, TxStatus):
                self.endpoint.report(action, CLOCK)
            elif isinstance(action, Turn):
                self.turns.append(action)

    def _publish(self, session, message):
        self.events.append(messages.decode_event(messages.encode(session, message))[1])


@pytest.mark.parametrize(
    ("mac", "role"),
    [("stop-and-wait", "responder"), ("streaming", "initiator"), ("streaming", "responder")],
)
def test_a_packet_that_waits_for_the_other_station_is_given_up_at_its_age(wall, mac, role):
    radio = Radio(mac, role)
    for seq, life_s in enumerate([None, 0.2, 9]):
        radio.send(seq, life_s)
    radio.step()
    assert radio.events == []
    wall.monotonic.return_value += 0.21
    radio.step()
    assert [(each.seq, each.result, each.expired) for each in radio.events] == [(1, "fault", True)]
    assert (radio.events[0].freq_hz, len(radio.endpoint.held)) == (None, 2)


@pytest.mark.parametrize("mac", ["stop-and-wait", "streaming"])
@pytest.mark.parametrize(("life_s", "is_sent"), [(0.001, False), (0.1, True)])
def test_a_packet_is_sent_only_if_it_can_end_within_its_life(wall, mac, life_s, is_sent):
    radio = Radio(mac, "bench")
    radio.send(0, life_s)
    radio.step()
    assert bool(radio.turns) == is_sent
    assert [each.expired for each in radio.events] == ([] if is_sent else [True])


@pytest.mark.parametrize(
    ("role", "pair"), [("responder", (550e6, "16qam-1/2")), ("initiator", (None, None))]
)
def test_a_polled_responder_names_the_pair_that_it_used(role, pair):
    radio = Radio("stop-and-wait", role)
    radio.send(0, None)
    radio.endpoint.report(TxStatus(Packet(1, 0, 2, 1, b"x"), "ack"), CLOCK)
    assert [(each.freq_hz, each.mcs) for each in radio.events] == [pair]
