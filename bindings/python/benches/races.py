"""Each format that we share with a peer. Contenders get data in their own form, made beforehand."""

import io
import struct
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import imagecodecs
import numpy as np
import rle.utils
from pdfminer.ccitt import ccittfaxdecode
from pdfminer.runlength import rldecode
from PIL import Image

from rlekit import bmp, dicom, fax, packbits, pcx, pdf, tga
from timing import Call, Race

Array = np.ndarray[Any, np.dtype[Any]]
Pair = tuple[Call, Call]

# Peers that are written in Python get only this many inputs.
FEW = 2

_FAX_CODINGS: dict[str, tuple[Any, str, Callable[..., Array]]] = {
    "T.6": ("g4", "group4", imagecodecs.ccittfax4_decode),
    "T.4": ("g3", "group3", imagecodecs.ccittfax3_decode),
    "MH": ("mh", "tiff_ccitt", imagecodecs.ccittrle_decode),
}


def races(pages: list[Array], pictures: list[Array]) -> Iterator[Race]:
    def race(job: str, peer: str, pair: Callable[[Array], Pair], inputs: list[Array]) -> Race:
        target = 5.0 if job.startswith("T.6") and peer == "Pillow" else 1.0
        return Race(job, peer, [pair(each) for each in inputs], target)

    for name in _FAX_CODINGS:
        yield race(f"{name} encode", "Pillow", partial(fax_encode, name), pages)
        yield race(f"{name} decode", "Pillow", partial(fax_decode, name), pages)
        yield race(f"{name} decode", "imagecodecs", partial(fax_imagecodecs, name), pages)
    yield race("T.6 decode to packed rows", "Pillow", fax_decode_packed, pages)
    yield race("T.6 decode to packed rows", "pdfminer.six", fax_pdfminer, pages[:FEW])

    grey = [picture for picture in pictures if picture.ndim == 2]
    yield race("PackBits encode", "Pillow", packbits_encode_pillow, pictures)
    yield race("PackBits decode", "Pillow", packbits_decode_pillow, pictures)
    yield race("PackBits encode", "imagecodecs", packbits_encode_imagecodecs, pictures)
    yield race("PackBits decode", "imagecodecs", packbits_decode_imagecodecs, pictures)
    yield race("RunLengthDecode", "pdfminer.six", pdf_decode, pictures[:FEW])
    yield race("BMP decode", "Pillow", bmp_decode, grey[:FEW])
    yield race("TGA encode", "Pillow", tga_encode, pictures)
    yield race("TGA decode", "Pillow", tga_decode, pictures)
    yield race("PCX encode", "Pillow", pcx_encode, grey)
    yield race("PCX decode", "Pillow", pcx_decode, grey)
    yield race("DICOM encode", "pylibjpeg-rle", dicom_encode, pictures)
    yield race("DICOM decode", "pylibjpeg-rle", dicom_decode_pylibjpeg, pictures)
    yield race("DICOM decode", "imagecodecs", dicom_decode_imagecodecs, pictures)


def checked(
    expected: Array, ours: Call, theirs: Call, restore: Callable[[Any], object] | None = None
) -> Pair:
    """The two calls, once the result of each, after `restore`, is seen to hold `expected`."""
    for call in (ours, theirs):
        result = restore(call()) if restore else call()
        is_bytes = isinstance(result, bytes | bytearray)
        found = np.frombuffer(result, np.uint8) if is_bytes else np.asarray(result)  # type: ignore[call-overload]
        if not np.array_equal(found.ravel(), expected.ravel()):
            raise AssertionError(f"{call} gives a wrong result")
    return ours, theirs


def as_tiff(image: Image.Image, compression: str) -> bytes:
    """Pillow has these encoders, and the fax decoders, only behind a TIFF file."""
    file = io.BytesIO()
    image.save(file, "TIFF", compression=compression, strip_size=2**31 - 1)
    return file.getvalue()


def loaded(file: bytes) -> Image.Image:
    image = Image.open(io.BytesIO(file))
    image.load()
    return image


def strip_of(data: bytes) -> bytes:
    """The one strip of a TIFF file; a bare stream as it is."""
    if not data.startswith(b"II*\0"):
        return data
    tags = Image.open(io.BytesIO(data)).getexif()
    return data[tags[273] :][: tags[279]]


def size_of(picture: Array) -> dict[str, Any]:
    return {"width": picture.shape[1], "height": picture.shape[0]}


def channels_of(picture: Array) -> int:
    return int(np.atleast_3d(picture).shape[2])


def fax_encode(name: str, page: Array) -> Pair:
    coding, compression, _ = _FAX_CODINGS[name]
    ours = partial(fax.encode, page, coding=coding)
    theirs = partial(as_tiff, Image.fromarray(page), compression)
    return checked(
        page, ours, theirs, lambda data: fax.decode(strip_of(data), coding=coding, **size_of(page))
    )


def fax_decode(name: str, page: Array) -> Pair:
    coding, compression, _ = _FAX_CODINGS[name]
    file = as_tiff(Image.fromarray(page), compression)
    ours = partial(fax.decode, strip_of(file), coding=coding, **size_of(page))
    return checked(page, ours, partial(loaded, file))


def fax_decode_packed(page: Array) -> Pair:
    """Pillow keeps a byte for each pixel, and is not made to pack them."""
    file = as_tiff(Image.fromarray(page), "group4")
    ours = partial(fax.decode, strip_of(file), packed=True, **size_of(page))
    return checked(
        np.packbits(page, axis=1), ours, partial(loaded, file), lambda result: result.tobytes()
    )


def fax_imagecodecs(name: str, page: Array) -> Pair:
    coding, _, decode = _FAX_CODINGS[name]
    coded = fax.encode(page, coding=coding)
    ours = partial(fax.decode, coded, coding=coding, **size_of(page))
    return checked(page, ours, partial(decode, coded, *page.shape))


def fax_pdfminer(page: Array) -> Pair:
    coded, parms = fax.encode_pdf(page)
    ours = partial(fax.decode_pdf, coded, parms, packed=True)
    return checked(np.packbits(~page, axis=1), ours, partial(ccittfaxdecode, coded, dict(parms)))


def packbits_encode_pillow(picture: Array) -> Pair:
    theirs = partial(as_tiff, Image.fromarray(picture), "packbits")
    return checked(
        picture,
        partial(packbits.encode, picture),
        theirs,
        lambda data: packbits.decode(strip_of(data)),
    )


def packbits_decode_pillow(picture: Array) -> Pair:
    coded, image = packbits.encode(picture), Image.fromarray(picture)
    theirs = partial(Image.frombytes, image.mode, image.size, coded, "packbits", image.mode)
    return checked(picture, partial(packbits.decode_rows, coded, shape=picture.shape), theirs)


def packbits_encode_imagecodecs(picture: Array) -> Pair:
    rows = picture.reshape(len(picture), -1)
    theirs = partial(imagecodecs.packbits_encode, rows, axis=-1)
    return checked(picture, partial(packbits.encode, rows), theirs, packbits.decode)


def packbits_decode_imagecodecs(picture: Array) -> Pair:
    coded = packbits.encode(picture)
    return checked(
        picture, partial(packbits.decode, coded), partial(imagecodecs.packbits_decode, coded)
    )


def pdf_decode(picture: Array) -> Pair:
    coded = pdf.encode(picture)
    return checked(picture, partial(pdf.decode, coded), partial(rldecode, coded))


def bmp_decode(picture: Array) -> Pair:
    coded, (height, width) = bmp.encode(picture, bottom_up=True), picture.shape
    palette = b"".join(bytes([level, level, level, 0]) for level in range(256))
    info = struct.pack("<IiiHHIIiiII", 40, width, height, 1, 8, 1, len(coded), 0, 0, 256, 0)
    start = 14 + len(info) + len(palette)
    file = struct.pack("<2sIII", b"BM", start + len(coded), 0, start) + info + palette + coded
    ours = partial(bmp.decode, coded, bottom_up=True, **size_of(picture))
    return checked(picture, ours, partial(loaded, file))


def tga_encode(picture: Array) -> Pair:
    image = Image.fromarray(picture)
    restore = partial(tga.decode, channels=channels_of(picture), **size_of(picture))
    theirs = partial(image.tobytes, "tga_rle", image.mode, 1)
    return checked(picture, partial(tga.encode, picture), theirs, restore)


def tga_decode(picture: Array) -> Pair:
    coded, image, channels = tga.encode(picture), Image.fromarray(picture), channels_of(picture)
    theirs = partial(
        Image.frombytes, image.mode, image.size, coded, "tga_rle", image.mode, 1, 8 * channels
    )
    return checked(
        picture, partial(tga.decode, coded, channels=channels, **size_of(picture)), theirs
    )


def even_lines(picture: Array) -> Array:
    """Pillow pads a PCX line of odd length."""
    return np.ascontiguousarray(picture[:, : picture.shape[1] // 2 * 2])


def pcx_encode(picture: Array) -> Pair:
    lines = even_lines(picture)
    restore = partial(pcx.decode, bytes_per_line=lines.shape[1], height=len(lines))
    theirs = partial(Image.fromarray(lines).tobytes, "pcx", "L", 8)
    return checked(lines, partial(pcx.encode, lines), theirs, restore)


def pcx_decode(picture: Array) -> Pair:
    lines = even_lines(picture)
    coded, (height, width) = pcx.encode(lines), lines.shape
    theirs = partial(Image.frombytes, "L", (width, height), coded, "pcx", "L", width)
    return checked(lines, partial(pcx.decode, coded, bytes_per_line=width, height=height), theirs)


def dicom_encode(picture: Array) -> Pair:
    (rows, columns), channels = picture.shape[:2], channels_of(picture)
    theirs = partial(
        rle.utils.encode_pixel_data,
        picture.tobytes(),
        rows=rows,
        columns=columns,
        samples_per_pixel=channels,
        bits_allocated=8,
    )
    restore = partial(dicom.decode, channels=channels, **size_of(picture))
    return checked(picture, partial(dicom.encode, picture), theirs, restore)


def dicom_decode_pylibjpeg(picture: Array) -> Pair:
    coded, (rows, columns) = dicom.encode(picture), picture.shape[:2]
    ours = partial(
        dicom.decode, coded, channels=channels_of(picture), planar=True, **size_of(picture)
    )
    theirs = partial(
        rle.utils.decode_pixel_data, coded, version=2, rows=rows, columns=columns, bits_allocated=8
    )
    return checked(np.moveaxis(np.atleast_3d(picture), 2, 0), ours, theirs)


def dicom_decode_imagecodecs(picture: Array) -> Pair:
    coded = dicom.encode(picture)
    ours = partial(
        dicom.decode, coded, channels=channels_of(picture), planar=True, **size_of(picture)
    )
    theirs = partial(imagecodecs.dicomrle_decode, coded, np.uint8)
    return checked(np.moveaxis(np.atleast_3d(picture), 2, 0), ours, theirs)
