import time
from itertools import pairwise

import pytest

from tests.mock_database import (
    DEVICE_KEYS,
    ETSI,
    FCC,
    POLLING_S,
    Database,
    Rules,
    available,
    limits,
    moment,
    schedule,
)
from tests.protocol_peers import MinimalDaemon, MinimalRadio
from tests.support import Commands, endpoints, free_port, metric, wait_until

LINK = {"channels": [510e6, 530e6], "rates": "testbed"}
DEVICE = {"kind": "paws", "serial": "abc", "latitude": 59.3, "longitude": 18.1, "timeout": 0.5}
CARD = {"fn": "Ada", "adr": "1 High St", "tel": "555 0100", "email": "ada@example.org"}
IDENTITY = {"device": DEVICE_KEYS[FCC] | DEVICE_KEYS[ETSI], "owner": CARD, "operator": CARD}
FIRST = limits(500e6, 520e6)  # The second channel is never granted.


class Link:
    """A daemon between a database and a radio, with a record of all that each said."""

    def __init__(self):
        self.spans, self.sends = [], []
        self.answer = self.open_ended

    def offer(self, *spans):
        self.spans += [(start, min(stop, time.time() + POLLING_S)) for start, stop in spans]
        return available(*(schedule(start, stop, FIRST) for start, stop in spans))

    def open_ended(self):
        return self.offer((time.time(), time.time() + 3600))

    def decide(self, send):
        self.sends.append((time.time(), send["freq_hz"]))
        time.sleep(0.002)  # a packet's airtime
        return "ack"

    def wait_for_traffic(self):
        before = len(self.sends)
        wait_until(lambda: len(self.sends) > before + 5)


@pytest.fixture(scope="module")
def link(tmp_path_factory):
    link, ends = Link(), endpoints()
    link.port = free_port()
    fcc, etsi = Rules(FCC), Rules(ETSI)

    def insist(method, params):
        return fcc(method, params) or etsi(method, params)

    with (
        Commands(tmp_path_factory.mktemp("paws")) as linkpilot,
        Database(lambda: link.answer(), intercept=insist) as link.database,
        MinimalRadio(link.decide, **ends),
    ):
        spectrum = DEVICE | IDENTITY | {"url": link.database.url}
        config = linkpilot.config(
            link=LINK, radio=ends, spectrum=spectrum, metrics={"listen": link.port}
        )
        linkpilot("run", config)
        yield link


TROUBLES = {
    "expiry": lambda link, now: link.offer((now - 1, now + 0.5)),
    "a gap": lambda link, now: link.offer((now - 1, now + 0.5), (now + 600, now + 700)),
    "withdrawal": lambda link, now: available(),
    "empty spectra": lambda link, now: available(schedule(now - 1, now + 600)),
    "an error": lambda link, now: {"error": {"code": -104, "message": "outside coverage"}},
    "a hang": lambda link, now: None,
    "malformed": lambda link, now: b'{"result": {"spectrumSpecs": [',
    "deeply nested": lambda link, now: b"[" * 100_000,
    "oversized": lambda link, now: (
        available(schedule(0, now + 600, FIRST)) | {"x": "x" * (5 << 20)}
    ),
}


@pytest.mark.parametrize("trouble", TROUBLES)
def test_nothing_is_sent_outside_a_grant_and_traffic_resumes_with_one(link, trouble):
    link.wait_for_traffic()
    now = time.time()
    link.answer = lambda: TROUBLES[trouble](link, now)
    wait_until(lambda: metric(link.port, "linkpilot_granted_channels") == 0)
    sends, requests = len(link.sends), len(link.database.requests)
    wait_until(lambda: len(link.database.requests) > requests)
    assert len(link.sends) <= sends + 1  # One may have been on its way.
    link.answer = link.open_ended
    link.wait_for_traffic()

    # Each packet was sent after the one before it arrived, and before its own arrival.
    for (earliest_s, _), (latest_s, freq_hz) in pairwise(link.sends):
        assert freq_hz == 510e6
        assert any(start <= latest_s and earliest_s < stop for start, stop in link.spans)


def write_grant(linkpilot, name, *ranges):
    stop = moment(time.time() + 3600)
    grants = ", ".join(
        f"{{low: {low} MHz, high: {high} MHz, stop: {stop}}}" for low, high in ranges
    )
    (linkpilot.folder / "next").write_text(f"grants: [{grants}]")
    (linkpilot.folder / "next").replace(linkpilot.folder / name)


def test_a_channel_withdrawn_from_a_file_leaves_the_policy_and_returns(linkpilot):
    port, ends = free_port(), endpoints()
    write_grant(linkpilot, "g.yaml", (500, 540))
    spectrum = {"kind": "file", "path": "g.yaml"}
    linkpilot(
        "run", linkpilot.config(link=LINK, radio=ends, spectrum=spectrum, metrics={"listen": port})
    )
    with MinimalRadio(
        lambda s: "ack" if s["freq_hz"] == 530e6 or s["mcs"] == "qpsk-1/2" else "nack", **ends
    ) as radio:

        def settles_on(freq_hz):
            return wait_until(lambda: [s["freq_hz"] for s in radio.sends[-100:]] == [freq_hz] * 100)

        settles_on(530e6)
        write_grant(linkpilot, "g.yaml", (500, 534))
        settles_on(510e6)
        (linkpilot.folder / "g.yaml").write_text("grants: [")
        wait_until(lambda: metric(port, "linkpilot_granted_channels") == 0)
        write_grant(linkpilot, "g.yaml", (500, 540))
        assert settles_on(530e6)


def test_neither_station_transmits_without_its_own_grant(linkpilot):
    air_socket, near, far, port = endpoints()["events"], endpoints(), endpoints(), free_port()
    write_grant(linkpilot, "g.yaml")
    common = {"link": LINK, "spectrum": {"kind": "file", "path": "g.yaml"}}
    initiator = linkpilot.config(
        "i.yaml", radio=near | {"role": "initiator", "air_socket": air_socket}, **common
    )
    responder = linkpilot.config(
        "r.yaml",
        radio=far | {"role": "responder", "air_socket": air_socket},
        metrics={"listen": port},
        **common,
    )
    radios = [linkpilot("radio", config) for config in (initiator, responder)]
    linkpilot("run", responder)
    with MinimalDaemon(**near) as daemon:
        assert "not granted" in daemon.send(b"x", "qpsk-1/2")["reason"]
        daemon.hello(granted_hz="510e6", granted_until_s=time.time() - 1)
        assert "not granted" in daemon.send(b"x", "qpsk-1/2")["reason"]
        daemon.hello(granted_hz="510e6", granted_until_s=time.time() + 600)

        def heard_in_silence():
            assert daemon.send(b"x", "qpsk-1/2")["result"] == "fault"
            return metric(port, "linkpilot_ignored_frames_total", cause="ungranted")

        wait_until(heard_in_silence)
        radios[1].terminate()
        assert "stopped after 0 bursts" in radios[1].finish().err
        linkpilot("radio", responder)
        write_grant(linkpilot, "g.yaml", (500, 520))
        assert wait_until(lambda: daemon.send(b"x", "qpsk-1/2")["result"] == "ack")
