"""Time and memory to load a trace of 2.4 million rows, beside one a tenth as long.

Run: .venv/bin/python tests/benchmarks/trace_load.py
"""

import resource
import time
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from radio_adapters.channels.trace_file import read_trace
from radio_adapters.channels.trace_writer import TraceWriter

CHANNELS = ["1", "2", "3", "4", "5"]
RATES_MBPS = [6, 13, 19.5, 26, 39, 52, 58.5, 65]


def write(path, rows):
    random = np.random.default_rng(1)
    with path.open("w", encoding="utf-8") as file:
        writer = TraceWriter(file, CHANNELS, RATES_MBPS)
        for step in range(rows // (len(CHANNELS) * len(RATES_MBPS))):
            writer.append(step / 10, random.random((len(CHANNELS), len(RATES_MBPS))).round(4))


def load(path):
    """Processor seconds, and the growth of peak memory in megabytes."""
    start_s, start_kib = time.process_time(), peak_kib()
    read_trace(path)
    return time.process_time() - start_s, (peak_kib() - start_kib) * 1024 / 1e6


def peak_kib():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def measure(path, rows):
    write(path, rows)
    with get_context("fork").Pool(1) as pool:  # a process of its own has a peak of its own
        seconds, megabytes = pool.apply(load, [path])
    size_mb = path.stat().st_size / 1e6
    print(f"{rows:>9,} rows, {size_mb:4.1f} MB: {seconds:4.1f} s, {megabytes:3.0f} MB of memory")
    return np.array([seconds, megabytes])


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        short, long = (measure(Path(folder, "trace.csv"), rows) for rows in (240_000, 2_400_000))
    print("10 times the rows: {:.1f} times the time, {:.1f} times the memory".format(*long / short))
