"""Serves a board over the radio protocol, with no GNU Radio."""

import logging
import signal
from collections.abc import Callable, Iterator
from contextlib import suppress

import zmq

from radio_adapters.lyrtech.board import Board
from radio_adapters.lyrtech.inbox import Inbox
from radio_adapters.lyrtech.keeper import Keeper
from radio_adapters.protocol import messages
from radio_adapters.protocol.admission import admit
from radio_adapters.protocol.messages import Hello, Message, Send
from radio_adapters.protocol.sockets import bind_socket
from radio_adapters.radio import Outcome, Readings, Received
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.supervision import STOP_SIGNALS, Reloader, Systemd

log = logging.getLogger(__name__)

TICK_MS = 100  # Python runs a signal's handler only between calls into ZeroMQ
TOO_OLD = "it grew too old in the radio's queue"


class Bridge:
    """Turns each command into its events."""

    def __init__(self, keeper: Keeper, inbox: Inbox, events: "zmq.Socket[bytes]") -> None:
        self.sent = 0
        self._keeper, self._inbox, self._events = keeper, inbox, events
        self._readings: Readings | None = None
        self._last_reason = ""

    def serve_one(self) -> None:
        if taken := self._inbox.take(TICK_MS):
            session, command, expired = taken
            answers = self._send(command, expired) if isinstance(command, Send) else [self._hello()]
            for event in answers:
                self._events.send(messages.encode(session, event))

    def reload(self, board: Board, refuse: Callable[[Exception], None]) -> None:
        """A driver learns its plan and its options only as it opens."""
        try:
            if board != self._keeper.board:
                self._keeper.replace(board)
        except RunError as error:
            refuse(error)
        else:
            log.info("reloaded: %d channels", len(board.plan.channels))

    def _hello(self) -> Hello:
        if self._keeper.is_dead:
            # Of the causes that released daemons know, this one makes them not ready.
            self._readings = Readings(outage_cause="no_samples")
        elif self._readings:
            # A daemon keeps its last readings until a hello has some, so one must be given.
            self._readings = Readings(overflows=0)
        return Hello(ignored=self._inbox.ignored, readings=self._readings)

    def _send(self, command: Send, expired: bool) -> Iterator[Message]:
        if expired:
            yield Outcome(command.seq, "fault", reason=TOO_OLD, expired=True)
            return
        plan = self._keeper.board.plan
        try:
            channel, _ = admit(command, plan)
            if not self._inbox.is_granted(command.freq_hz):
                raise InputError("its channel is not granted")
            self.sent += 1
            report = self._keeper.send(plan.channels[channel].freq_hz, command.mcs, command.payload)
        except (InputError, RunError) as error:
            if (reason := str(error)) != self._last_reason:
                self._last_reason = reason
                log.warning("fault: %s", reason)
            yield Outcome(command.seq, "fault", reason=reason)
            return
        result, time_s, airtime_s, snr_db, oracle_mbps, received = report
        if received is not None:
            yield Received(received)
        yield Outcome(command.seq, result, time_s, airtime_s, snr_db, oracle_mbps)


class _Stop:
    """A signal interrupts the driver, which may be waiting on a dead board, but not its close."""

    def __init__(self) -> None:
        self.requested = False  # outlives an interrupt that the driver swallows
        self.closing = False
        for number in STOP_SIGNALS:
            signal.signal(number, self._interrupt)

    def _interrupt(self, *_: object) -> None:
        self.requested = True
        if not self.closing:
            raise KeyboardInterrupt


def run_bridge(board: Board, commands_at: str, events_at: str, reread: Callable[[], Board]) -> None:
    """Serve until SIGINT or SIGTERM. A second bridge fails to bind, before it opens the board."""
    with bind_socket(zmq.PULL, commands_at) as commands, bind_socket(zmq.PUB, events_at) as events:
        keeper, inbox = Keeper(board), Inbox(commands)
        bridge = Bridge(keeper, inbox, events)
        with suppress(KeyboardInterrupt):
            stop, reloader = _Stop(), Reloader(reread)
            try:
                board.open()
                log.info("taking commands at %s", commands_at)
                systemd = Systemd()
                while not stop.requested:
                    systemd.tick()
                    if new_board := reloader.take():
                        bridge.reload(new_board, reloader.refuse)
                    keeper.revive()
                    bridge.serve_one()
            finally:
                stop.closing = True
                keeper.board.close()
    log.info(
        "stopped after %d packets; %d malformed frames", bridge.sent, inbox.ignored["malformed"]
    )
