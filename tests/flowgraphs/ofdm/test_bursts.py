"""Frames that share a preamble."""

import numpy as np
import pytest

from flowgraphs.frontends.emulated.impairments import impair, noise
from flowgraphs.ofdm import BURST_POWER, Receiver, modulate_burst
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.waveform import WAVEFORMS

every_waveform = pytest.mark.parametrize("waveform", WAVEFORMS.values(), ids=WAVEFORMS)
JUNK = {
    "noise": lambda count, rng: noise(count, 10 * BURST_POWER, rng),
    "silence": lambda count, rng: 0,
    "tone": lambda count, rng: np.exp(0.7j * np.arange(count)),
    "overflow": lambda count, rng: 1e30,
}


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def turn(rng, name="64qam-5/6", packets=11):
    """A control frame, and then full packets."""
    control = (rng.bytes(40), MCS_BY_NAME["bpsk-1/2"], 0)
    return [control, *((rng.bytes(1524), MCS_BY_NAME[name], 1 + n) for n in range(packets))]


def frame_ends(frames, waveform):
    lengths = [waveform.frame_samples(mcs, len(payload)) for payload, mcs, _ in frames]
    return waveform.training_samples + np.cumsum(lengths)


@every_waveform
@pytest.mark.parametrize("ppm", [-50, 50])
@pytest.mark.parametrize(
    ("name", "snr_db"), [("64qam-5/6", 25), ("16qam-3/4", 17), ("256qam-5/6-ldpc", 26)]
)
def test_every_frame_of_a_long_burst_arrives_as_the_clocks_drift(waveform, ppm, name, snr_db, rng):
    frames = turn(rng, name)
    burst = modulate_burst(frames, waveform.name)
    heard = impair(np.pad(burst, (0, waveform.tail_samples)), snr_db, rng, clock_offset_ppm=ppm)
    received = Receiver(waveform.name).feed(heard)
    assert [(got.payload, got.mcs, got.seq) for got in received] == frames
    assert [got.cfo for got in received] == pytest.approx([0.001] * len(frames), abs=1e-4)


@every_waveform
@pytest.mark.parametrize("spoilt", [0, 2])
@pytest.mark.parametrize("junk", JUNK.values(), ids=JUNK)
def test_a_frame_that_fails_does_not_lose_those_after_it(waveform, spoilt, junk, rng):
    frames = [(rng.bytes(1500), MCS_BY_NAME["qpsk-1/2"], seq) for seq in range(4)]
    burst, ends = modulate_burst(frames, waveform.name), frame_ends(frames, waveform)
    heard = impair(burst, 10, rng, clock_offset_ppm=50, max_delay_samples=1)
    length = waveform.payload_symbols(frames[0][1], 1500) * waveform.symbol_samples - 160
    heard[ends[spoilt] - length : ends[spoilt] - 10] = junk(length - 10, rng)
    receiver = Receiver(waveform.name)
    assert [got.seq for got in receiver.feed(heard)] == [n for n in range(4) if n != spoilt]
    assert (receiver.preambles, receiver.bad_headers, receiver.bad_payloads) == (1, 0, 1)


@every_waveform
def test_a_header_that_fails_ends_its_burst_and_is_counted(waveform, rng):
    frames = turn(rng, packets=3)
    burst, ends = modulate_burst(frames, waveform.name), frame_ends(frames, waveform)
    spoilt = burst.copy()
    spoilt[ends[1] : ends[1] + 320] = noise(320, BURST_POWER, rng)
    receiver = Receiver(waveform.name)
    received = receiver.feed(impair(np.concatenate([spoilt, burst]), 30, rng))
    assert [got.seq for got in received] == [0, 1, 0, 1, 2, 3]
    assert (receiver.preambles, receiver.bad_headers, receiver.bad_payloads) == (2, 1, 0)


@every_waveform
def test_each_frame_is_delivered_as_it_ends_and_says_where_it_lay(waveform, rng):
    frames = turn(rng, packets=3)
    burst, ends = modulate_burst(frames, waveform.name), frame_ends(frames, waveform)
    assert len(burst) == ends[-1]
    receiver = Receiver(waveform.name)
    receiver.feed(burst[:3000])
    receiver.skip(7000)
    assert not receiver.receiving

    pieces = np.split(
        np.pad(burst, (500, waveform.tail_samples)), ends + 500 + waveform.tail_samples
    )
    for piece, end in zip(pieces, ends, strict=False):
        (got,) = receiver.feed(piece)
        assert got.burst_start == pytest.approx(10_500, abs=2)
        assert got.end == pytest.approx(10_500 + end, abs=2)
        assert receiver.receiving == (end != ends[-1])
