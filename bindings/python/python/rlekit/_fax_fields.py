"""Reads PDF's DecodeParms and TIFF's tags, in the forms that Python's libraries give them."""

import contextlib
from typing import Any, NamedTuple

from ._arguments import whole
from ._errors import ArgumentError
from ._native import Fax

_INT32_MAX = 2**31 - 1
_UINT32_MAX = 2**32 - 1

_TAG_NUMBERS = {
    "ImageWidth": 256,
    "ImageLength": 257,
    "BitsPerSample": 258,
    "Compression": 259,
    "PhotometricInterpretation": 262,
    "FillOrder": 266,
    "RowsPerStrip": 278,
    "YResolution": 283,
    "T4Options": 292,
    "ResolutionUnit": 296,
    "TileWidth": 322,
    "TileLength": 323,
}


class PdfParms(NamedTuple):
    """The entries of CCITTFaxDecode's DecodeParms, under their own names and defaults."""

    K: int = 0
    Columns: int = 1728
    Rows: int = 0
    EndOfLine: bool = False
    EncodedByteAlign: bool = False
    EndOfBlock: bool = True
    BlackIs1: bool = False

    def layout(self) -> Fax:
        return Fax.from_pdf(self.K, self.EndOfLine, self.EncodedByteAlign, self.EndOfBlock)


def pdf_entries(parms: object) -> dict[str, Any]:
    """Those entries of `parms` that `PdfParms` has, as plain values."""
    found = _resolved(parms)
    if not hasattr(found, "items") and isinstance(found, list | tuple) and len(found) == 1:
        found = _resolved(found[0])
    if found is None:
        return {}
    if not hasattr(found, "items"):
        raise TypeError(f"parms must be this filter's dictionary, not {type(found).__name__}")
    entries: dict[str, Any] = {}
    for key, entry in found.items():
        name = (key.decode("latin-1") if isinstance(key, bytes) else str(key)).removeprefix("/")
        if name not in PdfParms._fields or (value := _resolved(entry)) is None:
            continue
        if isinstance(PdfParms._field_defaults[name], bool):
            if value not in (False, True):
                raise ArgumentError(f"{name} must be true or false, not {value!r}")
            entries[name] = bool(value)
        else:
            least = {"K": -_INT32_MAX, "Columns": 1, "Rows": 0}[name]
            entries[name] = _integer(name, value, least, _INT32_MAX)
    return entries


def _resolved(value: Any) -> Any:  # noqa: ANN401
    """Follows pdfminer's and pypdf's references, and unwraps pypdf's booleans and null."""
    for method in ("resolve", "get_object"):
        if hasattr(type(value), method):
            value = getattr(value, method)()
    kind = type(value).__name__
    return None if kind == "NullObject" else value.value if kind == "BooleanObject" else value


class TiffPage:
    """A page's tags: anything whose `get` takes a tag's number or its name."""

    def __init__(self, tags: object) -> None:
        if not hasattr(tags, "get"):
            raise TypeError(f"tags must be a mapping, not {type(tags).__name__}")
        self._get = tags.get
        if (bits := self.integer("BitsPerSample", 1)) != 1:
            raise ArgumentError(f"fax codes one bit a pixel, and BitsPerSample is {bits}")

    def layout(self) -> Fax:
        return Fax.from_tiff(
            self.integer("Compression"),
            self.integer("T4Options", 0),
            self.integer("FillOrder", 0),
            self.integer("ResolutionUnit", 0),
            self._y_resolution(),
        )

    def black_is_zero(self) -> bool:
        return self.integer("PhotometricInterpretation", 0) == 1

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
            return _integer(name, value, 0, _UINT32_MAX)
        if default is None:
            raise ArgumentError(f"the tags lack {name} ({_TAG_NUMBERS[name]})")
        return default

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


def _integer(name: str, value: Any, least: int, most: int) -> int:  # noqa: ANN401
    """A file's number, which some writers give as a real."""
    with contextlib.suppress(ArithmeticError, TypeError, ValueError):
        if value == int(value) and least <= value <= most:
            return int(value)
    raise ArgumentError(f"{name} must be an integer from {least} to {most}, not {value!r}")
