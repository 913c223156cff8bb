"""Mespotine RLE (Meo Mespotine, 2015): run counts only for the byte values that gain from them."""

from typing import overload

from ._arguments import DEFAULT_MAX_SIZE, Buffer
from ._native import MESPOTINE

__all__ = ["decode", "encode"]


@overload
def encode(data: Buffer, *, out: None = None) -> bytes: ...
@overload
def encode(data: Buffer, *, out: Buffer) -> memoryview: ...
def encode(data: Buffer, *, out: Buffer | None = None) -> bytes | memoryview:
    """Encodes the bytes of `data`. The stream is at most 32 bytes longer."""
    return MESPOTINE.encode(data, out)


@overload
def decode(data: Buffer, *, max_size: int | None = ..., out: None = None) -> bytes: ...
@overload
def decode(data: Buffer, *, max_size: int | None = ..., out: Buffer) -> memoryview: ...
def decode(
    data: Buffer, *, max_size: int | None = DEFAULT_MAX_SIZE, out: Buffer | None = None
) -> bytes | memoryview:
    """Restores the bytes. A stream truncated between two runs gives fewer bytes, and no error."""
    return MESPOTINE.decode(data, max_size, out)
