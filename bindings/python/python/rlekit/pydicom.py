"""Importing this module adds the plug-in "rlekit" to pydicom's RLE Lossless decoder and encoder.

pydicom tries its own plug-ins first, so either call `prefer` once, or name this one in each call:

    dataset.pixel_array_options(decoding_plugin="rlekit")
    dataset.compress(RLELossless, encoding_plugin="rlekit")
"""

import numpy as np
from pydicom.pixels.decoders.base import DecodeRunner, get_decoder
from pydicom.pixels.encoders.base import EncodeRunner, get_encoder
from pydicom.uid import RLELossless

from . import dicom
from ._arguments import DEFAULT_MAX_SIZE, Array
from ._errors import ArgumentError, TruncatedError

__all__ = ["prefer"]

_LABEL = "rlekit"

# A packet of two bytes stands for at most 128.
_MAX_RATIO = 64

# pydicom looks up these two and `is_available` by name.
DECODER_DEPENDENCIES = ENCODER_DEPENDENCIES = {RLELossless: ("rlekit",)}


def prefer() -> None:
    """Makes rlekit the first plug-in that pydicom tries for RLE Lossless, in this process.

    pydicom still tries the others on a frame that rlekit refuses.
    """
    for coder in (get_decoder(RLELossless), get_encoder(RLELossless)):
        # pydicom tries its plug-ins in this dictionary's order, and has no public way to set that.
        coder._available = {_LABEL: coder._available[_LABEL]} | coder._available


def is_available(uid: str) -> bool:
    return uid in DECODER_DEPENDENCIES


def _decode_frame(src: bytes, runner: DecodeRunner) -> bytearray:
    bits = runner.bits_allocated
    if bits not in (1, 8, 16, 32, 64):
        raise ArgumentError(f"Bits Allocated must be 1, 8, 16, 32 or 64, not {bits}")
    # Some writers put the low byte's segment first, and pydicom has this option for their files.
    order = ">" if runner.get_option("rle_segment_order", ">") == "<" else "<"
    dtype = np.dtype(bool if bits == 1 else f"{order}u{bits // 8}")
    size = runner.rows * runner.columns * runner.samples_per_pixel * dtype.itemsize
    if size > max(DEFAULT_MAX_SIZE, _MAX_RATIO * len(src)):
        raise TruncatedError(f"a frame of {len(src)} bytes cannot hold {size} bytes of pixels")
    frame = bytearray(size)
    dicom.decode(
        src,
        width=runner.columns,
        height=runner.rows,
        channels=runner.samples_per_pixel,
        dtype=dtype,
        planar=True,
        out=frame,
    )
    # The other plug-ins give planes too, and pydicom may change plug-in between frames.
    if not _set_frame_options(
        runner, planar_configuration=1, bits_allocated=dtype.itemsize * 8, decoding_plugin=_LABEL
    ):
        runner.set_option("planar_configuration", 1)
    return frame


def _encode_frame(src: bytes, runner: EncodeRunner) -> bytes:
    pixels, channels = (runner.rows, runner.columns), runner.samples_per_pixel
    _set_frame_options(runner, encoding_plugin=_LABEL)
    if runner.bits_allocated == 1:
        return dicom.encode(
            _bits(src, runner.rows * runner.columns * channels).reshape(*pixels, -1)
        )
    # pydicom cuts samples down to the bytes that Bits Stored needs, but RLE codes Bits Allocated.
    given_size = len(src) // (runner.rows * runner.columns * channels)
    kind = "i" if runner.pixel_representation else "u"
    samples = np.frombuffer(src, f"{runner.get_option('byteorder', '<')}{kind}{given_size}")
    samples = samples.astype(f"<{kind}{runner.bits_allocated // 8}", copy=False)
    # An array is always interleaved; a dataset's bytes are as Planar Configuration says.
    planar = channels > 1 and not runner.is_array and runner.planar_configuration == 1
    axes = (channels, *pixels) if planar else (*pixels, channels)
    return dicom.encode(samples.reshape(axes), planar=planar)


def _bits(src: bytes, count: int) -> Array:
    """One-bit pixels, which pydicom gives as a byte each, or packed from the low bit."""
    samples = np.frombuffer(src, np.uint8)
    if len(samples) < count or count == 1:
        samples = np.unpackbits(samples, count=count, bitorder="little")
    return samples.astype(bool)


def _set_frame_options(runner: DecodeRunner | EncodeRunner, **options: int | str) -> bool:
    """Describes the current frame to pydicom 3.1. Returns False for 3.0, which has no such API."""
    if not hasattr(runner, "set_frame_option"):
        return False
    for name, value in options.items():
        runner.set_frame_option(runner.index, name, value)  # type: ignore[union-attr]
    return True


def _register() -> None:
    coders = {"_decode_frame": get_decoder(RLELossless), "_encode_frame": get_encoder(RLELossless)}
    for function, coder in coders.items():
        if _LABEL not in coder.available_plugins:
            coder.add_plugin(_LABEL, (__name__, function))


_register()
