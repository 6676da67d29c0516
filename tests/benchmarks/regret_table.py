"""Print each policy's mean regret on a stationary table, and what a packet costs it.

python tests/benchmarks/regret_table.py TRACE [--seeds N] [--slots T ...] [--window W]
"""

import argparse
import time
from pathlib import Path
from random import Random

import numpy as np

from controller import make_policy
from radio_adapters.channels.trace_file import read_trace


def regrets(name, success, rates_mbps, horizons, seed, window=None):
    """Expected regret, in Mbit/s × slots, after each number of slots in `horizons`."""
    policy = make_policy(
        name, channels=len(success), rates_mbps=rates_mbps, window=window, seed=seed
    )
    throughputs = np.multiply(success, rates_mbps)
    gaps, air = (throughputs.max() - throughputs).tolist(), Random(f"air {seed}")
    regret, totals = 0.0, []
    for start, end in zip((0, *horizons), horizons, strict=False):
        for slot in range(start, end):
            channel, rate = policy.select(slot)
            policy.update(channel, rate, air.random() < success[channel][rate], slot)
            regret += gaps[channel][rate]
        totals.append(regret)
    return totals


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("trace", type=Path, help="its first step is the table")
    parser.add_argument("--policies", nargs="+", default=["kl-ucb-u", "kl-ucb", "crs-t"])
    parser.add_argument("--seeds", type=int, default=20, help="runs to average")
    parser.add_argument("--slots", type=int, nargs="+", default=[10**4, 10**5])
    parser.add_argument("--window", default="none")
    options = parser.parse_args()
    trace, horizons = read_trace(options.trace), sorted(options.slots)
    table = trace.success[0].tolist(), trace.rates_mbps

    print("| Policy |", " | ".join(f"{slots:,}" for slots in horizons), "| CPU µs a packet |")
    print("|---" * (2 + len(horizons)) + "|")
    for name in options.policies:
        started_s = time.process_time()
        runs = [regrets(name, *table, horizons, s, options.window) for s in range(options.seeds)]
        cost_us = 1e6 * (time.process_time() - started_s) / (options.seeds * horizons[-1])
        means = " | ".join(f"{regret:,.0f}" for regret in np.mean(runs, axis=0))
        print(f"| {name} | {means} | {cost_us:.1f} |", flush=True)


if __name__ == "__main__":
    main()
