"""The longest echoes and the fastest fading in which nine packets in ten arrive, at 30 dB."""

import argparse
from itertools import takewhile

import numpy as np

from flowgraphs.ofdm import Receiver, modulate
from radio_adapters.waveform import WAVEFORMS
from tests.flowgraphs.ofdm import real_air as air

NAMES = "qpsk-1/2-ldpc", "16qam-5/6-ldpc", "256qam-5/6-ldpc"
SPREADS_SAMPLES = 1, 2, 3, 4, 6, 10, 16, 24
DOPPLERS_HZ = 1, 2, 5, 10, 20, 50  # at a bandwidth of 1 MHz
PACKETS, SNR_DB = 100, 30


def limit(waveform, name, impair, levels, rng):
    def arrives(level):
        burst = np.pad(modulate(rng.bytes(1500), name, 0, waveform), (air.LEAD_SAMPLES, 600))
        heard = impair(burst, rng, level)
        return len(Receiver(waveform).feed(heard + air.hiss(rng, len(heard), -SNR_DB)))

    def is_borne(level):
        return sum(arrives(level) for _ in range(PACKETS)) >= 0.9 * PACKETS

    return max(takewhile(is_borne, levels), default=0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--waveform", choices=WAVEFORMS, default="dense")
    waveform, rng = parser.parse_args().waveform, np.random.default_rng(1)
    for name in NAMES:
        spread = limit(waveform, name, air.multipath, SPREADS_SAMPLES, rng)
        hz = limit(
            waveform, name, lambda x, rng, hz: air.doppler(x, rng, hz / 1e6), DOPPLERS_HZ, rng
        )
        print(f"{name:16} echoes of {spread:2} samples RMS, Doppler of {hz:2} Hz at 1 MHz")


if __name__ == "__main__":
    main()
