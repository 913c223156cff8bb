"""numcodecs' codecs "rlekit.raster" and "rlekit.mespotine", for arrays in Zarr's format 2.

numcodecs finds them through entry points, so reading needs no import of rlekit.
"""

import numpy as np
from numcodecs.abc import Codec

from . import _chunks, _native, mespotine
from ._arguments import Array, Buffer
from ._errors import ArgumentError, LimitError

__all__ = ["Mespotine", "Raster"]


class Raster(Codec):
    """Codes a chunk of any shape and type as a picture, whose rows run along the fastest axis.

    `fast` leaves out the Huffman codes. `decode` gives flat bytes, as numcodecs' own codecs do.
    """

    codec_id = "rlekit.raster"

    def __init__(self, fast: bool = False) -> None:
        self.fast = _chunks.checked_fast(fast)

    def encode(self, buf: Buffer) -> bytes:
        return _chunks.encode(_in_memory_order(buf), self.fast)

    def decode(self, buf: Buffer, out: Buffer | None = None) -> Buffer:
        return _delivered(_chunks.decode(buf, _chunks.MAX_CHUNK_SIZE), out)


class Mespotine(Codec):
    """Mespotine RLE of a chunk's bytes. For items of several bytes, put a shuffle before it."""

    codec_id = "rlekit.mespotine"

    def encode(self, buf: Buffer) -> bytes:
        return mespotine.encode(_in_memory_order(buf))

    def decode(self, buf: Buffer, out: Buffer | None = None) -> Buffer:
        return _delivered(mespotine.decode(buf, max_size=_chunks.MAX_CHUNK_SIZE), out)


def _as_array(buffer: Buffer) -> Array:
    """An array over the same memory. numcodecs takes one in Fortran order as it lies there."""
    array = buffer if isinstance(buffer, np.ndarray) else np.asarray(memoryview(buffer))
    return array.T if array.flags.f_contiguous and not array.flags.c_contiguous else array


def _in_memory_order(buffer: Buffer) -> Array:
    array = _as_array(buffer)
    if array.nbytes > _chunks.MAX_CHUNK_SIZE:
        raise LimitError(f"a chunk has at most {_chunks.MAX_CHUNK_SIZE} bytes, not {array.nbytes}")
    return array


def _delivered(chunk: bytes | Array, out: Buffer | None) -> Buffer:
    if out is None:
        return chunk
    target = _as_array(out)
    if target.nbytes != len(chunk):
        raise ArgumentError(f"out has {target.nbytes} bytes, and the chunk has {len(chunk)}")
    if not (target.flags.c_contiguous and target.flags.writeable):
        raise ArgumentError("out must be contiguous and writable")
    _native.flat(target)[:] = _native.flat(chunk)
    return out
