"""Long runs, which fail if any process's memory or descriptors grow: `make soak`.

Three run side by side: the loopback adapter at full speed, the flowgraph, and UDP offered at ten
times what its link can carry. Each daemon is scraped every second. Linux only, as it reads /proc.
"""

import argparse
import os
import socket
import struct
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median, quantiles

from tests.support import Commands, endpoints, free_port, metric, wait_until

SAMPLE_S = 1.0
EARLY, LATE = (0.2, 0.35), (0.8, 0.95)  # shares of a run: after warming up, and before stopping
MAX_GROWTH_MB = 2.0  # two of Python's arenas; a byte leaked for each of 10^7 packets is more

SLOW_LINK = {"channels": [510e6], "rates": [{"mcs": "qpsk-1/2", "rate": 1.2}]}
AIRTIME_S = 0.01  # of that link's packets, each of which holds about one datagram
DATAGRAM_BYTES = 1400
OVERLOAD = 10
MAX_AGE_S = 0.5
# Age is judged as a packet leaves. Then come two packets' airtime, and the wait for a busy core.
TRANSIT_S = 0.1
STAMP = struct.Struct("d")


def usage(process):
    """Resident megabytes, and open descriptors."""
    folder = Path(f"/proc/{process.pid}")
    pages = int((folder / "statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6, len(list((folder / "fd").iterdir()))


def watch(port, **processes):
    """Until the daemon ends. Then gives each process's figures, and whether they were flat."""
    samples = {name: [] for name in processes}
    wait_until(lambda: metric(port, "linkpilot_radio_up"))
    while processes["daemon"].poll() is None:
        for name, process in processes.items():
            samples[name].append(usage(process))
        metric(port, "linkpilot_packets_total")
        time.sleep(SAMPLE_S)
    return [growth(name, series) for name, series in samples.items()]


def growth(name, samples):
    def typical(start, stop):
        part = samples[int(start * len(samples)) : int(stop * len(samples))]
        return map(median, zip(*part, strict=True))

    if len(samples) * (EARLY[1] - EARLY[0]) < 1:
        return f"{name}: too short a run to judge", False
    (early_mb, early_fds), (late_mb, late_fds) = typical(*EARLY), typical(*LATE)
    return (
        f"{name}: {early_mb:.1f} to {late_mb:.1f} MB, {early_fds:g} to {late_fds:g} descriptors",
        late_mb - early_mb <= MAX_GROWTH_MB and late_fds <= early_fds,
    )


def loopback(linkpilot, packets):
    port = free_port()
    radio = {"adapter": "loopback", "scenario": "office"}
    config = linkpilot.config(radio=radio, metrics={"listen": port}, seed=1)
    daemon = linkpilot("run", config, "--packets", packets, "--json")
    findings = watch(port, daemon=daemon)
    sent = daemon.result()["packets"]
    return [*findings, (f"{sent:,} packets", sent == packets)]


def flowgraph(linkpilot, duration_s):
    port = free_port()
    config = linkpilot.config(
        radio=endpoints() | {"scenario": "office"},
        metrics={"listen": port},
        log={"packets": "packets.jsonl", "max_megabytes": 1},
        seed=1,
    )
    radio = linkpilot("radio", config)
    wait_until(lambda: "taking commands" in radio.err)
    daemon = linkpilot("run", config, "--duration", duration_s, "--json")
    findings = watch(port, daemon=daemon, radio=radio)
    result = daemon.result()
    counts = f"{result['packets']:,} packets and {result['faults']} faults in {duration_s:g} s"
    return [*findings, (counts, result["acked"] > 0 and radio.poll() is None)]


def overload(linkpilot, duration_s):
    port, listen = free_port(), free_port()
    with socket.socket(type=socket.SOCK_DGRAM) as user, ThreadPoolExecutor() as pool:
        user.bind(("127.0.0.1", 0))
        traffic = {"listen": listen, "deliver": user.getsockname()[1], "max_age": MAX_AGE_S}
        config = linkpilot.config(
            link=SLOW_LINK,
            radio={"adapter": "loopback"},
            traffic={"kind": "udp", **traffic},
            metrics={"listen": port},
        )
        daemon = linkpilot("run", config, "--json")
        wait_until(lambda: metric(port, "linkpilot_radio_up"))
        watching = pool.submit(watch, port, daemon=daemon)
        try:
            sent, delays_s = flood(user, listen, duration_s)
            wait_until(lambda: metric(port, "linkpilot_datagrams_offered_total") == sent)
        finally:
            daemon.terminate()
    counts = daemon.result()["datagrams"]
    delivered, queued = counts["delivered"], counts["queued"]
    dropped = sum(counts["dropped"].values())
    # The very longest is that of the machine's worst stall, so it is shown but not judged.
    tail_s = quantiles(delays_s, n=100)[-1]
    return [
        *watching.result(),
        (
            f"with max_age {MAX_AGE_S} s, 99% went from socket to socket within {tail_s:.3f} s, "
            f"and all within {max(delays_s):.3f} s",
            tail_s <= MAX_AGE_S + TRANSIT_S,
        ),
        (
            f"{sent:,} offered = {delivered:,} delivered + {dropped:,} dropped + {queued} queued",
            sent == counts["offered"] == delivered + dropped + queued,
        ),
    ]


def flood(user, port, duration_s):
    """How many datagrams were sent, and how long each one took that came back."""
    interval_s, started = AIRTIME_S / OVERLOAD, time.monotonic()
    user.settimeout(interval_s)
    sent, delays_s = 0, []
    while (now := time.monotonic()) < started + duration_s:
        while sent * interval_s < now - started:
            user.sendto(STAMP.pack(now).ljust(DATAGRAM_BYTES), ("127.0.0.1", port))
            sent += 1
        try:
            (sent_at,) = STAMP.unpack_from(user.recv(DATAGRAM_BYTES))
        except TimeoutError:
            continue
        delays_s.append(time.monotonic() - sent_at)
    return sent, delays_s


def run(part, size):
    with tempfile.TemporaryDirectory() as folder, Commands(folder) as linkpilot:
        findings = part(linkpilot, size)
    for text, passed in findings:
        print(f"{'ok  ' if passed else 'FAIL'} {part.__name__}: {text}", flush=True)
    return all(passed for _, passed in findings)


def main():
    parser = argparse.ArgumentParser(description=__doc__, epilog="A size of 0 leaves a run out.")
    parser.add_argument("--packets", type=int, default=10**7, help="on the loopback adapter")
    parser.add_argument("--flowgraph-seconds", type=float, default=600)
    parser.add_argument("--overload-seconds", type=float, default=60)
    options = parser.parse_args()
    sizes = {
        loopback: options.packets,
        flowgraph: options.flowgraph_seconds,
        overload: options.overload_seconds,
    }
    with ThreadPoolExecutor(len(sizes)) as pool:
        runs = [pool.submit(run, part, size) for part, size in sizes.items() if size]
    return 0 if all(run.result() for run in runs) else 1


if __name__ == "__main__":
    sys.exit(main())
