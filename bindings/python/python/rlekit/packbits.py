"""PackBits, as in TIFF (Compression 32773), Photoshop and MacPaint."""

import math
from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.typing import DTypeLike

from . import _native
from ._arguments import DEFAULT_MAX_SIZE, Array, Buffer, whole
from ._errors import ArgumentError
from ._pictures import UINT8, Shape, decoded, rows_of

__all__ = ["decode", "decode_rows", "encode"]

_ROWS = _native.Packets.PackBits()


@overload
def encode(data: Buffer, *, out: None = None) -> bytes: ...
@overload
def encode(data: Buffer, *, out: Buffer) -> memoryview: ...
def encode(data: Buffer, *, out: Buffer | None = None) -> bytes | memoryview:
    """Packs the bytes of `data`.

    In a NumPy array of two or more dimensions, each `data[y]` is a row and is packed separately,
    as TIFF requires. The rows of a two-dimensional bool array have one bit for each pixel.
    """
    if isinstance(data, np.ndarray) and data.ndim > 1 and data.nbytes:
        rows = rows_of(data) if data.ndim == 2 else data
        return _ROWS.encode(rows, Shape(rows.nbytes // len(rows), len(rows), 1, 8), out)
    return _native.PACKBITS.encode(data, out)


@overload
def decode(
    data: Buffer,
    *,
    size: int | None = None,
    strict: bool = ...,
    salvage: bool = ...,
    max_size: int | None = ...,
    out: None = None,
) -> bytes: ...
@overload
def decode(
    data: Buffer,
    *,
    size: int | None = None,
    strict: bool = ...,
    salvage: bool = ...,
    max_size: int | None = ...,
    out: Buffer,
) -> memoryview: ...
def decode(
    data: Buffer,
    *,
    size: int | None = None,
    strict: bool = False,
    salvage: bool = False,
    max_size: int | None = DEFAULT_MAX_SIZE,
    out: Buffer | None = None,
) -> bytes | memoryview:
    """Decodes all of `data`, or else exactly `size` bytes, after which padding is ignored.

    Without `size` the decoder cannot tell what is missing, so it can't repair or salvage.
    """
    if size is not None:
        size = whole("size", size, least=0)
        return _native.packbits_decode_exact(data, size, (strict, salvage), max_size, out)
    if salvage:
        raise ArgumentError("salvage needs the size")
    return _native.PACKBITS.decode(data, max_size, out)


def decode_rows(
    data: Buffer,
    *,
    shape: Sequence[int],
    dtype: DTypeLike = UINT8,
    strict: bool = False,
    salvage: bool = False,
    max_size: int | None = DEFAULT_MAX_SIZE,
    out: Buffer | None = None,
) -> Array:
    """Decodes a TIFF strip or tile to an array, whose `dtype` has the file's byte order.

    It undoes `encode` of an array with rows. A packet that crosses rows is a repair.
    """
    axes, kind = tuple(whole("each length in shape", length) for length in shape), np.dtype(dtype)
    if not 2 <= len(axes) <= 32:
        raise ArgumentError(f"shape needs 2 to 32 dimensions, not {len(axes)}")
    if kind.kind == "b" and len(axes) != 2:
        raise ArgumentError(f"a bool picture has 2 dimensions, not {len(axes)}")
    if kind.hasobject or kind.itemsize == 0 or kind.shape:
        raise ArgumentError(f"{kind} is not a type of samples")

    def fill(rows: Array) -> None:
        row_len = math.prod(rows.shape[1:]) * rows.itemsize
        _ROWS.decode(data, rows, Shape(row_len, axes[0], 1, 8), (strict, salvage))

    return decoded(fill, data, axes, kind, max_size, out)
