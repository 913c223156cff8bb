"""The codecs in numcodecs, Zarr and Dask."""

import json
import pickle
import re

import numcodecs
import numpy as np
import pytest
import zarr
from zarr.codecs import TransposeCodec
from zarr.dtype import VariableLengthBytes

import rlekit
import rlekit.numcodecs
from rlekit.zarr import Mespotine, Raster
from support import PACKAGE, assert_same, layouts, run_python, runs

pytestmark = pytest.mark.filterwarnings("ignore:.*does not have a Zarr V3 specification")

IDS = ["rlekit.raster", "rlekit.mespotine"]
SETUPS = {
    "raster": {"serializer": Raster(), "compressors": None},
    "raster-fast-zstd": {"serializer": Raster(fast=True)},
    "mespotine": {"compressors": Mespotine()},
    "raster-v2": {"zarr_format": 2, "compressors": rlekit.numcodecs.Raster()},
    "raster-v2-fortran": {"zarr_format": 2, "compressors": {"id": IDS[0]}, "order": "F"},
    "mespotine-v2-fortran": {"zarr_format": 2, "compressors": {"id": IDS[1]}, "order": "F"},
}
DTYPES = ["?", "i1", "u2", ">i2", "u4", ">f4", "i8", "f2", "c16", "M8[s]", "S3", "U5", "V6"]
DTYPES += [[("a", "u1"), ("b", "<f4")]]
SHAPES = [(), (1,), (70,), (9, 1), (13, 21), (5, 9, 3), (4, 5, 9), (2, 3, 1, 4, 5), (0, 4)]


def assert_round_trip(data, **setup):
    store, chunks = {}, tuple(max(1, length - length // 3) for length in data.shape)
    zarr.create_array(store, shape=data.shape, dtype=data.dtype, **{"chunks": chunks} | setup)[
        ...
    ] = data
    found = np.asarray(zarr.open_array(store)[...])
    assert_same(found.astype(data.dtype), data)


@pytest.mark.parametrize("setup", SETUPS)
def test_any_type_round_trips(setup):
    for dtype in DTYPES:
        assert_round_trip(runs((4, 7, 9), dtype), **SETUPS[setup])


@pytest.mark.parametrize("setup", SETUPS)
def test_any_shape_round_trips(setup):
    for shape in SHAPES:
        for dtype in ("?", "u1", "u4"):
            assert_round_trip(runs(shape, dtype), **SETUPS[setup])


@pytest.mark.parametrize("setup", ["raster", "mespotine"])
def test_shards_filters_and_partial_writes(setup):
    data = runs((8, 12, 6), "u2")
    assert_round_trip(data, chunks=(2, 3, 6), shards=(4, 6, 6), **SETUPS[setup])
    assert_round_trip(data, filters=TransposeCodec(order=(2, 0, 1)), **SETUPS[setup])
    assert_round_trip(data, config={"order": "F"}, **SETUPS[setup])
    array = zarr.create_array({}, data=data, **SETUPS[setup])
    array[1:3, 5] = data[1:3, 5] = 7
    assert_same(pickle.loads(pickle.dumps(array))[...], data)


@pytest.mark.parametrize("dtype", [str, VariableLengthBytes()])
@pytest.mark.parametrize("shards", [None, (4,)])
def test_items_of_any_length_are_refused_by_raster_at_creation(dtype, shards):
    store = {}
    with pytest.raises(ValueError, match="fixed size|VLenUTF8Codec"):
        zarr.create_array(
            store, shape=(8,), chunks=(2,), shards=shards, dtype=dtype, serializer=Raster()
        )
    assert not store


@pytest.mark.parametrize("setup", ["mespotine", "raster-v2"])
def test_a_compressor_takes_strings(setup):
    array = zarr.create_array({}, shape=(2,), dtype=str, **SETUPS[setup])
    array[:] = ["a" * 50, "é"]
    assert list(array[:]) == ["a" * 50, "é"]


@pytest.mark.parametrize("rows", [3, 5])
def test_a_chunk_of_another_size_is_corrupt(tmp_path, rows):
    array = zarr.create_array(tmp_path, data=runs((4, 4)), **SETUPS["raster"])
    (tmp_path / "c/0/0").write_bytes(rlekit.raster.encode(runs((rows, 4))))
    with pytest.raises(rlekit.CorruptError):
        array[...]


def test_unknown_settings_are_refused():
    assert Raster.from_dict({"name": "rlekit.raster"}) == Raster()
    with pytest.raises(rlekit.UnsupportedError, match="level"):
        Raster.from_dict({"name": "rlekit.raster", "configuration": {"level": 3}})
    with pytest.raises(rlekit.ArgumentError, match="fast"):
        numcodecs.get_codec({"id": "rlekit.raster", "fast": "no"})


@pytest.mark.parametrize("name", IDS)
def test_numcodecs_takes_buffers_as_they_lie(name):
    codec, data = numcodecs.get_codec({"id": name}), runs((6, 10), "i4")
    assert numcodecs.get_codec(json.loads(json.dumps(codec.get_config()))) == codec
    for buffer in (b"", b"abc", bytearray(b"abc")):
        assert bytes(codec.decode(codec.encode(buffer))) == buffer
    for each in (data, *layouts(data)):
        assert bytes(codec.decode(codec.encode(each))) == each.tobytes("A")
    for order in "CF":
        out = np.zeros_like(data, order=order)
        assert codec.decode(codec.encode(data.copy(order)), out=out) is out
        assert_same(out, data)
    with pytest.raises(rlekit.ArgumentError):
        codec.decode(codec.encode(data), out=bytearray(5))
    with pytest.raises(TypeError):
        codec.encode(np.array([None]))


def test_numcodecs_finds_the_codecs_without_an_import():
    code = f"import numcodecs; print(*[numcodecs.get_codec(dict(id=name)) for name in {IDS}])"
    assert run_python("-c", code).split() == ["Raster(fast=False)", "Mespotine()"]


def test_dask_stores_more_than_its_workers_can_hold(tmp_path):
    printed = run_python(PACKAGE / "examples/dask_labels.py", tmp_path, "--codecs", "raster")
    volume, workers, memory = map(int, re.findall(r"\d+", printed)[:3])
    assert workers == 2 and volume > workers * memory
    array = zarr.open_array(tmp_path / "raster.zarr")
    assert array.nbytes == volume << 20 and array.nchunks_initialized == array.nchunks
    assert array.serializer == Raster() and len(np.unique(array[-1])) > 100
