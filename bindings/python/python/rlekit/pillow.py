"""Importing this module lets Pillow open and save picture frames: the format "RLEKIT", .rlk.

    image.save("mask.rlk")                  # takes codec= and threads=, as rlekit.frame.encode
    image = PIL.Image.open("mask.rlk")

A frame holds pixels and nothing else. The modes are 1, L, LA, RGB, RGBA, I;16 and I;16B.
"""

import contextlib
import io
import math
from collections.abc import Callable, Iterator
from typing import IO, Any

import numpy as np
from PIL import Image, ImageFile, PpmImagePlugin

from . import _file, _native, frame
from ._arguments import Array
from ._errors import Error
from ._pictures import Shape, is_big_endian

__all__: list[str] = []

_FORMAT = "RLEKIT"
_MODES_BY_CHANNELS = {1: "L", 2: "LA", 3: "RGB", 4: "RGBA"}
_SAVED_MODES = {"1", "I;16", "I;16L", "I;16B", *_MODES_BY_CHANNELS.values()}
_MAX_PAM_HEADER_LINES = 1000
_MODES_BY_TUPLE_TYPE = {
    ("GRAYSCALE_ALPHA", 2): "LA",
    ("BLACKANDWHITE_ALPHA", 2): "LA",
    ("RGB", 3): "RGB",
    ("RGB_ALPHA", 4): "RGBA",
    ("CMYK", 4): "CMYK",
}

# A picture's mode and size, and what decodes it to the bytes of `Image.tobytes`.
_Opened = tuple[str, tuple[int, int], Callable[[], bytes]]


class _FrameFile(ImageFile.ImageFile):
    format = _FORMAT
    format_description = "rlekit frame"

    def _open(self) -> None:
        assert self.fp is not None
        with _as_os_error():
            self._mode, self._size, pixels = _opened(self.fp.read())
        self.tile = [ImageFile._Tile(_FORMAT, (0, 0, *self.size), 0, (pixels,))]


class _Decoder(ImageFile.PyDecoder):
    _pulls_fd = True

    def decode(self, buffer: Any) -> tuple[int, int]:  # noqa: ANN401
        with _as_os_error():
            self.set_as_raw(self.args[0]())
        return -1, 0


@contextlib.contextmanager
def _as_os_error() -> Iterator[None]:
    """Pillow's callers expect OSError from a damaged file."""
    try:
        yield
    except Error as error:
        raise OSError(f"cannot read the rlekit frame: {error}") from error


def _opened(data: bytes) -> _Opened:
    """Decodes no pixels yet, so that Pillow's own limit on their number comes first."""
    if picture := _native.frame_picture(data):
        shape, big_endian = Shape(*picture[0]), picture[1]

        def pixels() -> bytes:
            return _raw(np.asarray(frame.decode(data, max_size=None)))

        return _mode_of(shape, big_endian), (shape.width, shape.height), pixels

    # The tool's frames hold a whole PNM or PAM file.
    file = _file.open(io.BytesIO(data))
    if file.peek(3).startswith(b"P7\n"):
        return _opened_pam(file)
    inner = PpmImagePlugin.PpmImageFile(file)
    return inner.mode, inner.size, inner.tobytes


def _opened_pam(file: io.BufferedReader) -> _Opened:
    fields, tuple_type = {}, []
    for _ in range(_MAX_PAM_HEADER_LINES):
        name, *values = file.readline(1024).split() or [b""]
        if name == b"ENDHDR":
            break
        if name == b"TUPLTYPE":
            tuple_type += values
        fields[name] = int(values[0]) if values and values[0].isdigit() else 0
    else:
        raise SyntaxError("the PAM header has no end")
    width, height, depth, most = (
        fields.get(n, 0) for n in (b"WIDTH", b"HEIGHT", b"DEPTH", b"MAXVAL")
    )
    if most not in (255, 65535):
        raise OSError(f"cannot read a PAM with a MAXVAL of {most}")
    shape = Shape(width, height, depth, most.bit_length())

    def pixels() -> bytes:
        dtype = shape.dtype(big_endian=True)
        size = math.prod(shape.axes) * dtype.itemsize
        if len(samples := file.read(size)) < size:
            raise OSError("the PAM in the frame is truncated")
        return _raw(np.ndarray(shape.axes, dtype, samples))

    return _pam_mode(shape, b" ".join(tuple_type).decode("latin-1")), (width, height), pixels


def _pam_mode(shape: Shape, tuple_type: str) -> str:
    if shape.channels == 1 or not tuple_type:
        return _mode_of(shape, big_endian=True)
    if mode := _MODES_BY_TUPLE_TYPE.get((tuple_type.upper(), shape.channels)):
        return mode
    raise OSError(f"Pillow has no mode for a PAM of {tuple_type!r} in {shape.channels} channels")


def _mode_of(shape: Shape, big_endian: bool) -> str:
    if shape.channels == 1 and shape.bits in (1, 16):
        return "1" if shape.bits == 1 else "I;16B" if big_endian else "I;16"
    if shape.channels not in _MODES_BY_CHANNELS or shape.bits not in (8, 16):
        raise OSError(f"Pillow has no mode for {shape.channels} channels of {shape.bits} bits")
    return _MODES_BY_CHANNELS[shape.channels]


def _raw(picture: Array) -> bytes:
    if picture.dtype.kind == "b":
        # In a frame 1 is black, and in Pillow it is white.
        return np.invert(np.packbits(picture, axis=1)).tobytes()
    if picture.ndim == 3 and picture.itemsize == 2:
        # Pillow has no deep colour. As with a PNG, it gets the high bytes.
        return picture.view(np.uint8)[..., 0 if is_big_endian(picture.dtype) else 1 :: 2].tobytes()
    return picture.tobytes()


def _save(image: Image.Image, file: IO[bytes], filename: str | bytes) -> None:
    if image.mode not in _SAVED_MODES:
        raise OSError(f"cannot write mode {image.mode} as {_FORMAT}; convert the image first")
    if 0 in image.size:
        raise ValueError(f"cannot write an empty image as {_FORMAT}")
    picture, options = np.asarray(image), image.encoderinfo
    if image.mode == "1":
        picture = np.logical_not(picture)
    file.write(frame.encode(picture, codec=options.get("codec"), threads=options.get("threads", 1)))


def _accept(prefix: bytes) -> bool:
    # The version is left out, so that a newer frame gets an error that says so.
    return prefix.startswith(_native.FRAME_START[:-1])


Image.register_open(_FORMAT, _FrameFile, _accept)
Image.register_decoder(_FORMAT, _Decoder)
Image.register_save(_FORMAT, _save)
Image.register_extension(_FORMAT, ".rlk")
