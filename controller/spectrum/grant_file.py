"""Grants from a YAML file, which is read again whenever it changes."""

import math
from datetime import datetime
from pathlib import Path
from typing import Annotated

from pydantic import AwareDatetime, TypeAdapter, ValidationError, model_validator

from controller.config.validation import Section, validate
from controller.config.yaml_file import read_yaml
from controller.spectrum.grants import Grant
from controller.spectrum.wall_clock import WallClock
from controller.spectrum.watcher import OnWithdrawal
from radio_adapters.support.errors import InputError
from radio_adapters.support.units import Dbm, Frequency, Parsed

_MOMENT: TypeAdapter[datetime] = TypeAdapter(AwareDatetime)


def parse_moment(value: object) -> float:
    try:
        return _MOMENT.validate_strings(str(value), strict=True).timestamp()
    except ValidationError:
        raise InputError(
            f"{str(value)[:40]!r} is not a time with its zone, such as 2030-01-31T12:00:00Z"
        ) from None


Moment = Annotated[float, Parsed(parse_moment)]


class _Range(Section):
    low: Frequency
    high: Frequency
    start: Moment = -math.inf
    stop: Moment
    power: Dbm = math.inf

    @model_validator(mode="after")
    def _in_order(self) -> "_Range":
        if self.low >= self.high or self.start >= self.stop:
            raise InputError("low must be under high, and start before stop")
        return self


class _File(Section):
    grants: tuple[_Range, ...]


class GrantFile:
    interval_s = 0.1

    def __init__(self, path: Path, power_dbm: float | None) -> None:
        self._path = path
        self._power_dbm = -math.inf if power_dbm is None else power_dbm
        self._version: tuple[int, ...] | None = None
        self._grants: list[Grant] = []
        self._clock = WallClock()
        self.fetch()  # A mistake at the start is an error; later, it only stops the link.

    def fetch(self, on_withdrawal: OnWithdrawal = lambda _: None) -> list[Grant]:
        """The file's grants. Setting the clock back does not extend those already read."""
        if step_s := self._clock.take_step_s():
            self._grants = [g._replace(stop_s=g.stop_s + min(0.0, step_s)) for g in self._grants]
        try:
            status = self._path.stat()
        except OSError as error:
            raise InputError(f"{self._path}: cannot read it: {error.strerror}") from None
        version = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
        if version != self._version:
            self._grants, self._version = self._read(), version
        return self._grants

    def _read(self) -> list[Grant]:
        document = read_yaml(self._path)
        try:
            ranges = validate(_File, document).grants
        except InputError as error:
            raise InputError(f"{self._path}: {error}") from None
        return [Grant(r.low, r.high, r.start, r.stop) for r in ranges if r.power >= self._power_dbm]
