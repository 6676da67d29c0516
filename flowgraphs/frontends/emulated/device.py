"""The emulated device, as a transceiver sees it."""

from gnuradio import gr

from flowgraphs.blocks.sample_sink import Restart
from flowgraphs.blocks.sample_source import SampleSource
from flowgraphs.frontends.base import FrontEnd, ModulatedTurn, Side
from flowgraphs.frontends.emulated.antenna import LONGEST_PIECE
from flowgraphs.frontends.emulated.clocks import EmulatedClock, FollowerClock, Host, LeaderClock
from flowgraphs.frontends.emulated.oracle import Oracle
from flowgraphs.frontends.emulated.propagation import TwoWayPath
from flowgraphs.frontends.emulated.signal import radiate
from flowgraphs.frontends.emulated.stages import GAIN_RANGE_DB, Stages
from flowgraphs.frontends.lead import LEAST_LEAD_S, Lead
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.spec import RadioSpec
from radio_adapters.turns import RAMP_SAMPLES

MAX_IDLE_S = 1e6  # Link time must stay small enough to resolve one packet.


class EmulatedFrontEnd(FrontEnd):
    """Samples take `latency_s` to reach the host, and a burst or a tune as long to come back."""

    def __init__(self, spec: RadioSpec) -> None:
        # The clock waits for the host, so a MAC with no schedule leads by the latency alone.
        least_s = LEAST_LEAD_S if spec.traits.keeps_schedule else 2 * spec.latency_s
        super().__init__(spec, Lead(spec.plan.bandwidth_hz, least_s))
        self._round_trip = self._samples(2 * spec.latency_s)
        self._tx_hz, self._tx_settled = spec.tuning_hz(0), 0
        self._stages = Stages(spec)
        if spec.device.power_control or spec.device.rx_gain == "auto":
            self.padding = 2 * RAMP_SAMPLES, 0  # The air holds noise only where a turn is.
        self._oracle = None
        self._clock: EmulatedClock
        if spec.traits.follows_peer:
            self._clock = FollowerClock(spec)
        else:
            paths = TwoWayPath(spec)
            self._clock, self._oracle = LeaderClock(spec, paths), Oracle(spec, paths.forward)
        self._source = SampleSource(self._clock.next_piece, LONGEST_PIECE)

    def connect(self, graph: gr.top_block, sink: gr.basic_block) -> None:
        graph.connect(self._source, sink)

    def serve(self, host: Host) -> None:
        """Start the clock."""
        self._clock.serve(host)

    def take(self, samples: Samples, restart: Restart | None) -> tuple[Samples, int]:
        return self._stages.convert(samples), self._clock.piece_start * self.spec.factor

    def now(self) -> int:
        return self._clock.now

    def transmit(self, modulated: ModulatedTurn) -> None:
        now = self._clock.now
        if modulated.start < max(now + self._round_trip, self._tx_settled):
            self.faults.add(modulated.start, modulated.end, "the burst reached the device late")
            self.was_late(now)
        else:
            amplified = modulated._replace(samples=self._stages.amplify(modulated.samples))
            self._clock.radiated.append(radiate(amplified, self._tx_hz, self.spec))

    def tune(self, tx_hz: float, rx_hz: float) -> None:
        settled = self._clock.now + self._round_trip + self._samples(self.spec.plan.retune_s)
        if tx_hz != self._tx_hz:
            self._tx_hz, self._tx_settled = tx_hz, settled
        self._clock.antenna.tune(rx_hz, settled)

    def gain_range_db(self, side: Side) -> tuple[float, float]:
        return GAIN_RANGE_DB

    def set_gain(self, side: Side, gain_db: float) -> None:
        self._stages.gains_db[side] = gain_db

    def pass_idle_time(self, idle_s: float) -> int:
        """The daemon had nothing to send for so long. Gives how far the waiting clock jumps."""
        if self.spec.traits.keeps_schedule or self.spec.traits.follows_peer:
            return 0
        jump = self._samples(min(max(idle_s, 0), MAX_IDLE_S))
        self._clock.now += jump
        return jump

    def take_oracle_mbps(self, now: int) -> float | None:
        """The oracle's mean throughput since the last call. A responder knows no channel."""
        return self._oracle.take_mbps(now) if self._oracle else None

    def close(self) -> None:
        self._clock.close()
