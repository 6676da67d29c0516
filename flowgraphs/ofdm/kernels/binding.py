"""Calling a C kernel in place of its NumPy twin.

The twin's annotations give the C function's parameters. An int is a long, a float is a double, an
array is a pointer and a count of elements, and `Tables` or a ctypes structure is a pointer. An
array's type and layout are checked here, and the kernel checks its count before it reads or writes.
C may assume that an array is aligned, so one that is not is copied. ctypes releases the interpreter
lock during the call.
"""

import ctypes
import logging
import struct
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar, cast, get_type_hints

import numpy as np

from flowgraphs.ofdm.arrays import Doubles, Indices, Levels, Octets, Reals, Samples
from flowgraphs.ofdm.kernels.build import BuildError, build

Twin = TypeVar("Twin", bound=Callable[..., int | None])

REFUSED = -1  # as in kernel.h
_SCALARS = {int: ctypes.c_long, float: ctypes.c_double}
_DTYPES: dict[Any, Any] = {
    Samples: np.dtype(np.complex64),  # which are also `Carriers`
    Reals: np.dtype(np.float32),
    Doubles: np.dtype(np.float64),
    Indices: np.dtype(np.int32),
    Levels: np.dtype(np.int8),
    Octets: np.dtype(np.uint8),
}
_address_of = (ctypes.c_char * 0).from_buffer  # several times as fast as `array.ctypes`


class Tables:
    """A base for frozen dataclasses. C sees their ints and arrays, in order, as a struct."""

    @classmethod
    def from_param(cls, tables: "Tables") -> bytes:
        if not isinstance(tables, cls):
            raise TypeError(f"a kernel needs a {cls.__name__}, and was given {tables!r}")
        return tables._packed

    @cached_property
    def _packed(self) -> bytes:
        parts = []
        for name, hint in get_type_hints(type(self)).items():
            value = getattr(self, name)
            if hint is int:
                parts.append(struct.pack("l", value))
            elif hint in _DTYPES:
                if value.dtype != _DTYPES[hint]:
                    raise TypeError(f"{name} must be {_DTYPES[hint]}, and is {value.dtype}")
                parts.append(struct.pack("Pl", _slow_address_of(value), value.size))
        return b"".join(parts)


def load_libraries() -> dict[str, ctypes.CDLL]:
    """The variants that this processor runs, with the fastest last."""
    try:
        paths = build()
        libraries = {"baseline": ctypes.CDLL(str(paths["baseline"]))}
        if "avx2" in paths and libraries["baseline"].runs_avx2():
            libraries["avx2"] = ctypes.CDLL(str(paths["avx2"]))
    except (BuildError, OSError) as error:
        logging.getLogger(__name__).warning(
            "The modem's kernels are not compiled (%s), so it runs in NumPy, too slowly for a "
            "real radio. Install a C compiler, such as gcc with its C library, and reinstall.",
            error,
        )
        return {}
    return libraries


LIBRARIES = load_libraries()
TWINS: dict[str, Callable[..., int | None]] = {}


def kernel(twin: Twin) -> Twin:
    """The C function of the same name, or `twin` itself where none was built."""
    TWINS[twin.__name__] = twin
    return bind(twin, list(LIBRARIES.values())[-1]) if LIBRARIES else _quietly(twin)


def bind(twin: Twin, library: ctypes.CDLL) -> Twin:
    hints = [hint for name, hint in get_type_hints(twin).items() if name != "return"]
    dtypes = [_DTYPES.get(hint) for hint in hints]
    function = library[twin.__name__]
    function.restype = ctypes.c_long
    function.argtypes = [c_type for hint in hints for c_type in _c_types(hint)]

    def call(*arguments: Any) -> int:
        flat = []
        for argument, dtype in zip(arguments, dtypes, strict=True):
            if dtype is None:
                flat.append(argument)
            elif argument.dtype != dtype:
                raise TypeError(f"{twin.__name__} needs {dtype}, and was given {argument.dtype}")
            elif not argument.flags.aligned:
                return _call_on_aligned_copies(call, arguments)
            else:
                try:
                    flat += _address_of(argument), argument.size
                except TypeError:  # It is read-only, or has gaps.
                    flat += _slow_address_of(argument), argument.size
        result: int = function(*flat)
        if result == REFUSED:
            given = [a.shape for a in arguments if isinstance(a, np.ndarray)]
            raise ValueError(f"{twin.__name__} cannot work on arrays of {given} with those numbers")
        return result

    return cast(Twin, call)


def _call_on_aligned_copies(call: Callable[..., int], arguments: tuple[Any, ...]) -> int:
    """Any array may be an output, so what the kernel wrote to a copy is copied back."""
    given = {id(a): a for a in arguments if isinstance(a, np.ndarray) and not a.flags.aligned}
    copies = {key: array.copy() for key, array in given.items()}
    result = call(*(copies.get(id(argument), argument) for argument in arguments))
    for key, array in given.items():
        if array.flags.writeable:
            array[...] = copies[key]
    return result


def _quietly(twin: Twin) -> Twin:
    """Wild samples may overflow, as they do in C. What comes of them fails a CRC."""

    def call(*arguments: Any) -> int | None:
        with np.errstate(all="ignore"):
            return twin(*arguments)

    return cast(Twin, call)


def _c_types(hint: Any) -> list[Any]:
    if hint in _DTYPES:
        return [ctypes.c_void_p, ctypes.c_long]
    if issubclass(hint, ctypes.Structure):
        return [ctypes.POINTER(hint)]
    return [_SCALARS.get(hint, hint)]


def _slow_address_of(array: Any) -> int:
    if not array.flags.c_contiguous:
        raise TypeError("a kernel needs contiguous arrays")
    return int(array.ctypes.data)
