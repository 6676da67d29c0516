"""What drivers say when a device will not open, what that means, and the command that mends it.

UHD gives the true cause only in its log, and then raises "No devices found".
"""

import re
from typing import NamedTuple

# The commands differ between Debian and conda, and `doctor` knows which of them is in use.
ASK_DOCTOR = "run `linkpilot doctor CONFIG`"


class DriverFault(NamedTuple):
    cause: str
    fix: str


# Each pattern's match is quoted to the user. The first that matches counts.
_FAULTS = {
    r"Could not find path for image: \S+|Could not find .{1,80}? in your images path": DriverFault(
        "UHD's firmware and FPGA images are not installed",
        f"{ASK_DOCTOR} for the command that gets them, or set UHD_IMAGES_DIR to where they are",
    ),
    r"Expected \w+ compatibility number .{1,20}?, but got [\d.]*\d": DriverFault(
        "the device's firmware or FPGA image is for another version of UHD",
        "run `uhd_images_downloader`, and for an Ethernet USRP then `uhd_image_loader --args ARGS`",
    ),
    r"USB open failed: insufficient permissions": DriverFault(
        "this user may not open the USB device",
        f"{ASK_DOCTOR} for a udev rule",
    ),
    r"FPGA bitstream file not found": DriverFault(
        "the bladeRF has no FPGA image",
        "get your board's from Nuand, and store it with `bladeRF-cli -L FILE`",
    ),
    r"Found a bladeRF .{1,60}? insufficient permissions": DriverFault(
        "this user may not open the bladeRF, or another program has it",
        f"stop that program, or {ASK_DOCTOR} for a udev rule",
    ),
    r"SoapySDR::Device::make\(\) no match": DriverFault(
        "SoapySDR has no module for the driver that radio.device.args names",
        f"{ASK_DOCTOR} for the package to install",
    ),
}
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
# As "[WARNING] [B200] text". The text may run over several lines, up to the next entry.
_UHD_WARNING = re.compile(
    r"^\[(?:WARNING|ERROR)\] (\[[^]\n]+\] .*?)(?=^\[|^ALSA |^RtApi|\Z)", re.MULTILINE | re.DOTALL
)
MAX_WARNING_LETTERS = 400


def recognise_fault(printed: str) -> DriverFault | None:
    text = " ".join(_COLOUR.sub("", printed).split())
    for pattern, (cause, fix) in _FAULTS.items():
        if match := re.search(pattern, text):
            return DriverFault(f'{cause} (the driver says "{match[0]}")', fix)
    return None


def uhd_warnings(printed: str) -> list[str]:
    """Each distinct warning or error that UHD printed, as one line."""
    found = _UHD_WARNING.findall(_COLOUR.sub("", printed))
    return list(dict.fromkeys(" ".join(text.split())[:MAX_WARNING_LETTERS] for text in found))
