"""Two stations' radios that stream over perfect air, with no modem, on one thread."""

import threading
import time
from collections import deque

import zmq

from radio_adapters.protocol.messages import Hello, decode_command, encode
from radio_adapters.protocol.pmt_codec import ProtocolError
from radio_adapters.protocol.retention import Retention
from radio_adapters.protocol.sockets import bind_socket
from radio_adapters.radio import Outcome, Readings
from tests.support import endpoints

TURN_S = 0.02
READINGS = Readings(21.5, 18.25, -1830.0, -24.0, 0.001, 0.012, 3, 2, sessions=4, apart_s=1.5)
READINGS = READINGS._replace(tx_gain_db=60.0, rx_gain_db=38.0, rx_level_dbfs=-22.0)


class Station:
    def __init__(self):
        self.ends = endpoints()
        self.commands = bind_socket(zmq.PULL, self.ends["commands"])
        self.events = bind_socket(zmq.PUB, self.ends["events"])
        self.retention, self.session = Retention(), 0
        self._done_serial = self._next_serial = None
        self.waiting = deque()

    def publish(self, message, session=None):
        self.events.send(encode(session or self.session, message))

    def take_command(self, per_turn):
        try:
            self.session, command = decode_command(self.commands.recv())
        except ProtocolError:
            return
        if isinstance(command, Hello):
            answer = Hello(ahead=per_turn, readings=READINGS)
            for message in self.retention.answer_hello(self.session, command, answer):
                self.publish(message)
            self._done_serial = command.receipt and command.receipt.done_serial
        else:
            self.waiting.append((self.session, command))

    def hear(self, payload):
        self.publish(received := self.retention.add(payload))
        self._next_serial = received.serial and received.serial + 1

    def keeps_nothing(self):
        return self._done_serial == self._next_serial

    def send_turn(self, other, per_turn):
        while self.waiting:
            session, send = self.waiting.popleft()
            result = "fault" if other.retention.full else "ack"
            if result == "ack":
                other.hear(send.payload)
            self.publish(Outcome(send.seq, result, time.monotonic(), 1e-4, ahead=0), session)
        self.publish(Hello(ahead=per_turn))


class StreamingRadios:
    def __init__(self, per_turn=16):
        self.near, self.far = Station(), Station()
        self._per_turn = per_turn
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._serve)

    def _serve(self):
        stations = {station.commands: station for station in (self.near, self.far)}
        turn_at = time.monotonic()
        while not self._stop.is_set():
            for ready in zmq.select(list(stations), [], [], max(turn_at - time.monotonic(), 0))[0]:
                stations[ready].take_command(self._per_turn)
            if time.monotonic() >= turn_at:
                turn_at += TURN_S
                self.near.send_turn(self.far, self._per_turn)
                self.far.send_turn(self.near, self._per_turn)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stop.set()
        self._thread.join()
        for station in (self.near, self.far):
            station.commands.close()
            station.events.close()
