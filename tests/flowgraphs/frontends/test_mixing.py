import random

import numpy as np
import pytest
from gnuradio import blocks, gr

from flowgraphs import ofdm
from flowgraphs.frontends.impairments import noise
from flowgraphs.frontends.mixing import Mixer
from radio_adapters.mcs import parse_mcs
from radio_adapters.plan import Channel, Plan
from radio_adapters.spec import Band

NEIGHBOURS = Plan(tuple(Channel(str(n), 509e6 + 1e6 * n) for n in range(3)), (), 1e6)
BAND = Band(4e6, 510e6)


def burst_of(payload):
    return np.pad(ofdm.modulate(payload, parse_mcs("64qam-5/6"), 1), 200)


def test_adjacent_channels_carry_the_fastest_rate_at_the_same_time():
    mixer, graph = Mixer(NEIGHBOURS, BAND), gr.top_block()
    payloads = [random.Random(channel).randbytes(1500) for channel in range(3)]
    air = sum(mixer.up(burst_of(payload), channel) for channel, payload in enumerate(payloads))
    air += noise(len(air), 1e-5, np.random.default_rng(1))
    sinks = [blocks.vector_sink_c() for _ in payloads]
    for stream, sink in zip(mixer.down(graph, blocks.vector_source_c(air)), sinks, strict=True):
        graph.connect(stream, sink)
    graph.run()
    for sink, payload in zip(sinks, payloads, strict=True):
        (frame,) = ofdm.Receiver().feed(np.array(sink.data(), np.complex64))
        assert frame.payload == payload


@pytest.mark.parametrize("channel", range(3))
def test_a_burst_keeps_its_power_and_stays_on_its_channel(channel):
    burst = burst_of(random.Random(1).randbytes(1500))
    samples = Mixer(NEIGHBOURS, BAND).up(burst, channel)
    power = np.abs(np.fft.fft(samples)) ** 2 / len(samples)
    freq_hz = BAND.centre_hz + np.fft.fftfreq(len(samples), 1 / BAND.sample_rate_hz)
    outside = np.abs(freq_hz - NEIGHBOURS.channels[channel].freq_hz) > 0.6e6
    assert power.sum() == pytest.approx(4 * np.sum(np.abs(burst) ** 2), rel=0.02)
    assert power[outside].sum() < 1e-5 * power.sum()


def test_peaks_that_grow_between_samples_stay_within_full_scale():
    square_wave = np.tile(np.array([1, 1, -1, -1], np.complex64), 100)
    assert 0.99 < np.abs(Mixer(NEIGHBOURS, BAND).up(square_wave, 0)).max() < 1
