"""Opening a device without its driver's chatter, and saying in one line why it did not open."""

import logging
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from logging.handlers import BufferingHandler
from typing import BinaryIO

from radio_adapters.support.driver_faults import ASK_DOCTOR, recognise_fault, uhd_warnings
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.logs import printable

log = logging.getLogger(__name__)

LOG_DELAY_S = 0.1  # UHD logs from a thread of its own, which may print after a call has failed.
MAX_PRINTED_BYTES = 1 << 20
QUOTED_WARNINGS = 2


@contextmanager
def opening(driver: str, finder: str) -> Iterator[None]:
    """Of what a driver prints as it starts, only its warnings go on: to the log, or the error."""
    os.environ.setdefault("UHD_LOG_CONSOLE_LEVEL", "warning")
    os.environ.setdefault("UHD_LOG_FASTPATH_DISABLE", "1")
    with tempfile.TemporaryFile() as output:  # conda's Python has no os.memfd_create.
        try:
            with _holding_logs(), _printing_to(output):
                yield
        except (InputError, RunError):
            raise
        except ImportError as error:
            raise RunError(f"gr-{driver} is missing ({error}): install GNU Radio with it") from None
        except (RuntimeError, ValueError, LookupError) as error:
            raise RunError(_explain(driver, finder, str(error), _read(output))) from None
        for warning in uhd_warnings(_read(output)):
            log.warning("UHD: %s", printable(warning))


def refuse_null_device(frequencies_hz: Sequence[tuple[float, float]]) -> None:
    """Call this within `opening`. Through uhd-soapysdr, UHD can open a placeholder as a radio."""
    if frequencies_hz and not any(high for _, high in frequencies_hz):
        raise LookupError("no device was found, only a SoapySDR placeholder with no tuner")


@contextmanager
def _holding_logs() -> Iterator[None]:
    """Our own lines would be lost among the driver's, so they wait until the device has opened."""
    root, held = logging.getLogger(), BufferingHandler(capacity=sys.maxsize)
    handlers, root.handlers = root.handlers, [held]
    try:
        yield
    finally:
        root.handlers = handlers
    for record in held.buffer:
        root.handle(record)


@contextmanager
def _printing_to(file: BinaryIO) -> Iterator[None]:
    originals = {stream: os.dup(stream) for stream in (1, 2)}
    try:
        for stream in originals:
            os.dup2(file.fileno(), stream)
        yield
    except Exception:
        time.sleep(LOG_DELAY_S)
        raise
    finally:
        for stream, original in originals.items():
            os.dup2(original, stream)
            os.close(original)


def _read(file: BinaryIO) -> str:
    return os.pread(file.fileno(), MAX_PRINTED_BYTES, 0).decode(errors="replace")


def _explain(driver: str, finder: str, error: str, printed: str) -> str:
    if fault := recognise_fault(f"{printed}\n{error}"):
        return f"cannot open the {driver} device: {fault.cause}: {fault.fix}"
    said = [" ".join(error.replace("----->", "").split())]
    said += [f"UHD warned: {text}" for text in uhd_warnings(printed)[-QUOTED_WARNINGS:]]
    advice = (
        f"check its cable, that no other program has it, and radio.device.args against `{finder}`"
    )
    if not shutil.which(tool := finder.split()[0]):
        advice = f"{tool} is not installed: {ASK_DOCTOR} for what is missing, then {advice}"
    return f"cannot open the {driver} device ({'; '.join(said)}): {advice}"
