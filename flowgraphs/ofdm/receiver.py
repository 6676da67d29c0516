"""The streaming receiver: search, read a preamble, wait for the rest, decode, and search again.

The search begins SLACK_SAMPLES into the backlog, because a burst may turn out to start that much
before its detection. Each step either consumes samples or says that it needs more.
"""

from dataclasses import dataclass

import numpy as np

from flowgraphs.ofdm.arrays import Samples
from flowgraphs.ofdm.backlog import Backlog
from flowgraphs.ofdm.convolutional import Viterbi
from flowgraphs.ofdm.detector import LOOKAHEAD_SAMPLES, detect
from flowgraphs.ofdm.header import MAX_FRAME_BYTES
from flowgraphs.ofdm.payload import CRC_BYTES, decode_payload
from flowgraphs.ofdm.preamble import SLACK_SAMPLES, SPAN_SAMPLES, Preamble, read_preamble
from flowgraphs.ofdm.symbols import SHORT_PERIOD, TRAINING_SAMPLES
from flowgraphs.ofdm.tracker import payload_points
from radio_adapters.mcs import MCS_BY_NAME, Mcs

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


class Receiver:
    def __init__(self) -> None:
        self._viterbi = Viterbi(MAX_FRAME_BYTES + CRC_BYTES)
        # Less than one burst is ever left waiting, and no more than one is added at a time.
        self._backlog = Backlog(2 * LONGEST_BURST_SAMPLES)
        self._preamble: Preamble | None = None  # of the burst that begins the backlog
        self.reset()

    def reset(self) -> None:
        """Forget every sample so far, and with them any half-received burst."""
        self._preamble = None
        self._backlog.restart(SLACK_SAMPLES)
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
        self._backlog.drop(self._preamble.start if self._preamble else RETRY_SAMPLES)
        return True

    def _decode(self, preamble: Preamble, receptions: list[Reception]) -> bool:
        """Finish the burst that begins the backlog. False if that takes more samples."""
        header = preamble.header
        length = header.mcs.burst_samples(header.payload_bytes)
        burst = self._backlog.samples[:length]
        if len(burst) < length:
            return False
        points = payload_points(burst, preamble)
        payload = decode_payload(points, preamble.channel, header, self._viterbi)
        self._preamble = None
        if payload is None:
            # It may have been cut short or drowned by another burst, so its span is searched.
            self._backlog.drop(TRAINING_SAMPLES)
        else:
            self._backlog.drop(length - SLACK_SAMPLES)
            receptions.append(Reception(payload, header.mcs, header.seq, preamble.channel.snr_db))
        return True
