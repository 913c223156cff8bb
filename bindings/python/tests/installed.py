"""Tries a new installation that has nothing but the package and NumPy. Run by make.sh."""

import sys
from importlib import metadata, resources
from pathlib import Path

import numpy as np

import rlekit

assert Path(rlekit.__file__).is_relative_to(sys.prefix), rlekit.__file__
assert rlekit.__version__ == metadata.version("rlekit")
assert {"py.typed", "_native.pyi"} <= {file.name for file in resources.files(rlekit).iterdir()}
for group in ("numcodecs.codecs", "zarr.codecs"):
    assert metadata.entry_points(group=group).names == {"rlekit.mespotine", "rlekit.raster"}

assert rlekit.mespotine.encode(b"AAAABBCCCDB")[32:] == b"A\x03BBC\x02DB"
page = np.eye(100, 1728, dtype=bool)
assert np.array_equal(rlekit.fax.decode(rlekit.fax.encode(page), width=1728), page)
assert np.array_equal(rlekit.raster.decode(rlekit.raster.encode(page), threads=2), page)
print("rlekit", rlekit.__version__, "works in", sys.prefix)
