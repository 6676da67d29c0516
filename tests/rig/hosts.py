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
from tests.rig.scenes import Scene, build_driver, station_config

DATAGRAMS = Path(__file__).with_name("datagrams.py")
WARM_UP_S = 2
STATION_BYTES = 40 << 20
COUNTERS = "sent_samples", "late_bursts", "underflows", "overflows", "tunes"
ADDRESSES = "10.9.0.1", "10.9.0.2"


def read_counters(folder: Path, station: int) -> dict[str, int]:
    """What a station's device has counted."""
    with (folder / "air").open("rb") as air:
        air.seek(station * STATION_BYTES)
        return dict(zip(COUNTERS, struct.unpack("5q", air.read(40)), strict=True))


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
        epoch_s = time.monotonic()
        for station, address in enumerate(ADDRESSES):
            config = station_config(self.folder, self.scene, self.device, station, epoch_s)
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
            self.on(station, self.commands[station], command, self.folder / f"{station}.yaml"),
            stdout=log,
            stderr=log,
            env=os.environ | {"SOAPY_SDR_PLUGIN_PATH": str(self.modules)},
        )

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

    def udp(self, sender: int, seconds: float) -> float:
        """Mbit/s of datagrams that arrive while more are offered than the air could carry."""
        time.sleep(0.5)
        mbps = 1.2 * self.scene.limit_mbps(1 - sender)
        self.offer(sender, mbps, WARM_UP_S + seconds)
        start_s = time.monotonic() + WARM_UP_S
        arrivals = self.collect(1 - sender, WARM_UP_S + seconds)()
        time.sleep(2.5)  # for the queue to drain
        count = sum(start_s < time_s < start_s + seconds for time_s, _ in arrivals)
        return 8e-6 * DATAGRAM_BYTES * count / seconds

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

    def tcp(self, seconds: float) -> tuple[float, list[float]]:
        """Mbit/s that iperf3's server takes in, and the times of pings sent meanwhile."""
        self.spawn(
            self.on(1, "iperf3", "-s", "-1"), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        time.sleep(0.5)
        client = self.spawn(
            self.on(0, "iperf3", "-c", ADDRESSES[1], "-t", round(seconds), "-C", "cubic", "-J"),
            stdout=subprocess.PIPE,
        )
        time.sleep(1)
        pings = self.ping(round(5 * (seconds - 1)), 0.2)
        try:
            report = json.loads(client.communicate(timeout=30)[0])
            return report["end"]["sum_received"]["bits_per_second"] / 1e6, pings
        except (subprocess.TimeoutExpired, KeyError):
            return 0.0, pings

    def counters(self, station: int) -> dict[str, int]:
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
