"""rlekit from Python through ctypes, on bytes and NumPy arrays, without copying either.

python3 rlekit_ctypes.py [path/to/librlekit.so]
"""

import ctypes
import sys
from ctypes import POINTER, byref, c_char_p, c_int32, c_size_t, c_void_p

import numpy as np
from numpy.typing import NDArray

Buffer = bytes | bytearray | memoryview | NDArray[np.generic]


class RlekitError(Exception):
    """A status other than RLEKIT_OK."""


def as_bytes(buffer: Buffer) -> NDArray[np.uint8]:
    """A view of the buffer's memory. One that has gaps is refused, not copied."""
    return np.frombuffer(memoryview(buffer).cast("B"), np.uint8)  # type: ignore[arg-type]


class Codec:
    """One of the codecs with the four plain verbs: mespotine, mod1, mod2 or packbits."""

    def __init__(self, library: ctypes.CDLL, name: str) -> None:
        self._message = library.rlekit_status_message
        self._message.argtypes, self._message.restype = [c_int32], c_char_p
        self._bound = library[f"rlekit_{name}_bound"]
        self._bound.argtypes, self._bound.restype = [c_size_t], c_size_t
        self._verbs = {verb: library[f"rlekit_{name}_{verb}"] for verb in ("encode", "decode")}
        for function in self._verbs.values():
            function.argtypes = [c_void_p, c_size_t, c_void_p, c_size_t, POINTER(c_size_t)]
            function.restype = c_int32

    def encode(self, src: Buffer) -> memoryview:
        """Returns the encoded bytes."""
        dst = bytearray(self._bound(as_bytes(src).size))
        return memoryview(dst)[: self._call("encode", src, dst)]

    def decode_into(self, src: Buffer, dst: Buffer) -> int:
        """Decodes straight into `dst`, and returns the bytes written."""
        return self._call("decode", src, dst)

    def _call(self, verb: str, src: Buffer, dst: Buffer) -> int:
        source, target, length = as_bytes(src), as_bytes(dst), c_size_t()
        if not target.flags.writeable:
            raise TypeError("the output buffer is read-only")
        status = self._verbs[verb](
            source.ctypes.data, source.size, target.ctypes.data, target.size, byref(length)
        )
        if status != 0:
            raise RlekitError(self._message(status).decode())
        return length.value


def main() -> int:
    library = ctypes.CDLL(sys.argv[1] if len(sys.argv) > 1 else "librlekit.so.1")

    text, mod2 = b"A" * 1000 + b"BC" * 10, Codec(library, "mod2")
    packed, text_again = mod2.encode(text), bytearray(len(text))
    if mod2.decode_into(packed, text_again) != len(text) or text_again != text:
        return 1
    print(f"mod2 on bytes: {len(text)} -> {len(packed)} bytes, verified")

    y, x = np.ogrid[-240:240, -320:320]
    rings, mespotine = (np.hypot(x, y) // 40).astype(np.uint8), Codec(library, "mespotine")
    packed, rings_again = mespotine.encode(rings), np.empty_like(rings)
    if mespotine.decode_into(packed, rings_again) != rings.nbytes or (rings_again != rings).any():
        return 1
    print(f"mespotine on an array: {rings.nbytes} -> {len(packed)} bytes, verified")

    try:
        mespotine.decode_into(packed, rings_again[:100])
    except RlekitError as error:
        print(f"into too few rows: {error}")
        return 0
    return 1


if __name__ == "__main__":
    sys.exit(main())
