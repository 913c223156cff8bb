//! Finds runs of equal bytes, a vector at a time.

use crate::simd::{LANES, Simd, first_lanes, prefetch};

/// Up to 64 bytes of the input.
pub(crate) struct Chunk<S: Simd> {
    pub bytes: S::V,
    /// The lanes that hold input.
    pub valid: u64,
    /// The valid lanes that equal the byte before them.
    pub repeats: u64,
}

/// Reads consecutive chunks. It remembers the previous chunk, to compare each byte with the one
/// before.
pub(crate) struct Scanner<S: Simd> {
    s: S,
    before: S::V,
}

impl<S: Simd> Scanner<S> {
    /// Creates a scanner for input that follows the byte `before`.
    #[inline(always)]
    pub fn after(s: S, before: u8) -> Self {
        Self { s, before: s.splat(before) }
    }

    /// Creates a scanner for the start of `src`. The first byte does not count as a repeat.
    #[inline(always)]
    pub fn new(s: S, src: &[u8]) -> Self {
        Self::after(s, !src.first().unwrap_or(&0))
    }

    /// Loads the chunk at the front of `rest`.
    #[inline(always)]
    pub fn next(&mut self, rest: &[u8]) -> Chunk<S> {
        self.next_within(rest, rest.len())
    }

    /// The same as [`next`](Self::next), but only the first `left` bytes of `rest` count as input.
    #[inline(always)]
    pub fn next_within(&mut self, rest: &[u8], left: usize) -> Chunk<S> {
        let (bytes, valid) = (self.s.load_partial(rest), first_lanes(left));
        let previous = self.s.shift_in(self.before, bytes);
        self.before = bytes;
        Chunk { bytes, valid, repeats: self.s.eq(bytes, previous) & valid }
    }
}

/// Loads up to 64 bytes from the front of `rest`. Returns them and the mask of the lanes that they
/// fill.
#[inline(always)]
pub(crate) fn load_chunk<S: Simd>(s: S, rest: &[u8]) -> (S::V, u64) {
    match rest.first_chunk() {
        Some(whole) => (s.load(whole), !0),
        None => (s.load_partial(rest), first_lanes(rest.len())),
    }
}

/// Counts the bytes at the front of `src` that equal `value`, a word at a time.
#[inline(always)]
pub(crate) fn run_len(src: &[u8], value: u8) -> usize {
    let (words, tail) = if crate::SMALL { (&[][..], src) } else { src.as_chunks() };
    for (i, &word) in words.iter().enumerate() {
        let differing = u64::from_le_bytes(word) ^ u64::from_le_bytes([value; 8]);
        if differing != 0 {
            return 8 * i + differing.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + tail.iter().take_while(|&&byte| byte == value).count()
}

/// Splits `src` after the leading bytes that equal `value`.
#[inline(always)]
pub(crate) fn split_first_run(src: &[u8], value: u8) -> (&[u8], &[u8]) {
    src.split_at(run_len(src, value).min(src.len()))
}

/// Splits `src` before its last run.
pub(crate) fn split_last_run(src: &[u8]) -> (&[u8], &[u8]) {
    let len = src.iter().rev().take_while(|&byte| Some(byte) == src.last()).count();
    src.split_at(src.len().saturating_sub(len))
}

/// The same as [`run_len`], found a vector at a time.
#[inline(always)]
pub(crate) fn long_run_len<S: Simd>(s: S, src: &[u8], value: u8) -> usize {
    let (chunks, tail) = src.as_chunks();
    for (i, chunk) in chunks.iter().enumerate() {
        prefetch(chunk, 1024);
        let differing = !s.eq(s.load(chunk), s.splat(value));
        if differing != 0 {
            return i * LANES + differing.trailing_zeros() as usize;
        }
    }
    let differing = !s.eq(s.load_partial(tail), s.splat(value));
    chunks.len() * LANES + tail.len().min(differing.trailing_zeros() as usize)
}
