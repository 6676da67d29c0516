"""Two hosts with a virtual SDR each, and the traffic that measures their link from outside."""

import json
import os
import re
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from radio_adapters.support.documents import merged
from tests.rig.datagrams import DATAGRAM_BYTES
from tests.rig.scenes import Scene, Span, build_driver, station_config

DATAGRAMS = Path(__file__).with_name("datagrams.py")
PAUSE_S, WARM_UP_S = 0.5, 2  # before a load begins, and then before it counts
STATION_BYTES = 40 << 20
COUNTERS = "sent_samples", "late_bursts", "underflows", "overflows", "tunes", "sent_energy"
ADDRESSES = "10.9.0.1", "10.9.0.2"


def read_counters(folder: Path, station: int) -> dict[str, float]:
    """What a station's device has counted."""
    with (folder / "air").open("rb") as air:
        air.seek(station * STATION_BYTES)
        return dict(zip(COUNTERS, struct.unpack("5qd", air.read(48)), strict=True))


class Rig(ExitStack):
    """Station 0 is the initiator. Each has its own network, and they share only the air."""

    def __init__(
        self, linkpilot: str, scene: Scene, device: dict, extra: dict | None = None
    ) -> None:
        super().__init__()
        self.commands = [linkpilot, linkpilot]  # by station
        self.scene, self.device, self.extra = scene, device, extra or {}
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory(dir="/dev/shm")))
        self.modules = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.hosts: list[int] = []
        self.processes: dict[str, subprocess.Popen] = {}

    def build(self) -> None:
        build_driver(self.modules)
        self.epoch_s = time.monotonic()
        for station, address in enumerate(ADDRESSES):
            config = station_config(self.folder, self.scene, self.device, station, self.epoch_s)
            config["traffic"] = {"kind": "tun", "address": f"{address}/30"}
            (self.folder / f"{station}.yaml").write_text(json.dumps(merged(config, self.extra)))

    def start(self) -> None:
        self.build()
        for station in (0, 1):
            holder = self.spawn(
                ["unshare", "-n", "sh", "-c", "ip link set lo up; echo; exec sleep 3600"],
                stdout=subprocess.PIPE,
            )
            holder.stdout.readline()
            self.hosts.append(holder.pid)
            self.launch("radio", station)
            self.launch("run", station)

    def launch(self, command: str, station: int) -> None:
        log = self.enter_context((self.folder / f"{command}{station}.log").open("a"))
        self.processes[f"{command}{station}"] = self.spawn(
            self.on(station, *self.words(command, station)),
            stdout=log,
            stderr=log,
            env=os.environ | {"SOAPY_SDR_PLUGIN_PATH": str(self.modules)},
        )

    def words(self, command: str, station: int) -> list:
        return [self.commands[station], command, self.folder / f"{station}.yaml"]

    def on(self, station: int, *words: object) -> list[str]:
        return ["nsenter", "-t", str(self.hosts[station]), "-n", *map(str, words)]

    def wait_for_link(self, seconds: float = 40) -> bool:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline and all(
            p.poll() is None for p in self.processes.values()
        ):
            if self.ping(1, 1):
                return True
            time.sleep(0.2)
        return False

    def ping(self, count: int, interval_s: float) -> list[float]:
        words = self.on(0, "ping", "-n", "-c", count, "-i", interval_s, "-W", 2, ADDRESSES[1])
        output = subprocess.run(words, capture_output=True, text=True).stdout
        return sorted(map(float, re.findall(r"time=([\d.]+)", output)))

    def span_s(self, wait_s: float, seconds: float) -> Span:
        """The scene's times for a measurement that begins after `wait_s`."""
        start_s = time.monotonic() + wait_s - self.epoch_s
        return start_s, start_s + seconds

    def overload_mbps(self, sender: int) -> float:
        """More than the air could carry. In fading, its best moments are far above its mean."""
        return (2 if self.scene.fades else 1.2) * self.scene.limit_mbps(1 - sender)

    def udp(self, sender: int, seconds: float) -> tuple[float, float]:
        """Mbit/s of datagrams that arrive under overload, and their share of the scene's limit."""
        time.sleep(PAUSE_S)
        self.offer(sender, self.overload_mbps(sender), WARM_UP_S + seconds)
        span_s = self.span_s(WARM_UP_S, seconds)
        start_s = time.monotonic() + WARM_UP_S
        arrivals = self.collect(1 - sender, WARM_UP_S + seconds)()
        time.sleep(2.5)  # for the queue to drain
        count = sum(start_s < time_s < start_s + seconds for time_s, _ in arrivals)
        mbps = 8e-6 * DATAGRAM_BYTES * count / seconds
        return mbps, mbps / self.scene.limit_mbps(1 - sender, span_s)

    def offer(self, sender: int, mbps: float, seconds: float) -> subprocess.Popen:
        """Its output is how many datagrams it sent."""
        words = self.on(sender, sys.executable, DATAGRAMS, seconds, ADDRESSES[1 - sender], mbps)
        return self.spawn(words, stdout=subprocess.PIPE)

    def collect(self, station: int, seconds: float) -> Callable[[], list[tuple[float, int]]]:
        """Start listening. The result waits, and gives each datagram's time and number."""
        words = self.on(station, sys.executable, DATAGRAMS, seconds)
        listener = self.spawn(words, stdout=subprocess.PIPE)
        listener.stdout.readline()
        return lambda: json.loads(listener.communicate()[0])

    def tcp(self, seconds: float, both_ways: bool = False) -> tuple[list[float], list[float]]:
        """Mbit/s that iperf3 delivers, by sender, and the times of pings sent meanwhile."""
        self.spawn(
            self.on(1, "iperf3", "-s", "-1"), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        time.sleep(PAUSE_S)
        flags, sums = ["-t", round(seconds), "-C", "cubic", "-J"], ["sum_received"]
        if both_ways:
            flags.append("--bidir")
            sums.append("sum_received_bidir_reverse")
        client = self.spawn(
            self.on(0, "iperf3", "-c", ADDRESSES[1], *flags), stdout=subprocess.PIPE
        )
        time.sleep(1)
        pings = self.ping(round(5 * (seconds - 1)), 0.2)
        try:
            report = json.loads(client.communicate(timeout=30)[0])
            return [report["end"][name]["bits_per_second"] / 1e6 for name in sums], pings
        except (subprocess.TimeoutExpired, KeyError):
            return [0.0] * len(sums), pings

    def counters(self, station: int) -> dict[str, float]:
        return read_counters(self.folder, station)

    def status(self, station: int) -> dict:
        words = self.on(station, self.commands[station], "status", "--json")
        return json.loads(subprocess.check_output(words))

    def cpu_s(self) -> dict[str, float]:
        ticks = {
            name: Path(f"/proc/{process.pid}/stat").read_text().rsplit(")")[-1].split()[11:13]
            for name, process in self.processes.items()
        }
        return {
            name: sum(map(int, both)) / os.sysconf("SC_CLK_TCK") for name, both in ticks.items()
        }

    def logs(self) -> str:
        return "".join(
            f"--- {path.name}\n{path.read_text()[-1500:]}"
            for path in sorted(self.folder.glob("*.log"))
        )

    def spawn(self, words: list, **options: object) -> subprocess.Popen:
        process = subprocess.Popen(words, **options)

        def end() -> None:
            process.terminate()
            try:
                process.wait(5)
            except subprocess.TimeoutExpired:
                process.kill()

        self.callback(end)
        return process
