"""The real gr-uhd and gr-soapy under `linkpilot radio`, on the virtual SDR in tests/rig.

The device keeps to the wall clock, so a busy host loses packets. These tests wait for delivery,
and never ask how long it took.
"""

import os
import random
import signal
import socket
import sys
import time
from contextlib import ExitStack

import pytest

from tests.protocol_peers import MinimalDaemon
from tests.rig import scenes
from tests.rig.hosts import read_counters
from tests.support import PATIENCE_S, UNSHARE, free_port, metric, wait_until

RATES = ["qpsk-1/2", "16qam-1/2", "64qam-5/6"]
CLEAR = [[30, 30, 30]]
NEAR = scenes.Scene([914.5, 915, 915.5], 0.5, 2, CLEAR, rates=RATES)
FAR = scenes.Scene(scenes.FAR, 0.5, 1, CLEAR, rates=RATES)
STREAMING = {"mac": "streaming"}


@pytest.fixture(scope="session")
def driver(tmp_path_factory):
    scenes.build_driver(folder := tmp_path_factory.mktemp("soapy"))
    return folder


@pytest.fixture
def start(linkpilot, driver, tmp_path_factory):
    """Starts a radio, and gives it with its config and its two endpoints."""
    folder, epoch_s = tmp_path_factory.mktemp("air"), time.monotonic()

    def start(scene, device, station=0, radio=(), quirks=(), **sections):
        ends = {end: f"ipc://{folder}/{end}{station}" for end in ("commands", "events")}
        model = scenes.DEVICES[device] | dict(quirks)
        config = scenes.station_config(folder, scene, model, station, epoch_s)
        config = scenes.merged(config, sections | {"radio": ends | dict(radio)})
        path = linkpilot.config(f"{station}.yaml", **config)
        # Drivers broadcast as they look for devices, so each radio has an empty network.
        command = *UNSHARE, sys.executable, "-m", "controller", "radio", path
        environment = os.environ | {"SOAPY_SDR_PLUGIN_PATH": str(driver)}
        return linkpilot.start(*command, env=environment), path, ends

    start.counters = lambda station: read_counters(folder, station)
    yield start
    (folder / "air").unlink(missing_ok=True)


def delivers(daemon, payload, mcs, freq_hz, far=None):
    far = far or daemon
    wait_until(lambda: daemon.send(payload, mcs, freq_hz)["result"] == "ack")
    return wait_until(lambda: far.hello() and payload in far.received)


@pytest.mark.parametrize(
    ("scene", "device"),
    [
        pytest.param(FAR, "b210", id="gr-uhd, retuning"),
        pytest.param(NEAR, "x310", id="gr-uhd, mixing"),
        pytest.param(FAR, "pluto", id="gr-soapy, retuning"),
    ],
)
def test_streaming_stations_carry_datagrams_both_ways_through_a_stall(
    linkpilot, start, scene, device
):
    (linkpilot.folder / "link.key").write_text("k" * 32)
    radios, users, ports = [], [], [free_port(), free_port()]
    with ExitStack() as stack:
        for station, port in enumerate(ports):
            user, listen = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)), free_port()
            user.bind(("127.0.0.1", 0))
            user.settimeout(PATIENCE_S)
            traffic = {"kind": "udp", "listen": listen, "deliver": user.getsockname()[1]}
            radio, config, _ = start(
                *(scene, device, station, STREAMING | {"key_file": "link.key"}),
                traffic=traffic | {"max_age": PATIENCE_S, "max_tries": 10_000},
                metrics={"listen": port},
            )
            linkpilot("run", config)
            radios.append(radio)
            users.append((user, ("127.0.0.1", listen)))
        wait_until(lambda: all(metric(port, "linkpilot_radio_up") for port in ports))

        rng = random.Random(1)
        for (sender, address), (receiver, _) in (users, users[::-1]):
            datagrams = [rng.randbytes(rng.choice([40, 1400, 3000])) for _ in range(30)]
            for datagram in datagrams:
                sender.sendto(datagram, address)
            arrived = [receiver.recv(4000)]
            radios[1].send_signal(signal.SIGSTOP)
            time.sleep(0.3)  # longer than the device's FIFO
            radios[1].send_signal(signal.SIGCONT)
            assert arrived + [receiver.recv(4000) for _ in datagrams[1:]] == datagrams
    assert wait_until(lambda: metric(ports[1], "linkpilot_overflows_total"))
    for radio in radios:
        radio.terminate()
        radio.finish()


@pytest.mark.parametrize(
    ("scene", "device", "mac"),
    [(FAR, "b210", "streaming"), (NEAR, "pluto", "streaming"), (NEAR, "b210", "stop-and-wait")],
)
def test_a_bench_hears_itself_on_every_channel(start, scene, device, mac):
    _, _, ends = start(scene, device, radio={"role": "bench", "mac": mac}, quirks={"leak_db": -12})
    with MinimalDaemon(**ends) as daemon:
        for mcs, mhz in zip(RATES, scene.channels_mhz, strict=True):
            assert delivers(daemon, random.Random(mhz).randbytes(1500), mcs, 1e6 * mhz)


@pytest.mark.parametrize("device", ["b210", "bladerf"])
def test_stop_and_wait_stations_meet_and_hop(start, device):
    near, far = (start(FAR, device, station, {"round_trip": 0.2})[2] for station in (0, 1))
    with MinimalDaemon(**near) as initiator, MinimalDaemon(**far) as responder:
        for mhz in reversed(FAR.channels_mhz):
            assert delivers(initiator, b"%d" % mhz, "16qam-1/2", 1e6 * mhz, responder)


def test_a_burst_that_the_device_finds_late_is_a_fault_and_lengthens_the_lead(start):
    quirks = {"leak_db": -12, "tx_latency_s": 0.015}
    _, _, ends = start(FAR, "b210", radio=STREAMING | {"role": "bench"}, quirks=quirks)
    with MinimalDaemon(**ends) as daemon:
        wait_until(lambda: "late" in daemon.send(b"x", "qpsk-1/2", 905e6).get("reason", ""))
        assert delivers(daemon, b"in time", "qpsk-1/2", 905e6)
        readings = wait_until(daemon.hello)
    assert readings["late_bursts"] > 0
    assert readings["lead_s"] > quirks["tx_latency_s"]


@pytest.mark.parametrize("mac", ["streaming", "stop-and-wait"])
def test_a_burst_that_would_outlast_its_grant_is_never_given_to_the_device(start, mac):
    narrow = scenes.Scene([915], 0.1, 0.1, [[30]], rates=["bpsk-1/2"])  # A packet lasts 0.6 s.
    grants = {"kind": "file", "path": "grants.yaml"}
    radio = {"role": "bench", "mac": mac}
    _, _, ends = start(narrow, "b210", 0, radio, {"leak_db": -12}, spectrum=grants)
    with MinimalDaemon(**ends) as daemon:
        daemon.hello(granted_hz="915e6", granted_until_s=time.time() + 0.5)
        assert "not granted" in daemon.send(bytes(2304), "bpsk-1/2", 915e6)["reason"]
        assert start.counters(0)["sent_samples"] == 0
        daemon.hello(granted_hz="915e6", granted_until_s=time.time() + 600)
        assert delivers(daemon, b"granted", "bpsk-1/2", 915e6)


@pytest.mark.parametrize(
    ("device", "link", "settings", "complaint"),
    [
        ("b210", {"channels": [510e6, 50e6]}, {}, "50 MHz is outside the transmitter's range, 70"),
        ("b210", {}, {"rx_antenna": "RX3"}, "the receiver has no 'RX3': it offers RX2"),
        ("pluto", {}, {"sample_rate": 60e6}, "within 100 kHz to 56 MHz"),
        ("pluto", {}, {"rx_gain": 80}, "80 dB is outside the receiver's range, 0 dB to 76 dB"),
        ("pluto", {}, {"clock_source": "sun"}, "it offers internal"),
    ],
)
def test_what_the_device_lacks_is_refused_in_one_line(start, device, link, settings, complaint):
    scene = scenes.Scene([510, 910], 0.5, 1, [[30, 30]])
    radio, _, _ = start(scene, device, radio={"device": settings}, link=link)
    assert complaint in radio.complaint()


@pytest.mark.parametrize(("device", "args"), [("pluto", "driver=absent"), ("b210", "serial=0")])
def test_with_no_device_the_user_gets_one_line(start, device, args):
    radio, _, _ = start(FAR, device, radio={"device": {"args": args}})
    frontend = scenes.DEVICES[device]["frontend"]
    assert f"cannot open the {frontend} device" in radio.complaint(status=1)
    assert not radio.out
