import json
from dataclasses import replace

import pytest
from rich.console import Console

from controller.cli.views.link import StatusView
from controller.telemetry.metrics import _readings
from controller.telemetry.status import Status, status_of
from controller.traffic import segments
from controller.traffic.segments import Segment
from radio_adapters.radio import Readings, Received
from tests.controller.stand_ins import UDP, QuietRadio, ScriptedSocket, daemon_on
from tests.streaming_peers import READINGS


@pytest.fixture
def status(clock, monkeypatch):
    """Of a station that has passed on 1,000 bytes in 2 ms, and sent nothing."""
    monkeypatch.setattr("controller.telemetry.status.time", clock)
    daemon = daemon_on(QuietRadio(clock), ScriptedSocket(clock), traffic=UDP)
    daemon.radio.readings = READINGS
    packet = segments.pack(Segment(1, 0, 0, ((True, True, bytes(1000)),)))
    daemon.traffic.receive(Received(packet), clock.now_s)
    clock.now_s += 0.002
    return status_of(daemon)


def shown(frame):
    console = Console(width=80)
    with console.capture() as capture:
        console.print(frame)
    return capture.get()


def test_the_json_has_the_readings_and_the_summary_has_none(status):
    fields = json.loads(json.dumps(status.as_json()))
    assert Readings(**fields["readings"]) == READINGS
    assert fields["received_mbps"] == pytest.approx(4)
    assert Status.from_json(fields) == status
    assert not {"readings", "received_mbps", "uptime_s"} & status.summary.as_json().keys()


def test_the_view_shows_each_direction_and_every_reading(status):
    text = shown(StatusView(replace(status, excluded=[1]), None))
    assert "sent       0.00 Mbit/s" in text
    assert "received   4.00 Mbit/s" in text
    assert "SNR out 18.2 dB, SNR in 21.5 dB, EVM -24.0 dB, carrier offset -1830 Hz\n" in text
    assert "clipping 0.1%, lead 12.0 ms, late bursts 3, overflows 2\n" in text
    assert "left out for their faults: 915 MHz" in text


def test_the_view_shows_the_gains_and_the_level(status):
    readings = {"rx_gain_db": 61, "tx_gain_db": 45.5, "rx_level_dbfs": -21.7}
    text = shown(StatusView(replace(status, readings=readings), None))
    assert "transmit gain 45.5 dB, receive gain 61 dB, level -22 dBFS\n" in text


def test_the_metrics_have_the_gains_and_the_level():
    metrics = _readings(Readings(rx_gain_db=61, tx_gain_db=45, rx_level_dbfs=-22))
    assert {metric.name: metric.samples[0].value for metric in metrics} == {
        "linkpilot_receive_gain_decibels": 61,
        "linkpilot_transmit_gain_decibels": 45,
        "linkpilot_level_decibels": -22,
    }


def test_the_live_view_shows_what_was_received_since_the_last_frame(status):
    before = replace(status, uptime_s=9, received_mbps=1)
    now = replace(status, uptime_s=10, received_mbps=1.2)
    assert StatusView(now, before).recent_received_mbps() == pytest.approx(3)


def test_an_older_daemons_status_is_read(status):
    newer = {"excluded", "uptime_s", "received_mbps", "readings", "rate_names"}
    fields = {key: value for key, value in status.as_json().items() if key not in newer}
    text = shown(StatusView(old := Status.from_json(fields), old))
    assert "link   0.00 Mbit/s" in text
    assert "SNR" not in text
