"""The Station block between stock blocks, with no device."""

import socket
import sys
import threading
from dataclasses import replace
from types import SimpleNamespace

import pmt
import pytest
from gnuradio import blocks, gr

from controller.config import load_setup
from controller.config.radio_spec import radio_spec
from flowgraphs.blocks.sample_sink import Restart
from flowgraphs.grc import stream_check
from flowgraphs.grc.station import StationBlock
from radio_adapters.support.errors import InputError, RunError
from tests.support import endpoints, wait_until

RATE_HZ = 200e3
LINK = {"channels": [510e6, 520e6], "bandwidth": RATE_HZ, "rates": ["qpsk-1/2"]}
SETTINGS = {"rate_hz": RATE_HZ, "tx_gains_db": (0, 60), "rx_gains_db": (5, 50), "lo_offset_hz": 1e5}


@pytest.fixture
def config(linkpilot):
    device = {"tx_gain": 20, "rx_gain": 30, "sample_rate": RATE_HZ}
    radio = {"mac": "streaming", "role": "initiator", "frontend": "uhd", "device": device}
    return linkpilot.config(link=LINK, radio=radio | endpoints())


@pytest.fixture
def spec(config):
    return radio_spec(load_setup(config))


def tag(key, value):
    return gr.python_to_tag({"offset": 0, "key": pmt.intern(key), "value": value, "srcid": value})


def around(station, tags=(), repeats=True):
    """A running flowgraph that feeds the station silence, and keeps all that it gives."""
    graph, air = gr.top_block(), blocks.vector_sink_c()
    source = blocks.vector_source_c([0j] * 1000, False, 1, tags)
    if repeats:
        source = blocks.stream_mux(gr.sizeof_gr_complex, [1000, 10**9])
        graph.connect(blocks.vector_source_c([0j] * 1000, True, 1, tags), source)
        graph.connect(blocks.null_source(gr.sizeof_gr_complex), (source, 1))
    throttle = blocks.throttle(gr.sizeof_gr_complex, RATE_HZ)
    throttle.set_max_noutput_items(400)
    graph.connect(source, throttle, station, air)
    stores = {side: blocks.message_debug() for side in ("tx", "rx")}
    for side, store in stores.items():
        graph.msg_connect(station, f"{side}_command", store, "store")

    def commands(side):
        store = stores[side]
        return [pmt.to_python(store.get_message(each)) for each in range(store.num_messages())]

    graph.start()
    return graph, air, commands


@pytest.mark.real_time
@pytest.mark.parametrize("frontend", ["uhd", "soapy"])
def test_a_station_sets_its_device_up_calls_and_stops_with_its_flowgraph(spec, frontend):
    station = StationBlock(replace(spec, frontend=frontend), **SETTINGS)
    began = tag("rx_time", pmt.make_tuple(pmt.from_uint64(1000), pmt.from_double(0)))
    graph, air, commands = around(station, [began] * (frontend == "uhd"))
    try:
        wait_until(lambda: any(air.data()))
        assert station.frontend.gain_range_db("rx") == (5, 50)
        station.frontend.set_gain("tx", 12)
        station.frontend.set_gain("rx", 7)
        wait_until(lambda: {"gain": 12} in commands("tx") and {"gain": 7} in commands("rx"))
    finally:
        graph.stop()
        graph.wait()
    assert commands("tx")[:2] == [{"freq": 510e6}, {"gain": 20}]
    assert commands("rx")[:2] == [{"freq": 510e6, "lo_offset": 1e5}, {"gain": 30}]
    first = {str(each.key): pmt.to_python(each.value) for each in air.tags() if not each.offset}
    if frontend == "uhd":
        assert first["tx_time"][0] >= 1000
        assert first["packet_len"] > 0
    else:
        assert not first
    assert "commands" not in [thread.name for thread in threading.enumerate()]
    wait_until(lambda: is_free(spec.commands) and is_free(spec.events))


def is_free(endpoint):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", int(endpoint.rpartition(":")[2]))) != 0


def test_a_flowgraph_ends_when_its_source_does(spec):
    station = StationBlock(spec, **SETTINGS)
    graph, air, _ = around(station, repeats=False)
    waiter = threading.Thread(target=graph.wait, daemon=True)
    waiter.start()
    wait_until(lambda: not waiter.is_alive())
    assert not len(air.data())


@pytest.mark.parametrize(
    ("frontend", "settings", "complaint"),
    [
        ("emulated", {}, "radio.frontend: the Station block needs uhd"),
        ("uhd", {"rate_hz": 32e3}, "is 0.032 MHz, but its config needs 200 kHz"),
        ("uhd", {"rate_hz": 1e6}, "is 1 MHz, but its config needs 200 kHz"),
        ("uhd", {"rate_hz": float("nan")}, "but its config needs 200 kHz"),
        ("uhd", {"tx_gains_db": (0, 10)}, "tx_gain: 20 dB is outside .* 0 dB to 10 dB"),
        ("uhd", {"rx_gains_db": (76, 0)}, "RX gain range is .* the lowest and the highest"),
        ("uhd", {"rx_gains_db": [76]}, "RX gain range is .* the lowest and the highest"),
    ],
)
def test_what_the_block_cannot_serve_is_refused(spec, frontend, settings, complaint):
    with pytest.raises(InputError, match=complaint):
        StationBlock(replace(spec, frontend=frontend), **SETTINGS | settings)


def check_stream(monkeypatch, rates_hz):
    """On a clock of the test's, with one rate for each count and the last for ever."""
    check, clock = stream_check.StreamCheck(1e6, needs_time=True), [0.0]
    monkeypatch.setattr(stream_check, "time", SimpleNamespace(monotonic=lambda: clock[0]))

    def wait(seconds):
        clock[0] += seconds
        if rate_hz := rates_hz.pop(0) if len(rates_hz) > 1 else rates_hz[0]:
            check.note(round(rate_hz * seconds), Restart((0, 0.0)))

    return check.passes(SimpleNamespace(wait=wait))


def test_a_stream_passes_in_spite_of_a_slow_start_and_a_stall(monkeypatch):
    assert check_stream(monkeypatch, [0, 0, 0.3e6, 0.5e6, 0, 2.5e6, 1.005e6])


def test_a_stream_at_another_rate_or_with_no_samples_is_refused(monkeypatch):
    with pytest.raises(InputError, match=r"is 1 MHz, but samples reach it at 1\.04 MHz"):
        check_stream(monkeypatch, [1.04e6])
    with pytest.raises(RunError, match="no samples reach the Station block"):
        check_stream(monkeypatch, [0])


def test_a_stream_with_no_times_ends_a_script_that_needs_them_in_one_line(linkpilot, config):
    script = f"""
import sys
from gnuradio import blocks, gr
from flowgraphs import grc
station = grc.station(sys.argv[1], sys.executable, {RATE_HZ}, (0, 60), (0, 60))
graph = gr.top_block()
graph.connect(blocks.null_source(8), blocks.throttle(8, {RATE_HZ}), station, blocks.null_sink(8))
graph.run()
"""
    assert "no rx_time tag" in linkpilot.start(sys.executable, "-c", script, config).complaint()
