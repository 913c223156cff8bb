//! The options that describe a fax stream. A stream does not record them itself.

use super::codes::EOL_ZEROS;
use crate::{Error, Image, Policy, Result};

/// The maximum width in pixels. A wider picture gives [`Error::Limit`].
pub const MAX_WIDTH: usize = 1 << 24;

/// The largest `min_row_bits`. It is about six times the bits sent in 40 ms at 33,600 bits a
/// second.
pub(super) const MAX_MIN_ROW_BITS: u32 = 8192;

/// The fax coding. It decides which rows are 2D, and what lies between rows by default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coding {
    /// Modified Huffman. Every row is 1D, starts on a byte boundary, and has no EOL. TIFF
    /// Compression 2.
    Mh,
    /// T.4 in which every row is 1D and follows an EOL. TIFF Compression 3, or K = 0 in PDF.
    G3,
    /// T.4 in which every K-th row is 1D and the others are 2D. Each row follows an EOL and a tag
    /// bit that tells which it is. TIFF Compression 3 with bit 0 of T4Options set, or K > 0 in PDF.
    G3TwoD,
    /// T.6. Every row is 2D, nothing lies between rows, and EOFB ends the page. TIFF Compression 4,
    /// or K < 0 in PDF.
    #[default]
    G4,
}

/// The boundary to which each coded row is padded with zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Align {
    /// No padding, except that Modified Huffman always pads to a byte.
    #[default]
    None,
    /// A byte boundary, as with EncodedByteAlign in PDF.
    Byte,
    /// A multiple of 16 bits from the start of the stream, as in TIFF Compression 32771.
    Word,
}

/// The format of a fax stream. With any coding, the defaults give a TIFF strip as libtiff writes
/// it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The coding.
    pub coding: Coding,
    /// With [`Coding::G3TwoD`], the encoder makes every `k`-th row 1D. 0 means 2. Decoders ignore
    /// it.
    pub k: u32,
    /// Whether an EOL precedes each row. `None` means yes for the two T.4 codings, and no for the
    /// others.
    pub eol: Option<bool>,
    /// Whether fill bits (zeros) before each row's EOL make the EOL end on a byte boundary. This is
    /// bit 2 of TIFF's T4Options.
    pub fill_bits: bool,
    /// The padding after each row.
    pub align: Align,
    /// Whether an end mark follows the last row: EOFB in T.6, and RTC in the other codings. `None`
    /// means yes for T.6 only.
    pub end_mark: Option<bool>,
    /// Whether the bits of each coded byte are in order from low to high (TIFF FillOrder 2). Pixels
    /// in memory are always packed high bit first.
    pub lsb_first: bool,
    /// Whether a white pixel is 1 and a black one 0, as in PDF without BlackIs1.
    pub white_is_1: bool,
    /// What a decoder does with irregular input.
    pub policy: Policy,
    /// Whether the decoder replaces a damaged row with the last undamaged row, as fax machines do.
    pub repeat_above: bool,
    /// The minimum number of bits in a row, including its fill bits and the EOL after it. In T.4
    /// this is the bit rate of the line times the minimum scan time.
    ///
    /// The value may be at most 8192, and a value above 0 requires EOLs. The encoder lengthens
    /// shorter rows with fill bits, so add `min_row_bits.div_ceil(8)` bytes for each row to the
    /// bound.
    pub min_row_bits: u32,
}

crate::setters::setters!(Options {
    with_coding(coding: Coding),
    with_k(k: u32),
    with_eol(eol: Option<bool>),
    with_fill_bits(fill_bits: bool),
    with_align(align: Align),
    with_end_mark(end_mark: Option<bool>),
    with_lsb_first(lsb_first: bool),
    with_white_is_1(white_is_1: bool),
    with_policy(policy: Policy),
    with_repeat_above(repeat_above: bool),
    with_min_row_bits(min_row_bits: u32),
});

impl Options {
    /// The defaults for a coding.
    pub fn new(coding: Coding) -> Self {
        Self { coding, ..Self::default() }
    }
}

/// A picture's width and options, checked and with the defaults filled in.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub width: u32,
    pub coding: Coding,
    pub k: u32,
    pub eol: bool,
    pub fill_bits: bool,
    /// 1, 8 or 16.
    pub align_bits: u32,
    pub end_mark: bool,
    pub lsb_first: bool,
    /// A byte of eight white pixels: 0 or 0xFF.
    pub white: u8,
    pub policy: Policy,
    pub repeat_above: bool,
    pub min_row_bits: u32,
}

impl Layout {
    pub fn new(image: &Image, options: &Options) -> Result<Self> {
        let coding = options.coding;
        let eol = options.eol.unwrap_or(matches!(coding, Coding::G3 | Coding::G3TwoD));
        if options.min_row_bits > if eol { MAX_MIN_ROW_BITS } else { 0 } {
            return Err(Error::BadArgument);
        }
        Ok(Self {
            width: checked_width(image)?,
            coding,
            k: if options.k == 0 { 2 } else { options.k },
            eol,
            fill_bits: options.fill_bits,
            align_bits: match options.align {
                Align::None if coding != Coding::Mh => 1,
                Align::None | Align::Byte => 8,
                Align::Word => 16,
            },
            end_mark: options.end_mark.unwrap_or(coding == Coding::G4),
            lsb_first: options.lsb_first,
            white: if options.white_is_1 { 0xFF } else { 0 },
            policy: options.policy,
            repeat_above: options.repeat_above,
            min_row_bits: options.min_row_bits,
        })
    }

    pub fn row_len(&self) -> usize {
        self.width.div_ceil(8) as usize
    }

    /// Whether this is T.6 with nothing between its rows.
    pub fn is_bare_g4(&self) -> bool {
        self.coding == Coding::G4 && !self.eol && self.align_bits == 1
    }

    /// The number of EOLs in EOFB or RTC.
    pub fn end_mark_eols(&self) -> u32 {
        if self.coding == Coding::G4 { 2 } else { 6 }
    }

    /// The number of bits from `position` to the next alignment boundary.
    pub fn padding(&self, position: u32) -> u32 {
        position.wrapping_neg() & (self.align_bits - 1)
    }

    /// Whether this many zeros are more than an EOL and padding can explain, so that some must be
    /// fill bits.
    pub fn is_filled(&self, zeros: u32) -> bool {
        zeros >= EOL_ZEROS + self.align_bits
    }

    /// Converts coded bytes from the stream's bit order to high bit first, or back.
    pub fn reorder(&self, coded: &mut [u8]) {
        if self.lsb_first {
            crate::simd::dispatch!(|_s| coded.iter_mut().for_each(|b| *b = b.reverse_bits()));
        }
    }
}

/// Checks that `image` is a 1-bit picture within [`MAX_WIDTH`], and returns its width. Within that
/// limit, no size that depends only on the width can overflow.
pub(super) fn checked_width(image: &Image) -> Result<u32> {
    if !image.is_bilevel() {
        return Err(Error::BadArgument);
    }
    image.rows_of_len(image.width.div_ceil(8))?;
    if image.width > MAX_WIDTH { Err(Error::Limit) } else { Ok(image.width as u32) }
}
