"""Zarr 3's codecs "rlekit.raster" and "rlekit.mespotine".

    zarr.create_array(store, shape=..., dtype=..., serializer=Raster(), compressors=None)
    zarr.create_array(store, shape=..., dtype=..., compressors=Mespotine())

Zarr finds them through entry points, so reading needs no import of rlekit.
"""

import asyncio
import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from zarr.abc.codec import ArrayBytesCodec, BytesBytesCodec
from zarr.core.array_spec import ArraySpec
from zarr.core.buffer import Buffer, NDBuffer
from zarr.core.common import JSON

from . import _chunks, mespotine
from ._errors import ArgumentError, CorruptError, LimitError, UnsupportedError

__all__ = ["Mespotine", "Raster"]

_RASTER = "rlekit.raster"
_MESPOTINE = "rlekit.mespotine"


@dataclass(frozen=True)
class Raster(ArrayBytesCodec):
    """A serializer that codes a chunk as a picture, whose rows run along the last axis.

    It takes any number of dimensions and any type of fixed size. `fast` leaves out the Huffman
    codes.
    """

    is_fixed_size = False
    fast: bool = False

    def __post_init__(self) -> None:
        _chunks.checked_fast(self.fast)

    @classmethod
    def from_dict(cls, data: dict[str, JSON]) -> Self:
        return cls(**_configuration(data, _RASTER, known={"fast"}))

    def to_dict(self) -> dict[str, JSON]:
        return {"name": _RASTER, "configuration": {"fast": self.fast}}

    def evolve_from_array_spec(self, array_spec: ArraySpec) -> Self:
        # Unlike `validate`, this is also called for a codec inside a shard.
        dtype = array_spec.dtype.to_native_dtype()
        if dtype.hasobject:
            raise ArgumentError(f"{_RASTER} needs items of a fixed size, not {array_spec.dtype}")
        return self

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size depends on the data")

    async def _encode_single(self, chunk_data: NDBuffer, chunk_spec: ArraySpec) -> Buffer:
        def encode() -> bytes:
            chunk = chunk_data.as_numpy_array().astype(_stored_type(chunk_spec), copy=False)
            return _chunks.encode(chunk, self.fast)

        return chunk_spec.prototype.buffer.from_bytes(await asyncio.to_thread(encode))

    async def _decode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> NDBuffer:
        dtype = _stored_type(chunk_spec)
        size = math.prod(chunk_spec.shape) * dtype.itemsize
        try:
            flat = await asyncio.to_thread(_chunks.decode, chunk_data.as_numpy_array(), size)
        except LimitError:
            raise CorruptError(f"a chunk of {size} bytes holds more than that") from None
        if len(flat) != size:
            raise CorruptError(f"a chunk of {size} bytes holds only {len(flat)}")
        chunk = np.ndarray(chunk_spec.shape, dtype, flat)
        return chunk_spec.prototype.nd_buffer.from_numpy_array(chunk)


@dataclass(frozen=True)
class Mespotine(BytesBytesCodec):
    """A compressor: Mespotine RLE of a chunk's bytes. It suits items of one byte."""

    is_fixed_size = False

    @classmethod
    def from_dict(cls, data: dict[str, JSON]) -> Self:
        return cls(**_configuration(data, _MESPOTINE, known=set()))

    def to_dict(self) -> dict[str, JSON]:
        return {"name": _MESPOTINE, "configuration": {}}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size depends on the data")

    async def _encode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        if len(chunk_data) > (limit := _limit(chunk_spec)):
            raise LimitError(f"a chunk has at most {limit} bytes, not {len(chunk_data)}")
        packed = await asyncio.to_thread(lambda: mespotine.encode(chunk_data.as_numpy_array()))
        return chunk_spec.prototype.buffer.from_bytes(packed)

    async def _decode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        packed, limit = chunk_data.as_numpy_array(), _limit(chunk_spec)
        data = await asyncio.to_thread(lambda: mespotine.decode(packed, max_size=limit))
        return chunk_spec.prototype.buffer.from_bytes(data)


def _stored_type(spec: ArraySpec) -> np.dtype[Any]:
    dtype: np.dtype[Any] = spec.dtype.to_native_dtype()
    return dtype.newbyteorder("<")


def _limit(spec: ArraySpec) -> int:
    """Codecs before ours may add to a chunk, and its items may have any length."""
    size: int = math.prod(spec.shape) * spec.dtype.to_native_dtype().itemsize
    return size + _chunks.MAX_CHUNK_SIZE


def _configuration(data: dict[str, JSON], name: str, known: set[str]) -> dict[str, Any]:
    configuration = data.get("configuration", {})
    if data.get("name") != name or not isinstance(configuration, dict):
        raise ArgumentError(f"this is not the metadata of {name}: {data!r}")
    if unknown := configuration.keys() - known:
        raise UnsupportedError(f"{name} has no setting {min(unknown)!r} in this release of rlekit")
    return configuration
