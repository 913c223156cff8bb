"""Codes an array's chunk, of any shape and type, as a raster stream. See docs/python.md."""

import numpy as np

from . import raster
from ._arguments import Array, Buffer
from ._errors import ArgumentError
from ._pictures import UINT8

# The size limit for libraries that do not tell us a chunk's size. It applies to writing too, so
# that whatever is written can be read.
MAX_CHUNK_SIZE = 2**31 - 1

# The channels and the type of a pixel that holds an item of so many bytes.
_PIXELS = {1: (1, "u1"), 2: (1, "<u2"), 3: (3, "u1"), 4: (2, "<u2"), 6: (3, "<u2"), 8: (4, "<u2")}


def encode(chunk: Array, fast: bool) -> bytes:
    """A stream whose rows, one after another, are the bytes of `chunk` in C order."""
    if chunk.dtype.hasobject:
        raise TypeError("an array of Python objects has no bytes to code")
    return raster.encode(_as_picture(chunk), fast=fast)


def decode(data: Buffer, max_size: int) -> Array:
    """The chunk's bytes."""
    return raster.decode(data, max_size=max_size).reshape(-1).view(UINT8)


def checked_fast(fast: object) -> bool:
    if not isinstance(fast, bool):
        raise ArgumentError(f"fast must be true or false, not {fast!r}")
    return fast


def _as_picture(chunk: Array) -> Array:
    if chunk.nbytes == 0:
        return np.empty((0, 1), UINT8)
    axes = [length for length in chunk.shape if length > 1] or [1]
    items = np.ascontiguousarray(chunk).reshape(-1)
    if chunk.dtype.kind == "b":
        return items.reshape(-1, axes[-1])
    if chunk.itemsize not in _PIXELS:
        return items.view(UINT8).reshape(-1, axes[-1] * chunk.itemsize)
    channels, sample = _PIXELS[chunk.itemsize]
    if channels == 1 and len(axes) > 2 and axes[-1] <= 4:
        channels = axes.pop()
    return items.view(UINT8).view(sample).reshape(-1, axes[-1], channels)
