"""Serves a board over the radio protocol, with no GNU Radio."""

import logging
import signal
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress

import zmq

from radio_adapters.lyrtech.board import Board
from radio_adapters.plan import Plan
from radio_adapters.protocol import messages
from radio_adapters.protocol.admission import admit
from radio_adapters.protocol.messages import Hello, Message, Send
from radio_adapters.protocol.pmt_codec import ProtocolError
from radio_adapters.protocol.sockets import bind_socket, receive_frame
from radio_adapters.radio import Outcome, Received
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.logs import count_malformed
from radio_adapters.support.supervision import STOP_SIGNALS, Reloader, Systemd

log = logging.getLogger(__name__)

TICK_MS = 100  # Python runs a signal's handler only between calls into ZeroMQ


class Bridge:
    """Turns each command into its events."""

    def __init__(self, board: Board, plan: Plan) -> None:
        self.sent = 0
        self.ignored = Counter(malformed=0)
        self._board = board
        self._plan = plan
        self._last_reason = ""

    def serve_one(self, commands: "zmq.Socket[bytes]", events: "zmq.Socket[bytes]") -> None:
        try:
            session, command = messages.decode_command(receive_frame(commands))
        except ProtocolError as error:
            count_malformed(self.ignored, "a command", error)
            return
        for event in self._answer(command):
            events.send(messages.encode(session, event))

    def replan(self, plan: Plan, refuse: Callable[[Exception], None]) -> None:
        """A driver learns its plan only as it opens. If it refuses, it gets the old one again."""
        if plan != self._plan:
            self._board.close()
            try:
                self._board.open(plan)
            except (InputError, RunError) as error:
                refuse(error)
                self._board.close()
                self._board.open(self._plan)
                return
            self._plan = plan
        log.info("reloaded: %d channels", len(plan.channels))

    def _answer(self, command: Hello | Send) -> Iterator[Message]:
        if isinstance(command, Hello):
            yield Hello(ignored=self.ignored)
            return
        try:
            channel, _ = admit(command, self._plan)
            self.sent += 1
            freq_hz = self._plan.channels[channel].freq_hz
            report = self._board.send(freq_hz, command.mcs, command.payload)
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


def run_bridge(
    board: Board, plan: Plan, commands_at: str, events_at: str, reread: Callable[[], Plan]
) -> None:
    """Serve until SIGINT or SIGTERM. A second bridge fails to bind, before it opens the board."""
    bridge, opened = Bridge(board, plan), False
    with (
        bind_socket(zmq.PULL, commands_at) as commands,
        bind_socket(zmq.PUB, events_at) as events,
        suppress(KeyboardInterrupt),
    ):
        stop, reloader = _Stop(), Reloader(reread)
        try:
            board.open(plan)
            opened = True
            log.info("taking commands at %s", commands_at)
            systemd = Systemd()
            while not stop.requested:
                systemd.tick()
                if new_plan := reloader.take():
                    bridge.replan(new_plan, reloader.refuse)
                if commands.poll(TICK_MS):
                    bridge.serve_one(commands, events)
        finally:
            stop.closing = True
            try:
                board.close()
            except RunError as error:
                if opened:  # Otherwise the failure to open is the one to read.
                    log.warning("%s", error)
    log.info(
        "stopped after %d packets; %d malformed frames", bridge.sent, bridge.ignored["malformed"]
    )
