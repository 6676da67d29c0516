"""Two stations with both gain loops, on the emulated device. An SNR of 76 dB is a cable."""

import threading
from contextlib import ExitStack
from dataclasses import replace
from itertools import count
from random import Random
from unittest.mock import patch

import pytest

from flowgraphs.frontends.emulated import EmulatedFrontEnd
from flowgraphs.frontends.emulated.propagation import AirPath
from flowgraphs.transceiver.emulated import EmulatedTransceiver
from radio_adapters.channels.air import Air, Tone
from radio_adapters.protocol.messages import Hello, Send
from radio_adapters.radio import Outcome
from radio_adapters.spec import Device
from tests.bed.air import RATE_HZ, STATIONS, spec_for
from tests.bed.released import released_mac

CEILING_DB = 76
BOTH_LOOPS = Device(tx_gain=CEILING_DB, rx_gain="auto", power_control=True)
FASTEST, FASTEST_NEEDS_DB = "64qam-5/6", 20


class Station:
    """A radio, and a daemon that keeps it supplied with packets at one MCS."""

    def __init__(self, spec):
        self.mcs, self.outcomes, self.gains = None, [], []
        self.frontend = EmulatedFrontEnd(spec)
        self.radio = EmulatedTransceiver(spec, self.frontend, self._publish)
        self.frontend.serve(self.radio)
        self._freq_hz, self._seqs = spec.plan.channels[0].freq_hz, count()
        self.radio.command([(1, Hello())])

    @property
    def readings(self):
        self.radio.command([(1, Hello())])
        return self._readings

    def step(self):
        endpoint = self.radio.endpoint
        while self.mcs and len(endpoint.held) < (endpoint.credit.ahead or 1):
            self.radio.command([(1, Send(next(self._seqs), self._freq_hz, self.mcs, bytes(1400)))])
        if (piece := self.frontend._clock.next_piece()) is None:
            return False
        self.radio.receive(piece, None)
        if [gains := dict(self.radio._gains.gains_db)] != self.gains[-1:]:
            self.gains.append(gains)
        return True

    def results(self, since_s):
        return [each.result for each in self.outcomes if each.time_s > since_s]

    def _publish(self, _, message):
        if isinstance(message, Outcome):
            self.outcomes.append(message)
        elif isinstance(message, Hello):
            self._readings = message.readings


class Link(ExitStack):
    """`loss_db` is more path loss, which a test may change at any time."""

    def __init__(self, folder, air, released=None, **devices):
        super().__init__()
        self.loss_db = 0
        self.enter_context(patch.object(AirPath, "_fade", lambda _, signal: self._weaken(signal)))
        shared = {"air": air, "air_socket": f"ipc://{folder}/air", "parent_pid": 1}
        shared["frontend"] = "emulated"
        for role in reversed(STATIONS):
            spec = spec_for(role, keyed=False, device=devices.get(role, BOTH_LOOPS), **shared)
            with ExitStack() as stack:
                if role == released:
                    mac = released_mac(spec := replace(spec, device=Device()), None, Random(1))
                    stack.enter_context(
                        patch("flowgraphs.transceiver.core.make_mac", lambda _, mac=mac: mac)
                    )
                setattr(self, role, Station(spec))
        self.initiator.mcs = FASTEST
        thread = threading.Thread(target=lambda: all(iter(self.responder.step, False)))
        thread.start()
        self.callback(thread.join)
        self.callback(self.responder.frontend.close)

    @property
    def now_s(self):
        return self.initiator.frontend.now() / RATE_HZ

    def run(self, seconds):
        """Gives the time at which it began."""
        began_s = self.now_s
        while self.now_s < began_s + seconds:
            self.initiator.step()
        return began_s

    def run_until(self, condition, within_s):
        deadline_s = self.now_s + within_s
        while not condition():
            assert self.now_s < deadline_s
            self.run(0.02)

    def meet(self):
        self.run_until(lambda: "ack" in self.initiator.results(0), within_s=5)

    def _weaken(self, signal):
        return signal.samples * 10 ** (-self.loss_db / 20)


@pytest.fixture
def link(tmp_path_factory):
    with ExitStack() as stack:
        folder = tmp_path_factory.mktemp("air")
        yield lambda air, **options: stack.enter_context(Link(folder, air, **options))


@pytest.mark.parametrize("snr_db", [100, 76, 41])
def test_a_strong_link_settles_at_the_power_that_the_fastest_mcs_needs(link, snr_db):
    link = link(Air(snr=snr_db))
    link.meet()
    link.run(1.6)
    before = len(link.initiator.gains)
    assert set(link.initiator.results(link.run(1))) == {"ack"}
    assert len(link.initiator.gains) - before <= 2  # A last small step of each gain is no chatter.
    for station in link.initiator, link.responder:  # The responder is quiet.
        readings = station.readings
        assert 3 < snr_db - (CEILING_DB - readings.tx_gain_db) - FASTEST_NEEDS_DB < 13
        assert -29 < readings.rx_level_dbfs < -15
        assert (readings.rx_clipping, readings.sessions) == (0, 1)


def test_a_very_weak_station_is_found_and_never_passes_its_ceiling(link):
    link = link(Air(snr=(-20, 6, -20)), initiator=replace(BOTH_LOOPS, tx_gain=60.5))
    link.run_until(lambda: link.initiator.readings.tx_snr_db is not None, within_s=5)
    assert {gains["tx"] for gains in link.initiator.gains} == {60.5}
    assert link.responder.readings.rx_gain_db > 70


def test_no_packet_is_lost_to_the_changes_that_follow_a_path_as_it_comes_and_goes(link):
    link = link(Air(snr=60))
    link.responder.mcs = FASTEST
    link.meet()
    link.run(0.8)
    began_s, before = link.now_s, len(link.initiator.gains)
    for link.loss_db in (*range(10), *range(10, -1, -2)):
        link.run(0.15)
    assert len(link.initiator.gains) - before >= 2
    assert {*link.initiator.results(began_s), *link.responder.results(began_s)} == {"ack"}


@pytest.mark.parametrize("loss_db", [20, 45])  # The second silences the control frames too.
def test_a_sudden_loss_costs_under_a_second(link, loss_db):
    link = link(Air(snr=76))
    link.meet()
    link.run(0.8)
    link.loss_db = loss_db
    assert set(link.initiator.results(link.run(0.95))) != {"ack"}
    assert set(link.initiator.results(link.run(0.3))) == {"ack"}


def test_power_stays_above_a_narrow_interferer(link):
    link = link(Air(snr=70, tones=(Tone(channel=1, offset=200e3, power=-40),)))
    link.meet()
    link.run(0.8)
    assert CEILING_DB - 16 < link.initiator.readings.tx_gain_db < CEILING_DB


def test_a_station_with_fixed_gains_reports_to_one_that_controls_its_power(link):
    link = link(Air(snr=50), responder=Device(tx_gain=30, rx_gain=30))
    link.meet()
    link.run(0.5)
    assert link.initiator.readings.tx_gain_db < CEILING_DB - 15
    assert link.responder.gains == [{"tx": 30, "rx": 30}]


@pytest.mark.parametrize("released", STATIONS)
def test_with_a_released_station_power_stays_put_and_the_receiver_still_follows(link, released):
    link = link(Air(snr=60), released=released)
    link.meet()
    link.run(0.3)
    assert set(link.initiator.results(link.run(0.3))) == {"ack"}
    ours = link.responder if released == "initiator" else link.initiator
    assert {gains["tx"] for gains in ours.gains} == {CEILING_DB}


def test_a_search_tries_the_whole_range_and_takes_no_gain_for_an_interferer(link):
    link = link(Air(snr=-20))
    link.run(2.1)
    for station in link.initiator, link.responder:
        assert {gains["rx"] for gains in station.gains} == {0, 45, 90}
        assert station.readings.outage_cause == "noise"
