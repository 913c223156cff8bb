"""The DecodeParms of CCITTFaxDecode."""

from typing import Any, NamedTuple

from ._arguments import integer_field
from ._errors import ArgumentError
from ._native import Fax
from ._pdf_objects import as_list, entries_of, is_dictionary, plain

INT32_MAX = 2**31 - 1


class PdfParms(NamedTuple):
    """The entries, under their own names and defaults."""

    K: int = 0
    Columns: int = 1728
    Rows: int = 0
    EndOfLine: bool = False
    EncodedByteAlign: bool = False
    EndOfBlock: bool = True
    BlackIs1: bool = False

    def layout(self) -> Fax:
        return Fax.from_pdf(self.K, self.EndOfLine, self.EncodedByteAlign, self.EndOfBlock)

    def layout_to_write(self) -> Fax:
        if not (self.EndOfLine and self.EncodedByteAlign):
            return self.layout()
        # MuPDF cannot read an EOL that starts a byte, but every viewer reads one that ends a byte.
        coding = "g4" if self.K < 0 else "g3-2d" if self.K else "g3"
        return Fax(coding, max(self.K, 0), True, self.EndOfBlock, True, 1, False)


def pdf_entries(parms: object) -> dict[str, Any]:
    """Those entries of `parms` that `PdfParms` has, as plain values.

    An array has an item for each of a stream's filters, and at most one of them is for fax.
    """
    given = as_list(parms)
    for item in given:
        if item is not None and not is_dictionary(item):
            raise TypeError(f"parms must be this filter's dictionary, not {type(item).__name__}")
    found = [entries_of(item, "parms") for item in given]
    if len(found) > 1:
        # Flate and LZW have a Columns too, so that key marks a fax item only in the last filter.
        fax_only = set(PdfParms._fields) - {"Columns"}
        found = [each for each in found if each is found[-1] or each.keys() & fax_only]
    candidates = [entries for each in found if (entries := _checked(each))]
    if len(candidates) > 1:
        raise ArgumentError("parms has several dictionaries that could be those of CCITTFaxDecode")
    return candidates[0] if candidates else {}


def boolean_field(name: str, value: object) -> bool:
    if value not in (False, True):
        raise ArgumentError(f"{name} must be true or false, not {value!r}")
    return bool(value)


def _checked(given: dict[str, Any]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for name, entry in given.items():
        if name not in PdfParms._fields or (value := plain(entry)) is None:
            continue
        if isinstance(PdfParms._field_defaults[name], bool):
            entries[name] = boolean_field(name, value)
        else:
            least = {"K": -INT32_MAX, "Columns": 1, "Rows": 0}[name]
            entries[name] = integer_field(name, value, least, INT32_MAX)
    return entries
