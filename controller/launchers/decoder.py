"""Deciding what to look for in a recording, and running the modem over it in another process."""

import pickle
import subprocess
import sys
from collections.abc import Iterator, Sequence

from controller.config.schema import MAX_CHANNELS
from controller.launchers.flowgraph import LAUNCHER
from radio_adapters.sigmf.jobs import DecodedFrame, DecodeJob, DecodeTotals
from radio_adapters.sigmf.recording import Recording
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.units import format_frequency
from radio_adapters.waveform import WAVEFORMS, parse_waveform

RATE_TOLERANCE = 1e-4  # A device may sample a little under the rate that it was asked for.
MAX_DECIMATION = 2000  # The filter's length grows with it.


def plan_decoding(
    recording: Recording,
    channels_hz: Sequence[float] = (),
    bandwidth_hz: float | None = None,
    waveform: str | None = None,
    keeps_constellations: bool = False,
) -> DecodeJob:
    """Look for the channels given, else the metadata's, else one that fills the recording."""
    hints, rate_hz = recording.link, recording.sample_rate_hz
    bandwidth_hz = bandwidth_hz or hints.bandwidth_hz or rate_hz
    if not 1 - RATE_TOLERANCE <= rate_hz / bandwidth_hz <= MAX_DECIMATION:
        raise InputError(
            f"a recording at {format_frequency(rate_hz)} cannot give a channel "
            f"{format_frequency(bandwidth_hz)} wide: give a --bandwidth from "
            f"{format_frequency(rate_hz / MAX_DECIMATION)} up to the sample rate"
        )
    channels_hz = tuple(dict.fromkeys(channels_hz or hints.channels_hz))
    if len(channels_hz) > MAX_CHANNELS:
        raise InputError(f"there are over {MAX_CHANNELS} channels: choose some with --channel")
    waveform = waveform or hints.waveform
    waveforms = (parse_waveform(waveform).name,) if waveform else tuple(WAVEFORMS)
    job = DecodeJob(recording, channels_hz, bandwidth_hz, waveforms, keeps_constellations)
    centres_hz = {segment.centre_hz for segment in recording.segments}
    if not any(map(job.channels_around, centres_hz)):
        low, high = min(centres_hz) - rate_hz / 2, max(centres_hz) + rate_hz / 2
        raise InputError(
            f"no channel {format_frequency(bandwidth_hz)} wide at {channels_hz[0] / 1e6:g} MHz"
            f"{' or the others' * (len(channels_hz) > 1)} was recorded whole: give a --channel "
            f"that was, between {low / 1e6:g} and {high / 1e6:g} MHz, and its --bandwidth"
        )
    return job


def run_decoder(job: DecodeJob) -> Iterator[DecodedFrame | DecodeTotals]:
    """Each frame as it is found, and then the totals."""
    command = [sys.executable, str(LAUNCHER), "decode"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as decoder:
        assert decoder.stdin and decoder.stdout
        try:
            with decoder.stdin:
                pickle.dump(job, decoder.stdin)
            answer = None
            while not isinstance(answer, DecodeTotals):
                if isinstance(answer := pickle.load(decoder.stdout), Exception):
                    raise answer
                yield answer
        except (BrokenPipeError, EOFError, pickle.UnpicklingError):
            raise RunError(f"the decoder ended early, with status {decoder.wait()}") from None
        finally:
            decoder.kill()
