"""Run as a script by any Python, to print what it has of GNU Radio as one JSON object.

Each entry is {"found": value} or {"error": text}. Only `--devices` touches hardware or a network.
"""

import ctypes
import ctypes.util
import importlib
import json
import os
import platform
import re
import runpy
import sys
from collections.abc import Callable
from pathlib import Path

ADDRESS_BYTES = 1024  # ample for a device's type, name, serial number and address


def gnuradio_version() -> str:
    from gnuradio import gr

    if int(gr.api_version()) < 10:
        raise RuntimeError(f"version {gr.version()} is older than 3.10")
    return str(gr.version())


def version_of(module: str) -> str:
    return str(importlib.import_module(module).__version__)


def modem_kernels() -> str:
    runpy.run_path(str(Path(__file__).parents[1] / "launch.py"))["load_packages"]()
    from flowgraphs.ofdm.kernels.binding import LIBRARIES

    if not LIBRARIES:
        raise RuntimeError("they are not compiled, so the modem is too slow for a real radio")
    return f"compiled, and in use ({list(LIBRARIES)[-1]})"


def uhd_version() -> str:
    from gnuradio import uhd

    return f"UHD {uhd.get_version_string()}"


def c_library(name: str) -> ctypes.CDLL:
    """A driver's library. GNU Radio has no working way to list devices itself."""
    beside_python = sorted(Path(sys.prefix, "lib").glob(f"lib{name}.*"))  # as conda has it
    path = str(beside_python[0]) if beside_python else ctypes.util.find_library(name)
    if path is None:
        raise OSError(f"lib{name} was not found")
    return ctypes.CDLL(path)


def radios_among(addresses: list[str]) -> list[str]:
    """SoapySDR also lists placeholders and sound cards, and uhd-soapysdr shows them to UHD."""
    return [each for each in addresses if not re.search(r"\bdriver=(null|audio)\b", each)]


def uhd_devices() -> list[str]:
    importlib.import_module("gnuradio.uhd")
    library, found, count = c_library("uhd"), ctypes.c_void_p(), ctypes.c_size_t()
    library.uhd_string_vector_make(ctypes.byref(found))
    if status := library.uhd_usrp_find(b"", ctypes.byref(found)):
        raise OSError(f"UHD's search ended with error {status}")
    library.uhd_string_vector_size(found, ctypes.byref(count))
    devices = [ctypes.create_string_buffer(ADDRESS_BYTES + 1) for _ in range(count.value)]
    for n, text in enumerate(devices):
        library.uhd_string_vector_at(
            found, ctypes.c_size_t(n), text, ctypes.c_size_t(ADDRESS_BYTES)
        )
    return radios_among([text.value.decode(errors="replace") for text in devices])


def soapy_version() -> str:
    return f"SoapySDR {importlib.import_module('SoapySDR').getLibVersion()}, for Python"


def soapy_modules() -> list[str]:
    modules, count = c_library("SoapySDR").SoapySDR_listModules, ctypes.c_size_t()
    modules.restype = ctypes.POINTER(ctypes.c_char_p)
    paths = modules(ctypes.byref(count))
    return [Path(os.fsdecode(path)).stem.removeprefix("lib") for path in paths[: count.value]]


def soapy_devices() -> list[str]:
    library, count = c_library("SoapySDR"), ctypes.c_size_t()
    search, describe = library.SoapySDRDevice_enumerateStrArgs, library.SoapySDRKwargs_toString
    search.restype = ctypes.POINTER(ctypes.c_void_p * 3)  # SoapySDRKwargs: size, keys, values
    describe.restype = ctypes.c_char_p
    devices = search(b"", ctypes.byref(count))
    return radios_among([describe(devices[n]).decode(errors="replace") for n in range(count.value)])


PARTS: dict[str, Callable[[], object]] = {
    "python": platform.python_version,
    "numpy": lambda: version_of("numpy"),
    "pyzmq": lambda: version_of("zmq"),
    "pyyaml": lambda: version_of("yaml"),
    "gnuradio": gnuradio_version,
    "gr-zeromq": lambda: importlib.import_module("gnuradio.zeromq").__name__,
    "modem kernels": modem_kernels,
    "gr-uhd": uhd_version,
    "gr-soapy": lambda: importlib.import_module("gnuradio.soapy").__name__,
    "SoapySDR": soapy_version,
    "soapy modules": soapy_modules,
}
SEARCHES = {"uhd devices": uhd_devices, "soapy devices": soapy_devices}


def attempt(look: Callable[[], object]) -> dict[str, object]:
    try:
        return {"found": look()}
    except Exception as error:
        return {"error": f"{type(error).__name__}: {error}"}


if __name__ == "__main__":
    with os.fdopen(os.dup(1), "w") as results:
        os.dup2(2, 1)  # Drivers log to standard output.
        parts = {**PARTS, **SEARCHES} if "--devices" in sys.argv else PARTS
        json.dump({name: attempt(look) for name, look in parts.items()}, results)
