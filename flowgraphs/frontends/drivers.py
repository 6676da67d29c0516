"""What is known of each SoapySDR driver from its source, and cannot be asked of a device.

Whatever can be asked or measured is, so a driver with no row here works too.
"""

import re
from typing import NamedTuple


class Driver(NamedTuple):
    buffer_arg: str | None = None  # the stream argument that sets a buffer's length in samples
    queued_buffers: int = 0  # that lie between a write and the antenna, however late it comes
    shares_synthesiser: bool = False  # A tune of the transmitter can move the receiver.
    opens_one_device: bool = False  # A process that asks for a second is given the first again.
    tuning_note: str = ""  # why it may ignore a frequency that it lists


# Each pattern is looked for in a device's driver key and hardware key.
DRIVERS = {
    # Its buffers last 17 to 33 ms by default. It takes `bufflen` but does not list it.
    "PlutoSDR": Driver(
        buffer_arg="bufflen",
        opens_one_device=True,
        tuning_note="a stock Pluto tunes only from 325 MHz to 3.8 GHz",
    ),
    "bladeRF": Driver(buffer_arg="buflen"),
    # Its `bufferLength` is the size of a FIFO, and adds no delay.
    "Lime": Driver(shares_synthesiser=True),
    "HackRF": Driver(queued_buffers=4),
}
USUAL_BUFFER_ARG = "bufflen"  # tried on any other driver whose buffers are far too long or short


def recognise(keys: str) -> Driver:
    rows = (row for pattern, row in DRIVERS.items() if re.search(pattern, keys, re.IGNORECASE))
    return next(rows, Driver())
