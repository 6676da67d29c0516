"""The starter configs that `linkpilot init` writes.

A device's file holds its `link` section and the start of `radio`. `station.yaml` adds the rest.
"""

import secrets
from pathlib import Path
from string import Template

KEY_FILE, KEY_BYTES = "link.key", 32
EXAMPLES = {
    "emulated": "The modem on emulated air, with no hardware",
    "b210": "An IP link between two USRP B210s, or other B2xx",
    "ethernet-usrp": "An IP link between two Ethernet USRPs, such as the N210 or X310",
    "soapy": "An IP link between two full-duplex SoapySDR devices, such as a LimeSDR or bladeRF",
}
ADDRESSES = {"initiator": "10.9.0.1", "responder": "10.9.0.2"}


def starter_files(example: str) -> dict[str, str]:
    """Each file's name and text. The key is new at every call."""
    if example == "emulated":
        return {"emulated.yaml": _read(example)}
    station, files = Template(_read("station")), {}
    for role, other in zip(ADDRESSES, reversed(ADDRESSES), strict=True):
        files[f"{role}.yaml"] = station.substitute(
            title=EXAMPLES[example],
            device=_read(example).rstrip(),
            role=role,
            other=other,
            address=ADDRESSES[role],
            other_address=ADDRESSES[other],
            key_file=KEY_FILE,
        )
    return files | {KEY_FILE: secrets.token_hex(KEY_BYTES) + "\n"}


def _read(name: str) -> str:
    return Path(__file__).with_name(f"{name}.yaml").read_text("utf-8")
