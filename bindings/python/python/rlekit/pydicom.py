"""Importing this module adds the plug-in "rlekit" to pydicom's RLE Lossless decoder and encoder.

pydicom tries its own plug-ins first, so name ours:

    dataset.pixel_array_options(decoding_plugin="rlekit")
    dataset.compress(RLELossless, encoding_plugin="rlekit")
"""

import numpy as np
from pydicom.pixels.decoders.base import DecodeRunner, get_decoder
from pydicom.pixels.encoders.base import EncodeRunner, get_encoder
from pydicom.uid import RLELossless

from . import dicom
from ._arguments import DEFAULT_MAX_SIZE
from ._errors import ArgumentError, TruncatedError

__all__: list[str] = []

_LABEL = "rlekit"

# A packet of two bytes stands for at most 128.
_MAX_RATIO = 64

# pydicom looks up these two and `is_available` by name.
DECODER_DEPENDENCIES = ENCODER_DEPENDENCIES = {RLELossless: ("rlekit",)}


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
    runner.set_option("planar_configuration", 1)
    return frame


def _encode_frame(src: bytes, runner: EncodeRunner) -> bytes:
    pixels, channels = (runner.rows, runner.columns), runner.samples_per_pixel
    # pydicom cuts samples down to the bytes that Bits Stored needs, but RLE codes Bits Allocated.
    given_size = len(src) // (runner.rows * runner.columns * channels)
    kind = "i" if runner.pixel_representation else "u"
    samples = np.frombuffer(src, f"{runner.get_option('byteorder', '<')}{kind}{given_size}")
    samples = samples.astype(f"<{kind}{runner.bits_allocated // 8}", copy=False)
    # An array is always interleaved; a dataset's bytes are as Planar Configuration says.
    planar = channels > 1 and not runner.is_array and runner.planar_configuration == 1
    axes = (channels, *pixels) if planar else (*pixels, channels)
    return dicom.encode(samples.reshape(axes), planar=planar)


def _register() -> None:
    coders = {"_decode_frame": get_decoder(RLELossless), "_encode_frame": get_encoder(RLELossless)}
    for function, coder in coders.items():
        if _LABEL not in coder.available_plugins:
            coder.add_plugin(_LABEL, (__name__, function))


_register()
