"""RLE Lossless in pydicom."""

import importlib
from types import SimpleNamespace

import numpy as np
import pydicom
import pytest
from pydicom.encaps import encapsulate
from pydicom.pixels import pixel_array
from pydicom.uid import RLELossless

import rlekit.pydicom
from support import assert_same, runs, samples, sha256


def dataset_of(picture, bits_stored=None):
    dataset = pydicom.Dataset()
    photometric = "RGB" if picture.shape[-1] == 3 else "MONOCHROME2"
    dataset.set_pixel_data(picture, photometric, bits_stored or picture.itemsize * 8)
    return dataset


def assert_both_read(dataset, picture):
    for plugin in ("rlekit", "pydicom"):
        assert_same(pixel_array(dataset, decoding_plugin=plugin), picture)


@pytest.mark.filterwarnings("ignore::rlekit.RepairWarning")
def test_samples():
    for path, row in samples("dicom"):
        found = pixel_array(path, decoding_plugin="rlekit", raw=True, correct_unused_bits=False)
        assert sha256(found.tobytes()) == row["sha256"], path.name


@pytest.mark.parametrize(
    ("shape", "dtype"),
    [
        ((9, 11), "u1"),
        ((9, 11), "i2"),
        ((2, 9, 11), "i1"),
        ((9, 11, 3), "u1"),
        ((2, 9, 11, 3), "u2"),
    ],
)
@pytest.mark.parametrize("from_array", [False, True])
def test_round_trip(shape, dtype, from_array):
    picture = runs(shape, dtype)
    dataset = dataset_of(picture)
    dataset.compress(RLELossless, picture if from_array else None, encoding_plugin="rlekit")
    assert_both_read(dataset, picture)
    dataset.decompress(decoding_plugin="rlekit")
    assert_same(dataset.pixel_array, picture)


@pytest.mark.parametrize("from_array", [False, True])
def test_a_planar_dataset_keeps_its_colours(from_array):
    picture = runs((9, 11, 3), "u2")
    dataset = dataset_of(picture)
    dataset.PixelData, dataset.PlanarConfiguration = np.moveaxis(picture, 2, 0).tobytes(), 1
    assert_same(dataset.pixel_array, picture)
    dataset.compress(RLELossless, picture if from_array else None, encoding_plugin="rlekit")
    assert_both_read(dataset, picture)


@pytest.mark.parametrize("kind", "ui")
def test_8_bits_stored_in_16(kind):
    picture = runs((9, 11), f"{kind}1").astype(f"{kind}2")
    dataset = dataset_of(picture, bits_stored=8)
    dataset.compress(RLELossless, encoding_plugin="rlekit")
    assert_both_read(dataset, picture)


def test_the_option_for_segments_in_the_wrong_order():
    picture = runs((9, 11), "u2")
    dataset = dataset_of(picture)
    dataset.compress(RLELossless, picture.byteswap(), encoding_plugin="rlekit")
    assert_same(pixel_array(dataset, decoding_plugin="rlekit", rle_segment_order="<"), picture)


def test_one_bit_pixels():
    picture = runs((9, 11), bool)
    dataset = dataset_of(picture.view("u1"))
    dataset.file_meta.TransferSyntaxUID = RLELossless
    dataset.BitsAllocated, dataset.BitsStored, dataset.HighBit = 1, 1, 0
    dataset.PixelData = encapsulate([rlekit.dicom.encode(picture)])
    assert np.array_equal(pixel_array(dataset, decoding_plugin="rlekit"), picture)


def test_a_cut_frame_is_an_error():
    picture = runs((9, 11))
    dataset = dataset_of(picture)
    dataset.file_meta.TransferSyntaxUID = RLELossless
    dataset.PixelData = encapsulate([rlekit.dicom.encode(picture)[:-6]])
    with pytest.raises(RuntimeError, match="rlekit: the input is truncated"):
        pixel_array(dataset, decoding_plugin="rlekit")


class FrameRunner(SimpleNamespace):
    """The part of pydicom 3.1's runner that a plug-in uses. Only a frame's own options count."""

    def get_option(self, name, default):
        return default

    def set_frame_option(self, index, name, value):
        self.frames.setdefault(index, {})[name] = value


def runner_for(channels, bits):
    size = {"rows": 9, "columns": 11, "samples_per_pixel": channels, "bits_allocated": bits}
    return FrameRunner(index=2, frames={}, **size)


@pytest.mark.parametrize(("channels", "dtype", "bits"), [(3, "u2", 16), (1, bool, 1)])
def test_pydicom_3_1_is_told_how_each_frame_lies(channels, dtype, bits):
    picture, runner = runs((9, 11, channels), dtype), runner_for(channels, bits)
    found = rlekit.pydicom._decode_frame(rlekit.dicom.encode(picture), runner)
    assert found == np.moveaxis(picture, 2, 0).tobytes()
    told = {"planar_configuration": 1, "bits_allocated": max(bits, 8), "decoding_plugin": "rlekit"}
    assert runner.frames == {2: told}


def test_the_one_bit_frames_of_pydicom_3_1_may_be_packed():
    picture = runs((9, 11), bool)
    for given in (picture, np.packbits(picture, bitorder="little")):
        found = rlekit.pydicom._encode_frame(given.tobytes(), runner_for(1, 1))
        assert found == rlekit.dicom.encode(picture)


def test_prefer_puts_us_first_and_keeps_the_others(monkeypatch):
    for coder in (pydicom.pixels.get_decoder, pydicom.pixels.get_encoder):
        monkeypatch.setattr(coder(RLELossless), "_available", coder(RLELossless)._available.copy())
    calls = []

    def spy(name, real):
        return lambda *given, **named: calls.append(name) or real(*given, **named)

    for name in ("encode", "decode"):
        monkeypatch.setattr(rlekit.dicom, name, spy(name, getattr(rlekit.dicom, name)))
    picture = runs((9, 11, 3))
    for times, expected in enumerate([[], ["encode", "decode"], ["encode", "decode"]]):
        if times:
            rlekit.pydicom.prefer()
        calls.clear()
        dataset = dataset_of(picture)
        dataset.compress(RLELossless)
        assert_same(dataset.pixel_array, picture)
        assert calls == expected
    assert_both_read(dataset, picture)


def test_importing_again_is_harmless():
    importlib.reload(rlekit.pydicom)
    assert "rlekit" in pydicom.pixels.get_decoder(RLELossless).available_plugins
