"""A stall of the driver is a step of the clock, between two calls of `take`."""

from types import SimpleNamespace

import pytest
import zmq

from radio_adapters.lyrtech import inbox
from radio_adapters.protocol.messages import GrantedFrequencies, Hello, Send, encode


@pytest.fixture
def bench(monkeypatch):
    bench = SimpleNamespace(now_s=100.0)
    clock = SimpleNamespace(monotonic=lambda: bench.now_s, time=lambda: 1e9 + bench.now_s)
    monkeypatch.setattr(inbox, "time", clock)
    with (
        zmq.Context() as context,
        context.socket(zmq.PULL) as pull,
        context.socket(zmq.PUSH) as push,
    ):
        pull.bind("inproc://commands")
        push.connect("inproc://commands")
        bench.inbox, bench.post = inbox.Inbox(pull), lambda message: push.send(encode(1, message))
        yield bench


@pytest.mark.parametrize("for_s", [3.0, None], ids=["a duration", "an earlier release's date"])
@pytest.mark.parametrize(("stall_s", "granted"), [(2, True), (5, False)])
def test_a_grant_is_not_stretched_by_its_wait_for_the_driver(bench, for_s, stall_s, granted):
    bench.post(Hello(grant=GrantedFrequencies((510e6,), 1e9 + 103, for_s)))
    bench.now_s += stall_s
    bench.inbox.take(0)
    assert (bench.inbox.is_granted(510e6), bench.inbox.is_granted(530e6)) == (granted, False)


def test_a_hello_that_a_withdrawal_overtook_does_not_bring_the_grant_back(bench):
    bench.post(Hello(grant=GrantedFrequencies((), 0, 3, at_s=8)))
    bench.post(Hello(grant=GrantedFrequencies((510e6,), 0, 3, at_s=7)))
    bench.inbox.take(0)
    assert not bench.inbox.is_granted(510e6)


def test_a_send_expires_as_it_waits_for_the_driver(bench):
    for life_s in 1.0, 3.0, None:
        bench.post(Send(1, 510e6, "qpsk-1/2", b"", life_s=life_s))
    bench.now_s += 2
    assert [bench.inbox.take(0)[2] for _ in range(3)] == [True, False, False]
