"""Mespotine for colour: rows XORed with their neighbours, for a device that decodes row by row.

A picture is (height, width) of bool, or (height, width[, channels]) of integers or floats, with up
to 8 bytes in a pixel. RGB565 is uint16, in the byte order that the device wants. The stream has no
header, so `decode` must be told the shape and the type, including its byte order.

Each row is normally coded against the row above. With `previous`, an earlier picture of the same
shape and type, each row is coded against the same row of that picture. The stream does not record
this, so pass the same `previous` to both `encode` and `decode`, or to neither. A mismatch can give
wrong pixels without an error.
"""

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _native
from ._arguments import DEFAULT_MAX_SIZE, Array, Buffer, whole
from ._errors import ArgumentError
from ._pictures import Shape, as_picture, bits_of, decoded, rows_of

__all__ = ["decode", "encode"]

_TYPES = ("b1", "u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8", "f2", "f4", "f8")
_DESCRIBED = "bool, integers or floats"


@overload
def encode(picture: ArrayLike, *, previous: ArrayLike | None = None, out: None = None) -> bytes: ...
@overload
def encode(picture: ArrayLike, *, previous: ArrayLike | None = None, out: Buffer) -> memoryview: ...
def encode(
    picture: ArrayLike, *, previous: ArrayLike | None = None, out: Buffer | None = None
) -> bytes | memoryview:
    """Encodes a picture. Each row grows by at most one byte."""
    array, shape = as_picture(picture, _TYPES, _DESCRIBED)
    _check_pixel(shape)
    earlier = _rows_of_previous(previous, shape, array.dtype)
    return _native.filtered_encode(rows_of(array), shape, earlier, out)


def decode(
    data: Buffer,
    *,
    width: int,
    height: int,
    channels: int = 1,
    dtype: DTypeLike = "u1",
    previous: ArrayLike | None = None,
    max_size: int | None = DEFAULT_MAX_SIZE,
    out: Buffer | None = None,
) -> Array:
    """Decodes a picture; one channel gives (height, width). `out` may be `previous` itself."""
    item = np.dtype(dtype)
    if item.str[1:] not in _TYPES:
        raise ArgumentError(f"dtype must be {_DESCRIBED}, not {item}")
    channels = whole("channels", channels, most=1 if item.kind == "b" else 8)
    shape = Shape(whole("width", width), whole("height", height, 0), channels, bits_of(item))
    _check_pixel(shape)
    earlier = _rows_of_previous(previous, shape, item)

    def fill(rows: Array) -> None:
        # Decode into a copy, so that damaged data leaves `previous` unchanged.
        target = rows if earlier is None else earlier.copy()
        _native.filtered_decode(data, target, shape, earlier is not None)
        if earlier is not None:
            np.copyto(rows, target.reshape(rows.shape))

    return decoded(fill, data, shape.axes, item, max_size, out)


def _check_pixel(shape: Shape) -> None:
    if shape.channels * shape.bits > 64:
        raise ArgumentError(
            f"a pixel has at most 8 bytes, not {shape.channels} channels of {shape.bits // 8}"
        )


def _rows_of_previous(
    previous: ArrayLike | None, shape: Shape, dtype: np.dtype[Any]
) -> Array | None:
    if previous is None:
        return None
    array, found = as_picture(previous, _TYPES, _DESCRIBED)
    if found != shape or array.dtype != dtype:
        raise ArgumentError(
            f"previous must have shape {shape.axes} and type {dtype}, "
            f"not {array.shape} and {array.dtype}"
        )
    return rows_of(array)
