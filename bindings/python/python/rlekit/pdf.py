"""PDF's and PostScript's RunLengthDecode filter. CCITTFaxDecode is in `rlekit.fax`."""

from typing import overload

from . import _native
from ._arguments import DEFAULT_MAX_SIZE, Buffer

__all__ = ["decode", "encode"]


@overload
def encode(data: Buffer, *, out: None = None) -> bytes: ...
@overload
def encode(data: Buffer, *, out: Buffer) -> memoryview: ...
def encode(data: Buffer, *, out: Buffer | None = None) -> bytes | memoryview:
    """Packs the bytes of `data`, and adds the end mark."""
    return _native.pdf_encode(data, out)


@overload
def decode(
    data: Buffer,
    *,
    strict: bool = ...,
    salvage: bool = ...,
    max_size: int | None = ...,
    out: None = None,
) -> bytes: ...
@overload
def decode(
    data: Buffer,
    *,
    strict: bool = ...,
    salvage: bool = ...,
    max_size: int | None = ...,
    out: Buffer,
) -> memoryview: ...
def decode(
    data: Buffer,
    *,
    strict: bool = False,
    salvage: bool = False,
    max_size: int | None = DEFAULT_MAX_SIZE,
    out: Buffer | None = None,
) -> bytes | memoryview:
    """Decodes up to the end mark, and ignores the rest. A missing mark counts as a repair."""
    return _native.pdf_decode(data, (strict, salvage), max_size, out)
