"""Wraps a user's driver, so that an exception or a wrong return value becomes one clear line."""

import importlib
import logging
import math
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path

from radio_adapters.lyrtech.driver import Driver, Report
from radio_adapters.plan import MAX_PACKET_BYTES, Plan
from radio_adapters.support.documents import values_in
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.logs import printable

log = logging.getLogger(__name__)

DRIVER_FAILURES = (Exception, SystemExit)  # Some vendors' libraries call sys.exit.
MAX_CAUSE_CHARS = 200
SHORT_VALUE_CHARS = 3  # hidden only as a whole word, or `gain: 1` would blot out every 1


@dataclass
class Board:
    """A driver and its settings. Its failures are RunErrors, with the options' values hidden."""

    driver: Driver
    plan: Plan
    options: Mapping[str, object] = field(repr=False)
    _needs_close: bool = field(default=False, compare=False)
    _is_open: bool = field(default=False, compare=False)

    def open(self) -> None:
        self._needs_close, self._is_open = True, False
        with self._guarded("open"):
            self.driver.open(self.plan, deepcopy(self.options))  # A driver may change its copy.
        self._is_open = True

    def send(self, freq_hz: float, mcs: str, payload: bytes) -> Report:
        with self._guarded("send"):
            return _checked(self.driver.send(freq_hz, mcs, payload))

    def close(self) -> None:
        """Once for each `open`. A failure is only logged, since nothing more can be done."""
        if not self._needs_close:
            return
        self._needs_close = False
        try:
            with self._guarded("close"):
                self.driver.close()
        except RunError as error:
            if self._is_open:  # Otherwise the failure to open is the one to read.
                log.warning("%s", error)

    @contextmanager
    def _guarded(self, method: str) -> Iterator[None]:
        try:
            yield
        except DRIVER_FAILURES as error:
            cause = str(error)
            for secret in sorted(set(_spellings(self.options)) - {""}, key=len, reverse=True):
                edge = r"(?:(?<!\w)|(?!\w))" if len(secret) <= SHORT_VALUE_CHARS else ""
                cause = re.sub(edge + re.escape(secret) + edge, "***", cause)
            cause = printable(f"{type(error).__name__}: {cause}")[:MAX_CAUSE_CHARS]
            raise RunError(f"the driver's {method} failed: {cause}") from None


def load_driver(import_path: str, folder: Path) -> Driver:
    """An instance of `package.module:Class`, which is installed or else lies in `folder`."""
    module, _, name = import_path.partition(":")
    sys.path.append(str(folder))  # last, so that no file there can shadow an installed module
    try:
        driver: Driver = getattr(importlib.import_module(module), name)()
    except DRIVER_FAILURES as error:
        raise InputError(
            f"radio.driver: cannot load {import_path}, installed or from {folder}: "
            f"{type(error).__name__}: {error}"
        ) from None
    for method in ("open", "send", "close"):
        if not callable(getattr(driver, method, None)):
            raise InputError(
                f"radio.driver: {import_path} has no {method}: a driver needs open, send and close"
            )
    return driver


def _checked(answer: object) -> Report:
    """What `send` returned, as a valid Report of plain Python values. A driver's may be NumPy's."""
    result, *measures, received = answer if isinstance(answer, Report) else (answer, None)
    if not isinstance(result, str) or result not in ("ack", "nack"):
        found = repr(result) if isinstance(result, str) else type(result).__name__
        raise ValueError(f"it returned {found}, not 'ack', 'nack' or a Report of one")
    if received is not None and (type(received) is not bytes or len(received) > MAX_PACKET_BYTES):
        raise ValueError(f"received must be bytes, and at most {MAX_PACKET_BYTES} of them")
    numbers = dict(zip(Report._fields[1:], measures, strict=False))
    plain = {key: _number(key, value) for key, value in numbers.items() if value is not None}
    return Report("ack" if result == "ack" else "nack", received=received, **plain)


def _number(key: str, value: object) -> float:
    if not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"{key} must be a finite number")
    if key == "airtime_s" and value < 0:
        raise ValueError("airtime_s must not be negative")
    return float(value)


def _spellings(options: Mapping[str, object]) -> Iterator[str]:
    """Each value in the options, in every way that an exception's text might quote it."""
    for text in values_in(options):
        yield from (text, repr(text)[1:-1], repr(text.encode())[2:-1])
