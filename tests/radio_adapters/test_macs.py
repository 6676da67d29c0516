from itertools import product
from typing import get_args

import pytest

from controller.config import load_setup
from radio_adapters.macs import MAC_TRAITS, MacName, Role


def test_every_mac_is_described_in_every_role():
    assert MAC_TRAITS.keys() == set(product(get_args(MacName), get_args(Role)))


@pytest.mark.parametrize(
    ("mac", "bandwidth", "batched"),
    [
        ("streaming", "4 MHz", True),
        ("streaming", "2 MHz", False),
        ("stop-and-wait", "4 MHz", False),
    ],
)
def test_only_a_schedule_on_a_wide_channel_is_batched(mac, bandwidth, batched):
    link = {"channels": ["510 MHz"], "bandwidth": bandwidth, "rates": ["qpsk-1/2"]}
    setup = load_setup(None, {"link": link, "radio": {"mac": mac}})
    assert setup.traits.wants_batching(setup.plan) == batched
