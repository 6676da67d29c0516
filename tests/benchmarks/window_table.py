"""Print KL-UCB-U's throughput, as a percentage of the oracle's, by trace and window.

python tests/benchmarks/window_table.py FOLDER [--seeds N] [--windows W ...]
"""

import argparse
import math
from pathlib import Path
from random import Random
from statistics import mean

import numpy as np

from controller import make_policy
from radio_adapters.channels.trace_file import read_trace

PACKET_MEGABITS = 12_000 / 1e6


def efficiency(trace, window, seed):
    """Delivered bits over the oracle's, in link time, for one pass over the trace."""
    rates_mbps, success = trace.rates_mbps, trace.success.tolist()
    policy = make_policy(
        channels=len(trace.channels), rates_mbps=rates_mbps, window=window, seed=seed
    )
    air = Random(f"air {seed}")  # a stream apart from the policy's own
    now, delivered = 0.0, 0
    while now < trace.duration_s:
        channel, rate = policy.select(now)
        acked = air.random() < success[trace.step_at(now)][channel][rate]
        now += PACKET_MEGABITS / rates_mbps[rate]
        policy.update(channel, rate, acked, now)
        delivered += acked
    return delivered * PACKET_MEGABITS / oracle_megabits(trace)


def oracle_megabits(trace):
    best_mbps = (trace.success * trace.rates_mbps).max(axis=(1, 2))
    return float(best_mbps @ np.diff([*trace.times_s, trace.duration_s]))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="holds the traces, as CSV files")
    parser.add_argument("--seeds", type=int, default=5, help="runs to average")
    parser.add_argument("--windows", nargs="+", default=["300", "1200", "4000", "16000"])
    options = parser.parse_args()
    paths = sorted(options.folder.glob("*.csv"))
    if not paths:
        parser.error(f"{options.folder} holds no CSV files")

    print("| Trace |", " | ".join(options.windows), "|")
    print("|---" * (1 + len(options.windows)) + "|")
    for path in paths:
        trace = read_trace(path)
        if math.isinf(trace.duration_s):  # a stationary table has no end to reach
            continue
        means = [
            mean(efficiency(trace, window, seed) for seed in range(options.seeds))
            for window in options.windows
        ]
        print(f"| {path.stem} |", " | ".join(f"{100 * m:.1f}" for m in means), "|", flush=True)


if __name__ == "__main__":
    main()
