"""What every PAWS request (RFC 7545) says about this device."""

from collections.abc import Iterator
from urllib.parse import parse_qsl, urlsplit

from controller.config.schema import SpectrumSection
from radio_adapters.support.documents import merged, values_in

# The RFC's own parameters. Any other in `spectrum.params` may be a database's key.
PUBLIC_PARAMS = (
    "deviceDesc",
    "location",
    "antenna",
    "capabilities",
    "masterDeviceDesc",
    "masterDeviceLocation",
    "requestType",
)
# The RFC wants these as text, and YAML reads an emissions class of 3 as a number.
TEXT_KEYS = (
    "serialNumber",
    "manufacturerId",
    "modelId",
    "fccId",
    "etsiEnDeviceEmissionsClass",
    "etsiEnTechnologyId",
)


def common_params(settings: SpectrumSection) -> dict[str, object]:
    device: dict[str, object] = {"serialNumber": settings.serial}
    if settings.rulesets:
        device["rulesetIds"] = settings.rulesets
    for key, value in settings.device.items():
        device[key] = str(value) if key in TEXT_KEYS and type(value) in (int, float) else value
    centre = {"latitude": settings.latitude, "longitude": settings.longitude}
    params: dict[str, object] = {"deviceDesc": device, "location": {"point": {"center": centre}}}
    if settings.antenna:
        params["antenna"] = settings.antenna
    return merged(params, settings.params)


def device_owner(settings: SpectrumSection) -> dict[str, object]:
    cards = {"owner": settings.owner, "operator": settings.operator}
    return {role: card for role, card in cards.items() if card}


def secrets_in(settings: SpectrumSection) -> Iterator[str]:
    yield from values_in(settings.params)
    yield from (value for _, value in parse_qsl(urlsplit(settings.url or "").query))
