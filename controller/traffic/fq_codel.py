"""FQ-CoDel (RFC 8290): a CoDel queue for each flow of IP packets, served in turn.

The turns are deficit round robin, so flows get equal bytes. A flow that has just become active is
served before the others, for one quantum. So a sparse flow, such as a ping or TCP's ACKs, never
waits behind an upload.
"""

import zlib
from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import chain

from controller.traffic.codel import CoDel
from controller.traffic.queues import Datagram, Drop
from radio_adapters.plan import PACKET_BYTES

BUCKETS = 1024  # Flows are hashed, which bounds the state that they can take.
QUANTUM_BYTES = PACKET_BYTES
MAX_EVICTED = 64  # at once, so that a flood pays for one search of the flows in many datagrams

# TCP, UDP, DCCP, SCTP and UDP-Lite, whose headers all start with the two ports.
_WITH_PORTS = {bytes([number]) for number in (6, 17, 33, 132, 136)}


def flow_of(packet: bytes) -> bytes:
    """An IP packet's protocol, addresses and ports. Whatever is not IP is all one flow."""
    if len(packet) >= 20 and packet[0] >> 4 == 4:
        protocol, addresses, header_bytes = packet[9:10], packet[12:20], 4 * (packet[0] & 0x0F)
        if packet[6] & 0x3F or packet[7]:  # Fragments stay together, and only the first has ports.
            return protocol + addresses
    elif len(packet) >= 40 and packet[0] >> 4 == 6:
        protocol, addresses, header_bytes = packet[6:7], packet[8:40], 40
    else:
        return b""
    ports = packet[header_bytes : header_bytes + 4] if protocol in _WITH_PORTS else b""
    return protocol + addresses + ports


class _Flow(CoDel):
    deficit_bytes = 0
    scheduled = False  # on the list of new flows, or that of old ones


class FqCoDel:
    def __init__(self) -> None:
        self.size_bytes = 0
        self._flows: defaultdict[int, _Flow] = defaultdict(_Flow)
        self._new: deque[_Flow] = deque()
        self._old: deque[_Flow] = deque()

    def push(self, datagram: Datagram) -> None:
        flow = self._flows[zlib.crc32(flow_of(datagram.data)) % BUCKETS]
        flow.push(datagram)
        self.size_bytes += len(datagram.data)
        if not flow.scheduled:
            flow.scheduled, flow.deficit_bytes = True, QUANTUM_BYTES
            self._new.append(flow)

    def pop(self, now_s: float, drop: Drop) -> Datagram | None:
        while flows := self._new or self._old:
            flow = flows[0]
            if flow.deficit_bytes <= 0:
                flow.deficit_bytes += QUANTUM_BYTES
                self._old.append(flows.popleft())
                continue
            before_bytes = flow.size_bytes
            datagram = flow.pop(now_s, drop)
            self.size_bytes -= before_bytes - flow.size_bytes
            if datagram:
                flow.deficit_bytes -= len(datagram.data)
                return datagram
            flows.popleft()
            if flows is self._new:  # Were it new again at once, it could starve the old flows.
                self._old.append(flow)
            else:
                flow.scheduled = False
        return None

    def pop_older(self, oldest_s: float) -> Iterator[Datagram]:
        for flow in chain(self._new, self._old):
            for datagram in flow.pop_older(oldest_s):
                self.size_bytes -= len(datagram.data)
                yield datagram

    def make_room(self, drop: Drop) -> bool:
        """The flow that holds the most bytes loses up to half of its datagrams, oldest first."""
        waiting = [flow for flow in chain(self._new, self._old) if flow]
        if not waiting:
            return False
        fattest = max(waiting, key=lambda flow: flow.size_bytes)
        for _ in range(min(max(len(fattest) // 2, 1), MAX_EVICTED)):
            datagram = fattest.pop_head()
            self.size_bytes -= len(datagram.data)
            drop(datagram, "full")
        return True
