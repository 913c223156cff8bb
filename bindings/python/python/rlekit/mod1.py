"""mod1 RLE (Michael Maniscalco, 2001): a run is halved, and a bit tells whether it was even."""

from typing import overload

from ._arguments import DEFAULT_MAX_SIZE, Buffer
from ._native import MOD1

__all__ = ["decode", "encode"]


@overload
def encode(data: Buffer, *, out: None = None) -> bytes: ...
@overload
def encode(data: Buffer, *, out: Buffer) -> memoryview: ...
def encode(data: Buffer, *, out: Buffer | None = None) -> bytes | memoryview:
    """Encodes the bytes of `data` as one block. Runs of 3 grow, by a bit each."""
    return MOD1.encode(data, out)


@overload
def decode(data: Buffer, *, max_size: int | None = ..., out: None = None) -> bytes: ...
@overload
def decode(data: Buffer, *, max_size: int | None = ..., out: Buffer) -> memoryview: ...
def decode(
    data: Buffer, *, max_size: int | None = DEFAULT_MAX_SIZE, out: Buffer | None = None
) -> bytes | memoryview:
    """Restores the bytes of one whole block."""
    return MOD1.decode(data, max_size, out)
