"""The IP link between two hosts, on virtual SDRs that keep to the wall clock. It needs root.

A share is goodput over the modem's bit rate on the best pair, so every preamble, header, control
frame, guard and probe counts against it. Run nothing beside it.

It prints a line of JSON for each scene or, with `--policies`, one table of goodput.
"""

import argparse
import json
import math
import signal
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, islice, pairwise, product
from pathlib import Path

from radio_adapters.support.documents import merged
from tests.benchmarks.markdown import print_cells, print_heading
from tests.benchmarks.policy_names import POLICIES_HELP, heading, policy_section
from tests.rig.companion import CompanionRig
from tests.rig.datagrams import DATAGRAM_BYTES
from tests.rig.hosts import PAUSE_S, Rig
from tests.rig.scenes import DEVICES, FULL_SCALE_DBM, SCENES

PROCESSES = "radio0", "radio1", "run0", "run1"
FREEZES, FREEZE_S, BETWEEN_FREEZES_S = 20, 0.2, 3.0
RECOVERED = 0.9  # of the goodput before the first freeze, over half a second
WINDOW_S = 0.5
RELOAD_S = 7  # of load, around each reload
DRAIN_S = 4  # after a load, by when every queued datagram has arrived or been dropped
FIRST_COUNT_S = 6  # about when the first test begins to count, in the scene's time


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
    earlier = rig.counters(sender)
    mbps, share = rig.udp(sender, seconds)
    cores = (sum(rig.cpu_s().values()) - before) / (time.monotonic() - began)
    result = {f"{name}_mbps": mbps, f"{name}_share": share, f"{name}_cores": cores}
    if rig.scene.loss_db:  # Levels are physical, so the power on the air has a meaning.
        sent = {key: count - earlier[key] for key, count in rig.counters(sender).items()}
        power = sent["sent_samples"] and sent["sent_energy"] / sent["sent_samples"]
        result[f"{name}_dbm"] = 10 * math.log10(power) + FULL_SCALE_DBM if power else None
    return result


def reverse(rig, seconds):
    return udp(rig, seconds, 1, "reverse")


def both(rig, seconds):
    """UDP both ways at once: the sum of the two shares, and the smaller."""
    with ThreadPoolExecutor() as pool:
        _, shares = zip(*pool.map(rig.udp, (0, 1), (seconds, seconds)), strict=True)
    return {"both_share": sum(shares), "both_least": min(shares)}


def tcp(rig, seconds):
    span_s = rig.span_s(PAUSE_S, seconds)
    (mbps,), times = rig.tcp(seconds)
    share = mbps / rig.scene.limit_mbps(1, span_s)
    return {"tcp_mbps": mbps, "tcp_share": share, "loaded_ping_ms": median(times)}


def tcp_both(rig, seconds):
    """iperf3 both ways at once."""
    span_s = rig.span_s(PAUSE_S, seconds)
    (forth_mbps, back_mbps), times = rig.tcp(seconds, both_ways=True)
    limits_mbps = [rig.scene.limit_mbps(receiver, span_s) for receiver in (0, 1)]
    shares = forth_mbps / limits_mbps[1], back_mbps / limits_mbps[0]
    return {
        "tcp_both_mbps": forth_mbps + back_mbps,
        "tcp_both_share": sum(shares),
        "tcp_both_least": min(shares),
        "tcp_both_ping_ms": median(times),
    }


def lost_unseen(sender, arrivals, before, after):
    """Datagrams that were offered, never arrived, and are not dropped in the sender's status."""
    dropped = [sum(status["datagrams"]["dropped"].values()) for status in (before, after)]
    missing = int(sender.communicate()[0]) - len({number for _, number in arrivals})
    return max(0, missing - (dropped[1] - dropped[0]))


def staying_up(rig, seconds):
    """Both ways are overloaded at once. Sessions and time apart count only during the load."""

    def statuses():
        with ThreadPoolExecutor() as pool:
            return list(pool.map(rig.status, (0, 1)))

    before = statuses()
    collected = [rig.collect(1 - sender, seconds + DRAIN_S) for sender in (0, 1)]
    senders = [rig.offer(sender, rig.overload_mbps(sender), seconds) for sender in (0, 1)]
    time.sleep(seconds)
    loaded = statuses()
    arrivals = [wait() for wait in collected]
    forth, back = map(lost_unseen, senders, arrivals, before, statuses())

    def growth(reading):
        """At the station where it is larger. None where the radios do not give this reading."""
        ends = zip(before, loaded, strict=True)
        growths = [
            last["readings"][reading] - first["readings"][reading]
            for first, last in ends
            if reading in first["readings"] and reading in last["readings"]
        ]
        return max(growths, default=None)

    apart_s = growth("apart_s")
    return {
        "udp_lost_unseen": forth,
        "reverse_lost_unseen": back,
        "sessions_begun": growth("sessions"),
        "apart_share": apart_s and apart_s / seconds,
    }


def freezes(rig, _):
    """Each process in turn is stopped, under more UDP than the link can carry."""
    seconds = BETWEEN_FREEZES_S * (FREEZES + 2)
    before = rig.status(0)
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
    times_s, numbers = zip(*(arrivals := collected()), strict=True)

    def rate(start_s, span_s):
        return sum(start_s < time_s <= start_s + span_s for time_s in times_s) / span_s

    def recovery_s(thaw_s):
        enough = RECOVERED * rate(first_s - BETWEEN_FREEZES_S, BETWEEN_FREEZES_S)
        waits_s = (tenth / 10 for tenth in range(1, 100))
        return next((w for w in waits_s if rate(thaw_s + w - WINDOW_S, WINDOW_S) >= enough), 10)

    return {
        "lost_unseen": lost_unseen(sender, arrivals, before, rig.status(0)),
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


def reloads(rig, _):
    """The longest gap in a loaded link's traffic, as each radio in turn reloads a new gain."""
    result = {}
    for station in (0, 1):
        path = rig.folder / f"{station}.yaml"
        config = json.loads(path.read_text())
        config["radio"]["device"]["tx_gain"] -= 1
        collected = rig.collect(1, RELOAD_S)
        rig.offer(0, rig.overload_mbps(0), RELOAD_S)
        time.sleep(1)
        path.write_text(json.dumps(config))
        rig.processes[f"radio{station}"].send_signal(signal.SIGHUP)
        time.sleep(RELOAD_S - 1)
        end_s = time.monotonic()  # so that a link which never returns shows a long gap
        times_s = [*(time_s for time_s, _ in collected()), end_s]
        gaps_s = (later - earlier for earlier, later in pairwise(times_s))
        result[f"radio{station}_reload_gap_s"] = max(gaps_s, default=RELOAD_S)
    return result


TESTS = {
    test.__name__: test
    for test in (idle, ping, udp, reverse, both, tcp, tcp_both, staying_up, freezes, kills, reloads)
}
USUAL_TESTS = "ping", "udp", "reverse", "tcp", "idle"
GOODPUT_TESTS = "udp", "reverse", "tcp", "tcp_both"


def run(options, scene_name, tests, policy):
    config = merged(
        {} if options.stop_and_wait else {"radio": {"mac": "streaming"}}, options.config
    )
    scene, device = SCENES[scene_name], DEVICES[options.device] | options.quirks
    if options.auto_rates:
        config = merged(config, {"link": {"rates": "auto"}})
    if policy:
        span_s = FIRST_COUNT_S, FIRST_COUNT_S + options.seconds
        config = merged(config, {"policy": policy_section(policy, scene, span_s)})
    linkpilot = str(Path(sys.executable).with_name("linkpilot"))
    with (CompanionRig if options.companion else Rig)(linkpilot, scene, device, config) as rig:
        rig.commands[1] = options.responder or linkpilot
        rig.start()
        if not rig.wait_for_link():
            sys.exit(f"{rig.logs()}\nthe link did not come up")
        result = {}
        for name in tests:
            result |= TESTS[name](rig, options.seconds)
        if options.logs:
            print(rig.logs(), *map(rig.counters, (0, 1)), sep="\n", file=sys.stderr)
        return result


def medians(options, scene, tests, policy):
    runs = [run(options, scene, tests, policy) for _ in range(options.runs)]
    return {key: median([each[key] for each in runs if each[key] is not None]) for key in runs[0]}


def print_table(options, tests):
    """Each test starts a link of its own, so that all meet the same stretch of the scene."""

    def cell(scene, test, policy):
        result = medians(options, scene, [test], policy)
        return f"{result[f'{test}_mbps']:.2f} ({result[f'{test}_share']:.0%})"

    print_heading("Goodput in Mbit/s, and share", *map(heading, options.policies))
    for scene, test in product(options.scenes, tests):
        print_cells(f"`{scene}`, {test}", *(cell(scene, test, each) for each in options.policies))


def listed(choices=None):
    """A parser of names with commas between them."""

    def names(text):
        for name in text.split(","):
            if choices and name not in choices:
                raise argparse.ArgumentTypeError(f"{name!r} is not one of {', '.join(choices)}")
        return text.split(",")

    return names


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "scenes", nargs="?", type=listed(SCENES), default="far", help=", ".join(SCENES)
    )
    parser.add_argument("--device", choices=DEVICES, default="b210")
    parser.add_argument("--tests", type=listed(TESTS), help=", ".join(TESTS))
    parser.add_argument("--seconds", type=float, default=15)
    parser.add_argument("--runs", type=int, default=3, help="whose median is printed")
    parser.add_argument("--stop-and-wait", action="store_true")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--fixed-pair", action="store_true", help="hold the best in hindsight")
    choice.add_argument("--auto-rates", action="store_true", help="read Mbit/s, and not shares")
    choice.add_argument("--policies", type=listed(), help=POLICIES_HELP)
    parser.add_argument("--config", type=json.loads, default={}, help="JSON for both configs")
    parser.add_argument("--quirks", type=json.loads, default={}, help="JSON for the device model")
    parser.add_argument("--responder", help="another release's linkpilot, for that station")
    parser.add_argument(
        "--companion", action="store_true", help="the initiator's radio is the example station.grc"
    )
    parser.add_argument("--logs", action="store_true")
    options = parser.parse_args()
    if options.companion and DEVICES[options.device]["frontend"] != "uhd":
        parser.error("--companion needs a USRP as its --device")
    if options.companion and "reloads" in (options.tests or ()):
        parser.error("--companion cannot take the test reloads: a flowgraph reads its config once")
    if options.policies:
        if not set(tests := options.tests or ["udp"]) <= set(GOODPUT_TESTS):
            parser.error(f"--policies takes only the tests {', '.join(GOODPUT_TESTS)}")
        print_table(options, tests)
        return
    tests, policy = options.tests or USUAL_TESTS, "static" if options.fixed_pair else None
    for scene in options.scenes:
        result = medians(options, scene, tests, policy)
        print(json.dumps({"scene": scene, "device": options.device} | result), flush=True)


if __name__ == "__main__":
    main()
