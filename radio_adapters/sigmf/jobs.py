"""What `linkpilot decode` asks of the process that runs the modem, and that one's answers.

They are pickled between two processes of one Python.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from radio_adapters.sigmf.recording import Recording

OCCUPIED_SHARE = 0.82  # of a channel's bandwidth, by the carriers of either waveform


@dataclass(frozen=True)
class DecodeJob:
    recording: Recording
    channels_hz: tuple[float, ...]  # With none, there is one at the centre of each segment.
    bandwidth_hz: float
    waveforms: tuple[str, ...]
    keeps_constellations: bool = False

    def channels_around(self, centre_hz: float) -> list[float]:
        """The channels that a segment at this tuning holds whole."""
        reach_hz = (self.recording.sample_rate_hz - OCCUPIED_SHARE * self.bandwidth_hz) / 2
        return [hz for hz in self.channels_hz or [centre_hz] if abs(hz - centre_hz) <= reach_hz]


class DecodedFrame(NamedTuple):
    """Its fields are the keys of `linkpilot decode --json`."""

    burst: int  # counted from 1; the frames behind one preamble share it
    time_s: float  # of the burst's start, since the recording's first sample
    end_s: float  # of this frame
    freq_hz: float
    waveform: str
    mcs: str
    bytes: int
    snr_db: float
    evm_db: float
    cfo_hz: float  # positive if the signal lies above its channel's centre
    mac: str | None  # These four are None if it is no frame of ours.
    link_id: int | None
    sender: str | None
    kind: str | None


@dataclass
class DecodeTotals:
    """The decoder's last answer, which follows all the frames."""

    bursts: int = 0
    frames: int = 0
    bad_headers: int = 0
    bad_payloads: int = 0
    constellations: dict[str, list[complex]] = field(default_factory=dict)  # by modulation
