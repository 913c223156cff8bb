"""Bad data and bad arguments: errors, warnings and limits."""

import contextlib
import pickle

import numpy as np
import pytest

import rlekit
from rlekit import bmp, dicom, fax, packbits, pcx, pdf, raster, tga
from support import assert_same, damaged, runs

quiet = pytest.mark.filterwarnings("ignore::rlekit.RepairWarning")


def test_errors_are_one_family():
    classes = [getattr(rlekit, name) for name in rlekit.__all__ if name.endswith("Error")]
    assert len(classes) == 7 and all(issubclass(each, rlekit.Error) for each in classes)
    assert issubclass(rlekit.Error, ValueError)


def test_a_repair_warns_the_caller_and_strict_refuses_it():
    with pytest.warns(rlekit.RepairWarning, match="crossed_row") as caught:
        assert tga.decode(b"\x83A", width=2, height=2).tobytes() == b"AAAA"
    assert [each.filename for each in caught] == [__file__]
    warning = caught[0].message
    assert (warning.repairs, warning.rows, warning.row) == ({"crossed_row"}, 2, None)
    with pytest.raises(rlekit.IrregularError, match="crossed_row"):
        tga.decode(b"\x83A", width=2, height=2, strict=True)


def test_lost_data_is_an_error_with_its_place_and_can_be_salvaged():
    cut = b"\x81A\x81B\x01C"
    with pytest.raises(rlekit.TruncatedError, match="row 2.*salvage=True") as caught:
        tga.decode(cut, width=2, height=4)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), copy.row, str(copy)) == (rlekit.TruncatedError, 2, str(caught.value))
    assert 4 <= copy.offset <= len(cut)
    with pytest.warns(rlekit.RepairWarning, match="salvaged"):
        saved = tga.decode(cut, width=2, height=4, salvage=True)
    assert saved.tobytes() == b"AABBC\0\0\0"


def test_every_standard_format_has_the_policies(standard):
    packed = standard.encode()
    assert_same(standard.decode(packed, strict=True), standard.picture)
    cut = packed[: len(packed) * 19 // 20]
    with pytest.raises(rlekit.Error):
        standard.decode(cut, strict=True)
    with pytest.warns(rlekit.RepairWarning):
        assert_same(standard.decode(cut, salvage=True)[:10], standard.picture[:10])
    with pytest.raises(rlekit.ArgumentError, match="exclude"):
        standard.decode(packed, strict=True, salvage=True)


@quiet
def test_salvage_leaves_nothing_of_what_out_held(standard):
    cut = standard.encode()[:-60]
    found = [
        standard.decode(cut, salvage=True, out=np.full_like(standard.picture, fill))
        for fill in (0, 1)
    ]
    assert_same(*found)


def test_pdf_has_the_policies():
    with pytest.warns(rlekit.RepairWarning, match="missing_end"):
        assert pdf.decode(b"\xfdA\n") == b"AAAA"
    with pytest.raises(rlekit.IrregularError):
        pdf.decode(b"\xfdA", strict=True)
    cut = b"\x81A\x05BC"
    for max_size in (None, 10):
        with pytest.raises(rlekit.TruncatedError):
            pdf.decode(cut, max_size=max_size)
    with pytest.warns(rlekit.RepairWarning, match="salvaged"):
        assert pdf.decode(cut, salvage=True, max_size=130) == b"A" * 128 + b"BC"
    with pytest.raises(rlekit.LimitError):
        pdf.decode(cut, salvage=True, max_size=129)


def test_packbits_has_the_policies_given_a_size():
    assert packbits.decode(b"\xfdA\0\0\0", size=4, strict=True) == b"AAAA"
    with pytest.warns(rlekit.RepairWarning, match="clipped"):
        assert packbits.decode(b"\xfdA", size=3) == b"AAA"
    with pytest.raises(rlekit.TruncatedError):
        packbits.decode(b"\xfdA", size=6)
    with pytest.warns(rlekit.RepairWarning, match="salvaged"):
        assert packbits.decode(b"\xfdA", size=6, salvage=True) == b"AAAA\0\0"


def test_the_limit_on_bytes_is_exact(codec):
    packed = codec.encode(bytes(1000))
    assert len(codec.decode(packed, max_size=1000)) == len(codec.decode(packed, max_size=None))
    assert len(codec.decode(packed, max_size=0, out=bytearray(1000))) == 1000
    with pytest.raises(rlekit.LimitError, match="1000 bytes, and max_size is 999"):
        codec.decode(packed, max_size=999)
    with pytest.raises(rlekit.ArgumentError, match="max_size"):
        codec.decode(packed, max_size=-1)


def test_the_limit_on_pictures_is_exact(case):
    packed, size = case.encode(), case.picture.nbytes
    assert case.decode(packed, max_size=size).nbytes == size
    with pytest.raises(rlekit.LimitError, match="max_size"):
        case.decode(packed, max_size=size - 1)
    with pytest.raises(rlekit.ArgumentError, match="max_size"):
        case.decode(packed, max_size=-1)


def mod2_run(bits):
    """A block for a run of 2 ** bits + 1 bytes."""
    return bytes([bits + 2]) + b"A" * (bits + 2) + bytes((bits + 7) // 8)


def test_a_few_bytes_cannot_take_all_memory():
    assert rlekit.mod2.decode(mod2_run(10)) == b"A" * 1025
    for call in [
        lambda: rlekit.mod2.decode(mod2_run(38)),
        lambda: rlekit.mod2.decode(mod2_run(70), max_size=None),
        lambda: rlekit.frame.decode(rlekit.frame.encode(bytes(2 << 20), codec="mod2") * 200),
        lambda: bmp.decode(b"\0\1", width=60_000, height=60_000),
        lambda: bmp.decode(b"\0\1", width=2**62, height=2**62, max_size=None),
        lambda: packbits.decode(b"\0A", size=2**40, salvage=True),
        lambda: fax.decode(b"\xff" * 1000 + b"\x00\x10\x01", width=2**23),
        lambda: fax.decode_pdf(b"\xff", {"K": -1, "Columns": 2**30}),
    ]:
        with pytest.raises(rlekit.LimitError):
            call()
    with pytest.raises(MemoryError):
        rlekit.mod2.decode(mod2_run(62), max_size=None)


GREY = np.zeros((4, 4), np.uint8)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: raster.encode(GREY[0]), "2 or 3 dimensions"),
        (lambda: raster.encode(GREY.astype("i2")), "not int16"),
        (lambda: raster.encode(GREY[:, :0]), "no pixels"),
        (lambda: raster.encode(np.zeros((2, 2, 5), "u1")), "channels"),
        (lambda: raster.encode(np.zeros((2, 2, 2), bool)), "one channel"),
        (lambda: raster.encode(GREY, threads=-1), "threads"),
        (lambda: bmp.encode(GREY + 16, bits=4), "up to 15"),
        (lambda: bmp.encode(GREY, bits=24), "bits"),
        (lambda: bmp.decode(b"", width=0, height=1), "width"),
        (lambda: tga.decode(b"", width=1, height=-1), "height"),
        (lambda: tga.decode(b"", width=2**70, height=1), "width"),
        (lambda: pcx.decode(b"", bytes_per_line=1, height=1, planes=2**40), "planes"),
        (lambda: pcx.encode(np.zeros((2, 40, 3), "u1")), "transpose"),
        (lambda: dicom.encode(np.zeros((2, 2, 4), "u4")), "at most 15"),
        (lambda: dicom.decode(b"", width=1, height=1, dtype=object), "not object"),
        (lambda: packbits.decode(b"", salvage=True), "size"),
        (lambda: packbits.decode_rows(b"", shape=(4,)), "dimensions"),
        (lambda: packbits.decode_rows(b"", shape=(4, 4), dtype=object), "object"),
        (lambda: packbits.decode_rows(b"", shape=(4, 4, 3), dtype=bool), "2 dimensions"),
        (lambda: fax.encode(GREY), "bool array"),
        (lambda: fax.encode(GREY, width=4), "1 bytes each"),
        (lambda: fax.encode(b"abc", width=16), "2 bytes each"),
        (lambda: fax.encode(GREY > 0, width=5), "4 pixels wide"),
        (lambda: fax.encode(GREY[:0] > 0), "one row"),
        (lambda: fax.encode(GREY > 0, coding="g5"), "coding"),
        (lambda: fax.decode(b"", width=8, align=4), "align"),
        (lambda: fax.decode_pdf(b"", {"Columns": "wide"}), "Columns"),
        (lambda: fax.decode_pdf(b"", {"BlackIs1": "false"}), "BlackIs1"),
        (lambda: fax.decode_tiff(b"", {256: 8}), "lack Compression"),
        (lambda: fax.decode_tiff(b"", {256: 8, 259: 5}), "no fax coding"),
        (lambda: fax.decode_tiff(b"", {256: 8, 257: 4, 259: 4}, strip=1), "strip"),
        (lambda: rlekit.frame.encode(b"", codec="zip"), "choose from"),
        (lambda: rlekit.frame.encode(b"abc", codec="raster"), "plain bytes"),
        (lambda: rlekit.frame.encode(GREY, codec="g4"), "kind of picture"),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises(rlekit.ArgumentError, match=message):
        call()


@quiet
def test_damaged_bytes_give_an_error_or_a_result_within_the_limit(codec):
    for data in damaged(codec.encode(runs(500))):
        with contextlib.suppress(rlekit.Error):
            assert len(codec.decode(data, max_size=10_000)) <= 10_000


@quiet
def test_damaged_pictures_give_an_error_or_a_result_within_the_limit(case):
    policies = [{}, {"strict": True}, {"salvage": True}] if case.told else [{}, {"threads": 2}]
    if case.name.startswith("mespotine_filtered"):
        policies = [{}]
    for data in damaged(case.encode()):
        for policy in policies:
            with contextlib.suppress(rlekit.Error):
                assert case.decode(data, max_size=10_000, **policy).nbytes <= 10_000
