"""The parts of a PAWS database's replies (RFC 7545) that decide where we may transmit."""

import math
from itertools import pairwise
from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field
from pydantic.alias_generators import to_camel

from controller.config.validation import validate
from controller.spectrum.grant_file import Moment
from controller.spectrum.grants import covers
from radio_adapters.errors import InputError

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]


def per_resolution_dbm(power_dbm: float, resolution_hz: float, width_hz: float) -> float:
    """The most that one resolution bandwidth holds of a power spread evenly over a channel."""
    return power_dbm + 10 * math.log10(min(1.0, resolution_hz / width_hz))


class Part(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel)  # Unknown keys are a database's own.


class Point(Part):
    hz: Number
    dbm: Number


class PowerLimits(Part):
    """The RFC's Spectrum: the power allowed in any one resolution bandwidth."""

    resolution_bw_hz: Positive
    profiles: list[list[Point]]

    def allows(self, low_hz: float, high_hz: float, power_dbm: float | None) -> bool:
        """A sloping limit counts at its lower end."""
        needed_dbm = -math.inf
        if power_dbm is not None:
            needed_dbm = per_resolution_dbm(power_dbm, self.resolution_bw_hz, high_hz - low_hz)
        spans = [span for profile in self.profiles for span in pairwise(profile)]
        enough = [(a.hz, b.hz) for a, b in spans if min(a.dbm, b.dbm) >= needed_dbm]
        return covers(enough, low_hz, high_hz)


class EventTime(Part):
    start_time: Moment
    stop_time: Moment


class Schedule(Part):
    event_time: EventTime
    spectra: list[PowerLimits]

    def allows(self, low_hz: float, high_hz: float, power_dbm: float | None) -> bool:
        """Limits at several resolutions all bind at once. None at all means no spectrum."""
        verdicts = [limits.allows(low_hz, high_hz, power_dbm) for limits in self.spectra]
        return bool(verdicts) and all(verdicts)


class Ruleset(Part):
    ruleset_id: str | None = None
    max_polling_secs: Positive | None = None


class Spec(Part):
    ruleset_info: Ruleset = Ruleset()
    needs_spectrum_report: bool = False
    spectrum_schedules: list[Schedule]


class InitReply(Part):
    type: Literal["INIT_RESP"]
    ruleset_infos: list[Ruleset]


class SpectrumReply(Part):
    type: Literal["AVAIL_SPECTRUM_RESP"]
    timestamp: Moment | None = None
    spectrum_specs: list[Spec]


class UseReply(Part):
    type: Literal["SPECTRUM_USE_RESP"]


Reply = TypeVar("Reply", bound=Part)


def read_reply(kind: type[Reply], result: object) -> Reply:
    try:
        return validate(kind, result)
    except InputError as error:
        raise InputError(f"the database's reply is malformed: {error}") from None
