"""How soon the link is back after either process is killed or frozen, and how soon each stops.

    python -m tests.benchmarks.outages

The air loses nothing, so any NACK is silence miscounted. Linux only, as it reads /proc.
"""

import argparse
import json
import random
import re
import signal
import sys
import tempfile
import time
from collections import Counter
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from statistics import median

from tests.support import Commands, endpoints, wait_until

TARGET_S = 2.0
PEER = {"daemon": "radio", "radio": "daemon"}
COMMAND = {"daemon": "run", "radio": "radio"}
LISTENING = {"daemon": "waiting for the radio", "radio": "taking commands"}
BLOWS = {"killed": signal.SIGKILL, "frozen": signal.SIGSTOP}
ACKS_WHEN_BACK = 3  # The first may be of a packet from before the outage.
LONGEST_CALM_S = 0.2  # some tens of packets, so that a blow falls anywhere in one
LONGEST_START_S = 1.5


class Bench:
    """A daemon and the flowgraph, watched through the daemon's packet log."""

    def __init__(self, linkpilot, timeout_s=1.0):
        self.timeout_s = timeout_s
        self.processes = {}
        self.lives = []  # of daemons, each a list of its packet log's records
        self._linkpilot = linkpilot
        self._log, self._read_bytes = linkpilot.folder / "packets.jsonl", 0
        self._config = linkpilot.config(
            link={"channels": [510e6, 530e6], "rates": "testbed"},
            air={"snr": 40},
            radio=endpoints() | {"timeout": timeout_s},
            log={"packets": self._log.name},
            seed=1,
        )

    def spawn(self, name):
        if name == "daemon":
            self.records()
            self._log.write_bytes(b"")
            self._read_bytes = 0
            self.lives.append([])
        self.processes[name] = self._linkpilot(COMMAND[name], self._config)
        return self.processes[name]

    def start(self, *names):
        for name in names:
            self.spawn(name)
        wait_until(lambda: all(LISTENING[name] in self.processes[name].err for name in names))

    def records(self):
        """Of the latest daemon."""
        if not self.lives:
            return []
        with self._log.open("rb") as log:
            log.seek(self._read_bytes)
            lines = [line for line in log if line.endswith(b"\n")]
        self._read_bytes += sum(map(len, lines))
        self.lives[-1] += map(json.loads, lines)
        return self.lives[-1]

    def times_s(self, result, since_s):
        """When each such outcome was credited."""
        matching = (record for record in self.records() if record["result"] == result)
        return [record["unix_s"] for record in matching if record["unix_s"] > since_s]

    def await_link(self, since_s):
        return wait_until(lambda: self.times_s("ack", since_s)[ACKS_WHEN_BACK - 1 :])[0]

    def results(self):
        return Counter(record["result"] for life in self.lives for record in life)

    def each_packet_was_credited_once(self):
        return all([r["seq"] for r in life] == list(range(len(life))) for life in self.lives)


def outage(bench, victim, blow, rng):
    """Seconds until the link is back: from the spawn or thaw, and from the victim's listening."""
    time.sleep(rng.uniform(0, LONGEST_CALM_S))
    process, struck_s = bench.processes[victim], time.time()
    process.send_signal(BLOWS[blow])
    time.sleep(away_s := rng.uniform(0, 1.5 * bench.timeout_s))
    if victim == "radio" and away_s > bench.timeout_s:
        wait_until(lambda: bench.times_s("fault", struck_s))
    returned_s = time.time()
    if blow == "killed":
        process.wait()
        bench.start(victim)
    else:
        process.send_signal(signal.SIGCONT)
    listening_s = time.time()
    back_s = bench.await_link(returned_s)
    return back_s - returned_s, max(0, back_s - listening_s)


def stop_with_peer(bench, name, blow):
    bench.start(*PEER)
    bench.await_link(0)
    peer = bench.processes[PEER[name]]
    peer.send_signal(BLOWS[blow])
    stop_s = stop(bench.processes[name])
    peer.kill()
    peer.wait()
    return stop_s


def stop_at_start(bench, name, delay_s):
    """The delay counts from when the process has a handler, which no Python starts with."""
    process = bench.spawn(name)
    wait_until(lambda: catches_sigterm(process))
    time.sleep(delay_s)
    return stop(process)


def catches_sigterm(process):
    caught = re.search(r"SigCgt:\s*(\w+)", Path(f"/proc/{process.pid}/status").read_text())
    return int(caught[1], 16) >> (signal.SIGTERM - 1) & 1


def stop(process):
    """Seconds from SIGTERM to an exit, which must be clean."""
    started = time.monotonic()
    process.terminate()
    wait_until(lambda: process.poll() is not None)
    process.finish()
    return time.monotonic() - started


@contextmanager
def new_bench():
    with tempfile.TemporaryDirectory() as folder, Commands(folder) as linkpilot:
        yield Bench(linkpilot)


def report_outages(victim, blow, rounds, rng):
    with new_bench() as bench:
        bench.start(*PEER)
        bench.await_link(0)
        times_s = [outage(bench, victim, blow, rng) for _ in range(rounds)]
    from_return_s, from_listening_s = zip(*times_s, strict=True)
    results, once = bench.results(), bench.each_packet_was_credited_once()
    print(
        f"{victim} {blow} {rounds} times: back within {max(from_return_s):.2f} s of its return "
        f"(median {median(from_return_s):.2f}) and {max(from_listening_s):.2f} s of its listening; "
        f"{results['ack']:,} ACKs, {results['nack']} NACKs, {results['fault']} faults; "
        f"{'each' if once else 'NOT each'} credited once",
        flush=True,
    )
    return max(from_return_s) <= TARGET_S and once and not results["nack"]


def report_stops(name, rounds, rng):
    with new_bench() as bench:
        worst_s = {
            f"its peer {blow}": max(stop_with_peer(bench, name, blow) for _ in range(rounds))
            for blow in BLOWS
        }
        delays_s = [rng.uniform(0, LONGEST_START_S) for _ in range(3 * rounds)]
        worst_s["starting"] = max(stop_at_start(bench, name, delay_s) for delay_s in delays_s)
    cases = ", ".join(f"{seconds:.2f} s ({case})" for case, seconds in worst_s.items())
    print(f"{name} exits with 0 after SIGTERM within {cases}", flush=True)
    return max(worst_s.values()) <= TARGET_S


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--rounds", type=int, default=50, help="for each process and blow")
    parser.add_argument("--stops", type=int, default=4, help="for each process and blow")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng = random.Random(options.seed)
    passed = [report_outages(*case, options.rounds, rng) for case in product(PEER, BLOWS)]
    passed += [report_stops(name, options.stops, rng) for name in PEER]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
