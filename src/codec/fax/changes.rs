//! Represents a row as the list of its changing elements.
//!
//! A changing element is a pixel whose colour differs from that of the pixel on its left. The code
//! calls it a *change* for short. T.4 codes a 2D row (the coding line) relative to the row above it
//! (the reference line), and names these positions:
//!
//! | Name | Position |
//! | --- | --- |
//! | `a0` | where coding has got to on the coding line |
//! | `a1`, `a2` | the next two changing elements on the coding line |
//! | `b1` | the first changing element on the reference line that is right of `a0` and of the opposite colour |
//! | `b2` | the changing element after `b1` |
//!
//! A list holds a 0, then the positions of the changing elements in increasing order, then copies
//! of the width as sentinels. The row `..###...` is `[0, 2, 5, 8, 8, ...]`. A change to black
//! therefore has an odd index, and `b1` always has a neighbour on both sides. If the decoder reads
//! a run of length 0 (an *empty run*), the list holds the same position twice.

use super::{flag::Flag, options::Layout, packing::Packing};
use crate::{
    Error, Result, SMALL,
    simd::{LANES, Simd, array, chunk_at_mut, first_lanes},
    work::{Work, size_for},
};
use core::mem;

/// The index of the first changing element in a list.
pub(super) const FIRST: usize = 1;
/// The number of sentinels after a list. No decoder or encoder looks further ahead than this.
const SENTINELS: usize = 16;
/// The number of sentinels in the small build, which handles only one code at a time.
const FEW_SENTINELS: usize = 5;

/// The lists of the coding line (`current`) and of the reference line.
pub(super) struct Lines<'a> {
    pub current: &'a mut [u32],
    pub reference: &'a mut [u32],
    /// Whether the two lists are swapped, relative to their order in the workspace.
    pub swapped: Flag,
    /// Whether `reference` holds its row in the 16-bit format of the `narrow` module.
    #[cfg_attr(not(any(x86_levels, feature = "capi")), expect(dead_code))]
    pub is_narrow: Flag,
    pub packing: Packing,
}

impl<'a> Lines<'a> {
    pub fn work_size(width: u32, memory: Memory) -> usize {
        2 * size_for::<u32>(shape(width, memory).1)
    }

    pub fn take(work: &mut Work<'a>, width: u32, memory: Memory, swapped: Flag) -> Result<Self> {
        let (packing, words) = shape(width, memory);
        let (first, second) = (work.take(words)?, work.take(words)?);
        let (current, reference) = if swapped.is_on() { (second, first) } else { (first, second) };
        Ok(Self { current, reference, swapped, is_narrow: Flag::OFF, packing })
    }

    /// Makes the reference line white, as it must be above the first row.
    pub fn start_page(&mut self, width: u32) -> Result<()> {
        close(self.reference, self.packing, FIRST, width).ok_or(Error::WorkTooSmall)
    }

    /// Makes the coding line the reference line for the next row.
    #[inline(always)]
    pub fn swap(&mut self) {
        mem::swap(&mut self.current, &mut self.reference);
        self.swapped = (!self.swapped.is_on()).into();
    }
}

/// How large the decoder's and encoder's buffers are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Memory {
    /// A list holds twice as many changing elements as a row without empty runs can have.
    Ample,
    /// A list holds only a few more than such a row can have. Only the small build uses this.
    Tight,
}

impl Memory {
    pub const LEAST: Self = if SMALL { Self::Tight } else { Self::Ample };
}

/// Returns the packing of a list, and its length in `u32`s.
fn shape(width: u32, memory: Memory) -> (Packing, usize) {
    match memory {
        Memory::Tight if SMALL => {
            (Packing::tight(width), Packing::tight(width).words(width as usize + 32))
        }
        _ => (Packing::WHOLE, 2 * width as usize + 64),
    }
}

/// Returns the part of a list that changing elements may fill, which leaves space for the
/// sentinels.
#[inline(always)]
pub(super) fn room(list: &mut [u32], packing: Packing) -> &mut [u32] {
    let len = list.len().saturating_sub(packing.words(SENTINELS));
    &mut list[..len]
}

/// Writes the leading 0 of a list. The changing elements must then be stored in index order.
#[inline(always)]
pub(super) fn open(list: &mut [u32], packing: Packing) -> Option<()> {
    packing.put(list, 0, 0)
}

/// Writes the sentinels after a list whose changing elements are `list[FIRST..end]`.
#[cfg_attr(not(feature = "small"), inline(always))]
pub(super) fn close(list: &mut [u32], packing: Packing, end: usize, width: u32) -> Option<()> {
    if SMALL {
        // An empty list may not have been opened.
        let indices = if end == FIRST { 0 } else { end }..end + FEW_SENTINELS;
        return indices
            .into_iter()
            .try_for_each(|i| packing.put(list, i, if i == 0 { 0 } else { width }));
    }
    open(list, packing)?;
    *chunk_at_mut(list, end)? = [width; SENTINELS];
    Some(())
}

/// Tracks `b1` in the list of the reference line.
///
/// A C caller can overwrite the list between two rows, so its contents are not trusted. A search
/// that runs off the list returns `None`.
pub(super) struct Cursor<'a> {
    list: &'a [u32],
    packing: Packing,
    /// The index of the changing element before `b1`.
    before: usize,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub fn new(list: &'a [u32], packing: Packing) -> Self {
        Self { list, packing, before: FIRST - 1 }
    }

    /// Returns the changing element before `b1` for an `offset` of 0, `b1` for 1, and `b2` for 2.
    #[inline(always)]
    pub fn get(&self, offset: usize) -> Option<u32> {
        self.packing.get(self.list, self.before.wrapping_add(offset))
    }

    /// Returns the changing element before `b1`, then `b1` and `b2`.
    #[inline(always)]
    pub fn three(&self) -> Option<[u32; 3]> {
        let mut changes = [0; 3];
        for (offset, change) in changes.iter_mut().enumerate() {
            *change = self.get(offset)?;
        }
        Some(changes)
    }

    /// Returns the rest of the list, starting at the changing element before `b1`.
    #[inline(always)]
    pub fn rest(&self) -> Option<&'a [u32]> {
        self.list.get(self.before..)
    }

    /// Returns `N` changing elements, starting at the one before `b1`.
    #[inline(always)]
    pub fn near<const N: usize>(&self) -> Option<&'a [u32; N]> {
        self.list.get(self.before..self.before.wrapping_add(N))?.first_chunk()
    }

    /// Moves `b1` by this many list entries. An odd number flips the colour of `b1`.
    #[inline(always)]
    pub fn step(&mut self, changes: isize) {
        self.before = self.before.wrapping_add_signed(changes);
    }

    /// Advances `b1` until it is right of `a0`. The colour of `b1` stays the same.
    #[inline(always)]
    pub fn seek(&mut self, a0: u32) -> Option<()> {
        while self.get(1)? <= a0 {
            self.step(2);
        }
        Some(())
    }
}

/// [`find`] scans a row in blocks of this many bytes, so that an index within a block fits in a
/// `u8`.
const BLOCK: usize = 256;

/// Fills `list` with the changing elements of a row of pixels. Returns the index after the last
/// one, or `None` if `list` is too short.
///
/// For each block, SIMD comparisons first select the *busy* bytes: those that contain a changing
/// element. A table look-up then expands each busy byte into its positions. No branch depends on an
/// individual changing element.
#[inline(always)]
pub(super) fn find<S: Simd>(
    s: S,
    row: &[u8],
    layout: &Layout,
    list: &mut [u32],
    packing: Packing,
) -> Option<usize> {
    if SMALL {
        return find_plainly(row, layout, list, packing);
    }
    let mut busy = [0; BLOCK + LANES];
    let (mut end, mut before) = (FIRST, layout.white);
    for (block, start) in row.chunks(BLOCK).zip((0..).step_by(8 * BLOCK)) {
        for &index in busy_bytes(s, block, before, &mut busy)? {
            let byte = *block.get(usize::from(index))?;
            let edges = usize::from(byte ^ (byte >> 1 | before << 7));
            let first_pixel: u32 = start + 8 * u32::from(index);
            *chunk_at_mut::<_, 8>(list, end)? =
                array(|i| first_pixel + u32::from(PLACES[edges][i]));
            end += usize::from(COUNTS[edges]);
            // All pixels up to the next busy byte have the colour of this byte's last pixel.
            before = byte;
        }
    }
    while list.get(FIRST..end)?.last().is_some_and(|&in_padding| in_padding >= layout.width) {
        end -= 1;
    }
    close(list, packing, end, layout.width).map(|()| end)
}

/// The small build's version of [`find`], which needs no tables.
#[inline(never)]
fn find_plainly(row: &[u8], layout: &Layout, list: &mut [u32], packing: Packing) -> Option<usize> {
    open(list, packing)?;
    let (mut end, mut colour) = (FIRST, layout.white);
    for (index, &byte) in row.iter().enumerate() {
        let mut differing = byte ^ colour;
        while differing != 0 {
            let change = 8 * index as u32 + differing.leading_zeros();
            if change >= layout.width {
                break;
            }
            packing.put(list, end, change)?;
            end += 1;
            (differing, colour) = (differing ^ 0xFF >> differing.leading_zeros(), !colour);
        }
    }
    close(list, packing, end, layout.width).map(|()| end)
}

/// Returns the indices of the bytes in `block` that contain a changing element. The low bit of
/// `before` is the pixel before the block. For a block of at most 8 bytes, it returns every index.
#[inline(always)]
fn busy_bytes<'a, S: Simd>(
    s: S,
    block: &[u8],
    before: u8,
    busy: &'a mut [u8; BLOCK + LANES],
) -> Option<&'a [u8]> {
    if block.len() <= 8 {
        return Some(&INDICES[..block.len()]);
    }
    let blank = (before & 1).wrapping_neg();
    // WebAssembly's `memcmp` compares one byte at a time, so compare whole words there.
    let is_blank = if cfg!(target_arch = "wasm32") {
        let (words, last) = (block.as_chunks::<8>().0, block.last_chunk());
        words.iter().chain(last).all(|word| *word == [blank; 8])
    } else {
        block[0] == blank && block[1..] == block[..block.len() - 1]
    };
    if is_blank {
        return Some(&[]);
    }
    let (mut before, mut count) = (s.splat(before), 0);
    for (chunk, indices) in block.chunks(LANES).zip(INDICES.as_chunks().0) {
        let bytes = s.load_partial(chunk);
        let unchanged = s.sub(s.splat(0), s.and(s.shift_in(before, bytes), s.splat(1)));
        let mask = !s.eq(bytes, unchanged) & first_lanes(chunk.len());
        count += s.compress(s.load(indices), mask, chunk_at_mut(busy, count)?);
        before = bytes;
    }
    busy.get(..count)
}

static INDICES: [u8; BLOCK] = crate::simd::indices();

/// For each byte value, the positions of its 1 bits. Position 0 is the high bit.
pub(super) static PLACES: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut byte = 1usize;
    while byte < 256 {
        let last = 7 - byte.trailing_zeros() as u8;
        table[byte] = table[byte & (byte - 1)];
        table[byte][byte.count_ones() as usize - 1] = last;
        byte += 1;
    }
    table
};

/// For each byte value, the number of its 1 bits. Baseline x86-64 has no `popcnt` instruction.
static COUNTS: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 1;
    while byte < 256 {
        table[byte] = table[byte / 2] + byte as u8 % 2;
        byte += 1;
    }
    table
};
