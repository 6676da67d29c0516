"""A key either does something, or draws a warning from `check`."""

import pytest

from controller.config import load_setup
from controller.config.radio_spec import radio_spec
from controller.config.warnings import warnings_about

LINK = {"channels": [510e6], "rates": ["qpsk-1/2"]}
DEVICE = {"frontend": "uhd", "device": {"tx_gain": 0}}
BOARD = {"adapter": "lyrtech", "driver": "simulated"}


def setup_with(radio):
    return load_setup(None, {"link": LINK, "radio": radio})


def draws_a_warning(key, setup):
    return any(
        each.startswith(f"radio.{key} ") for each in warnings_about(setup.plan, setup.config)
    )


@pytest.mark.parametrize(
    ("key", "value", "radio"),
    [
        ("in_flight", 2, {"role": "responder"}),
        ("in_flight", 8, {"mac": "streaming"}),
        ("round_trip", 0.2, {}),
        ("round_trip", 0.2, {"adapter": "loopback", "role": "initiator"}),
        ("round_trip", 0.2, BOARD),
        ("realtime", True, DEVICE),
        ("realtime", False, DEVICE | {"mac": "streaming"}),
        ("realtime", True, BOARD),
        ("realtime", True, {"role": "responder"}),
    ],
)
def test_a_key_that_does_nothing_draws_a_warning(key, value, radio):
    assert draws_a_warning(key, setup_with(radio | {key: value}))
    assert not draws_a_warning(key, setup_with(radio))


@pytest.mark.parametrize(
    ("key", "value", "radio", "effect"),
    [
        ("in_flight", 8, {"role": "responder"}, lambda setup: setup.in_flight),
        ("round_trip", 0.2, {"role": "initiator"}, lambda setup: radio_spec(setup).round_trip_s),
        ("round_trip", 0.2, DEVICE, lambda setup: radio_spec(setup).round_trip_s),
        ("realtime", True, {}, lambda setup: radio_spec(setup).paced),
    ],
)
def test_a_key_that_works_draws_none(key, value, radio, effect):
    setup = setup_with(radio | {key: value})
    assert effect(setup) == value != effect(setup_with(radio))
    assert not draws_a_warning(key, setup)
