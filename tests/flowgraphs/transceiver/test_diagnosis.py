"""A responder's receiver is given another station's calls, spoilt in one way each."""

from dataclasses import replace

import numpy as np
import pytest

from flowgraphs.frontends.base import FrontEnd
from flowgraphs.frontends.lead import Lead
from flowgraphs.mac.streaming.fields import Ability
from flowgraphs.transceiver.core import Transceiver
from radio_adapters.plan import Channel, Plan, Rate
from radio_adapters.protocol.messages import Hello, Send
from radio_adapters.spec import Band, RadioSpec

WIDTH_HZ, PIECE, SECONDS = 100e3, 2048, 2.3
PLAN = Plan((Channel("915 MHz", 915e6),), (Rate("qpsk-1/2", 0.06),), WIDTH_HZ)
SPEC = RadioSpec(PLAN, Band(WIDTH_HZ, 915e6), 0.1, round_trip_is_stated=True)
LENGTH = round(SECONDS * WIDTH_HZ)
MACS = ["streaming", "stop-and-wait"]


class Tape(FrontEnd):
    """Plays what it is given to the receiver, and records the transmitter."""

    def __init__(self, spec):
        super().__init__(spec, Lead(WIDTH_HZ, 0.05))
        self.recorded = np.zeros(2 * LENGTH, np.complex64)
        self._position = 0

    def take(self, samples, restart):
        self._position += len(samples)
        return samples, self._position - len(samples)

    def now(self):
        return self._position

    def transmit(self, modulated):
        self.recorded[modulated.start : modulated.end] = modulated.samples

    def connect(self, graph, sink): ...
    def tune(self, tx_hz, rx_hz): ...
    def close(self): ...


def noise(dbfs, seed=1):
    parts = np.random.default_rng(seed).standard_normal(2 * LENGTH, np.float32)
    return parts.view(np.complex64) * np.float32(10 ** (dbfs / 20) / 2**0.5)


def run(spec, samples):
    """Gives what the station sent, and the outage cause that it then tells its daemon of."""
    tape, messages = Tape(spec), []
    station = Transceiver(spec, tape, lambda _, message: messages.append(message))
    for seq, at in enumerate(range(0, LENGTH, PIECE)):
        if spec.role == "initiator" and not station.endpoint.held:
            station.command(
                [(1, Send(seq, spec.plan.channels[-1].freq_hz, "qpsk-1/2", bytes(100)))]
            )
        station.receive(samples[at : at + PIECE], None)
    station.command([(1, Hello())])
    hello = [message for message in messages if isinstance(message, Hello)][-1]
    return tape.recorded[:LENGTH], hello.readings.outage_cause


def calls(mac, **changes):
    return run(replace(SPEC, **{"mac": mac, "role": "initiator"} | changes), noise(-60, 2))[0]


def outage_cause(mac, samples, **changes):
    spec = replace(SPEC, **{"mac": mac, "role": "responder"} | changes)
    return run(spec, (samples + noise(-60)).astype(np.complex64))[1]


@pytest.fixture(params=MACS)
def mac(request):
    return request.param


def test_a_link_that_is_up_has_no_outage_cause(mac):
    assert outage_cause(mac, calls(mac)) is None


def test_only_noise_is_told_from_a_receivers_own_dc(mac):
    assert outage_cause(mac, 0.05) == "noise"


def test_energy_without_a_preamble(mac):
    is_on = np.arange(LENGTH) % 20_000 < 5000
    assert outage_cause(mac, noise(-40, 3) * is_on) == "energy"


def test_clipping(mac):
    loud = (calls(mac) + noise(10, 3)).view(np.float32)
    assert outage_cause(mac, loud.clip(-1, 1).view(np.complex64)) == "clipping"


def test_preambles_without_payloads(mac):
    samples = calls(mac)
    is_on = np.convolve(abs(samples) > 0, np.ones(500))[:LENGTH] > 499
    assert outage_cause(mac, np.where(is_on, noise(-12, 3), samples)) == "preambles"


def test_another_links_frames(mac):
    assert outage_cause(mac, calls(mac, link_id=2)) == "other_link"


@pytest.mark.parametrize(
    ("mac", "theirs", "ours"),
    [(mac, theirs, "b") for mac in MACS for theirs in ("a", None)] + [("streaming", "a", None)],
)
def test_a_wrong_key(mac, tmp_path, theirs, ours):
    for name in "ab":
        (tmp_path / name).write_text(name * 32)
    theirs, ours = (name and str(tmp_path / name) for name in (theirs, ours))
    assert outage_cause(mac, calls(mac, key_path=theirs), key_path=ours) == "key"


def test_another_mac(mac):
    assert outage_cause(mac, calls(MACS[1 - MACS.index(mac)])) == "other_mac"


@pytest.mark.parametrize(
    ("theirs", "ours"), [("long", "short"), ("dense", "short"), ("short", "dense")]
)
def test_another_waveform(mac, theirs, ours):
    samples = calls(mac, plan=replace(PLAN, waveform=theirs))
    assert outage_cause(mac, samples, plan=replace(PLAN, waveform=ours)) == "other_waveform"


def test_a_station_that_cannot_decode_the_list(monkeypatch):
    plan = replace(PLAN, rates=(Rate("qpsk-1/2-ldpc", 0.06),))
    assert outage_cause("streaming", calls("streaming"), plan=plan) is None
    monkeypatch.setattr("flowgraphs.mac.streaming.mac.OWN_ABILITIES", Ability.NONE)
    assert outage_cause("streaming", calls("streaming"), plan=plan) == "no_ldpc"


def test_another_plan(mac):
    plan = replace(PLAN, channels=(*PLAN.channels, Channel("near it", 915.001e6)))
    assert outage_cause(mac, calls(mac, plan=plan)) == "other_plan"


def test_two_initiators(mac):
    assert outage_cause(mac, np.roll(calls(mac), 5000), role="initiator") == "same_role"
