"""Finding a Python that has GNU Radio, and starting the flowgraph on it."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from controller.config import Setup
from controller.config.radio_spec import radio_spec
from radio_adapters.spec import RadioSpec, encode_spec

LAUNCHER = Path(__file__).parents[2] / "flowgraphs" / "launch.py"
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
