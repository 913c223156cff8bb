"""`rlekit.open`."""

import builtins
import io
import os
from typing import IO, Any, Literal, TypeAlias, overload

from ._arguments import thread_count
from ._errors import ArgumentError
from ._native import FrameWriter
from ._streams import Reader, Writer

_File: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes] | io.IOBase


@overload
def open(
    filename: _File, mode: Literal["r", "rb"] = "rb", *, threads: int = 1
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
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> io.BufferedIOBase | io.TextIOWrapper:
    """Opens a file of frames, in the manner of `gzip.open`.

    `filename` is a path, or a binary file object, which is left open. `mode` is "r", "w", "x" or
    "a", followed by "b" (the default) or "t"; the last three arguments serve text. `codec` is a
    codec for bytes, as in `rlekit.frame.encode`, and only matters for writing.

    Reading gives only data that has passed its checksum, in the memory of a block for each thread.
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

    file: Any = filename
    owns_file = isinstance(filename, str | bytes | os.PathLike)
    if owns_file:
        file = builtins.open(file, access + "b")
    elif not hasattr(file, "read" if access == "r" else "write"):
        raise TypeError(f"filename must be a path or a file object, not {type(file).__name__}")

    binary: Any
    if access == "r":
        binary = io.BufferedReader(Reader(file, owns_file, threads))
    else:
        binary = Writer(file, owns_file, frame, threads)
    return io.TextIOWrapper(binary, encoding, errors, newline) if "t" in mode else binary
