//! CCITT fax: the options of Modified Huffman, T.4 and T.6 (Groups 3 and 4)
//!
//! The image has 1 channel of 1 bit, and is at most RLEKIT_FAX_MAX_WIDTH wide. A black pixel is 1
//! unless RLEKIT_FAX_WHITE_IS_1 is set. docs/formats/fax.md lists what the decoder repairs.
//!
//! Fill the options with rlekit_fax_options_from_tiff or rlekit_fax_options_from_pdf, and add to
//! their flags with `|=`. A coding is no flag: `.flags = RLEKIT_FAX_G4` compiles, and asks for
//! something else.

use super::{
    args::{Args, Versioned, status, with_args},
    common::{policy, rlekit_image, rlekit_status},
};
use crate::{
    Error, Image, Result,
    fax::{self, Align, Coding, Options, PdfParams, TiffTags},
};
use core::mem::offset_of;

/// The widest row, in pixels. A wider one is RLEKIT_ERR_LIMIT.
pub const RLEKIT_FAX_MAX_WIDTH: u32 = 16777216;
const _: () = assert!(RLEKIT_FAX_MAX_WIDTH as usize == fax::MAX_WIDTH);

/// Coding: Modified Huffman. 1D rows, each starting a byte. TIFF's Compression 2.
pub const RLEKIT_FAX_MH: u32 = 14;
/// Coding: T.4 with 1D rows, each after an EOL. TIFF's Compression 3; PDF's K = 0.
pub const RLEKIT_FAX_G3: u32 = 15;
/// Coding: T.6. 2D rows, then EOFB. TIFF's Compression 4; PDF's K < 0.
pub const RLEKIT_FAX_G4: u32 = 17;
/// Coding: T.4 with 1D and 2D rows. TIFF's Compression 3 with bit 0 of T4Options; PDF's K > 0.
pub const RLEKIT_FAX_G3_2D: u32 = 16;

/// Flag: each coded byte starts at its low bit (TIFF's FillOrder 2). Pixels never do.
pub const RLEKIT_FAX_LSB_FIRST: u32 = 0x002;
/// Flag: a white pixel is 1 and a black one 0 (PDF without BlackIs1).
pub const RLEKIT_FAX_WHITE_IS_1: u32 = 0x004;
/// Flag: zeros before each row's EOL make that EOL end a byte (bit 2 of TIFF's T4Options).
pub const RLEKIT_FAX_FILL_BITS: u32 = 0x008;
/// Flag: zeros pad each coded row to a byte (PDF's EncodedByteAlign).
pub const RLEKIT_FAX_BYTE_ALIGN: u32 = 0x010;
/// Flag: zeros pad each coded row to 16 bits (with RLEKIT_FAX_MH, TIFF's Compression 32771).
pub const RLEKIT_FAX_WORD_ALIGN: u32 = 0x020;
/// Flag: an EOL comes before each row. This is the default in the two T.4 codings.
pub const RLEKIT_FAX_EOL: u32 = 0x040;
/// Flag: no EOL comes before a row. This is the default in the other two.
pub const RLEKIT_FAX_NO_EOL: u32 = 0x080;
/// Flag: RTC (for T.6, EOFB) follows the last row. This is the default in T.6.
pub const RLEKIT_FAX_END_MARK: u32 = 0x100;
/// Flag: nothing follows the last row. This is the default in the other three.
pub const RLEKIT_FAX_NO_END_MARK: u32 = 0x200;
/// A decoder's flag: give the last sound row in place of a damaged one, as fax machines do.
pub const RLEKIT_FAX_REPEAT_ABOVE: u32 = 0x20000;
/// A flag for rlekit_fax_encoder_init and rlekit_fax_decoder_init: each push takes or gives many
/// rows, without gaps between them. That is up to twice as fast as a call for each row.
pub const RLEKIT_FAX_MANY_ROWS: u32 = 0x200000;

/// How a fax stream is laid out.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_fax_options {
    /// sizeof(rlekit_fax_options).
    pub size: usize,
    /// One of the four codings; 0 means RLEKIT_FAX_G4.
    pub coding: u32,
    /// RLEKIT_FAX_ flags, and RLEKIT_STRICT or RLEKIT_SALVAGE. Two that contradict each other are a
    /// bad argument.
    pub flags: u32,
    /// Every k-th row that RLEKIT_FAX_G3_2D encodes is 1D; 0 means 2. A decoder ignores it.
    pub k: u32,
    /// 0.
    pub reserved: u32,
    /// T.4's minimum for a row with its fill and the EOL after it, in bits: the line's bit rate times
    /// the minimum scan time. An encoder adds fill to reach it, and then needs (min_row_bits + 7) / 8
    /// bytes a row beyond the bound. It needs EOLs, and is at most 8192.
    pub min_row_bits: usize,
}

impl Versioned for rlekit_fax_options {
    const FIRST_SIZE: usize = offset_of!(Self, min_row_bits);
}

/// The tags of a TIFF page that bear on its fax coding. Leave 0 in those that the page lacks.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_fax_tiff_tags {
    /// sizeof(rlekit_fax_tiff_tags).
    pub size: usize,
    /// Compression: 2, 3, 4 or 32771.
    pub compression: u32,
    /// T4Options, which only Compression 3 has.
    pub t4_options: u32,
    /// FillOrder.
    pub fill_order: u32,
    /// ResolutionUnit.
    pub resolution_unit: u32,
    /// YResolution. Only an encoder needs it.
    pub y_resolution: f32,
    /// 0.
    pub reserved: u32,
}

impl Versioned for rlekit_fax_tiff_tags {}

/// The DecodeParms of PDF's CCITTFaxDecode that bear on the coding. 0 is PDF's default in each.
/// The image's width is Columns, or 1728 without that, and its height is the image's /Height.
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
    /// 0.
    pub reserved: u32,
}

impl Versioned for rlekit_fax_pdf_params {}

/// Fills `options`, whose `size` you have set, for a TIFF strip or tile. An encoder then writes
/// libtiff's bytes. A Compression that is no fax coding is RLEKIT_ERR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_options_from_tiff(
    options: *mut rlekit_fax_options,
    tags: *const rlekit_fax_tiff_tags,
) -> rlekit_status {
    // SAFETY: the header's rules.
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

/// Fills `options`, whose `size` you have set, for a PDF stream. The pixels are then those that
/// the filter gives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_options_from_pdf(
    options: *mut rlekit_fax_options,
    params: *const rlekit_fax_pdf_params,
) -> rlekit_status {
    // SAFETY: the header's rules.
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
    // SAFETY: the header's rules.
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
    // SAFETY: the header's rules.
    unsafe { Ok((args.image(image, 1)?, args.options(options)?.checked()?)) }
}

impl rlekit_fax_options {
    /// Only what a file's parameters or a guess can say.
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

    /// Whether the first of two flags that exclude each other is the one set, if either is.
    fn either(self, first: u32, second: u32) -> Result<Option<bool>> {
        match (self.has(first), self.has(second)) {
            (true, true) => Err(Error::BadArgument),
            (first, second) => Ok((first || second).then_some(first)),
        }
    }
}
