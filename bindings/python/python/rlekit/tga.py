"""The coding of a TGA file's pixels (image types 9, 10 and 11). The caller handles the header.

A pixel's 1 to 4 bytes are its channels, in the file's order: blue comes first. Most files store
their bottom row first. For those, `bottom_up=True` puts the top row first in the array.
"""

from typing import overload

from numpy.typing import ArrayLike

from ._arguments import DEFAULT_MAX_SIZE, Array, Buffer, whole
from ._native import Packets
from ._pictures import UINT8, Shape, as_picture, decoded

__all__ = ["decode", "encode"]


@overload
def encode(picture: ArrayLike, *, bottom_up: bool = False, out: None = None) -> bytes: ...
@overload
def encode(picture: ArrayLike, *, bottom_up: bool = False, out: Buffer) -> memoryview: ...
def encode(
    picture: ArrayLike, *, bottom_up: bool = False, out: Buffer | None = None
) -> bytes | memoryview:
    """Packs each row of a uint8 array separately."""
    array, shape = as_picture(picture, ("u1",), "uint8")
    whole("channels", shape.channels, most=4)
    return Packets.Tga(False).encode(array[::-1] if bottom_up else array, shape, out)


def decode(
    data: Buffer,
    *,
    width: int,
    height: int,
    channels: int = 1,
    bottom_up: bool = False,
    strict: bool = False,
    salvage: bool = False,
    max_size: int | None = DEFAULT_MAX_SIZE,
    out: Buffer | None = None,
) -> Array:
    """Decodes until the uint8 array is full, and ignores the rest of `data`."""
    channels = whole("channels", channels, most=4)
    shape = Shape(whole("width", width), whole("height", height, 0), channels, 8)

    def fill(rows: Array) -> None:
        Packets.Tga(bool(bottom_up)).decode(data, rows, shape, (strict, salvage))

    return decoded(fill, data, shape.axes, UINT8, max_size, out)
