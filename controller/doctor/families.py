"""The families of devices that the doctor knows, and what each needs."""

import re
from typing import NamedTuple

from controller.doctor.packages import Package


class Family(NamedTuple):
    name: str
    args: str  # a pattern for the `radio.device.args` that choose it
    usb_ids: tuple[str, ...] = ()
    soapy_module: str | None = None  # as the probe lists it; None for a USRP
    module_package: str = ""  # in Debian and conda-forge alike
    debian_fix: str = ""  # how to get the module where Debian has no such package
    uhd_images: tuple[str, ...] = ()  # that the host loads into it at every start
    advice: tuple[str, str] | None = None  # what cannot be checked from here, and what to do
    tools: Package | None = None  # that the advice needs


UHD_TOOLS = Package("uhd-host", "uhd")
FAMILIES = (
    Family(
        "LimeSDR",
        r"driver=lime",
        ("1d50:6108", "0403:601f"),
        "LMS7Support",
        "soapysdr-module-lms7",
        advice=(
            "its gateware must match LimeSuite's version",
            "if the driver says that it does not: `LimeUtil --update`",
        ),
        tools=Package("limesuite", "limesuite"),
    ),
    Family(
        "bladeRF",
        r"driver=bladerf",
        ("2cf0:5246", "2cf0:5250", "1d50:6066"),
        "bladeRFSupport",
        "soapysdr-module-bladerf",
        advice=(
            "it needs an FPGA image, from its flash or from the host",
            "get your board's from Nuand, and store it with `bladeRF-cli -L FILE`",
        ),
        tools=Package("bladerf", "bladerf"),
    ),
    Family(
        "HackRF",
        r"driver=hackrf",
        ("1d50:6089",),
        "HackRFSupport",
        "soapysdr-module-hackrf",
        advice=("it is half duplex", "for a link, name a second device in radio.device.rx_args"),
    ),
    Family(
        "Pluto",
        r"driver=plutosdr",
        ("0456:b673",),
        "PlutoSDRSupport",
        "soapysdr-module-plutosdr",
        "Debian 12 has no package of it: build SoapyPlutoSDR, with libiio-dev and libad9361-dev",
    ),
    Family(
        "RTL-SDR",
        r"driver=rtlsdr",
        ("0bda:2832", "0bda:2838"),
        "rtlsdrSupport",
        "soapysdr-module-rtlsdr",
        advice=("it only receives", "use it in radio.device.rx_args, or for `linkpilot capture`"),
    ),
    Family(
        "USRP B2xx",
        r"type=b200|product=b2",
        ("2500:0020", "2500:0021", "2500:0022", "2500:0023", "3923:7813", "3923:7814"),
        uhd_images=("usrp_b200_fw.hex", "usrp_b2*_fpga.bin"),
    ),
    Family(
        "Ethernet USRP",
        r"\baddr\d?=|type=(usrp2|x300|n3xx|x4xx|e3xx)",
        advice=(
            "it keeps its own FPGA image, which must match UHD's version",
            "if UHD says that it does not: `uhd_images_downloader`, `uhd_image_loader --args ARGS`",
        ),
    ),
)


def family_named_by(args: str) -> Family | None:
    plain = "".join(args.lower().split())
    return next((family for family in FAMILIES if re.search(family.args, plain)), None)
