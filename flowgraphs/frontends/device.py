"""What the front ends for real devices share.

The receiver streams all the time, and the transmitter only in bursts. A thread takes the bursts
one by one, because a hop must wait for the last burst to leave, and a block that waited would
hold that burst back. The two directions tune apart: a responder's receiver moves to a new channel
while its ACK is still to go out on the old one.
"""

import threading
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import suppress
from queue import Full, Queue

import numpy as np
import pmt
from gnuradio import gr

from flowgraphs.blocks.burst_relay import Burst, BurstRelay
from flowgraphs.blocks.support import Pmt, fatal
from flowgraphs.frontends.base import FrontEnd, Port
from flowgraphs.frontends.chain import Chain, configure
from flowgraphs.frontends.mixing import Mixer
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.spec import RadioSpec

# Silence at the modem's rate: before a burst while the amplifier comes on, and after it to push
# the last symbol through the device's filters.
PADDING_SAMPLES = 64, 192
MAX_WAITING_BURSTS = 2  # an ACK and a packet; any more have missed their deadlines
POLL_S = 0.5e-3  # a sink gives no sign when it takes samples


class DeviceFrontEnd(FrontEnd, ABC):
    def __init__(self, spec: RadioSpec, tx: Chain, rx: Chain) -> None:
        super().__init__(spec)
        configure(spec, tx, rx)
        self._tx, self._rx = tx, rx
        self._tx_channel = self._rx_channel = 0
        self._rate_hz = spec.band.sample_rate_hz
        self._mixer = Mixer(spec.plan, spec.band)
        self._relay = BurstRelay(self._on_burst)
        self._waiting: Queue[tuple[int, Burst]] = Queue(MAX_WAITING_BURSTS)
        self._closed = threading.Event()
        self._bursts_offered = self._burst_number = self._samples_given = 0
        self._last_end = 0, 0.0  # a burst's number, and when its last symbol leaves
        self._quiet_at_s = 0.0  # when the device will have nothing left to send

    def attach(
        self, graph: gr.top_block, transmitter: gr.basic_block, port: Port
    ) -> list[gr.basic_block]:
        self._port = port
        graph.connect(transmitter, self._relay, self._tx.block)
        threading.Thread(target=self._serve, daemon=True).start()
        return self._mixer.down(graph, self._rx.block)

    def listen(self, channel: int) -> None:
        if channel != self._rx_channel:
            self._rx_channel = channel
            self._rx.tune(self.spec.plan.channels[channel].freq_hz)

    def has_sent(self, bursts: int) -> bool:
        number, end_s = self._last_end
        return number == bursts and end_s <= self.now_s()

    def close(self) -> None:
        self._closed.set()

    @abstractmethod
    def _send(self, samples: Samples, hop_hz: float | None) -> None:
        """Retune if there is a hop, `_hand_over` the samples, and say when the burst `_leaves`."""

    def _hand_over(self, samples: Samples, tags: Iterable[tuple[str, Pmt]]) -> Iterator[int]:
        """Yield the count of samples that the driver has taken, until it has them all."""
        self._relay.emit_from_outside(samples, [(0, pmt.intern(key), value) for key, value in tags])
        before, taken = self._samples_given, 0
        self._samples_given += len(samples)
        while taken < len(samples) and not self._closed.wait(POLL_S):
            taken = self._tx.block.nitems_read(0) - before
            yield taken

    def _leaves(self, end_s: float, quiet_at_s: float) -> None:
        self._last_end, self._quiet_at_s = (self._burst_number, end_s), quiet_at_s

    def _on_burst(self, burst: Burst) -> None:
        self._bursts_offered += 1
        with suppress(Full):  # It is never sent, so its packet is a fault.
            self._waiting.put_nowait((self._bursts_offered, burst))

    @fatal
    def _serve(self) -> None:
        while True:
            self._burst_number, burst = self._waiting.get()
            samples = self._mixer.up(np.pad(burst.samples, PADDING_SAMPLES), burst.channel)
            hop_hz = None
            if self.spec.band.centre_hz is None and burst.channel != self._tx_channel:
                self._tx_channel = burst.channel
                hop_hz = self.spec.plan.channels[burst.channel].freq_hz
                self._closed.wait(self._quiet_at_s - self.now_s())
            if self._closed.is_set():
                return
            self._send(samples, hop_hz)
