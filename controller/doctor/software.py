"""Which Python has GNU Radio, and what it has beside. Each is probed in a process of its own."""

import json
import platform
import shutil
import subprocess
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from controller.config.schema import RadioSection
from controller.doctor.devices import Installation, check_devices
from controller.doctor.finding import Finding, lacking
from controller.launchers.flowgraph import (
    IMPORT_TIMEOUT_S,
    LAUNCHER,
    PYTHON_SETTING,
    python_candidates,
)
from radio_adapters.support.driver_faults import recognise_fault
from radio_adapters.support.errors import RunError

Parts = dict[str, dict[str, str | list[str]]]  # what the probe prints

PROBE = LAUNCHER.parent / "process" / "probe.py"
INSTALL = "`apt install gnuradio` or `conda install -c conda-forge gnuradio`"
CHOOSE = f"set radio.python or {PYTHON_SETTING} to the Python that has GNU Radio"
# Each part, the front end that needs it (None for all of them), and its fix.
PARTS = {
    "numpy": (None, "`apt install python3-numpy` or `conda install numpy`"),
    "pyzmq": (None, "`apt install python3-zmq` or `conda install pyzmq`"),
    "pyyaml": (None, "`apt install python3-yaml` or `conda install pyyaml`"),
    "modem kernels": (None, "`apt install gcc libc6-dev`, and install linkpilot again"),
    "gr-zeromq": (None, INSTALL),
    "gr-uhd": ("uhd", INSTALL),
    "gr-soapy": ("soapy", INSTALL),
    "soapy modules": ("soapy", "install your device's, as in `apt install soapysdr-module-hackrf`"),
    "uhd devices": ("uhd", "check its cable and power, and an Ethernet USRP's subnet"),
    "soapy devices": ("soapy", "check its cable, its Soapy module, and your right to open it"),
}
# A radio runs without these: the first is for speed, and the others are for GNU Radio Companion.
OPTIONAL = {"modem kernels", "pyyaml", "gr-zeromq"}
SEARCHES = {"uhd devices", "soapy devices"}


def check_software(radio: RadioSection, devices: bool) -> Iterator[Finding]:
    needed = radio.adapter == "zeromq"
    yield Finding(
        "linkpilot", "ok", f"{version('linkpilot')} on Python {platform.python_version()}"
    )
    candidates = python_candidates(radio.python)
    for python in dict.fromkeys(shutil.which(name) or name for name in candidates):
        try:
            parts = _probe(python)
        except RunError as error:
            yield Finding("python", "note", f"{python}: {error}", CHOOSE)
            continue
        if "error" in parts["gnuradio"]:
            yield _without_gnuradio(python, parts)
            continue
        yield Finding("python", "ok", f"{python} ({parts['python']['found']}) has GNU Radio")
        yield Finding("gnuradio", "ok", str(parts["gnuradio"]["found"]))
        parts = _probe(python, "--devices") if devices else parts
        yield from _check_parts(parts, radio, needed)
        uhd, modules = (parts[name].get("found", "") for name in ("gr-uhd", "soapy modules"))
        yield from check_devices(radio, Installation(Path(python), str(uhd), list(modules)))
        yield _check_grcc(python)
        return
    yield lacking("gnuradio", "no Python has 3.10", f"{INSTALL}, or {CHOOSE}", needed=needed)


def _probe(python: str, *options: str) -> Parts:
    command = [python, str(PROBE), *options]
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=IMPORT_TIMEOUT_S
        )
    except OSError as error:
        raise RunError(error.strerror) from None
    except subprocess.TimeoutExpired:
        raise RunError(f"the probe gave no answer in {IMPORT_TIMEOUT_S} s") from None
    try:
        parts: Parts = json.loads(done.stdout)
    except ValueError:
        last_words = "".join(done.stderr.decode(errors="replace").splitlines()[-1:]) or "no output"
        raise RunError(f"the probe ended with status {done.returncode}: {last_words}") from None
    # A driver whose search fails reports no devices, and gives the cause only in its output.
    if fault := recognise_fault(done.stderr.decode(errors="replace")):
        for name in SEARCHES & parts.keys():
            if not parts[name].get("found"):
                parts[name] = {"error": f"none found: {fault.cause}", "fix": fault.fix}
    return parts


def _without_gnuradio(python: str, parts: Parts) -> Finding:
    error, numpy = str(parts["gnuradio"]["error"]), str(parts["numpy"].get("found"))
    detail = f"{python}: {' '.join(error.split()):.200}"
    if numpy.startswith("2.") and error.startswith(("ImportError", "AttributeError")):
        fix = "GNU Radio may be built for NumPy 1: install 'numpy<2' for that Python"
        return Finding("python", "note", f"{detail} (it has NumPy {numpy})", fix)
    return Finding("python", "note", detail, f"none, if another has it; else {INSTALL}")


def _check_parts(parts: Parts, radio: RadioSection, needed: bool) -> Iterator[Finding]:
    for name, (frontend, fix) in PARTS.items():
        if name not in parts:
            continue
        if found := parts[name].get("found"):
            yield Finding(name, "ok", found if isinstance(found, str) else "; ".join(found))
        else:
            detail = str(parts[name].get("error", "none found"))
            stops = needed and frontend in (None, radio.frontend) and name not in OPTIONAL
            yield lacking(name, detail, str(parts[name].get("fix", fix)), needed=stops)


def _check_grcc(python: str) -> Finding:
    if path := shutil.which("grcc", path=Path(python).parent) or shutil.which("grcc"):
        return Finding("grcc", "ok", path)
    return Finding("grcc", "note", "not found; only .grc flowgraphs need it", INSTALL)
