//! A row as the list of its changing elements: the pixels whose colour differs from the one before.
//!
//! A list is a 0, the changes in rising order, then [`SENTINELS`] copies of the width. So a change
//! to black has an odd index, and `b1` always has neighbours. A decoded run of length zero leaves
//! the same place twice in the list.

use super::{flag::Flag, options::Layout, packing::Packing};
use crate::{
    Error, Result, SMALL,
    simd::{LANES, Simd, array, chunk_at_mut, first_lanes},
    work::{Work, size_for},
};
use core::mem;

/// The index of a list's first change.
pub(super) const FIRST: usize = 1;
/// More than any decoder or encoder looks ahead.
const SENTINELS: usize = 16;
/// The same for single codes.
const FEW_SENTINELS: usize = 5;

/// The row being coded and the row above it.
pub(super) struct Lines<'a> {
    pub current: &'a mut [u32],
    pub reference: &'a mut [u32],
    /// Whether the two have changed places since they were taken from the workspace.
    pub swapped: Flag,
    /// Whether the reference's memory holds the row in the form of `narrow` instead.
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

    /// Puts a white row above the first.
    pub fn start_page(&mut self, width: u32) -> Result<()> {
        close(self.reference, self.packing, FIRST, width).ok_or(Error::WorkTooSmall)
    }

    /// Makes the current row the reference.
    #[inline(always)]
    pub fn swap(&mut self) {
        mem::swap(&mut self.current, &mut self.reference);
        self.swapped = (!self.swapped.is_on()).into();
    }
}

/// How much a workspace has room for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Memory {
    /// Twice the changes that a row without empty runs can have.
    Ample,
    /// A few more than such a row's. Only the small build makes do with it.
    Tight,
}

impl Memory {
    pub const LEAST: Self = if SMALL { Self::Tight } else { Self::Ample };
}

/// The packing of a list, and its length in `u32`s.
fn shape(width: u32, memory: Memory) -> (Packing, usize) {
    match memory {
        Memory::Tight if SMALL => {
            (Packing::tight(width), Packing::tight(width).words(width as usize + 32))
        }
        _ => (Packing::WHOLE, 2 * width as usize + 64),
    }
}

/// The part of a list that changes may fill.
#[inline(always)]
pub(super) fn room(list: &mut [u32], packing: Packing) -> &mut [u32] {
    let len = list.len().saturating_sub(packing.words(SENTINELS));
    &mut list[..len]
}

/// Starts a list. Its changes must then be put in order.
#[inline(always)]
pub(super) fn open(list: &mut [u32], packing: Packing) -> Option<()> {
    packing.put(list, 0, 0)
}

/// Completes a list whose changes are `list[FIRST..end]`.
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

/// The place of `b1` in the reference list.
///
/// A C caller can overwrite the list between two rows, so no step trusts it: a search that leaves
/// the list gives `None`.
pub(super) struct Cursor<'a> {
    list: &'a [u32],
    packing: Packing,
    /// The index of the change before `b1`.
    before: usize,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub fn new(list: &'a [u32], packing: Packing) -> Self {
        Self { list, packing, before: FIRST - 1 }
    }

    /// The change before `b1` for 0, `b1` for 1, and `b2` for 2.
    #[inline(always)]
    pub fn get(&self, offset: usize) -> Option<u32> {
        self.packing.get(self.list, self.before.wrapping_add(offset))
    }

    /// The change before `b1`, then `b1` and `b2`.
    #[inline(always)]
    pub fn three(&self) -> Option<[u32; 3]> {
        let mut changes = [0; 3];
        for (offset, change) in changes.iter_mut().enumerate() {
            *change = self.get(offset)?;
        }
        Some(changes)
    }

    /// The changes from the one before `b1` on.
    #[inline(always)]
    pub fn rest(&self) -> Option<&'a [u32]> {
        self.list.get(self.before..)
    }

    /// The change before `b1`, then `b1`, `b2` and so on.
    #[inline(always)]
    pub fn near<const N: usize>(&self) -> Option<&'a [u32; N]> {
        self.list.get(self.before..self.before.wrapping_add(N))?.first_chunk()
    }

    /// Moves by whole changes; each one turns the colour that `b1` changes to.
    #[inline(always)]
    pub fn step(&mut self, changes: isize) {
        self.before = self.before.wrapping_add_signed(changes);
    }

    /// Moves on to the first change right of `a0` that has `b1`'s colour.
    #[inline(always)]
    pub fn seek(&mut self, a0: u32) -> Option<()> {
        while self.get(1)? <= a0 {
            self.step(2);
        }
        Some(())
    }
}

/// The bytes of a row whose indices fit in a byte.
const BLOCK: usize = 256;

/// Lists the changes of a row of pixels, and gives the index after the last, if `list` has room.
///
/// Vectors pick out the bytes that hold a change, and a table expands each of those, so there is
/// no branch for each change.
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
            // The bytes up to the next busy one all have this one's last colour.
            before = byte;
        }
    }
    while list.get(FIRST..end)?.last().is_some_and(|&in_padding| in_padding >= layout.width) {
        end -= 1;
    }
    close(list, packing, end, layout.width).map(|()| end)
}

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

/// The indices of the bytes that are not all of the colour of the pixel before them; in a short
/// block, of all the bytes.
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
    // WebAssembly's memcmp takes a byte at a time.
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

/// For each byte, the places of its ones, from the top.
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

/// For each byte, how many ones it has; the baseline x86-64 has no instruction for that.
static COUNTS: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 1;
    while byte < 256 {
        table[byte] = table[byte / 2] + byte as u8 % 2;
        byte += 1;
    }
    table
};
