"""Named sets of rates."""

from radio_adapters.plan import Rate

AUTO_RATES = "auto"
# From the most robust MCS to the fastest, in steps of 1 to 3 dB. No other MCS beats any of them
# in both speed and SNR. More steps would gain little, and a policy would take longer to climb them.
LADDER = (
    "bpsk-1/2-ldpc",
    "qpsk-1/2-ldpc",
    "qpsk-3/4-ldpc",
    "16qam-1/2-ldpc",
    "16qam-2/3-ldpc",
    "16qam-5/6-ldpc",
    "64qam-2/3-ldpc",
    "64qam-3/4-ldpc",
    "64qam-5/6-ldpc",
    "256qam-3/4-ldpc",
    "256qam-5/6-ldpc",
)

PRESETS = {
    "testbed": (Rate("qpsk-1/2", 4.5), Rate("qpsk-2/3", 6), Rate("qpsk-3/4", 6.75)),
    "802.11a": (
        Rate("bpsk-1/2", 6),
        Rate("bpsk-3/4", 9),
        Rate("qpsk-1/2", 12),
        Rate("qpsk-3/4", 18),
        Rate("16qam-1/2", 24),
        Rate("16qam-3/4", 36),
        Rate("64qam-2/3", 48),
        Rate("64qam-3/4", 54),
    ),
    "802.11n": (
        Rate("bpsk-1/2", 6.5),
        Rate("qpsk-1/2", 13),
        Rate("qpsk-3/4", 19.5),
        Rate("16qam-1/2", 26),
        Rate("16qam-3/4", 39),
        Rate("64qam-2/3", 52),
        Rate("64qam-3/4", 58.5),
        Rate("64qam-5/6", 65),
    ),
}
RATES_CHOICES = f"give a list, or one of {', '.join([*PRESETS, AUTO_RATES])}"
