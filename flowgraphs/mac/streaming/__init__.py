"""The streaming MAC: the stations take turns on the air, and nobody waits for an ACK.

    | gap | initiator: control, packets ... | responder: control, packets ... | next cycle
      only before a hop

The initiator plans the cycles, and announces them in its control frames. The responder takes its
timing from those, and transmits only in a turn that it has been given. See docs/mac.md.

A role (initiator.py, responder.py) moves through the states of states.py, and holds these parts:

    peer.py          the session, what the other station can do, and what it last reported
    schedule.py      whose turn it is, and on which channel; planner.py extends it
    turn_builder.py  the length of every frame, and what fits in a turn
    station.py       what both roles do with those: hear frames, and take turns (speaker.py)
"""

from flowgraphs.mac.streaming.mac import StreamingMac

__all__ = ["StreamingMac"]
