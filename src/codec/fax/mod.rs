//! CCITT fax coding of black-and-white pictures: Modified Huffman, ITU-T T.4 and T.6.
//!
//! A 1D row is coded as alternating white and black runs, with a fixed Huffman code for each colour.
//! It starts with a white run, which may have length 0.
//!
//! A 2D row is coded relative to the row above, the *reference line*. It gives the position of each
//! *changing element*, which is a pixel whose colour differs from the pixel on its left:
//!
//! | Mode | Meaning |
//! | --- | --- |
//! | vertical | The next changing element is within 3 pixels of one on the reference line. |
//! | pass | A run on the reference line has no counterpart in this row, and is skipped. |
//! | horizontal | The next two runs are coded as in a 1D row. |
//!
//! For example, the row `..###...` is 2 white, 3 black and 3 white pixels: `0111 10 1000` in 1D.
//! Below it, `...##...` is three vertical codes, with offsets of +1, 0 and 0: `011 1 1` in 2D.
//!
//! An EOL (end of line) is 11 zeros and a one, which never occurs within a row. A T.4 page may end
//! with RTC (six EOLs), and a T.6 page with EOFB (two EOLs). The codings differ in which rows are
//! 2D, and in what lies between rows: see [`Coding`].
//!
//! ```
//! use rlekit::{Image, fax};
//!
//! let (page, pixels) = (Image::bilevel(8, 2), [0b0011_1000, 0b0001_1000]);
//! let options = fax::Options::new(fax::Coding::G4);
//! let (mut coded, mut work) = (vec![0; fax::bound(&page)?], vec![0; fax::work_size(&page)?]);
//! let len = fax::encode(&pixels, &mut coded, &page, &options, &mut work)?;
//!
//! let mut restored = [0; 2];
//! let report = fax::decode(&coded[..len], &mut restored, &page, &options, &mut work)?;
//! assert_eq!((restored, report.rows), (pixels, 2));
//! # Ok::<(), rlekit::Error>(())
//! ```
//!
//! The codes are the work of CCITT Study Group XIV. `docs/formats/fax.md` has the details.

mod changes;
mod codes;
mod decoder;
mod empty_runs;
mod encoder;
mod flag;
mod gap;
mod groups;
mod guess;
mod input;
#[cfg(x86_levels)]
mod narrow;
mod options;
mod packing;
mod paint;
mod parameters;
mod read_row;
mod tally;
mod word_reader;
mod write_row;

pub use crate::Step;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use guess::{Confidence, GUESS_WORK_SIZE, Guess, guess};
pub use options::{Align, Coding, MAX_WIDTH, Options};
pub use parameters::{PdfParams, TiffTags};
#[cfg(feature = "capi")]
pub(crate) use {decoder::Suspended as SuspendedDecoder, encoder::Suspended as SuspendedEncoder};

use crate::pixels::{Canvas, Memory, MemoryMut, Picture};
use crate::{Error, Image, Report, Result};
use decoder::Target;
use options::checked_width;
use paint::paint;

#[cfg(feature = "alloc")]
use {crate::vec, alloc::vec::Vec};

/// Returns an output size that is always enough for [`encode`], with any options except
/// [`Options::min_row_bits`].
///
/// The bound for a height of 1 is enough for any one call of an [`Encoder`].
pub fn bound(image: &Image) -> Result<usize> {
    let rows = encoder::row_bound(checked_width(image)?).checked_mul(image.height);
    rows.and_then(|len| len.checked_add(encoder::END_BOUND)).ok_or(Error::Limit)
}

/// Returns the size of the workspace for encoding or decoding this picture. It depends only on the
/// width.
///
/// With the feature `small` the size is about a quarter as large. That holds any regular stream, but
/// a row with more changing elements than pixels then counts as damaged. A workspace of
/// `21 * width + 4864` bytes gives the results of the usual build.
pub fn work_size(image: &Image) -> Result<usize> {
    checked_width(image).map(work_size_for)
}

#[inline]
fn work_size_for(width: u32) -> usize {
    Encoder::work_size(width).max(Decoder::work_size(width, changes::Memory::LEAST))
}

/// Encodes a picture, which must have at least one row. Returns the number of bytes written. The
/// pad bits at the end of each row of `src` are ignored.
pub fn encode(
    src: &[u8],
    dst: &mut [u8],
    image: &Image,
    options: &Options,
    work: &mut [u8],
) -> Result<usize> {
    encode_picture(&src, dst, image, options, work)
}

pub(crate) fn encode_picture(
    src: &dyn Memory,
    dst: &mut [u8],
    image: &Image,
    options: &Options,
    work: &mut [u8],
) -> Result<usize> {
    if image.height == 0 {
        return Err(Error::BadArgument);
    }
    // In the small build, an `Encoder` accepts less than `work_size`. This function requires the
    // full size in every build.
    let is_short = work_size(image).is_ok_and(|needed| work.len() < needed);
    let encoder = Encoder::new(image, options, work)?;
    if is_short {
        return Err(Error::WorkTooSmall);
    }
    encoder.encode_page(Picture::new(src, image.rows()?)?, dst)
}

/// Decodes a picture, and sets the pad bits at the end of each row to 0.
///
/// If the height is 0, it decodes all the rows in the input. Otherwise it stops at that height, and
/// makes any missing rows white. [`Report::rows`] is the number of rows that it found. The call
/// fails if the input has no rows at all.
pub fn decode(
    src: &[u8],
    mut dst: &mut [u8],
    image: &Image,
    options: &Options,
    work: &mut [u8],
) -> Result<Report> {
    Report::of(|report| decode_picture(src, &mut dst, image, options, work, report))
}

pub(crate) fn decode_picture(
    mut src: &[u8],
    dst: &mut dyn MemoryMut,
    image: &Image,
    options: &Options,
    work: &mut [u8],
    report: &mut Report,
) -> Result<()> {
    let mut decoder = Decoder::new(image, options, work)?;
    let with_height = |height| Image { height, ..*image }.rows();
    let room = if image.height == 0 { image.rows()?.fitting(dst.len()) } else { image.height };
    let mut canvas = Canvas::new(dst, with_height(room)?)?;
    let result = decoder.run(&mut src, true, Target::Page(&mut canvas));
    *report = decoder.report();
    result?;
    for missing in report.rows..image.height {
        paint(&[], &decoder.layout, canvas.row(missing)?);
    }
    report.dst_len = with_height(image.height.max(report.rows))?.len;
    Ok(())
}

/// Returns the [`Report::rows`] that [`decode`] would give, without writing any pixels.
pub fn count_rows(
    mut src: &[u8],
    image: &Image,
    options: &Options,
    work: &mut [u8],
) -> Result<usize> {
    let mut decoder = Decoder::new(image, options, work)?;
    decoder.run(&mut src, true, Target::Nowhere)?;
    Ok(decoder.report().rows)
}

/// Like [`encode`], but returns a new vector. Needs the feature `alloc`.
#[cfg(feature = "alloc")]
pub fn encode_to_vec(src: &[u8], image: &Image, options: &Options) -> Result<Vec<u8>> {
    let fill = image.height.saturating_mul(options.min_row_bits.div_ceil(8) as usize);
    vec::filled(bound(image)?.saturating_add(fill), usize::MAX, |dst| {
        encode(src, dst, image, options, &mut vec::zeros(work_size(image)?)?)
    })
}

/// Like [`decode`], but returns a new vector. If the height is 0, it counts the rows first. If the
/// picture needs more than `limit` bytes, it fails with [`Error::Limit`] before allocating the
/// vector. Needs the feature `alloc`.
#[cfg(feature = "alloc")]
pub fn decode_to_vec(
    src: &[u8],
    image: &Image,
    options: &Options,
    limit: usize,
) -> Result<(Vec<u8>, Report)> {
    let (mut page, mut work) = (*image, vec::zeros(work_size(image)?)?);
    if page.height == 0 {
        page.height = count_rows(src, image, options, &mut work)?;
    }
    vec::reported(page.buffer_len()?, limit, |dst| decode(src, dst, image, options, &mut work))
}
