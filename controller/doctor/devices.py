"""Whether each device that a config names, or that is plugged in, has its packages and firmware.

It reads files only, so it neither opens a device nor broadcasts.
"""

import os
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from controller.config.schema import RadioSection
from controller.doctor.families import FAMILIES, Family, family_named_by
from controller.doctor.finding import Finding, lacking
from radio_adapters.support.driver_faults import GET_UHD_IMAGES, PLUG_IN_AGAIN


class Installation(NamedTuple):
    """What the probe found."""

    python: Path
    uhd_version: str
    soapy_modules: Sequence[str]
    root: Path = Path("/")


def check_devices(radio: RadioSection, host: Installation) -> Iterator[Finding]:
    in_use = radio.frontend if radio.adapter == "zeromq" else None
    all_args = (radio.device.args, radio.device.rx_args or "") if in_use != "emulated" else ()
    named = [family for args in all_args if (family := family_named_by(args))]
    plugged_in = list(_usb_devices(host.root))
    families = list(dict.fromkeys([*named, *(family for family, _ in plugged_in)]))
    if in_use == "uhd" or any(family.soapy_module is None for family in families):
        yield _check_uhd_tools(host)
    if in_use == "uhd" and not families:  # Such as a B2xx that is named by its serial number.
        yield _check_images(("usrp_*",), host, needed=False)
    for family in families:
        # With args that name no family, the driver takes whichever of its own is plugged in.
        own_driver = "soapy" if family.soapy_module else "uhd"
        needed = family in named if named else in_use == own_driver
        yield from _check_family(family, host, needed)
        for node in (node for owner, node in plugged_in if owner == family):
            yield _check_access(family, node, needed)


def _check_family(family: Family, host: Installation, needed: bool) -> Iterator[Finding]:
    if family.soapy_module in host.soapy_modules:
        yield Finding(family.name, "ok", f"SoapySDR has its module, {family.soapy_module}")
    elif family.soapy_module:
        detail = f"SoapySDR lacks its module, {family.soapy_module}"
        yield lacking(family.name, detail, family.module_fix, needed=needed)
    if family.uhd_images:
        yield _check_images(family.uhd_images, host, needed)
    if family.advice:
        yield Finding(f"{family.name} setup", "note", *family.advice)


def _check_uhd_tools(host: Installation) -> Finding:
    tool = "uhd_find_devices"
    if path := shutil.which(tool, path=host.python.parent) or shutil.which(tool):
        return Finding("uhd-host", "ok", path)
    detail = f"not installed: it has {tool}, the firmware's downloader and the udev rules"
    return Finding("uhd-host", "note", detail, "`apt install uhd-host`")


def _check_images(patterns: Sequence[str], host: Installation, needed: bool) -> Finding:
    for folder in _image_folders(host):
        if all(any(folder.glob(pattern)) for pattern in patterns):
            return Finding("uhd images", "ok", str(folder))
    detail = f"no {' and '.join(patterns)}: a USB USRP cannot start without its firmware"
    fix = f"{GET_UHD_IMAGES}, or set UHD_IMAGES_DIR to where they are"
    return lacking("uhd images", detail, fix, needed=needed)


def _image_folders(host: Installation) -> Iterator[Path]:
    yield from map(Path, filter(None, os.environ.get("UHD_IMAGES_DIR", "").split(os.pathsep)))
    version = "".join(re.findall(r"\d+\.\d+\.\d+", host.uhd_version)[:1])  # Debian adds this.
    for prefix in (host.python.parent.parent, host.root / "usr", host.root / "usr/local"):
        yield from (prefix / "share/uhd" / middle / "images" for middle in ("", version))


def _usb_devices(root: Path) -> Iterator[tuple[Family, Path]]:
    """Each radio that Linux lists, and the node by which a driver opens it."""
    for entry in sorted(root.glob("sys/bus/usb/devices/*")):
        with suppress(OSError, ValueError):  # It is an interface, or has just been unplugged.
            vendor, product, bus, number = (
                (entry / name).read_text().strip()
                for name in ("idVendor", "idProduct", "busnum", "devnum")
            )
            node = root / f"dev/bus/usb/{int(bus):03}/{int(number):03}"
            yield from ((each, node) for each in FAMILIES if f"{vendor}:{product}" in each.usb_ids)


def _check_access(family: Family, node: Path, needed: bool) -> Finding:
    check = f"{family.name} on USB"
    if os.access(node, os.R_OK | os.W_OK):
        return Finding(check, "ok", f"plugged in, at {node}")
    detail = f"plugged in, but this user may not open {node}"
    return lacking(check, detail, f"{family.udev_fix}, {PLUG_IN_AGAIN}", needed=needed)
