"""The frame: a checked container that says how to decode itself. It is what a .rlk file holds.

`rlekit.open` reads and writes frames as streams.
"""

from typing import overload

import numpy as np

from . import _native
from ._arguments import DEFAULT_MAX_SIZE, Array, Buffer, thread_count
from ._pictures import Shape, as_picture, decoded, is_big_endian, rows_of

__all__ = ["decode", "encode"]

_TYPES = ("b1", "u1", "u2")


@overload
def encode(
    data: Buffer, *, codec: str | None = None, threads: int = 1, out: None = None
) -> bytes: ...
@overload
def encode(
    data: Buffer, *, codec: str | None = None, threads: int = 1, out: Buffer
) -> memoryview: ...
def encode(
    data: Buffer, *, codec: str | None = None, threads: int = 1, out: Buffer | None = None
) -> bytes | memoryview:
    """Writes a frame.

    A NumPy array that `rlekit.raster` would take is a picture unless it is empty, and the frame
    records its shape and type. Anything else is stored as its bytes.

    `codec` is a name that the tool knows, such as "mod2", "blocksort" or "g4". The default is
    "raster" for a picture and "mespotine" for bytes.
    """
    picture = None
    if isinstance(data, np.ndarray) and _is_picture(data):
        array, shape = as_picture(data, _TYPES, "bool, uint8 or uint16")
        data, picture = rows_of(array), (shape, is_big_endian(array.dtype))
    if codec is None:
        codec = "raster" if picture else "mespotine"
    return _native.frame_encode(data, picture, codec, thread_count(threads), out)


@overload
def decode(
    data: Buffer, *, threads: int = 1, max_size: int | None = ..., out: None = None
) -> bytes | Array: ...
@overload
def decode(
    data: Buffer, *, threads: int = 1, max_size: int | None = ..., out: Buffer
) -> memoryview | Array: ...
def decode(
    data: Buffer,
    *,
    threads: int = 1,
    max_size: int | None = DEFAULT_MAX_SIZE,
    out: Buffer | None = None,
) -> bytes | memoryview | Array:
    """Decodes and verifies a frame, or several that follow each other.

    The result is an array if they hold one picture of a depth that NumPy has, and else bytes.
    """
    picture, threads = _native.frame_picture(data), thread_count(threads)
    if picture is None or not _has_dtype(shape := Shape(*picture[0])):
        return _native.frame_decode(data, threads, max_size, out)

    def fill(rows: Array) -> None:
        _native.frame_decode(data, threads, None, rows)

    return decoded(fill, data, shape.axes, shape.dtype(picture[1]), max_size, out)


def _is_picture(array: Array) -> bool:
    if array.dtype.str[1:] not in _TYPES or array.size == 0:
        return False
    most_channels = 1 if array.dtype.kind == "b" else 4
    return array.ndim == 2 or (array.ndim == 3 and array.shape[2] <= most_channels)


def _has_dtype(shape: Shape) -> bool:
    return shape.bits in (8, 16, 32, 64) or shape.bits == shape.channels == 1
