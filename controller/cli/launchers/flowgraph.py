"""Finding a Python that has GNU Radio, and starting the flowgraph on it."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from controller.config import Setup
from controller.config.conflicts import check_modem
from controller.config.costs import costs_of, round_trip_s
from controller.config.plans import band_for
from radio_adapters.spec import Band, RadioSpec, encode_spec
from radio_adapters.support.errors import InputError

LAUNCHER = Path(__file__).parents[3] / "flowgraphs" / "launch.py"
PYTHON_SETTING = "LINKPILOT_GNURADIO_PYTHON"
HOW_TO_GET_IT = (
    "GNU Radio 3.10 was not found. Install it with `apt install gnuradio` or "
    f"`conda install -c conda-forge gnuradio`, or set {PYTHON_SETTING} to the Python that has it"
)
IMPORT_TIMEOUT_S = 60  # a cold import from a slow disk
STOP_TIMEOUT_S = 3


def python_candidates(setting: str | None) -> list[str]:
    """The setting if there is one, else this Python, else the system's."""
    setting = setting or os.environ.get(PYTHON_SETTING)
    return [setting] if setting else [sys.executable, "/usr/bin/python3", "python3"]


def find_python(setting: str | None) -> str | None:
    paths = filter(None, map(shutil.which, python_candidates(setting)))
    return next(filter(_has_gnuradio, paths), None)


def _has_gnuradio(python: str) -> bool:
    probe = [python, "-c", "from gnuradio import gr; assert int(gr.api_version()) >= 10"]
    try:
        return subprocess.run(probe, capture_output=True, timeout=IMPORT_TIMEOUT_S).returncode == 0
    except (OSError, subprocess.TimeoutExpired):
        return False


def radio_spec(setup: Setup, parent_pid: int | None = None) -> RadioSpec:
    settings = setup.config.radio
    check_modem(setup.plan)
    # Users' traffic comes in real time, so a schedule must not run ahead of the wall clock.
    usually_paced = setup.traits.keeps_schedule and setup.config.traffic.kind != "saturate"
    return RadioSpec(
        plan=setup.plan,
        band=band_for(setup.plan, settings.device.sample_rate),
        round_trip_s=round_trip_s(setup.plan, setup.config),
        round_trip_is_stated=settings.round_trip is not None,
        commands=settings.commands,
        events=settings.events,
        frontend=settings.frontend,
        device=settings.device,
        mac=settings.mac,
        role=settings.role,
        link_id=settings.link_id,
        key_path=str(setup.path(settings.key_file)) if settings.key_file else None,
        needs_grant=setup.config.spectrum.kind != "static",
        latency_s=costs_of(setup.config).latency_s(setup.config),
        paced=usually_paced if settings.realtime is None else settings.realtime,
        air_socket=settings.air_socket,
        seed=setup.seed,
        air=setup.air,
        trace_path=str(setup.path(settings.trace)) if settings.trace else None,
        log_format=setup.config.log.format,
        parent_pid=parent_pid,
    )


def own_graph_spec(setup: Setup) -> RadioSpec:
    """For a user's flowgraph, which has no front end of ours and samples one channel at a time."""
    if setup.traits.keeps_schedule:
        raise InputError(
            "radio.mac: the Companion blocks have no sample clock, so they cannot stream: "
            "use stop-and-wait, or `linkpilot radio`"
        )
    if setup.plan.waveform != "short":
        raise InputError("link.waveform: the Companion blocks have only the short waveform")
    spec = radio_spec(setup.changed(radio={"frontend": None}))
    return replace(spec, band=Band(setup.plan.bandwidth_hz, centre_hz=None))


def radio_command(python: str, spec: RadioSpec) -> list[str]:
    return [python, str(LAUNCHER), encode_spec(spec)]


@contextmanager
def running_radio(python: str, setup: Setup) -> Iterator["subprocess.Popen[bytes]"]:
    """The flowgraph as a child, which ends with the block, or with this process if that dies."""
    command = radio_command(python, radio_spec(setup, os.getpid()))
    # A session of its own keeps Ctrl-C from it, so that the daemon is the first to stop.
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, start_new_session=True)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(STOP_TIMEOUT_S)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
