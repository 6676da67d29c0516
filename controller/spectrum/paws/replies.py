"""The parts of a PAWS database's replies (RFC 7545) that decide where we may transmit."""

import math
from itertools import pairwise
from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic.alias_generators import to_camel

from controller.spectrum.grant_file import Moment
from controller.spectrum.grants import covers
from radio_adapters.support.errors import InputError

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]


class PawsObject(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel)  # Unknown keys are a database's own.


class Point(PawsObject):
    hz: Number
    dbm: Number


class PowerLimits(PawsObject):
    """The RFC's Spectrum: the power allowed in any one resolution bandwidth."""

    resolution_bw_hz: Positive
    profiles: list[list[Point]]

    def limit_dbm(self, low_hz: float, high_hz: float) -> float:
        """A range's lowest limit, or minus infinity at a gap. A slope counts at its lower end."""
        spans = [
            (a, b)
            for profile in self.profiles
            for a, b in pairwise(profile)
            if max(a.hz, low_hz) < min(b.hz, high_hz)
        ]
        if not covers(((a.hz, b.hz) for a, b in spans), low_hz, high_hz):
            return -math.inf
        return min((point.dbm for span in spans for point in span), default=-math.inf)


class EventTime(PawsObject):
    start_time: Moment
    stop_time: Moment


class Schedule(PawsObject):
    event_time: EventTime
    spectra: list[PowerLimits]

    def limits_dbm(self, low_hz: float, high_hz: float) -> dict[float, float]:
        """A range's limit at each resolution bandwidth. All apply; with none, it is forbidden."""
        limits: dict[float, float] = {}
        for each in self.spectra:
            earlier_dbm = limits.get(each.resolution_bw_hz, math.inf)
            limits[each.resolution_bw_hz] = min(earlier_dbm, each.limit_dbm(low_hz, high_hz))
        return limits


class Ruleset(PawsObject):
    ruleset_id: str | None = None
    max_polling_secs: Positive | None = None


class Spec(PawsObject):
    ruleset_info: Ruleset = Ruleset()
    needs_spectrum_report: bool = False
    max_total_bw_hz: Number | None = None
    max_contiguous_bw_hz: Number | None = None
    spectrum_schedules: list[Schedule]


class InitReply(PawsObject):
    type: Literal["INIT_RESP"]
    ruleset_infos: list[Ruleset]


class RegistrationReply(PawsObject):
    type: Literal["REGISTRATION_RESP"]


class SpectrumReply(PawsObject):
    type: Literal["AVAIL_SPECTRUM_RESP"]
    timestamp: Moment | None = None
    spectrum_specs: list[Spec]


class UseReply(PawsObject):
    type: Literal["SPECTRUM_USE_RESP"]


Reply = TypeVar("Reply", bound=PawsObject)


def read_reply(kind: type[Reply], result: object) -> Reply:
    """Validate a reply. The error quotes no value, which may be our own key sent back."""
    try:
        return kind.model_validate(result)
    except ValidationError as failure:
        error = failure.errors()[0]
        key = ".".join(map(str, ("result", *error["loc"])))
        fault = "is missing" if error["type"] == "missing" else "is not as RFC 7545 has it"
        raise InputError(f"the database's reply is malformed: {key} {fault}") from None


def uris_in(update: object) -> list[str]:
    """The URIs in a DbUpdateSpec. A broken one does not spoil the offer that it came with."""
    databases = update.get("databases") if isinstance(update, dict) else None
    entries = databases if isinstance(databases, list) else []
    uris = [entry.get("uri") for entry in entries if isinstance(entry, dict)]
    return [uri for uri in uris if isinstance(uri, str)]
