"""The streaming receiver: search, read a preamble, wait for the rest, decode, and search again.

The search begins SLACK_SAMPLES into the backlog, because a burst may turn out to start that much
before its detection. Each step either consumes samples or says that it needs more.
"""

import math
from dataclasses import dataclass

import numpy as np

from flowgraphs.ofdm.arrays import Samples
from flowgraphs.ofdm.backlog import Backlog
from flowgraphs.ofdm.convolutional import Viterbi
from flowgraphs.ofdm.detector import LOOKAHEAD_SAMPLES, detect
from flowgraphs.ofdm.header import HEADER_SYMBOLS, MAX_FRAME_BYTES
from flowgraphs.ofdm.payload import CRC_BYTES, decode_payload
from flowgraphs.ofdm.preamble import (
    SLACK_SAMPLES,
    SPAN_SAMPLES,
    Preamble,
    read_next_header,
    read_preamble,
)
from flowgraphs.ofdm.symbols import BINS, FFT_SIZE, PREFIX_SAMPLES, SHORT_PERIOD, TRAINING_SAMPLES
from flowgraphs.ofdm.tracker import payload_points
from radio_adapters.mcs import MCS_BY_NAME, SYMBOL_SAMPLES, Mcs
from radio_adapters.waveform import parse_waveform

TAIL_SAMPLES = 80  # a burst is delivered once this many samples have followed it, at the latest

# Long searches are faster on idle air, and wasteful where one burst follows another.
FIRST_SEARCH_SAMPLES, SEARCH_SAMPLES = 768, 2048
RETRY_SAMPLES = 2 * SHORT_PERIOD  # a false alarm may sit just ahead of a true field
LONGEST_BURST_SAMPLES = max(mcs.burst_samples(MAX_FRAME_BYTES) for mcs in MCS_BY_NAME.values())


@dataclass(frozen=True)
class Reception:
    """A frame that passed its CRC-32."""

    payload: bytes
    mcs: Mcs
    seq: int  # modulo 2^16
    snr_db: float  # over the whole sampled band, estimated from the preamble
    burst_start: int  # the first sample of its burst, counted over all that were fed or skipped
    end: int  # by the same count, one past the frame's last sample
    cfo: float  # in cycles per sample; positive if the signal is above the centre
    evm_db: float
    clipping: float  # the share of the frame's samples at full scale


class Receiver:
    def __init__(self, waveform: str = "short") -> None:
        self._waveform = parse_waveform(waveform)
        self.preambles = self.bad_headers = self.bad_payloads = 0
        self._burst_start = 0
        self._last: Preamble | None = None  # of the frame before the header that comes next
        self._viterbi = Viterbi(MAX_FRAME_BYTES + CRC_BYTES)
        # Less than one burst is ever left waiting, and no more than one is added at a time.
        self._backlog = Backlog(2 * LONGEST_BURST_SAMPLES)
        self._preamble: Preamble | None = None  # of the burst that begins the backlog
        self.reset()

    @property
    def receiving(self) -> bool:
        return bool(self._preamble or self._last)

    def reset(self) -> None:
        """Forget every sample so far, and with them any half-received burst."""
        self.skip(0)

    def skip(self, count: int) -> None:
        """Count this many samples as gone by, and forget any half-received burst."""
        self._preamble = self._last = None
        self._backlog.restart(SLACK_SAMPLES, count)
        self._search_samples = FIRST_SEARCH_SAMPLES

    def feed(self, samples: Samples) -> list[Reception]:
        """Take the stream's next samples, and return the frames that they complete."""
        receptions: list[Reception] = []
        # Wild samples may overflow along the way. What comes of them fails a CRC.
        with np.errstate(all="ignore"):
            for first in range(0, len(samples), LONGEST_BURST_SAMPLES):
                self._backlog.append(samples[first : first + LONGEST_BURST_SAMPLES])
                while self._step(receptions):
                    pass
        return receptions

    def _step(self, receptions: list[Reception]) -> bool:
        if self._last:
            return self._read_header(self._last)
        return self._decode(self._preamble, receptions) if self._preamble else self._search()

    def _search(self) -> bool:
        """Move towards the next preamble. False if that takes more samples."""
        samples = self._backlog.samples
        if len(samples) < SPAN_SAMPLES:
            return False
        count = min(len(samples) - SLACK_SAMPLES, self._search_samples)
        count -= count % SHORT_PERIOD
        detection = detect(samples[SLACK_SAMPLES:][:count])
        self._search_samples = FIRST_SEARCH_SAMPLES if detection else SEARCH_SAMPLES
        if detection is None:
            self._backlog.drop(count - LOOKAHEAD_SAMPLES)
            return True

        self._backlog.drop(detection.start)
        span = self._backlog.samples[:SPAN_SAMPLES]
        if len(span) < SPAN_SAMPLES:
            return False
        self._preamble = read_preamble(span, detection, self._viterbi)
        if self._preamble is None:
            self._backlog.drop(RETRY_SAMPLES)
            return True
        self.preambles += 1
        # The windows are placed to begin about half a prefix early.
        self._burst_start = self._backlog.position + self._preamble.start + PREFIX_SAMPLES // 2
        self._backlog.drop(self._preamble.start + TRAINING_SAMPLES - SLACK_SAMPLES)
        return True

    def _read_header(self, last: Preamble) -> bool:
        """Begin a later frame of the burst. False if that takes more samples."""
        samples = self._backlog.samples[SLACK_SAMPLES:][: HEADER_SYMBOLS * SYMBOL_SAMPLES]
        if len(samples) < HEADER_SYMBOLS * SYMBOL_SAMPLES:
            return False
        self._last, self._preamble = None, read_next_header(samples, last, self._viterbi)
        self.bad_headers += self._preamble is None
        return True

    def _decode(self, preamble: Preamble, receptions: list[Reception]) -> bool:
        """Finish the frame that lies SLACK_SAMPLES into the backlog. False if it is not all in."""
        header = preamble.header
        length = self._waveform.frame_samples(header.mcs, header.payload_bytes)
        frame = self._backlog.samples[SLACK_SAMPLES:][:length]
        if len(frame) < length:
            return False
        points, onward = payload_points(frame, preamble)
        payload = decode_payload(points, preamble.channel, header, self._viterbi)
        self._preamble, self._last = None, onward if header.more else None
        self.bad_payloads += payload is None
        # A last frame that fails may have been cut short by another burst, so it is searched.
        if payload is not None or header.more:
            self._backlog.drop(length)
        if payload is not None:
            snr_db = preamble.channel.snr_db
            receptions.append(
                Reception(
                    payload,
                    header.mcs,
                    header.seq,
                    snr_db,
                    burst_start=self._burst_start,
                    end=self._backlog.position + SLACK_SAMPLES + PREFIX_SAMPLES // 2,
                    cfo=onward.offset_rad_per_sample / math.tau,
                    evm_db=-snr_db - 10 * math.log10(FFT_SIZE / len(BINS)),
                    clipping=float(np.mean(np.maximum(abs(frame.real), abs(frame.imag)) >= 1)),
                )
            )
        return True
