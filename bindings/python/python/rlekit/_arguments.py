"""The types and the checks of arguments that several codecs share."""

import contextlib
import operator
import os
import sys
from typing import TYPE_CHECKING, Any, Final, SupportsIndex, TypeAlias

import numpy as np

from ._errors import ArgumentError, LimitError

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]

if TYPE_CHECKING:
    from typing_extensions import Buffer as _Buffer

    # NumPy's stubs declare the buffer protocol only from Python 3.12 on.
    Buffer: TypeAlias = _Buffer | Array
else:
    Buffer = bytes | bytearray | memoryview | np.ndarray

DEFAULT_MAX_SIZE: Final = 256 << 20

# A file keeps a block in memory for each thread.
_MAX_THREADS = 256


def whole(name: str, value: SupportsIndex, least: int = 1, most: int = sys.maxsize) -> int:
    """`value` as an `int` from `least` to `most`."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if number < least:
        raise ArgumentError(f"{name} must be at least {least}, not {number}")
    if number > most:
        raise ArgumentError(f"{name} must be at most {most}, not {number}")
    return number


def integer_field(name: str, value: Any, least: int, most: int) -> int:  # noqa: ANN401
    """A file's number, which some writers give as a real."""
    with contextlib.suppress(ArithmeticError, TypeError, ValueError):
        if value == int(value) and least <= value <= most:
            return int(value)
    raise ArgumentError(f"{name} must be an integer from {least} to {most}, not {value!r}")


def thread_count(threads: int) -> int:
    """The threads to use: 0 stands for the CPUs that this process may run on."""
    if count := whole("threads", threads, least=0):
        return min(count, _MAX_THREADS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def check_size(size: int, max_size: int | None) -> None:
    """Refuses to allocate a result of `size` bytes if that is too many."""
    if max_size is not None and size > max_size:
        whole("max_size", max_size, least=0, most=size)
        raise LimitError(
            f"the result would take {size} bytes, and max_size is {max_size}; "
            "raise it if you trust the data"
        )
    if size > sys.maxsize:
        raise LimitError(f"the result would take {size} bytes, which no machine has")
