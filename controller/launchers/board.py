"""Running the Lyrtech bridge that a config describes, in this process."""

from collections.abc import Callable

from controller.config import Setup
from radio_adapters.lyrtech import Driver
from radio_adapters.lyrtech.board import Board, load_driver
from radio_adapters.lyrtech.bridge import run_bridge
from radio_adapters.lyrtech.simulated import SIMULATED, SimulatedBoard
from radio_adapters.plan import Plan
from radio_adapters.support.errors import InputError
from radio_adapters.support.logs import start_logging


def serve_board(setup: Setup, reread: Callable[[], Plan]) -> None:
    settings = setup.config.radio
    if setup.plan.modes:
        raise InputError("the link has MIMO modes, but a lyrtech driver is given none: remove them")
    start_logging("bridge", setup.config.log.format)
    board = Board(_driver(setup), settings.driver_options)
    run_bridge(board, setup.plan, settings.commands, settings.events, reread)


def _driver(setup: Setup) -> Driver:
    name = setup.config.radio.driver
    if name is None:
        raise InputError(f"radio.driver is missing: give package.module:Class, or {SIMULATED}")
    if name == SIMULATED:
        return SimulatedBoard(setup.trace(), setup.seed)
    return load_driver(name, setup.folder)
