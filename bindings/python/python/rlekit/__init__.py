"""Run-length codecs: Mespotine, mod1, mod2, PackBits, fax, BMP, TGA, PCX, DICOM, PDF and more.

Each codec is a module with `encode` and `decode`, and `open` reads and writes compressed files.

    >>> import rlekit
    >>> rlekit.mespotine.decode(rlekit.mespotine.encode(b"AAAABBCCCDB"))
    b'AAAABBCCCDB'

These arguments mean the same wherever they appear:

data
    Any buffer or NumPy array, taken in C order. It is copied only if it is not contiguous.
out
    Where to put the result. In place of `bytes`, the call gives a memoryview of the front of
    `out`. A picture goes into an array of its shape and type, or into the front of a plain buffer.
max_size
    The most bytes that decoding may allocate for its result: `DEFAULT_MAX_SIZE`, or None for any.
    It does not apply to `out`.
strict, salvage
    By default, irregular input is repaired with a `RepairWarning`, and lost data is an `Error`.
    `strict` refuses to repair. `salvage` gives what can be recovered, with a warning.
threads
    How many threads may work on the call; 0 for one on each CPU. The result is the same for any.

The plug-ins are `rlekit.numcodecs`, `rlekit.zarr`, `rlekit.pillow` and `rlekit.pydicom`.
"""

from . import (
    _native,
    blocksort,
    bmp,
    dicom,
    fax,
    frame,
    mespotine,
    mespotine_filtered,
    mespotine_singles,
    mod1,
    mod2,
    packbits,
    pcx,
    pdf,
    raster,
    tga,
)
from ._arguments import DEFAULT_MAX_SIZE
from ._errors import (
    ArgumentError,
    CorruptError,
    Error,
    IrregularError,
    LimitError,
    RepairWarning,
    TruncatedError,
    UnsupportedError,
)
from ._file import open

__version__: str = _native.VERSION

__all__ = [
    "DEFAULT_MAX_SIZE",
    "ArgumentError",
    "CorruptError",
    "Error",
    "IrregularError",
    "LimitError",
    "RepairWarning",
    "TruncatedError",
    "UnsupportedError",
    "blocksort",
    "bmp",
    "dicom",
    "fax",
    "frame",
    "mespotine",
    "mespotine_filtered",
    "mespotine_singles",
    "mod1",
    "mod2",
    "open",
    "packbits",
    "pcx",
    "pdf",
    "raster",
    "tga",
]
