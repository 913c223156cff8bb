"""Fax images in PDFs, against poppler, MuPDF and Ghostscript."""

import base64
import io
import itertools
import warnings
import zlib

import imagecodecs
import numpy as np
import pikepdf
import pytest
from PIL import Image

import rlekit
from pdf_files import assert_viewers_show, pdf_of, shown_by, streams_in, syntax, wrappers_in
from rlekit import fax
from support import CASES, assert_same, black_in, damaged, run, runs

PAGE, SIZE = runs((50, 203), bool), (203, 50)
STREAM = fax.encode(PAGE)
PARMS = "<</K -1 /Columns 203>>"
FAX = f"/Filter /CCITTFaxDecode /DecodeParms {PARMS}"
GREY = "/BitsPerComponent 1 /ColorSpace /DeviceGray"


def image_pdf(data, parms, size=SIZE):
    return pdf_of(data, f"{GREY} /Filter /CCITTFaxDecode /DecodeParms {syntax(parms)}", size)


def chain_pdf(data, filters, parms="null"):
    entries = f"{GREY} /Filter [{filters} /CCITTFaxDecode] /DecodeParms [{parms} {PARMS}]"
    return pdf_of(data, entries, SIZE)


def assert_read(file, page):
    for image in streams_in(file):
        assert_same(fax.read_pdf_image(image, strict=True), page)


def read(file, **options):
    images = streams_in(file)
    return fax.read_pdf_image(next(images), **options)


def parms_in(file):
    for image in streams_in(file):
        if isinstance(image, pikepdf.Stream):
            yield image.DecodeParms
        else:
            is_pypdf = hasattr(image, "get_object")
            yield image["/DecodeParms"] if is_pypdf else image.resolve()["DecodeParms"]


@pytest.mark.parametrize("name", ["py-pdf-blackis1-a", "py-pdf-parms-array-a"])
def test_the_listed_cases(name):
    file, right = (CASES / f"{name}.pdf").read_bytes(), black_in(CASES / f"{name}.right.pnm")
    assert_read(file, right)
    images = streams_in(file)
    data = next(images).read_raw_bytes()
    for parms in parms_in(file):
        assert_same(fax.decode_pdf(data, parms), right)


def test_a_pdf_of_pillow(tmp_path):
    file = io.BytesIO()
    Image.fromarray(~PAGE).save(file, "PDF")
    assert b"/BlackIs1 true" in file.getvalue()
    assert_viewers_show(file.getvalue(), PAGE, tmp_path)
    assert_read(file.getvalue(), PAGE)


@pytest.mark.parametrize("black_is_1", [False, True])
@pytest.mark.parametrize("align", [False, True])
@pytest.mark.parametrize(("k", "eol"), [(-1, False), (-1, True), (0, False), (0, True), (4, True)])
def test_every_viewer_shows_what_we_write(k, eol, align, black_is_1, tmp_path):
    asked = {"K": k, "EndOfLine": eol, "EncodedByteAlign": align, "BlackIs1": black_is_1}
    file = image_pdf(*fax.encode_pdf(PAGE, asked))
    assert_viewers_show(file, PAGE, tmp_path)
    assert_read(file, PAGE)


@pytest.mark.parametrize("k", [-1, 0, 3])
def test_aligned_eols_round_trip_at_every_width(k):
    for width, end in itertools.product(range(1, 70), (False, True)):
        page = runs((9, width), bool, seed=width)
        asked = {"K": k, "EndOfLine": True, "EncodedByteAlign": True, "EndOfBlock": end}
        assert_same(fax.decode_pdf(*fax.encode_pdf(page, asked), strict=True), page)


def test_what_ghostscript_misreads_has_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="Ghostscript"):
        file = image_pdf(*fax.encode_pdf(PAGE, {"K": 4}))
    for viewer in ("poppler", "MuPDF"):
        assert_same(shown_by(viewer, file, tmp_path), PAGE)


def by_ghostscript(data, name, parms, folder):
    (folder / "plain").write_bytes(data)
    program = (
        f"(coded) (w) file dup {parms} /{name} filter "
        f"dup (plain) (r) file {len(data)} string readstring pop writestring closefile closefile"
    )
    allowed = ["--permit-file-read=plain", "--permit-file-write=coded"]
    run("gs", "-q", "-dNODISPLAY", "-dBATCH", *allowed, "-c", program, cwd=folder)
    return (folder / "coded").read_bytes()


@pytest.mark.parametrize("k", [-1, 0, 4])
def test_the_aligned_eols_of_ghostscript_are_read(k, tmp_path):
    parms = {"K": k, "Columns": 203, "Rows": 50, "EndOfLine": True, "EncodedByteAlign": True}
    rows = np.packbits(~PAGE, axis=1).tobytes()
    assert_read(
        image_pdf(by_ghostscript(rows, "CCITTFaxEncode", syntax(parms), tmp_path), parms), PAGE
    )


@pytest.mark.parametrize("before", ["", "null", "<<>>", "<</Predictor 12 /Columns 4>> null"])
def test_decode_pdf_finds_its_parameters_in_an_array(before):
    for parms in parms_in(pdf_of(STREAM, f"/DecodeParms [{before} 6 0 R]", SIZE, [PARMS.encode()])):
        assert_same(fax.decode_pdf(STREAM, parms), PAGE)


def test_the_columns_of_a_predictor_are_not_ours():
    stream = fax.encode(np.ones((2, 1728), bool), coding="g3", end_mark=True)
    assert fax.decode_pdf(stream, [{"Predictor": 12, "Columns": 4}, None]).shape == (2, 1728)
    with pytest.raises(rlekit.ArgumentError, match="several"):
        fax.decode_pdf(stream, [{"K": 0}, {"K": -1}])


TINT = "/DeviceGray <</FunctionType 2 /Domain [0 1] /N 1 /C0 [{}] /C1 [{}]>>"


@pytest.mark.parametrize(
    ("entries", "page"),
    [
        ("/ColorSpace /DeviceGray /Decode [1 0]", ~PAGE),
        ("/ColorSpace /DeviceGray /Decode [0.1 0.9]", PAGE),
        ("/ColorSpace /DeviceGray /Decode [1 1]", PAGE & False),
        ("/ColorSpace [/CalGray <</WhitePoint [0.95 1 1.09]>>]", PAGE),
        ("/ImageMask true", PAGE),
        ("/ImageMask true /Decode [1.0 0.0]", ~PAGE),
        ("/ImageMask false /ColorSpace [/Indexed /DeviceRGB 1 <FFFFFF000000>]", ~PAGE),
        ("/ColorSpace [/Indexed /DeviceRGB 1 <FFFFFF000000>] /Decode [1 0]", PAGE),
        ("/ColorSpace [/Indexed /DeviceRGB 1 <000080FFFF00>]", PAGE),
        ("/ColorSpace [/Indexed /DeviceGray 1 <FEFF>] /Decode [0 0]", PAGE & False),
        ("/ColorSpace [/Indexed /DeviceGray 1 6 0 R]", ~PAGE),
        ("/ColorSpace [/Indexed /DeviceCMYK 1 <00000000000000FF>]", ~PAGE),
        (f"/ColorSpace [/Separation /Ink {TINT.format(1, 0)}]", ~PAGE),
        (f"/ColorSpace [/Separation /Ink {TINT.format(0, 1)}]", PAGE),
        (f"/ColorSpace [/DeviceN [/Ink] {TINT.format(1, 0)}]", ~PAGE),
        ("/ColorSpace [/ICCBased 7 0 R]", PAGE),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_colours_are_those_of_the_viewers(entries, page, tmp_path):
    others = [("/Filter /FlateDecode", zlib.compress(b"\xff\0")), ("/N 1", b"")]
    file = pdf_of(STREAM, f"{FAX} /BitsPerComponent 1 {entries}", SIZE, others)
    assert_same(shown_by("poppler", file, tmp_path), page)
    assert_read(file, page)


@pytest.mark.parametrize(
    ("name", "parms"),
    [
        ("ASCIIHex", "<<>>"),
        ("ASCII85", "<<>>"),
        ("RunLength", "<<>>"),
        ("Flate", "<<>>"),
        ("LZW", "<<>>"),
        ("LZW", "<</EarlyChange 0>>"),
        ("LZW", "<</Predictor 2 /Columns 10 /Colors 3>>"),
        *(("Flate", f"<</Predictor {n} /Columns 15 /Colors 2>>") for n in range(10, 16)),
    ],
)
def test_each_filter_of_ghostscript_is_undone(name, parms, tmp_path):
    # Enough noise to fill LZW's table, in whole rows of the predictors.
    page = np.random.default_rng(1).random((300, 203)) < 0.3
    stream = fax.encode(page)
    stream += bytes(-len(stream) % 30 + 30)
    data = by_ghostscript(
        stream, f"{name}Encode", f"{parms} 0" if name == "RunLength" else parms, tmp_path
    )
    entries = f"{GREY} /Filter [/{name}Decode /CCITTFaxDecode] /DecodeParms [{parms} {PARMS}]"
    file = pdf_of(data, entries, (203, 300))
    assert_same(shown_by("poppler", file, tmp_path), page)
    assert_read(file, page)


def test_a_chain_in_an_encrypted_file():
    data = base64.a85encode(zlib.compress(STREAM), wrapcol=60) + b"~>"
    file = io.BytesIO()
    with pikepdf.open(io.BytesIO(chain_pdf(data, "/A85 /Fl", "null null"))) as document:
        document.save(file, encryption=pikepdf.Encryption(owner="a", user="", R=4))
    assert_read(file.getvalue(), PAGE)


@pytest.mark.parametrize("inline", [False, True])
def test_the_image_classes_of_the_libraries(inline):
    short = f"/BPC 1 /CS /G /D [1 0] /F [/AHx /CCF] /DP [null {PARMS}]"
    data, entries = (
        (STREAM.hex().encode() + b">", short) if inline else (STREAM, f"{GREY} {FAX} /Decode [1 0]")
    )
    images = wrappers_in(pdf_of(data, entries, SIZE, inline=inline))
    assert [np.array_equal(fax.read_pdf_image(image), ~PAGE) for image in images] == [True] * 3


def test_rows_and_padding_do_not_change_the_size(tmp_path):
    file = image_pdf(STREAM, {"K": -1, "Columns": 203, "Rows": 7}, (201, 50))
    assert_viewers_show(file, PAGE[:, :201], tmp_path)
    assert_read(file, PAGE[:, :201])


@pytest.mark.parametrize("black_is_1", [False, True])
@pytest.mark.parametrize(
    ("extra", "size", "known", "repair"),
    [
        ({}, (203, 60), (203, 50), "short"),
        ({}, (203, 40), (203, 40), "missing_end"),
        ({"Rows": 20, "EndOfBlock": False}, SIZE, (203, 20), "short"),
        ({}, (250, 50), SIZE, "short"),
        ({}, (150, 50), (150, 50), "clipped"),
    ],
)
def test_sizes_that_disagree_are_a_repair(extra, size, known, repair, black_is_1):
    stream, parms = fax.encode_pdf(PAGE, {"BlackIs1": black_is_1})
    file, expected = image_pdf(stream, parms | extra, size), np.zeros(size[::-1], bool)
    expected[: known[1], : known[0]] = PAGE[: known[1], : known[0]]
    with pytest.warns(rlekit.RepairWarning) as caught:
        assert_same(read(file), expected)
    assert [(each.message.repairs, each.filename) for each in caught] == [({repair}, __file__)]
    with pytest.raises(rlekit.IrregularError):
        read(file, strict=True)


def test_decode_pdf_makes_missing_rows_white_under_black_is_1():
    with pytest.warns(rlekit.RepairWarning, match="short"):
        page = fax.decode_pdf(*fax.encode_pdf(PAGE, {"BlackIs1": True}), height=60)
    assert np.array_equal(page[:50], PAGE) and not page[50:].any()


@pytest.mark.filterwarnings("ignore::rlekit.RepairWarning")
def test_salvage_keeps_all_that_the_codec_saves():
    for data in (STREAM[:end] for end in range(5, len(STREAM), 13)):
        saved = fax.decode(data, width=203, height=50, salvage=True)
        assert_same(fax.decode_pdf(data, {"K": -1, "Columns": 203}, height=50, salvage=True), saved)
        assert_same(read(pdf_of(data, f"{GREY} {FAX}", SIZE), salvage=True), saved)


def test_damage_to_flate_is_an_error():
    packed = zlib.compress(STREAM)
    for data, error in [
        (packed[:-1] + bytes([packed[-1] ^ 1]), rlekit.CorruptError),
        (packed[:-4], rlekit.TruncatedError),
    ]:
        with pytest.raises(error, match="FlateDecode"):
            read(chain_pdf(data, "/FlateDecode"))
        with pytest.warns(rlekit.RepairWarning, match="salvaged"):
            assert_same(read(chain_pdf(data, "/FlateDecode"), salvage=True), PAGE)


ENCODERS = {
    "/Fl": zlib.compress,
    "/LZW": imagecodecs.lzw_encode,
    "/RL": rlekit.pdf.encode,
    "/A85": base64.a85encode,
    "/AHx": base64.b16encode,
}


@pytest.mark.parametrize("name", ENCODERS)
def test_any_damage_gives_a_page_or_our_error(name):
    for data, salvage in itertools.product(damaged(ENCODERS[name](STREAM), 60), (False, True)):
        with warnings.catch_warnings(action="ignore", category=rlekit.RepairWarning):
            try:
                assert read(chain_pdf(bytes(data), name), salvage=salvage).shape == PAGE.shape
            except rlekit.Error as error:
                assert not isinstance(error, rlekit.ArgumentError)


@pytest.mark.parametrize("name", ["/Fl", "/LZW", "/RL"])
def test_max_size_holds_for_each_filter(name):
    file = chain_pdf(ENCODERS[name](STREAM + bytes(50_000)), name)
    assert_same(read(file, max_size=None), PAGE)
    with pytest.raises(rlekit.LimitError):
        read(file, max_size=20_000)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        (f"{GREY} /Filter /DCTDecode", "no fax image"),
        (GREY, "no fax image"),
        (f"{GREY} /Filter [/JBIG2Decode /CCF]", "JBIG2Decode"),
        (f"{FAX} /BitsPerComponent 8 /ColorSpace /DeviceGray", "BitsPerComponent"),
        (f"{FAX} /ColorSpace /DeviceRGB", "one component"),
        (f"{FAX} /ColorSpace /Cs1", "Cs1"),
        (f"{FAX} /ColorSpace [/Indexed /DeviceRGB 1 <FFFFFF>]", "lacks colour"),
        (f"{FAX} /ColorSpace [/Indexed]", "lacks its parameters"),
        (f"{FAX} /ColorSpace 6 0 R", "too deeply"),
        (f"{FAX} {GREY} /Decode [1]", "Decode"),
        (f"{FAX} {GREY} /Decode [/A /B]", "Decode"),
        (f"{FAX} /ImageMask 7", "ImageMask"),
        (f"{GREY} /Filter /CCF /DecodeParms 7", "DecodeParms"),
        (FAX, "no ColorSpace"),
        (f"{GREY} /Filter [/Fl /CCF] /DecodeParms {PARMS}", "2 filters"),
    ],
)
def test_what_cannot_be_shown_is_refused(entries, message):
    for image in streams_in(pdf_of(STREAM, entries, SIZE, [b"[/Indexed 6 0 R 1 <0001>]"])):
        with pytest.raises(rlekit.Error, match=message):
            fax.read_pdf_image(image, strict=True)


def test_other_objects_are_refused():
    for other in (None, STREAM, {"Width": 1}, pikepdf.Dictionary(), pikepdf.Array()):
        with pytest.raises(TypeError, match="image must be"):
            fax.read_pdf_image(other)
    *_, mined = streams_in(pdf_of(STREAM, f"{GREY} {FAX}", SIZE))
    mined.resolve().get_data()
    with pytest.raises(rlekit.ArgumentError, match="before get_data"):
        fax.read_pdf_image(mined)
