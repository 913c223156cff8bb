//! What a fax stream does not say about itself.

use super::codes::EOL_ZEROS;
use crate::{Error, Image, Policy, Result};

/// The widest row, in pixels. A wider one is [`Error::Limit`].
pub const MAX_WIDTH: usize = 1 << 24;

/// Six times what 40 ms hold at 33,600 bits a second.
pub(super) const MAX_MIN_ROW_BITS: u32 = 8192;

/// Which rows are 2D, and what comes between rows by default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coding {
    /// 1D rows, each starting a byte, without EOLs. TIFF's Compression 2.
    Mh,
    /// T.4 with 1D rows, each after an EOL. TIFF's Compression 3; PDF's K = 0.
    G3,
    /// T.4 with every K-th row 1D and the rest 2D, each after an EOL and a bit that says which.
    /// TIFF's Compression 3 with bit 0 of T4Options; PDF's K > 0.
    G3TwoD,
    /// T.6: 2D rows with nothing between them, then EOFB. TIFF's Compression 4; PDF's K < 0.
    #[default]
    G4,
}

/// The boundary that zeros pad each coded row to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Align {
    /// No padding, except that Modified Huffman always pads to a byte.
    #[default]
    None,
    /// A byte: PDF's EncodedByteAlign.
    Byte,
    /// 16 bits from the start of the stream: TIFF's Compression 32771.
    Word,
}

/// How a stream is laid out. For each coding, the defaults give a TIFF strip as libtiff writes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The coding.
    pub coding: Coding,
    /// Every `k`-th row that [`Coding::G3TwoD`] encodes is 1D; 0 means 2. A decoder ignores it.
    pub k: u32,
    /// Whether an EOL comes before each row; by default, in the two T.4 codings.
    pub eol: Option<bool>,
    /// Whether zeros before each row's EOL make that EOL end a byte: bit 2 of TIFF's T4Options.
    pub fill_bits: bool,
    /// The padding after each row.
    pub align: Align,
    /// Whether RTC (for T.6, EOFB) follows the last row; by default, in T.6 only.
    pub end_mark: Option<bool>,
    /// Whether each coded byte starts at its low bit: TIFF's FillOrder 2. Pixels never do.
    pub lsb_first: bool,
    /// Whether a white pixel is 1 and a black one 0, as in PDF without BlackIs1.
    pub white_is_1: bool,
    /// What a decoder does with irregular input.
    pub policy: Policy,
    /// Whether a decoder gives the last sound row in place of a damaged one, as fax machines do.
    pub repeat_above: bool,
    /// T.4's minimum for a row with its fill and the EOL after it, in bits: the line's bit rate times
    /// the minimum scan time. An encoder adds fill to reach it, and then needs
    /// `min_row_bits.div_ceil(8)` bytes a row beyond the bound. It needs EOLs, and is at most 8192.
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
    /// Eight white pixels.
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

    /// The EOLs that make up EOFB or RTC.
    pub fn end_mark_eols(&self) -> u32 {
        if self.coding == Coding::G4 { 2 } else { 6 }
    }

    /// The bits from `position` to the next row boundary.
    pub fn padding(&self, position: u32) -> u32 {
        position.wrapping_neg() & (self.align_bits - 1)
    }

    /// Whether so many zeros are more than an EOL and any padding.
    pub fn is_filled(&self, zeros: u32) -> bool {
        zeros >= EOL_ZEROS + self.align_bits
    }

    /// Turns coded bytes from the stream's bit order to high bit first, or back.
    pub fn reorder(&self, coded: &mut [u8]) {
        if self.lsb_first {
            crate::simd::dispatch!(|_s| coded.iter_mut().for_each(|b| *b = b.reverse_bits()));
        }
    }
}

/// The width of a bilevel picture. Below the limit, no size that depends on it alone overflows.
pub(super) fn checked_width(image: &Image) -> Result<u32> {
    if !image.is_bilevel() {
        return Err(Error::BadArgument);
    }
    image.rows()?;
    if image.width > MAX_WIDTH { Err(Error::Limit) } else { Ok(image.width as u32) }
}
