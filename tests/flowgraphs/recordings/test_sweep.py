import json

import numpy as np

from flowgraphs.recordings.sweep import Sweep
from radio_adapters.sigmf.reader import read_recording
from radio_adapters.sigmf.recording import LinkHints
from radio_adapters.sigmf.writer import RecordingWriter
from tests.recordings import samples_of

HINTS = LinkHints((905e6, 925e6), 1e6, "long", ppm=2.5)
STREAM = np.arange(1000).astype(np.complex64)  # Each sample is its own time.


def test_each_tuning_gets_its_share_once_settled_and_a_gap_is_marked(tmp_path):
    writer = RecordingWriter(tmp_path / "air", 2e6, HINTS, "a device")
    sweep = Sweep(writer, HINTS.channels_hz, dwell=150)
    for first in (0, 100, 200, 300, 400, 700, 800):  # The receiver loses 500 to 699.
        if sweep.wanted_hz:
            sweep.tuned(settled=first + 130)
        sweep.take(STREAM[first : first + 100], first)
    writer.close()

    recording = read_recording(tmp_path / "air")
    assert sweep.is_done
    assert [each[1:] for each in recording.segments] == [
        (150, 0, 905e6),
        (70, 300, 925e6),
        (80, 570, 925e6),
    ]
    assert samples_of(recording).real.tolist() == [
        *range(130, 280),
        *range(430, 500),
        *range(700, 780),
    ]
    assert (recording.link, recording.overflows) == (HINTS, 1)
    (overflow,) = json.loads((tmp_path / "air.sigmf-meta").read_text())["annotations"]
    assert overflow["core:sample_start"] == 220
    assert "200 samples" in overflow["core:comment"]


def test_a_capture_of_nothing_replaces_nothing(tmp_path):
    (old := tmp_path / "air.sigmf-data").write_text("old")
    RecordingWriter(tmp_path / "air", 2e6, HINTS, "a device").close()
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text() == "old"
