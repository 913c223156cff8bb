"""Whole reads and writes on files that may move a part at a time, or nothing for now."""

import errno
import io
import os
import selectors
from typing import IO


def read_up_to(file: IO[bytes], size: int) -> bytes:
    """Gives fewer than `size` bytes only at the file's end."""
    parts = []
    while size:
        try:
            part: bytes | None = file.read(size)
        except BlockingIOError:
            part = None
        if part is None:
            _wait(file, selectors.EVENT_READ)
        elif part:
            parts.append(part)
            size -= len(part)
        else:
            break
    return b"".join(parts)


def write_all(file: IO[bytes], data: bytes | memoryview) -> None:
    while data:
        try:
            written: int | None = file.write(data)
        except BlockingIOError as error:
            written = getattr(error, "characters_written", 0)
            _wait(file, selectors.EVENT_WRITE)
        else:
            if written == 0:
                raise OSError(errno.EIO, "the file takes no more data")
        if written is not None:
            data = memoryview(data)[written:]
        elif isinstance(file, io.RawIOBase):
            _wait(file, selectors.EVENT_WRITE)
        elif _is_non_blocking(file):
            raise BlockingIOError(errno.EAGAIN, "the file does not say how much it has written")
        else:
            # From a raw file None means "nothing yet", but a simple writer returns it for "all".
            return


def flush(file: IO[bytes]) -> None:
    while hasattr(file, "flush"):
        try:
            return file.flush()
        except BlockingIOError:
            _wait(file, selectors.EVENT_WRITE)


def _is_non_blocking(file: IO[bytes]) -> bool:
    try:
        return not os.get_blocking(file.fileno())
    except (AttributeError, OSError):
        return False


def _wait(file: IO[bytes], event: int) -> None:
    if not _is_non_blocking(file):
        raise BlockingIOError(errno.EAGAIN, "the file is not ready, and cannot be waited for")
    with selectors.DefaultSelector() as selector:
        selector.register(file.fileno(), event)
        selector.select()
