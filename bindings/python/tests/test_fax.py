"""Fax: its layouts, PDF's parameters and TIFF's tags, against the libraries that give them."""

import io
import re
import warnings

import numpy as np
import pikepdf
import pypdf
import pytest
import tifffile
from pdfminer.pdfdocument import PDFDocument
from pdfminer.pdfparser import PDFParser
from PIL import Image

import rlekit
from rlekit import fax
from support import assert_same, damaged, runs, samples, sha256

quiet = pytest.mark.filterwarnings("ignore::rlekit.RepairWarning")

PAGE = runs((50, 203), bool)
ROWS = np.packbits(PAGE, axis=1)


@pytest.mark.parametrize("coding", ["mh", "g3", "g3-2d", "g4"])
def test_each_option_changes_the_stream_and_round_trips(coding):
    has_eols = coding.startswith("g3")
    layouts = [{}, {"eol": not has_eols}, {"end_mark": coding != "g4"}, {"align": 16}]
    layouts += [{"lsb_first": True}, {"white_is_1": True}] + [{"fill_bits": True}] * has_eols
    streams = [fax.encode(PAGE, coding=coding, **layout) for layout in layouts]
    assert len(set(streams)) == len(layouts)
    for stream, layout in zip(streams, layouts, strict=True):
        for height in (None, 50):
            told = {"width": 203, "height": height, "coding": coding, "strict": True} | layout
            assert_same(fax.decode(stream, **told), PAGE)
            assert_same(fax.decode(stream, packed=True, **told), ROWS)


def test_a_pillow_image_keeps_its_colours():
    image = Image.fromarray(~PAGE)
    assert fax.encode(image) == fax.encode(PAGE)
    assert fax.encode_pdf(image) == fax.encode_pdf(PAGE)
    assert fax.encode_tiff(image, {259: 4, 262: 1}) == fax.encode_tiff(PAGE, {259: 4, 262: 1})


def test_bools_are_right_at_every_width():
    for width in [*range(1, 140), 1728]:
        page = runs((3, width), bool, seed=width)
        page[1, : width * 3 // 4] = False
        assert_same(fax.decode(fax.encode(page), width=width, out=np.ones_like(page)), page)


def outcome(data, **told):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            page = fax.decode(data, width=203, **told)
        except rlekit.Error as error:
            return type(error), vars(error)
    rows = np.packbits(page, axis=1) if page.dtype == bool else page
    return rows.tobytes(), [vars(each.message) for each in caught]


@pytest.mark.parametrize("coding", ["mh", "g3-2d", "g4"])
def test_bools_and_packed_rows_agree_on_damaged_pages(coding):
    for data in damaged(fax.encode(PAGE, coding=coding)):
        for told in (
            {"height": 50},
            {"height": 40, "strict": True},
            {"height": 50, "salvage": True},
        ):
            assert outcome(data, coding=coding, **told) == outcome(
                data, coding=coding, packed=True, **told
            )


def test_true_is_black():
    row = np.array([[0, 0, 1, 1, 1, 0, 0, 0]], bool)
    assert fax.encode(row, coding="mh") == bytes([0b0111_10_10, 0])


def test_packed_rows_may_be_any_buffer():
    forms = [
        ROWS,
        ROWS.tobytes(),
        bytearray(ROWS),
        ROWS.data,
        ROWS.ravel(),
        np.asfortranarray(ROWS),
    ]
    assert {fax.encode(form, width=203) for form in forms} == {fax.encode(PAGE)}


def test_a_long_page_of_unknown_height_is_whole_and_warns_once():
    rows = np.tile(runs((100, 1000)), (25, 1))
    stream = fax.encode(rows, width=8000, end_mark=False)
    with pytest.warns(rlekit.RepairWarning, match="missing_end") as caught:
        assert_same(fax.decode(stream, width=8000, packed=True), rows)
    assert len(caught) == 1


def test_a_page_of_unknown_height_goes_to_the_top_of_out():
    out = np.ones((60, 203), bool)
    assert_same(fax.decode(fax.encode(PAGE), width=203, out=out), PAGE)
    assert np.array_equal(out[:50], PAGE) and out[50:].all()


def test_missing_rows_are_white_and_counted():
    with pytest.warns(rlekit.RepairWarning, match="short") as caught:
        page = fax.decode(fax.encode(PAGE), width=203, height=60)
    assert caught[0].message.rows == 50
    assert np.array_equal(page[:50], PAGE) and not page[50:].any()


def pieces(path, page):
    data = path.read_bytes()
    return [data[at : at + n] for at, n in zip(page.dataoffsets, page.databytecounts, strict=True)]


@quiet
def test_tiff_samples_with_the_tags_of_tifffile():
    for path, row in samples("tiff-fax"):
        with tifffile.TiffFile(path) as tiff:
            found = b"".join(
                fax.decode_tiff(piece, page.tags, strip=number, packed=True).tobytes()
                for page in tiff.pages
                for number, piece in enumerate(pieces(path, page))
            )
        assert sha256(found) == row["sha256"], path.name


@pytest.mark.parametrize("photometric", [0, 1])
@pytest.mark.parametrize(
    ("compression", "extra"),
    [("group4", {}), ("tiff_ccitt", {}), ("group3", {}), ("group3", {292: 5, 283: 196})],
)
def test_strips_are_those_of_pillow(compression, extra, photometric):
    file = io.BytesIO()
    tags = {262: photometric, 278: 16} | extra
    Image.fromarray(~PAGE).save(file, "TIFF", compression=compression, tiffinfo=tags)
    image = Image.open(file)
    assert image.tag_v2[262] == photometric and np.array_equal(~np.asarray(image), PAGE)
    places = list(zip(image.tag_v2[273], image.tag_v2[279], strict=True))
    assert len(places) == 4
    for tags in (image.tag_v2, image.tag, image.tag_v2.named()):
        for number, (at, size) in enumerate(places):
            strip, rows = file.getvalue()[at : at + size], PAGE[16 * number :][:16]
            assert_same(fax.decode_tiff(strip, tags, strip=number, strict=True), rows)
            assert fax.encode_tiff(rows, tags) == strip


@quiet
def test_pdf_samples():
    found = [each for each in samples("pdf-stream") if each[0].suffix == ".ccitt"]
    assert found
    for path, row in found:
        parms = pikepdf.Object.parse(re.search("<<.*>>", row["exercises"])[0].encode())
        for height in (int(row["height"]), None):
            rows = fax.decode_pdf(path.read_bytes(), parms, height=height, packed=True)
            assert sha256(rows) == row["sha256"], path.name


def as_pdf(stream, parms):
    """A PDF of one picture, whose Columns is an indirect object."""
    document, file = pikepdf.new(), io.BytesIO()
    entries = parms | {"Columns": document.make_indirect(parms["Columns"])}
    picture = pikepdf.Stream(document, b"", Width=203, Height=50, BitsPerComponent=1)
    picture.write(
        stream, filter=pikepdf.Name.CCITTFaxDecode, decode_parms=pikepdf.Dictionary(**entries)
    )
    picture.Subtype, picture.ColorSpace = pikepdf.Name.Image, pikepdf.Name.DeviceGray
    document.Root.Picture = picture
    document.save(file)
    return file


@pytest.mark.filterwarnings("ignore:Ghostscript")
@pytest.mark.parametrize(
    "asked",
    [
        None,
        {"K": 0, "EndOfLine": True},
        {"/K": 4, b"EndOfBlock": False},
        {"BlackIs1": True},
        {"EncodedByteAlign": True, "EndOfLine": False},
    ],
)
def test_the_parameters_of_each_pdf_library_are_taken(asked):
    stream, parms = fax.encode_pdf(PAGE, asked)
    file = as_pdf(stream, parms)
    with pikepdf.open(file) as document:
        for theirs in (
            parms,
            document.Root.Picture.DecodeParms,
            pypdf.PdfReader(file).root_object["/Picture"]["/DecodeParms"],
            PDFDocument(PDFParser(file)).catalog["Picture"].resolve()["DecodeParms"],
        ):
            assert_same(fax.decode_pdf(stream, theirs, strict=True), PAGE)
    rows = fax.decode_pdf(stream, parms, packed=True)
    assert_same(rows, np.packbits(~PAGE, axis=1))
    assert fax.encode_pdf(rows, parms) == fax.encode_pdf(rows, asked, width=203) == (stream, parms)


def test_other_pdf_readers_show_our_stream_rightly():
    stream, parms = fax.encode_pdf(PAGE)
    assert parms == {"K": -1, "Columns": 203, "Rows": 50}
    file = as_pdf(stream, parms)
    with pikepdf.open(file) as document:
        shown = pikepdf.PdfImage(document.Root.Picture).as_pil_image()
    assert np.array_equal(np.asarray(shown), ~PAGE)
    filtered = PDFDocument(PDFParser(file)).catalog["Picture"].resolve().get_data()
    assert filtered == np.packbits(~PAGE, axis=1).tobytes()


def test_rows_counts_only_without_an_end_of_block():
    stream, parms = fax.encode_pdf(PAGE)
    assert len(fax.decode_pdf(stream, parms | {"Rows": 7})) == 50
    assert len(fax.decode_pdf(stream, parms | {"Rows": 7, "EndOfBlock": False})) == 7
