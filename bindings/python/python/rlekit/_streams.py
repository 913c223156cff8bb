"""The binary file objects that `rlekit.open` gives."""

import contextlib
import io
import sys
import threading
from collections.abc import Generator
from typing import IO, Any

from . import _native
from ._arguments import Buffer
from ._errors import LimitError
from ._whole_io import flush, read_up_to, write_all


def _decoded_blocks(file: IO[bytes], threads: int) -> Generator[bytes, None, None]:
    """The verified data of each block. If there is damage, the blocks before it come first."""
    reader = _native.FrameReader()
    while not reader.has_ended:
        failure, count = None, 0
        try:
            while count < threads and not reader.has_ended:
                count = reader.feed(read_up_to(file, reader.wanted()))
        except Exception as error:
            failure = error
        batch, damage = reader.decode()
        while batch:
            yield batch.pop(0)
        if first_error := damage or failure:
            raise first_error


class _OverFile(io.IOBase):
    """What reader and writer have in common: a file, which they may have to close.

    There is no `fileno`: given one, NumPy and Pillow would go round the codec to the file.
    """

    _file: IO[bytes]

    @property
    def name(self) -> Any:  # noqa: ANN401
        return getattr(self._file, "name", "")

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")


class Reader(_OverFile, io.RawIOBase):
    """The data of a file's frames. An error repeats until a seek starts the file again."""

    mode = "rb"
    _position: int
    _failure: BaseException | None

    def __init__(
        self, file: IO[bytes], owns_file: bool, threads: int, max_size: int | None
    ) -> None:
        self._file, self._owns_file = file, owns_file
        self._threads, self._max_size = threads, max_size
        self._origin: int | None = None
        with contextlib.suppress(AttributeError, OSError):
            self._origin = file.tell() if file.seekable() else None
        self._start()

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        # As in gzip: forwards always works, by reading.
        return True

    def readinto(self, buffer: Any) -> int:  # noqa: ANN401
        with memoryview(buffer) as view, view.cast("B") as room:
            part = self._take(len(room))
            room[: len(part)] = part
        return len(part)

    def readall(self) -> bytes:
        parts, start = [], self._position
        while part := self._take(sys.maxsize):
            if self._max_size is not None and self._position - start > self._max_size:
                self._failure = LimitError(
                    f"the rest of the file passes max_size, which is {self._max_size}; "
                    "read it in pieces, or raise max_size if you trust the data"
                )
                raise self._failure
            parts.append(part)
        return b"".join(parts)

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_END:
            self._skip_to(sys.maxsize)
        elif whence not in (io.SEEK_SET, io.SEEK_CUR):
            raise ValueError(f"invalid whence: {whence}")
        goal = offset if whence == io.SEEK_SET else self._position + offset
        if goal < self._position - self._used or (self._failure and goal <= self._position):
            if self._origin is None:
                raise io.UnsupportedOperation("the underlying file cannot seek backwards")
            self._blocks.close()
            self._file.seek(self._origin)
            self._start()
        elif goal < self._position:
            self._used -= self._position - goal
            self._position = goal
        self._skip_to(goal)
        return self._position

    def close(self) -> None:
        if not self.closed:
            super().close()
            self._blocks.close()
            if self._owns_file:
                self._file.close()

    def _start(self) -> None:
        self._blocks = _decoded_blocks(self._file, self._threads)
        self._block, self._used, self._position = memoryview(b""), 0, 0
        self._failure = None

    def _skip_to(self, goal: int) -> None:
        while self._position < goal and self._take(goal - self._position):
            pass

    def _take(self, most: int) -> memoryview:
        """Up to `most` bytes of one block; none at the end."""
        self._check_open()
        if self._failure:
            raise self._failure
        while most and self._used == len(self._block):
            try:
                self._block, self._used = memoryview(next(self._blocks)), 0
            except StopIteration:
                break
            except BaseException as error:
                # The generator is spent, and would now look like the end of the data.
                self._failure = error
                raise
        part = self._block[self._used : self._used + most]
        self._used += len(part)
        self._position += len(part)
        return part


class Writer(_OverFile, io.BufferedIOBase):
    """Writes one frame. After a failed write it gets no end, and so cannot pass for whole."""

    mode = "wb"

    def __init__(
        self, file: IO[bytes], owns_file: bool, frame: _native.FrameWriter, threads: int
    ) -> None:
        self._file, self._owns_file, self._frame, self._threads = file, owns_file, frame, threads
        self._waiting, self._position = bytearray(), 0
        self._lock = threading.RLock()
        self._has_failed = True
        write_all(file, _native.FRAME_START)
        self._has_failed = False

    def writable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def write(self, data: Buffer) -> int:
        batch_len = self._threads * _native.FRAME_BLOCK_LEN
        with self._lock, _native.flat(data) as flat:
            self._check_usable()
            at = 0
            while len(self._waiting) + len(flat) - at >= batch_len:
                end = at + batch_len - len(self._waiting)
                if self._waiting:
                    self._waiting += flat[at:end]
                    self._send(self._waiting)
                else:
                    self._send(flat[at:end])
                at = end
            self._waiting += flat[at:]
            self._position += len(flat)
            return len(flat)

    def flush(self) -> None:
        """Ends the block, so that a reader can have all that was written."""
        with self._lock:
            self._check_usable()
            if self._waiting:
                self._send(self._waiting)
            flush(self._file)

    def tell(self) -> int:
        self._check_open()
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Goes forwards by writing zeros, as gzip does."""
        with self._lock:
            gap = offset - self.tell() if whence == io.SEEK_SET else offset
            if whence not in (io.SEEK_SET, io.SEEK_CUR) or gap < 0:
                raise io.UnsupportedOperation("a file being written can only seek forwards")
            while gap:
                gap -= self.write(bytes(min(gap, _native.FRAME_BLOCK_LEN)))
            return self._position

    def close(self) -> None:
        with self._lock:
            if self.closed:
                return
            try:
                if not self._has_failed:
                    self.flush()
                    write_all(self._file, self._frame.finish())
                    self.flush()
            finally:
                # The base class flushes once more, which can only repeat an error.
                with contextlib.suppress(OSError):
                    super().close()
                if self._owns_file:
                    self._file.close()

    def _check_usable(self) -> None:
        self._check_open()
        if self._has_failed:
            raise OSError("an earlier write failed, and the frame is incomplete")

    def _send(self, data: Buffer) -> None:
        self._has_failed = True
        write_all(self._file, self._frame.blocks(data, self._threads))
        self._waiting, self._has_failed = bytearray(), False
