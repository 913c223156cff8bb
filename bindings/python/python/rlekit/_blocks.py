"""A file's frames as a stream of blocks."""

from collections.abc import Generator, Iterator
from typing import IO

from . import _native
from ._errors import CorruptError, TruncatedError
from ._whole_io import read_up_to


def decoded_blocks(file: IO[bytes], threads: int) -> Generator[bytes, None, None]:
    """The verified data of each block. All blocks before any damage come before its error."""
    blocks = _coded_blocks(file)
    if threads == 1:
        for block in blocks:
            yield _native.frame_decode_block(*block)
        return

    from concurrent.futures import ThreadPoolExecutor

    failure = None
    while failure is None:
        # Each batch has its own pool. A child of `fork` would wait for ever on a lasting pool,
        # whose threads it does not inherit.
        batch = []
        with ThreadPoolExecutor(threads) as pool:
            try:
                for _ in range(threads):
                    batch.append(pool.submit(_native.frame_decode_block, *next(blocks)))
            except Exception as error:
                failure = error
        while batch:
            yield batch.pop(0).result()
    if not isinstance(failure, StopIteration):
        raise failure


def _coded_blocks(file: IO[bytes]) -> Iterator[tuple[bytes, int, int]]:
    """Each block with its decoded length and its workspace, as `frame_decode_block` takes them."""
    reader = _native.FrameReader(read_up_to(file, len(_native.FRAME_START)))
    while True:
        header = read_up_to(file, _native.FRAME_HEADER_LEN)
        if sizes := reader.next_block(header):
            block = header + read_up_to(file, sizes[0] - len(header))
            if len(block) < sizes[0]:
                raise TruncatedError("the input is truncated")
            yield block, sizes[1], sizes[2]
        elif start := read_up_to(file, len(_native.FRAME_START)):
            try:
                reader = _native.FrameReader(start)
            except CorruptError:
                raise CorruptError("other data follows the end of the frame") from None
        else:
            return
