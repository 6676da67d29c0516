"""The types of value in a config, each with the function that parses it."""

import re
import reprlib
from ipaddress import IPv4Interface
from typing import Annotated

from pydantic import Field

from controller.config.addresses import (
    Address,
    parse_address,
    parse_endpoint,
    parse_interface,
    parse_url,
)
from radio_adapters.channels.trace_cells import parse_label
from radio_adapters.support.errors import InputError
from radio_adapters.support.units import Parsed


def _parse_name(value: object) -> str:
    """YAML reads a label such as 11 as a number."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"{reprlib.repr(value)} is not a name or a number")
    return parse_label(str(value))


def _parse_pair(value: object) -> tuple[str, ...]:
    if not isinstance(value, list | tuple) or len(value) not in (2, 3):
        raise InputError(
            f"{reprlib.repr(value)} is not a pair: write [channel, rate] or "
            "[channel, mode, rate], such as [530 MHz, qpsk-1/2]"
        )
    return tuple(map(_parse_name, value))


def _parse_driver(value: object) -> str:
    if isinstance(value, str) and re.fullmatch(r"simulated|\w+(\.\w+)*:\w+", value):
        return value
    raise InputError(f"{reprlib.repr(value)} is neither package.module:Class nor simulated")


def _parse_interface_name(value: object) -> str:
    if isinstance(value, str) and re.fullmatch(r"[A-Za-z0-9_.-]{1,15}", value):
        return value
    raise InputError(
        f"{reprlib.repr(value)} is not an interface's name: "
        "use up to 15 letters, digits, dots, hyphens or underscores"
    )


def _parse_secrets(value: object) -> dict[str, object]:
    """Its error does not quote the value, which may be a secret."""
    if not isinstance(value, dict):
        raise InputError("it must hold keys and values")
    return value


PairName = Annotated[tuple[str, ...], Parsed(_parse_pair)]
ZmqEndpoint = Annotated[str, Parsed(parse_endpoint)]
HostPort = Annotated[Address, Parsed(parse_address)]
FileName = Annotated[str, Field(min_length=1)]  # An empty one must not pass for none at all.
Label = Annotated[str, Parsed(_parse_name)]
DriverName = Annotated[str, Parsed(_parse_driver)]
SecretMapping = Annotated[dict[str, object], Parsed(_parse_secrets)]
Url = Annotated[str, Parsed(parse_url)]
Interface = Annotated[IPv4Interface, Parsed(parse_interface)]
InterfaceName = Annotated[str, Parsed(_parse_interface_name)]
Whole = Annotated[int, Field(strict=True, ge=0)]
