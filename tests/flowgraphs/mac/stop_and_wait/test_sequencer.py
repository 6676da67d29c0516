from flowgraphs.mac.interface import Clock, Packet, Turn
from flowgraphs.mac.roles import make_mac
from radio_adapters.plan import Channel, Plan, Rate
from radio_adapters.spec import Band, RadioSpec

PLAN = Plan((Channel("a", 510e6), Channel("b", 530e6)), (Rate("qpsk-1/2", 0.5),), 1e6)


def test_a_tune_that_waits_for_a_turns_end_is_still_due_once_that_has_passed():
    """On the wall clock, the turn may end between a step and the question of when the next is."""
    mac = make_mac(RadioSpec(PLAN, Band(1e6, None), round_trip_s=10))
    mac.send(Packet(1, 1, 0, 0, b"x"), Clock(0, 0, 0))
    assert any(isinstance(action, Turn) for action in mac.take_actions())
    turn_end, later = mac.timer(Clock(0, 0, 0)), Clock(*[500_000] * 3)
    assert mac.timer(later) == turn_end < later.heard
    mac.step(later)
    assert mac.timer(later) > later.heard
