"""Frames, whole and through rlekit.open."""

import gzip
import io
import os
import random
import re
import tarfile

import numpy as np
import pytest

import rlekit
from rlekit import frame
from support import ROOT, assert_same, run_python, runs

BLOCK = 2 << 20
LONG = runs(2 * BLOCK + 12345).tobytes()
FRAME = frame.encode(LONG)


def test_every_codec_of_the_format_has_a_name():
    with pytest.raises(rlekit.ArgumentError) as caught:
        frame.encode(b"", codec="")
    numbers = set()
    for name in str(caught.value).partition("choose from ")[2].split(", "):
        picture = np.zeros((99, 400), bool if name in ("mh", "g3", "g3-2d", "g4") else np.uint8)
        packed = frame.encode(picture, codec=name)
        assert_same(frame.decode(packed), picture)
        numbers.add(packed[5])
    listed = (ROOT / "docs/formats/frame.md").read_text().partition("## Codecs")[2]
    assert numbers == {int(number) for number in re.findall(r"\| (\d+) \|", listed)}


@pytest.mark.parametrize("data", [LONG, LONG[: 2 * BLOCK], runs((1500, 1001), ">u2")], ids=len)
def test_a_frame_is_the_same_on_any_threads(data):
    packed = frame.encode(data)
    for threads in (0, 2, 5):
        assert frame.encode(data, threads=threads) == packed
        assert bytes(frame.decode(packed * 2, threads=threads)) == bytes(data) * 2


@pytest.mark.parametrize("threads", [1, 3])
def test_damage_is_found_after_the_data_before_it(threads):
    flipped = bytearray(FRAME)
    flipped[-100] ^= 1
    for data, error in [
        (flipped, rlekit.CorruptError),
        (FRAME[:-100], rlekit.TruncatedError),
        (FRAME[:-28], rlekit.TruncatedError),
        (FRAME + b"trailing", rlekit.CorruptError),
    ]:
        with pytest.raises(error):
            frame.decode(data, threads=threads)
        with rlekit.open(io.BytesIO(data), threads=threads) as file:
            assert file.read(2 * BLOCK) == LONG[: 2 * BLOCK]
            for _ in range(2):
                with pytest.raises(error):
                    file.read()
            file.seek(0)
            assert file.read(10) == LONG[:10]


@pytest.mark.parametrize(
    ("data", "error"),
    [
        (b"", rlekit.TruncatedError),
        (b"other data", rlekit.CorruptError),
        (b"\x89RLK\x7f", rlekit.UnsupportedError),
    ],
)
def test_what_is_no_frame_is_refused(data, error):
    for call in (frame.decode, lambda data: rlekit.open(io.BytesIO(data)).read()):
        with pytest.raises(error):
            call(data)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("piece", [100_000, BLOCK, 3 * BLOCK])
def test_writes_of_any_size_give_the_one_call_frame(tmp_path, threads, piece):
    with rlekit.open(tmp_path / "a", "wb", threads=threads) as file:
        counts = [file.write(LONG[at : at + piece]) for at in range(0, len(LONG), piece)]
        assert file.tell() == sum(counts) == len(LONG)
    assert (tmp_path / "a").read_bytes() == FRAME


def test_reading_behaves_as_in_gzip():
    rng, theirs = random.Random(1), gzip.open(io.BytesIO(gzip.compress(LONG, 1)))
    ours = rlekit.open(io.BytesIO(FRAME))
    for _ in range(60):
        size = rng.choice([0, 1, 5000, BLOCK])
        name, *arguments = rng.choice(
            [
                ("read", size),
                ("readline",),
                ("seek", size),
                ("seek", size, 1),
                ("seek", -size, 1),
                ("seek", -size, 2),
                ("seek", 9 * size),
            ]
        )
        assert getattr(ours, name)(*arguments) == getattr(theirs, name)(*arguments)
        assert ours.tell() == theirs.tell()


def test_the_limit_is_on_one_read_of_everything():
    with rlekit.open(io.BytesIO(FRAME), max_size=BLOCK) as file:
        for _ in range(2):
            with pytest.raises(rlekit.LimitError):
                file.read()
        file.seek(0)
        assert file.read(len(LONG) - BLOCK) + file.read() == LONG


def test_modes(tmp_path):
    path = tmp_path / "a.rlk"
    with rlekit.open(str(path), "xt", encoding="utf-16", newline="\r\n", codec="blocksort") as file:
        file.write("één\n")
    with pytest.raises(FileExistsError):
        rlekit.open(path, "x")
    with rlekit.open(os.fsencode(path), "a") as file:
        file.write("two".encode("utf-16")[2:])
    with rlekit.open(path, "rt", encoding="utf-16") as file:
        assert list(file) == ["één\n", "two"] and file.name == str(path)
    rlekit.open(path, "w").close()
    with rlekit.open(path) as file:
        assert file.read() == b""
        with pytest.raises(io.UnsupportedOperation):
            file.write(b"a")
    with pytest.raises(ValueError, match="closed"):
        file.read()


@pytest.mark.parametrize(
    "wrong",
    [
        {"mode": "w+"},
        {"mode": "wbt"},
        {"codec": "g4"},
        {"threads": -1},
        {"encoding": "ascii"},
        {"mode": "wt", "encoding": "none"},
        {"mode": "wt", "newline": "x"},
    ],
)
def test_a_bad_argument_leaves_the_file_alone(tmp_path, wrong):
    (tmp_path / "a").write_bytes(b"precious")
    with pytest.raises((ValueError, LookupError)):
        rlekit.open(tmp_path / "a", **{"mode": "w"} | wrong)
    assert (tmp_path / "a").read_bytes() == b"precious"


def test_flush_makes_the_data_readable_and_close_leaves_a_given_file_open():
    target = io.BytesIO()
    with rlekit.open(target, "w") as file:
        assert file.write(np.full((2, 4), 0x6161, "u2")[:, ::2]) == 8
        file.flush()
        assert rlekit.open(io.BytesIO(target.getvalue())).read1() == b"a" * 8
        assert file.seek(10) == 10
        with pytest.raises(io.UnsupportedOperation):
            file.seek(0)
    assert frame.decode(target.getvalue()) == b"a" * 8 + b"\0\0"
    with pytest.raises(ValueError, match="closed"):
        file.write(b"a")


class Pipe(io.RawIOBase):
    """Moves 7 bytes at a time, cannot seek, and fails once `room` is used up."""

    def __init__(self, data=b"", room=10_000):
        self.data, self.room = bytearray(data), room

    def write(self, data):
        if len(self.data) > self.room:
            raise OSError("full")
        self.data += data[:7]
        return len(data[:7])

    def read(self, size):
        part, self.data = self.data[: min(size, 7)], self.data[min(size, 7) :]
        return bytes(part)


def test_short_reads_and_writes_lose_nothing():
    pipe = Pipe()
    with rlekit.open(pipe, "w") as file:
        file.write(LONG[:1000])
    with rlekit.open(pipe) as file:
        file.seek(10)
        assert file.read() == LONG[10:1000]


@pytest.mark.parametrize(("error", "kept"), [(OSError, b"data"), (KeyboardInterrupt, b"")])
def test_a_failed_read_comes_after_the_data_before_it_but_ctrl_c_at_once(error, kept):
    class Failing(Pipe):
        def read(self, size):
            if not self.data:
                raise error
            return super().read(size)

    found = b""
    with rlekit.open(Failing(frame.encode(b"data")), threads=2) as file, pytest.raises(error):
        while part := file.read1():
            found += part
    assert found == kept


def test_python_exits_cleanly_while_a_daemon_thread_is_reading():
    script = """
import io, threading, time, rlekit

class Slow(io.RawIOBase):
    def read(self, size):
        is_reading.set()
        while True:
            time.sleep(0.0001)

is_reading = threading.Event()
threading.Thread(target=rlekit.open(Slow()).read, daemon=True).start()
assert is_reading.wait(60)
print("exiting")
"""
    assert run_python("-c", script) == "exiting\n"


def test_a_frame_whose_write_failed_gets_no_end():
    pipe = Pipe(room=4)
    file = rlekit.open(pipe, "w")
    with pytest.raises(OSError, match="full"):
        file.write(LONG)
    pipe.room = 10_000
    with pytest.raises(OSError, match="earlier write"):
        file.write(b"a")
    file.close()
    assert file.closed
    with pytest.raises(rlekit.TruncatedError):
        frame.decode(pipe.data)


def test_numpy_and_tarfile_go_through_the_codec(tmp_path):
    array = runs((50, 50), "f4")
    with rlekit.open(tmp_path / "a", "w") as file:
        np.save(file, array)
    with rlekit.open(tmp_path / "a") as file:
        assert_same(np.load(file), array)
    with rlekit.open(tmp_path / "b", "w") as file, tarfile.open(fileobj=file, mode="w") as tar:
        tar.add(tmp_path / "a", "a")
    with rlekit.open(tmp_path / "b") as file, tarfile.open(fileobj=file) as tar:
        assert tar.extractfile("a").read() == (tmp_path / "a").read_bytes()
