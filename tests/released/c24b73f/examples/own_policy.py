"""A new policy, plotted beside linkpilot's on a measured trace.

linkpilot import measurement.csv --out trace.csv
python own_policy.py trace.csv comparison.png
"""

import random
import sys

import controller


class Greedy:
    """Uses the pair with the best recent throughput, and a random one for 5% of packets."""

    def __init__(self, channels, rates_mbps, seed):
        self.rates_mbps, self.random = rates_mbps, random.Random(seed)
        self.mbps = {(c, r): mbps for c in range(channels) for r, mbps in enumerate(rates_mbps)}

    def select(self, now, allowed=None):
        pairs = [pair for pair in self.mbps if allowed is None or pair[0] in allowed]
        explores = self.random.random() < 0.05
        return self.random.choice(pairs) if explores else max(pairs, key=self.mbps.get)

    def update(self, channel, rate, acked, now):
        self.mbps[channel, rate] += 0.2 * (acked * self.rates_mbps[rate] - self.mbps[channel, rate])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: python own_policy.py TRACE PLOT")
    trace = controller.load_trace(sys.argv[1], seed=1)
    for result in controller.simulate(trace, [Greedy, "kl-ucb-u"], seed=1, plot=sys.argv[2]):
        print(f"{result['policy']}: {result['throughput_mbps']:.2f} Mbit/s")
