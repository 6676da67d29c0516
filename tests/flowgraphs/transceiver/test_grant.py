"""A daemon's adapter and a radio's grant, each on a host with clocks of its own."""

import math
from contextlib import closing
from types import SimpleNamespace

import pmt
import pytest

from controller.config.plans import band_for
from flowgraphs.grc.control_port import ControlPort
from flowgraphs.transceiver import grant
from radio_adapters import zeromq
from radio_adapters.plan import Channel, Plan, Rate
from radio_adapters.protocol.messages import decode_command
from radio_adapters.spec import RadioSpec
from tests.protocol_peers import parse, pdu
from tests.support import endpoints

PLAN = Plan((Channel("a", 510e6),), (Rate("qpsk-1/2", 6),), 10e6)
SPEC = RadioSpec(PLAN, band_for(PLAN, None), round_trip_s=0.1, needs_grant=True)
DATE_S = 1.9e9


class Hosts:
    def __init__(self, monkeypatch, adapter):
        self.elapsed_s = 0.0
        self.date_errors_s = {zeromq: 0.0, grant: 0.0}
        for module, booted_s in ((zeromq, 500), (grant, 70_000)):
            clocks = SimpleNamespace(
                time=lambda m=module: DATE_S + self.elapsed_s + self.date_errors_s[m],
                monotonic=lambda booted_s=booted_s: booted_s + self.elapsed_s,
            )
            monkeypatch.setattr(module, "time", clocks)
        self.adapter, self.frames, self.held = adapter, [], grant.HeldGrant(SPEC)
        monkeypatch.setattr(adapter, "_post", self.frames.append)

    def deliver(self, frame):
        session, hello = decode_command(frame)
        self.held.renew(session, hello.grant)

    def grant(self, until_s=math.inf):
        self.adapter.grant([0], until_s)
        self.deliver(self.frames.pop())

    def lasts(self, seconds):
        return self.held.covers([0], seconds - 0.02) and not self.held.covers([0], seconds + 0.02)


@pytest.fixture
def hosts(monkeypatch):
    with closing(zeromq.ZeroMqRadio(PLAN, **endpoints())) as adapter:
        yield Hosts(monkeypatch, adapter)


def test_a_dead_daemons_radio_is_silent_in_three_seconds_though_the_clock_is_set_back(hosts):
    hosts.grant()
    hosts.date_errors_s[grant] = -3600
    assert hosts.held.channels() == [0]
    hosts.elapsed_s += 3
    assert not hosts.held.channels()


@pytest.mark.parametrize("ahead_s", [5, -5, 86_400])
def test_the_two_hosts_need_not_agree_on_the_date(hosts, ahead_s):
    hosts.date_errors_s[grant] = ahead_s
    hosts.grant(DATE_S + 2)
    assert hosts.lasts(2)


def test_setting_the_daemons_clock_back_does_not_stretch_its_next_grant(hosts):
    hosts.grant(DATE_S + 2)
    hosts.date_errors_s[zeromq], hosts.elapsed_s = -3600, 1.5
    hosts.adapter.poll(0)
    hosts.deliver(hosts.frames.pop())
    assert hosts.lasts(0.5)


def test_time_in_a_queue_is_taken_off_a_grant(hosts):
    hosts.grant()
    hosts.adapter.grant([0], math.inf)
    hosts.elapsed_s += 2
    hosts.deliver(hosts.frames.pop())
    assert hosts.lasts(1)


@pytest.mark.parametrize("time", [{"granted_until_s": DATE_S + 600}, {"granted_for_s": 600}])
def test_either_key_alone_gives_a_duration(hosts, time):
    hosts.deliver(pdu(type="hello", version=1, session=1, granted_hz="510e6", **time))
    hosts.date_errors_s[grant] = -3600
    assert hosts.lasts(600)


def test_an_older_radio_is_still_told_a_unix_time(hosts):
    hosts.adapter.grant([0], math.inf)
    fields, _ = parse(hosts.frames.pop())
    assert fields["granted_until_s"] == DATE_S + 3


def test_companions_control_port_counts_and_drops_an_overlong_grant(monkeypatch):
    port, answers = ControlPort(SPEC), []
    monkeypatch.setattr(port, "publish", lambda _, message: answers.append(message))
    hello = {"type": "hello", "version": 1, "session": 1}
    for fields in (hello | {"granted_hz": ",".join(["5e8"] * 6000)}, hello):
        port.on_command(pmt.cons(pmt.to_pmt(fields), pmt.make_u8vector(0, 0)))
    assert pmt.to_python(pmt.car(answers[0]))["malformed_frames"] == 1
