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
from controller.doctor.packages import Package, conda_prefix_of, find_tool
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
# Each part, the front end that needs it (None for all of them), its package, and its fix, in which
# {} is the command that installs that package.
PARTS = {
    "numpy": (None, Package("python3-numpy", "numpy"), "{}"),
    "pyzmq": (None, Package("python3-zmq", "pyzmq"), "{}"),
    "pyyaml": (None, Package("python3-yaml", "pyyaml"), "{}"),
    "modem kernels": (
        None,
        Package("gcc libc6-dev", "c-compiler"),
        "{}, and install linkpilot again",
    ),
    "gr-zeromq": (None, Package("gnuradio", "gnuradio-zeromq"), "{}"),
    "gr-uhd": ("uhd", Package("gnuradio", "gnuradio-uhd"), "{}"),
    "gr-soapy": ("soapy", Package("gnuradio", "gnuradio-soapy"), "{}"),
    "SoapySDR": ("soapy", Package("python3-soapysdr", "soapysdr"), "{}"),
    "soapy modules": (
        "soapy",
        Package("soapysdr-module-lms7", "soapysdr-module-lms7"),
        "install your device's, as in {}",
    ),
    "uhd devices": ("uhd", None, "check its cable and power, and an Ethernet USRP's subnet"),
    "soapy devices": ("soapy", None, "check its cable, its Soapy module and your right to open it"),
}
COMPANION = Package("gnuradio", "gnuradio-grc")
SEE_BELOW = "plug it in, and follow the lines below on its module, firmware and access"
# A radio runs without these: the first is for speed, and the others are for GNU Radio Companion.
OPTIONAL = {"modem kernels", "pyyaml", "gr-zeromq", "gr-soapy"}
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
        yield from _check_parts(parts, radio, needed, conda_prefix_of(python))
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
                parts[name] = {"error": f"none found: {fault.cause}", "fix": SEE_BELOW}
    return parts


def _without_gnuradio(python: str, parts: Parts) -> Finding:
    error, numpy = str(parts["gnuradio"]["error"]), str(parts["numpy"].get("found"))
    detail = f"{python}: {' '.join(error.split()):.200}"
    if numpy.startswith("2.") and error.startswith(("ImportError", "AttributeError")):
        fix = "GNU Radio may be built for NumPy 1: install 'numpy<2' for that Python"
        return Finding("python", "note", f"{detail} (it has NumPy {numpy})", fix)
    prefix = conda_prefix_of(python)
    install = Package("gnuradio", "gnuradio").install(prefix) if prefix else INSTALL
    return Finding("python", "note", detail, f"none, if another has it; else {install}")


def _check_parts(
    parts: Parts, radio: RadioSection, needed: bool, conda_prefix: Path | None
) -> Iterator[Finding]:
    for name, (frontend, package, fix) in PARTS.items():
        if name not in parts:
            continue
        if found := parts[name].get("found"):
            yield Finding(name, "ok", found if isinstance(found, str) else "; ".join(found))
        else:
            detail = str(parts[name].get("error", "none found"))
            stops = needed and frontend in (None, radio.frontend) and name not in OPTIONAL
            fix = fix.format(package and package.install(conda_prefix))
            yield lacking(name, detail, str(parts[name].get("fix", fix)), needed=stops)


def _check_grcc(python: str) -> Finding:
    if path := find_tool("grcc", python):
        return Finding("grcc", "ok", path)
    detail = "not found; only .grc flowgraphs need it"
    return Finding("grcc", "note", detail, COMPANION.install(conda_prefix_of(python)))
