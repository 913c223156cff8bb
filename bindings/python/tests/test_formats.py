"""The codecs against known streams and other programs' files."""

import re
import struct

import numpy as np
import pytest
import tifffile

import rlekit
from rlekit import bmp, dicom, packbits, pcx, pdf, raster, tga
from support import ROOT, assert_same, public, runs, samples, sha256, table

quiet = pytest.mark.filterwarnings("ignore::rlekit.RepairWarning")


def size_in(row):
    return {"width": int(row["width"]), "height": int(row["height"])}


def test_mespotine_writes_the_known_streams():
    rows = [row for row in table("expected/streams.tsv") if row["stream"] == "mespotine"]
    rows = [row for row in rows if not row["file"].endswith(".pbm")]
    assert rows
    for row in rows:
        data = public(f"corpora/{row['file']}").read_bytes()
        assert sha256(rlekit.mespotine.encode(data)) == row["sha256"], row["file"]


def test_each_module_has_its_own_format():
    data = b"AAABBBBBBCCDDDDDDDDDD"
    assert rlekit.mod1.encode(data) == b"\x0fAAABBBBCCDDDDDD\x60"
    assert rlekit.mod2.encode(data) == b"\x0eAAABBBBCCDDDDD\x24"
    assert packbits.encode(b"AAAABC") == b"\xfdA\x01BC"
    assert pdf.encode(b"AAAABC") == b"\xfdA\x01BC\x80"
    singles = rlekit.mespotine_singles.encode(b"AAAAAAAABABABABABABAAAAAAAA")
    assert singles[33:] == b"A\x07BA\x88BABABABABA\x07"
    text = public("corpora/canterbury/alice29.txt").read_bytes()
    assert len(rlekit.blocksort.encode(text)) < len(text) / 3


def test_packbits_packs_the_rows_of_an_array_apart():
    assert packbits.encode(np.zeros((2, 2, 2), np.uint8)) == b"\xfd\0\xfd\0"
    assert packbits.encode(np.ones((2, 24), bool)) == b"\xfe\xff\xfe\xff"


@quiet
def test_bmp_samples():
    for path, row in samples("bmp"):
        bits, at = map(int, re.search(r"\[RLE(\d) data at (\d+)", row["exercises"]).groups())
        data, told = path.read_bytes()[at:], size_in(row) | {"bits": bits}
        upright = bmp.decode(data, bottom_up=True, **told)
        assert sha256(bmp.decode(data, **told)) == sha256(upright[::-1].copy()) == row["sha256"]
        packed = bmp.encode(upright, bits=bits, bottom_up=True)
        assert sha256(bmp.decode(packed, strict=True, **told)) == row["sha256"]


def test_bmp_rle24():
    assert bmp.decode(b"\2bgr\0\1", width=2, height=1, bits=24).tobytes() == b"bgrbgr"


@quiet
def test_tga_samples():
    for path, row in samples("tga"):
        bits, at = map(int, re.search(r"(\d+)bit data at (\d+)", row["exercises"]).groups())
        data, told = path.read_bytes()[at:], size_in(row) | {"channels": (bits + 7) // 8}
        upright = tga.decode(data, bottom_up=True, **told)
        packed = tga.encode(upright, bottom_up=True)
        assert (
            sha256(tga.decode(data, **told)) == sha256(tga.decode(packed, **told)) == row["sha256"]
        )


@quiet
def test_pcx_samples():
    for path, row in samples("pcx"):
        data = path.read_bytes()
        planes, line = struct.unpack_from("<BH", data, 65)
        lines = pcx.decode(
            data[128:], bytes_per_line=line, height=int(row["height"]), planes=planes
        )
        assert sha256(lines) == row["sha256"]


def test_packbits_reads_a_tiff_of_16_bit_samples():
    [(path, row)] = [each for each in samples("tiff-packbits") if "16-bit" in each[1]["exercises"]]
    with tifffile.TiffFile(path) as tiff:
        page = tiff.pages[0]
        strip = path.read_bytes()[page.dataoffsets[0] :][: page.databytecounts[0]]
        found = packbits.decode_rows(strip, shape=page.shape, dtype=f"{tiff.byteorder}u2")
        assert np.array_equal(found, page.asarray()) and sha256(found) == row["sha256"]


@quiet
def test_run_length_decode_sample():
    [(path, row)] = [each for each in samples("pdf-stream") if each[0].suffix == ".rl"]
    assert sha256(pdf.decode(path.read_bytes())) == row["sha256"]


@pytest.mark.parametrize("dtype", ["i1", "<u2", ">u2", ">i4", "<f4"])
def test_dicom_codes_values_whatever_their_order_in_memory(dtype):
    picture = runs((9, 11, 3), dtype)
    planes, packed = np.moveaxis(picture, 2, 0), dicom.encode(picture)
    assert dicom.encode(planes, planar=True) == dicom.encode(planes, planar=1) == packed
    assert dicom.encode(picture.byteswap().view(picture.dtype.newbyteorder())) == packed
    told = {"width": 11, "height": 9, "channels": 3, "dtype": dtype}
    assert_same(dicom.decode(packed, **told), picture)
    assert_same(dicom.decode(packed, planar=True, **told), planes)


@pytest.mark.parametrize(
    ("shape", "dtype"),
    [
        ((0, 5), "u1"),
        ((1, 1), bool),
        ((700, 5000), bool),
        ((333, 4500), ">u2"),
        ((900, 301, 4), "u1"),
    ],
)
@pytest.mark.parametrize("fast", [False, True])
def test_raster_is_the_same_on_any_threads(shape, dtype, fast):
    picture = runs(shape, dtype)
    packed = raster.encode(picture, fast=fast)
    for threads in (0, 2, 3, 2**62):
        assert raster.encode(picture, fast=fast, threads=threads) == packed
        assert_same(raster.decode(packed, threads=threads), picture)
        for wrong in (packed[:-1], packed + b"\0"):
            with pytest.raises(rlekit.Error):
                raster.decode(wrong, threads=threads)


def test_raster_fast_is_larger_on_noise_of_few_values():
    picture = np.random.default_rng(0).integers(0, 8, (200, 200), np.uint8)
    assert len(raster.encode(picture, fast=True)) > len(raster.encode(picture))


def test_the_frames_of_release_1_0_decode():
    paths = sorted((ROOT / "tests" / "stored" / "1.0").glob("*.rlk"))
    assert paths
    for path in paths:
        original = path.with_name(path.name.partition(".")[0]).read_bytes()
        with rlekit.open(path) as file:
            assert file.read() == rlekit.frame.decode(path.read_bytes()) == original, path.name
