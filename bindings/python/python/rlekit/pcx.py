"""The coding of a PCX file's pixels. The caller handles headers and palettes.

Whatever the depth, a picture is a uint8 array of its lines as the file has them, padding included:
(height, planes, bytes per line), or (height, bytes per line) for one plane.
"""

from typing import overload

from numpy.typing import ArrayLike

from ._arguments import DEFAULT_MAX_SIZE, Array, Buffer, whole
from ._errors import ArgumentError
from ._native import Packets
from ._pictures import UINT8, Shape, as_picture, decoded

__all__ = ["decode", "encode"]

_PCX = Packets.Pcx()
_MAX_PLANES = 255
# The usual readers take no more. A longer axis is the width of a picture whose channels come last.
_MAX_WRITTEN_PLANES = 4


@overload
def encode(picture: ArrayLike, *, out: None = None) -> bytes: ...
@overload
def encode(picture: ArrayLike, *, out: Buffer) -> memoryview: ...
def encode(picture: ArrayLike, *, out: Buffer | None = None) -> bytes | memoryview:
    """Packs each plane of each row separately."""
    array, _ = as_picture(picture, ("u1",), "uint8")
    planes = whole("planes", array.shape[1]) if array.ndim == 3 else 1
    if planes > _MAX_WRITTEN_PLANES:
        raise ArgumentError(
            f"a PCX has at most {_MAX_WRITTEN_PLANES} planes, on its second axis, not {planes}; "
            "for (height, width, channels), pass picture.transpose(0, 2, 1)"
        )
    return _PCX.encode(array, Shape(array.shape[-1], len(array), planes, 8), out)


def decode(
    data: Buffer,
    *,
    bytes_per_line: int,
    height: int,
    planes: int = 1,
    strict: bool = False,
    salvage: bool = False,
    max_size: int | None = DEFAULT_MAX_SIZE,
    out: Buffer | None = None,
) -> Array:
    """Decodes until the array is full, and ignores the rest of `data`."""
    width, height = whole("bytes_per_line", bytes_per_line), whole("height", height, 0)
    planes = whole("planes", planes, most=_MAX_PLANES)

    def fill(rows: Array) -> None:
        _PCX.decode(data, rows, Shape(width, height, planes, 8), (strict, salvage))

    axes = (height, width) if planes == 1 else (height, planes, width)
    return decoded(fill, data, axes, UINT8, max_size, out)
