"""Whole fax pages of tifffile and Pillow, against libtiff."""

import io
import struct

import numpy as np
import pytest
import tifffile
from PIL import Image

import rlekit
from rlekit import fax
from support import CASES, assert_same, black_in, run, runs, samples, sha256

PAGE = runs((50, 203), bool)
STRIPS = [fax.encode(PAGE[top : top + 16]) for top in range(0, 50, 16)]


def tiff_of(strips=STRIPS, changes=None):
    """A T.6 file with its strips from byte 8 on. A tag is left out if it is changed to None."""
    counts = [len(strip) for strip in strips]
    offsets = [8 + sum(counts[:number]) for number in range(len(strips))]
    tags = {256: [203], 257: [50], 258: [1], 259: [4], 262: [0], 273: offsets, 278: [16]}
    tags = {n: v for n, v in (tags | {279: counts} | (changes or {})).items() if v is not None}
    body, entries = b"".join(strips), b""
    for number, values in sorted(tags.items()):
        kind, code = (3, "H") if number == 320 else (4, "I")
        field = struct.pack(f"<{len(values)}{code}", *values)
        if len(field) > 4:
            field, body = struct.pack("<I", 8 + len(body)), body + field
        entries += struct.pack("<HHI4s", number, kind, len(values), field)
    directory = struct.pack("<H", len(tags)) + entries + bytes(4)
    return b"II*\0" + struct.pack("<I", 8 + len(body)) + body + directory


def pages_in(file):
    return [tifffile.TiffFile(io.BytesIO(file)).pages[0], Image.open(io.BytesIO(file))]


def by_libtiff(file, folder):
    (folder / "a.tif").write_bytes(file)
    run("tiff2rgba", "-c", "none", "a.tif", "shown.tif", cwd=folder)
    return black_in(folder / "shown.tif")


def test_the_listed_case():
    file = (CASES / "py-tiff-palette-fax-a.tif").read_bytes()
    right = black_in(CASES / "py-tiff-palette-fax-a.right.pnm")
    page, image = pages_in(file)
    assert_same(fax.read_tiff_page(page), right)
    assert_same(fax.read_tiff_page(image), right)
    strip = file[page.dataoffsets[0] :][: page.databytecounts[0]]
    for tags in (page.tags, image.tag_v2, image.tag, image.tag_v2.named()):
        assert_same(fax.decode_tiff(strip, tags), right)
        assert fax.encode_tiff(right, tags) == strip


@pytest.mark.parametrize(
    ("changes", "shown"),
    [
        ({262: [1]}, ~PAGE),
        ({262: [3], 320: [0, 65535] * 3}, ~PAGE),
        ({262: [3], 320: [65535, 0] * 3}, PAGE),
        ({262: [3], 320: [0, 255] * 3}, ~PAGE),
        ({262: [3], 320: [0, 65535, 0, 65535, 65535, 0]}, ~PAGE),
        ({262: [3], 320: [65535] * 6}, PAGE & False),
        ({262: [3], 320: [0] * 6}, PAGE | True),
    ],
)
def test_colours_are_those_of_libtiff(changes, shown, tmp_path):
    file = tiff_of(changes=changes)
    assert_same(by_libtiff(file, tmp_path), shown)
    page, image = pages_in(file)
    assert_same(fax.read_tiff_page(page, strict=True), shown)
    assert_same(fax.read_tiff_page(image, strict=True), shown)
    assert_same(fax.decode_tiff(STRIPS[0], image.tag_v2), shown[:16])


@pytest.mark.parametrize("coding", ["g3", "g3:2d:fill", "g4"])
@pytest.mark.parametrize("layout", ["-r 7", "-r 999 -B", "-t -w 64 -l 32", "-t -8 -f lsb2msb"])
def test_the_strips_and_tiles_of_libtiff(coding, layout, tmp_path):
    Image.fromarray(~PAGE).save(
        tmp_path / "a.tif", save_all=True, append_images=[Image.fromarray(PAGE)]
    )
    run("tiffcp", "-c", coding, *layout.split(), "a.tif", "b.tif", cwd=tmp_path)
    with tifffile.TiffFile(tmp_path / "b.tif") as tiff, Image.open(tmp_path / "b.tif") as image:
        for number, expected in enumerate([PAGE, ~PAGE]):
            image.seek(number)
            for page in (tiff.pages[number], image):
                assert_same(fax.read_tiff_page(page, strict=True), expected)
            assert np.array_equal(image, ~expected)
            assert_same(fax.read_tiff_page(image), expected)


@pytest.mark.filterwarnings("ignore::rlekit.RepairWarning")
def test_samples():
    for path, row in samples("tiff-fax"):
        found = b""
        with tifffile.TiffFile(path) as tiff, Image.open(path) as image:
            for number, page in enumerate(tiff.pages):
                image.seek(number)
                shown = fax.read_tiff_page(page)
                assert_same(fax.read_tiff_page(image), shown)
                found += np.packbits(shown ^ (page.photometric == 1), axis=1).tobytes()
            if page.is_tiled:  # The manifest's hash is of whole tiles.
                assert np.array_equal(shown, ~np.asarray(image)), path.name
            else:
                assert sha256(found) == row["sha256"], path.name


@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation_is_that_of_pillow_even_after_it_loads(orientation, tmp_path):
    (tmp_path / "a.tif").write_bytes(file := tiff_of(changes={274: [orientation]}))
    page, in_memory = pages_in(file)
    with Image.open(tmp_path / "a.tif") as on_disk:
        for image in (in_memory, on_disk):
            before, shown = fax.read_tiff_page(image), ~np.asarray(image)
            for found in (before, fax.read_tiff_page(image), fax.read_tiff_page(page)):
                assert np.array_equal(found, shown)


def test_frames_and_closed_files_of_tifffile(tmp_path):
    images = [Image.fromarray(~PAGE), Image.fromarray(PAGE)]
    images[0].save(
        tmp_path / "a.tif", save_all=True, append_images=images[1:], compression="group4"
    )
    with tifffile.TiffFile(tmp_path / "a.tif") as tiff:
        tiff.pages.useframes = True
        frame = tiff.pages[1]
    assert isinstance(frame, tifffile.TiffFrame)
    assert_same(fax.read_tiff_page(frame), ~PAGE)
    assert tiff.filehandle.closed


@pytest.mark.parametrize("changes", [{279: None}, {279: [0] * 4}, {274: [9]}, {262: [3]}])
def test_irregular_tags_are_a_repair(changes):
    page = tifffile.TiffFile(io.BytesIO(tiff_of(changes=changes))).pages[0]
    with pytest.warns(rlekit.RepairWarning, match="framing"):
        assert_same(fax.read_tiff_page(page), PAGE)
    with pytest.raises(rlekit.IrregularError):
        fax.read_tiff_page(page, strict=True)


def test_a_page_has_one_warning_with_its_own_rows():
    strips = [STRIPS[0], fax.encode(PAGE[16:26]), fax.encode(PAGE[32:40]), STRIPS[3]]
    expected = PAGE.copy()
    expected[26:32] = expected[40:48] = False
    for page in pages_in(tiff_of(strips)):
        with pytest.warns(rlekit.RepairWarning, match="short") as caught:
            assert_same(fax.read_tiff_page(page), expected)
        assert [(each.message.rows, each.message.row) for each in caught] == [(36, 26)]


@pytest.mark.parametrize(
    "file",
    [
        tiff_of([*STRIPS[:3], b""]),
        tiff_of([*STRIPS[:3], bytes(9)]),
        tiff_of(STRIPS[:3]),
        tiff_of(changes={273: [8 + sum(map(len, STRIPS[:n])) for n in range(3)] + [2**31]}),
    ],
    ids=["empty", "zeros", "unlisted", "past the end"],
)
def test_a_lost_strip_needs_salvage(file):
    for page in pages_in(file):
        with pytest.raises((rlekit.TruncatedError, rlekit.CorruptError), match="strip"):
            fax.read_tiff_page(page)
        with pytest.warns(rlekit.RepairWarning, match="salvaged"):
            saved = fax.read_tiff_page(page, salvage=True)
        assert np.array_equal(saved[:48], PAGE[:48]) and not saved[48:].any()


@pytest.mark.parametrize(
    ("file", "error"),
    [
        (tiff_of([bytes(9)] * 4), rlekit.TruncatedError),
        (tiff_of(changes={259: [5]}), rlekit.ArgumentError),
        (tiff_of(changes={258: [8]}), rlekit.ArgumentError),
        (tiff_of(changes={277: [3]}), rlekit.UnsupportedError),
        (tiff_of(changes={256: [2**20], 257: [2**20]}), rlekit.LimitError),
        (tiff_of(changes={322: [2**20], 323: [2**20]}), rlekit.LimitError),
    ],
    ids=range(6),
)
def test_what_cannot_be_shown_is_refused(file, error):
    with pytest.raises(error):
        fax.read_tiff_page(tifffile.TiffFile(io.BytesIO(file)).pages[0], salvage=True)


def test_strips_may_share_their_data():
    file = tiff_of(STRIPS[:1], {257: [48], 273: [8] * 3, 279: [2**31] * 3})
    for page in pages_in(file):
        assert_same(fax.read_tiff_page(page, strict=True), np.tile(PAGE[:16], (3, 1)))


def test_other_objects_are_refused():
    for other in (None, "a.tif", Image.new("1", (8, 8))):
        with pytest.raises(TypeError, match="page must be"):
            fax.read_tiff_page(other)
