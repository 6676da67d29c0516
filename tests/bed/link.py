"""Two whole stations, with no thread, socket or modem: daemons, radios' endpoints and MACs.

    with Bed(SCENES["fading-1hz"], {"policy": {"name": "tracker"}}) as bed:
        bed.load("initiator", mbps=3)
        bed.run(60_000)

The wall clock of each part is the air's, so a minute takes a few seconds, and a seed repeats.
"""

from collections import deque
from contextlib import ExitStack
from types import SimpleNamespace
from unittest.mock import patch

from controller.config import load_setup
from controller.config.radio_spec import radio_spec
from controller.daemon.loop import TICK_S, Daemon, Limits
from controller.daemon.measured_costs import MeasuredCosts
from controller.traffic import DatagramTraffic
from flowgraphs.transceiver.endpoint import Endpoint
from radio_adapters.protocol.messages import Hello, Send
from radio_adapters.radio import Readings, Received, WindowUpdate
from radio_adapters.support.documents import merged
from tests.bed.air import STATIONS, Air, other
from tests.bed.losses import impair

CLOCK_READERS = "controller.daemon.loop", "flowgraphs.transceiver.endpoint"
LEAD_S, SETTLING_S = 9e-3, 4e-3  # as on the virtual B210
DATAGRAM_BYTES = 1400
NO_LIMITS = Limits()


class Users:
    """The socket of a station's users. It offers numbered datagrams, and notes what comes."""

    def __init__(self, air):
        self.offered, self.arrivals = 0, []  # (time, number, size)
        self.size, self.per_s, self.next_s = DATAGRAM_BYTES, 0, 0
        self._air = air

    @property
    def has_more(self):
        return self.per_s and self.next_s <= self._air.now_s

    def read(self):
        if not self.has_more:
            raise BlockingIOError
        self.offered, self.next_s = self.offered + 1, self.next_s + 1 / self.per_s
        return self.offered.to_bytes(4, "big").ljust(self.size, b".")

    def write(self, datagram):
        self.arrivals.append((self._air.now_s, int.from_bytes(datagram[:4], "big"), len(datagram)))

    def fileno(self):
        return None

    def overflows(self):
        return 0


class Wire:
    """The daemon's `Radio`, which hands messages straight to the radio's endpoint."""

    up, ignored_frames = True, {}

    def __init__(self, air, host):
        self.events = deque()
        self._air, self._host = air, host
        self.endpoint = Endpoint(host.spec, host.mac, self._publish, lambda: None)
        self._command(Hello())

    @property
    def readings(self):
        hop = self._host.mac.hop
        return Readings(hop_s=None if hop is None else hop / self._host.spec.plan.bandwidth_hz)

    def send(self, seq, channel, rate, payload, timing):
        plan = self._host.spec.plan
        freq_hz, mcs = plan.channels[channel].freq_hz, plan.rates[rate].mcs
        self._command(Send(seq, freq_hz, mcs, payload, life_s=timing.life_s, leads=timing.leads))

    def poll(self, timeout_s, wake_fd=None):
        events, self.events = self.events, deque()
        return events

    def confirm(self, checkpoint):
        pass

    def _command(self, command):
        self.endpoint.command(1, command, self._host.clock(self._air.now))

    def _publish(self, session, message):
        self.events.append(WindowUpdate(message.ahead) if isinstance(message, Hello) else message)


class Bed(Air, ExitStack):
    """A scene of tests/rig/scenes.py gives the link and the air. `config` is both stations'."""

    def __init__(self, scene, config=None, seed=0, macs=None):
        ExitStack.__init__(self)
        setups = {role: _setup(scene, role, seed, config or {}) for role in STATIONS}
        specs = {role: radio_spec(setup) for role, setup in setups.items()}
        lead = specs["initiator"].turn_timing.samples(LEAD_S)
        Air.__init__(self, seed=seed, key=None, lead=lead, specs=specs, macs=macs)
        impair(self, scene.snr_db, seed)
        wall = SimpleNamespace(monotonic=lambda: self.now_s, time=lambda: self.now_s)
        for module in CLOCK_READERS:
            self.enter_context(patch(f"{module}.time", wall))
        self.users, self.daemons, self.outcomes = {}, {}, {role: [] for role in STATIONS}
        self._stepped_s = dict.fromkeys(STATIONS, 0.0)
        for role, setup in setups.items():
            self.users[role] = Users(self)
            traffic = DatagramTraffic(self.users[role], setup.config)
            self.daemons[role] = Daemon(setup, Wire(self, self.hosts[role]), traffic)
            self.daemons[role].on_tick.append(MeasuredCosts(self.daemons[role]).tick)

    def seat(self, role, users):
        """Give a station other users."""
        self.users[role] = self.daemons[role].traffic._socket = users
        return users

    def load(self, role, mbps, size=DATAGRAM_BYTES):
        users = self.users[role]
        users.size, users.per_s, users.next_s = size, mbps * 1e6 / (8 * size), self.now_s

    def goodput_mbps(self, sender, start_s, stop_s):
        arrivals = self.users[other(sender)].arrivals
        total = sum(size for time_s, _, size in arrivals if start_s < time_s <= stop_s)
        return 8e-6 * total / (stop_s - start_s)

    def lost_unseen(self, sender):
        """Once the link has drained: datagrams that neither arrived nor count as dropped."""
        counts = self.daemons[sender].traffic.counts()
        arrived = {number for _, number, _ in self.users[other(sender)].arrivals}
        missing = self.users[sender].offered - len(arrived)
        return max(0, missing - sum(counts.dropped.values()))

    def step(self, role, host, clock):
        daemon = self.daemons[role]
        wire, endpoint = daemon.radio, daemon.radio.endpoint
        endpoint.update_mac()
        super().step(role, host, clock)
        for payload in host.received:
            endpoint.deliver(Received(payload))
        for status in host.statuses:
            endpoint.report(status, clock)
        self.outcomes[role] += host.statuses
        host.received, host.statuses = [], []
        endpoint.ask_for_packets(clock)
        if wire.events or self.users[role].has_more or self.now_s > self._stepped_s[role] + TICK_S:
            self._stepped_s[role] = self.now_s
            daemon.step(NO_LIMITS)
            daemon.step(NO_LIMITS)  # The first took in the users' datagrams, and this sends them.


def _setup(scene, role, seed, config):
    link = {
        "channels": [1e6 * mhz for mhz in scene.channels_mhz],
        "bandwidth": 1e6 * scene.bandwidth_mhz,
        "rates": scene.rates,
    }
    device = {"sample_rate": 1e6 * scene.sample_rate_mhz, "settling": SETTLING_S}
    own = {
        "link": link,
        "radio": {"mac": "streaming", "role": role, "device": device},
        "traffic": {"kind": "tun"},
        "seed": 2 * seed + STATIONS.index(role),
    }
    return load_setup(None, merged(own, config))
