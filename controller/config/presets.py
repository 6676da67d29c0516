"""Named sets of rates."""

from radio_adapters.plan import Rate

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
