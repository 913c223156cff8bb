"""Writes the pixels that Pillow or pydicom finds in a file to standard output.

read_pixels.py PICTURE
read_pixels.py DICOM_FRAME WIDTH HEIGHT CHANNELS BITS
"""

# The system's Pillow has no type information, and mypy may run without either package.
# mypy: disable-error-code="import-untyped, import-not-found"

import sys
from pathlib import Path

from PIL import Image
from pydicom import encaps, uid
from pydicom.dataset import Dataset, FileMetaDataset


def picture(path: Path) -> bytes:
    """Rows from the top, with a palette applied."""
    with Image.open(path) as image:
        return bytes((image.convert("RGB") if image.mode == "P" else image).tobytes())


def dicom_frame(path: Path, width: int, height: int, channels: int, bits: int) -> bytes:
    """Interleaved little-endian samples."""
    dataset = Dataset()
    dataset.file_meta = FileMetaDataset()
    dataset.file_meta.TransferSyntaxUID = uid.RLELossless
    dataset.Columns, dataset.Rows = width, height
    dataset.SamplesPerPixel = channels
    dataset.PhotometricInterpretation = "RGB" if channels == 3 else "MONOCHROME2"
    dataset.BitsAllocated = dataset.BitsStored = bits
    dataset.PixelRepresentation = dataset.PlanarConfiguration = 0
    dataset.PixelData = encaps.encapsulate([path.read_bytes()])
    return bytes(dataset.pixel_array.astype(f"<u{bits // 8}").tobytes())


if __name__ == "__main__":
    file, shape = Path(sys.argv[1]), [int(number) for number in sys.argv[2:]]
    sys.stdout.buffer.write(dicom_frame(file, *shape) if shape else picture(file))
