"""Mespotine RLE in which one count can stand for several single bytes. It suits drawings."""

from typing import overload

from ._arguments import DEFAULT_MAX_SIZE, Buffer
from ._native import MESPOTINE_SINGLES

__all__ = ["decode", "encode"]


@overload
def encode(data: Buffer, *, out: None = None) -> bytes: ...
@overload
def encode(data: Buffer, *, out: Buffer) -> memoryview: ...
def encode(data: Buffer, *, out: Buffer | None = None) -> bytes | memoryview:
    """Encodes the bytes of `data`. The stream is at most 33 bytes longer."""
    return MESPOTINE_SINGLES.encode(data, out)


@overload
def decode(data: Buffer, *, max_size: int | None = ..., out: None = None) -> bytes: ...
@overload
def decode(data: Buffer, *, max_size: int | None = ..., out: Buffer) -> memoryview: ...
def decode(
    data: Buffer, *, max_size: int | None = DEFAULT_MAX_SIZE, out: Buffer | None = None
) -> bytes | memoryview:
    """Restores the bytes. A stream truncated between two runs gives fewer bytes, and no error."""
    return MESPOTINE_SINGLES.decode(data, max_size, out)
