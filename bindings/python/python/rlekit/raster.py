"""A fast lossless codec for masks, screenshots and photographs. A stream records its shape.

A picture is (height, width) of bool, uint8 or uint16, or (height, width, channels) with up to 4
channels of uint8 or uint16. There is no checksum; `rlekit.frame` adds one.
"""

from typing import overload

from numpy.typing import ArrayLike

from . import _native
from ._arguments import DEFAULT_MAX_SIZE, Array, Buffer, thread_count, whole
from ._pictures import Shape, as_picture, decoded, is_big_endian, rows_of

__all__ = ["decode", "encode"]


@overload
def encode(
    picture: ArrayLike, *, fast: bool = False, threads: int = 1, out: None = None
) -> bytes: ...
@overload
def encode(
    picture: ArrayLike, *, fast: bool = False, threads: int = 1, out: Buffer
) -> memoryview: ...
def encode(
    picture: ArrayLike, *, fast: bool = False, threads: int = 1, out: Buffer | None = None
) -> bytes | memoryview:
    """Encodes a picture. `fast` leaves out the Huffman codes; photographs then hardly shrink."""
    array, shape = as_picture(picture, ("b1", "u1", "u2"), "bool, uint8 or uint16")
    whole("channels", shape.channels, most=4)
    big_endian = is_big_endian(array.dtype)
    return _native.raster_encode(
        rows_of(array), shape, big_endian, fast, thread_count(threads), out
    )


def decode(
    data: Buffer,
    *,
    threads: int = 1,
    max_size: int | None = DEFAULT_MAX_SIZE,
    out: Buffer | None = None,
) -> Array:
    """Restores the picture, with its type and byte order. A single channel gets no axis."""
    fields, big_endian = _native.raster_info(data)
    shape, threads = Shape(*fields), thread_count(threads)

    def fill(rows: Array) -> None:
        _native.raster_decode(data, rows, shape, threads)

    return decoded(fill, data, shape.axes, shape.dtype(big_endian), max_size, out)
