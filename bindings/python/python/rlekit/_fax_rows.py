"""Passes fax pages, as bool arrays or packed rows, to and from the native module."""

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Array, Buffer, check_size, whole
from ._errors import ArgumentError, LimitError
from ._native import FAX_MAX_WIDTH, Fax
from ._pictures import BOOL, UINT8, copied, decoded, rows_of, target_in, unpacked

# A page of unknown height is decoded once if its packed rows fit in this: A4 at 400 dots an inch.
_FIRST_ROOM = 2 << 20


def page_of(page: ArrayLike | Buffer, width: int | None) -> tuple[Array, tuple[int, int], bool]:
    """An encoder's packed rows, their width and height, and whether they came from bools."""
    array = np.frombuffer(page, UINT8) if isinstance(page, bytes) else np.asarray(page)
    if getattr(page, "mode", None) == "1":
        array = ~array  # In a Pillow image, True is white.
    is_bool = array.dtype == BOOL
    if is_bool:
        if array.ndim != 2:
            raise ArgumentError(f"a bool page has 2 dimensions, not {array.ndim}")
        if width is not None and width != array.shape[1]:
            raise ArgumentError(f"the page is {array.shape[1]} pixels wide, not {width}")
        width, array = array.shape[1], rows_of(array)
    elif array.dtype.str[1:] not in ("u1", "S1") or width is None:
        raise ArgumentError("a page is a bool array, or packed rows of bytes and their width")
    width = _checked_width(width)
    row_len = (width + 7) // 8
    if array.shape[1:] not in ((), (row_len,)) or array.size % row_len:
        raise ArgumentError(
            f"packed rows of {width} pixels have {row_len} bytes each, "
            f"which does not suit the shape {array.shape}"
        )
    if array.size == 0:
        raise ArgumentError("a page needs at least one row")
    return array, (width, array.size // row_len), is_bool


def decode_page(
    data: Buffer,
    layout: Fax,
    width: int,
    height: int | None,
    white_is_1: bool,
    packed: bool,
    tolerance: tuple[bool, bool],
    max_size: int | None,
    out: Buffer | None,
) -> Array:
    width = _checked_width(width)
    row_len = (width + 7) // 8
    columns, dtype = (row_len, UINT8) if packed else (width, BOOL)
    if height is not None:
        size = width, whole("height", height)

        def fill(rows: Array) -> None:
            decode = layout.decode if packed else layout.decode_bools
            decode(data, rows, size, white_is_1, tolerance)

        return decoded(fill, data, (size[1], columns), dtype, max_size, out, fill_unpacks=True)

    def target_for(count: int) -> Array | None:
        if out is None:
            check_size(count * columns, max_size)
            return None
        front = out[:count] if isinstance(out, np.ndarray) and out.ndim else out
        return target_in(front, data, (count, columns), dtype)

    rows = np.empty((_FIRST_ROOM // row_len, row_len), UINT8)
    count = layout.decode(data, rows, (width, 0), white_is_1, tolerance)
    target = target_for(count)
    if count > len(rows):
        rows = np.empty((count, row_len), UINT8)
        layout.decode(data, rows, (width, 0), white_is_1, tolerance)
    if not packed:
        return unpacked(rows[:count], width, target)
    if target is not None:
        return copied(rows[:count], target)
    # Copy, because a slice would keep the whole oversized buffer alive.
    return rows[:count].copy() if count < len(rows) else rows


def _checked_width(width: int) -> int:
    width = whole("width", width)
    if width > FAX_MAX_WIDTH:
        raise LimitError(f"a fax row has at most {FAX_MAX_WIDTH} pixels, not {width}")
    return width
