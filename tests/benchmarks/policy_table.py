"""Every policy's throughput, as a percentage of the oracle's; then the two best under stress."""

import argparse
import math
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from controller.config import load_channel
from controller.lab.comparison import compare
from controller.lab.runners import make_runner
from controller.lab.simulation import Job
from tests.upsets import UPSETS, recovery

POLICIES = ("kl-ucb-u", "tracker", "kl-ucb", "crs-t", "thompson", "minstrel")
STRESSED = POLICIES[:2]
PAPER = {"name": "kl-ucb-u", "window": 1200}


def rayleigh(speed, duration_s, **sections):
    air = {"duration": duration_s, "fading": {"speed": speed}} | sections.pop("air", {})
    return load_channel("rayleigh", {"air": air, **sections})


def channels(folder):
    for path in sorted(folder.glob("*.csv")) if folder else ():
        setup = load_channel(str(path))
        if math.isfinite(setup.recorded.duration_s):
            yield path.stem, setup
    yield "`testbed`", load_channel("testbed", {"air": {"duration": 200}})
    for speed, duration_s in ((1, 60), (20, 20), (100, 10)):
        yield f"`rayleigh` ×{speed}", rayleigh(speed, duration_s)


def stresses():
    for speed, duration_s in ((1, 60), (20, 20)):
        yield f"×{speed}, feedback 16 late", Job(rayleigh(speed, duration_s), late_packets=16)
    yield "×1, 20% loss at every rate", Job(rayleigh(1, 60, air={"primary_users": 0.2}))
    yield "×1, 2 ms retune", Job(rayleigh(1, 60, link={"retune": "2 ms"}))


def crowds():
    yield "`oven`", Job(load_channel("oven"))
    bursts = [
        {"channel": channel, "start": 0, "stop": 0.005, "period": 0.02, "random": True}
        for channel in (1, 2, 3)
    ]
    air = {"interference": bursts}
    yield "`oven`'s channels, random 5 ms bursts", Job(load_channel("oven", {"air": air}))
    yield "`rayleigh` ×1, 3 links", Job(rayleigh(1, 3), links=3)


def shares(job, policies, seeds):
    jobs = [replace(job, setup=job.setup.changed(policy=policy)) for policy in policies]
    figures = [result.figures() for result in compare(jobs, seeds, make_runner())]
    return figures[0]["static_efficiency"].mean, [each["efficiency"].mean for each in figures]


def print_heading(*names):
    print("\n|", " | ".join(names), "|\n" + "|---" * len(names) + "|")


def print_row(name, values):
    print(f"| {name} |", " | ".join(f"{100 * value:.1f}" for value in values), "|", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="traces, as CSV files")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    seeds = range(101, 101 + options.seeds)
    policies = [
        {"name": name, "window": load_channel("rayleigh").config.policy.window} for name in POLICIES
    ]

    print_heading("Channel", "best static", *(f"`{name}`" for name in POLICIES))
    for name, setup in channels(options.folder):
        static, measured = shares(Job(setup), policies, seeds)
        print_row(name, [static, *measured])

    print_heading("Channel", "`kl-ucb-u`, `window: 1200`")
    for name, setup in channels(None):
        print_row(name, shares(Job(setup), [PAPER], seeds)[1])

    print_heading("Shared air", "best static", *(f"`{name}`" for name in STRESSED))
    for name, job in crowds():
        static, measured = shares(job, policies[: len(STRESSED)], seeds)
        print_row(name, [static, *measured])

    print_heading("Stress", *(f"`{name}`" for name in STRESSED))
    for name, job in stresses():
        print_row(f"`rayleigh` {name}", shares(job, policies[: len(STRESSED)], seeds)[1])
    for upset in UPSETS:
        means = [fmean(recovery(name, upset, seed) for seed in range(10)) for name in STRESSED]
        print_row(f"Packets 400 to 500 after: {upset}", means)


if __name__ == "__main__":
    main()
