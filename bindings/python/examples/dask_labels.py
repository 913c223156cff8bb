"""Writes and reads a label volume that is larger than a Dask cluster's memory, through Zarr.

    pip install "rlekit[dask]"
    python dask_labels.py FOLDER

The cluster is two worker processes on this machine, which listen on loopback only. The volume is
synthetic: cells with curved walls, each with its own uint32 label, and a quarter of them empty.
"""

import argparse
import time
from pathlib import Path
from typing import Any

import dask.array as da
import numpy as np
import zarr
from distributed import Client, LocalCluster
from numpy.typing import NDArray
from zarr.codecs import BloscCodec

from rlekit.zarr import Raster

WORKERS = 2
WORKER_MEMORY = 400 << 20
SIDE = 1024
CHUNK = (32, 256, 256)
CELL_BITS = 5

CODECS: dict[str, dict[str, Any]] = {
    "raster": {"serializer": Raster(), "compressors": None},
    "raster-fast": {"serializer": Raster(fast=True), "compressors": None},
    "zstd": {},
    "blosc": {"compressors": BloscCodec()},
}


def labels_of_chunk(block_id: tuple[int, ...]) -> NDArray[np.uint32]:
    """One chunk of the volume. A real job would segment a piece of an image here."""
    z, y, x = np.ix_(*(np.arange(n) + i * n for i, n in zip(block_id, CHUNK, strict=True)))
    labels: NDArray[Any] = np.zeros(CHUNK, np.uint32)
    for along, a, b, prime in ((z, y, x, 73856093), (y, x, z, 19349663), (x, z, y, 83492791)):
        bend = 16 + 9 * np.sin(a / 23 + b / 61) + 6 * np.sin(b / 17 - a / 47)
        cell = (along.astype(np.uint32) + bend.astype(np.uint32)) >> CELL_BITS
        labels += cell * np.uint32(prime)
    labels *= np.uint32(2654435761)
    labels >>= 12
    labels *= labels % 4 != 0
    return labels


def measure(volume: da.Array, path: Path, codec: dict[str, Any]) -> tuple[int, float, float]:
    """Stores the volume, and checks every voxel. Gives its bytes, and seconds to write and read."""
    array: Any = zarr.create_array(
        path, shape=volume.shape, chunks=CHUNK, dtype=volume.dtype, **codec
    )
    start = time.perf_counter()
    # Each task writes one whole chunk, so none needs a lock.
    da.store(volume, array, lock=False)
    written = time.perf_counter()
    stored = da.from_zarr(str(path))
    stored.max().compute()
    read = time.perf_counter()
    if not (stored == volume).all().compute():
        raise SystemExit(f"{path} does not hold the volume")
    return array.nbytes_stored(), written - start, read - written


def main() -> None:
    parser = argparse.ArgumentParser(description=(__doc__ or "").partition("\n")[0])
    parser.add_argument("folder", type=Path, help="where to make an array for each codec")
    parser.add_argument("--codecs", nargs="+", choices=CODECS, default=list(CODECS))
    parser.add_argument("--slabs", type=int, default=8, help="of 128 MiB each (default: 8)")
    options = parser.parse_args()
    paths = {name: options.folder.resolve() / f"{name}.zarr" for name in options.codecs}
    if taken := [str(path) for path in paths.values() if path.exists()]:
        parser.error(f"already there: {', '.join(taken)}")

    counts = (options.slabs, SIDE // CHUNK[1], SIDE // CHUNK[2])
    chunks = tuple((length,) * count for length, count in zip(CHUNK, counts, strict=True))
    volume = da.map_blocks(labels_of_chunk, chunks=chunks, meta=np.empty((0, 0, 0), np.uint32))
    cluster = LocalCluster(
        n_workers=WORKERS,
        threads_per_worker=1,
        memory_limit=WORKER_MEMORY,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )
    with cluster, Client(cluster):
        print(
            f"{volume.nbytes >> 20} MiB of labels; {WORKERS} workers of {WORKER_MEMORY >> 20} MiB"
        )
        # The first pass also starts the workers' imports, and is not timed.
        measure_making(volume[: CHUNK[0]])
        print(f"Making the labels takes {measure_making(volume):.1f} s of each write.\n")
        print("| Codec | Bytes | Write, s | Read, s |\n| --- | --- | --- | --- |")
        for name, path in paths.items():
            size, write, read = measure(volume, path, CODECS[name])
            print(f"| {name} | {size:,} | {write:.1f} | {read:.1f} |", flush=True)


def measure_making(volume: da.Array) -> float:
    start = time.perf_counter()
    volume.max().compute()
    return time.perf_counter() - start


if __name__ == "__main__":
    main()
