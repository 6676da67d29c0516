"""What a real device adds to a link is told to the policy, and to the user."""

import pytest

from controller.config import load_setup
from controller.config.costs import with_measurements
from controller.config.warnings import warnings_about
from radio_adapters.radio import Readings
from radio_adapters.support.errors import InputError
from radio_adapters.turns import USUAL_LEAD_S


def setup_with(channels=(905e6, 925e6), bandwidth=1e6, device=(), **radio):
    link = {"channels": list(channels), "bandwidth": bandwidth, "rates": ["qpsk-1/2"]}
    radio = {"frontend": "uhd", "device": {"tx_gain": 0} | dict(device)} | radio
    return load_setup(None, {"link": link, "radio": radio})


def warnings(setup):
    return "\n".join(warnings_about(setup.plan, setup.config))


def test_a_stop_and_wait_packet_costs_a_lead_until_the_device_has_been_timed():
    setup = setup_with()
    assert setup.plan.overhead_s == USUAL_LEAD_S
    plan = with_measurements(setup.plan, setup.config, Readings(tune_s=0.05, answer_s=0.03))
    assert (plan.retune_s, plan.overhead_s) == pytest.approx((0.05, 0.03))


def test_a_stated_settling_time_is_never_shortened():
    setup = setup_with(device={"settling": 0.02})
    assert with_measurements(setup.plan, setup.config, Readings(tune_s=0.001)).retune_s == 0.02


def test_a_device_under_stop_and_wait_is_pointed_to_streaming():
    assert "with radio.mac: streaming it could carry" in warnings(setup_with())
    assert not warnings(setup_with(mac="streaming"))


def test_channels_too_narrow_for_ordinary_crystals_draw_a_warning():
    station = {"mac": "streaming", "role": "initiator"}
    assert "crystals" in warnings(setup_with([5800e6], 100e3, **station))
    assert not warnings(setup_with([2412e6], 1e6, **station))


@pytest.mark.parametrize(
    ("device", "reason"),
    [
        ({"args": "driver=hackrf"}, "cannot receive while it transmits"),
        ({"agc": True, "rx_gain": 10}, "keep one"),
    ],
)
def test_what_cannot_work_is_refused_with_the_reason(device, reason):
    with pytest.raises(InputError, match=reason):
        setup_with(device=device, frontend="soapy")


@pytest.mark.parametrize("loop", [{"rx_gain": "auto"}, {"power_control": True}])
@pytest.mark.parametrize("radio", [{"role": "initiator"}, {"mac": "streaming"}])
def test_a_gain_loop_needs_two_streaming_stations(loop, radio):
    with pytest.raises(InputError, match="works between two streaming stations"):
        setup_with(device=loop, **radio)
    setup_with(device=loop, mac="streaming", role="responder")


@pytest.mark.parametrize(
    ("device", "reason"),
    [
        ({"rx_gain": "automatic"}, "such as 20 dB, or auto"),
        ({"rx_gain": "auto", "agc": True}, "keep one"),
        ({"power_control": True, "tx_gain": None}, "tx_gain"),
    ],
)
def test_a_gain_loop_that_is_set_wrongly_is_refused_with_the_reason(device, reason):
    with pytest.raises(InputError, match=reason):
        setup_with(device=device, mac="streaming", role="initiator")
