"""Seeded inputs, the public data, and each codec behind the same two calls."""

import csv
import hashlib
import os
import random
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

import rlekit

PACKAGE = Path(__file__).parent.parent
ROOT = PACKAGE.parent.parent
STORED = PACKAGE / "tests" / "stored"
CASES = PACKAGE / "tests" / "cases"

BYTE_CODECS = [
    rlekit.mespotine,
    rlekit.mespotine_singles,
    rlekit.mod1,
    rlekit.mod2,
    rlekit.packbits,
    rlekit.pdf,
    rlekit.blocksort,
    rlekit.frame,
]


def public(path):
    found = Path(os.environ["RLEKIT_DATA"], path)
    assert found.exists(), f"{found} is missing"
    return found


def table(path):
    with public(path).open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def samples(folder):
    """The path and the manifest's row of each file whose right answer is certain."""
    rows = [row for row in table("samples/MANIFEST.tsv") if row["file"].startswith(f"{folder}/")]
    assert rows
    return [(public(f"samples/{r['file']}"), r) for r in rows if "ADVISORY" not in r["exercises"]]


def sha256(data):
    return hashlib.sha256(data).hexdigest()


def runs(shape, dtype=np.uint8, seed=0):
    """An array with runs of many lengths, whose items use all their bytes."""
    rng, dtype, size = np.random.default_rng(seed), np.dtype(dtype), int(np.prod(shape))
    if dtype.kind in "bSU":
        values = rng.integers(0, 2 if dtype.kind == "b" else 999, size).astype(dtype)
    else:
        values = np.frombuffer(rng.bytes(size * dtype.itemsize), dtype)
    return values[np.cumsum(rng.random(size) < 0.15) % max(size, 1)].reshape(shape)


def damaged(packed, count=300):
    """Seeded variants of a stream: cut, with bytes changed, or mere noise."""
    rng = random.Random(len(packed))
    for _ in range(count):
        data = bytearray(packed[: rng.choice([len(packed), rng.randrange(len(packed)) + 1])])
        for _ in range(rng.randrange(4)):
            at = rng.randrange(min(len(data), rng.choice([8, len(data)])))
            data[at] = rng.choice([0, 255, rng.randrange(256)])
        yield rng.choice([data, data, data, rng.randbytes(rng.randrange(80))])


def assert_same(found, expected):
    assert (found.shape, found.dtype) == (expected.shape, expected.dtype)
    assert found.tobytes() == expected.tobytes()


def layouts(array):
    """The same picture in each way that it can lie in memory."""
    padded = np.zeros((array.shape[0] * 2, array.shape[1] * 3, *array.shape[2:]), array.dtype)
    padded[::2, 1::3] = array
    unaligned = np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)
    return [
        np.asfortranarray(array),
        array[::-1, ::-1].copy()[::-1, ::-1],
        padded[::2, 1::3],
        unaligned,
    ]


def black_in(path):
    """Where a picture file is dark."""
    with Image.open(path) as image:
        return np.asarray(image.convert("L")) < 128


def run(*command, cwd=None):
    subprocess.run(command, cwd=cwd, check=True, capture_output=True, timeout=60)


def run_python(*arguments, cwd=None):
    done = subprocess.run(
        [sys.executable, *arguments], cwd=cwd, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


class Case(NamedTuple):
    """A picture, and what its decoder has to be told."""

    name: str
    picture: np.ndarray
    encoder: object
    decoder: object
    told: dict

    def encode(self, picture=None, **options):
        return self.encoder(self.picture if picture is None else picture, **options)

    def decode(self, data, **options):
        return self.decoder(data, **self.told | options)


def _case(name, picture, **told):
    module = getattr(rlekit, name.partition("-")[0])
    return Case(name, picture, module.encode, getattr(module, "decode_rows", module.decode), told)


_SIZE = {"width": 37, "height": 23}
_GREY, _BITS = runs((23, 37)), runs((23, 37), bool)
_COLOUR = runs((23, 37), "V3").view(np.uint8).reshape(23, 37, 3)
_DEEP = runs((23, 37), "u2")

STANDARD_CASES = [
    _case("bmp", _GREY, **_SIZE),
    _case("tga", _COLOUR, channels=3, **_SIZE),
    _case("pcx", _GREY, bytes_per_line=37, height=23),
    _case("pcx-planes", runs((23, 3, 37)), bytes_per_line=37, height=23, planes=3),
    _case("dicom", _COLOUR, channels=3, **_SIZE),
    _case("dicom-deep", _DEEP, dtype="u2", **_SIZE),
    _case("dicom-bits", _BITS, dtype=bool, **_SIZE),
    _case("packbits", _DEEP, shape=(23, 37), dtype="u2"),
    _case("packbits-bits", _BITS, shape=(23, 37), dtype=bool),
    _case("fax", _BITS, **_SIZE),
    _case("fax-no-height", _BITS, width=37),
]
PICTURE_CASES = STANDARD_CASES + [
    _case(f"{codec}-{name}", picture)
    for codec in ("raster", "frame")
    for name, picture in {
        "bits": _BITS,
        "colour": _COLOUR,
        "deep": _DEEP,
        "big": _DEEP.astype(">u2"),
    }.items()
]
PICTURE_CASES += [
    _case("mespotine_filtered", _COLOUR, channels=3, **_SIZE),
    _case("mespotine_filtered-big", _DEEP.astype(">u2"), dtype=">u2", **_SIZE),
    _case("mespotine_filtered-bits", _BITS, dtype=bool, **_SIZE),
]
