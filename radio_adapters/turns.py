"""The streaming MAC's lengths of time, and the costs that a policy is told because of them.

Both stations work these out from their configs. Lengths are in samples at the modem's rate.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

from radio_adapters.mcs import MCS_BY_NAME, Mcs
from radio_adapters.plan import PACKET_BITS, PACKET_BYTES, Plan
from radio_adapters.waveform import WAVEFORMS

CONTROL_MCS = "bpsk-1/2"  # the most robust, for every frame that carries no packet
USUAL_HEADER_BYTES = 8  # with a frame number of four bytes
KEYED_TAG_BYTES, OPEN_TAG_BYTES = 16, 4
USUAL_CONTROL_BYTES = 22  # beside header and tag: the mean of the two stations' on a busy link
USUAL_LEAD_S, MAX_LEAD_S = 0.012, 0.25

BURST_FRAMES = 12  # that share a preamble. One lost header loses the rest of its burst.
TURN_PACKETS = 64  # so that three turns in flight stay under the daemon's limit
TICK_S = 2e-3  # how often a station is given samples, and looks at its timers
FLIGHT_S = 150e-6  # there and back: 15 km, and 50 µs in the two devices' filters
BATCHED_FROM_HZ = 4e6  # From this bandwidth, a host runs short of time for single packets.
RAMP_SAMPLES = 64  # at either end of a turn, for the amplifier and the transmit filter


@lru_cache(maxsize=1024)
def _frame_samples(waveform: str, mcs: str, frame_bytes: int) -> int:
    return WAVEFORMS[waveform].frame_samples(MCS_BY_NAME[mcs], frame_bytes)


@dataclass(frozen=True)
class TurnTiming:
    plan: Plan
    keyed: bool

    def samples(self, seconds: float) -> int:
        return math.ceil(seconds * self.plan.bandwidth_hz)

    def frame(self, rate: int | None, frame_bytes: int) -> int:
        """A whole frame, with its header and tag. One with no rate is a control frame."""
        mcs = CONTROL_MCS if rate is None else self.plan.rates[rate].mcs
        return _frame_samples(self.plan.waveform, mcs, frame_bytes)

    def packet(self, rate: int, payload_bytes: int, header_bytes: int = USUAL_HEADER_BYTES) -> int:
        return self.frame(rate, header_bytes + payload_bytes + self.tag_bytes)

    def control(
        self, body_bytes: int = USUAL_CONTROL_BYTES, header_bytes: int = USUAL_HEADER_BYTES
    ) -> int:
        """A control frame, with the preamble that it follows."""
        return self.training + self.frame(None, header_bytes + body_bytes + self.tag_bytes)

    @cached_property
    def tag_bytes(self) -> int:
        return KEYED_TAG_BYTES if self.keyed else OPEN_TAG_BYTES

    @cached_property
    def training(self) -> int:
        return WAVEFORMS[self.plan.waveform].training_samples

    @cached_property
    def tick(self) -> int:
        return self.samples(TICK_S)

    @cached_property
    def settle(self) -> int:
        return self.samples(self.plan.retune_s)

    @cached_property
    def guard(self) -> int:
        """The silence that ends each turn."""
        return self.samples(FLIGHT_S) + 2 * RAMP_SAMPLES

    @cached_property
    def idle_turn(self) -> int:
        """The longest that a ping waits for its turn."""
        return self._longer_of(7e-3, control_frames=4)

    @cached_property
    def busy_turn(self) -> int:
        """The most packets' airtime in a turn, which keeps control frames under a tenth of it."""
        return self._longer_of(20e-3, control_frames=28)

    @cached_property
    def keepalive(self) -> int:
        """The longest that a station with nothing to say stays silent."""
        return self._longer_of(40e-3, control_frames=26)

    @cached_property
    def timeout(self) -> int:
        """The longest that a packet waits for a turn, and that stations fall back."""
        return self._longer_of(0.5, control_frames=250)

    @cached_property
    def longest(self) -> int:
        """No lead is longer, nor any turn that is planned ahead."""
        return max(self.samples(MAX_LEAD_S), 5 * self.busy_turn)

    def rate_mbps(self, mcs: Mcs, has_turns: bool = True) -> float:
        """What one direction carries at this MCS with no loss, once it has paid for its turns."""
        frame_bytes = USUAL_HEADER_BYTES + PACKET_BYTES + self.tag_bytes
        frame = _frame_samples(self.plan.waveform, mcs.name, frame_bytes)
        packets = max(1, min(self.busy_turn // frame, TURN_PACKETS))
        cycle = packets * frame + packets // BURST_FRAMES * self.training
        cycle += self.turnaround if has_turns else self.training + self.guard
        return round(packets * PACKET_BITS * self.plan.bandwidth_hz / cycle) / 1e6

    def hop_gap(self, lead: int, settle: int) -> int:
        """A tune is seen to a tick late at worst, and a burst then needs over half of a lead."""
        return self.tick + settle + lead * 2 // 3

    @cached_property
    def usual_hop_gap(self) -> int:
        return self.hop_gap(self.samples(USUAL_LEAD_S), self.settle)

    @property
    def announce_s(self) -> float:
        """What a hop usually costs beside settling: the rest of its gap, and one more cycle."""
        return (self.usual_hop_gap - self.settle + self.turnaround) / self.plan.bandwidth_hz

    @cached_property
    def turnaround(self) -> int:
        """What a cycle takes beside its packets."""
        return 2 * (self.control() + self.guard)

    def _longer_of(self, seconds: float, control_frames: int) -> int:
        """On a narrow channel everything is slower, in step with a control frame."""
        return max(self.samples(seconds), control_frames * self.control())
