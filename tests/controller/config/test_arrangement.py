import pytest

from controller.config import load_setup
from controller.config.radio_spec import radio_spec
from radio_adapters.spec import Band
from radio_adapters.support.errors import InputError

NEAR = {"channels": [602e6, 603e6, 605e6], "bandwidth": 1e6, "rates": "testbed"}
FAR = NEAR | {"channels": [510e6, 600e6]}


def spec(link, frontend="uhd", role="bench", **device):
    radio = {"frontend": frontend, "role": role, "device": {"tx_gain": 0} | device}
    return radio_spec(load_setup(None, {"link": link, "radio": radio}))


def test_channels_that_fit_in_one_band_hop_for_free():
    near = spec(NEAR)
    assert (near.band, near.plan.retune_s) == (Band(5e6, 603.5e6), 0)


@pytest.mark.parametrize(("link", "device"), [(FAR, {}), (NEAR, {"sample_rate": "4 MHz"})])
def test_otherwise_a_hop_costs_the_settling_time(link, device):
    far = spec(link, settling="12 ms", **device)
    assert (far.band.centre_hz, far.plan.retune_s) == (None, 0.012)


def test_two_stations_pay_for_the_ack_and_the_announcement():
    plan = spec(FAR, "emulated", "initiator").plan
    assert plan.announce_s == 2 * plan.overhead_s > 0
    assert plan.effective_mbps[0] < plan.rates_mbps[0]


@pytest.mark.parametrize(
    ("device", "complaint"),
    [({"tx_gain": None}, "tx_gain is missing"), ({"sample_rate": 2.5e6}, "such as 3 MHz")],
)
def test_a_device_section_that_cannot_work_is_refused(device, complaint):
    with pytest.raises(InputError, match=complaint):
        spec(NEAR, **device)
