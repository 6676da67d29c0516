import itertools
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowgraphs.frontends.emulated.impairments import impair, noise
from flowgraphs.ofdm import BURST_POWER, MAX_FRAME_BYTES, TAIL_SAMPLES, Receiver, modulate
from radio_adapters.mcs import MCS_BY_NAME

QPSK = MCS_BY_NAME["qpsk-1/2"]
PAYLOAD = bytes(range(200))
BURST = modulate(PAYLOAD, QPSK, 1)
TAIL = np.zeros(TAIL_SAMPLES, np.complex64)

frames = st.tuples(
    st.binary(max_size=300), st.sampled_from(list(MCS_BY_NAME.values())), st.integers(0, 2**20)
)


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def payloads(*pieces):
    return [got.payload for got in Receiver().feed(np.concatenate(pieces))]


@given(
    st.lists(frames, min_size=1, max_size=5),
    st.lists(st.integers(1, 3000), min_size=1),
    st.integers(0, 2500),
)
def test_back_to_back_bursts_arrive_however_the_stream_is_cut(sent, chunk_sizes, silence):
    stream = np.concatenate([np.zeros(silence), *(modulate(*frame) for frame in sent), TAIL])
    receiver, received = Receiver(), []
    for size in itertools.cycle(chunk_sizes):
        chunk, stream = stream[:size].astype(np.complex64), stream[size:]
        if not len(chunk):
            break
        received += receiver.feed(chunk)
        chunk[:] = np.nan  # a scheduler reuses its buffers
    assert [(got.payload, got.mcs, got.seq) for got in received] == [
        (payload, mcs, seq % 2**16) for payload, mcs, seq in sent
    ]


def test_the_shortest_burst_needs_only_the_tail_wherever_it_starts(rng):
    burst = modulate(b"", MCS_BY_NAME["64qam-5/6"], 0)
    for silence in range(0, 800, 7):
        stream = np.concatenate([np.zeros(silence, np.complex64), burst, TAIL])
        stream += noise(len(stream), BURST_POWER / 1000, rng)
        receiver = Receiver()
        chunks = np.array_split(stream, len(stream) // 16)
        assert sum(len(receiver.feed(chunk)) for chunk in chunks) == 1


def test_one_chunk_may_hold_many_of_the_longest_bursts(rng):
    payload = rng.bytes(MAX_FRAME_BYTES)
    burst = modulate(payload, MCS_BY_NAME["bpsk-1/2"], 0)
    assert payloads(np.tile(burst, 5), TAIL) == [payload] * 5


@pytest.mark.parametrize("gain", [1e-30, 1e-6, 32767, 1e30])
def test_gain_does_not_matter(gain, rng):
    assert payloads(impair(BURST, 10, rng) * np.float32(gain)) == [PAYLOAD]


def test_a_weak_burst_may_follow_a_strong_one_at_once():
    assert payloads(BURST, BURST / 1000, BURST, TAIL) == [PAYLOAD] * 3


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("junk", [np.nan, np.inf, -1j * np.inf, 3e38, 1e-44, 0, 1])
@pytest.mark.parametrize("start", [0, 100, 250, 400, 900])
def test_junk_within_a_burst_does_not_harm_the_next(junk, start):
    spoilt = modulate(b"spoilt" * 30, QPSK, 0)
    spoilt[start : start + 300] = junk
    assert payloads(spoilt, BURST, TAIL)[-1] == PAYLOAD


def test_a_stray_nan_is_corrected():
    burst = BURST.copy()
    burst[[50, 250, 400, 900]] = np.nan
    assert payloads(burst, TAIL) == [PAYLOAD]


def test_random_bit_patterns_and_tones_deliver_nothing(rng):
    junk = np.frombuffer(rng.bytes(400_000), np.complex64)
    tone = np.exp(0.3j * np.arange(50_000)).astype(np.complex64)
    assert payloads(junk, tone, TAIL, BURST, TAIL) == [PAYLOAD]


def test_memory_does_not_grow_with_the_stream(rng):
    receiver, chunk = Receiver(), noise(100_000, 1, rng)
    tracemalloc.start()
    received = [got for _ in range(20) for got in receiver.feed(chunk)]
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert not received
    assert peak_bytes < 2 * chunk.nbytes


def test_a_burst_cut_short_does_not_hide_the_next():
    assert payloads(modulate(bytes(200), QPSK, 0)[:1000], BURST, TAIL) == [PAYLOAD]


def test_reset_drops_a_half_received_burst():
    receiver = Receiver()
    receiver.feed(BURST[:1000])
    receiver.reset()
    assert not receiver.feed(np.concatenate([BURST[1000:], TAIL]))
    assert len(receiver.feed(np.concatenate([BURST, TAIL]))) == 1


@pytest.mark.parametrize(("name", "snr_db"), [("bpsk-1/2", 3), ("64qam-5/6", 22)])
@pytest.mark.parametrize("frequency_offset", [-0.02, 0.01])
@pytest.mark.parametrize("ppm", [-40, 40])
def test_the_longest_burst_survives_both_offsets(name, snr_db, frequency_offset, ppm, rng):
    payload = rng.bytes(MAX_FRAME_BYTES)
    burst = modulate(payload, MCS_BY_NAME[name], 0)
    heard = impair(burst, snr_db, rng, frequency_offset=frequency_offset, clock_offset_ppm=ppm)
    assert payloads(heard) == [payload]


@pytest.mark.parametrize(("delay", "gain"), [(1, 0.7), (4, 1), (8, 1), (15, 0.12), (15, 8)])
def test_an_echo_within_the_prefix_is_equalised_even_if_it_nulls_carriers(delay, gain, rng):
    burst = modulate(PAYLOAD, MCS_BY_NAME["64qam-2/3"], 0)
    for turn in np.exp(2j * np.pi * np.arange(12) / 12):
        echoed = np.pad(burst, (0, delay)) + gain * turn * np.pad(burst, (delay, 0))
        assert payloads(impair(echoed / np.hypot(1, gain), 28, rng)) == [PAYLOAD]


@pytest.mark.parametrize("snr_db", [5, 15, 30])
def test_the_reported_snr_is_the_true_one(snr_db, rng):
    receiver = Receiver()
    reports = [receiver.feed(impair(BURST, snr_db, rng))[0].snr_db for _ in range(20)]
    assert np.mean(reports) == pytest.approx(snr_db, abs=0.5)
