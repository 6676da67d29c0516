"""A whole radio on emulated air, in this process, with the test as its main thread."""

import sys
from collections import Counter
from contextlib import closing

import pytest
import zmq

from flowgraphs.process.fetch_spec import fetch_spec
from flowgraphs.process.top_block import RadioGraph
from radio_adapters.protocol.sockets import open_socket
from radio_adapters.zeromq import ZeroMqRadio
from tests.support import endpoints, wait_until

LINK = {"channels": [510e6], "bandwidth": 1e6, "rates": ["qpsk-1/2"]}


@pytest.fixture
def radio(linkpilot):
    """The graph, and the spec that it was built from."""
    spec = fetch_spec(sys.executable, linkpilot.config(link=LINK, radio=endpoints()))
    with closing(RadioGraph(spec)) as graph:
        yield graph, spec


def test_a_malformed_command_is_counted_under_the_lock_that_a_hello_reads_it_with(radio):
    graph, spec = radio
    was_locked = []

    class Watched(Counter):
        def __setitem__(self, cause, count):
            was_locked.append(graph.transceiver._lock._is_owned())
            super().__setitem__(cause, count)

    graph.transceiver.mac.ignored = ignored = Watched()
    with open_socket(zmq.PUSH) as commands:
        commands.connect(spec.commands)
        commands.send(b"junk")
        wait_until(lambda: graph.serve(0.01) or ignored)
    assert (ignored, was_locked) == ({"malformed": 1}, [True])


@pytest.mark.parametrize(
    ("sessions", "apart", "expected"),
    [(None, 0, (None, None)), (0, 0, (0, 0)), (3, 250_000, (3, 0.25))],
)
def test_a_daemon_is_told_of_sessions_and_time_apart_if_the_mac_has_sessions(
    radio, monkeypatch, sessions, apart, expected
):
    graph, spec = radio
    monkeypatch.setattr(type(graph.transceiver.mac), "sessions", sessions)
    monkeypatch.setattr(type(graph.transceiver.mac), "apart", apart)
    with closing(ZeroMqRadio(spec.plan, spec.commands, spec.events)) as adapter:
        wait_until(lambda: graph.serve(0.01) or adapter.poll(0.01) or adapter.up)
        assert (adapter.readings.sessions, adapter.readings.apart_s) == expected
