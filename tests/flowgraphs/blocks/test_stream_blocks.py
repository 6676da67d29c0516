"""A burst source feeds a sample sink, on GNU Radio's own scheduler."""

import ctypes
import threading
from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np
import pmt
import pytest
from gnuradio import gr

from flowgraphs.blocks import base
from flowgraphs.blocks.burst_source import BurstSource
from flowgraphs.blocks.driver_streams import DriverSource
from flowgraphs.blocks.sample_sink import TIME_TAG, Restart, SampleSink
from tests.support import wait_until

RAMP = np.arange(50_000).astype(np.complex64)  # several times a stream's buffer


@contextmanager
def streaming_to(receive):
    graph, source, sink = gr.top_block(), BurstSource(), SampleSink(receive)
    graph.connect(source, sink)
    graph.start()
    try:
        yield source
    finally:
        source.close()
        graph.wait()


def carried(*bursts):
    """The pieces that the sink hands on, each with its restart."""
    pieces = []
    with streaming_to(lambda samples, restart: pieces.append((samples.copy(), restart))) as source:
        for samples, tags in bursts:
            source.push(samples, tags)
    return pieces


def carries_a_ramp():
    return np.array_equal(np.concatenate([piece for piece, _ in carried((RAMP, ()))]), RAMP)


def test_bursts_arrive_whole_and_a_piece_begins_at_each_tag():
    timed = [(TIME_TAG, pmt.to_pmt((7, 0.5)))]
    untimed = [(pmt.intern("rx_freq"), pmt.from_double(1e9))]
    pieces = carried(
        (RAMP[:10], timed), (RAMP[:0], timed), (RAMP[10:30_000], ()), (RAMP[30_000:], untimed)
    )
    assert np.array_equal(np.concatenate([piece for piece, _ in pieces]), RAMP)
    restarts = {int(piece[0].real): restart for piece, restart in pieces if restart}
    assert restarts == {0: Restart((7, 0.5)), 30_000: Restart(None)}


def test_a_retunes_tags_are_no_restart_unless_they_have_a_time():
    def tuned_to(freq_hz):  # as gr-soapy has it from 3.10.10
        values = {"rx_rate": 1e6, "rx_freq": freq_hz}
        return [(pmt.intern(key), pmt.from_double(value)) for key, value in values.items()]

    timed = [*tuned_to(3e9), (TIME_TAG, pmt.to_pmt((7, 0.5)))]
    tags = tuned_to(1e9), tuned_to(2e9), tuned_to(2e9), timed
    pieces = carried(*((RAMP[10 * n : 10 * n + 10], each) for n, each in enumerate(tags)))
    restarts = {int(piece[0].real): restart for piece, restart in pieces if restart}
    assert restarts == {0: Restart(None), 20: Restart(None), 30: Restart((7, 0.5))}


def test_a_drivers_short_reads_are_joined_and_a_gap_among_them_keeps_its_place():
    reads = [(10, None), (10, Restart((7, 0.5))), (10, None)]
    pieces, rest = [], iter(RAMP)

    def read(samples):
        count, restart = reads.pop(0) if reads else (0, None)
        samples[:count] = [next(rest) for _ in range(count)]
        return count, restart

    graph, source = gr.top_block(), DriverSource(read)
    sink = SampleSink(lambda samples, restart: pieces.append((samples.tolist(), restart)))
    source.least = 25
    graph.connect(source, sink)
    graph.start()
    wait_until(lambda: len(pieces) > 1)
    graph.stop()
    graph.wait()
    assert pieces == [(RAMP[:10].tolist(), None), (RAMP[10:30].tolist(), Restart((7, 0.5)))]


def test_a_source_never_returns_empty_handed_and_so_is_never_put_to_sleep(monkeypatch):
    counts, work = [], BurstSource.work

    def counted(*arguments):
        counts.append(work(*arguments))
        return counts[-1]

    monkeypatch.setattr(BurstSource, "work", counted)
    with streaming_to(lambda *_: None) as source:
        for pushes in range(1, 4):
            source.push(RAMP[:100])
            wait_until(lambda pushes=pushes: len(counts) == pushes)
    assert counts == [100, 100, 100, gr.WORK_DONE]


@pytest.mark.parametrize("is_offered", [True, False])
def test_a_threads_state_is_kept_between_calls_where_python_offers_that(monkeypatch, is_offered):
    if not is_offered:
        monkeypatch.setattr(base, "ctypes", SimpleNamespace(pythonapi=None))
    state, remembered = threading.local(), []

    def receive(*_):
        remembered.append(hasattr(state, "was_called"))
        state.was_called = True

    with streaming_to(receive) as source:
        source.push(RAMP)
    assert set(remembered[1:]) == {is_offered}


def test_the_faster_buffer_helper_shows_the_same_memory_as_gnu_radios(monkeypatch):
    monkeypatch.setattr(gr.gateway, "pointer_to_ndarray", stock := gr.gateway.pointer_to_ndarray)
    base.speed_up_buffers()
    faster = gr.gateway.pointer_to_ndarray
    assert faster is not stock
    memory = (ctypes.c_float * 24)(*range(24))
    for dtype in map(np.dtype, (np.complex64, (np.float32, 4))):
        ours, theirs = (show(ctypes.addressof(memory), dtype, 6) for show in (faster, stock))
        assert np.array_equal(ours, theirs)
        assert np.shares_memory(ours, theirs)
    assert carries_a_ramp()


def test_a_gnu_radio_with_another_buffer_helper_keeps_it(monkeypatch):
    stock = gr.gateway.pointer_to_ndarray

    def other(addr, dtype, nitems, writable=True):
        return stock(addr, dtype, nitems)

    monkeypatch.setattr(gr.gateway, "pointer_to_ndarray", other)
    base.speed_up_buffers()
    assert gr.gateway.pointer_to_ndarray is other
    assert carries_a_ramp()


def test_a_gnu_radio_with_no_buffer_helper_is_left_alone(monkeypatch):
    monkeypatch.delattr(gr, "gateway")
    base.speed_up_buffers()
    assert carries_a_ramp()
