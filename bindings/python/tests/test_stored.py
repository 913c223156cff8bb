"""Arrays and frames that a release wrote. Later releases must read them: never renew them."""

import json
import pickle

import numpy as np
import pytest
import zarr
from PIL import Image

import rlekit.numcodecs
import rlekit.pillow
from rlekit.zarr import Mespotine, Raster
from support import STORED, run_python

Z, Y, X = np.ogrid[:4, :20, :30]
CELLS = (X + Y // 3) // 7 + (Y + Z) // 6 * 5
CHUNKS = (4, 20, 16)

V2 = {"zarr_format": 2}
ARRAYS = {
    "raster-uint32.zarr": (
        (CELLS * 0x01020305).astype("<u4"),
        {"serializer": Raster(), "compressors": None},
    ),
    "raster-fast-bool.zarr": (
        CELLS % 3 == 0,
        {"serializer": Raster(fast=True), "compressors": None},
    ),
    "mespotine-uint8.zarr": (CELLS.astype("u1"), {"compressors": Mespotine()}),
    "v2-raster-int16.zarr": (
        (CELLS * -259).astype(">i2"),
        V2 | {"compressors": rlekit.numcodecs.Raster(), "order": "F"},
    ),
    "v2-mespotine-uint8.zarr": (
        CELLS.astype("u1"),
        V2 | {"compressors": rlekit.numcodecs.Mespotine()},
    ),
}
PICTURES = {
    "bilevel.rlk": CELLS[0] % 3 == 0,
    "rgb.rlk": np.dstack(list(CELLS[:3] * 9)).astype("u1"),
}


def codecs_in(folder):
    if (folder / "zarr.json").exists():
        return json.loads((folder / "zarr.json").read_text())["codecs"]
    return json.loads((folder / ".zarray").read_text())["compressor"]


def test_the_stored_arrays_are_read_without_an_import(tmp_path):
    code = (
        "import pickle, sys, zarr\n"
        "arrays = [zarr.open_array(path, mode='r')[...] for path in sys.argv[1:]]\n"
        "with open('arrays', 'wb') as file: pickle.dump(arrays, file)"
    )
    run_python("-c", code, *(STORED / "1.1" / name for name in ARRAYS), cwd=tmp_path)
    found = pickle.loads((tmp_path / "arrays").read_bytes())
    for array, (expected, _) in zip(found, ARRAYS.values(), strict=True):
        assert array.dtype.name == expected.dtype.name and np.array_equal(array, expected)


@pytest.mark.parametrize("name", ARRAYS)
def test_the_configuration_is_written_as_it_was(tmp_path, name):
    data, setup = ARRAYS[name]
    zarr.create_array(tmp_path, data=data, chunks=CHUNKS, **setup)
    assert codecs_in(tmp_path) == codecs_in(STORED / "1.1" / name)


@pytest.mark.parametrize("name", PICTURES)
def test_the_stored_pictures_open(name):
    with Image.open(STORED / "1.1" / name) as image:
        assert np.array_equal(image, PICTURES[name])
