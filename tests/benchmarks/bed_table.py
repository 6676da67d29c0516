"""Each policy's share of UDP goodput on the test bed: a quick forecast of `tests.benchmarks.link`.

A scene that fades is also drawn with other seeds than the virtual SDR's, so that nothing is tuned
to one realisation.
"""

import argparse
import logging
from statistics import fmean

from tests.bed.link import Bed
from tests.benchmarks.policy_names import POLICIES_HELP, policy_section
from tests.rig.scenes import FAR, SCENES, fading

START_S = 6  # about when the virtual SDR's first test begins to count
WARM_UP_S = 2
DOPPLERS_HZ = {"fading-0.03hz": 0.03, "fading-0.2hz": 0.2, "fading-1hz": 1}
USUAL_SCENES = ",".join(["far", "far-jammed", *DOPPLERS_HZ])


def overloaded(scene, policy, seed, span_s, more_s=0):
    """The bed, once it has been offered too much UDP from before the span until after it."""
    start_s, stop_s = span_s
    with Bed(scene, {"policy": policy_section(policy, scene, span_s)}, seed) as bed:
        bed.run(1000 * (start_s - WARM_UP_S))
        bed.load("initiator", mbps=2 * scene.limit_mbps(1))
        bed.run(1000 * (WARM_UP_S + stop_s - start_s + more_s))
    return bed


def share(scene, policy, seed, seconds):
    """And how often a second the initiator's device hopped."""
    span_s = START_S, START_S + seconds
    bed = overloaded(scene, policy, seed, span_s)
    percent = 100 * bed.goodput_mbps("initiator", *span_s) / scene.limit_mbps(1, span_s)
    return percent, bed.hosts["initiator"].hops / span_s[1]


def rows(names):
    for name in names:
        yield name, lambda _, name=name: SCENES[name]
        if doppler_hz := DOPPLERS_HZ.get(name):
            yield "  other seeds", lambda seed, hz=doppler_hz: fading(FAR, hz, 15, 100 + seed)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scenes", default=USUAL_SCENES)
    parser.add_argument("--policies", default="kl-ucb-u,tracker", help=POLICIES_HELP)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=int, default=30)
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    for title, scene_of in rows(options.scenes.split(",")):
        print(f"{title:16}", end="")
        for policy in options.policies.split(","):
            runs = [share(scene_of(n), policy, n, options.seconds) for n in range(options.seeds)]
            percent, hops = map(fmean, zip(*runs, strict=True))
            print(f"{policy:>10} {percent:5.1f}% {hops:4.1f} hops/s", end="")
        print(flush=True)


if __name__ == "__main__":
    main()
