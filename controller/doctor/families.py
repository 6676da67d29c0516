"""The families of devices that the doctor knows, and what each needs. Packages are Debian's."""

import re
from typing import NamedTuple

from radio_adapters.support.driver_faults import GET_BLADERF_FPGA


class Family(NamedTuple):
    name: str
    args: str  # a pattern for the `radio.device.args` that choose it
    usb_ids: tuple[str, ...] = ()
    udev_fix: str = ""  # what lets a user open it
    soapy_module: str | None = None  # as the probe lists it; None for a USRP
    module_fix: str = ""
    uhd_images: tuple[str, ...] = ()  # that the host loads into it at every start
    advice: tuple[str, str] | None = None  # what cannot be checked from here, and what to do


B2XX = Family(
    "USRP B2xx",
    r"type=b200|product=b2",
    ("2500:0020", "2500:0021", "2500:0022", "3923:7813", "3923:7814"),
    "`apt install uhd-host`",
    uhd_images=("usrp_b200_fw.hex", "usrp_b2*_fpga.bin"),
)
FAMILIES = (
    Family(
        "LimeSDR",
        r"driver=lime",
        ("1d50:6108", "0403:601f"),
        "`apt install limesuite-udev`",
        "LMS7Support",
        "`apt install soapysdr-module-lms7`",
        advice=(
            "its gateware must match LimeSuite's version",
            "if the driver says that it does not: `apt install limesuite`, `LimeUtil --update`",
        ),
    ),
    Family(
        "bladeRF",
        r"driver=bladerf",
        ("2cf0:5246", "2cf0:5250", "1d50:6066"),
        "`apt install bladerf`",
        "bladeRFSupport",
        "`apt install soapysdr-module-bladerf`",
        advice=("it needs an FPGA image, from its flash or from the host", GET_BLADERF_FPGA),
    ),
    Family(
        "HackRF",
        r"driver=hackrf",
        ("1d50:6089",),
        "`apt install hackrf`, and join the group plugdev",
        "HackRFSupport",
        "`apt install soapysdr-module-hackrf`",
        advice=("it is half duplex", "for a link, name a second device in radio.device.rx_args"),
    ),
    Family(
        "Pluto",
        r"driver=plutosdr",
        ("0456:b673",),
        "`apt install libiio-utils`, and join the group plugdev",
        "PlutoSDRSupport",
        "Debian 12 has no package of it: build SoapyPlutoSDR, with libiio-dev and libad9361-dev",
    ),
    Family(
        "RTL-SDR",
        r"driver=rtlsdr",
        ("0bda:2832", "0bda:2838"),
        "`apt install rtl-sdr`, and join the group plugdev",
        "rtlsdrSupport",
        "`apt install soapysdr-module-rtlsdr`",
        advice=("it only receives", "use it in radio.device.rx_args, or for `linkpilot capture`"),
    ),
    B2XX,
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
