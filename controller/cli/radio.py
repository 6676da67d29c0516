"""`linkpilot radio`: the flowgraph."""

import os

from controller.cli.options import ConfigFile, Seed, given
from radio_adapters.errors import InputError, RunError


def radio(config: ConfigFile, seed: Seed = None) -> None:
    """Run the GNU Radio flowgraph that a config describes.

    Example: linkpilot radio deploy/examples/emulated.yaml
    """
    from controller.config import load_setup
    from controller.radio_process import HOW_TO_GET_IT, find_python, radio_command, radio_spec

    setup = load_setup(config, given(seed=seed))
    if setup.config.radio.adapter != "zeromq":
        raise InputError(
            f"{config}: the {setup.config.radio.adapter} adapter needs no radio process: "
            "use `linkpilot run` alone, or set radio.adapter to zeromq"
        )
    spec = radio_spec(setup)
    if (python := find_python(setup.config.radio.python)) is None:
        raise RunError(HOW_TO_GET_IT)
    # The flowgraph takes this process over, so that signals and supervisors reach it directly.
    os.execv(python, radio_command(python, spec))
