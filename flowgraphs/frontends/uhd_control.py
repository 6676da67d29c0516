"""A USRP's tunes and gains, through UHD's C interface to the device that gr-uhd has opened.

gr-uhd's own ways will not do while the device streams. A method holds the interpreter, and so stops
the receiver, for as long as a tune takes. A message that fails ends its block's thread for good.
"""

import ctypes
import importlib
from ctypes import byref, c_char_p, c_double, c_int, c_size_t, c_void_p

AUTO, MANUAL = ord("A"), ord("M")  # uhd_tune_request_policy_t
CHANNEL = c_size_t(0)
ERROR_BYTES = 1024


class _TuneRequest(ctypes.Structure):
    _fields_ = (
        ("target_freq", c_double),
        ("rf_freq_policy", c_int),
        ("rf_freq", c_double),
        ("dsp_freq_policy", c_int),
        ("dsp_freq", c_double),
        ("args", c_char_p),
    )


class UhdControl:
    """`side` is "tx" or "rx". UHD opens a device once in a process, and shares it."""

    def __init__(self, args: str) -> None:
        # Looked up through gr-uhd's module, the functions are those of the libuhd that it uses.
        self._library = ctypes.CDLL(importlib.import_module("gnuradio.uhd.uhd_python").__file__)
        self._usrp = c_void_p()
        self._check(self._library.uhd_usrp_make(byref(self._usrp), args.encode()))

    def tune(self, side: str, freq_hz: float, lo_offset_hz: float) -> None:
        policy, result = MANUAL if lo_offset_hz else AUTO, (c_double * 5)()
        request = _TuneRequest(freq_hz, policy, freq_hz + lo_offset_hz, AUTO, 0.0, b"")
        set_freq = getattr(self._library, f"uhd_usrp_set_{side}_freq")
        self._check(set_freq(self._usrp, byref(request), CHANNEL, result))

    def set_gain(self, side: str, gain_db: float) -> None:
        set_gain = getattr(self._library, f"uhd_usrp_set_{side}_gain")
        self._check(set_gain(self._usrp, c_double(gain_db), CHANNEL, b""))

    def close(self) -> None:
        if self._usrp:
            self._library.uhd_usrp_free(byref(self._usrp))

    def _check(self, status: int) -> None:
        if status:
            text = ctypes.create_string_buffer(ERROR_BYTES + 1)
            self._library.uhd_get_last_error(text, c_size_t(ERROR_BYTES))
            raise RuntimeError(text.value.decode(errors="replace") or f"UHD's error {status}")
