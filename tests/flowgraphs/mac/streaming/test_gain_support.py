"""What the MAC does for the gain loops: pauses, reports of the quiet SNR, and a search's pace."""

from dataclasses import replace
from itertools import product

import pytest

from flowgraphs.mac.interface import Pause, PowerReport
from radio_adapters.spec import Device
from tests.bed.air import FAST, MS, STATIONS, Air, other, spec_for


def watch(host, kind):
    """The actions of this kind that a station's MAC takes from now on."""
    seen, act = [], host.mac.act
    host.mac.act = lambda *actions: (
        seen.extend(each for each in actions if isinstance(each, kind)),
        act(*actions),
    )
    return seen


@pytest.mark.parametrize("role", STATIONS)
@pytest.mark.parametrize("busy", [(), STATIONS[:1], STATIONS[1:], STATIONS])
def test_a_pause_comes_soon_and_nobody_transmits_in_it(role, busy):
    air = Air()
    air.traffic = dict.fromkeys(busy, lambda: (0, FAST, 1400))
    air.meet()
    air.run(300)
    host = air.hosts[role]
    pauses, host.mac.pause = watch(host, Pause), 10 * MS
    air.run(300)
    ((start, end),) = ((time - host.shift for time in pause) for pause in pauses)
    assert end - start >= 10 * MS
    assert not [sent for sent in air.sent if sent.burst_start < end and start < sent.end]


@pytest.mark.parametrize("role", STATIONS)
def test_a_steady_snr_is_reported_seldom_a_change_at_once_and_only_to_who_asks(role):
    specs = {each: spec_for(each) for each in STATIONS}
    specs[role] = replace(specs[role], device=Device(tx_gain=70, power_control=True))
    air = Air(specs=specs)
    air.traffic = dict.fromkeys(STATIONS, lambda: (0, FAST, 1400))
    for host in air.hosts.values():
        host.mac.quiet_snr_db = 30
    air.meet()
    air.run(500)
    asked, unasked = (watch(air.hosts[each], PowerReport) for each in (role, other(role)))
    air.run(2000)
    assert 4 <= len(asked) <= 8
    air.hosts[other(role)].mac.quiet_snr_db = 20
    air.run_until(lambda: asked[-1] == PowerReport(20), patience_ms=150)
    assert not unasked


@pytest.mark.parametrize(("channels", "within_ms"), [({0, 1, 2}, 5000), ({1}, 20_000)])
def test_stations_meet_if_each_hears_at_only_one_of_three_gains(channels, within_ms):
    for needed in product(range(3), repeat=2):
        air = Air()

        def fate(sent, air=air, needed=needed):
            attempt = air.hosts[receiver := other(sent.role)].mac.search_attempt
            is_audible = attempt is None or attempt % 3 == needed[STATIONS.index(receiver)]
            return [0] * (is_audible and sent.channel in channels)

        air.fate = fate
        assert air.meet(patience_ms=30_000) < within_ms
