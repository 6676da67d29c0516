"""The modem's waveforms: the size of an OFDM symbol, and how many samples a burst takes."""

from dataclasses import dataclass
from typing import Literal

from radio_adapters.mcs import Mcs
from radio_adapters.support.errors import InputError

WaveformName = Literal["short", "long", "dense"]


@dataclass(frozen=True)
class Waveform:
    """A burst is `training_samples` long, plus the `frame_samples` of each of its frames."""

    name: WaveformName
    fft_size: int
    prefix_samples: int
    data_carriers: int
    pilot_bins: tuple[int, ...]  # on each side of the centre
    header_symbols: int
    training_samples: int  # the short training field (STF) and the long one (LTF)
    max_cfo: float  # the largest carrier offset that a receiver acquires, in cycles per sample

    @property
    def symbol_samples(self) -> int:
        return self.prefix_samples + self.fft_size

    @property
    def tail_samples(self) -> int:
        """A frame is delivered at the latest when so many samples have followed it."""
        return self.symbol_samples

    def data_bits_per_symbol(self, mcs: Mcs) -> int:
        rate = mcs.code_rate
        return self.data_carriers * mcs.bits_per_carrier * rate.numerator // rate.denominator

    def payload_symbols(self, mcs: Mcs, payload_bytes: int) -> int:
        return -(-(8 * payload_bytes + mcs.trailer_bits) // self.data_bits_per_symbol(mcs))

    def frame_samples(self, mcs: Mcs, payload_bytes: int) -> int:
        """One frame's header and payload."""
        symbols = self.header_symbols + self.payload_symbols(mcs, payload_bytes)
        return symbols * self.symbol_samples


WAVEFORMS: dict[str, Waveform] = {
    "short": Waveform(
        name="short",
        fft_size=64,
        prefix_samples=16,
        data_carriers=48,
        pilot_bins=(7, 21),
        header_symbols=3,
        training_samples=320,
        max_cfo=0.15,
    ),
    # Four times the carriers, so the same bit rates, and a prefix for outdoor multipath.
    "long": Waveform(
        name="long",
        fft_size=256,
        prefix_samples=64,
        data_carriers=192,
        pilot_bins=(7, 20, 33, 46, 59, 72, 85, 98),
        header_symbols=1,
        training_samples=1280,
        max_cfo=0.1,
    ),
    # The long symbol with the short prefix, and fewer pilots and guards: a third more bits.
    "dense": Waveform(
        name="dense",
        fft_size=256,
        prefix_samples=16,
        data_carriers=216,
        pilot_bins=(18, 55, 92),
        header_symbols=1,
        training_samples=1088,
        max_cfo=0.1,
    ),
}


def parse_waveform(name: str) -> Waveform:
    try:
        return WAVEFORMS[name]
    except KeyError:
        raise InputError(f"{name!r} is not a waveform: use {', '.join(WAVEFORMS)}") from None
