"""mespotine-filtered: the format's bytes, and frames that are coded against the one before."""

from pathlib import Path

import numpy as np
import pytest

import rlekit
from rlekit import mespotine_filtered as filtered
from support import runs

SIZE = {"width": 37, "height": 23}


def test_the_bytes_are_those_of_the_format():
    picture = np.frombuffer(b"RGB" * 8 + b"RGX", np.uint8).reshape(3, 3, 3)
    assert filtered.encode(picture) == b"\1RGB\0\5" + b"\5" + b"\2\0\7\x1a"


def test_the_stored_stream_opens():
    folder = Path(__file__).parents[3] / "tests/stored/1.2"
    stream = (folder / "window.mespotine-filtered+150x16x2").read_bytes()
    picture = filtered.decode(stream, width=150, height=16, dtype="<u2")
    assert picture.tobytes() == (folder / "window").read_bytes()


@pytest.mark.parametrize("dtype", [">u2", "f8", bool])
def test_a_frame_is_coded_against_the_one_before(dtype):
    before = runs((23, 37), "u1").astype(dtype)
    after = before.copy()
    after[5, 7] = not after[5, 7]
    stream = filtered.encode(after, previous=before)
    assert stream[:5] == b"\5" * 5 and len(stream) < 23 + 20
    told = SIZE | {"dtype": dtype, "previous": before}
    assert np.array_equal(filtered.decode(stream, **told), after)

    kept = before.copy()
    for damaged, error in (
        (stream[:-1], rlekit.TruncatedError),
        (stream + b"\5", rlekit.CorruptError),
    ):
        with pytest.raises(error):
            filtered.decode(damaged, out=before, **told)
        assert np.array_equal(before, kept)
    filtered.decode(stream, out=before, **told)
    assert np.array_equal(before, after)
    with pytest.raises(rlekit.CorruptError):
        filtered.decode(stream, dtype=dtype, **SIZE)


def test_pixels_and_earlier_frames_that_do_not_fit_are_refused():
    with pytest.raises(rlekit.ArgumentError, match="at most 8 bytes"):
        filtered.encode(np.zeros((2, 2, 3), "f4"))
    for previous in np.zeros((2, 3), "<u2"), np.zeros((2, 2), ">u2"):
        with pytest.raises(rlekit.ArgumentError, match="previous must have"):
            filtered.encode(np.zeros((2, 2), "<u2"), previous=previous)
