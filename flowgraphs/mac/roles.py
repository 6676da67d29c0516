"""The station that a config asks for."""

from pathlib import Path
from random import Random, SystemRandom

from flowgraphs.mac.initiator import Initiator
from flowgraphs.mac.responder import Responder
from flowgraphs.mac.sender import Bench
from flowgraphs.mac.station import Station
from radio_adapters.secret_file import read_key
from radio_adapters.spec import RadioSpec

ROLES: dict[str, type[Station]] = {"bench": Bench, "initiator": Initiator, "responder": Responder}


def make_station(spec: RadioSpec) -> Station:
    key = read_key(Path(spec.key_path)) if spec.key_path else None
    # Only an emulated bench can repeat its numbers safely, and then a seeded run repeats exactly.
    repeatable = (spec.frontend, spec.role, key) == ("emulated", "bench", None)
    return ROLES[spec.role](spec, key, Random(spec.seed) if repeatable else SystemRandom())
