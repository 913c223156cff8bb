"""DICOM's RLE Lossless, one frame at a time. `rlekit.pydicom` plugs it into pydicom.

A picture is (height, width) or (height, width, channels); with `planar`, the channels come first.
The stream is the same either way. A pixel has at most 15 bytes, or is one bool.
"""

from typing import overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._arguments import DEFAULT_MAX_SIZE, Array, Buffer, whole
from ._errors import ArgumentError
from ._native import Packets
from ._pictures import UINT8, Shape, as_picture, bits_of, decoded, is_big_endian, rows_of

__all__ = ["decode", "encode"]

_TYPES = {"b1", "u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8", "f2", "f4", "f8"}
_TYPES_DESCRIBED = "bool, integers or floats of up to 64 bits"
_MAX_SEGMENTS = 15


@overload
def encode(picture: ArrayLike, *, planar: bool = False, out: None = None) -> bytes: ...
@overload
def encode(picture: ArrayLike, *, planar: bool = False, out: Buffer) -> memoryview: ...
def encode(
    picture: ArrayLike, *, planar: bool = False, out: Buffer | None = None
) -> bytes | memoryview:
    """Encodes one frame, from samples in either byte order."""
    array = np.asarray(picture)
    planar = bool(planar) and array.ndim == 3
    pixels, shape = as_picture(
        np.moveaxis(array, 0, 2) if planar else array, _TYPES, _TYPES_DESCRIBED
    )
    _check_segments(shape)
    if shape.bits == 1:
        array = rows_of(pixels)
    elif is_big_endian(array.dtype):
        array = array.byteswap()
    return Packets.Dicom(planar).encode(array, shape, out)


def decode(
    data: Buffer,
    *,
    width: int,
    height: int,
    channels: int = 1,
    dtype: DTypeLike = UINT8,
    planar: bool = False,
    strict: bool = False,
    salvage: bool = False,
    max_size: int | None = DEFAULT_MAX_SIZE,
    out: Buffer | None = None,
) -> Array:
    """Decodes one frame. `dtype` has the size of Bits Allocated, and is bool if that is 1."""
    kind = np.dtype(dtype)
    if kind.str[1:] not in _TYPES:
        raise ArgumentError(f"the picture must be of {_TYPES_DESCRIBED}, not {kind}")
    width, height = whole("width", width), whole("height", height, 0)
    shape = Shape(width, height, whole("channels", channels), bits_of(kind))
    _check_segments(shape)

    def fill(rows: Array) -> None:
        Packets.Dicom(bool(planar)).decode(data, rows, shape, (strict, salvage))
        if is_big_endian(kind):
            rows.byteswap(inplace=True)

    axes = (shape.channels, height, width) if planar and channels > 1 else shape.axes
    return decoded(fill, data, axes, kind, max_size, out)


def _check_segments(shape: Shape) -> None:
    if shape.bits == 1 and shape.channels != 1:
        raise ArgumentError(f"a bool picture has one channel, not {shape.channels}")
    if (size := shape.channels * shape.bits // 8) > _MAX_SEGMENTS:
        raise ArgumentError(f"a pixel has at most {_MAX_SEGMENTS} bytes, not {size}")
