"""Modulation and coding schemes, and how long the modem takes to send a packet with each."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from radio_adapters.support.errors import InputError

BITS_PER_CARRIER = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8}
CODE_RATES = ("1/2", "2/3", "3/4", "5/6")

DATA_CARRIERS = 48
SYMBOL_SAMPLES = 80  # an FFT of 64 and a prefix of 16
PREAMBLE_SAMPLES = 560  # two training fields of 160, and a header of three symbols
TRAILER_BITS = 32 + 6  # the CRC, and the tail that returns the encoder to zero
# The CRC, and spare room for parity. A short LDPC block is weaker than a long one, and with that
# room a short frame arrives wherever a full one does.
LDPC_TRAILER_BITS = 32 + 64


@dataclass(frozen=True)
class Mcs:
    modulation: str
    code_rate: Fraction
    ldpc: bool = False  # Otherwise its code is the convolutional one.

    def __hash__(self) -> int:
        return hash(self.name)  # A Fraction is slow to hash, and the modem looks tables up by MCS.

    @cached_property
    def name(self) -> str:
        return f"{self.modulation}-{self.code_rate}{'-ldpc' * self.ldpc}"

    @property
    def trailer_bits(self) -> int:
        return LDPC_TRAILER_BITS if self.ldpc else TRAILER_BITS

    @cached_property
    def bits_per_carrier(self) -> int:
        return BITS_PER_CARRIER[self.modulation]

    @cached_property
    def data_bits_per_symbol(self) -> int:
        return int(DATA_CARRIERS * self.bits_per_carrier * self.code_rate)

    def burst_samples(self, payload_bytes: int) -> int:
        symbols = math.ceil((8 * payload_bytes + self.trailer_bits) / self.data_bits_per_symbol)
        return PREAMBLE_SAMPLES + symbols * SYMBOL_SAMPLES


_SCHEMES = [
    Mcs(modulation, Fraction(code_rate), ldpc)
    for ldpc in (False, True)
    for modulation in BITS_PER_CARRIER
    for code_rate in CODE_RATES
    if ldpc or modulation != "256qam"
]
MCS_BY_NAME = {mcs.name: mcs for mcs in _SCHEMES}
CONVOLUTIONAL = {name: mcs for name, mcs in MCS_BY_NAME.items() if not mcs.ldpc}


def parse_mcs(name: object) -> Mcs:
    if isinstance(name, Mcs):
        return name
    try:
        return MCS_BY_NAME[str(name).strip().lower()]
    except KeyError:
        raise InputError(
            f"{name!r} is not an MCS: join one of {', '.join(BITS_PER_CARRIER)} "
            f"to one of {', '.join(CODE_RATES)}, as in qpsk-3/4, and add -ldpc for the "
            "stronger code, which 256qam needs"
        ) from None
