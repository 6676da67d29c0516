"""The air socket's messages as release be00223 writes and reads them, spelt out here."""

import math
import struct

import numpy as np
import pytest

from flowgraphs.frontends.emulated.legacy_air import LegacyInitiator, LegacyResponder
from flowgraphs.frontends.emulated.signal import CONTROL, Reply, Signal, Span
from flowgraphs.ofdm import TAIL_SAMPLES, Downconverter, Receiver, Upconverter, modulate
from radio_adapters.plan import Channel, Plan, Rate
from radio_adapters.spec import Band, RadioSpec

PLAN = Plan((Channel("a", 510e6), Channel("b", 511e6)), (Rate("qpsk-1/2", 0.6),), 1e6)
THERE, ACK, BACK = (modulate(payload, "qpsk-1/2", 0) for payload in (b"there", b"ack", b"back"))
bands = pytest.mark.parametrize(
    "band", [Band(1e6, None), Band(4e6, 510.5e6)], ids=["retuning", "mixing"]
)


def payloads(samples):
    return [got.payload for got in Receiver().feed(np.pad(samples, (0, TAIL_SAMPLES)))]


def cycles(spec):
    """Where the second channel lies in the band."""
    return (511e6 - spec.tuning_hz(1)) / spec.band.sample_rate_hz


def signal_of(spec, start, *bursts_and_rates):
    spans, end = [], 0
    for burst, rate in bursts_and_rates:
        spans.append(Span(1, rate, end, end := end + len(burst)))
    samples = np.concatenate([burst for burst, _ in bursts_and_rates])
    converted = Upconverter(spec.factor).convert(samples, cycles(spec))
    return Signal(spec.tuning_hz(1), start, spec.factor, converted, spans)


def heard(spec, signal):
    return payloads(Downconverter(spec.factor).convert(signal.samples, cycles(spec)))


@bands
def test_a_released_responder_gets_one_burst_and_its_answers_follow_that_burst(band):
    spec = RadioSpec(PLAN, band, 0.0, role="initiator")
    responder, asked = LegacyResponder(spec), signal_of(spec, 500, (THERE, 0))
    request = responder.request(asked, now=2000)
    times_s = (2500 + len(THERE)) / 1e6, len(THERE) / 1e6
    assert struct.unpack_from("<ddd", request) == pytest.approx((511e6, *times_s))
    assert payloads(np.frombuffer(request, np.complex64, offset=24)) == [b"there"]

    parts = [
        struct.pack("<qd", rate, len(burst) / 1e6) + burst.tobytes()
        for rate, burst in ((-1, ACK), (0, BACK))
    ]
    (answer,) = responder.reply(asked, parts).signals
    assert (answer.start, [span.rate for span in answer.spans]) == (asked.end, [CONTROL, 0])
    assert heard(spec, answer) == [b"ack", b"back"]
    assert responder.reply(asked, []) == Reply()


@bands
def test_a_released_initiator_is_answered_once_its_burst_has_arrived_whole(band):
    spec = RadioSpec(PLAN, band, 0.0, role="responder")
    initiator, airtime_s = LegacyInitiator(spec), len(THERE) / 1e6
    initiator.take_request(
        struct.pack("<ddd", 511e6, 0.01 + airtime_s, airtime_s) + THERE.tobytes()
    )
    steps = [initiator.next_step()]
    while initiator.has_steps:
        assert initiator.take_reply(Reply(stop=100)) is None
        steps.append(initiator.next_step())
    (arrival,) = (signal for step in steps for signal in step.signals)
    assert heard(spec, arrival) == [b"there"]
    assert sum(step.length for step in steps) >= 10_000 + len(THERE)

    answers = signal_of(spec, 0, (ACK, CONTROL), (BACK, 0))
    first, *parts = initiator.take_reply(Reply(signals=[answers]))
    assert first == b""
    headers = [struct.unpack_from("<qd", part) for part in parts]
    assert headers == [(-1, len(ACK) / 1e6), (0, len(BACK) / 1e6)]
    bursts = [np.frombuffer(part, np.complex64, offset=16) for part in parts]
    assert list(map(payloads, bursts)) == [[b"ack"], [b"back"]]


@pytest.mark.parametrize(
    "message",
    [b"", struct.pack("<ddd", 511e6, 1, 1), struct.pack("<ddd", 511e6, math.nan, 1) + bytes(8)],
    ids=["empty", "no samples", "no time"],
)
def test_a_request_that_is_no_burst_is_refused(message):
    initiator = LegacyInitiator(RadioSpec(PLAN, Band(1e6, None), 0.0, role="responder"))
    with pytest.raises(ValueError, match=r"no burst|offset"):
        initiator.take_request(message)
    assert not initiator.has_steps
