"""Block sorting, for text and other data without runs: the BWT, mod2 and an arithmetic coder."""

from typing import overload

from . import _native
from ._arguments import DEFAULT_MAX_SIZE, Buffer

__all__ = ["decode", "encode"]


@overload
def encode(data: Buffer, *, out: None = None) -> bytes: ...
@overload
def encode(data: Buffer, *, out: Buffer) -> memoryview: ...
def encode(data: Buffer, *, out: Buffer | None = None) -> bytes | memoryview:
    """Encodes up to 256 MiB, with a workspace 7 times as large. For more data, use a frame."""
    return _native.blocksort_encode(data, out)


@overload
def decode(data: Buffer, *, max_size: int | None = ..., out: None = None) -> bytes: ...
@overload
def decode(data: Buffer, *, max_size: int | None = ..., out: Buffer) -> memoryview: ...
def decode(
    data: Buffer, *, max_size: int | None = DEFAULT_MAX_SIZE, out: Buffer | None = None
) -> bytes | memoryview:
    """Restores the bytes of one whole block, in a workspace 7 times as large as they are."""
    return _native.blocksort_decode(data, max_size, out)
