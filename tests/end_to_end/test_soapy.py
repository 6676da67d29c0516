"""The real gr-soapy blocks under `linkpilot radio`, on the device in soapy_cable.cpp."""

import os
import random
import subprocess
import sys
from contextlib import contextmanager
from itertools import product
from pathlib import Path

import pytest

from tests.protocol_peers import MinimalDaemon
from tests.support import wait_until

# Drivers broadcast as they look for devices, so each radio gets an empty network of its own.
UNSHARE = ["unshare", "-n" if os.geteuid() == 0 else "-rn"]
RATES = ["bpsk-1/2", "qpsk-3/4", "16qam-1/2", "64qam-5/6"]
NEAR, FAR = [510e6, 510.2e6, 510.5e6], [510e6, 610e6, 710e6]


@pytest.fixture(scope="module")
def modules(tmp_path_factory):
    folder, source = tmp_path_factory.mktemp("soapy"), Path(__file__).with_name("soapy_cable.cpp")
    build = ["g++", "-std=c++17", "-shared", "-fPIC", source, "-lSoapySDR", "-o", "cable.so"]
    subprocess.run(build, cwd=folder, check=True)
    return folder


@pytest.fixture
def start(linkpilot, modules):
    def start(channels, role="bench", frontend="soapy", round_trip=5, bandwidth=200e3, **device):
        ends = {end: f"ipc://{linkpilot.folder}/{role}-{end}" for end in ("commands", "events")}
        radio = {"frontend": frontend, "role": role, "round_trip": round_trip}
        config = linkpilot.config(
            f"{role}.yaml",
            link={"channels": channels, "bandwidth": bandwidth, "rates": RATES},
            radio=ends | radio | {"device": {"args": "driver=cable", "tx_gain": 10} | device},
        )
        command = *UNSHARE, sys.executable, "-m", "controller", "radio", config
        environment = os.environ | {"SOAPY_SDR_PLUGIN_PATH": str(modules)}
        return linkpilot.start(*command, env=environment), ends

    return start


@pytest.fixture
def running(start):
    @contextmanager
    def running(*arguments, **settings):
        radio, ends = start(*arguments, **settings)
        with MinimalDaemon(**ends) as daemon:
            yield daemon
        radio.terminate()
        radio.finish()

    return running


@pytest.mark.parametrize(
    ("channels", "device"),
    [
        pytest.param(NEAR, {}, id="mixing"),
        pytest.param(FAR, {"sample_rate": 200e3, "rx_antenna": "B"}, id="retuning"),
        pytest.param(FAR, {"sample_rate": 600e3, "clock_source": "external"}, id="oversampled"),
    ],
)
def test_lone_packets_arrive_at_every_rate_with_a_hop_before_each(running, channels, device):
    rng = random.Random(1)
    with running(channels, **device) as daemon:
        for mcs, freq_hz in product(RATES, channels):
            payload = rng.randbytes(rng.randrange(1, 500))
            assert daemon.send(payload, mcs, freq_hz)["result"] == "ack"
            assert daemon.received.pop() == payload


@pytest.mark.parametrize("channels", [NEAR, FAR], ids=["mixing", "retuning"])
def test_two_stations_meet_and_hop(running, channels):
    with (
        running(channels, "responder", round_trip=1, args="driver=cable,rx=b,tx=a") as responder,
        running(channels, "initiator", round_trip=1, args="driver=cable,rx=a,tx=b") as initiator,
    ):
        for freq_hz in reversed(channels):
            send = str(freq_hz).encode(), "16qam-1/2", freq_hz
            wait_until(lambda send=send: initiator.send(*send)["result"] == "ack")
            wait_until(lambda send=send: responder.hello() and send[0] in responder.received)


def test_a_receiver_that_is_tuned_elsewhere_gives_a_nack(running):
    with running(FAR, round_trip=0.3, rx_args="driver=cable,error=1000") as daemon:
        wait_until(lambda: daemon.send(b"x", "qpsk-3/4")["result"] == "nack")
        assert not daemon.received


@pytest.mark.parametrize(
    ("slowness", "round_trip", "reason"),
    [(10, 1.5, "ran out of samples"), (100, 0.1, "had not left by its deadline")],
)
def test_a_transmitter_that_falls_behind_gives_a_fault(running, slowness, round_trip, reason):
    args = f"driver=cable,error=1000,slowness={slowness}"
    with running(FAR, round_trip=round_trip, args=args) as daemon:
        outcome = daemon.send(bytes(300), "bpsk-1/2")
    assert outcome["result"] == "fault"
    assert reason in outcome["reason"]


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"channels": [510e6, 2.4e9]}, "2.4 GHz is outside the transmitter's range, 70 MHz to 1 G"),
        ({"sample_rate": 8e6}, "within 100 kHz to 4 MHz"),
        ({"bandwidth": 250e3}, "would sample at 200 kHz, not 250 kHz"),
        ({"rx_gain": 61}, "rx_gain: 61 dB is outside the receiver's range, 0 dB to 60 dB"),
    ],
)
def test_what_the_device_lacks_is_refused_in_one_line(start, settings, complaint):
    radio, _ = start(**{"channels": FAR} | settings)
    assert complaint in radio.complaint()


@pytest.mark.parametrize(("frontend", "args"), [("soapy", "driver=absent"), ("uhd", "serial=0")])
def test_with_no_device_the_user_gets_one_line(start, frontend, args):
    radio, _ = start(FAR, frontend=frontend, args=args)
    assert f"cannot open the {frontend} device" in radio.complaint(status=1)
    assert not radio.out
