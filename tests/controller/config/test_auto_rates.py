from itertools import pairwise

import pytest

from controller.config import load_setup
from controller.config.plans import plan_from_trace
from controller.config.warnings import warnings_about
from radio_adapters.channels.loss_curves import snr_for
from radio_adapters.channels.trace_file import read_trace
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.support.errors import InputError
from radio_adapters.turns import TurnTiming
from radio_adapters.waveform import WAVEFORMS

MACS = "streaming", "stop-and-wait"


def setup_with(mac="streaming", **link):
    link = {"channels": ["915 MHz"], "bandwidth": "1 MHz"} | link
    return load_setup(None, {"link": link, "radio": {"mac": mac}})


def names(setup):
    return [rate.mcs for rate in setup.plan.rates]


@pytest.mark.parametrize("waveform", WAVEFORMS)
def test_the_ladder_runs_from_the_most_robust_to_the_fastest_with_no_dominated_step(waveform):
    setup = setup_with(rates="auto", waveform=waveform)
    timing = TurnTiming(setup.plan, keyed=False)
    merits = {
        name: (snr_for(mcs, 0.9, waveform), timing.rate_mbps(mcs))
        for name, mcs in MCS_BY_NAME.items()
    }
    steps = [merits[name] for name in names(setup)]
    assert steps[0][0] == min(snr_db for snr_db, _ in merits.values())
    assert steps[-1][1] == max(mbps for _, mbps in merits.values())
    assert all(0.5 < higher[0] - lower[0] < 4 for lower, higher in pairwise(steps))
    for snr_db, mbps in steps:
        assert not [name for name, (db, m) in merits.items() if db < snr_db and m >= mbps]


def test_streaming_needs_no_rates_and_stop_and_wait_is_told_of_auto():
    assert setup_with().plan == setup_with(rates="Auto").plan
    assert names(setup_with("stop-and-wait", rates="auto")) == names(setup_with())
    with pytest.raises(InputError, match=r"link\.rates is missing.*auto"):
        setup_with("stop-and-wait")


@pytest.mark.parametrize("mac", MACS)
@pytest.mark.parametrize("waveform", WAVEFORMS)
def test_any_mcs_may_be_listed_together(mac, waveform):
    setup = setup_with(mac, rates=list(MCS_BY_NAME), waveform=waveform)
    assert all(lower < higher for lower, higher in pairwise(setup.plan.rates_mbps))
    assert "16qam-3/4-ldpc" in names(setup)


@pytest.mark.parametrize("mac", MACS)
def test_of_two_that_are_equally_fast_the_weaker_is_left_out_with_a_warning(mac):
    setup = setup_with(mac, rates=["64qam-1/2", "16qam-3/4", "qpsk-1/2"])
    assert names(setup) == ["qpsk-1/2", "16qam-3/4"]
    (warning,) = warnings_about(setup.plan, setup.config)
    assert warning.startswith("64qam-1/2 is left out")


def test_a_stored_traces_rates_keep_the_names_that_releases_gave_them(tmp_path):
    rows = "".join(f"0,a,{mbps},1\n" for mbps in (1, 2, 3, 4))
    (path := tmp_path / "trace.csv").write_text("time_s,channel,rate_mbps,success\n" + rows)
    given = [rate.mcs for rate in plan_from_trace(read_trace(path)).rates]
    assert given == ["bpsk-3/4", "qpsk-3/4", "16qam-3/4", "64qam-3/4"]
