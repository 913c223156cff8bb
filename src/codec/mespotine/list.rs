//! Chooses the values to list.
//!
//! Listing a value saves `L - 2 - (L-1)/255` bytes on each of its runs: a gain on runs of three or
//! more, nothing on pairs, and a loss of one on each single byte. The gains are added up first.
//! Singles are then counted only for the values whose fate is still open, which on text and noise
//! ends almost at once.

use super::{LIST_LEN, List, plain, short_list};
use crate::kernel::long_runs::for_each_long_run;
use crate::kernel::runs::{load_chunk, split_first_run, split_last_run};
use crate::kernel::stretch::{Mark, MarkedChunks, STRETCH, Stretch};
use crate::simd::{LANES, Simd, dispatch, keep_loop, keep_stores, window_mut};
use crate::{Error, SMALL};
use core::ops::Range;

/// The bytes that listing each value would save.
pub(super) type Savings = [i64; 256];

/// Some of the data, whose runs end with it.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub bytes: &'a [u8],
    /// Runs also end at the end of each row of this many bytes, unless it is 0.
    pub row_len: usize,
    /// The bytes before the first start of a row.
    pub to_row: usize,
}

impl<'a> Part<'a> {
    #[inline(always)]
    pub fn whole(bytes: &'a [u8]) -> Self {
        Self::rows(bytes, 0)
    }

    #[inline(always)]
    pub fn rows(bytes: &'a [u8], row_len: usize) -> Self {
        Self { bytes, row_len, to_row: 0 }
    }

    /// A `range` of some rows.
    pub fn within(rows: &'a [u8], row_len: usize, range: Range<usize>) -> Self {
        let to_row = (row_len - range.start % row_len.max(1)) % row_len.max(1);
        Self { bytes: rows.get(range).unwrap_or_default(), row_len, to_row }
    }
}

/// Shows each part of the data to a visitor, until that gives `false`. It is the same every time.
pub(super) type Parts<'a> = &'a dyn Fn(&mut dyn FnMut(Part<'_>) -> bool);

/// The best list for `src`.
pub(crate) fn choose_list(src: &[u8]) -> List {
    if SMALL {
        let mut savings = [0; 256];
        plain::add_savings(&mut savings, src);
        return positive(|value| savings[usize::from(value)]);
    }
    short_list::choose(src)
        .unwrap_or_else(|| choose_for_parts(&|visit| _ = visit(Part::whole(src)), 0))
}

/// The values whose saving over all the parts, with `head_start` added, is above 0.
#[inline(never)]
pub(super) fn choose_for_parts(parts: Parts<'_>, head_start: i64) -> List {
    let (mut savings, mut singles) = ([head_start; 256], 0);
    parts(&mut |part| {
        singles += add_gains(&mut savings, part);
        true
    });
    choose_after_gains(&mut savings, singles, parts)
}

/// The list, from `savings` that lack only the losses on the so many `singles` of these `parts`.
pub(super) fn choose_after_gains(
    savings: &mut Savings,
    mut singles: usize,
    parts: Parts<'_>,
) -> List {
    parts(&mut |part| subtract_singles(savings, part, Some(&mut singles)));
    values_ahead(savings)
}

/// The values whose saving is above 0.
pub(super) fn values_ahead(savings: &Savings) -> List {
    dispatch!(every_level, |s| ahead_by_at_most(s, savings, i64::MAX))
}

/// The values whose `saving` is above 0, found one by one.
#[inline(always)]
fn positive(saving: impl Fn(u8) -> i64) -> List {
    let mut list = [0; LIST_LEN];
    for value in 0..256 {
        list[value >> 3] |= u8::from(saving(value as u8) > 0) << (value & 7);
    }
    list
}

/// Finds the best list for data that comes in pieces.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "capi", derive(Copy, bytemuck::AnyBitPattern))]
pub struct Survey {
    savings: Savings,
    /// Bytes seen so far.
    len: u64,
    /// The last run, which the next piece may continue; it is not in `savings` yet.
    run_len: u64,
    run_value: u8,
}

impl Default for Survey {
    fn default() -> Self {
        Self::new()
    }
}

impl Survey {
    /// A survey of no data.
    pub const fn new() -> Self {
        Self { savings: [0; 256], len: 0, run_len: 0, run_value: 0 }
    }

    /// Adds a piece that continues the one before it, as for an [`Encoder`](super::Encoder).
    pub fn add(&mut self, src: &[u8]) {
        self.len = self.len.wrapping_add(src.len() as u64);
        let (head, rest) = split_first_run(src, self.run_value);
        self.run_len = self.run_len.wrapping_add(head.len() as u64);
        let (middle, tail @ &[value, ..]) = split_last_run(rest) else { return };
        self.add_whole_runs(middle);
        (self.run_value, self.run_len) = (value, tail.len() as u64);
    }

    /// Adds a piece that is encoded apart from the others, by [`encode_row`](super::encode_row).
    pub fn add_row(&mut self, src: &[u8]) {
        self.len = self.len.wrapping_add(src.len() as u64);
        self.add_whole_runs(src);
    }

    /// The best list for the data so far.
    pub fn list(&self) -> List {
        positive(|value| self.saving(value))
    }

    /// The exact size of the data so far under [`list`](Self::list), with the list counted once.
    pub fn encoded_size(&self) -> u64 {
        let saved = (0..=255).map(|value| self.saving(value).max(0) as u64);
        saved.fold(self.len.wrapping_add(LIST_LEN as u64), u64::wrapping_sub)
    }

    fn saving(&self, value: u8) -> i64 {
        let is_open = value == self.run_value && self.run_len > 0;
        self.savings[usize::from(value)].wrapping_add(if is_open { gain(self.run_len) } else { 0 })
    }

    /// Ends the open run, and adds `src`, which no later run continues.
    fn add_whole_runs(&mut self, src: &[u8]) {
        self.savings[usize::from(self.run_value)] = self.saving(self.run_value);
        self.run_len = 0;
        let part = Part::whole(src);
        if SMALL {
            plain::add_savings(&mut self.savings, src);
        } else if add_gains(&mut self.savings, part) > 0 {
            subtract_singles(&mut self.savings, part, None);
        }
    }
}

/// What listing its value saves on a run of `len`, which is at least 1.
#[inline(always)]
pub(super) fn gain(len: u64) -> i64 {
    (len - 1 - (len - 1) / 255).wrapping_sub(1) as i64
}

/// Adds the gains of the runs of three or more, and counts the single bytes.
pub(super) fn add_gains(
    savings: &mut Savings,
    Part { bytes: src, row_len, to_row }: Part<'_>,
) -> usize {
    let singles = dispatch!(every_level, |s| for_each_long_run(
        s,
        src,
        (row_len, to_row),
        #[inline(always)]
        |start, end| {
            let saving = &mut savings[usize::from(*src.get(start).ok_or(Error::BadArgument)?)];
            *saving = saving.wrapping_add(gain((end - start) as u64));
            Ok(())
        }
    ));
    singles.unwrap_or_default()
}

/// Takes one off a value's saving for each of its single bytes, and gives whether later parts can
/// still change the list.
///
/// Told how many singles are `left`, here and in later parts, it keeps only the sign of each saving
/// right: it stops counting for a value that is behind, or further ahead than those could undo.
fn subtract_singles(savings: &mut Savings, part: Part<'_>, left: Option<&mut usize>) -> bool {
    dispatch!(every_level, |s| {
        let Part { bytes: src, row_len, to_row } = part;
        let mut scan =
            Singles { src, at: 0, stretch: Stretch::new(row_len, to_row), found: [0; _] };
        while scan.at <= src.len() {
            let open = match left.as_deref().map(|singles| singles - scan.passed()) {
                Some(0) => return false,
                Some(left) => ahead_by_at_most(s, savings, left as i64),
                None => [0xFF; LIST_LEN],
            };
            if open == [0; LIST_LEN] {
                return false;
            }
            scan.subtract(s, &s.set(&open), savings);
        }
        if let Some(left) = left {
            *left -= src.len() - scan.stretch.in_runs;
        }
        true
    })
}

/// How many singles are counted between two reviews of the values that are still open.
const SINGLES_BATCH: usize = 512;

/// Goes through the single bytes.
struct Singles<'a> {
    src: &'a [u8],
    /// Where the next stretch starts.
    at: usize,
    stretch: Stretch,
    found: [u8; SINGLES_BATCH + LANES],
}

impl Singles<'_> {
    /// The singles so far, while `at` is within the input. The byte before `at` is still undecided.
    #[inline(always)]
    fn passed(&self) -> usize {
        self.at.saturating_sub(1) - self.stretch.in_runs
    }

    /// Subtracts the next singles with a value in `open`, until a review is due.
    #[inline(always)]
    fn subtract<S: Simd>(&mut self, s: S, open: &S::Set, savings: &mut Savings) {
        let (last, mut counted) = (self.src.len().min(self.at + (1 << 16)), 0);
        while self.at <= last && counted < SINGLES_BATCH {
            let mut marked = self.stretch.scan(s, self.src, self.at, Mark::Singles);
            marked = self.keep_open(s, open, marked);
            while !marked.is_empty() {
                let found = self.gather(s, &mut marked);
                for &value in found {
                    savings[usize::from(value)] = savings[usize::from(value)].wrapping_sub(1);
                    keep_loop();
                }
                counted += found.len();
            }
            self.at += STRETCH;
        }
    }

    /// Keeps only the marks of the singles with a value in `open`, and gives the chunks that have one.
    /// With `a` and `c` open:
    ///
    /// ```text
    /// bytes     a  B  B  c  d  a  a
    /// singles   1  .  .  1  1  .  .
    /// open      1  .  .  1  .  1  1     found: a c
    /// ```
    #[inline(always)]
    fn keep_open<S: Simd>(&mut self, s: S, open: &S::Set, marked: MarkedChunks) -> MarkedChunks {
        let mut found = 0;
        for i in marked {
            let (bytes, valid) = self.load_marked(s, i);
            let singles = self.stretch.masks[i] >> u32::from(self.at + i == 0) & valid;
            self.stretch.masks[i] = singles & s.member(open, bytes);
            found |= u64::from(self.stretch.masks[i] != 0) << i;
        }
        MarkedChunks(found)
    }

    /// A mark is one lane after its single, so the load starts a byte early where it can.
    #[inline(always)]
    fn load_marked<S: Simd>(&self, s: S, chunk: usize) -> (S::V, u64) {
        load_chunk(
            s,
            self.src.get((self.at + chunk * LANES).saturating_sub(1)..).unwrap_or_default(),
        )
    }

    /// The marked singles, from as many `marked` chunks as make a batch.
    #[inline(always)]
    fn gather<S: Simd>(&mut self, s: S, marked: &mut MarkedChunks) -> &[u8] {
        let mut count = 0;
        while count < SINGLES_BATCH
            && let Some(i) = marked.next()
        {
            let (bytes, _) = self.load_marked(s, i);
            count += s.compress(bytes, self.stretch.masks[i], window_mut(&mut self.found, count));
        }
        &self.found[..count.min(self.found.len())]
    }
}

/// The values whose saving is in `1..=most`.
#[inline(always)]
pub(super) fn ahead_by_at_most<S: Simd>(s: S, savings: &Savings, most: i64) -> List {
    s.enter(
        #[inline(always)]
        move || {
            let mut list = [0; LIST_LEN];
            for (bits, savings) in list.as_chunks_mut().0.iter_mut().zip(savings.as_chunks().0) {
                *bits = s.positive_up_to(savings, most).to_le_bytes();
                keep_stores();
            }
            list
        },
    )
}
