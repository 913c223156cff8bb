"""Gets the tags and the file from a page of tifffile or Pillow, without importing either."""

import contextlib
import io
from collections.abc import Iterator
from typing import IO, Any

from ._errors import ArgumentError


@contextlib.contextmanager
def opened_page(page: Any) -> Iterator[tuple[object, IO[bytes]]]:  # noqa: ANN401
    """Yields the page's tags and its open file, and then restores the file's state."""
    if hasattr(page, "aspage"):
        source = _of_tifffile(page)
    elif hasattr(page, "tag_v2"):
        source = _of_pillow(page)
    else:
        raise TypeError(
            "page must be a page of tifffile, or a TIFF image that Pillow has opened, "
            f"not {type(page).__name__}"
        )
    with source as found:
        yield found


def read_span(file: IO[bytes], start: int, end: int) -> bytes:
    """The part of this span that lies in the file."""
    file.seek(0, io.SEEK_END)
    size = file.tell()
    if start >= size:
        return b""
    file.seek(start)
    return file.read(max(min(end, size) - start, 0))


@contextlib.contextmanager
def _of_tifffile(page: Any) -> Iterator[tuple[object, IO[bytes]]]:  # noqa: ANN401
    handle = page.parent.filehandle
    with handle.lock, contextlib.ExitStack() as cleanup:
        if handle.closed:
            handle.open()
            cleanup.callback(handle.close)
        cleanup.callback(handle.seek, handle.tell())
        # A TiffFrame has no tags of its own until it is read as a page.
        yield page.aspage().tags, handle


@contextlib.contextmanager
def _of_pillow(image: Any) -> Iterator[tuple[object, IO[bytes]]]:  # noqa: ANN401
    with contextlib.ExitStack() as cleanup:
        file: Any = image.fp if image.fp is not None else getattr(image, "_fp", None)
        try:
            cleanup.callback(file.seek, file.tell())
        except (AttributeError, ValueError):
            # Pillow lets go of the file once it has loaded the pixels.
            if not image.filename:
                raise ArgumentError("the image's file is closed") from None
            file = cleanup.enter_context(open(image.filename, "rb"))
        # Loading the pixels also deletes the tag Orientation, so the tags are read afresh.
        header = read_span(file, 0, 16)
        is_big_tiff = 43 in header[2:4]
        tags = type(image.tag_v2)(header if is_big_tiff else header[:8])
        file.seek(image.tag_v2.offset)
        tags.load(file)
        yield tags, file
