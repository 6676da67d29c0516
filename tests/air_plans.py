"""The paper's artificial set-up, for the tests of the emulated air."""

from radio_adapters.plan import Channel, Plan, Rate

RATES = (
    Rate("bpsk-1/2", 6),
    Rate("qpsk-1/2", 13),
    Rate("qpsk-3/4", 19.5),
    Rate("16qam-1/2", 26),
    Rate("16qam-3/4", 39),
    Rate("64qam-2/3", 52),
    Rate("64qam-3/4", 58.5),
    Rate("64qam-5/6", 65),
)
PLAN = Plan(tuple(Channel(str(n + 1), 2.4e9 + 10e6 * n) for n in range(5)), RATES, 20e6)
THRESHOLDS = (3.5, 6.5, 9.4, 13.1, 16.2, 21.0, 22.2, 23.4)
