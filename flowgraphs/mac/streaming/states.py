"""The states of the two stations, and everything that changes them."""

from collections.abc import Mapping
from enum import Enum, auto


class State(Enum):
    SEARCHING = auto()  # There is no session. The initiator calls, and the responder scans.
    ANSWERING = auto()  # The responder has answered a call, and waits for the session to begin.
    LINKED = auto()
    FALLING_BACK = auto()  # The session goes on, but on the channels of fallback.py, in turn.


class Event(Enum):
    CALL = auto()
    ANSWER = auto()
    CONTROL = auto()  # a control frame
    FALLBACK = auto()  # one that says that the initiator is falling back
    SILENCE = auto()  # The other station has not been heard for longer than this state allows.


Table = Mapping[tuple[State, Event], State]

# A frame whose event has no row in the present state is rejected.
INITIATOR: Table = {
    (State.SEARCHING, Event.ANSWER): State.LINKED,
    (State.LINKED, Event.CONTROL): State.LINKED,
    (State.LINKED, Event.SILENCE): State.FALLING_BACK,
    (State.FALLING_BACK, Event.CONTROL): State.LINKED,
    (State.FALLING_BACK, Event.SILENCE): State.SEARCHING,
}
RESPONDER: Table = {
    (State.SEARCHING, Event.CALL): State.ANSWERING,
    (State.ANSWERING, Event.CALL): State.ANSWERING,
    (State.ANSWERING, Event.CONTROL): State.LINKED,
    (State.ANSWERING, Event.FALLBACK): State.FALLING_BACK,
    (State.ANSWERING, Event.SILENCE): State.SEARCHING,
    (State.LINKED, Event.CONTROL): State.LINKED,
    (State.LINKED, Event.FALLBACK): State.FALLING_BACK,
    (State.LINKED, Event.SILENCE): State.FALLING_BACK,
    (State.FALLING_BACK, Event.CONTROL): State.LINKED,
    (State.FALLING_BACK, Event.FALLBACK): State.FALLING_BACK,
    (State.FALLING_BACK, Event.CALL): State.ANSWERING,
    (State.FALLING_BACK, Event.SILENCE): State.SEARCHING,
}


class StateMachine:
    """A *meeting* is each entry into LINKED. After the first, all other states count as apart."""

    def __init__(self, table: Table) -> None:
        self.state = State.SEARCHING
        self.since = 0  # when it entered that state
        self.meetings = self.apart = 0
        self._table = table
        self._counted_until = 0

    def allows(self, event: Event) -> bool:
        return (self.state, event) in self._table

    def fire(self, event: Event, now: int) -> bool:
        """True if the state changes."""
        self.count_time(now)
        before, self.state = self.state, self._table[self.state, event]
        if self.state is before:
            return False
        self.since = now
        self.meetings += self.state is State.LINKED
        return True

    def count_time(self, now: int) -> None:
        if self.meetings and self.state is not State.LINKED:
            self.apart += now - self._counted_until
        self._counted_until = now
