"""`rlekit.open`."""

import builtins
import io
import os
import sys
from typing import IO, Any, Literal, TypeAlias, overload

from ._arguments import DEFAULT_MAX_SIZE, thread_count, whole
from ._errors import ArgumentError
from ._native import FrameWriter
from ._streams import Reader, Writer

_File: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes] | io.IOBase


@overload
def open(
    filename: _File,
    mode: Literal["r", "rb"] = "rb",
    *,
    threads: int = 1,
    max_size: int | None = ...,
) -> io.BufferedReader: ...
@overload
def open(
    filename: _File,
    mode: Literal["w", "wb", "a", "ab", "x", "xb"],
    *,
    codec: str = ...,
    threads: int = 1,
) -> io.BufferedIOBase: ...
@overload
def open(
    filename: _File,
    mode: Literal["rt", "wt", "at", "xt"],
    *,
    codec: str = ...,
    threads: int = 1,
    max_size: int | None = ...,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> io.TextIOWrapper: ...
@overload
def open(
    filename: _File,
    mode: str,
    *,
    codec: str = ...,
    threads: int = 1,
    max_size: int | None = ...,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> io.BufferedIOBase | io.TextIOWrapper: ...
def open(
    filename: _File,
    mode: str = "rb",
    *,
    codec: str = "mespotine",
    threads: int = 1,
    max_size: int | None = DEFAULT_MAX_SIZE,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> io.BufferedIOBase | io.TextIOWrapper:
    """Opens a file of frames, in the manner of `gzip.open`.

    `filename` is a path, or a binary file object, which is left open. `mode` is "r", "w", "x" or
    "a", followed by "b" (the default) or "t"; the last three arguments serve text. `codec` is a
    codec for bytes, as in `rlekit.frame.encode`, and only matters for writing. A non-blocking
    pipe or socket is waited for, as if it were blocking.

    Reading gives only data that has passed its checksum, in the memory of a block for each thread.
    `max_size` limits a `read()` of all the rest at once, and not the file.
    """
    access = mode.replace("t", "", 1) if "t" in mode else mode.replace("b", "", 1)
    if access not in ("r", "w", "x", "a"):
        raise ArgumentError(f"invalid mode: {mode!r}")
    # Every argument is tried before the file is opened, which may empty it.
    if "t" in mode:
        encoding = io.text_encoding(encoding)
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline).close()
    elif (encoding, errors, newline) != (None, None, None):
        raise ArgumentError("encoding, errors and newline are for text mode only")
    frame, threads = FrameWriter(codec), thread_count(threads)
    if max_size is not None:
        max_size = whole("max_size", min(max_size, sys.maxsize), least=0)

    file: Any = filename
    owns_file = isinstance(filename, str | bytes | os.PathLike)
    if owns_file:
        file = builtins.open(file, access + "b")
    elif not hasattr(file, "read" if access == "r" else "write"):
        raise TypeError(f"filename must be a path or a file object, not {type(file).__name__}")

    binary: Any
    if access == "r":
        binary = io.BufferedReader(Reader(file, owns_file, threads, max_size))
    else:
        binary = Writer(file, owns_file, frame, threads)
    return io.TextIOWrapper(binary, encoding, errors, newline) if "t" in mode else binary
