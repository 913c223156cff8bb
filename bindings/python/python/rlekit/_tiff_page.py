"""Decodes the strips or tiles of a TIFF's fax page to the picture that a viewer shows."""

import itertools
from typing import IO

import numpy as np

from ._arguments import DEFAULT_MAX_SIZE, Array, check_size
from ._errors import ArgumentError, CorruptError, Error, TruncatedError, UnsupportedError
from ._fax_rows import decode_page
from ._repairs import Repairs
from ._tiff_sources import opened_page, read_span
from ._tiff_tags import TiffPage

_PAST_ANY_FILE = 2**64
_ROOM_FOR_FILL = 4096

# For each Orientation: whether rows become columns, and then the steps down and to the right.
_ORIENTATIONS = {
    1: (False, 1, 1),
    2: (False, 1, -1),
    3: (False, -1, -1),
    4: (False, -1, 1),
    5: (True, 1, 1),
    6: (True, 1, -1),
    7: (True, -1, -1),
    8: (True, -1, 1),
}


def read_tiff_page(
    page: object,
    *,
    strict: bool = False,
    salvage: bool = False,
    max_size: int | None = DEFAULT_MAX_SIZE,
) -> Array:
    """Decodes a TIFF's fax page as a viewer shows it, to a bool array in which True is black.

    `page` is a page from tifffile, or a TIFF image from Pillow's `Image.open`, whose current frame
    is read. PhotometricInterpretation, ColorMap and Orientation are applied. A page with another
    compression raises `ArgumentError`.

    In a warning or an error, `row` counts the rows as they are stored, before Orientation is
    applied, and `offset` counts from the start of the file.
    """
    repairs = Repairs(strict, salvage)
    with opened_page(page) as (given, file):
        tags = TiffPage(given)
        grid, ink = _Grid(tags, max_size), tags.ink(repairs)
        orientation = tags.integer("Orientation", 1)
        pieces = _pieces(tags, grid, file, repairs)
    if orientation not in _ORIENTATIONS:
        repairs.add("framing", f"Orientation {orientation} is unknown, and is ignored")
    samples, rows = grid.decode(pieces, repairs)
    repairs.report(rows)
    is_transposed, down, right = _ORIENTATIONS.get(orientation, _ORIENTATIONS[1])
    shown = ink.paint(samples)
    return np.ascontiguousarray((shown.T if is_transposed else shown)[::down, ::right])


class _Grid:
    """A page's strips or tiles, which are both called pieces here."""

    def __init__(self, tags: TiffPage, max_size: int | None) -> None:
        self._layout, self._max_size = tags.layout(), max_size
        if (samples := tags.integer("SamplesPerPixel", 1)) != 1:
            raise UnsupportedError(f"a fax page has one sample a pixel, not {samples}")
        self._width, self._height = tags.integer("ImageWidth"), tags.integer("ImageLength")
        if self._width == 0 or self._height == 0:
            raise ArgumentError(f"a page of {self._width} by {self._height} has no pixels")
        self._is_tiled = tags.integer("TileLength", 0) > 0
        self.piece = "tile" if self._is_tiled else "strip"
        self._piece_width, self._piece_height = tags.width(), tags.height(0) or self._height
        self._across = -(-self._width // self._piece_width)
        self.count = self._across * -(-self._height // self._piece_height)
        # The encoder's bound is 7n + 7 bytes for a row of n.
        self.most_bytes = self._piece_height * (7 * (self._piece_width // 8) + 14) + _ROOM_FOR_FILL
        check_size(self._width * self._height, max_size)
        # Tiles that reach far past a small page would take time out of all proportion.
        check_size(self.count * self._piece_height * self._piece_width // 8, max_size)

    def decode(self, pieces: list[tuple[int, memoryview]], repairs: Repairs) -> tuple[Array, int]:
        """The samples, and the number of rows that the file holds."""
        samples = np.zeros((self._height, self._width), bool)
        rows, is_any_decoded, failure = 0, False, None
        for number, (offset, data) in enumerate(pieces):
            down, across = divmod(number, self._across)
            top, left = down * self._piece_height, across * self._piece_width
            target = samples[top : top + self._piece_height, left : left + self._piece_width]
            try:
                with repairs.part(top, offset) as held:
                    self._decode_piece(data, target, (repairs.strict, repairs.salvage))
            except Error as error:
                self._locate(error, number, top, offset)
                is_damage = isinstance(error, CorruptError | TruncatedError | UnsupportedError)
                if not (repairs.salvage and is_damage):
                    raise
                failure = failure or error
                repairs.add("salvaged", f"nothing is left of a {self.piece}")
                repairs.damaged_rows += len(target)
                repairs.place = repairs.place or (top, offset)
            else:
                is_any_decoded = True
                if across == 0:
                    rows += min(held[0].rows, len(target)) if held else len(target)
        if failure and not is_any_decoded:
            raise failure
        # Tiles side by side may each have counted the same row.
        repairs.damaged_rows = min(repairs.damaged_rows, self._height)
        return samples, rows

    def _decode_piece(self, data: memoryview, target: Array, tolerance: tuple[bool, bool]) -> None:
        # A tile is coded whole, even where it reaches past the page. The last strip is not.
        size = (self._piece_height if self._is_tiled else len(target), self._piece_width)
        out = target if target.shape == size else None
        found = decode_page(
            data, self._layout, size[1], size[0], False, False, tolerance, self._max_size, out
        )
        if out is None:
            target[...] = found[: target.shape[0], : target.shape[1]]

    def _locate(self, error: Error, number: int, top: int, offset: int) -> None:
        error.args = (f"in {self.piece} {number}, {error}",)
        if error.row is not None and error.offset is not None:
            error.row, error.offset = top + error.row, offset + error.offset


def _pieces(
    tags: TiffPage, grid: _Grid, file: IO[bytes], repairs: Repairs
) -> list[tuple[int, memoryview]]:
    """The offset and the data of each strip or tile that the page lists."""
    # As in libtiff, either pair of tags serves for either kind.
    offsets = (tags.integers("TileOffsets") or tags.integers("StripOffsets"))[: grid.count]
    counts = tags.integers("TileByteCounts") or tags.integers("StripByteCounts")
    if len(offsets) < grid.count:
        reason = f"the page lists {len(offsets)} of its {grid.count} {grid.piece}s"
        if not (repairs.salvage and offsets):
            raise TruncatedError(reason)
        repairs.add("salvaged", reason)

    if len(counts) < len(offsets) or not any(counts):
        repairs.add("framing", f"the {grid.piece}s have no byte counts")
        following = dict(itertools.pairwise(sorted({*offsets, _PAST_ANY_FILE})))
        counts = [following[offset] - offset for offset in offsets]
    # Offset 0 is the file's header, and stands for a piece that was never written.
    places = [(at, at + count if at else 0) for at, count in zip(offsets, counts, strict=False)]

    # One read serves all pieces, so that pieces which overlap take no more memory than the file.
    start = min(filter(None, offsets), default=0)
    span = memoryview(read_span(file, start, max(end for _, end in places)))
    pieces = [(at, span[max(at - start, 0) : max(end - start, 0)]) for at, end in places]
    if sum(len(data) for _, data in pieces) > len(span):
        # Many pieces that share one long run of fill would take quadratic time.
        return [(at, data[: grid.most_bytes]) for at, data in pieces]
    return pieces
