"""A file's frames as a stream of blocks."""

import errno
from collections import deque
from collections.abc import Generator, Iterator
from typing import IO, TYPE_CHECKING

from . import _native
from ._errors import CorruptError, TruncatedError

if TYPE_CHECKING:
    from concurrent.futures import Future


def decoded_blocks(file: IO[bytes], threads: int) -> Generator[bytes, None, None]:
    """The verified data of each block. All blocks before any damage come before its error."""
    blocks = _coded_blocks(file)
    if threads == 1:
        for block in blocks:
            yield _native.frame_decode_block(*block)
        return

    from concurrent.futures import ThreadPoolExecutor

    pending: deque[Future[bytes]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        failure = None
        while True:
            try:
                while failure is None and len(pending) < threads:
                    pending.append(pool.submit(_native.frame_decode_block, *next(blocks)))
            except Exception as error:
                failure = error
            if not pending:
                break
            yield pending.popleft().result()
    if failure is not None and not isinstance(failure, StopIteration):
        raise failure


def write_all(file: IO[bytes], data: bytes | memoryview) -> None:
    """An unbuffered file may take only a part at a time."""
    while (written := file.write(data)) is not None and written < len(data):
        if written == 0:
            raise OSError(errno.EIO, "the file takes no more data")
        data = memoryview(data)[written:]


def _coded_blocks(file: IO[bytes]) -> Iterator[tuple[bytes, int, int]]:
    """Each block with its decoded length and its workspace, as `frame_decode_block` takes them."""
    reader = _native.FrameReader(_read_up_to(file, len(_native.FRAME_START)))
    while True:
        header = _read_up_to(file, _native.FRAME_HEADER_LEN)
        if sizes := reader.next_block(header):
            block = header + _read_up_to(file, sizes[0] - len(header))
            if len(block) < sizes[0]:
                raise TruncatedError("the input is truncated")
            yield block, sizes[1], sizes[2]
        elif start := _read_up_to(file, len(_native.FRAME_START)):
            try:
                reader = _native.FrameReader(start)
            except CorruptError:
                raise CorruptError("other data follows the end of the frame") from None
        else:
            return


def _read_up_to(file: IO[bytes], size: int) -> bytes:
    """Fewer than `size` bytes only at the file's end: a pipe may give a part at a time."""
    parts = []
    while size and (part := file.read(size)):
        parts.append(part)
        size -= len(part)
    return b"".join(parts)
