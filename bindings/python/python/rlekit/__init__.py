"""Run-length codecs: Mespotine, mod1, mod2, PackBits, fax, BMP, TGA, PCX, DICOM, PDF and more.

Each codec is a module with `encode` and `decode`, and `open` reads and writes compressed files.

    >>> import rlekit
    >>> rlekit.mespotine.decode(rlekit.mespotine.encode(b"AAAABBCCCDB"))
    b'AAAABBCCCDB'

These arguments mean the same wherever they appear:

data
    Any buffer or NumPy array, taken in C order. It is copied only if it is not contiguous.
out
    A buffer to write the result into. A function that would return `bytes` then returns a
    memoryview of the part that it filled. For a picture, `out` is either a plain buffer or an
    array of the right shape and type.
max_size
    The most bytes that decoding may allocate for its result. The default is `DEFAULT_MAX_SIZE`,
    and None removes the limit. It does not apply when you pass `out`.
strict, salvage
    By default, small faults in the input are repaired with a `RepairWarning`, and lost data raises
    an `Error`. `strict` raises instead of repairing. `salvage` accepts lost data too, and returns
    what can be recovered, with a warning.
threads
    How many threads to use; 0 uses all CPUs. The result is the same for any number.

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
