"""rlekit.open on non-blocking pipes, and across a fork."""

import io
import os
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import rlekit
from rlekit import frame
from support import run_python

NOISE = np.random.default_rng(1).bytes(300_000)


@pytest.mark.parametrize("buffering", [0, -1, 1 << 20])
def test_writing_waits_for_a_full_pipe(buffering):
    source, sink = os.pipe()
    os.set_blocking(sink, False)

    def read_late():
        time.sleep(0.05)
        with open(source, "rb") as pipe:
            return pipe.read()

    with ThreadPoolExecutor(1) as pool:
        found = pool.submit(read_late)
        with open(sink, "wb", buffering) as pipe, rlekit.open(pipe, "w") as file:
            file.write(NOISE)
        assert frame.decode(found.result()) == NOISE


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("buffering", [0, -1])
def test_an_empty_pipe_is_not_the_end(buffering, threads):
    source, sink = os.pipe()
    os.set_blocking(source, False)
    packed = frame.encode(NOISE)

    def write_slowly():
        with open(sink, "wb") as pipe:
            for part in (packed, packed[:1000], packed[1000:]):
                time.sleep(0.03)
                pipe.write(part)
                pipe.flush()

    with ThreadPoolExecutor(1) as pool, open(source, "rb", buffering) as pipe:
        pool.submit(write_slowly)
        assert rlekit.open(pipe, threads=threads).read() == NOISE * 2


class NeverReady(io.RawIOBase):
    def write(self, data):
        return None

    def read(self, size):
        return None


def test_a_file_that_cannot_be_waited_for_is_an_error():
    with pytest.raises(BlockingIOError):
        rlekit.open(NeverReady(), "w")
    with pytest.raises(BlockingIOError):
        rlekit.open(NeverReady()).read()


def test_a_simple_writer_may_return_nothing():
    class Collector(list):
        write = list.append

    parts = Collector()
    with rlekit.open(parts, "w") as file:
        file.write(NOISE)
    assert frame.decode(b"".join(parts)) == NOISE


FORK = """
import io, os, signal, rlekit
data = bytes(range(256)) * (1 << 16)
file = rlekit.open(io.BytesIO(rlekit.frame.encode(data)), threads=2)
start = file.read(5 << 20)
child = os.fork()
signal.alarm(20)
assert start + file.read() == data
file.close()
assert child == 0 or os.waitpid(child, 0)[1] == 0
print("read")
"""


def test_a_reader_with_threads_goes_on_after_a_fork():
    assert run_python("-c", FORK).split() == ["read", "read"]
