"""The gain loops' decisions, with no air."""

from random import Random
from types import SimpleNamespace

import pytest

from flowgraphs.frontends.faults import Faults
from flowgraphs.mac.interface import Clock, Pause
from flowgraphs.mac.streaming import StreamingMac
from flowgraphs.transceiver.gains import Gains
from flowgraphs.transceiver.power_control import PowerControl
from flowgraphs.transceiver.receive_gain import ReceiveGain
from radio_adapters.spec import Device
from tests.bed.air import MS, spec_for


def test_visits_to_a_weaker_channel_leave_the_receivers_gain_alone():
    loop = ReceiveGain(0, 76)
    for turn in range(100):
        channel, level_dbfs = (1, -45) if turn % 5 > 2 else (0, -20)
        loop.hear(channel, level_dbfs, 38)
        assert loop.wanted_db == 38
    loop.hear(1, -45, 38)
    assert loop.wanted_db == 61


def test_power_serves_the_troughs_of_a_fast_fade_and_does_not_follow_it():
    loop, gains_db = PowerControl(spec_for("initiator").plan, 0, 76), []
    for turn in range(100):
        loop.hear(loop.wanted_db - 20 - 12 * (turn % 10 == 0), loop.wanted_db, 0.05 * turn)
        gains_db.append(loop.wanted_db)
    assert len(set(gains_db[11:])) == 1
    assert 25 < gains_db[-1] - 32 < 32


@pytest.mark.parametrize("late_ms", [0, 8])
def test_a_gain_waits_for_its_pause_and_losses_are_faults_if_the_host_is_late_to_it(late_ms):
    spec = spec_for("initiator", device=Device(tx_gain=70, rx_gain="auto", power_control=True))
    mac, settings, faults = StreamingMac(spec, None, Random(0)), {}, Faults()
    device = {"gain_range_db": lambda _: (0, 76), "set_gain": settings.__setitem__}
    gains = Gains(spec, SimpleNamespace(faults=faults, **device), mac)

    def step(ms):
        gains.step(Clock(ms * MS, (ms + 5) * MS, (ms + 10) * MS))

    mac.is_linked = True
    gains.hear_report(35, Clock(0, 0, 0))
    step(0)
    gains.pause = Pause(20 * MS, 20 * MS + mac.pause)
    step(19)
    assert not settings
    step(20 + late_ms)
    assert settings == {"rx": 38, "tx": pytest.approx(63, abs=2)}
    assert (faults.deaf_until is not None) == bool(late_ms)
    assert bool(faults.during(0, 40 * MS)) == bool(late_ms)
