"""Following one burst from frame to frame.

The channel is handed on from each frame to the next. After a payload fails it is in doubt, and the
next header is tried with several guesses at it: see `recovery.py`.
"""

import math
from dataclasses import dataclass

import numpy as np

from flowgraphs.ofdm.arrays import Samples
from flowgraphs.ofdm.backlog import Backlog
from flowgraphs.ofdm.header import Header, unpack_header
from flowgraphs.ofdm.impulses import blank_impulses
from flowgraphs.ofdm.kernels.channel import ChannelEstimate
from flowgraphs.ofdm.kernels.coding import bits_per_axis
from flowgraphs.ofdm.kernels.frame import advance, read_header, read_payload
from flowgraphs.ofdm.layout import HEADER_BYTES, Layout
from flowgraphs.ofdm.payload import decode_payload
from flowgraphs.ofdm.recovery import align_to_header, guess_channels, is_sane, refresh
from radio_adapters.mcs import Mcs

IMPULSE_ERROR_PEAK = 2.5  # One symbol's error must stand out by this much for blanking to be tried.
# A frame can survive a sample so large that the equaliser's sums of squares overflow. It then reads
# as an error this far above the signal.
OVERFLOW_DB = 100.0


@dataclass(frozen=True)
class Reception:
    """A frame that passed its CRC-32. Every reading is finite."""

    payload: bytes
    mcs: Mcs
    seq: int  # modulo 2^16
    snr_db: float  # over the whole sampled band
    burst_start: int  # the first sample of its burst, counted over all that were fed or skipped
    end: int  # by the same count, one past the frame's last sample
    cfo: float  # in cycles per sample; positive if the signal is above the centre
    evm_db: float  # the distance from the nearest points, over the signal's power
    clipping: float  # the share of the frame's samples at full scale


class BurstReader:
    """Positions here are the FFT windows', which run half a prefix ahead of the signal."""

    def __init__(
        self, start: int, channel: ChannelEstimate, header: Header, layout: Layout
    ) -> None:
        self._layout, self._start, self.channel = layout, start, channel
        self._header_samples = layout.header_symbols * layout.symbol_samples
        # Between frames: each guess at the channel, and where it puts the next frame.
        self._guesses: list[tuple[ChannelEstimate, int]] = []
        self.in_doubt = False  # the last payload failed
        self.header: Header | None  # None between frames
        self.frame_start: int
        self.needed: int  # the position up to which the next step needs samples
        self._begin_frame(header, start + len(layout.training))

    def read_header(self, backlog: Backlog) -> bool:
        """Begin a later frame. False if its header cannot be read, which ends the burst."""
        for blanking in False, True:
            for channel, start in self._guesses:
                samples = backlog.between(start, start + self._header_samples)
                cleaned = blank_impulses(samples) if blanking else samples
                if cleaned is not None and (header := self._try_header(cleaned, channel)):
                    self._begin_frame(header, start)
                    return True
        return False

    def read_payload(self, header: Header, backlog: Backlog) -> Reception | None:
        """Finish the frame whose header has been read."""
        start, stop = self.frame_start, self.needed
        frame = backlog.between(start, stop)
        payload, followed = self._try_payload(frame, header)
        if payload is None and not followed.error_peak < IMPULSE_ERROR_PEAK:
            blanked = blank_impulses(frame)
            if blanked is not None:
                payload, followed = self._try_payload(blanked, header)

        self.header, self.in_doubt = None, payload is None
        if header.more:
            self._await_header(followed, stop - start)
        if payload is None:
            return None
        lead = self._layout.prefix_samples // 2
        return Reception(
            payload,
            header.mcs,
            header.seq,
            followed.snr_db if math.isfinite(followed.snr_db) else -OVERFLOW_DB,
            burst_start=self._start + lead,
            end=stop + lead,
            cfo=followed.cfo,
            evm_db=followed.evm_db if math.isfinite(followed.evm_db) else OVERFLOW_DB,
            clipping=backlog.clipping(start, stop),
        )

    def _begin_frame(self, header: Header, start: int) -> None:
        self.header, self.frame_start = header, start
        self.needed = start + self._layout.waveform.frame_samples(header.mcs, header.payload_bytes)

    def _try_payload(self, frame: Samples, header: Header) -> tuple[bytes | None, ChannelEstimate]:
        layout, mcs, channel = self._layout, header.mcs, self.channel.copy()
        rows = len(frame) // layout.symbol_samples - layout.header_symbols
        levels = np.empty(rows * bits_per_axis(mcs.bits_per_carrier) * 2 * layout.width, np.int8)
        read_payload(layout, frame, mcs.bits_per_carrier, channel, levels)
        return decode_payload(levels, header, layout), channel

    def _await_header(self, followed: ChannelEstimate, length: int) -> None:
        trusted = not self.in_doubt and is_sane(followed)
        channels = [followed] if trusted else guess_channels(followed, self.channel, length)
        self._guesses, self.needed = [], self.frame_start
        for channel in channels:
            start = self.frame_start + advance(self._layout, length, channel)
            self._guesses.append((channel, start))
            self.needed = max(self.needed, start + self._header_samples)

    def _try_header(self, samples: Samples, channel: ChannelEstimate) -> Header | None:
        layout, octets = self._layout, np.empty(HEADER_BYTES, np.uint8)
        carriers = align_to_header(samples, channel, layout) if self.in_doubt else None
        read_header(layout, samples, channel, octets)
        header = unpack_header(octets)
        if header:
            self.channel = (
                channel if carriers is None else refresh(carriers, octets, channel, layout)
            )
        return header
