"""Every policy's throughput, as a percentage of the oracle's; then the best under stress."""

import argparse
import math
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from controller.config import load_channel, load_setup
from controller.lab.comparison import compare
from controller.lab.runners import make_runner
from controller.lab.simulation import Job
from tests.benchmarks.markdown import print_cells, print_heading
from tests.rig.scenes import RATES
from tests.upsets import UPSETS, recovery


def with_defaults(*names):
    return {f"`{name}`": {"name": name, "window": "auto"} for name in names}


OURS = with_defaults("kl-ucb-u", "tracker")
PAPER = {"`window: 1200`": {"name": "kl-ucb-u", "window": 1200}}
PEERS = with_defaults("kl-ucb", "crs-t", "thompson", "minstrel")


def rayleigh(speed, duration_s, **sections):
    air = {"duration": duration_s, "fading": {"speed": speed}} | sections.pop("air", {})
    return load_channel("rayleigh", {"air": air, **sections})


def channels(folder):
    for path in sorted(folder.glob("*.csv")) if folder else ():
        setup = load_channel(str(path))
        if math.isfinite(setup.recorded.duration_s):
            yield path.stem, Job(setup)
    yield "`testbed`", Job(load_channel("testbed", {"air": {"duration": 200}}))
    for speed, duration_s in ((1, 60), (20, 20), (100, 10)):
        yield f"`rayleigh` ×{speed}", Job(rayleigh(speed, duration_s))


def stresses():
    for speed, duration_s in ((1, 60), (20, 20)):
        late = Job(rayleigh(speed, duration_s), late_packets=16)
        yield f"`rayleigh` ×{speed}, feedback 16 late", late
    yield "`rayleigh` ×1, 20% loss at every rate", Job(rayleigh(1, 60, air={"primary_users": 0.2}))
    yield "`rayleigh` ×1, 2 ms retune", Job(rayleigh(1, 60, link={"retune": "2 ms"}))


def crowds():
    yield "`oven`", Job(load_channel("oven"))
    bursts = [
        {"channel": channel, "start": 0, "stop": 0.005, "period": 0.02, "random": True}
        for channel in (1, 2, 3)
    ]
    air = {"interference": bursts}
    yield "`oven`'s channels, random 5 ms bursts", Job(load_channel("oven", {"air": air}))
    yield "`rayleigh` ×1, 3 links, for their first 3 s", Job(rayleigh(1, 3), links=3)


def streams():
    """A 1 MHz link whose three channels fade apart, and then two of the scenarios."""
    link = {"channels": ["905 MHz", "915 MHz", "925 MHz"], "bandwidth": "1 MHz", "rates": RATES}
    radio = {"mac": "streaming", "role": "initiator"}
    echoes = {"taps": 8, "tap_spacing": "25 ns", "delay_spread": "1 us"}
    for doppler_hz in (0.03, 0.2, 1):
        air = {"duration": 120, "snr": 15, "fading": echoes | {"doppler": doppler_hz}}
        setup = load_setup(None, {"link": link, "radio": radio, "air": air})
        yield f"1 MHz, fading at {doppler_hz} Hz", Job(setup, streaming=True)
    yield "`testbed`", Job(load_channel("testbed", {"air": {"duration": 60}}), streaming=True)
    yield "`oven`", Job(load_channel("oven"), streaming=True)


def shares(job, policies, seeds, workers):
    """The best static pair's, then each policy's."""
    jobs = [replace(job, setup=job.setup.changed(policy=policy)) for policy in policies]
    figures = [result.figures() for result in compare(jobs, seeds, make_runner(workers))]
    return [figures[0]["static_efficiency"].mean, *(each["efficiency"].mean for each in figures)]


def print_row(name, values):
    print_cells(name, *(f"{100 * value:.1f}" for value in values))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="traces, as CSV files")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--rows", default="", help="only rows or tables whose names hold this")
    parser.add_argument("--workers", type=int, help="processes; one for each core by default")
    options = parser.parse_args()
    seeds = range(101, 101 + options.seeds)

    for title, rows, columns in (
        ("Channel", channels(options.folder), OURS | PAPER | PEERS),
        ("Shared air", crowds(), OURS | PAPER),
        ("Stress", stresses(), OURS),
        ("With `--streaming`", streams(), OURS | PAPER | with_defaults("minstrel")),
    ):
        print_heading(title, "best static", *columns)
        for name, job in rows:
            if options.rows in name or options.rows in title:
                print_row(name, shares(job, columns.values(), seeds, options.workers))

    print_heading("Packets 400 to 500 after", *OURS)
    for upset in UPSETS:
        if options.rows in upset:
            names = (policy["name"] for policy in OURS.values())
            print_row(upset, [fmean(recovery(n, upset, seed) for seed in range(10)) for n in names])


if __name__ == "__main__":
    main()
