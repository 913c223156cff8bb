"""Picture frames in Pillow."""

import io

import numpy as np
import pytest
from PIL import Image, UnidentifiedImageError

import rlekit.pillow
from rlekit import frame
from support import ROOT, assert_same, runs


def opened(data):
    return Image.open(io.BytesIO(data))


@pytest.mark.parametrize("mode", ["1", "L", "LA", "RGB", "RGBA", "I;16", "I;16B"])
def test_each_mode_round_trips(tmp_path, mode):
    image = Image.frombytes(mode, (37, 23), runs(37 * 23 * 4).tobytes())
    image.save(tmp_path / "a.rlk", threads=2)
    with Image.open(tmp_path / "a.rlk") as found:
        assert (found.format, found.mode, found.size) == ("RLEKIT", mode, (37, 23))
        assert found.tobytes() == image.tobytes()
    picture = np.asarray(image)
    assert_same(
        frame.decode((tmp_path / "a.rlk").read_bytes()), ~picture if mode == "1" else picture
    )


def test_the_codec_can_be_chosen():
    file = io.BytesIO()
    Image.new("1", (400, 300), "black").save(file, "RLEKIT", codec="g4")
    assert file.getvalue() == frame.encode(np.ones((300, 400), bool), codec="g4")


@pytest.mark.parametrize("mode", ["P", "CMYK", "YCbCr", "I", "F"])
def test_a_mode_that_would_not_come_back_is_refused(tmp_path, mode):
    with pytest.raises(OSError, match=f"mode {mode}"):
        Image.new(mode, (4, 4)).save(tmp_path / "a.rlk")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("dtype", ["<u2", ">u2"])
def test_deep_colour_gives_its_high_bytes(dtype):
    picture = runs((5, 7, 3), dtype)
    assert np.array_equal(opened(frame.encode(picture)), picture >> 8)


def test_a_frame_of_a_pnm_or_pam_file_opens():
    rows, colour = runs((5, 2)), runs((5, 7, 4))
    pam = b"P7\nWIDTH 7\nHEIGHT 5\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n"
    for header, picture, expected in [
        (b"P4\n16 5\n", rows, np.unpackbits(rows, axis=1) == 0),
        (b"P6\n# a comment\n7 5\n255\n", colour[..., :3], colour[..., :3]),
        (pam, colour, colour),
    ]:
        assert np.array_equal(opened(frame.encode(header) + frame.encode(picture)), expected)


def pam_frame(picture, lines):
    header = f"P7\nWIDTH 7\nHEIGHT\t5\nDEPTH {picture.shape[2]}\nMAXVAL 255\n{lines}ENDHDR\n"
    return frame.encode(header.encode()) + frame.encode(picture)


@pytest.mark.parametrize(
    ("lines", "mode"),
    [
        ("TUPLTYPE CMYK\n", "CMYK"),
        ("TUPLTYPE\tCMYK \n", "CMYK"),
        ("TUPLTYPE RGB\n", "RGB"),
        ("TUPLTYPE GRAYSCALE_ALPHA\n", "LA"),
        ("TUPLTYPE ELEVATION\n", "L"),
        ("", "RGBA"),
    ],
)
def test_a_pam_has_the_mode_of_its_tuple_type(lines, mode):
    picture = runs((5, 7, len(mode)))
    image = opened(pam_frame(picture, lines))
    assert (image.mode, image.tobytes()) == (mode, picture.tobytes())


@pytest.mark.parametrize(
    ("name", "depth"), [("CMYK_ALPHA", 5), ("CMY", 3), ("RGB_TAG", 4), ("RGB", 4), ("CMYK", 3)]
)
def test_a_pam_of_other_channels_is_refused(name, depth):
    with pytest.raises(OSError, match=name):
        opened(pam_frame(runs((5, 7, depth)), f"TUPLTYPE {name}\n"))


def test_the_frames_of_the_tool_open():
    paths = sorted((ROOT / "tests/stored/1.0").glob("p?m.*.rlk"))
    assert paths
    for path in paths:
        with Image.open(path) as found, Image.open(path.with_name(path.name[:3])) as original:
            assert (found.format, found.mode) == ("RLEKIT", original.mode)
            assert np.array_equal(found, original), path.name


def test_other_frames_are_not_pictures():
    for data in (b"", b"some text"):
        with pytest.raises(UnidentifiedImageError):
            opened(frame.encode(data))


def test_damage_is_an_os_error():
    packed = bytearray(frame.encode(runs((50, 50))))
    with pytest.raises(OSError, match="truncated"):
        opened(packed[:-1])
    packed[-40] ^= 1
    with pytest.raises(OSError) as caught:
        opened(packed).load()
    assert isinstance(caught.value.__cause__, rlekit.Error)


def test_the_limit_of_pillow_holds(monkeypatch):
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 1000)
    with pytest.raises(Image.DecompressionBombError):
        opened(frame.encode(runs((50, 50))))
