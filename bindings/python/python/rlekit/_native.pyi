from typing import Final, Literal, TypeAlias, final

from ._arguments import Buffer

_Shape: TypeAlias = tuple[int, int, int, int]
_Picture: TypeAlias = tuple[_Shape, bool]
_Tolerance: TypeAlias = tuple[bool, bool]
_Result: TypeAlias = bytes | memoryview

VERSION: Final[str]
FAX_MAX_WIDTH: Final[int]
FRAME_START: Final[bytes]
FRAME_BLOCK_LEN: Final[int]
MESPOTINE: Final[Plain]
MESPOTINE_SINGLES: Final[Plain]
MOD1: Final[Plain]
MOD2: Final[Plain]
PACKBITS: Final[Plain]

@final
class Plain:
    def encode(self, data: Buffer, out: Buffer | None) -> _Result: ...
    def decode(self, data: Buffer, max_size: int | None, out: Buffer | None) -> _Result: ...

class Packets:
    @staticmethod
    def PackBits() -> Packets: ...
    @staticmethod
    def Bmp(rle4: bool, bottom_up: bool) -> Packets: ...
    @staticmethod
    def Tga(bottom_up: bool) -> Packets: ...
    @staticmethod
    def Pcx() -> Packets: ...
    @staticmethod
    def Dicom(planar: bool) -> Packets: ...
    def encode(self, pixels: Buffer, shape: _Shape, out: Buffer | None) -> _Result: ...
    def decode(
        self, data: Buffer, pixels: Buffer, shape: _Shape, tolerance: _Tolerance
    ) -> None: ...

def fax_guess(
    data: Buffer,
) -> (
    tuple[
        tuple[Literal["mh", "g3", "g3-2d", "g4"], bool | None, bool | None, bool, int, bool],
        int,
        bool,
        Literal["low", "medium", "high"],
    ]
    | None
): ...
@final
class Fax:
    def __new__(
        cls,
        coding: str,
        k: int,
        eol: bool | None,
        end_mark: bool | None,
        fill_bits: bool,
        align: int,
        lsb_first: bool,
    ) -> Fax: ...
    @staticmethod
    def from_pdf(
        k: int, end_of_line: bool, encoded_byte_align: bool, end_of_block: bool
    ) -> Fax: ...
    @staticmethod
    def from_tiff(
        compression: int,
        t4_options: int,
        fill_order: int,
        resolution_unit: int,
        y_resolution: float,
    ) -> Fax: ...
    def encode(
        self, rows: Buffer, size: tuple[int, int], white_is_1: bool, out: Buffer | None
    ) -> _Result: ...
    def decode(
        self,
        data: Buffer,
        rows: Buffer,
        size: tuple[int, int],
        white_is_1: bool,
        tolerance: _Tolerance,
    ) -> int: ...
    def decode_bools(
        self,
        data: Buffer,
        pixels: Buffer,
        size: tuple[int, int],
        white_is_1: bool,
        tolerance: _Tolerance,
    ) -> None: ...

@final
class FrameWriter:
    def __new__(cls, codec: str) -> FrameWriter: ...
    def blocks(self, data: Buffer, threads: int) -> bytes: ...
    def finish(self) -> bytes: ...

@final
class FrameReader:
    def __new__(cls) -> FrameReader: ...
    @property
    def has_ended(self) -> bool: ...
    def wanted(self) -> int: ...
    def feed(self, part: bytes) -> int: ...
    def decode(self) -> tuple[list[bytes], Exception | None]: ...

def flat(data: Buffer) -> memoryview: ...
def unpack_bits(rows: Buffer, pixels: Buffer, width: int) -> None: ...
def packbits_decode_exact(
    data: Buffer, len: int, tolerance: _Tolerance, max_size: int | None, out: Buffer | None
) -> _Result: ...
def pdf_encode(data: Buffer, out: Buffer | None) -> _Result: ...
def pdf_decode(
    data: Buffer, tolerance: _Tolerance, max_size: int | None, out: Buffer | None
) -> _Result: ...
def blocksort_encode(data: Buffer, out: Buffer | None) -> _Result: ...
def blocksort_decode(data: Buffer, max_size: int | None, out: Buffer | None) -> _Result: ...
def filtered_encode(
    pixels: Buffer, shape: _Shape, previous: Buffer | None, out: Buffer | None
) -> _Result: ...
def filtered_decode(data: Buffer, pixels: Buffer, shape: _Shape, has_previous: bool) -> None: ...
def raster_encode(
    pixels: Buffer, shape: _Shape, big_endian: bool, fast: bool, threads: int, out: Buffer | None
) -> _Result: ...
def raster_info(data: Buffer) -> _Picture: ...
def raster_decode(data: Buffer, pixels: Buffer, shape: _Shape, threads: int) -> None: ...
def frame_encode(
    data: Buffer, picture: _Picture | None, codec: str, threads: int, out: Buffer | None
) -> _Result: ...
def frame_picture(data: Buffer) -> _Picture | None: ...
def frame_decode(
    data: Buffer, threads: int, max_size: int | None, out: Buffer | None
) -> _Result: ...
