"""What a link carries: filler, UDP datagrams or IP packets."""

from collections.abc import Callable

from controller.config.schema import Config, TrafficSection
from controller.traffic.base import Saturate, Traffic
from controller.traffic.courier import Courier, Port
from controller.traffic.tun import TunPort
from controller.traffic.udp import UdpPort

__all__ = ["Courier", "Traffic", "open_traffic"]

PORTS: dict[str, Callable[[TrafficSection], Port]] = {
    "udp": lambda settings: UdpPort(settings.listen, settings.deliver),
    "tun": lambda settings: TunPort(settings.name, settings.address),
}


def open_traffic(config: Config) -> Traffic:
    settings = config.traffic
    if settings.kind == "saturate":
        return Traffic() if config.radio.role == "responder" else Saturate()
    return Courier(PORTS[settings.kind](settings), config)
