"""Cheaper calls from GNU Radio's scheduler into Python blocks: a device makes 2,000 a second."""

import ctypes
from typing import Any

import numpy as np
from gnuradio.gr import gateway
from numpy.typing import NDArray

_Memory: Any = ctypes.c_char * (2**31 - 1)  # a window on any buffer; nothing is allocated


def keep_thread_state() -> bool:
    """For a block's `start`, which runs on that block's thread.

    Unless something holds on to it, Python builds the thread's state for every call, maps a
    stack for it, and tears both down again.
    """
    ctypes.pythonapi.PyGILState_Ensure()
    return True


def speed_up_buffers() -> None:
    """GNU Radio defines a new class each time that it shows a buffer to a `work` method."""
    gateway.pointer_to_ndarray = _array_at


def _array_at(address: int, dtype: np.dtype[Any], count: int) -> NDArray[Any]:
    return np.frombuffer(_Memory.from_address(address), dtype, count)
