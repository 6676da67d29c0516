"""An IP interface whose packets cross the link. Linux only."""

import fcntl
import os
import socket
import struct
from ipaddress import IPv4Address, IPv4Interface

from controller.traffic.inbox import MAX_DATAGRAM_BYTES
from controller.traffic.segments import PIECE_HEADER_BYTES, SEGMENT_ROOM
from radio_adapters.errors import RunError

MTU = SEGMENT_ROOM - PIECE_HEADER_BYTES  # so that a lone IP packet takes one of the link's

# From linux/if_tun.h, linux/sockios.h and linux/if.h.
TUNSETIFF, IFF_TUN, IFF_NO_PI = 0x400454CA, 0x1, 0x1000
SIOCSIFFLAGS, SIOCSIFADDR, SIOCSIFNETMASK, SIOCSIFMTU = 0x8914, 0x8916, 0x891C, 0x8922
IFF_UP = 0x1


class TunPort:
    """With no address, the interface's owner sets it up."""

    def __init__(self, name: str, address: IPv4Interface | None) -> None:
        self._name = name
        try:
            self._descriptor = os.open("/dev/net/tun", os.O_RDWR | os.O_NONBLOCK)
            self._request(self._descriptor, TUNSETIFF, struct.pack("H", IFF_TUN | IFF_NO_PI))
            if address:
                self._bring_up(address)
        except PermissionError:
            raise RunError(
                f"setting up {name} needs root or CAP_NET_ADMIN. Or leave traffic.address out, and "
                f"first run `sudo ip tuntap add {name} mode tun user $USER` and give it an address"
            ) from None
        except OSError as error:
            raise RunError(f"cannot set up {name} with /dev/net/tun: {error.strerror}") from None

    def fileno(self) -> int:
        return self._descriptor

    def read(self) -> bytes:
        return os.read(self._descriptor, MAX_DATAGRAM_BYTES)

    def write(self, datagram: bytes) -> None:
        os.write(self._descriptor, datagram)

    def overflows(self) -> int:
        return 0  # The interface counts its own: see `ip -s link`.

    def close(self) -> None:
        os.close(self._descriptor)

    def _bring_up(self, address: IPv4Interface) -> None:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as control:
            for request, value in (
                (SIOCSIFADDR, _socket_address(address.ip)),
                (SIOCSIFNETMASK, _socket_address(address.netmask)),
                (SIOCSIFMTU, struct.pack("i", MTU)),
                (SIOCSIFFLAGS, struct.pack("H", IFF_UP)),
            ):
                self._request(control.fileno(), request, value)

    def _request(self, descriptor: int, request: int, value: bytes) -> None:
        fcntl.ioctl(descriptor, request, struct.pack("16s24s", self._name.encode(), value))


def _socket_address(address: IPv4Address) -> bytes:
    return struct.pack("H2x4s", socket.AF_INET, address.packed)
