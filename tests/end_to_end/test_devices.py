"""The real gr-uhd and SoapySDR under `linkpilot radio`, on the virtual SDR in tests/rig.

The device keeps to the wall clock, so a busy host loses packets. These tests wait for delivery,
and never ask how long it took.
"""

import os
import random
import re
import signal
import socket
import sys
import time
from contextlib import ExitStack
from urllib.error import HTTPError
from urllib.request import urlopen

import pytest

from radio_adapters.support.documents import merged
from radio_adapters.turns import USUAL_LEAD_S
from tests.protocol_peers import MinimalDaemon
from tests.rig import scenes
from tests.rig.hosts import read_counters
from tests.support import PATIENCE_S, UNSHARE, free_port, metric, wait_until

RATES = ["qpsk-1/2", "16qam-1/2", "64qam-5/6"]
CLEAR = [[30, 30, 30]]
NEAR = scenes.Scene([914.5, 915, 915.5], 0.5, 2, CLEAR, rates=RATES)
FAR = scenes.Scene(scenes.FAR, 0.5, 1, CLEAR, rates=RATES)
STREAMING = {"mac": "streaming"}
BENCH, HEARS_ITSELF = STREAMING | {"role": "bench"}, {"leak_db": -12}


@pytest.fixture
def start(linkpilot, driver, tmp_path_factory):
    """Starts a radio, and gives it with its config and its two endpoints."""
    folder, epoch_s = tmp_path_factory.mktemp("air"), time.monotonic()

    def start(scene, device, station=0, radio=(), quirks=(), **sections):
        ends = {end: f"ipc://{folder}/{end}{station}" for end in ("commands", "events")}
        model = scenes.DEVICES[device] | dict(quirks)
        config = scenes.station_config(folder, scene, model, station, epoch_s)
        config = merged(config, sections | {"radio": ends | dict(radio)})
        path = linkpilot.config(f"{station}.yaml", **config)
        # Drivers broadcast as they look for devices, so each radio has an empty network.
        command = *UNSHARE, sys.executable, "-m", "controller", "radio", path
        environment = os.environ | {"SOAPY_SDR_PLUGIN_PATH": str(driver)}
        return linkpilot.start(*command, env=environment), path, ends

    start.settings = folder / "0.settings"
    start.notes = lambda: (folder / "0.settings.notes").read_text().splitlines()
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
        pytest.param(FAR, "stock-pluto", id="SoapySDR, retuning, with losses unmarked"),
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
    _, _, ends = start(scene, device, radio={"role": "bench", "mac": mac}, quirks=HEARS_ITSELF)
    with MinimalDaemon(**ends) as daemon:
        for mcs, mhz in zip(RATES, scene.channels_mhz, strict=True):
            assert delivers(daemon, random.Random(mhz).randbytes(1500), mcs, 1e6 * mhz)


@pytest.mark.parametrize("device", ["b210", "bladerf"])
def test_stop_and_wait_stations_meet_and_hop(start, device):
    near, far = (start(FAR, device, station, {"round_trip": 0.2})[2] for station in (0, 1))
    with MinimalDaemon(**near) as initiator, MinimalDaemon(**far) as responder:
        for mhz in reversed(FAR.channels_mhz):
            assert delivers(initiator, b"%d" % mhz, "16qam-1/2", 1e6 * mhz, responder)


@pytest.mark.parametrize(
    ("device", "quirk"),
    [
        pytest.param("b210", {"clock_hz": 3.3e6}, id="a rate that the clock cannot make"),
        pytest.param("pluto", {"clock_hz": 3.3e6}, id="the same, untimed"),
        pytest.param("pluto", {"borrows_synthesiser": 1}, id="a LimeSDR's second tune"),
        pytest.param("pluto", {"rx_buffer": 1 << 18}, id="an unknown driver's long buffers"),
    ],
)
def test_a_bench_hops_on_an_awkward_device(start, device, quirk):
    _, _, ends = start(FAR, device, 0, BENCH, HEARS_ITSELF | quirk)
    with MinimalDaemon(**ends) as daemon:
        for mhz in reversed(FAR.channels_mhz):
            assert delivers(daemon, random.Random(mhz).randbytes(1500), "64qam-5/6", 1e6 * mhz)


@pytest.mark.parametrize(("device", "agc"), [("pluto", False), ("pluto", True), ("b210", False)])
def test_the_receiver_is_set_up_as_the_config_says_with_its_dc_out_of_the_band(start, device, agc):
    settings = {"rx_gain": None, "stream_args": "bufflen=2048"} | ({"agc": True} if agc else {})
    radio = BENCH | {"device": settings}
    quirks = HEARS_ITSELF | {"digital_tuner": 1}
    _, _, ends = start(FAR, device, 0, radio, quirks)
    with MinimalDaemon(**ends) as daemon:
        assert delivers(daemon, b"off centre", "64qam-5/6", 925e6)
    notes = start.notes()
    assert "bufflen 2048" in notes
    assert "tx filter 1000000" in notes
    if device == "pluto":  # UHD's bridge to SoapySDR passes on neither.
        assert [note for note in notes if "agc" in note][-1] == ("agc on" if agc else "agc off")
        assert {"digital tuner -600000", "rx filter 2200000"} <= set(notes)
    else:
        assert {"num_recv_frames 256", "rx filter 1000000"} <= set(notes)


def test_an_agc_and_an_lo_offset_that_do_nothing_are_said_to(start):
    quirks = {"no_agc": 1, "digital_tuner": 1, "ignores_lo_offset": 1}
    radio, _, _ = start(FAR, "pluto", 0, {"device": {"agc": True, "rx_gain": None}}, quirks)
    wait_until(lambda: "taking commands" in radio.err)
    assert "radio.device.agc does nothing" in radio.err
    assert "ignores an LO offset" in radio.err
    assert "rx filter 1000000" in start.notes()


@pytest.mark.parametrize("device", ["b210", "pluto"])
def test_the_link_goes_on_after_a_tune_that_fails_and_the_log_has_the_cause(start, device):
    radio, _, ends = start(FAR, device, 0, BENCH, HEARS_ITSELF | {"failing_tune": 12})
    with MinimalDaemon(**ends) as daemon:
        for n, mhz in enumerate(2 * FAR.channels_mhz[::-1]):
            assert delivers(daemon, b"%d" % n, "qpsk-1/2", 1e6 * mhz)
    assert re.search("the transmitter's frequency could not be set .*no lock", radio.err)


@pytest.mark.parametrize("device", ["b210", "pluto"])
def test_a_busy_device_is_an_error_that_quotes_the_driver(start, device):
    radio, _, _ = start(FAR, device, quirks={"busy": 1})
    assert "the device is busy" in radio.complaint(status=1)


@pytest.mark.parametrize(
    "quirks",
    [
        pytest.param({"driver_key": "HackRF", "mtu": 32768, "fifo_s": 0.14}, id="known"),
        pytest.param({}, id="seen to have no room"),
    ],
)
def test_a_long_queue_that_the_station_cannot_measure_is_refused(start, quirks):
    deaf = {"tx_latency_s": 0.13, "leak_db": -200}
    radio, _, _ = start(NEAR, "pluto", 0, STREAMING, deaf | quirks)
    radio.finish(status=1)
    assert re.search(r"queues \d+ ms or more, and the station cannot hear itself", radio.err)


def test_a_slow_tune_is_measured_and_the_first_packet_after_each_hop_is_acknowledged(start):
    radio, quirks = {"device": {"settling": 0.001}, "round_trip": 0.2}, {"tune_s": 0.012}
    near, far = (start(FAR, "b210", station, radio, quirks)[2] for station in (0, 1))
    with MinimalDaemon(**near) as initiator, MinimalDaemon(**far) as responder:
        assert delivers(initiator, b"found", "qpsk-1/2", 905e6, responder)
        assert wait_until(initiator.hello)["tune_s"] >= quirks["tune_s"]
        results = [initiator.send(b"x", "qpsk-1/2", hz)["result"] for hz in (915e6, 905e6) * 5]
    assert results.count("ack") > len(results) / 2  # A stall of the host's may take a few.


@pytest.mark.parametrize("mac", ["streaming", "stop-and-wait"])
def test_a_receiver_that_stops_is_a_fault_then_not_ready_and_then_an_exit(linkpilot, start, mac):
    port, deaf = free_port(), linkpilot.folder / "deaf"
    radio, config, _ = start(
        *(FAR, "b210", 0, {"role": "bench", "mac": mac}, HEARS_ITSELF | {"deaf_with": deaf}),
        metrics={"listen": port},
    )
    daemon = linkpilot("run", config)
    wait_until(lambda: metric(port, "linkpilot_packets_total", result="ack"))
    deaf.touch()
    assert "no samples" in wait_until(lambda: why_not_ready(port))
    radio.finish(status=1)
    assert "the device gives no samples: check its cable" in radio.err
    assert "fault: 'the device gives no samples'" in daemon.err


def why_not_ready(port):
    try:
        urlopen(f"http://127.0.0.1:{port}/readyz").close()
    except HTTPError as error:
        return error.read().decode()
    return None


def test_the_policy_is_told_what_the_device_was_measured_to_cost(linkpilot, start):
    quirks = HEARS_ITSELF | {"tune_s": 0.03}
    _, config, _ = start(FAR, "b210", 0, {"role": "bench", "device": {"settling": 0.001}}, quirks)
    daemon = linkpilot("run", config)
    told = wait_until(lambda: re.search(r"a hop costs (\S+) ms, and a packet (\S+) ms", daemon.err))
    assert float(told[1]) >= 1e3 * quirks["tune_s"]
    assert float(told[2]) >= 1e3 * USUAL_LEAD_S


def test_a_burst_that_the_device_finds_late_is_a_fault_and_lengthens_the_lead(start):
    quirks = HEARS_ITSELF | {"tx_latency_s": 0.05}
    _, _, ends = start(FAR, "b210", radio=BENCH, quirks=quirks)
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
    _, _, ends = start(narrow, "b210", 0, radio, HEARS_ITSELF, spectrum=grants)
    with MinimalDaemon(**ends) as daemon:
        daemon.hello(granted_hz="915e6", granted_until_s=time.time() + 0.5)
        assert "not granted" in daemon.send(bytes(2304), "bpsk-1/2", 915e6)["reason"]
        assert start.counters(0)["sent_samples"] == 0
        daemon.hello(granted_hz="915e6", granted_until_s=time.time() + 600)
        assert delivers(daemon, b"granted", "bpsk-1/2", 915e6)


@pytest.mark.parametrize(
    ("device", "link", "settings", "complaint"),
    [
        ("b210", {"channels": [510e6, 50e6]}, {}, "50 MHz is outside the receiver's range, 70"),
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


@pytest.mark.parametrize(
    ("device", "quirks", "complaint"),
    [
        (
            "stock-pluto",
            {},
            "does not tune to 5.8 GHz, though its driver accepts it: a stock Pluto",
        ),
        ("pluto", {"half_duplex": 1}, "half duplex: name a second in radio.device.rx_args"),
    ],
)
def test_what_the_device_would_not_do_is_refused_before_it_sends(start, device, quirks, complaint):
    scene = scenes.Scene([915, 5800, 925], 0.5, 1, CLEAR)
    assert complaint in start(scene, device, quirks=quirks)[0].complaint()
    assert start.counters(0)["sent_samples"] == 0


def test_a_second_pluto_is_refused(start):
    second = {"rx_args": f"driver=virtual,serial=2,settings={start.settings}"}
    radio, _, _ = start(FAR, "stock-pluto", radio={"device": second})
    assert "rx_args: this driver can open only one device" in radio.complaint()


@pytest.mark.parametrize(("device", "args"), [("pluto", "driver=absent"), ("b210", "serial=0")])
def test_with_no_device_the_user_gets_one_line(start, device, args):
    radio, _, _ = start(FAR, device, radio={"device": {"args": args}})
    frontend = scenes.DEVICES[device]["frontend"]
    assert f"cannot open the {frontend} device" in radio.complaint(status=1)
    assert not radio.out
