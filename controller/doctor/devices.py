"""Whether each device that a config names, or that is plugged in, has its packages and firmware.

It reads files only, so it neither opens a device nor broadcasts.
"""

import os
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from controller.config.schema import RadioSection
from controller.doctor.families import FAMILIES, UHD_TOOLS, Family, family_named_by
from controller.doctor.finding import Finding, lacking
from controller.doctor.packages import Package, conda_prefix_of, find_tool


class Installation(NamedTuple):
    """What the probe found."""

    python: Path
    uhd_version: str
    soapy_modules: Sequence[str]
    root: Path = Path("/")

    @property
    def conda_prefix(self) -> Path | None:
        return conda_prefix_of(self.python)


def check_devices(radio: RadioSection, host: Installation) -> Iterator[Finding]:
    in_use = radio.frontend if radio.adapter == "zeromq" else None
    all_args = (radio.device.args, radio.device.rx_args or "") if in_use != "emulated" else ()
    named = [family for args in all_args if (family := family_named_by(args))]
    plugged_in = list(_usb_devices(host.root))
    families = list(dict.fromkeys([*named, *(family for family, *_ in plugged_in)]))
    if in_use == "uhd" or any(family.soapy_module is None for family in families):
        yield _check_uhd_tools(host)
    if in_use == "uhd" and not families:  # Such as a B2xx that is named by its serial number.
        yield _check_images(("usrp_*",), host, needed=False)
    for family in families:
        # With args that name no family, the driver takes whichever of its own is plugged in.
        own_driver = "soapy" if family.soapy_module else "uhd"
        needed = family in named if named else in_use == own_driver
        yield from _check_family(family, host, needed)
        for owner, usb_id, node in plugged_in:
            if owner == family:
                yield _check_access(family, usb_id, node, needed)


def _check_family(family: Family, host: Installation, needed: bool) -> Iterator[Finding]:
    if family.soapy_module in host.soapy_modules:
        yield Finding(family.name, "ok", f"SoapySDR has its module, {family.soapy_module}")
    elif family.soapy_module:
        detail = f"SoapySDR lacks its module, {family.soapy_module}"
        fix = Package(family.module_package, family.module_package).install(host.conda_prefix)
        if family.debian_fix and not host.conda_prefix:
            fix = family.debian_fix
        yield lacking(family.name, detail, fix, needed=needed)
    if family.uhd_images:
        yield _check_images(family.uhd_images, host, needed)
    if family.advice:
        detail, fix = family.advice
        if family.tools:
            fix += f", from {family.tools.install(host.conda_prefix)}"
        yield Finding(f"{family.name} setup", "note", detail, fix)


def _check_uhd_tools(host: Installation) -> Finding:
    tool = "uhd_find_devices"
    if path := find_tool(tool, host.python):
        return Finding("uhd-host", "ok", path)
    detail = f"not installed: it has {tool} and the firmware's downloader"
    return Finding("uhd-host", "note", detail, UHD_TOOLS.install(host.conda_prefix))


def _check_images(patterns: Sequence[str], host: Installation, needed: bool) -> Finding:
    for folder in _image_folders(host):
        if all(any(folder.glob(pattern)) for pattern in patterns):
            return Finding("uhd images", "ok", str(folder))
    detail = f"no {' and '.join(patterns)}: a USB USRP cannot start without its firmware"
    download = "`sudo apt install uhd-host && sudo uhd_images_downloader`"
    if prefix := host.conda_prefix:
        download = f"`{shlex.quote(str(prefix / 'bin/uhd_images_downloader'))}`"
    fix = f"{download}, or set UHD_IMAGES_DIR to where they are"
    return lacking("uhd images", detail, fix, needed=needed)


def _image_folders(host: Installation) -> Iterator[Path]:
    yield from map(Path, filter(None, os.environ.get("UHD_IMAGES_DIR", "").split(os.pathsep)))
    if host.conda_prefix:
        yield host.conda_prefix / "share/uhd/images"
        return
    version = "".join(re.findall(r"\d+\.\d+\.\d+", host.uhd_version)[:1])  # Debian adds this.
    for prefix in (host.python.parent.parent, host.root / "usr", host.root / "usr/local"):
        yield from (prefix / "share/uhd" / middle / "images" for middle in ("", version))


def _usb_devices(root: Path) -> Iterator[tuple[Family, str, Path]]:
    """Each radio that Linux lists, its USB ID, and the node by which a driver opens it."""
    for entry in sorted(root.glob("sys/bus/usb/devices/*")):
        with suppress(OSError, ValueError):  # It is an interface, or has just been unplugged.
            vendor, product, bus, number = (
                (entry / name).read_text().strip()
                for name in ("idVendor", "idProduct", "busnum", "devnum")
            )
            node = root / f"dev/bus/usb/{int(bus):03}/{int(number):03}"
            usb_id = f"{vendor}:{product}"
            yield from ((each, usb_id, node) for each in FAMILIES if usb_id in each.usb_ids)


def _check_access(family: Family, usb_id: str, node: Path, needed: bool) -> Finding:
    check = f"{family.name} on USB"
    if os.access(node, os.R_OK | os.W_OK):
        return Finding(check, "ok", f"plugged in, at {node}")
    detail = f"plugged in, but this user may not open {node}"
    return lacking(check, detail, _udev_fix(usb_id), needed=needed)


def _udev_fix(usb_id: str) -> str:
    """A rule for this very device, and a group, which also serves a user over ssh or a service.

    Packages' rules will not do: conda installs none, and Debian's omit the B205mini and give a
    bladeRF only to whoever sits at the screen.
    """
    vendor, product = usb_id.split(":")
    match = f'SUBSYSTEM=="usb", ATTR{{idVendor}}=="{vendor}", ATTR{{idProduct}}=="{product}"'
    steps = (
        "sudo groupadd -rf plugdev",
        'sudo usermod -aG plugdev "$USER"',
        f"""echo '{match}, GROUP="plugdev", MODE="0660"' """
        f"| sudo tee /etc/udev/rules.d/90-linkpilot-{vendor}-{product}.rules",
        "sudo udevadm control --reload",
    )
    return f"`{' && '.join(steps)}`, log in again, and then plug the device in again"
