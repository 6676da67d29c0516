import json
import random

import numpy as np
import pytest
from matplotlib.image import imread
from scipy.signal import resample_poly
from typer.testing import CliRunner

from controller.cli import app
from controller.config import load_setup
from controller.config.radio_spec import radio_spec
from controller.lab.plots.recording import RecordingPlot
from controller.launchers.decoder import plan_decoding
from flowgraphs.mac.stop_and_wait import frames as stop_and_wait
from flowgraphs.mac.streaming import frames as streaming
from flowgraphs.ofdm import BURST_POWER, modulate, modulate_burst
from flowgraphs.recordings.decode import decode
from flowgraphs.recordings.frame_label import label_frame
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.sigmf.reader import read_recording
from radio_adapters.support.errors import InputError
from tests.recordings import CENTRE_HZ, write_sigmf

PAYLOAD = b"\xff" + random.Random(1).randbytes(599)


def on_air(burst, up=1, down=1, shift_hz=0.0, snr_db=25):
    """A burst 1 MHz wide, 2 ms into a recording at up / down MS/s that ends with it."""
    signal = resample_poly(np.pad(burst, (2000, 0)), up, down, window=("kaiser", 9))
    rate_hz = 1e6 * up / down
    noise = np.random.default_rng(1).normal(size=(len(signal), 2)) @ [1, 1j]
    noise *= (BURST_POWER * up / down / 2) ** 0.5 * 10 ** (-snr_db / 20)
    return signal * np.exp(2j * np.pi * shift_hz / rate_hz * np.arange(len(signal))) + noise


def decoded(name, *options):
    *frames, totals = decode(plan_decoding(read_recording(name), *options))
    return frames, totals


@pytest.mark.parametrize(
    ("datatype", "up", "down", "offset_hz", "waveform"),
    [
        ("cf32_le", 1, 1, 0, "short"),
        ("cu8", 12, 5, 500e3, "short"),
        ("ci8", 8, 1, -3e6, "long"),
        ("ci16_be", 25, 8, -1e6, "long"),
    ],
)
def test_a_burst_is_measured_at_any_rate_and_place(
    tmp_path, datatype, up, down, offset_hz, waveform
):
    burst = modulate(PAYLOAD, "16qam-1/2", 7, waveform)
    samples = on_air(burst, up, down, offset_hz + 3000, snr_db=20)
    name = write_sigmf(tmp_path, samples, datatype, 1e6 * up / down)
    (frame,), _ = decoded(name, [CENTRE_HZ + offset_hz], 1e6)
    assert (frame.mcs, frame.bytes, frame.waveform, frame.mac) == ("16qam-1/2", 600, waveform, None)
    assert frame.freq_hz == CENTRE_HZ + offset_hz
    assert (frame.time_s, frame.end_s) == pytest.approx((2e-3, 2e-3 + len(burst) / 1e6), abs=5e-6)
    assert frame.cfo_hz == pytest.approx(3000, abs=30)
    assert frame.snr_db == pytest.approx(20, abs=1.5)
    assert frame.evm_db == pytest.approx(-20.5, abs=1.5)


def test_segments_give_each_burst_its_frequency_and_time_and_may_split_one(tmp_path):
    two_frames = on_air(modulate_burst([(PAYLOAD, MCS_BY_NAME["qpsk-1/2"], n) for n in (1, 2)]))
    captures = [
        {"core:sample_start": 0, "core:frequency": 905e6},
        {"core:sample_start": 3000, "core:frequency": 905e6},
        {"core:sample_start": len(two_frames), "core:frequency": 925e6, "core:global_index": 10**6},
    ]
    frames, totals = decoded(write_sigmf(tmp_path, np.tile(two_frames, 2), captures=captures))
    found = [(frame.burst, frame.freq_hz, round(frame.time_s, 4)) for frame in frames]
    assert found == [(1, 905e6, 0.002)] * 2 + [(2, 925e6, 1.002)] * 2
    assert (totals.bursts, totals.frames) == (2, 4)


def test_a_damaged_payload_is_counted_and_its_constellation_kept(tmp_path):
    name = write_sigmf(tmp_path, on_air(modulate(PAYLOAD, "64qam-5/6", 1), snr_db=10))
    frames, totals = decoded(name, (), None, "short", True)
    assert (frames, totals.bad_payloads, list(totals.constellations)) == ([], 1, ["64qam"])


def test_a_frame_that_the_recording_cuts_off_is_not_called_damaged(tmp_path):
    frames, totals = decoded(write_sigmf(tmp_path, on_air(modulate(PAYLOAD, "qpsk-1/2", 1))[:-500]))
    assert (frames, totals.bad_payloads) == ([], 0)


def test_trying_both_waveforms_counts_no_more_damage_than_the_right_one(tmp_path):
    rng = random.Random(2)
    bursts = [on_air(modulate(rng.randbytes(40), "bpsk-1/2", n)) for n in range(60)]
    name = write_sigmf(tmp_path, np.concatenate(bursts))
    assert decoded(name, (), None, "long")[1].bad_headers > 0
    assert decoded(name) == decoded(name, (), None, "short")


def test_the_picture_shows_the_signal_where_it_was_and_its_points(tmp_path):
    samples = on_air(modulate(PAYLOAD, "qpsk-1/2", 1), 4, 1, 1e6)
    recording = read_recording(write_sigmf(tmp_path, samples, rate_hz=4e6))
    job = plan_decoding(recording, [CENTRE_HZ + 1e6], 1e6, "short", True)
    _, totals = decode(job)
    spectrogram, _, constellation = RecordingPlot(job).draw(totals.constellations).axes
    (image,) = spectrogram.images
    assert image.get_extent()[2:] == pytest.approx([913, 917])
    late_db = 10 * np.log10((10 ** (image.get_array()[:, -40:] / 10)).mean(axis=1))
    assert late_db[175:210].mean() == pytest.approx(10 * np.log10(BURST_POWER / 0.82e6), abs=2)
    assert late_db[:150].max() < late_db[175:210].mean() - 20
    assert np.abs(constellation.collections[0].get_offsets()).data == pytest.approx(0.707, abs=0.2)


def test_frames_are_labelled_as_their_macs_packed_them():
    link = {"channels": [915e6], "rates": ["qpsk-1/2"]}
    spec = radio_spec(
        load_setup(None, {"link": link, "radio": {"role": "responder", "link_id": 9}})
    )
    for kind in streaming.Kind:
        data = streaming.Framer(spec, None).pack(kind, b"", 1, b"")
        assert label_frame(data) == ("streaming", 9, "responder", kind.name.lower())
    for kind in stop_and_wait.Kind:
        frame = stop_and_wait.Frame(stop_and_wait.Origin.INITIATOR, kind, 1, 2, 0, 0)
        data = stop_and_wait.Framer(spec.plan, 9, None).pack(frame)
        assert label_frame(data) == ("stop-and-wait", 9, "initiator", kind.name.lower())
    assert all(label_frame(data).mac is None for data in (b"", b"\x20", b"\x01" + b"\xff" * 40))


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (([], 2e6), "cannot give a channel 2 MHz wide"),
        (([920e6], 1e6), "between 914.5 and 915.5 MHz"),
        (([], None, "wide"), "not a waveform"),
    ],
)
def test_what_a_recording_cannot_hold_is_refused(tmp_path, options, complaint):
    with pytest.raises(InputError, match=complaint):
        decoded(write_sigmf(tmp_path, np.zeros(10)), *options)


def test_the_command_lists_and_draws_and_replaces_no_picture(tmp_path):
    samples = on_air(modulate(PAYLOAD, "qpsk-3/4", 1), 2, 1, 400e3)
    words = ["decode", str(write_sigmf(tmp_path, samples, "ci16_le", 2e6))]
    words += ["--channel", "915.4 MHz", "--bandwidth", "1MHz"]
    plot = ["--plot", str(tmp_path / "air.png")]
    _, row, summary = CliRunner().invoke(app, words + plot).stdout.splitlines()
    assert row.split()[:5] == ["1", "0.002000", "915.400", "qpsk-3/4", "600"]
    assert "Bursts: 1" in summary
    assert imread(plot[1]).std() > 0
    assert "--force" in str(CliRunner().invoke(app, words + plot).exception)
    assert json.loads(CliRunner().invoke(app, [*words, "--json"]).stdout)["freq_hz"] == 915.4e6
