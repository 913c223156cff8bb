"""RLE8 and RLE4, the codings of a BMP file's pixels. The caller handles headers and palettes.

A BMP file stores its bottom row first. With `bottom_up=True`, the array has the top row first.
"""

from typing import overload

from numpy.typing import ArrayLike

from ._arguments import DEFAULT_MAX_SIZE, Array, Buffer, whole
from ._errors import ArgumentError
from ._native import Packets
from ._pictures import UINT8, Shape, as_picture, decoded

__all__ = ["decode", "encode"]


@overload
def encode(
    picture: ArrayLike, *, bits: int = 8, bottom_up: bool = False, out: None = None
) -> bytes: ...
@overload
def encode(
    picture: ArrayLike, *, bits: int = 8, bottom_up: bool = False, out: Buffer
) -> memoryview: ...
def encode(
    picture: ArrayLike, *, bits: int = 8, bottom_up: bool = False, out: Buffer | None = None
) -> bytes | memoryview:
    """Packs a uint8 array of palette indices, which have 8 or 4 `bits`."""
    array, shape = as_picture(picture, ("u1",), "uint8")
    if bits not in (4, 8):
        raise ArgumentError(f"bits must be 4 or 8, not {bits!r}")
    if shape.channels != 1:
        raise ArgumentError(f"palette indices have one channel, not {shape.channels}")
    try:
        return Packets.Bmp(bool(bits == 4), bool(bottom_up)).encode(array, shape, out)
    except ArgumentError:
        if bits == 4 and array.max(initial=0) > 15:
            raise ArgumentError(f"RLE4 holds indices up to 15, not {array.max()}") from None
        raise


def decode(
    data: Buffer,
    *,
    width: int,
    height: int,
    bits: int = 8,
    bottom_up: bool = False,
    strict: bool = False,
    salvage: bool = False,
    max_size: int | None = DEFAULT_MAX_SIZE,
    out: Buffer | None = None,
) -> Array:
    """Decodes to a uint8 array of palette indices, in which skipped pixels are 0.

    `bits` is 8 or 4, or 24 for OS/2's RLE24, which gives three channels.
    """
    if bits not in (4, 8, 24):
        raise ArgumentError(f"bits must be 4, 8 or 24, not {bits!r}")
    shape = Shape(whole("width", width), whole("height", height, 0), 3 if bits == 24 else 1, 8)
    packets = Packets.Bmp(bool(bits == 4), bool(bottom_up))

    def fill(rows: Array) -> None:
        packets.decode(data, rows, shape, (strict, salvage))

    return decoded(fill, data, shape.axes, UINT8, max_size, out)
