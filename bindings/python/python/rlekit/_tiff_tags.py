"""A TIFF page's tags, in the forms that Python's libraries give them."""

from typing import Any

import numpy as np

from ._arguments import integer_field, whole
from ._errors import ArgumentError
from ._native import Fax
from ._repairs import Repairs
from ._two_colours import Ink, ink_of, lightness

_BLACK_IS_ZERO, _PALETTE = 1, 3
_UINT32_MAX = 2**32 - 1

_TAG_NUMBERS = {
    "ImageWidth": 256,
    "ImageLength": 257,
    "BitsPerSample": 258,
    "Compression": 259,
    "PhotometricInterpretation": 262,
    "FillOrder": 266,
    "StripOffsets": 273,
    "Orientation": 274,
    "SamplesPerPixel": 277,
    "RowsPerStrip": 278,
    "StripByteCounts": 279,
    "YResolution": 283,
    "T4Options": 292,
    "ResolutionUnit": 296,
    "ColorMap": 320,
    "TileWidth": 322,
    "TileLength": 323,
    "TileOffsets": 324,
    "TileByteCounts": 325,
}


class TiffPage:
    """A page's tags: anything whose `get` takes a tag's number or its name."""

    def __init__(self, tags: object) -> None:
        if not hasattr(tags, "get"):
            raise TypeError(f"tags must be a mapping, not {type(tags).__name__}")
        self._get = tags.get
        if (bits := [*self.integers("BitsPerSample"), 1][0]) != 1:
            raise ArgumentError(f"fax codes one bit a pixel, and BitsPerSample is {bits}")

    def layout(self) -> Fax:
        return Fax.from_tiff(
            self.integer("Compression"),
            self.integer("T4Options", 0),
            self.integer("FillOrder", 0),
            self.integer("ResolutionUnit", 0),
            self._y_resolution(),
        )

    def ink(self, repairs: Repairs) -> Ink:
        photometric = self.integer("PhotometricInterpretation", 0)
        if photometric == _PALETTE:
            # ColorMap has all the reds, then the greens, then the blues.
            values = self.integers("ColorMap")
            if len(values) >= 6 and len(values) % 3 == 0:
                # Some writers give 8 bits a value in place of 16.
                colours = np.reshape(values, (3, -1)).T / (255 if max(values) < 256 else 65535)
                return ink_of(float(lightness(*colours[0])), float(lightness(*colours[1])))
            repairs.add("framing", "a palette page has no ColorMap, so 0 is taken for white")
        return Ink(photometric == _BLACK_IS_ZERO, photometric != _BLACK_IS_ZERO)

    def width(self, default: int | None = None) -> int:
        """The pixels in a row of a strip or tile."""
        return self.integer("TileWidth", 0) or self.integer("ImageWidth", default)

    def height(self, strip: int) -> int | None:
        """The rows of a tile, or of strip number `strip`; None if the tags do not tell."""
        if tile_length := self.integer("TileLength", 0):
            return tile_length
        length = self.integer("ImageLength", 0)
        if length == 0:
            return None
        rows = self.integer("RowsPerStrip", 0) or length
        return min(rows, length - rows * whole("strip", strip, 0, (length - 1) // rows))

    def integer(self, name: str, default: int | None = None) -> int:
        value = self._value(name)
        if value is not None:
            return integer_field(name, value, 0, _UINT32_MAX)
        if default is None:
            raise ArgumentError(f"the tags lack {name} ({_TAG_NUMBERS[name]})")
        return default

    def integers(self, name: str) -> list[int]:
        """All the values of a tag; none if it is absent."""
        value = self._value(name)
        if isinstance(value, bytes):
            value = list(value)
        values = [] if value is None else np.asarray(value, object).ravel().tolist()
        return [integer_field(name, each, 0, 2**64 - 1) for each in values]

    def _y_resolution(self) -> float:
        value = self._value("YResolution")
        try:
            return float(value[0] / value[1] if isinstance(value, tuple | list) else value)
        except (ArithmeticError, LookupError, TypeError, ValueError):
            # It only helps an encoder to choose K, so a page without a usable one is still read.
            return 0.0

    def _value(self, name: str) -> Any:  # noqa: ANN401
        value = self._get(_TAG_NUMBERS[name])
        value = self._get(name) if value is None else value
        # tifffile wraps a value in a TiffTag, and Pillow's older interface in a tuple.
        value = getattr(value, "value", value)
        return value[0] if isinstance(value, tuple | list) and len(value) == 1 else value
