"""CCITT fax coding of black-and-white pages: Modified Huffman, T.4 (Group 3) and T.6 (Group 4).

A page is either a bool array in which True is black, or packed rows. Packed rows are a uint8 array
of shape (height, ceil(width / 8)), with the first pixel in the high bit. To encode packed rows,
pass `width`; they may then also be any flat buffer. The encoders also accept a Pillow image in
mode "1", and keep its colours.

`encode` and `decode` take the stream's layout as arguments. The other functions take it from PDF's
DecodeParms or TIFF's tags. `guess` finds it from the bytes. `read_pdf_image` and `read_tiff_page`
decode a whole image or page that another library has opened, as a viewer would show it.
"""

import warnings
from typing import Literal, TypeAlias, overload

from numpy.typing import ArrayLike

from ._arguments import DEFAULT_MAX_SIZE, Array, Buffer, whole
from ._fax_guess import Guess, guess
from ._fax_rows import decode_page, page_of
from ._native import Fax
from ._pdf_image import read_pdf_image
from ._pdf_parms import PdfParms, pdf_entries
from ._repairs import Repairs
from ._tiff_page import read_tiff_page
from ._tiff_tags import TiffPage

__all__ = [
    "Guess",
    "decode",
    "decode_pdf",
    "decode_tiff",
    "encode",
    "encode_pdf",
    "encode_tiff",
    "guess",
    "read_pdf_image",
    "read_tiff_page",
]

_Coding: TypeAlias = Literal["mh", "g3", "g3-2d", "g4"]


@overload
def encode(
    page: ArrayLike | Buffer,
    *,
    width: int | None = None,
    coding: _Coding = "g4",
    k: int = 2,
    eol: bool | None = None,
    end_mark: bool | None = None,
    fill_bits: bool = False,
    align: int = 1,
    lsb_first: bool = False,
    white_is_1: bool = False,
    out: None = None,
) -> bytes: ...
@overload
def encode(
    page: ArrayLike | Buffer,
    *,
    width: int | None = None,
    coding: _Coding = "g4",
    k: int = 2,
    eol: bool | None = None,
    end_mark: bool | None = None,
    fill_bits: bool = False,
    align: int = 1,
    lsb_first: bool = False,
    white_is_1: bool = False,
    out: Buffer,
) -> memoryview: ...
def encode(
    page: ArrayLike | Buffer,
    *,
    width: int | None = None,
    coding: _Coding = "g4",
    k: int = 2,
    eol: bool | None = None,
    end_mark: bool | None = None,
    fill_bits: bool = False,
    align: int = 1,
    lsb_first: bool = False,
    white_is_1: bool = False,
    out: Buffer | None = None,
) -> bytes | memoryview:
    """Encodes a page. With only the `coding` chosen, the bytes are those of libtiff.

    k
        In "g3-2d", every k-th row is coded without the one above.
    eol
        Whether an end-of-line code (EOL) comes before each row. By default, in "g3" and "g3-2d".
    end_mark
        Whether an end marker (RTC or EOFB) follows the last row. By default, only in "g4".
    fill_bits
        Whether zero bits are added before each EOL, so that it ends on a byte boundary.
    align
        Each row starts at a multiple of 1, 8 or 16 bits. "mh" always aligns to at least 8.
    lsb_first
        Whether each coded byte starts at its low bit.
    white_is_1
        Whether 1, or True, is white.
    """
    k = whole("k", k, most=2**32 - 1)
    layout = Fax(coding, k, eol, end_mark, fill_bits, whole("align", align), lsb_first)
    rows, size, _ = page_of(page, width)
    return layout.encode(rows, size, white_is_1, out)


def decode(
    data: Buffer,
    *,
    width: int,
    height: int | None = None,
    coding: _Coding = "g4",
    eol: bool | None = None,
    end_mark: bool | None = None,
    fill_bits: bool = False,
    align: int = 1,
    lsb_first: bool = False,
    white_is_1: bool = False,
    packed: bool = False,
    strict: bool = False,
    salvage: bool = False,
    max_size: int | None = DEFAULT_MAX_SIZE,
    out: Buffer | None = None,
) -> Array:
    """Decodes a page to a bool array, or with `packed` to packed rows.

    Without `height`, all the rows in the data are decoded, and only that many rows of `out` are
    returned. With `height`, any missing rows are white, which counts as a repair.

    The layout arguments are those of `encode`. Here `eol`, `end_mark` and `fill_bits` do not affect
    the pixels; they only decide what is reported as a repair.
    """
    layout = Fax(coding, 0, eol, end_mark, fill_bits, whole("align", align), lsb_first)
    return decode_page(
        data, layout, width, height, white_is_1, packed, (strict, salvage), max_size, out
    )


def encode_pdf(
    page: ArrayLike | Buffer, parms: object = None, *, width: int | None = None
) -> tuple[bytes, dict[str, int | bool]]:
    """Returns a stream for /CCITTFaxDecode, and its DecodeParms with keys that have no slash.

    `parms` may set any DecodeParms entry; the coding is T.6 unless it sets K. In a bool page, True
    is shown as black in DeviceGray, whatever BlackIs1 says. Packed rows are taken as the bits that
    the filter should output, so 1 is coded as a white run unless `parms` has BlackIs1.
    """
    entries = {"K": -1} | pdf_entries(parms)
    rows, size, is_bool = page_of(page, entries.get("Columns") if width is None else width)
    entries |= {"Columns": size[0], "Rows": size[1]}
    chosen = PdfParms._make((PdfParms._field_defaults | entries).values())
    if chosen.K > 0 and not chosen.EndOfLine:
        warnings.warn("Ghostscript misreads K > 0 unless EndOfLine is true", stacklevel=2)
    white_is_1 = chosen.BlackIs1 if is_bool else not chosen.BlackIs1
    return bytes(chosen.layout_to_write().encode(rows, size, white_is_1, None)), entries


def decode_pdf(
    data: Buffer,
    parms: object = None,
    *,
    height: int | None = None,
    packed: bool = False,
    strict: bool = False,
    salvage: bool = False,
    max_size: int | None = DEFAULT_MAX_SIZE,
    out: Buffer | None = None,
) -> Array:
    """Decodes a /CCITTFaxDecode stream under its DecodeParms, whose keys may have a slash.

    `parms` may be the array for a chain of filters, but you must already have undone the other
    filters. Pass the image's Height as `height`. Without it, Rows is used if EndOfBlock is false.

    True is what DeviceGray shows black, without a Decode array. Packed rows are the filter's
    output, so 1 is a white run unless `parms` has BlackIs1.
    """
    given = PdfParms(**pdf_entries(parms))
    if height is None and not given.EndOfBlock:
        height = given.Rows or None
    # DeviceGray shows a sample of 0 black, so True is the opposite of the filter's output.
    white_is_1 = not given.BlackIs1 if packed else given.BlackIs1
    layout, tolerance, repairs = given.layout(), (strict, salvage), Repairs(strict, salvage)
    with repairs.part() as held:
        page = decode_page(
            data, layout, given.Columns, height, white_is_1, packed, tolerance, max_size, out
        )
    if held:
        if not packed:
            page[held[0].rows :] = False  # Missing rows are white under BlackIs1 too.
        repairs.report(held[0].rows)
    return page


@overload
def encode_tiff(page: ArrayLike | Buffer, tags: object, *, out: None = None) -> bytes: ...
@overload
def encode_tiff(page: ArrayLike | Buffer, tags: object, *, out: Buffer) -> memoryview: ...
def encode_tiff(
    page: ArrayLike | Buffer, tags: object, *, out: Buffer | None = None
) -> bytes | memoryview:
    """Encodes one strip or tile of a TIFF page that has these `tags`, as `decode_tiff` reads it."""
    given = TiffPage(tags)
    rows, size, is_bool = page_of(page, given.width(0) or None)
    white_is_1 = is_bool and given.ink(Repairs(strict=False, salvage=False)).zero
    return given.layout().encode(rows, size, white_is_1, out)


def decode_tiff(
    data: Buffer,
    tags: object,
    *,
    strip: int = 0,
    packed: bool = False,
    strict: bool = False,
    salvage: bool = False,
    max_size: int | None = DEFAULT_MAX_SIZE,
    out: Buffer | None = None,
) -> Array:
    """Decodes a tile, or strip number `strip`, of a TIFF page.

    `tags` maps numbers or names to values, as Pillow's `tag_v2` and tifffile's `tags` do. A bool
    array follows PhotometricInterpretation and ColorMap, so that True is black. Packed rows hold
    the samples as the file stores them.
    """
    given, repairs = TiffPage(tags), Repairs(strict, salvage)
    ink = None if packed else given.ink(repairs)
    layout, size, tolerance = (
        given.layout(),
        (given.width(), given.height(strip)),
        (strict, salvage),
    )
    white_is_1 = ink is not None and ink.zero
    with repairs.part() as held:
        page = decode_page(data, layout, *size, white_is_1, packed, tolerance, max_size, out)
    if ink is not None and ink.zero == ink.one:
        ink.paint(page)
    repairs.report(held[0].rows if held else len(page))
    return page
