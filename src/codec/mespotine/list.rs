//! Chooses the values to list.
//!
//! Listing a value saves `L - 2 - (L-1)/255` bytes on each of its runs: a gain on runs of three or
//! more, nothing on pairs, and a loss of one on each single byte. The gains are added up first.
//! Singles are then counted only for the values whose fate is still open, which on text and noise
//! ends almost at once.

use super::{LIST_LEN, List};
use crate::codec::runs::{for_each_long_run, load_chunk};
use crate::simd::{LANES, Simd, dispatch, window_mut};

/// The bytes that listing each value would save.
type Savings = [i64; 256];

/// The best list for `src`.
pub(crate) fn choose_list(src: &[u8]) -> List {
    let mut savings = [0; 256];
    let singles = add_gains(&mut savings, src);
    subtract_singles(&mut savings, src, Some(singles))
}

/// Finds the best list for data that comes in pieces.
#[derive(Clone, Debug)]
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
        let head = src.iter().take_while(|&&byte| byte == self.run_value).count();
        self.run_len = self.run_len.wrapping_add(head as u64);
        let rest = &src[head..];
        let Some(&last) = rest.last() else { return };
        let tail = rest.iter().rev().take_while(|&&byte| byte == last).count();
        self.add_whole_runs(&rest[..rest.len() - tail]);
        (self.run_value, self.run_len) = (last, tail as u64);
    }

    /// Adds a piece that is encoded apart from the others, by [`encode_row`](super::encode_row).
    pub fn add_row(&mut self, src: &[u8]) {
        self.len = self.len.wrapping_add(src.len() as u64);
        self.add_whole_runs(src);
    }

    /// The best list for the data so far.
    pub fn list(&self) -> List {
        let mut list = [0; LIST_LEN];
        for value in 0..=255 {
            list[usize::from(value >> 3)] |= u8::from(self.saving(value) > 0) << (value & 7);
        }
        list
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
        if add_gains(&mut self.savings, src) > 0 {
            subtract_singles(&mut self.savings, src, None);
        }
    }
}

/// What listing its value saves on a run of `len`, which is at least 1.
#[inline(always)]
fn gain(len: u64) -> i64 {
    (len - 1 - (len - 1) / 255).wrapping_sub(1) as i64
}

/// Adds the gains of the runs of three or more, and counts the single bytes.
fn add_gains(savings: &mut Savings, src: &[u8]) -> usize {
    let singles = dispatch!(|s| for_each_long_run(
        s,
        src,
        #[inline(always)]
        |start, end| {
            let saving = &mut savings[usize::from(src[start])];
            *saving = saving.wrapping_add(gain((end - start) as u64));
            Ok(())
        }
    ));
    singles.unwrap_or_default()
}

/// Takes one off a value's saving for each of its single bytes, and gives the values left ahead.
///
/// Told how many `singles` there are in all, it keeps only the sign of each saving right: it stops
/// counting for a value that is behind, or further ahead than the remaining singles could undo.
fn subtract_singles(savings: &mut Savings, src: &[u8], singles: Option<usize>) -> List {
    dispatch!(|s| {
        let (mut at, mut left) = (0, singles.map(|singles| singles as i64));
        let mut found = [0; SINGLES_BATCH + LANES];
        while at < src.len() {
            let open = left.map_or(
                [0xFF; LIST_LEN],
                #[inline(always)]
                |left| ahead_by_at_most(s, savings, left),
            );
            if open == [0; LIST_LEN] {
                break;
            }
            let (count, passed) = gather_singles(s, src, &mut at, &s.set(&open), &mut found);
            for &value in &found[..count] {
                savings[usize::from(value)] = savings[usize::from(value)].wrapping_sub(1);
            }
            left = left.map(|left| left - passed as i64);
        }
        ahead_by_at_most(s, savings, i64::MAX)
    })
}

/// How many singles are counted between two reviews of the values that are still open.
const SINGLES_BATCH: usize = 512;

/// Copies the single bytes with a value in `open` from `src[*at..]` to `found`, until it is full.
/// Gives their number, and that of all the single bytes that it passed.
#[inline(always)]
fn gather_singles<S: Simd>(
    s: S,
    src: &[u8],
    at: &mut usize,
    open: &S::Set,
    found: &mut [u8; SINGLES_BATCH + LANES],
) -> (usize, usize) {
    let (mut count, mut passed) = (0, 0);
    let end = src.len().min(*at + (1 << 16));
    let mut starts_run = *at == 0 || src[*at] != src[*at - 1];
    while *at < end && count < SINGLES_BATCH {
        let (bytes, valid) = load_chunk(s, &src[*at..]);
        let (next, has_next) = load_chunk(s, &src[*at + 1..]);
        let ends = !(s.eq(bytes, next) & has_next) & valid;
        let singles = ends & (ends << 1 | u64::from(starts_run));
        if singles != 0 {
            let wanted = singles & s.member(open, bytes);
            if wanted != 0 || S::LEVEL == crate::simd::Level::Avx512 {
                count += s.compress(bytes, wanted, window_mut(found, count));
            }
            passed += singles.count_ones() as usize;
        }
        starts_run = ends >> 63 == 1;
        *at += LANES;
    }
    (count, passed)
}

/// The values whose saving is in `1..=most`.
#[inline(always)]
fn ahead_by_at_most<S: Simd>(s: S, savings: &Savings, most: i64) -> List {
    let (mut flags, mut list) = ([0; 256], [0; LIST_LEN]);
    for (flag, &saving) in flags.iter_mut().zip(savings) {
        *flag = if (saving > 0) & (saving <= most) { 0xFF } else { 0 };
    }
    for (bits, flags) in list.as_chunks_mut().0.iter_mut().zip(flags.as_chunks().0) {
        *bits = s.top_bits(s.load(flags)).to_le_bytes();
    }
    list
}
