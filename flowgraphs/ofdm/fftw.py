"""Single-precision FFTs by the FFTW that GNU Radio links, which offers it only as a stream block.

NumPy 1.x transforms in double precision alone, and takes several times as long.
"""

import ctypes
from ctypes import byref, c_int, c_void_p

import numpy as np
from gnuradio.fft import fft_python
from numpy.typing import NDArray

_FORWARD, _ESTIMATE = -1, 1 << 6  # from fftw3.h. A measured plan could differ from run to run.
_ALIGNMENT_BYTES = 16  # what FFTW's vector code needs, and malloc gives

# A library's handle finds the symbols of those that it links. PyDLL keeps the interpreter lock.
_fftw = ctypes.PyDLL(fft_python.__file__)
_fftw.fftwf_plan_many_dft.restype = c_void_p
_fftw.fftwf_execute_dft.argtypes = [c_void_p] * 3


class Fft:
    """Make these at import: FFTW runs a plan on any thread, but cannot make two at once."""

    def __init__(self, size: int, batches: tuple[int, ...]) -> None:
        """`batches` are the numbers of rows to do at a time, largest first."""
        self._size = size
        self._plans = {rows: _plan(size, rows) for rows in (*batches, 1)}

    def in_place(self, rows: NDArray[np.complex64]) -> None:
        # FFTW takes bare pointers, so nothing else stands between a slip and a crash.
        address, left = ctypes.addressof(ctypes.c_char.from_buffer(rows.data)), len(rows)
        if rows.shape[1:] != (self._size,) or rows.dtype != np.complex64:
            raise ValueError(f"cannot transform {rows.dtype} {rows.shape} by {self._size}")
        if address % _ALIGNMENT_BYTES:
            rows[:] = np.fft.fft(rows)
            return
        for batch, plan in self._plans.items():
            while left >= batch:
                _fftw.fftwf_execute_dft(plan, address, address)
                address += batch * self._size * rows.itemsize
                left -= batch


def _plan(size: int, rows: int) -> int:
    example = np.empty((rows, size), np.complex64)
    layout = c_void_p(example.ctypes.data), None, 1, size  # start, padding, stride, row length
    plan = _fftw.fftwf_plan_many_dft(
        1, byref(c_int(size)), rows, *layout, *layout, _FORWARD, _ESTIMATE
    )
    return int(plan)
