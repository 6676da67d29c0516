"""What select plus update costs beside SMPyBandits' SWklUCB, with more pairs, and in memory."""

import argparse
import json
import subprocess
import time
from pathlib import Path
from random import Random
from statistics import median

from controller import make_policy
from controller.config import load_channel
from radio_adapters.mcs import CONVOLUTIONAL

POLICIES = ("kl-ucb-u", "tracker")
ROUNDS = 3
PEER = """
import json, random, sys, time
from SMPyBandits.Policies import SWklUCB
success, rewards = json.load(sys.stdin)
policy = SWklUCB(len(success), tau=1000)
policy.startGame()
for packet in range(3000):
    if packet == 1000:
        started = time.process_time()
    arm = policy.choice()
    policy.getReward(arm, rewards[arm] * (random.random() < success[arm]))
print((time.process_time() - started) / 2000)
"""


def fading(link=None):
    air = {"duration": 10, "fading": {"speed": 20}} | ({"thresholds": None} if link else {})
    return load_channel("rayleigh", {"air": air, "link": link or {}, "seed": 1}).trace()


class Driver:
    def __init__(self, name, trace):
        self.policy = make_policy(name, channels=len(trace.channels), rates_mbps=trace.rates_mbps)
        self.trace, self.tables = trace, trace.success.tolist()
        self.now, self.draw = 0.0, Random(1).random

    def seconds_a_packet(self, packets):
        """This counts the loop's own draw and clock against us too."""
        policy, rates_mbps, draw, now = self.policy, self.trace.rates_mbps, self.draw, self.now
        started = time.process_time()
        for _ in range(packets // 100):
            table = self.tables[self.trace.step_at(now)]
            for _ in range(100):
                channel, rate = policy.select(now)
                now += 0.012 / rates_mbps[rate]
                policy.update(channel, rate, draw() < table[channel][rate], now)
        self.now = now
        return (time.process_time() - started) / packets


def peer_seconds(python, trace):
    rewards = [mbps / max(trace.rates_mbps) for mbps in trace.rates_mbps] * len(trace.channels)
    table = json.dumps([trace.success[0].ravel().tolist(), rewards])
    output = subprocess.run(
        [python, "-c", PEER], input=table, capture_output=True, text=True, check=True
    )
    return float(output.stdout.split()[-1])


def resident_pages():
    return int(Path("/proc/self/statm").read_text().split()[1])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer_python", help="a Python that has SMPyBandits")
    parser.add_argument("--memory-packets", type=int, default=10**7)
    options = parser.parse_args()
    names = sorted(CONVOLUTIONAL, key=lambda name: CONVOLUTIONAL[name].data_bits_per_symbol)
    rates = [{"mcs": name, "rate": 5 + 4 * number} for number, name in enumerate(names)]
    small = fading()
    large = fading({"channels": [470e6 + 7e6 * number for number in range(50)], "rates": rates})
    traces = {"small": small, "large": large}

    peer, ours = [], {(name, size): [] for name in POLICIES for size in traces}
    for _ in range(ROUNDS):
        peer.append(peer_seconds(options.peer_python, small))
        for (name, size), seconds in ours.items():
            seconds.append(Driver(name, traces[size]).seconds_a_packet(40_000))
    print(f"SWklUCB at 5 × 8: {1e6 * median(peer):.0f} µs")
    for name in POLICIES:
        cost_s, large_s = median(ours[name, "small"]), median(ours[name, "large"])
        print(
            f"{name}: {1e6 * cost_s:.1f} µs, {median(peer) / cost_s:.0f} times faster; "
            f"20 times the pairs cost {large_s / cost_s:.1f} times as much",
            flush=True,
        )
    for name in POLICIES:
        driver, peaks = Driver(name, small), []
        for share in (0.1, 0.9):
            driver.seconds_a_packet(int(share * options.memory_packets))
            peaks.append(resident_pages())
        print(f"{name}: memory at the end over that after a tenth: {peaks[1] / peaks[0]:.3f}")


if __name__ == "__main__":
    main()
