"""Typed, optional fields, by which frames can grow: each is a type, a length and so many bytes.

A station skips the types that it does not know. Released stations read nothing after the fixed
fields of a call or an answer, so those always end in optional ones. They would read them as NACKs
in a control frame, which has them only if both stations have offered `Ability.CONTROL_FIELDS`.
"""

from collections.abc import Mapping
from enum import IntEnum, IntFlag

from flowgraphs.mac.interface import RejectedFrameError
from flowgraphs.mac.streaming import varint
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.plan import Plan


class Field(IntEnum):
    ABILITIES = 1  # in a call or an answer
    FALLBACK = 2  # in the initiator's control frame
    QUIET_SNR = 3  # in a control frame to a station that has offered POWER_CONTROL


class Ability(IntFlag):
    """What a station can do beyond the first streaming release. A session uses what both can."""

    NONE = 0
    CONTROL_FIELDS = 1
    FALLBACK = 2
    WRAPPING_NUMBERS = 4
    POWER_CONTROL = 8  # A request for QUIET_SNR, which holds whether or not both make it.
    LDPC = 16  # It decodes every MCS with that code.


OWN_ABILITIES = Ability.CONTROL_FIELDS | Ability.FALLBACK | Ability.WRAPPING_NUMBERS | Ability.LDPC


def require_abilities(offered: Ability, plan: Plan) -> None:
    """Refuses a station that could not decode this one's packets."""
    if Ability.LDPC not in offered and any(MCS_BY_NAME[rate.mcs].ldpc for rate in plan.rates):
        raise RejectedFrameError("unable")


def pack_fields(fields: Mapping[Field, bytes]) -> bytes:
    return b"".join(varint.pack(kind, len(value)) + value for kind, value in fields.items())


def unpack_fields(data: bytes) -> dict[int, bytes]:
    reader, fields = varint.Reader(data), {}
    while reader.rest():
        kind = reader.number()
        fields[kind] = reader.octets(reader.number())
    return fields


def pack_abilities(abilities: Ability) -> bytes:
    return pack_fields({Field.ABILITIES: varint.pack(abilities)} if abilities else {})


def unpack_abilities(data: bytes) -> Ability:
    """Those of the other station's that this one has too, or can serve."""
    value = unpack_fields(data).get(Field.ABILITIES, b"\0")
    return Ability(varint.Reader(value).number() & (OWN_ABILITIES | Ability.POWER_CONTROL))
