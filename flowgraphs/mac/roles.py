"""The MAC that a config asks for, and the MAC that sent a frame."""

from pathlib import Path
from random import Random, SystemRandom

from flowgraphs.mac import stop_and_wait, streaming
from flowgraphs.mac.interface import Mac
from flowgraphs.mac.stop_and_wait.frames import VERSION as STOP_AND_WAIT_MARK
from radio_adapters.macs import MacName
from radio_adapters.spec import RadioSpec
from radio_adapters.support.secret_file import read_key


def make_mac(spec: RadioSpec) -> Mac:
    key = read_key(Path(spec.key_path)) if spec.key_path else None
    # With no key and no real air, numbers can repeat safely, and then a seeded run repeats exactly.
    repeatable = spec.frontend == "emulated" and key is None
    random = Random(f"{spec.role} {spec.seed}") if repeatable else SystemRandom()
    if spec.mac == "streaming":
        return streaming.StreamingMac(spec, key, random)
    return stop_and_wait.StopAndWait(spec, stop_and_wait.ROLES[spec.role](spec, key, random))


def mac_of(frame: bytes) -> MacName:
    """Stop-and-wait starts every frame with one mark, and leaves the others to streaming."""
    return "stop-and-wait" if frame[0] == STOP_AND_WAIT_MARK else "streaming"
