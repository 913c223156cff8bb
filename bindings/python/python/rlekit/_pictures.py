"""Between NumPy's arrays and the contiguous rows that the native module takes."""

import math
from collections.abc import Callable, Container
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, Buffer, check_size
from ._errors import ArgumentError
from ._native import flat, unpack_bits

BOOL = np.dtype(bool)
UINT8 = np.dtype(np.uint8)
UINT16 = np.dtype(np.uint16)


class Shape(NamedTuple):
    """A picture as the codecs see it. Rows of 1-bit pixels are packed, high bit first."""

    width: int
    height: int
    channels: int
    bits: int

    @property
    def axes(self) -> tuple[int, ...]:
        """The shape of its array, which has no axis for a single channel."""
        if self.channels == 1:
            return self.height, self.width
        return self.height, self.width, self.channels

    def dtype(self, big_endian: bool) -> np.dtype[Any]:
        """The type of its array, if samples are unsigned."""
        if self.bits == 1:
            return BOOL
        return np.dtype(f"{'>' if big_endian else '<'}u{self.bits // 8}")


def is_big_endian(dtype: np.dtype[Any]) -> bool:
    return dtype.str[0] == ">"


def bits_of(dtype: np.dtype[Any]) -> int:
    return 1 if dtype.kind == "b" else dtype.itemsize * 8


def as_picture(picture: ArrayLike, types: Container[str], described: str) -> tuple[Array, Shape]:
    """An encoder's input and its shape. `types` are such as "u2", and `described` names them."""
    array = np.asarray(picture)
    if array.ndim not in (2, 3):
        raise ArgumentError(f"a picture is an array of 2 or 3 dimensions, not {array.ndim}")
    if array.dtype.str[1:] not in types:
        raise ArgumentError(f"the picture must be of {described}, not {array.dtype}")
    height, width, channels = (*array.shape, 1)[:3]
    if width == 0 or channels == 0:
        raise ArgumentError(f"a picture of shape {array.shape} has no pixels in a row")
    if array.dtype.kind == "b" and channels != 1:
        raise ArgumentError(f"a bool picture has one channel, not {channels}")
    return array, Shape(width, height, channels, bits_of(array.dtype))


def rows_of(array: Array) -> Array:
    """The rows that a codec reads: the array itself, or packed bits for bool."""
    if array.dtype.kind == "b":
        return np.packbits(array.reshape(array.shape[:2]), axis=1)
    return array


def unpacked(rows: Array, width: int, target: Array | None) -> Array:
    """The bool array for packed rows, which is `target` if there is one."""
    is_direct = target is not None and target.flags.c_contiguous
    pixels = target if target is not None and is_direct else np.empty((len(rows), width), BOOL)
    unpack_bits(rows, pixels, width)
    return pixels if target is None or is_direct else copied(pixels, target)


def decoded(
    fill: Callable[[Array], object],
    data: Buffer,
    axes: tuple[int, ...],
    dtype: np.dtype[Any],
    max_size: int | None,
    out: Buffer | None,
    fill_unpacks: bool = False,
) -> Array:
    """An array of `axes` and `dtype`, or `out`, once `fill` has decoded `data` into its rows.

    For bools it gets packed rows, unless `fill_unpacks`.
    """
    if out is None:
        # A picture without rows must not get past the limit with a width that NumPy refuses.
        check_size(math.prod(axes) * dtype.itemsize, max_size)
        check_size(math.prod(axes[1:]) * dtype.itemsize, None)
    target = None if out is None else target_in(out, data, axes, dtype)
    if dtype == BOOL and not fill_unpacks:
        rows = np.empty((axes[0], (axes[1] + 7) // 8), UINT8)
        fill(rows)
        return unpacked(rows, axes[1], target)
    if target is not None and target.dtype == dtype and target.flags.c_contiguous:
        fill(target)
        return target
    result = np.empty(axes, dtype)
    fill(result)
    return result if target is None else copied(result, target)


def target_in(out: Buffer, data: Buffer, axes: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    """The array in `out` that is to hold a result of `axes` and `dtype`."""
    if isinstance(out, np.ndarray):
        if out.shape not in (axes, (*axes, 1)) or out.dtype.str[1:] != dtype.str[1:]:
            raise ArgumentError(
                f"out must have shape {axes} and type {dtype.name}, not {out.shape} and {out.dtype}"
            )
        target = out
    else:
        if not memoryview(out).c_contiguous:
            raise ArgumentError("out is not C-contiguous")
        view, size = flat(out), math.prod(axes) * dtype.itemsize
        if view.nbytes < size:
            raise ArgumentError(f"out has {view.nbytes} bytes, and needs {size}")
        target = np.frombuffer(view, UINT8, size).view(dtype).reshape(axes)
    if not target.flags.writeable:
        raise ArgumentError("out is read-only")
    if np.may_share_memory(target, data if isinstance(data, np.ndarray) else memoryview(data)):
        raise ArgumentError("out overlaps the input")
    return target


def copied(result: Array, target: Array) -> Array:
    np.copyto(target, result.reshape(target.shape))
    return target
