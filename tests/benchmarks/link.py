"""The IP link between two hosts, on virtual SDRs that keep to the wall clock. It needs root.

A share is goodput over the modem's bit rate on the best pair, so every preamble, header, control
frame, guard and probe counts against it. Run nothing beside it.
"""

import argparse
import json
import signal
import statistics
import sys
import time
from itertools import cycle, islice
from pathlib import Path

from radio_adapters.support.documents import merged
from tests.rig.datagrams import DATAGRAM_BYTES
from tests.rig.hosts import Rig
from tests.rig.scenes import DEVICES, SCENES

PROCESSES = "radio0", "radio1", "run0", "run1"
FREEZES, FREEZE_S, BETWEEN_FREEZES_S = 20, 0.2, 3.0
RECOVERED = 0.9  # of the goodput before the first freeze, over half a second
WINDOW_S = 0.5


def median(values):
    return round(statistics.median(values), 3) if values else None


def idle(rig, seconds):
    def sent():
        return sum(rig.counters(station)["sent_samples"] for station in (0, 1))

    before = sent()
    time.sleep(seconds)
    return {"idle_airtime": (sent() - before) / seconds / (1e6 * rig.scene.sample_rate_mhz)}


def ping(rig, _):
    times = rig.ping(50, 0.13)
    return {"ping_ms": median(times), "pings_lost": 50 - len(times)}


def udp(rig, seconds, sender=0, name="udp"):
    before, began = sum(rig.cpu_s().values()), time.monotonic()
    mbps = rig.udp(sender, seconds)
    cores = (sum(rig.cpu_s().values()) - before) / (time.monotonic() - began)
    share = mbps / rig.scene.limit_mbps(1 - sender)
    return {f"{name}_mbps": mbps, f"{name}_share": share, f"{name}_cores": cores}


def reverse(rig, seconds):
    return udp(rig, seconds, 1, "reverse")


def tcp(rig, seconds):
    mbps, times = rig.tcp(seconds)
    share = mbps / rig.scene.limit_mbps(1)
    return {"tcp_mbps": mbps, "tcp_share": share, "loaded_ping_ms": median(times)}


def freezes(rig, _):
    """Each process in turn is stopped, under more UDP than the link can carry."""
    seconds = BETWEEN_FREEZES_S * (FREEZES + 2)
    before = rig.status(0)["datagrams"]
    collected = rig.collect(1, seconds + 4)
    sender = rig.offer(0, rig.scene.limit_mbps(1), seconds)
    time.sleep(2 * BETWEEN_FREEZES_S)
    first_s, thaws_s = time.monotonic(), []
    for name in islice(cycle(PROCESSES), FREEZES):
        rig.processes[name].send_signal(signal.SIGSTOP)
        time.sleep(FREEZE_S)
        rig.processes[name].send_signal(signal.SIGCONT)
        thaws_s.append(time.monotonic())
        time.sleep(BETWEEN_FREEZES_S - FREEZE_S)
    times_s, numbers = zip(*collected(), strict=True)
    after = rig.status(0)["datagrams"]

    def rate(start_s, span_s):
        return sum(start_s < time_s <= start_s + span_s for time_s in times_s) / span_s

    def recovery_s(thaw_s):
        enough = RECOVERED * rate(first_s - BETWEEN_FREEZES_S, BETWEEN_FREEZES_S)
        waits_s = (tenth / 10 for tenth in range(1, 100))
        return next((w for w in waits_s if rate(thaw_s + w - WINDOW_S, WINDOW_S) >= enough), 10)

    dropped = sum(after["dropped"].values()) - sum(before["dropped"].values())
    missing = int(sender.communicate()[0]) - len(set(numbers))
    return {
        "lost_unseen": max(0, missing - dropped),
        "out_of_order": sum(map(int.__ge__, numbers, numbers[1:])),
        "longest_recovery_s": max(map(recovery_s, thaws_s)),
    }


def kills(rig, _):
    """From the line in which a restarted process says that it is ready, to the next datagram."""
    result = {}
    for name in PROCESSES:
        command, station, log = name[:-1], int(name[-1]), rig.folder / f"{name}.log"
        ready = "taking commands" if command == "radio" else "metrics are at"
        collected = rig.collect(1, 10)
        rig.offer(0, 8e-6 * DATAGRAM_BYTES * 50, 10)
        time.sleep(1)
        starts = log.read_text().count(ready)
        rig.processes[name].kill()
        rig.processes[name].wait()
        rig.launch(command, station)
        deadline = time.monotonic() + 8
        while log.read_text().count(ready) == starts and time.monotonic() < deadline:
            time.sleep(0.01)
        ready_s = time.monotonic()
        waits_s = (time_s - ready_s for time_s, _ in collected() if time_s > ready_s)
        result[f"{name}_resumes_s"] = next(waits_s, 10)
    return result


TESTS = {test.__name__: test for test in (idle, ping, udp, reverse, tcp, freezes, kills)}


def run(options):
    config = merged(
        {} if options.stop_and_wait else {"radio": {"mac": "streaming"}}, options.config
    )
    device = DEVICES[options.device] | options.quirks
    linkpilot = str(Path(sys.executable).with_name("linkpilot"))
    with Rig(linkpilot, SCENES[options.scene], device, config) as rig:
        rig.commands[1] = options.responder or linkpilot
        rig.start()
        if not rig.wait_for_link():
            sys.exit(f"{rig.logs()}\nthe link did not come up")
        result = {}
        for name in options.tests.split(","):
            result |= TESTS[name](rig, options.seconds)
        if options.logs:
            print(rig.logs(), *map(rig.counters, (0, 1)), sep="\n", file=sys.stderr)
        return result


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", nargs="?", choices=SCENES, default="far")
    parser.add_argument("--device", choices=DEVICES, default="b210")
    parser.add_argument("--tests", default="ping,udp,reverse,tcp,idle", help=", ".join(TESTS))
    parser.add_argument("--seconds", type=float, default=15)
    parser.add_argument("--runs", type=int, default=3, help="whose median is printed")
    parser.add_argument("--stop-and-wait", action="store_true")
    parser.add_argument("--config", type=json.loads, default={}, help="JSON for both configs")
    parser.add_argument("--quirks", type=json.loads, default={}, help="JSON for the device model")
    parser.add_argument("--responder", help="another release's linkpilot, for that station")
    parser.add_argument("--logs", action="store_true")
    options = parser.parse_args()
    runs = [run(options) for _ in range(options.runs)]
    medians = {
        key: median([each[key] for each in runs if each[key] is not None]) for key in runs[0]
    }
    print(json.dumps({"scene": options.scene, "device": options.device} | medians))


if __name__ == "__main__":
    main()
