"""What the radio process is told, once the daemon's side has validated the config."""

from dataclasses import dataclass

from radio_adapters.channels.air import Air
from radio_adapters.plan import Plan


@dataclass(frozen=True)
class RadioSpec:
    """Pickled between two interpreters, so it holds plain values and no NumPy arrays."""

    plan: Plan
    commands: str
    events: str
    seed: int
    air: Air
    trace_path: str | None  # replayed in place of `air`
    parent_pid: int | None = None  # the radio stops when this process is gone
