"""What a link carries: filler, UDP datagrams or IP packets."""

from collections.abc import Callable

from controller.config.schema import Config, TrafficSection
from controller.traffic.base import Saturate, Traffic
from controller.traffic.datagrams import DatagramTraffic, UserSocket
from controller.traffic.tun import TunInterface
from controller.traffic.udp import UdpSocket

__all__ = ["DatagramTraffic", "Traffic", "open_traffic"]

USER_SOCKETS: dict[str, Callable[[TrafficSection], UserSocket]] = {
    "udp": lambda settings: UdpSocket(settings.listen, settings.deliver),
    "tun": lambda settings: TunInterface(settings.name, settings.address),
}


def open_traffic(config: Config) -> Traffic:
    settings = config.traffic
    if settings.kind == "saturate":
        return Traffic() if config.radio.traits.follows_peer else Saturate()
    return DatagramTraffic(USER_SOCKETS[settings.kind](settings), config)
