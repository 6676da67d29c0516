"""The streaming MAC as the transceiver sees it. It queues packets, and a role does the rest."""

from collections.abc import Callable
from random import Random

from flowgraphs.mac.interface import Action, Clock, Mac, Packet, RejectedFrameError, RxFrame
from flowgraphs.mac.streaming.bench import Bench
from flowgraphs.mac.streaming.fields import OWN_ABILITIES, Ability
from flowgraphs.mac.streaming.frames import Framer
from flowgraphs.mac.streaming.initiator import Initiator
from flowgraphs.mac.streaming.responder import Responder
from flowgraphs.mac.streaming.role import Parts, Role
from flowgraphs.mac.streaming.send_queue import SendQueue
from flowgraphs.mac.streaming.tuning import Tuning
from flowgraphs.mac.streaming.turn_builder import TurnBuilder
from radio_adapters.spec import RadioSpec

ROLES: dict[str, Callable[[Parts], Role]] = {
    "bench": Bench,
    "initiator": Initiator,
    "responder": Responder,
}


class StreamingMac(Mac):
    def __init__(self, spec: RadioSpec, key: bytes | None, random: Random) -> None:
        super().__init__(len(spec.plan.channels))
        timing, retunes = spec.turn_timing, spec.band.retunes
        queue, tuning = SendQueue(self, timing, retunes), Tuning(self, retunes, timing.settle)
        builder = TurnBuilder(timing, from_initiator=spec.role == "initiator")
        framer, abilities = Framer(spec, key), OWN_ABILITIES
        if spec.device.power_control:
            abilities |= Ability.POWER_CONTROL
        self._parts = Parts(self, timing, framer, queue, builder, tuning, random, abilities)
        self._role = ROLES[spec.role](self._parts)

    @property
    def sessions(self) -> int | None:
        return self._role.meetings

    @property
    def apart(self) -> int:
        return self._role.apart

    @property
    def hop(self) -> int | None:
        return self._role.hop

    def act(self, *actions: Action) -> None:
        self._actions += actions

    def send(self, packet: Packet, clock: Clock) -> None:
        self._parts.queue.add(packet, clock.heard)

    def hear(self, frame: RxFrame, clock: Clock) -> str | None:
        try:
            self._role.hear(self._parts.framer.kind_of(frame.data), frame, clock)
        except RejectedFrameError as rejection:
            self.ignored[str(rejection)] += 1
            return str(rejection)
        return None

    def step(self, clock: Clock) -> None:
        self._parts.queue.weed(clock.lead)
        self._role.step(clock)

    def timer(self, clock: Clock) -> int:
        return clock.heard + self._parts.timing.tick

    def wanted(self, clock: Clock) -> int:
        return self._role.wanted(clock)

    def airtime(self, packet: Packet) -> int:
        return self._parts.timing.packet(packet.rate, len(packet.payload))
