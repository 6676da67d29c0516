"""`linkpilot radio`: the flowgraph, or the bridge to a board."""

import sys
from dataclasses import replace
from typing import Annotated

import typer

from controller.cli.options import ConfigFile, Seed, given
from radio_adapters.support.errors import InputError, RunError
from radio_adapters.support.supervision import replace_process, stop_while_starting


def radio(
    config: ConfigFile,
    seed: Seed = None,
    # These two are for flowgraphs/process/fetch_spec.py, whose Python cannot read a config.
    print_spec: Annotated[bool, typer.Option("--print-spec", hidden=True)] = False,
    own_graph: Annotated[bool, typer.Option("--own-graph", hidden=True)] = False,
) -> None:
    """Run a config's GNU Radio flowgraph, or its Lyrtech bridge.

    Example: linkpilot radio emulated.yaml
    """
    stop_while_starting()
    from controller.config import load_setup
    from controller.config.radio_spec import own_graph_spec, radio_spec
    from controller.launchers.board import serve_board
    from controller.launchers.flowgraph import (
        HOW_TO_GET_IT,
        find_python,
        radio_command,
    )
    from radio_adapters.spec import encode_spec

    setup = load_setup(config, given(seed=seed))
    if setup.config.radio.adapter == "lyrtech":
        serve_board(setup, lambda: load_setup(config))
        return
    if setup.config.radio.adapter != "zeromq":
        raise InputError(
            f"{config}: the {setup.config.radio.adapter} adapter needs no radio process: "
            "use `linkpilot run` alone, or set radio.adapter to zeromq"
        )
    if print_spec:
        print(encode_spec(own_graph_spec(setup) if own_graph else radio_spec(setup)))
        return
    spec = replace(radio_spec(setup), origin=(sys.executable, str(config.absolute())))
    if (python := find_python(setup.config.radio.python)) is None:
        raise RunError(HOW_TO_GET_IT)
    # The flowgraph takes this process over, so that signals and supervisors reach it directly.
    replace_process(radio_command(python, spec))
