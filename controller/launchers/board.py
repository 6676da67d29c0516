"""Running the Lyrtech bridge that a config describes, in this process."""

from collections.abc import Callable

from controller.config import Setup
from radio_adapters.lyrtech import Driver
from radio_adapters.lyrtech.board import Board, load_driver
from radio_adapters.lyrtech.bridge import run_bridge
from radio_adapters.lyrtech.simulated import SIMULATED, SimulatedBoard
from radio_adapters.support.errors import InputError
from radio_adapters.support.logs import start_logging

FIXED_KEYS = ("adapter", "driver", "commands", "events")  # of `radio`, which a reload cannot change


def serve_board(setup: Setup, reread: Callable[[], Setup]) -> None:
    radio = setup.config.radio
    if radio.driver is None:
        raise InputError(f"radio.driver is missing: give package.module:Class, or {SIMULATED}")
    start_logging("bridge", setup.config.log.format)
    driver = None if radio.driver == SIMULATED else load_driver(radio.driver, setup.folder)

    def reloaded() -> Board:
        new = reread()
        for key in FIXED_KEYS:
            if getattr(new.config.radio, key) != getattr(radio, key):
                raise InputError(f"a new radio.{key} takes a restart")
        return _board(new.seeded(setup.seed), driver)

    run_bridge(_board(setup, driver), radio.commands, radio.events, reloaded)


def _board(setup: Setup, driver: Driver | None) -> Board:
    if setup.plan.modes:
        raise InputError("the link has MIMO modes, but a lyrtech driver is given none: remove them")
    if driver is None:
        driver = SimulatedBoard(setup.trace(), setup.seed)
    return Board(driver, setup.plan, setup.config.radio.driver_options)
