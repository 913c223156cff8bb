"""What goes in and what comes out, for every codec."""

import array
import ctypes
import mmap
import sys
import threading
import tracemalloc

import numpy as np
import pytest

import rlekit
from support import assert_same, layouts, runs

DATA = runs(600).tobytes()


@pytest.mark.parametrize("size", [0, 1, 2, 255, 4096, 70_000])
def test_bytes_round_trip(codec, size):
    data = runs(size, seed=size).tobytes()
    packed = codec.encode(data)
    assert type(packed) is bytes
    assert type(codec.decode(packed)) is bytes
    assert codec.decode(packed) == data


def holders(data):
    mapped = mmap.mmap(-1, len(data))
    mapped.write(data)
    spread = np.repeat(np.frombuffer(data, np.uint8), 2)
    as_ctypes = (ctypes.c_ubyte * len(data)).from_buffer_copy(data)
    return [
        bytearray(data),
        array.array("B", data),
        mapped,
        as_ctypes,
        spread[::2],
        spread.data[::2],
        memoryview(data[::-1])[::-1],
    ]


def test_any_buffer_goes_in(codec):
    packed = codec.encode(DATA)
    assert all(codec.encode(holder) == packed for holder in holders(DATA))
    assert all(codec.decode(holder) == DATA for holder in holders(packed))


def test_any_buffer_holds_a_coded_picture(case):
    for holder in holders(case.encode()):
        assert_same(case.decode(holder), case.picture)
        assert_same(case.decode(holder, out=np.empty_like(case.picture)), case.picture)


@pytest.mark.parametrize("dtype", [">i4", "f8", "M8[s]", "U3", [("O", "u1"), ("b", ">f4")]])
def test_any_array_gives_its_bytes_in_c_order(codec, dtype):
    source = runs((6, 10), dtype)
    for each in [source, *layouts(source), source[0, 0, ...], source[:0]]:
        assert codec.decode(codec.encode(each)) == each.tobytes()


@pytest.mark.parametrize("dtype", [object, [("a", "u1"), ("b", object)], np.dtypes.StringDType()])
def test_arrays_of_objects_are_refused(codec, dtype):
    objects = np.zeros(1000, dtype)
    with pytest.raises(TypeError, match="objects"):
        codec.encode(objects)
    with pytest.raises(TypeError, match="objects"):
        codec.decode(codec.encode(DATA), out=objects)


@pytest.mark.parametrize("wrong", ["text", 5, None, [1, 2]])
def test_what_is_no_buffer_is_refused(codec, wrong):
    for call in (codec.encode, codec.decode):
        with pytest.raises(TypeError):
            call(wrong)


def test_out_gets_the_result_and_keeps_the_rest(codec):
    packed = codec.encode(DATA)
    for call, source, result in [(codec.encode, DATA, packed), (codec.decode, packed, DATA)]:
        for spare in (0, 300):
            out = bytearray(b"\xaa" * (len(result) + spare))
            view = call(source, out=out)
            assert view.obj is out and view == result
            assert out == result + b"\xaa" * spare
        for dtype in (">u4", "M8[s]"):
            assert call(source, out=np.zeros((100, 3), dtype)) == result


def test_a_bad_out_is_refused(codec):
    shared = bytearray(DATA * 2)
    for source, out, message in [
        (DATA, bytearray(5), "needs"),
        (DATA, bytes(2000), "read-only"),
        (DATA, np.zeros(4000, np.uint8)[::2], "contiguous"),
        (memoryview(shared)[:600], memoryview(shared)[599:], "overlaps"),
    ]:
        with pytest.raises(rlekit.ArgumentError, match=message):
            codec.encode(source, out=out)
    with pytest.raises(rlekit.ArgumentError, match="needs 600"):
        codec.decode(codec.encode(DATA), out=bytearray(599))


def test_buffers_are_released(codec):
    source, out = bytearray(DATA), bytearray(1)
    with pytest.raises(rlekit.ArgumentError):
        codec.encode(source, out=out)
    source.clear()
    out.clear()
    assert codec.decode(codec.encode(source)) == b""


def test_pictures_come_back_with_shape_and_type(case):
    found = case.decode(case.encode())
    assert_same(found, case.picture)
    assert found.flags.writeable and found.flags.c_contiguous


def test_any_strides_give_the_same_stream(case):
    assert {case.encode(each) for each in layouts(case.picture)} == {case.encode()}


def test_a_picture_goes_into_any_out(case):
    packed, blank = case.encode(), np.ones_like(case.picture)
    for out in [blank.copy(), *layouts(blank)[:3], blank.astype(blank.dtype.newbyteorder())]:
        assert np.shares_memory(case.decode(packed, out=out), out)
        assert np.array_equal(out, case.picture)
    plain = bytearray(blank.nbytes + 1)
    assert_same(case.decode(packed, out=plain), case.picture)
    assert plain == case.picture.tobytes() + b"\0"
    assert case.encode(out=bytearray(len(packed))) == packed


def test_a_picture_refuses_a_bad_out(case):
    packed, picture = case.encode(), case.picture
    shared = bytearray(packed + bytes(picture.nbytes))
    for out in [
        picture[1:].copy(),
        picture.astype("f4"),
        layouts(picture)[3],
        bytearray(9),
        bytes(9999),
    ]:
        with pytest.raises(rlekit.ArgumentError, match="out"):
            case.decode(packed, out=out)
    with pytest.raises(rlekit.ArgumentError, match="overlaps"):
        case.decode(memoryview(shared)[: len(packed)], out=shared)


@pytest.mark.parametrize("module", [rlekit.mespotine, rlekit.raster, rlekit.frame, rlekit.dicom])
def test_contiguous_input_is_not_copied(module):
    picture = np.zeros((2000, 2000), np.uint8)
    tracemalloc.start()
    try:
        module.encode(picture)
        assert tracemalloc.get_traced_memory()[1] < picture.nbytes / 10
    finally:
        tracemalloc.stop()


def another_thread_runs_during(call):
    """With no switches forced, a waiting thread gets the GIL only if a call gives it up."""
    go, ran = threading.Event(), []
    thread = threading.Thread(target=lambda: (go.wait(), ran.append(True)))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        thread.start()
        go.set()
        return any((call(), ran)[1] for _ in range(5000))
    finally:
        sys.setswitchinterval(interval)
        thread.join()


def test_the_gil_is_released_for_bytes(codec):
    data = runs(300_000).tobytes()
    packed = codec.encode(data)
    assert not another_thread_runs_during(lambda: len(data))
    assert another_thread_runs_during(lambda: codec.encode(data))
    assert another_thread_runs_during(lambda: codec.decode(packed))


@pytest.mark.parametrize(
    ("module", "told"),
    [
        (rlekit.raster, {}),
        (rlekit.tga, {"width": 512, "height": 512}),
        (rlekit.fax, {"width": 4096, "height": 512, "packed": True}),
    ],
)
def test_the_gil_is_released_for_pictures(module, told):
    picture, width = runs((512, 512)), {"width": 4096} if module is rlekit.fax else {}
    packed = module.encode(picture, **width)
    assert another_thread_runs_during(lambda: module.encode(picture, **width))
    assert another_thread_runs_during(lambda: module.decode(packed, **told))
