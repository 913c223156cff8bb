"""CCITT fax coding of black-and-white pages: Modified Huffman, T.4 (Group 3) and T.6 (Group 4).

A page is a bool array in which True is black, or packed rows: whole bytes for each row, first
pixel in the high bit. Packed rows are uint8 of shape (height, ceil(width / 8)), and an encoder
also takes them as any flat buffer. It needs their `width`. An encoder takes a Pillow image in mode
"1" too, and keeps its colours.

`encode` and `decode` take the stream's layout as arguments. The other functions take it from PDF's
DecodeParms or TIFF's tags. `guess` finds it from the bytes.
"""

from typing import Literal, TypeAlias, overload

from numpy.typing import ArrayLike

from ._arguments import DEFAULT_MAX_SIZE, Array, Buffer, whole
from ._fax_fields import PdfParms, TiffPage, pdf_entries
from ._fax_guess import Guess, guess
from ._fax_rows import decode_page, page_of
from ._native import Fax

__all__ = [
    "Guess",
    "decode",
    "decode_pdf",
    "decode_tiff",
    "encode",
    "encode_pdf",
    "encode_tiff",
    "guess",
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
        Whether an EOL comes before each row; by default, in "g3" and "g3-2d".
    end_mark
        Whether RTC or EOFB follows the last row; by default, in "g4".
    fill_bits
        Whether zeros before each EOL make it end a byte.
    align
        Each row starts at a multiple of 1, 8 or 16 bits. In "mh" it starts a byte at least.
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

    Without a `height`, the page has as many rows as the data holds, and the result is that many
    rows of `out`. With one, rows that the data lacks are white, which is a repair. The layout is as
    in `encode`; `eol`, `end_mark` and `fill_bits` only decide what counts as irregular.
    """
    layout = Fax(coding, 0, eol, end_mark, fill_bits, whole("align", align), lsb_first)
    return decode_page(
        data, layout, width, height, white_is_1, packed, (strict, salvage), max_size, out
    )


def encode_pdf(
    page: ArrayLike | Buffer, parms: object = None, *, width: int | None = None
) -> tuple[bytes, dict[str, int | bool]]:
    """Gives a stream for /CCITTFaxDecode and its DecodeParms, whose keys have no slash.

    The coding is T.6, unless `parms` has another K. Its other entries are followed too. Packed rows
    are what the filter is to give back, so 1 is white unless `parms` has BlackIs1.
    """
    entries = {"K": -1} | pdf_entries(parms)
    rows, size, is_bool = page_of(page, entries.get("Columns") if width is None else width)
    entries |= {"Columns": size[0], "Rows": size[1]}
    chosen = PdfParms._make((PdfParms._field_defaults | entries).values())
    white_is_1 = not (is_bool or chosen.BlackIs1)
    return bytes(chosen.layout().encode(rows, size, white_is_1, None)), entries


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

    Pass the image's Height if there is one. Otherwise Rows counts only where EndOfBlock is false.
    Packed rows are the filter's output, so 1 is white unless `parms` has BlackIs1.
    """
    given = PdfParms(**pdf_entries(parms))
    if height is None and not given.EndOfBlock:
        height = given.Rows or None
    white_is_1 = packed and not given.BlackIs1
    return decode_page(
        data,
        given.layout(),
        given.Columns,
        height,
        white_is_1,
        packed,
        (strict, salvage),
        max_size,
        out,
    )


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
    return given.layout().encode(rows, size, is_bool and given.black_is_zero(), out)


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
    array follows PhotometricInterpretation, so that True is black. Packed rows are the samples.
    """
    given = TiffPage(tags)
    white_is_1 = not packed and given.black_is_zero()
    return decode_page(
        data,
        given.layout(),
        given.width(),
        given.height(strip),
        white_is_1,
        packed,
        (strict, salvage),
        max_size,
        out,
    )
