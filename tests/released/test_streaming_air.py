"""Today's streaming frames and bursts are those that a released station sends and expects."""

import numpy as np
import pytest

from flowgraphs.ofdm import TAIL_SAMPLES, Receiver
from tests.released import modem, streaming_frames
from tests.released.recordings import RECORDINGS, releases_with

every_frame = pytest.mark.parametrize(
    "frame",
    [
        pytest.param(frame, id=f"{release.name}-{frame['sender']}-{frame['kind']}-{place}")
        for release in releases_with("streaming frames")
        for place, frame in enumerate(RECORDINGS[release]["streaming frames"])
    ],
)
every_burst = pytest.mark.parametrize(
    ("burst", "samples"),
    [
        pytest.param(burst, modem.stored_burst(release, name), id=f"{release.name}-{name}")
        for release in releases_with("bursts")
        for name, burst in RECORDINGS[release]["bursts"].items()
    ],
)


@every_frame
def test_a_frame_is_written_with_the_released_bytes(frame):
    assert streaming_frames.write(frame).hex() == frame["bytes"]


@every_frame
def test_a_released_frame_is_read_with_the_values_that_made_it(frame):
    sent = frame["kind"], frame["number"], streaming_frames.body_of(frame)
    assert streaming_frames.read(frame) == sent


@pytest.mark.parametrize("release", releases_with("mcs codes"), ids=lambda release: release.name)
def test_each_mcs_keeps_its_code(release):
    codes = RECORDINGS[release]["mcs codes"]
    assert {modem.header_code(name): name for name in codes.values()} == codes


@every_burst
def test_a_burst_has_the_released_samples(burst, samples):
    assert np.abs(modem.samples_of(burst) - samples).max() < 1 / modem.FULL_SCALE


@every_burst
def test_a_released_burst_is_decoded(burst, samples):
    heard = Receiver(burst["waveform"]).feed(np.pad(samples, TAIL_SAMPLES))
    frames = [
        {"payload": got.payload.decode(), "mcs": got.mcs.name, "seq": got.seq} for got in heard
    ]
    assert frames == burst["frames"]
