"""Decodes a PDF library's fax image object to the picture that a viewer shows."""

from typing import Any

import numpy as np

from ._arguments import DEFAULT_MAX_SIZE, Array, check_size, integer_field
from ._errors import ArgumentError
from ._fax_rows import decode_page
from ._pdf_colours import image_ink
from ._pdf_filters import undo_filter
from ._pdf_objects import as_list, entries_of, image_parts, name_of, plain
from ._pdf_parms import INT32_MAX, PdfParms, boolean_field, pdf_entries
from ._repairs import Repairs
from ._two_colours import Ink

_INLINE_KEYS = {
    "BitsPerComponent": "BPC",
    "ColorSpace": "CS",
    "Decode": "D",
    "DecodeParms": "DP",
    "Filter": "F",
    "Height": "H",
    "ImageMask": "IM",
    "Width": "W",
}


def read_pdf_image(
    image: object,
    *,
    strict: bool = False,
    salvage: bool = False,
    max_size: int | None = DEFAULT_MAX_SIZE,
) -> Array:
    """Decodes a PDF's fax image as a viewer shows it, to a bool array in which True is black.

    `image` is a stream from pikepdf, pypdf or pdfminer.six, or a PdfImage, PdfInlineImage,
    ImageFile or LTImage of those libraries. If its last filter is not CCITTFaxDecode, the call
    raises `ArgumentError`. Any earlier filters are undone, and Width, Height, Decode, ImageMask and
    ColorSpace are applied.

    If the two colours are not black and white, True is the darker one. In an image mask, True marks
    the pixels that are painted.
    """
    repairs = Repairs(strict, salvage)
    entries, data = image_parts(image)
    fields = {
        key: plain(entries.get(key, entries.get(short))) for key, short in _INLINE_KEYS.items()
    }
    *outer, (_, fax_parms) = _filters(fields, repairs)
    parms, ink = PdfParms(**pdf_entries(fax_parms)), _ink(fields, repairs)
    width, height = (integer_field(key, fields[key], 1, INT32_MAX) for key in ("Width", "Height"))
    check_size(width * height, max_size)
    for name, given in outer:
        data = undo_filter(name, data, given, repairs, max_size)

    rows = height
    if not parms.EndOfBlock and 0 < parms.Rows < height:
        repairs.add("short", f"Rows is {parms.Rows}, and Height is {height}")
        rows = parms.Rows
    # Columns may take in the bits that pad a row to whole bytes.
    if not width <= parms.Columns <= (width + 7) // 8 * 8:
        kind = "short" if parms.Columns < width else "clipped"
        repairs.add(kind, f"Columns is {parms.Columns}, and Width is {width}")

    layout, white_is_1, tolerance = parms.layout(), not parms.BlackIs1, (strict, salvage)
    with repairs.part() as held:
        samples = decode_page(
            data, layout, parms.Columns, rows, white_is_1, False, tolerance, max_size, None
        )
    rows = min(held[0].rows, rows) if held else rows
    page = ink.paint(samples)
    if (rows, parms.Columns) != (height, width):
        # What the data lacks is white, whichever sample stands for that.
        known, page = page[:rows, :width], np.zeros((height, width), bool)
        page[:rows, : known.shape[1]] = known
    repairs.report(rows)
    return page


def _filters(fields: dict[str, Any], repairs: Repairs) -> list[tuple[str, dict[str, Any]]]:
    """Each filter's name and parameters."""
    names = [name_of(each) for each in as_list(fields["Filter"])]
    if names[-1:] not in (["CCITTFaxDecode"], ["CCF"]):
        raise ArgumentError(f"this is no fax image: its filters are {names}")
    parms = [entries_of(each, "DecodeParms") for each in as_list(fields["DecodeParms"])]
    if parms and len(parms) != len(names):
        repairs.add("framing", f"DecodeParms has {len(parms)} items for {len(names)} filters")
        # The items cannot be matched to the filters by position, so find the fax item by its keys.
        return [(name, {}) for name in names[:-1]] + [(names[-1], pdf_entries(parms))]
    return list(zip(names, parms or [{}] * len(names), strict=True))


def _ink(fields: dict[str, Any], repairs: Repairs) -> Ink:
    if fields["BitsPerComponent"] not in (None, 1):
        raise ArgumentError(
            f"fax codes one bit a pixel, and BitsPerComponent is {fields['BitsPerComponent']!r}"
        )
    space = fields["ColorSpace"]
    if fields["ImageMask"] is not None and boolean_field("ImageMask", fields["ImageMask"]):
        space = "DeviceGray"  # A mask paints where a grey image would be black.
    elif space is None:
        repairs.add("framing", "the image has no ColorSpace, and is taken for grey")
        space = "DeviceGray"
    return image_ink(space, fields["Decode"])
