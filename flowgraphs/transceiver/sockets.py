"""The radio's two ZeroMQ sockets.

GNU Radio's stock source hands any frame to a recursive C++ parser, where deep nesting overflows the
stack and a forged length allocates gigabytes. Our own codec checks as it reads.
"""

from collections.abc import Callable, Iterator

import zmq

from radio_adapters.protocol import messages
from radio_adapters.protocol.messages import Command, Message
from radio_adapters.protocol.pmt_codec import ProtocolError
from radio_adapters.protocol.sockets import bind_socket, receive_frame

BATCH_COMMANDS = 256  # so that a flood cannot keep a signal waiting


class Sockets:
    def __init__(self, commands: str, events: str) -> None:
        self._commands = bind_socket(zmq.PULL, commands)
        self._events = bind_socket(zmq.PUB, events)

    def close(self) -> None:
        self._commands.close()
        self._events.close()

    def publish(self, session: int, message: Message) -> None:
        """From one thread at a time."""
        self._events.send(messages.encode(session, message))

    def receive(
        self, timeout_s: float, on_drop: Callable[[ProtocolError], None]
    ) -> Iterator[tuple[int, Command]]:
        """The commands that are waiting, or the first to come in time."""
        self._commands.set(zmq.RCVTIMEO, round(1000 * timeout_s))
        for count in range(BATCH_COMMANDS):
            if count == 1:
                self._commands.set(zmq.RCVTIMEO, 0)
            try:
                yield messages.decode_command(receive_frame(self._commands))
            except ProtocolError as error:
                on_drop(error)
            except zmq.Again:
                return
