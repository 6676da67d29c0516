"""`linkpilot capture` on the virtual SDR, through the real gr-uhd and SoapySDR."""

import os
import signal
import sys
import time

import pytest

from radio_adapters.sigmf.reader import read_recording
from tests.protocol_peers import MinimalDaemon
from tests.rig import scenes
from tests.rig.hosts import read_counters
from tests.support import UNSHARE, wait_until

SENDER, LISTENER = 0, 1


@pytest.fixture
def run(linkpilot, driver, tmp_path_factory):
    """Starts a command on a station's config, in an empty network."""
    folder, epoch_s = tmp_path_factory.mktemp("air"), time.monotonic()
    ends = {end: f"ipc://{folder}/{end}" for end in ("commands", "events")}

    def run(scene, device, station, command, *options, rx_gain=None):
        config = scenes.station_config(folder, scene, scenes.DEVICES[device], station, epoch_s)
        config["radio"] |= ends | {"role": "bench", "mac": "streaming"}
        if rx_gain:
            config["radio"]["role"], config["radio"]["device"]["rx_gain"] = "responder", rx_gain
        path = linkpilot.config(f"{station}.yaml", **config)
        words = *UNSHARE, sys.executable, "-m", "controller", command, path, *options
        return linkpilot.start(*words, env=os.environ | {"SOAPY_SDR_PLUGIN_PATH": str(driver)})

    run.ends, run.counters = ends, lambda station: read_counters(folder, station)
    yield run
    (folder / "air").unlink(missing_ok=True)


def test_a_capture_sends_nothing_and_decode_finds_a_running_links_packets(linkpilot, run):
    scene = scenes.Scene(scenes.FAR, 0.5, 1, [[30, 30, 30]], rates=["16qam-1/2"])
    run(scene, "b210", SENDER, "radio")
    with MinimalDaemon(**run.ends) as daemon:

        def packets_heard():  # A busy host may send nothing while the capture is on that channel.
            options = "--out", "band", "--duration", 0.6, "--force", "--json"
            capture = run(scene, "b210", LISTENER, "capture", *options)
            wait_until(
                lambda: daemon.send(bytes(500), "16qam-1/2", 915e6) and capture.poll() is not None
            )
            assert capture.result()["samples"] == 600_000
            frames = linkpilot("decode", "band", "--json").results()
            return [frame for frame in frames if frame["kind"] == "packet"]

        packets = wait_until(packets_heard)
    assert run.counters(LISTENER)["sent_samples"] == 0 < run.counters(SENDER)["sent_samples"]
    for packet in packets:
        assert (packet["mac"], packet["mcs"], packet["freq_hz"]) == (
            "streaming",
            "16qam-1/2",
            915e6,
        )
        assert packet["cfo_hz"] == pytest.approx(4e-6 * 915e6, abs=100)  # the crystals' difference
    segments = read_recording(linkpilot.folder / "band").segments
    assert {segment.centre_hz for segment in segments} == {905e6, 915e6, 925e6}


def test_with_automatic_gain_a_capture_holds_the_middle_of_the_range(linkpilot, run):
    scene, options = scenes.Scene([915], 0.25, 1, [[30]]), ("--out", "band", "--duration", 0.1)
    run(scene, "pluto", LISTENER, "capture", *options, "--json", rx_gain="auto").result()
    assert "a gain of 38 dB" in (linkpilot.folder / "band.sigmf-meta").read_text()


def test_a_stall_is_marked_and_an_interrupted_capture_is_kept(linkpilot, run):
    folder, scene = linkpilot.folder, scenes.Scene([914.75, 915.25], 0.25, 1, [[30, 30]])
    process = run(scene, "pluto", LISTENER, "capture", "--out", "band", "--duration", 20)

    def written():
        return sum(path.stat().st_size for path in folder.glob(".band.sigmf-data.part"))

    wait_until(written)
    process.send_signal(signal.SIGSTOP)
    time.sleep(0.3)  # longer than the device's FIFO
    before = written()
    process.send_signal(signal.SIGCONT)
    wait_until(lambda: written() > before + 6e6)  # more than was buffered before the stall
    process.send_signal(signal.SIGINT)
    assert "overflows: " in process.finish().out
    recording = read_recording(folder / "band")
    assert len(recording.segments) == recording.overflows + 1 > 1
    assert run.counters(LISTENER)["sent_samples"] == 0
