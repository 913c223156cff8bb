//! Cuts the words into pieces at the LMS positions, and gives equal pieces the same name.

use super::{AHEAD, Symbol, partition::Partition};
use crate::{Result, simd::prefetch, work::Work};

/// Returns the pieces of `text`. A piece of one symbol is a whole word, and every other piece
/// starts at an LMS position.
///
/// The types can be computed on the plain text. Because the Lyndon words are in non-increasing
/// order, each position has the same type there as in its cyclic word.
pub(super) fn cut<'a, T: Symbol>(
    text: &[T],
    words: &Partition,
    work: &mut Work<'a>,
) -> Result<Partition<'a>> {
    let mut pieces = Partition::new(text.len(), work)?;
    let mut next_is_s = 0;
    for index in (0..text.len().div_ceil(64)).rev() {
        let (less, equal) = compare_neighbours(&text[64 * index..]);
        // A symbol that equals the next one has the same type, so types propagate backwards. With
        // the bits reversed, an addition's carry does that for 64 symbols at once.
        let (starts, passes) = (less.reverse_bits(), (less | equal).reverse_bits());
        let carries = starts.wrapping_add(passes).wrapping_add(next_is_s) ^ starts ^ passes;
        let before_s = carries.reverse_bits();
        let is_s = less | equal & before_s;
        pieces.set_word(index, before_s & !is_s | words.word(index));
        next_is_s = is_s & 1;
    }
    Ok(pieces)
}

/// Compares each of the first 64 symbols with its successor. Returns the masks for "less" and
/// "equal".
#[inline(always)]
fn compare_neighbours<T: Symbol>(text: &[T]) -> (u64, u64) {
    // Padding with zeros gives the last symbol type L.
    let mut padded;
    let text: &[T; 65] = match text.first_chunk() {
        Some(whole) => whole,
        None => {
            padded = [T::zeroed(); _];
            padded[..text.len()].copy_from_slice(text);
            &padded
        }
    };
    let (mut less, mut equal) = ([0; 64], [0; 64]);
    for i in 0..64 {
        (less[i], equal[i]) = (u8::from(text[i] < text[i + 1]), u8::from(text[i] == text[i + 1]));
    }
    (pack(&less), pack(&equal))
}

/// Packs 64 bytes, each 0 or 1, into a bit mask.
#[inline(always)]
fn pack(flags: &[u8; 64]) -> u64 {
    let byte = |eight: [u8; 8]| u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |mask, &eight| mask << 8 | byte(eight))
}

/// Names the `sorted` pieces from 0 upwards, giving equal neighbours the same name, and returns the
/// number of names. The name of the piece at position p is stored in `names[p / 2]`. Each name's
/// range of rows is recorded in `buckets`.
///
/// Unlike the LMS substring of standard SA-IS, a piece does not include the symbol after it. If two
/// pieces differ only in that symbol, the names that follow them decide their order.
pub(super) fn name<T: Symbol>(
    text: &[T],
    pieces: &Partition,
    sorted: &[u32],
    names: &mut [u32],
    buckets: &mut Partition,
) -> usize {
    let mut name = 0;
    let mut previous = Piece::new(text, pieces, sorted[0] as usize);
    for (row, &start) in sorted.iter().enumerate() {
        if let Some(&later) = sorted.get(row + AHEAD) {
            prefetch(text, later as usize);
            prefetch(names, later as usize / 2);
        }
        let piece = Piece::new(text, pieces, start as usize);
        let differs = !piece.equals(&previous);
        buckets.end_if(row.saturating_sub(1), differs);
        name += u32::from(differs);
        names[start as usize / 2] = name;
        previous = piece;
    }
    buckets.end_if(sorted.len() - 1, true);
    name as usize + 1
}

/// A piece with its first 16 bytes in `head`. Most pieces fit there, and are compared without a
/// branch.
struct Piece<'a> {
    bytes: &'a [u8],
    head: u128,
}

/// The masks of the low 0 to 16 bytes.
static LOW_BYTES: [u128; 17] = {
    let mut masks = [0; 17];
    let mut len = 1;
    while len < masks.len() {
        masks[len] = masks[len - 1] << 8 | 0xFF;
        len += 1;
    }
    masks
};

impl<'a> Piece<'a> {
    #[inline(always)]
    fn new<T: Symbol>(text: &'a [T], pieces: &Partition, start: usize) -> Self {
        let from: &[u8] = bytemuck::cast_slice(&text[start..]);
        let len = pieces.part_len(start) * size_of::<T>();
        let head = match from.first_chunk() {
            Some(&head) => u128::from_le_bytes(head),
            None => from.iter().rev().fold(0, |head, &byte| head << 8 | u128::from(byte)),
        };
        Self { bytes: &from[..len], head: head & LOW_BYTES[len.min(16)] }
    }

    #[inline(always)]
    fn equals(&self, other: &Self) -> bool {
        let alike = (self.head == other.head) & (self.bytes.len() == other.bytes.len());
        if self.bytes.len() > 16 { alike && self.bytes == other.bytes } else { alike }
    }
}
