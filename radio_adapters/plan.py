"""The channel plan: every channel and rate that a link may choose from."""

from dataclasses import dataclass

from radio_adapters.support.errors import InputError
from radio_adapters.support.units import format_frequency
from radio_adapters.waveform import WaveformName

PACKET_BYTES = 1500  # the size that traces, rates and policies speak of
PACKET_BITS = 8 * PACKET_BYTES
MAX_PACKET_BYTES = 2304


def effective_mbps(mbps: float, overhead_s: float) -> float:
    """What a rate delivers when no packet is lost, once each has paid its overhead."""
    return mbps / (1 + overhead_s * mbps * 1e6 / PACKET_BITS)


@dataclass(frozen=True)
class Channel:
    label: str
    freq_hz: float


@dataclass(frozen=True)
class Rate:
    mcs: str
    mbps: float
    mode: str | None = None  # of MIMO, such as "2x2"

    @property
    def label(self) -> str:
        return self.mcs if self.mode is None else f"{self.mode} {self.mcs}"


@dataclass(frozen=True)
class Plan:
    """Elsewhere a channel or a rate is a zero-based index into these tuples.

    Either every rate has a mode or none has. Rates rise within each mode.
    """

    channels: tuple[Channel, ...]
    rates: tuple[Rate, ...]
    bandwidth_hz: float
    overhead_s: float = 0.0  # on every packet: a preamble, and the wait for its ACK
    retune_s: float = 0.0  # on every change of channel
    announce_s: float = 0.0  # what telling the other station adds to that
    waveform: WaveformName = "short"

    @property
    def rates_mbps(self) -> tuple[float, ...]:
        return tuple(rate.mbps for rate in self.rates)

    @property
    def hop_s(self) -> float:
        return self.retune_s + self.announce_s

    @property
    def modes(self) -> tuple[str, ...] | None:
        return tuple(rate.mode for rate in self.rates if rate.mode is not None) or None

    @property
    def effective_mbps(self) -> tuple[float, ...]:
        return tuple(effective_mbps(rate.mbps, self.overhead_s) for rate in self.rates)

    def airtime_s(self, rate: int, payload_bytes: int) -> float:
        return 8e-6 * payload_bytes / self.rates[rate].mbps + self.overhead_s

    def channel_at(self, freq_hz: float) -> int:
        for number, channel in enumerate(self.channels):
            if abs(channel.freq_hz - freq_hz) < 1:
                return number
        raise InputError(f"{format_frequency(freq_hz)[:40]} is not among the radio's channels")

    def rate_of(self, mcs: str) -> int:
        for number, rate in enumerate(self.rates):
            if rate.mcs == mcs:
                return number
        raise InputError(f"{mcs[:40]!r} is not among the radio's rates")
