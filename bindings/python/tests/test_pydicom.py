"""RLE Lossless in pydicom."""

import importlib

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


def test_importing_again_is_harmless():
    importlib.reload(rlekit.pydicom)
    assert "rlekit" in pydicom.pixels.get_decoder(RLELossless).available_plugins
