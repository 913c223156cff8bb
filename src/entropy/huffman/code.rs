//! Builds canonical Huffman codes: the code lengths from the symbol counts, and the code words from
//! the lengths.

use super::MAX_BITS;
use crate::simd::{LANES, Simd, array, indices, window_mut};

/// A number for each code length; index 0 is unused.
pub(super) type ByLength = [u32; MAX_BITS as usize + 1];

/// A complete prefix code for two or more byte values.
pub(super) struct Code {
    /// The length in bits of each value's code, or 0 if it has no code.
    pub lengths: [u8; 256],
    /// How many codes have each length.
    pub per_length: ByLength,
    /// `values[..used]` are the values that have a code, in ascending order.
    pub values: [u8; 256],
    pub used: usize,
}

impl Code {
    /// Builds an optimal code for `counts`, with code words of at most `limit` bits. `limit` must
    /// be at least 8, and at least two counts must be nonzero.
    #[inline(always)]
    pub fn for_counts<S: Simd>(
        s: S,
        counts: &[u32; 256],
        limit: u32,
        tries_unlimited: bool,
    ) -> Self {
        let (values, used) = counted_values(s, counts);
        let mut keys = [0; 256];
        let rarest_first = &mut keys[..used];
        sort_by_count(&values[..used], counts, rarest_first);

        let weights = rarest_first.iter().map(|key| key >> 8);
        let unlimited = tries_unlimited.then(|| unlimited_lengths(weights.clone(), limit));
        let per_length = unlimited.flatten().unwrap_or_else(|| best_lengths(weights, limit));

        let mut lengths = [0; 256];
        let mut keys = rarest_first.iter();
        for length in (1..=limit as usize).rev() {
            for &key in keys.by_ref().take(per_length[length] as usize) {
                lengths[key as usize % 256] = length as u8;
            }
        }
        Self { lengths, per_length, values, used }
    }

    pub fn values(&self) -> &[u8] {
        &self.values[..self.used]
    }

    pub fn longest(&self) -> u32 {
        self.per_length.iter().rposition(|&codes| codes > 0).unwrap_or(0) as u32
    }
}

/// Returns the values with a nonzero count in ascending order, and how many there are.
#[inline(always)]
fn counted_values<S: Simd>(s: S, counts: &[u32; 256]) -> ([u8; 256], usize) {
    static VALUES: [u8; 256] = indices();
    let (mut values, mut used) = ([0; 256], 0);
    for (counts, all) in counts.as_chunks::<LANES>().0.iter().zip(VALUES.as_chunks().0) {
        let counted = s.top_bits(s.load(&array(|i| if counts[i] > 0 { 0xFF } else { 0 })));
        used += s.compress(s.load(all), counted, window_mut(&mut values, used));
    }
    (values, used)
}

/// Fills `keys` with `count << 8 | value` for each of `values`, sorted in ascending order. `values`
/// must be ascending too.
///
/// Most counts in a short block are small. Those are placed by a counting sort, and only the large
/// ones need comparisons.
#[inline(always)]
fn sort_by_count(values: &[u8], counts: &[u32; 256], keys: &mut [u64]) {
    const LARGE: usize = 32;
    let class = |value: u8| (counts[usize::from(value)] as usize).min(LARGE);
    let mut starts = [0; LARGE + 2];
    values.iter().for_each(|&value| starts[class(value) + 1] += 1);
    for class in 1..=LARGE {
        starts[class] += starts[class - 1];
    }
    let first_large = starts[LARGE];
    for &value in values {
        keys[starts[class(value)]] = u64::from(counts[usize::from(value)]) << 8 | u64::from(value);
        starts[class(value)] += 1;
    }
    keys[first_large..].sort_unstable();
}

/// Returns the first code word of each length. The other code words of that length are consecutive,
/// in the order of their values.
#[inline(always)]
pub(super) fn first_codes(per_length: &ByLength) -> ByLength {
    let mut first = [0; MAX_BITS as usize + 1];
    for length in 2..first.len() {
        first[length] = (first[length - 1] + per_length[length - 1]) << 1;
    }
    first
}

/// Runs Huffman's algorithm on ascending `weights`, and returns the number of codes of each length.
/// Returns `None` if a code may be longer than `limit`.
///
/// The inner nodes are created in ascending order of weight too, so two queues can replace the
/// usual heap (Jan van Leeuwen, 1976).
fn unlimited_lengths(weights: impl ExactSizeIterator<Item = u64>, limit: u32) -> Option<ByLength> {
    let used = weights.len();
    let mut leaves = [u64::MAX; 257];
    leaves.iter_mut().zip(weights).for_each(|(leaf, weight)| *leaf = weight);
    // Give up early if the two rarest values are too rare to get codes within the limit.
    if (leaves[0] + leaves[1]) << limit < leaves[..used].iter().sum() {
        return None;
    }
    // `nested[n]` is how many inner nodes are children of the first `n` inner nodes.
    let (mut nodes, mut nested) = ([u64::MAX; 256], [0_u8; 256]);
    let (mut leaf, mut node) = (0, 0);
    for made in 0..used - 1 {
        let mut sum = 0;
        for _ in 0..2 {
            let (a, b) = (leaves[leaf], nodes[node]);
            sum += a.min(b);
            leaf += usize::from(a <= b);
            node += usize::from(a > b);
        }
        (nodes[made], nested[made + 1]) = (sum, node as u8);
    }

    // Walk down from the root. The inner nodes of one depth are consecutive, and those of the next
    // depth come just before them.
    let mut per_length = [0; MAX_BITS as usize + 1];
    let (mut start, mut end) = (used - 2, used - 1);
    for codes in &mut per_length[1..=limit as usize] {
        let deeper = usize::from(nested[start]);
        *codes = (2 * (end - start) - (start - deeper)) as u32;
        (start, end) = (deeper, start);
    }
    (start == end).then_some(per_length)
}

/// Returns the number of codes of each length in an optimal code of at most `limit` bits, for
/// ascending `weights`.
///
/// This is package-merge (Larmore and Hirschberg, 1990). Each round merges the leaves with the
/// previous round's packages in order of weight, and then pairs neighbours into new packages.
fn best_lengths(weights: impl ExactSizeIterator<Item = u64>, limit: u32) -> ByLength {
    let used = weights.len();
    let rounds = (limit as usize).min(used - 1);
    let mut leaves = [u64::MAX; 257];
    leaves.iter_mut().zip(weights).for_each(|(leaf, weight)| *leaf = weight);
    let mut lists = [[u64::MAX; 256]; 2];
    let [mut older, mut newer] = lists.each_mut();
    // `nested[round][n]` is how many of the previous round's packages are inside this round's first
    // `n` packages.
    let mut nested = [[0_u8; 256]; MAX_BITS as usize];
    let (mut packages, mut settled) = (0, 0);
    for round in 0..rounds {
        packages = (used + packages) / 2;
        nested[round] = nested[round.saturating_sub(1)];
        merge(&leaves, older, &mut newer[..packages], &mut nested[round], settled);
        // The lightest packages soon stop changing from round to round, and so do the packages that
        // are made from them. The next round skips these `settled` packages.
        let same = settled + (settled..packages).take_while(|&i| newer[i] == older[i]).count();
        let next = nested[round][1..=packages].partition_point(|&held| usize::from(held) < same);
        older[..next].copy_from_slice(&newer[..next]);
        settled = next;
        core::mem::swap(&mut older, &mut newer);
    }

    // A leaf's code has one bit for each round in which the leaf is part of a chosen package.
    let mut per_length = [0; MAX_BITS as usize + 1];
    let mut chosen = used - 1;
    for (shorter, nested) in nested[..rounds].iter().rev().enumerate() {
        let inside = usize::from(nested[chosen]);
        let longer = (2 * chosen - inside) as u32;
        per_length[shorter + 1] = longer;
        per_length[shorter] = per_length[shorter].saturating_sub(longer);
        chosen = inside;
    }
    per_length
}

/// Runs one round of package-merge, starting at package `first`. Both inputs end in `u64::MAX`.
fn merge(
    leaves: &[u64; 257],
    older: &[u64; 256],
    newer: &mut [u64],
    nested: &mut [u8; 256],
    first: usize,
) {
    let mut package = usize::from(nested[first]);
    let mut leaf = 2 * first - package;
    for (sum, nested) in newer[first..].iter_mut().zip(&mut nested[first + 1..]) {
        *sum = 0;
        for _ in 0..2 {
            let (a, b) = (leaves[leaf], older[package]);
            *sum += a.min(b);
            leaf += usize::from(a <= b);
            package += usize::from(a > b);
        }
        *nested = package as u8;
    }
}
