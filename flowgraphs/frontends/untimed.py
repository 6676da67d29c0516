"""A device that sends each sample as it comes.

Its sink cannot time a burst, and tells nobody of an underrun. So the transmitter is never left to
run dry: it is fed silence, one lead ahead of the receiver, and a turn is a place in that stream.
The two streams then keep a fixed offset, which the station measures by hearing its own frames.
If it cannot hear them, they do not drown its receiver either, and an estimate is good enough.

This also pushes each burst through a driver that sends only whole buffers.
"""

import logging
from collections import deque
from typing import NamedTuple

import numpy as np

from flowgraphs.frontends.base import ModulatedTurn
from flowgraphs.frontends.device import Controls, DeviceFrontEnd, Stream
from flowgraphs.mac.interface import RxFrame
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.spec import RadioSpec
from radio_adapters.support.errors import RunError
from radio_adapters.turns import FLIGHT_S, USUAL_LEAD_S

log = logging.getLogger(__name__)

LATENCY_S = 4e-3  # a first estimate of the way from the antenna to the host and back, over USB
AWAITED_TURNS = 8  # that the station has sent, and may yet hear
UNHEARD_S = 3.0  # from its first turn, after which a station is taken to be unable to hear itself
LONG_QUEUE_S = 0.05  # An estimate of so long a queue is too far out for stations to take turns.


class _SentTurn(NamedTuple):
    """A turn's first frame, and that turn's place in the transmitter's stream."""

    data: bytes
    start: int
    end: int


class UntimedFrontEnd(DeviceFrontEnd):
    is_timed = False
    max_backlog = 256  # It is pushed some silence for each piece that is received.

    def __init__(self, spec: RadioSpec, tx: Stream, rx: Stream, tuner: Controls) -> None:
        super().__init__(spec, tx, rx, tuner)
        self._written = 0  # the length of the transmitter's stream so far
        self._offset: int | None = None  # from a place in the stream to its time on the air
        self._is_measured = False
        self._sent: deque[_SentTurn] = deque(maxlen=AWAITED_TURNS)
        self._queue_s = 0.0  # that the driver is known to add to `LATENCY_S`
        self._turns = self._first_turn_at = 0
        self._is_in_doubt = True  # until it has heard itself, or has said that it cannot

    def horizon(self, now: int) -> tuple[int, int]:
        """If the transmitter's stream has run dry, its offset is estimated afresh."""
        earliest, due = super().horizon(now)
        if self._offset is None or self._written + self._offset < now:
            if self._offset is not None and self._written:
                self._underran(self._written + self._offset, now)
            self._offset = now + self._samples(LATENCY_S + self._queue_s) - self._written
            self._is_measured = False
            self._sent.clear()
        return max(earliest, self._written + self._offset), due

    def check(self, has_linked: bool) -> None:
        super().check(has_linked)
        if has_linked or not self._is_in_doubt or self._turns < AWAITED_TURNS:
            return
        if self.now() < self._first_turn_at + self._samples(UNHEARD_S):
            return
        self._is_in_doubt = False
        remedy = "let the receiver hear the transmitter, so that the delay can be measured"
        if (queue_s := self._least_queue_s()) > LONG_QUEUE_S:
            raise RunError(
                f"the transmitter queues {1e3 * queue_s:.0f} ms or more, and the station cannot "
                f"hear itself, so it cannot time its turns: {remedy}"
            )
        log.warning(
            "the station cannot hear itself, so it assumes that its transmitter's delay is "
            "%.0f ms; with a much longer queue there can be no link: %s",
            1e3 * (LATENCY_S + self._queue_s),
            remedy,
        )

    def keep_up(self, until: int) -> None:
        super().keep_up(until)
        self._fill(until)

    def locate_own_frame(self, frame: RxFrame) -> int | None:
        sent = next((each for each in self._sent if each.data == frame.data), None)
        if sent is None or self._offset is None:
            return None
        self._sent.remove(sent)
        offset = frame.burst_start - sent.start
        if self._is_measured and offset - self._offset > self._samples(FLIGHT_S):
            self._underran(sent.start + self._offset, self._written + offset)
        self._offset, self._is_measured, self._is_in_doubt = offset, True, False
        return sent.end + offset

    def _send(self, modulated: ModulatedTurn) -> None:
        self._turns, self._first_turn_at = self._turns + 1, self._first_turn_at or modulated.start
        self._fill(modulated.start)
        start = self._written + modulated.turn.start - modulated.start
        self._write(modulated.samples)
        end = self._written - self.padding[1]
        self._sent.append(_SentTurn(modulated.turn.bursts[0].frames[0].data, start, end))

    def _least_lead_s(self, buffer_s: float, hop_s: float) -> float:
        """A tune holds up the sink, and the device must have enough silence to outlast it."""
        return max(USUAL_LEAD_S, 2 * buffer_s + 2 * LATENCY_S) + hop_s

    def _least_queue_s(self) -> float:
        return self._queue_s

    def _fill(self, until: int) -> None:
        """Write silence up to this time on the air."""
        assert self._offset is not None
        if (missing := until - self._offset - self._written) > 0 and self._takes_samples():
            self._write(np.zeros(missing * self.spec.factor, np.complex64))

    def _underran(self, start: int, end: int) -> None:
        """The stream has slipped, so our turns went out late, perhaps over the other station's."""
        self.faults.add(start, end, "the transmitter ran out of samples")
        self.faults.deaf_until = end
        self.was_late(self.now())

    def _write(self, samples: Samples) -> None:
        self._bursts.push(self._to_device.feed(samples))
        self._written += len(samples) // self.spec.factor
