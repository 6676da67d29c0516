"""The commands that wait for the driver, and whether each send may still go out.

While a driver stalls, sends queue up, and the hello that withdraws their grant queues behind them.
So every waiting command is read before each send. Nothing says when a command came, so its
durations count from the earliest that it could have: when the socket was last found empty.
"""

import math
import time
from collections import Counter, deque

import zmq

from radio_adapters.protocol import messages
from radio_adapters.protocol.messages import Command, GrantedFrequencies, Hello, Send
from radio_adapters.protocol.pmt_codec import ProtocolError
from radio_adapters.protocol.sockets import receive_frame
from radio_adapters.support.logs import count_malformed

MAX_WAITING = 1024  # twice the most that a daemon has in flight


class Inbox:
    def __init__(self, commands: "zmq.Socket[bytes]") -> None:
        self.ignored = Counter(malformed=0)
        self._commands = commands
        self._waiting: deque[tuple[int, Command, float]] = deque()
        self._empty_at_s = time.monotonic()
        self._grant: GrantedFrequencies | None = None
        self._grant_session = 0
        self._grant_ends_s = math.inf

    def take(self, patience_ms: int) -> tuple[int, Command, bool] | None:
        """The oldest command, after its session, and whether its `life_s` has run out."""
        self._read()
        if not self._waiting:
            self._commands.poll(patience_ms)
            self._empty_at_s = time.monotonic()
            self._read()
        if not self._waiting:
            return None
        session, command, came_s = self._waiting.popleft()
        life_s = command.life_s if isinstance(command, Send) else None
        return session, command, life_s is not None and time.monotonic() > came_s + life_s

    def is_granted(self, freq_hz: float) -> bool:
        if self._grant is None:
            return True
        return freq_hz in self._grant.granted_hz and time.monotonic() < self._grant_ends_s

    def _read(self) -> None:
        for _ in range(MAX_WAITING - len(self._waiting)):
            try:
                frame = receive_frame(self._commands, zmq.NOBLOCK)
                session, command = messages.decode_command(frame)
            except zmq.Again:
                self._empty_at_s = time.monotonic()
                return
            except ProtocolError as error:
                count_malformed(self.ignored, "a command", error)
                continue
            self._waiting.append((session, command, self._empty_at_s))
            if isinstance(command, Hello) and not self._is_outdated(session, command.grant):
                self._hold(session, command.grant)

    def _is_outdated(self, session: int, grant: GrantedFrequencies | None) -> bool:
        """A daemon connects anew to a silent radio, and ZeroMQ mixes its connections' hellos."""
        held = self._grant
        if not (grant and held) or grant.at_s is None or held.at_s is None:
            return False
        return session == self._grant_session and grant.at_s < held.at_s

    def _hold(self, session: int, grant: GrantedFrequencies | None) -> None:
        self._grant_session, self._grant = session, grant
        if grant and grant.for_s is not None:
            self._grant_ends_s = self._empty_at_s + grant.for_s
        elif grant:
            self._grant_ends_s = time.monotonic() + (grant.until_s - time.time())
