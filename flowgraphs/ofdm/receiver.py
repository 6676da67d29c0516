"""The streaming receiver: search, read a preamble, read each frame as it completes, search again.

Each step either moves on in the stream, or says up to which position it needs samples.
"""

import numpy as np

from flowgraphs.ofdm.arrays import Samples
from flowgraphs.ofdm.backlog import Backlog
from flowgraphs.ofdm.burst import BurstReader, Reception
from flowgraphs.ofdm.constellation import Constellations
from flowgraphs.ofdm.header import MAX_FRAME_BYTES, Header, unpack_header
from flowgraphs.ofdm.kernels.channel import ChannelEstimate
from flowgraphs.ofdm.kernels.detector import FIELD, FIELD_PERIODS, MAX_PERIODS, TONE, search
from flowgraphs.ofdm.kernels.frame import read_preamble
from flowgraphs.ofdm.kernels.sync import NO_LTF, synchronise
from flowgraphs.ofdm.layout import HEADER_BYTES, STF_SPACING, layout_of
from flowgraphs.ofdm.spurs import SURVEY_SAMPLES, Spurs
from flowgraphs.ofdm.threshold import MIN_METRIC, Threshold
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.waveform import WAVEFORMS

TAIL_SAMPLES = WAVEFORMS["short"].tail_samples

PIECE_SAMPLES = 32768  # taken in at a time, so that the backlog is bounded and stays in cache
SLACK_PERIODS = 6  # of the STF: how far a burst may start from its detection, either way
RETRY_PERIODS = 2  # A false alarm may sit just ahead of a true STF.
TONE_WINDOWS = 12  # so many of the detector's windows must look like a tone before it is sought


class Receiver:
    def __init__(
        self, waveform: str = "short", constellations: Constellations | None = None
    ) -> None:
        self._constellations = constellations
        self._layout = layout = layout_of(waveform)
        self._period = layout.fft_size // STF_SPACING
        self._slack_samples = SLACK_PERIODS * self._period
        preamble = len(layout.training) + layout.header_symbols * layout.symbol_samples
        self._reach_samples = preamble + self._slack_samples  # what is read after a detection
        # A failed frame is held until the header after it has been read.
        longest = layout.waveform.frame_samples(MCS_BY_NAME["bpsk-1/2-ldpc"], MAX_FRAME_BYTES)
        self._backlog = Backlog(longest + 2 * self._reach_samples + PIECE_SAMPLES)
        self._spurs = Spurs()
        self._found = np.zeros(3)
        self._threshold = Threshold()
        self.preambles = 0  # pairs of training fields that were found
        self.bad_headers = 0
        self.bad_payloads = 0
        self.reset()

    @property
    def receiving(self) -> bool:
        """True from a burst's first header to the end of its last frame."""
        return self._burst is not None

    def reset(self) -> None:
        """Forget any half-received burst. Positions go on counting, and known spurs stay known."""
        self.skip(0)

    def skip(self, count: int) -> None:
        """Count this many samples as gone by, and forget any half-received burst."""
        if count < 0:
            raise ValueError(f"cannot skip {count} samples")
        self._backlog.skip(count, zeros=self._slack_samples)
        self._spurs.skip(count)
        self._burst: BurstReader | None = None
        # Where the search goes on. In a burst, it is the end of what is known to belong to it.
        self._position = self._backlog.stop
        self._counted_until = self._position
        self._threshold.clear()

    def feed(self, samples: Samples) -> list[Reception]:
        """Take the stream's next samples, and return the frames that they complete."""
        receptions: list[Reception] = []
        samples = np.ascontiguousarray(samples, np.complex64)
        for first in range(0, len(samples), PIECE_SAMPLES):
            piece = samples[first : first + PIECE_SAMPLES]
            self._spurs.cancel(self._backlog.append(piece, self._position - self._slack_samples))
            while self._backlog.stop >= self._needed():
                if self._burst is None:
                    self._search()
                elif self._burst.header is None:
                    self._read_header(self._burst)
                else:
                    self._read_payload(self._burst, self._burst.header, receptions)
        return receptions

    def _needed(self) -> int:
        return self._burst.needed if self._burst else self._position + self._reach_samples

    def _search(self) -> None:
        start, period = self._position, self._period
        periods = min((self._backlog.stop - start) // period, MAX_PERIODS)
        samples = self._backlog.between(start, start + periods * period)
        tone_windows = TONE_WINDOWS if start >= self._spurs.earliest_survey else 0
        outcome = search(samples, period, self._threshold.at(start), tone_windows, self._found)
        if outcome == TONE:
            self._suspect_tone(start + int(self._found[0]) - (TONE_WINDOWS - 1) * period)
        elif outcome == FIELD:
            offset, rough_cfo, amplitude = self._found.tolist()
            self._position += int(offset)
            if self._backlog.stop >= self._needed():
                self._acquire(rough_cfo, amplitude)
        else:
            if start >= self._spurs.routine_survey and len(samples) >= SURVEY_SAMPLES // 2:
                unsearched = self._backlog.between(start, self._backlog.stop)
                self._spurs.survey(unsearched, start, routine=True)
            self._position += (periods - 2 * FIELD_PERIODS + 1) * period

    def _acquire(self, rough_cfo: float, amplitude: float) -> None:
        """Read the preamble that was detected at the position, or else move past a false alarm."""
        layout, first = self._layout, self._position - self._slack_samples
        span = self._backlog.between(first, self._needed())
        channel = ChannelEstimate(
            scale=layout.width**0.5 / (amplitude * layout.fft_size), cfo=rough_cfo
        )
        start = synchronise(layout, span, 2 * self._slack_samples, channel)
        if start != NO_LTF:
            octets = np.empty(HEADER_BYTES, np.uint8)
            read_preamble(layout, span[start:], channel, octets)
            if header := unpack_header(octets):
                self.preambles += 1
                self._threshold.clear()
                self._burst = BurstReader(first + start, channel, header, layout)
                self._position = self._burst.frame_start
                return
        if not self._suspect_tone(self._position):  # Several together can pass for an STF.
            self._pass_false_alarm(had_ltf=start != NO_LTF)

    def _pass_false_alarm(self, had_ltf: bool) -> None:
        if self._position >= self._counted_until:  # One preamble can raise several.
            self._counted_until = self._position + len(self._layout.training)
            self._threshold.count_false_alarm(self._position)
            self.preambles += had_ltf
            self.bad_headers += had_ltf
        busy = self._threshold.at(self._position) > MIN_METRIC
        self._position += (SLACK_PERIODS if busy else RETRY_PERIODS) * self._period

    def _read_header(self, burst: BurstReader) -> None:
        if burst.in_doubt:
            self._suspect_tone(max(self._position, burst.needed - SURVEY_SAMPLES))
        if burst.read_header(self._backlog):
            self._position = burst.frame_start
        else:
            self.bad_headers += 1
            self._burst = None

    def _read_payload(
        self, burst: BurstReader, header: Header, receptions: list[Reception]
    ) -> None:
        stop = burst.needed
        if self._constellations:
            frame = self._backlog.between(burst.frame_start, stop)
            self._constellations.add(self._layout, frame, header.mcs, burst.channel)
        if reception := burst.read_payload(header, self._backlog):
            receptions.append(reception)
            self._position = stop
        else:
            # The position stays. If the burst ends here, another may have cut this frame short.
            self.bad_payloads += 1
            if not header.more:
                self._suspect_tone(max(self._position, stop - SURVEY_SAMPLES))
        if not header.more:
            self._burst = None

    def _suspect_tone(self, start: int) -> bool:
        """Survey from `start`, unless it is too soon for that. True if a new tone was found."""
        if self._position < self._spurs.earliest_survey:
            return False
        return self._spurs.survey(self._backlog.between(start, self._backlog.stop), start)
