"""What the parts of the streaming MAC know of the radio around them, and how they act on it."""

from collections.abc import Sequence
from typing import Protocol

from flowgraphs.mac.interface import Action


class Host(Protocol):
    """The attributes are those of `Mac`."""

    allowed: Sequence[int]
    accepting: bool
    wall_s: float
    deaf_until: int | None
    quiet_snr_db: float | None
    pause: int
    peer_snr_db: float | None
    is_linked: bool
    search_attempt: int | None

    def act(self, *actions: Action) -> None: ...
