"""A contact as a jCard (RFC 7095). No error quotes a value, since it is personal data."""

from typing import Annotated

from radio_adapters.support.errors import InputError
from radio_adapters.support.units import Parsed

ADDRESS_PARTS = 7  # post box, flat, street, town, region, postcode, country


def parse_jcard(value: object) -> list[object]:
    """A whole jCard, or a mapping of its properties."""
    match value:
        case ["vcard", [*properties]] if all(map(_is_property, properties)):
            return ["vcard", properties]
        case {"fn": str(full_name), **others}:
            held = {"version": "4.0", "fn": full_name} | others
            return ["vcard", [_property(str(name), each) for name, each in held.items()]]
    raise InputError(
        "it must be a jCard, or its properties with the name as fn, such as {fn: Ada, email: …}"
    )


def _is_property(value: object) -> bool:
    return isinstance(value, list) and len(value) >= 4


def _property(name: str, value: object) -> list[object]:
    if name == "adr":
        parts = value if isinstance(value, list) else ["", "", value, "", "", "", ""]
        if len(parts) != ADDRESS_PARTS:
            raise InputError(
                "adr must be one line, or [post box, flat, street, town, region, postcode, country]"
            )
        return [name, {}, "text", ["" if part is None else str(part) for part in parts]]
    if not isinstance(value, str):  # YAML reads +4681234 as a number, and loses the plus.
        raise InputError(f"{name} must be text: put it in quotes")
    return [name, {}, "uri" if value.startswith("tel:") else "text", value]


JCard = Annotated[list[object], Parsed(parse_jcard)]
