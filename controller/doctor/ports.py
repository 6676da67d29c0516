"""Whether the addresses that a config listens on are free."""

import errno
import socket
from collections.abc import Iterator
from pathlib import Path

from controller.config.addresses import Address, parse_address
from controller.config.schema import Config
from controller.doctor.finding import Finding, lacking

CONNECT_TIMEOUT_S = 1.0


def check_ports(config: Config, needed: bool) -> Iterator[Finding]:
    radio = config.radio
    if radio.adapter != "loopback":
        yield _check("radio.commands", radio.commands, needed)
        yield _check("radio.events", radio.events, needed)
    if radio.adapter == "zeromq" and radio.frontend == "emulated" and radio.traits.has_peer:
        yield _check("radio.air_socket", radio.air_socket, False)  # The other station may hold it.
    if config.metrics.listen:
        yield _check("metrics.listen", f"http://{config.metrics.listen}", needed)


def _check(key: str, endpoint: str, needed: bool) -> Finding:
    scheme, _, rest = endpoint.partition("://")
    try:
        if scheme == "ipc":
            _try_path(rest)
        else:
            _try_port(parse_address(rest))
    except OSError as error:
        fix = f"change {key}"
        if error.errno == errno.EADDRINUSE:
            fix = f"unless that is this link, already running, stop what listens there or {fix}"
        elif scheme == "tcp" and not parse_address(rest).is_loopback:
            fix, needed = f"run doctor on the radio's host, or {fix}", False
        return lacking(key, f"{endpoint}: {error.strerror or error}", fix, needed=needed)
    return Finding(key, "ok", f"{endpoint} is free")


def _try_port(address: Address) -> None:
    with socket.socket(socket.AF_INET6 if ":" in address.host else socket.AF_INET) as trial:
        trial.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)  # as the real listeners do
        trial.bind(address)


def _try_path(path: str) -> None:
    """Test a path by connecting, since ZeroMQ's bind would take it from whoever has it."""
    if not Path(path).parent.is_dir():
        raise OSError(errno.ENOENT, "its folder does not exist")
    with socket.socket(socket.AF_UNIX) as trial:
        trial.settimeout(CONNECT_TIMEOUT_S)
        if trial.connect_ex(path) == 0:
            raise OSError(errno.EADDRINUSE, "Address already in use")
