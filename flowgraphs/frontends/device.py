"""What the front ends for real devices share."""

import math
import statistics
import time
from abc import ABC, abstractmethod
from dataclasses import replace
from itertools import pairwise
from typing import Protocol

from gnuradio import gr

from flowgraphs.blocks.burst_source import BurstSource
from flowgraphs.blocks.sample_sink import Restart
from flowgraphs.frontends.base import FrontEnd, ModulatedTurn, Side
from flowgraphs.frontends.lead import Lead
from flowgraphs.frontends.resampler import Resampler
from flowgraphs.frontends.rf_chain import Ranges
from flowgraphs.frontends.sample_clock import SampleClock
from flowgraphs.frontends.tuner import check_hop
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.protocol.outages import describe
from radio_adapters.radio import Readings
from radio_adapters.spec import RadioSpec
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.turns import MAX_LEAD_S, RAMP_SAMPLES, TICK_S, USUAL_LEAD_S

BUFFER_S = 0.06  # of each stream, to carry it over a stall of the host's
# The stream is read in pieces, and each costs a call into Python. A host that has needed a longer
# lead is slow, so its pieces lengthen too, by this share of what the lead has grown by.
PIECE_PER_LEAD = 0.3
SHORTEST_PIECE_S = 0.75 * TICK_S
LONGEST_PIECE_S = 4 * TICK_S  # so that a turn can be built while a backlog is being read
TIMED_DELIVERIES = 17  # of the driver's first buffers, to learn how often they come
SAME_DELIVERY_S = 0.5e-3
FIRST_SAMPLES_S = 5.0
HOP_MARGIN = 1.1  # over the slowest tune that was measured
ANSWER_S = 0.01  # what is left of a stop-and-wait round trip beside leads and buffers
FAILED_SETTING = "the device failed to tune, or to set a gain"


class Stream(Protocol):
    """One direction of a device that is set up: an `RfChain`, or a port of a user's flowgraph."""

    block: gr.basic_block

    def rate_hz(self) -> float: ...

    def gains_db(self) -> Ranges: ...


class Controls(Protocol):
    """How tunes and gains reach the device: by a `Tuner`, or through a user's flowgraph."""

    @property
    def may_transmit(self) -> bool: ...

    def tune(self, tx_hz: float, rx_hz: float) -> None: ...

    def set_gain(self, side: Side, gain_db: float) -> None: ...

    def check(self) -> None: ...

    def close(self) -> None: ...

    def longest_hop_s(self, spec: RadioSpec) -> float: ...


class DeviceFrontEnd(FrontEnd, ABC):
    # Before a turn the amplifier comes on. After it, its last symbol must pass the filters.
    padding = RAMP_SAMPLES, 3 * RAMP_SAMPLES
    max_backlog: int  # A sink that leaves so many pushes waiting has stopped.

    def __init__(self, spec: RadioSpec, tx: Stream, rx: Stream, tuner: Controls) -> None:
        super().__init__(spec, Lead(spec.plan.bandwidth_hz, USUAL_LEAD_S))
        self._tx, self._rx = tx, rx
        self._clock = SampleClock(rx.rate_hz())
        self._from_device = Resampler(rx.rate_hz(), spec.band.sample_rate_hz)
        self._to_device = Resampler(spec.band.sample_rate_hz, tx.rate_hz())
        # The device's samples for each of the modem's.
        self._per_sample = float(spec.factor * self._from_device.step)
        self._tuner = tuner
        self._bursts = BurstSource()
        self._deliveries_s: list[float] = []  # when the driver's first buffers came
        self._piece_samples = 0

    def connect(self, graph: gr.top_block, sink: gr.basic_block) -> None:
        self._sink = sink
        self._size_pieces()
        sink.set_max_noutput_items(math.ceil(LONGEST_PIECE_S * self._rx.rate_hz()))
        for source in (self._rx.block, self._bursts):
            source.set_min_output_buffer(round(BUFFER_S * self._rx.rate_hz()))
        graph.connect(self._rx.block, sink)
        graph.connect(self._bursts, self._tx.block)

    def measure(self) -> RadioSpec:
        spec, plan, buffer_s = self.spec, self.spec.plan, self._time_buffers()
        if spec.band.retunes and len(plan.channels) > 1:
            check_hop(hop_s := self._tuner.longest_hop_s(spec))
            plan = replace(plan, retune_s=max(plan.retune_s, HOP_MARGIN * hop_s))
        least_s = self._least_lead_s(buffer_s, spec.band.retunes * plan.retune_s)
        if least_s > MAX_LEAD_S:
            raise InputError(
                f"the driver gives samples only every {1e3 * buffer_s:.0f} ms, too seldom for a "
                "link: raise radio.device.sample_rate, or ask for smaller buffers in stream_args"
            )
        self.lead = Lead(plan.bandwidth_hz, least_s, max(least_s, USUAL_LEAD_S), self.now())
        crossings_s = spec.traits.crossings * (self.lead.seconds + buffer_s)
        round_trip_s = spec.round_trip_s
        if not spec.round_trip_is_stated:
            round_trip_s = max(round_trip_s, crossings_s + ANSWER_S + spec.burst_s(None))
        self.measured = Readings(tune_s=plan.retune_s, answer_s=crossings_s)
        self.spec = replace(spec, plan=plan, round_trip_s=round_trip_s)
        return self.spec

    def take(self, samples: Samples, restart: Restart | None) -> tuple[Samples, int]:
        if len(self._deliveries_s) < TIMED_DELIVERIES:
            self._note_delivery()
        before = self._clock.next
        if lost := self._clock.take(len(samples), restart):
            self._from_device.restart(before + lost)
            start, end = (round(each / self._per_sample) for each in (before, before + lost))
            self.faults.overflows += 1
            self.faults.deaf_until = end
            self.faults.add(start, end, "the receiver overflowed")
        first = self._from_device.position
        return self._from_device.feed(samples), first

    def now(self) -> int:
        return int(self._clock.now() / self._per_sample)

    def transmit(self, modulated: ModulatedTurn) -> None:
        if not self._tuner.may_transmit:
            self.faults.add(modulated.start, modulated.end, FAILED_SETTING)
        elif self._takes_samples():
            self._send(modulated)
        else:
            self.faults.add(modulated.start, modulated.end, "the device is not streaming")

    def tune(self, tx_hz: float, rx_hz: float) -> None:
        self._tuner.tune(tx_hz, rx_hz)

    def gain_range_db(self, side: Side) -> tuple[float, float]:
        lows, highs = zip(*(self._tx if side == "tx" else self._rx).gains_db(), strict=True)
        return min(lows), max(highs)

    def set_gain(self, side: Side, gain_db: float) -> None:
        self._tuner.set_gain(side, gain_db)

    def keep_up(self, until: int) -> None:
        self._size_pieces()

    def close(self) -> None:
        self._tuner.close()
        self._bursts.close()

    def check(self, has_linked: bool) -> None:
        self._tuner.check()

    @abstractmethod
    def _least_lead_s(self, buffer_s: float, hop_s: float) -> float: ...

    @abstractmethod
    def _send(self, modulated: ModulatedTurn) -> None: ...

    def _on_failed_setting(self) -> None:
        now = self.now()
        self.faults.deaf_until = now
        self.faults.add(now, now + self._samples(self.lead.seconds), FAILED_SETTING)

    def _takes_samples(self) -> bool:
        return self._bursts.backlog < self.max_backlog

    def _size_pieces(self) -> None:
        piece_s = SHORTEST_PIECE_S + PIECE_PER_LEAD * (self.lead.seconds - self.lead.least_s)
        samples = max(1, int(min(piece_s, LONGEST_PIECE_S) * self._clock.rate_hz))
        if samples != self._piece_samples:
            self._piece_samples = samples
            self._sink.set_output_multiple(samples)

    def _note_delivery(self) -> None:
        """One of the driver's buffers may come as several pieces, in quick succession."""
        now_s, last_s = time.monotonic(), self._deliveries_s[-1:]
        if last_s and now_s - last_s[0] < SAME_DELIVERY_S:
            self._deliveries_s[-1] = now_s
        else:
            self._deliveries_s.append(now_s)

    def _time_buffers(self) -> float:
        """How long the host waits for the stream's next samples, when nothing else holds it up."""
        deadline_s = time.monotonic() + FIRST_SAMPLES_S
        while len(self._deliveries_s) < TIMED_DELIVERIES:
            if time.monotonic() > deadline_s:
                raise RunError(describe("no_samples"))
            time.sleep(TICK_S)
        waits_s = (later - each for each, later in pairwise(self._deliveries_s))
        return statistics.quantiles(waits_s)[0]  # The host is at its busiest as it starts.
