"""The filters that a PDF may put around a fax stream.

The PDF libraries have these too, but some of theirs ignore damage, and none has `max_size`.
"""

import base64
import sys
import zlib
from typing import Any

import numpy as np

from . import pdf
from ._arguments import check_size, integer_field
from ._errors import CorruptError, TruncatedError, UnsupportedError
from ._pdf_objects import plain
from ._repairs import Repairs

_WHITE_SPACE = b"\0\t\n\f\r "
_LZW_CLEAR, _LZW_END, _LZW_CODES = 256, 257, 4096


def undo_filter(
    name: str, data: bytes, parms: dict[str, Any], repairs: Repairs, max_size: int | None
) -> bytes:
    def number(key: str, default: int, least: int = 1) -> int:
        value = plain(parms.get(key))
        return default if value is None else integer_field(key, value, least, 2**31 - 1)

    match name:
        case "Crypt":
            return data  # The library has decrypted the stream.
        case "ASCIIHexDecode" | "AHx":
            return _from_hex(data)
        case "ASCII85Decode" | "A85":
            return _from_base_85(data)
        case "RunLengthDecode" | "RL":
            with repairs.part():
                return pdf.decode(
                    data, strict=repairs.strict, salvage=repairs.salvage, max_size=max_size
                )
        case "FlateDecode" | "Fl":
            data = _inflated(data, repairs, max_size)
        case "LZWDecode" | "LZW":
            data = _from_lzw(data, min(number("EarlyChange", 1, least=0), 1), repairs, max_size)
        case _:
            raise UnsupportedError(f"the filter {name!r} cannot come before CCITTFaxDecode")

    predictor = number("Predictor", 1)
    if predictor == 1:
        return data
    colours, bits = number("Colors", 1), number("BitsPerComponent", 8)
    row_len = (number("Columns", 1) * colours * bits + 7) // 8
    if 10 <= predictor <= 15:
        return _without_png_predictor(data, row_len, (colours * bits + 7) // 8)
    if predictor == 2 and bits == 8:
        return b"".join(
            _undone_row(1, data[at : at + row_len], b"", colours)
            for at in range(0, len(data), row_len)
        )
    raise UnsupportedError(f"Predictor {predictor} is not supported for {bits} bits a component")


def _from_hex(data: bytes) -> bytes:
    digits = data.partition(b">")[0].translate(None, _WHITE_SPACE)
    try:
        return bytes.fromhex(digits.decode("ascii") + "0" * (len(digits) % 2))
    except ValueError as error:
        raise CorruptError(f"the data of ASCIIHexDecode is corrupt: {error}") from None


def _from_base_85(data: bytes) -> bytes:
    digits = data.translate(None, _WHITE_SPACE).removeprefix(b"<~").partition(b"~")[0]
    try:
        return base64.a85decode(digits)
    except ValueError as error:
        raise CorruptError(f"the data of ASCII85Decode is corrupt: {error}") from None


def _inflated(data: bytes, repairs: Repairs, max_size: int | None) -> bytes:
    most = 0 if max_size is None else min(max(max_size, 0) + 1, sys.maxsize)
    inflater = zlib.decompressobj()
    try:
        found = inflater.decompress(data, most)
    except zlib.error as error:
        if not repairs.salvage:
            raise CorruptError(f"the data of FlateDecode is corrupt: {error}") from None
        repairs.add("salvaged", "the data of FlateDecode is corrupt")
        return _inflated_up_to_damage(data, max_size)
    check_size(len(found), max_size)
    if not inflater.eof:
        if not repairs.salvage:
            raise TruncatedError("the data of FlateDecode ends before its checksum")
        repairs.add("salvaged", "the data of FlateDecode ends before its checksum")
    return found


def _inflated_up_to_damage(data: bytes, max_size: int | None) -> bytes:
    """zlib discards all the output of a call that fails, so this feeds it one byte at a time."""
    inflater, found = zlib.decompressobj(), bytearray()
    for byte in np.frombuffer(data, np.uint8).reshape(-1, 1):
        try:
            found += inflater.decompress(byte.data)
        except zlib.error:
            break
        check_size(len(found), max_size)
    return bytes(found)


def _from_lzw(data: bytes, early_change: int, repairs: Repairs, max_size: int | None) -> bytes:
    table = [bytes([byte]) for byte in range(256)] + [b"", b""]
    found, previous = bytearray(), b""
    waiting = waiting_bits = 0
    for byte in data:
        waiting, waiting_bits = waiting << 8 | byte, waiting_bits + 8
        code_bits = min((len(table) + early_change).bit_length(), 12)
        if waiting_bits < code_bits:
            continue
        waiting_bits -= code_bits
        code, waiting = divmod(waiting, 1 << waiting_bits)
        if code == _LZW_END:
            break
        if code == _LZW_CLEAR:
            del table[_LZW_END + 1 :]
            previous = b""
            continue
        if code > len(table) or (code == len(table) and not previous):
            if not repairs.salvage:
                raise CorruptError("the data of LZWDecode is corrupt")
            repairs.add("salvaged", "the data of LZWDecode is corrupt")
            break
        # The code may name the very entry that it completes.
        string = table[code] if code < len(table) else previous + previous[:1]
        if previous and len(table) < _LZW_CODES:
            table.append(previous + string[:1])
        found += string
        previous = string
        check_size(len(found), max_size)
    return bytes(found)


def _without_png_predictor(data: bytes, row_len: int, pixel_len: int) -> bytes:
    rows = [b""]
    for at in range(0, len(data), row_len + 1):
        rows.append(_undone_row(data[at], data[at + 1 : at + 1 + row_len], rows[-1], pixel_len))
    return b"".join(rows)


def _undone_row(kind: int, differences: bytes, above: bytes, pixel_len: int) -> bytes:
    """Undoes PNG's filter number `kind`. Number 1 is TIFF's predictor too."""
    if kind > 4:
        raise CorruptError(f"a row has the predictor {kind}, which PNG does not define")
    row, above = bytearray(differences), above.ljust(len(differences), b"\0")
    for at in range(len(row) if kind else 0):
        up = above[at]
        left, corner = (row[at - pixel_len], above[at - pixel_len]) if at >= pixel_len else (0, 0)
        if kind == 4:
            near = (left, up, corner)
            distances = [abs(left + up - corner - each) for each in near]
            predicted = near[distances.index(min(distances))]
        else:
            predicted = (left, up, (left + up) // 2)[kind - 1]
        row[at] = (row[at] + predicted) & 0xFF
    return bytes(row)
