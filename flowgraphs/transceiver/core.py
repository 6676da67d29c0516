"""Runs a MAC on a device. The stream of received samples is its clock.

Each piece of that stream is demodulated, the MAC hears its frames and takes a step, and what the
MAC asks for is done. The daemon's commands come on another thread, under the same lock.
"""

import threading
from collections import deque
from collections.abc import Iterable

from flowgraphs.blocks.sample_sink import Restart
from flowgraphs.frontends.base import FrontEnd
from flowgraphs.mac.interface import (
    Clock,
    Late,
    Mute,
    Pause,
    PowerReport,
    Tune,
    Turn,
    TxStatus,
    is_short,
)
from flowgraphs.mac.roles import make_mac
from flowgraphs.ofdm.arrays import Samples
from flowgraphs.transceiver.carrier import Carrier
from flowgraphs.transceiver.demodulator import Demodulated, Demodulator
from flowgraphs.transceiver.diagnosis import Diagnosis
from flowgraphs.transceiver.endpoint import Endpoint, Publish
from flowgraphs.transceiver.gains import Gains
from flowgraphs.transceiver.modulator import Modulator
from radio_adapters.protocol.messages import Command
from radio_adapters.protocol.outages import OUTAGE_CAUSES
from radio_adapters.protocol.pmt_codec import ProtocolError
from radio_adapters.radio import Readings
from radio_adapters.spec import RadioSpec

FRESH_S = 2.0  # A reception older than this is no longer reported.


class Transceiver:
    def __init__(self, spec: RadioSpec, frontend: FrontEnd, publish: Publish) -> None:
        self._lock = threading.RLock()
        self.mac = make_mac(spec)
        self.endpoint = Endpoint(spec, self.mac, publish, self._readings)
        self.samples_taken = self.bursts_sent = 0
        self._spec, self._frontend = spec, frontend
        self._carrier = Carrier(spec)
        self._modulator = Modulator(spec, self._carrier, frontend.padding)
        self._demodulator = Demodulator(spec, self._carrier)
        self._diagnosis = Diagnosis(spec, self._demodulator, frontend.now())
        self._gains = Gains(spec, frontend, self.mac)
        self._heard = frontend.now()  # Every sample before this has been demodulated.
        self._sent_until = self._accepted_at = 0
        self._disturbed_until = 0  # Until then the receiver may see our own turn, or a retune.
        self._has_stopped = False
        self._statuses: deque[TxStatus] = deque()  # that the daemon has yet to be told
        self._last_accepted: Demodulated | None = None

    def command(self, commands: Iterable[tuple[int, Command]]) -> None:
        """Take commands that arrived together, each with its daemon's session."""
        with self._lock:
            clock = self._clock()
            for session, command in commands:
                self.endpoint.command(session, command, clock)
                self._perform(clock)

    def drop(self, error: ProtocolError) -> None:
        """Count a malformed command, in the counter that the stream's thread reads for a hello."""
        with self._lock:
            self.endpoint.drop(error)

    def give_up(self) -> None:
        """The device's stream has stopped, and the clock with it."""
        with self._lock:
            self._has_stopped = True
            self._diagnosis.conclude("no_samples")
            self.endpoint.abandon(OUTAGE_CAUSES["no_samples"][0])

    def receive(self, piece: Samples, restart: Restart | None) -> None:
        """On the stream's thread. Demodulating is slow, so it is done outside the lock."""
        samples, first = self._frontend.take(piece, restart)
        frames = self._demodulator.feed(samples, first)
        self._gains.meter.feed(samples, first)
        is_clear = first >= self._disturbed_until * self._spec.factor
        self._diagnosis.observe(samples, first, is_clear and self._gains.is_usual(self._heard))
        with self._lock:
            if self._has_stopped:
                return
            self._heard = max(self._heard, self._demodulator.heard)
            self._carrier.age(self._heard)
            clock = self._clock()
            self.endpoint.update_mac()
            for frame in frames:
                self._hear(frame, clock)
            self._gains.step(clock)
            self.mac.deaf_until = self._frontend.faults.deaf_until
            self.mac.step(clock)
            self._perform(clock)
            self._frontend.keep_up(clock.due - self._modulator.ramp_up)
            self.endpoint.ask_for_packets(clock)
            self.samples_taken += len(piece)

    def _clock(self) -> Clock:
        now, ramp = self._frontend.now(), self._modulator.ramp_up
        earliest, due = self._frontend.horizon(now)
        earliest = max(earliest, self._sent_until)
        return Clock(self._heard, earliest + ramp, due + ramp, backlog=now - self._heard)

    def _hear(self, demodulated: Demodulated, clock: Clock) -> None:
        frame = demodulated.frame
        own_turn_ends = self._frontend.locate_own_frame(frame)
        if own_turn_ends is not None and self._spec.traits.has_peer:
            self._demodulator.mute(Mute(frame.end, own_turn_ends))
            return
        if cause := self.mac.hear(frame, clock):
            self._diagnosis.refused(frame, cause)
        else:
            self._diagnosis.accepted(frame)
            if not is_short(frame.data):
                self._frontend.lead.note_traffic(clock.heard)
            self._carrier.measure(frame.channel, demodulated.cycles, clock.heard)
            self._gains.hear(demodulated)
            self._last_accepted, self._accepted_at = demodulated, clock.heard

    def _perform(self, clock: Clock) -> None:
        for action in self.mac.take_actions():
            if isinstance(action, TxStatus):
                self._statuses.append(action)
            elif isinstance(action, Turn):
                self._transmit(action, clock)
            elif isinstance(action, Tune):
                self._frontend.tune(*map(self._spec.tuning_hz, action))
                self._demodulator.tune(action.rx)
                self._disturbed_until = clock.due + self._spec.turn_timing.settle
            elif isinstance(action, Mute):
                # A device that cannot time a burst must stay able to hear its own frames.
                if self._frontend.is_timed or action.spared is not None:
                    self._demodulator.mute(action)
            elif isinstance(action, Late):
                self._frontend.was_late(clock.heard)
            elif isinstance(action, Pause):
                self._gains.pause = action
            elif isinstance(action, PowerReport):
                self._gains.hear_report(action.quiet_snr_db, clock)
            else:
                self.endpoint.deliver(action)
        self._report_statuses(clock)

    def _report_statuses(self, clock: Clock) -> None:
        """A NACK becomes a fault if the host or the device failed while the packet was in flight.

        So it waits, and those behind it too, while the device may still have a failure to report.
        """
        faults = self._frontend.faults
        while self._statuses:
            status = self._statuses[0]
            if status.result == "nack":
                if clock.heard < faults.known_from:
                    return
                if reason := faults.during(status.since, clock.heard):
                    status = status._replace(result="fault", reason=reason)
            self._statuses.popleft()
            self._report(status, clock)

    def _report(self, status: TxStatus, clock: Clock) -> None:
        self.endpoint.report(status, clock)

    def _transmit(self, turn: Turn, clock: Clock) -> None:
        modulated = self._modulator.modulate(turn)
        # A burst cannot be called back from the device, so the grant must last to its end.
        ends_in_s = (modulated.end - clock.heard) / self._spec.plan.bandwidth_hz
        if not self.endpoint.grant.covers((burst.channel for burst in turn.bursts), ends_in_s):
            self._frontend.faults.add(turn.start, turn.start, "its channel is not granted")
            return
        self._frontend.transmit(modulated)
        self._sent_until = modulated.end
        if not all(is_short(frame.data) for burst in turn.bursts for frame in burst.frames):
            self._frontend.lead.note_traffic(clock.heard)
        self.bursts_sent += len(turn.bursts)
        if not self._spec.traits.has_peer:  # It listens to itself.
            return
        self._disturbed_until = modulated.end + clock.lead // 2
        if self._frontend.is_timed:
            self._demodulator.mute(Mute(turn.start, modulated.end - self._modulator.ramp_down))

    def _readings(self) -> Readings:
        faults, sessions, hop = self._frontend.faults, self.mac.sessions, self.mac.hop
        readings = self._frontend.measured._replace(
            outage_cause=self._diagnosis.outage_cause,
            lead_s=self._frontend.lead.seconds,
            late_bursts=faults.late_bursts,
            overflows=faults.overflows,
            sessions=sessions,
            apart_s=None if sessions is None else self.mac.apart / self._spec.plan.bandwidth_hz,
            hop_s=None if hop is None else hop / self._spec.plan.bandwidth_hz,
            rx_gain_db=self._gains.gains_db["rx"],
            tx_gain_db=self._gains.gains_db["tx"],
        )
        age_s = (self._heard - self._accepted_at) / self._spec.plan.bandwidth_hz
        if not (last := self._last_accepted) or age_s > FRESH_S:
            return readings
        return readings._replace(
            rx_snr_db=float(last.reception.snr_db),
            tx_snr_db=self.mac.peer_snr_db,
            rx_cfo_hz=self._carrier.peer_cfo_hz,
            rx_evm_db=float(last.reception.evm_db),
            rx_clipping=float(last.clipping),
            rx_level_dbfs=self._gains.level_dbfs,
        )
