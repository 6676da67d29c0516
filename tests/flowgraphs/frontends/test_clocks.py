from unittest.mock import patch

import pytest

from flowgraphs.blocks.sample_sink import Restart
from flowgraphs.frontends.lead import Lead
from flowgraphs.frontends.sample_clock import SampleClock
from radio_adapters.turns import MAX_LEAD_S

RATE_HZ = 10e6
UNIX_S = 1_800_000_000  # A GPS-set clock, at which a double cannot tell two samples apart.


@pytest.fixture
def wall():
    with patch("time.monotonic", return_value=100.0) as monotonic:
        yield monotonic


def test_time_is_the_count_of_samples_with_the_gaps_that_the_device_reports(wall):
    clock = SampleClock(RATE_HZ)
    assert clock.take(1000, Restart((UNIX_S, 0.99))) == 0
    assert clock.take(1000, Restart((UNIX_S, 0.9901))) == 0  # as after a retune
    assert clock.take(1000, Restart((UNIX_S + 1, 0.0))) == 98_000
    assert clock.device_time(clock.next + 1) == (UNIX_S + 1, pytest.approx(100.1e-6, abs=1e-9))


def test_time_runs_on_when_the_devices_clock_is_set_back(wall):
    clock = SampleClock(RATE_HZ)
    clock.take(1000, Restart((50, 0.0)))
    assert clock.take(1000, Restart((7, 0.0))) == 0
    assert clock.device_time(clock.next) == (7, pytest.approx(100e-6))


def test_now_includes_samples_that_a_stalled_host_has_yet_to_read(wall):
    clock = SampleClock(RATE_HZ)
    clock.take(1000, Restart(None))
    wall.return_value += 5
    clock.take(1000, None)
    assert clock.now() == 1000 + 5 * RATE_HZ


def test_without_timestamps_an_overflows_gap_is_reckoned_on_the_hosts_clock(wall):
    clock = SampleClock(RATE_HZ)
    clock.take(1000, Restart(None))
    wall.return_value += 0.2
    assert clock.take(1000, Restart(None)) == 0.2 * RATE_HZ - 1000


def test_the_lead_grows_once_for_each_late_burst_and_shrinks_again():
    lead = Lead(1000, least_s=0.01)
    assert [lead.grow(now) for now in (0, 1, 2)] == [True, False, False]
    assert lead.at(2) == 13
    for now in range(100, 5000, 100):
        lead.at(now)
        lead.grow(now)
    assert lead.at(4900) == 1000 * MAX_LEAD_S
    assert lead.at(100_000) == 10


def test_the_lead_shrinks_faster_on_an_idle_link_than_on_a_busy_one():
    idle, busy = (Lead(1000, least_s=0.01, first_s=0.05) for _ in range(2))
    for now in range(0, 4000, 20):
        busy.note_traffic(now)
        leads = idle.at(now), busy.at(now)
    assert leads == (13, 34)
