"""Checks each command before GNU Radio parses it.

The stock ZeroMQ source hands any frame to a recursive C++ parser, where deep nesting overflows the
stack and a forged length allocates gigabytes. So the public endpoint is ours, and the stock block
reads only the frames that pass, from a private socket.
"""

import tempfile
from collections.abc import Callable

import zmq
from gnuradio import zeromq

from radio_adapters import messages
from radio_adapters.errors import RunError
from radio_adapters.pmt_codec import FrameError
from radio_adapters.sockets import bind_socket, receive_frame

POLL_MS = 50  # how long the stock block takes to notice a stop
CONNECT_TIMEOUT_MS = 10_000


class Gate:
    def __init__(self, endpoint: str, on_drop: Callable[[FrameError], None]) -> None:
        self._on_drop = on_drop
        self._public = bind_socket(zmq.PULL, endpoint)
        # Once the two ends have met, the socket's file goes, and nobody else can join.
        with tempfile.TemporaryDirectory() as folder:
            self._private = bind_socket(zmq.PUSH, f"ipc://{folder}/gate")
            self.source = zeromq.pull_msg_source(f"ipc://{folder}/gate", POLL_MS, False)
            if not self._private.poll(CONNECT_TIMEOUT_MS, zmq.POLLOUT):
                raise RunError("GNU Radio's ZeroMQ source did not connect")

    def forward(self, timeout_s: float) -> None:
        """Pass on one command, if one comes in time."""
        self._public.set(zmq.RCVTIMEO, round(1000 * timeout_s))
        try:
            # Encoded afresh, so that keys we do not know never reach the C++ parser.
            self._pass_on(messages.encode(*messages.decode_command(receive_frame(self._public))))
        except FrameError as error:
            self._on_drop(error)
        except zmq.Again:
            return

    def _pass_on(self, frame: bytes) -> None:
        try:
            self._private.send(frame, zmq.NOBLOCK)
        except zmq.Again:
            raise FrameError("commands are coming faster than they can be read") from None
