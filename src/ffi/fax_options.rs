//! CCITT fax: the options of Modified Huffman, T.4 and T.6 (Groups 3 and 4)
//!
//! A fax picture has 1 channel of 1 bit, and is at most RLEKIT_FAX_MAX_WIDTH pixels wide. A black
//! pixel is 1, unless RLEKIT_FAX_WHITE_IS_1 is set. The fax sections use these terms:
//!
//!   1D row   a row that is coded on its own, as run lengths
//!   2D row   a row that is coded relative to the row above
//!   EOL      the end-of-line code: eleven 0 bits and a 1
//!   RTC      "return to control", the end mark of a T.4 page: six EOLs
//!   EOFB     "end of facsimile block", the end mark of a T.6 page: two EOLs
//!
//! For a TIFF or PDF file, let rlekit_fax_options_from_tiff or rlekit_fax_options_from_pdf fill in
//! the options, then add your own flags with `|=`. If you set the options yourself, put the coding
//! in `.coding`. `.flags = RLEKIT_FAX_G4` compiles too, but turns on unrelated options.
//!
//! docs/formats/fax.md lists what the decoder repairs.

use super::{
    args::{Args, Versioned, status, with_args},
    common::{policy, rlekit_image, rlekit_status},
};
use crate::{
    Error, Image, Result,
    fax::{self, Align, Coding, Options, PdfParams, TiffTags},
};
use core::mem::offset_of;

/// The maximum width in pixels. For a wider picture, calls return RLEKIT_ERR_LIMIT.
pub const RLEKIT_FAX_MAX_WIDTH: u32 = 16777216;
const _: () = assert!(RLEKIT_FAX_MAX_WIDTH as usize == fax::MAX_WIDTH);

/// Coding: Modified Huffman. Every row is 1D and starts on a byte boundary. TIFF Compression 2.
pub const RLEKIT_FAX_MH: u32 = 14;
/// Coding: T.4 in which every row is 1D and follows an EOL. TIFF Compression 3, or K = 0 in PDF.
pub const RLEKIT_FAX_G3: u32 = 15;
/// Coding: T.6. Every row is 2D, and EOFB ends the page. TIFF Compression 4, or K < 0 in PDF.
pub const RLEKIT_FAX_G4: u32 = 17;
/// Coding: T.4 with both 1D and 2D rows. TIFF Compression 3 with bit 0 of T4Options set, or K > 0
/// in PDF.
pub const RLEKIT_FAX_G3_2D: u32 = 16;

/// Flag: the bits of each encoded byte are in order from low to high (TIFF FillOrder 2). Pixels in
/// memory are always packed high bit first.
pub const RLEKIT_FAX_LSB_FIRST: u32 = 0x002;
/// Flag: a white pixel is 1 and a black pixel is 0, as in PDF without BlackIs1.
pub const RLEKIT_FAX_WHITE_IS_1: u32 = 0x004;
/// Flag: fill bits (zeros) before each row's EOL make the EOL end on a byte boundary. This is bit 2
/// of TIFF's T4Options.
pub const RLEKIT_FAX_FILL_BITS: u32 = 0x008;
/// Flag: each encoded row is padded with zeros to a byte boundary (EncodedByteAlign in PDF).
pub const RLEKIT_FAX_BYTE_ALIGN: u32 = 0x010;
/// Flag: each encoded row is padded with zeros to a 16-bit boundary. With RLEKIT_FAX_MH, this is
/// TIFF Compression 32771.
pub const RLEKIT_FAX_WORD_ALIGN: u32 = 0x020;
/// Flag: an EOL precedes each row. This is the default for RLEKIT_FAX_G3 and RLEKIT_FAX_G3_2D.
pub const RLEKIT_FAX_EOL: u32 = 0x040;
/// Flag: rows have no EOL. This is the default for RLEKIT_FAX_MH and RLEKIT_FAX_G4.
pub const RLEKIT_FAX_NO_EOL: u32 = 0x080;
/// Flag: an end mark follows the last row: EOFB in T.6, and RTC in the other codings. This is the
/// default for RLEKIT_FAX_G4.
pub const RLEKIT_FAX_END_MARK: u32 = 0x100;
/// Flag: no end mark follows the last row. This is the default for every coding but RLEKIT_FAX_G4.
pub const RLEKIT_FAX_NO_END_MARK: u32 = 0x200;
/// Decoder flag: replace a damaged row with the last undamaged row, as fax machines do.
pub const RLEKIT_FAX_REPEAT_ABOVE: u32 = 0x20000;
/// Flag for rlekit_fax_encoder_init and rlekit_fax_decoder_init: each push call handles many rows.
/// This is up to twice as fast as one call for each row. The rows must lie in memory without gaps,
/// so a larger `image->stride` is refused. The calls for whole pictures ignore this flag.
pub const RLEKIT_FAX_MANY_ROWS: u32 = 0x200000;

/// Describes the format of a fax stream.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_fax_options {
    /// sizeof(rlekit_fax_options).
    pub size: usize,
    /// RLEKIT_FAX_MH, RLEKIT_FAX_G3, RLEKIT_FAX_G3_2D or RLEKIT_FAX_G4. 0 means RLEKIT_FAX_G4.
    pub coding: u32,
    /// Any of the RLEKIT_FAX_ flags, and optionally RLEKIT_STRICT or RLEKIT_SALVAGE. Flags that
    /// contradict each other are refused.
    pub flags: u32,
    /// With RLEKIT_FAX_G3_2D, the encoder makes every k-th row 1D. 0 means 2. Decoders ignore it.
    pub k: u32,
    /// Must be 0.
    pub reserved: u32,
    /// The minimum number of bits in a row, including its fill bits and the EOL after it. In T.4
    /// this is the bit rate of the line times the minimum scan time. The value may be at most 8192,
    /// and a value above 0 requires EOLs. The encoder lengthens shorter rows with fill bits, so add
    /// (min_row_bits + 7) / 8 bytes for each row to the bound.
    pub min_row_bits: usize,
}

impl Versioned for rlekit_fax_options {
    const FIRST_SIZE: usize = offset_of!(Self, min_row_bits);
}

/// The values of the TIFF tags that affect fax coding. Leave a field 0 if the page lacks that tag.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_fax_tiff_tags {
    /// sizeof(rlekit_fax_tiff_tags).
    pub size: usize,
    /// Compression: 2, 3, 4 or 32771.
    pub compression: u32,
    /// T4Options. It is used only with Compression 3.
    pub t4_options: u32,
    /// FillOrder.
    pub fill_order: u32,
    /// ResolutionUnit.
    pub resolution_unit: u32,
    /// YResolution. It is needed only for encoding, where it selects `k`.
    pub y_resolution: f32,
    /// Must be 0.
    pub reserved: u32,
}

impl Versioned for rlekit_fax_tiff_tags {}

/// The DecodeParms of PDF's CCITTFaxDecode filter that affect the coding. In every field, 0 stands
/// for PDF's default. In the rlekit_image, set `width` to Columns (1728 if absent), and `height` to
/// the /Height of the PDF image.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_fax_pdf_params {
    /// sizeof(rlekit_fax_pdf_params).
    pub size: usize,
    /// K.
    pub k: i32,
    /// Nonzero if EndOfLine is true.
    pub end_of_line: u32,
    /// Nonzero if EncodedByteAlign is true.
    pub encoded_byte_align: u32,
    /// Nonzero if EndOfBlock is false.
    pub no_end_of_block: u32,
    /// Nonzero if BlackIs1 is true.
    pub black_is_1: u32,
    /// Must be 0.
    pub reserved: u32,
}

impl Versioned for rlekit_fax_pdf_params {}

/// Fills in `options` for a TIFF strip or tile. Set `options->size` first. With these options, the
/// encoder writes the same bytes as libtiff. Returns RLEKIT_ERR_BAD_ARGUMENT if `tags->compression`
/// is not a fax coding.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_options_from_tiff(
    options: *mut rlekit_fax_options,
    tags: *const rlekit_fax_tiff_tags,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        fill_options(options, tags, |tags| {
            let rlekit_fax_tiff_tags { compression, t4_options, fill_order, reserved: 0, .. } =
                tags
            else {
                return Err(Error::BadArgument);
            };
            let (resolution_unit, y_resolution) = (tags.resolution_unit, tags.y_resolution);
            let tags =
                TiffTags { compression, t4_options, fill_order, resolution_unit, y_resolution };
            Options::from_tiff(&tags)
        })
    }
}

/// Fills in `options` for a PDF stream. Set `options->size` first. With these options, the decoder
/// writes the same pixels as PDF's CCITTFaxDecode filter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_options_from_pdf(
    options: *mut rlekit_fax_options,
    params: *const rlekit_fax_pdf_params,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        fill_options(options, params, |params| {
            let options = Options::from_pdf(&PdfParams {
                k: params.k,
                end_of_line: params.end_of_line != 0,
                encoded_byte_align: params.encoded_byte_align != 0,
                end_of_block: params.no_end_of_block == 0,
                black_is_1: params.black_is_1 != 0,
            });
            if params.reserved == 0 { Ok(options) } else { Err(Error::BadArgument) }
        })
    }
}

unsafe fn fill_options<T: Versioned>(
    options: *mut rlekit_fax_options,
    given: *const T,
    convert: impl FnOnce(T) -> Result<Options>,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    status(with_args(|args| unsafe {
        let found = convert(args.read(given)?)?;
        if options.is_null() {
            return Err(Error::BadArgument);
        }
        args.reply(options).map(|reply| reply.set(rlekit_fax_options::describing(&found)))
    }))
}

pub(super) unsafe fn setup(
    args: &mut Args,
    image: *const rlekit_image,
    options: *const rlekit_fax_options,
) -> Result<(Image, Options)> {
    // SAFETY: the caller keeps the header's rules.
    unsafe { Ok((args.image(image, 1)?, args.options(options)?.checked()?)) }
}

impl rlekit_fax_options {
    /// Converts `options` to the C struct. It covers only the settings that can come from TIFF
    /// tags, PDF parameters or a guess.
    pub(super) fn describing(options: &Options) -> Self {
        let flags = [
            (options.lsb_first, RLEKIT_FAX_LSB_FIRST),
            (options.white_is_1, RLEKIT_FAX_WHITE_IS_1),
            (options.fill_bits, RLEKIT_FAX_FILL_BITS),
            (options.align == Align::Byte, RLEKIT_FAX_BYTE_ALIGN),
            (options.align == Align::Word, RLEKIT_FAX_WORD_ALIGN),
            (options.eol == Some(true), RLEKIT_FAX_EOL),
            (options.eol == Some(false), RLEKIT_FAX_NO_EOL),
            (options.end_mark == Some(true), RLEKIT_FAX_END_MARK),
            (options.end_mark == Some(false), RLEKIT_FAX_NO_END_MARK),
        ];
        let flags = flags.into_iter().filter(|&(is_set, _)| is_set).map(|(_, flag)| flag).sum();
        let coding = match options.coding {
            Coding::Mh => RLEKIT_FAX_MH,
            Coding::G3 => RLEKIT_FAX_G3,
            Coding::G3TwoD => RLEKIT_FAX_G3_2D,
            Coding::G4 => RLEKIT_FAX_G4,
        };
        Self { coding, flags, k: options.k, ..Self::default() }
    }

    pub(super) fn checked(self) -> Result<Options> {
        const FAX_FLAGS: u32 = 2 * RLEKIT_FAX_NO_END_MARK - RLEKIT_FAX_LSB_FIRST;
        let coding = match (self.coding, self.reserved) {
            (RLEKIT_FAX_MH, 0) => Coding::Mh,
            (RLEKIT_FAX_G3, 0) => Coding::G3,
            (RLEKIT_FAX_G3_2D, 0) => Coding::G3TwoD,
            (RLEKIT_FAX_G4 | 0, 0) => Coding::G4,
            _ => return Err(Error::BadArgument),
        };
        Ok(Options {
            coding,
            k: self.k,
            eol: self.either(RLEKIT_FAX_EOL, RLEKIT_FAX_NO_EOL)?,
            fill_bits: self.has(RLEKIT_FAX_FILL_BITS),
            align: match self.either(RLEKIT_FAX_BYTE_ALIGN, RLEKIT_FAX_WORD_ALIGN)? {
                None => Align::None,
                Some(true) => Align::Byte,
                Some(false) => Align::Word,
            },
            end_mark: self.either(RLEKIT_FAX_END_MARK, RLEKIT_FAX_NO_END_MARK)?,
            lsb_first: self.has(RLEKIT_FAX_LSB_FIRST),
            white_is_1: self.has(RLEKIT_FAX_WHITE_IS_1),
            policy: policy(self.flags, FAX_FLAGS | RLEKIT_FAX_REPEAT_ABOVE | RLEKIT_FAX_MANY_ROWS)?,
            repeat_above: self.has(RLEKIT_FAX_REPEAT_ABOVE),
            min_row_bits: self.min_row_bits.try_into().map_err(|_| Error::BadArgument)?,
        })
    }

    fn has(self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    /// Reads two mutually exclusive flags. Returns `Some(true)` if `first` is set, `Some(false)` if
    /// `second` is set, and `None` if neither is.
    fn either(self, first: u32, second: u32) -> Result<Option<bool>> {
        match (self.has(first), self.has(second)) {
            (true, true) => Err(Error::BadArgument),
            (first, second) => Ok((first || second).then_some(first)),
        }
    }
}
