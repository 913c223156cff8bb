//! Small helpers for kernels, which are the same at every level.

use super::{LANES, keep_stores};

/// Calls `visit(i, lane)` for the i-th lane of `mask`, and returns the number of lanes. It pads the
/// number of calls to a multiple of 8, passing lane 64, which makes the loop's exit easier to
/// predict.
#[inline(always)]
pub(super) fn for_each_lane(mut mask: u64, mut visit: impl FnMut(usize, usize)) -> usize {
    const GROUP: usize = 8;
    let (count, mut group) = (mask.count_ones() as usize, 0);
    while mask != 0 {
        for i in 0..GROUP {
            visit(group % LANES + i, mask.trailing_zeros() as usize);
            mask &= mask.wrapping_sub(1);
            keep_stores();
        }
        group += GROUP;
    }
    count
}

/// The `N` items at `src[at..]`, or `None` if there are fewer.
#[inline(always)]
pub(crate) fn chunk_at<T, const N: usize>(src: &[T], at: usize) -> Option<&[T; N]> {
    src.get(at..)?.first_chunk()
}

/// The `N` items at `dst[at..]`, or `None` if there are fewer.
#[inline(always)]
pub(crate) fn chunk_at_mut<T, const N: usize>(dst: &mut [T], at: usize) -> Option<&mut [T; N]> {
    dst.get_mut(at..)?.first_chunk_mut()
}

/// The `N` bytes at `src[at..]`. Panics if there are fewer.
#[inline(always)]
pub(crate) fn window<const N: usize>(src: &[u8], at: usize) -> &[u8; N] {
    src[at..].first_chunk().unwrap()
}

/// The `N` bytes at `dst[at..]`. Panics if there are fewer.
#[inline(always)]
pub(crate) fn window_mut<const N: usize>(dst: &mut [u8], at: usize) -> &mut [u8; N] {
    dst[at..].first_chunk_mut().unwrap()
}

/// Moves `bytes[from]` down to offset `to`. Unlike `copy_within` it cannot panic: it returns `None`
/// if the range is out of bounds or starts below `to`.
pub(crate) fn move_down(bytes: &mut [u8], from: core::ops::Range<usize>, to: usize) -> Option<()> {
    let (len, span) = (from.len(), bytes.get_mut(to..from.end)?);
    let distance = span.len().checked_sub(len)?;
    if distance > 0 {
        // SAFETY: `distance + len` is the length of `span`, so the source and the destination both
        // lie within it. `copy_from` allows them to overlap.
        unsafe {
            let start = span.as_mut_ptr();
            start.copy_from(start.add(distance), len);
        }
    }
    Some(())
}

/// The mask of the first `n` lanes, or of all when `n` is 64 or more.
#[inline(always)]
pub(crate) const fn first_lanes(n: usize) -> u64 {
    if n >= LANES { !0 } else { (1 << n) - 1 }
}

/// The same as `core::array::from_fn`, which the compiler does not always inline.
#[inline(always)]
pub(crate) fn array<T: Copy, const N: usize>(f: impl Fn(usize) -> T) -> [T; N] {
    let mut items = [f(0); N];
    for (i, item) in items.iter_mut().enumerate() {
        *item = f(i);
    }
    items
}

/// Byte i holds i.
pub(crate) const fn indices<const N: usize>() -> [u8; N] {
    let (mut bytes, mut i) = ([0; N], 0);
    while i < N {
        bytes[i] = i as u8;
        i += 1;
    }
    bytes
}

/// Pads `src`, which has fewer than 64 bytes, with zeros.
#[inline(always)]
pub(super) fn padded(src: &[u8]) -> [u8; LANES] {
    let mut bytes = [0; LANES];
    copy_short(src, &mut bytes[..src.len().min(LANES)]);
    bytes
}

/// Calls `$ends::<N>` for `N` = 32, 16, 8 and so on, until a call succeeds.
macro_rules! widest {
    ($ends:ident($($argument:expr),*)) => {
        _ = $ends::<32>($($argument),*).is_some()
            || $ends::<16>($($argument),*).is_some()
            || $ends::<8>($($argument),*).is_some()
            || $ends::<4>($($argument),*).is_some()
            || $ends::<2>($($argument),*).is_some()
            || $ends::<1>($($argument),*).is_some()
    };
}

/// Copies `dst.len()` bytes, at most 64, from the front of `src`, which must be at least as long.
/// It uses two overlapping fixed-size moves instead of calling `memcpy`.
#[inline(always)]
pub(crate) fn copy_short(src: &[u8], dst: &mut [u8]) {
    #[inline(always)]
    fn ends<const N: usize>(src: &[u8], dst: &mut [u8]) -> Option<()> {
        let last = dst.len().min(src.len()).checked_sub(N)?;
        *dst.first_chunk_mut::<N>()? = *src.first_chunk()?;
        *chunk_at_mut::<_, N>(dst, last)? = *chunk_at(src, last)?;
        Some(())
    }
    debug_assert!(src.len() >= dst.len() && dst.len() <= LANES);
    widest!(ends(src, dst));
}

/// Fills `dst`, of at most 64 bytes, with two overlapping stores instead of calling `memset`.
#[inline(always)]
pub(crate) fn fill_short(byte: u8, dst: &mut [u8]) {
    #[inline(always)]
    fn ends<const N: usize>(byte: u8, dst: &mut [u8]) -> Option<()> {
        *dst.first_chunk_mut()? = [byte; N];
        *chunk_at_mut(dst, dst.len() - N)? = [byte; N];
        Some(())
    }
    widest!(ends(byte, dst));
}

/// The same as `u64::to_be`. WebAssembly has no byte swap, and a shuffle is shorter than the shifts
/// that replace it.
#[inline(always)]
pub(crate) fn big_endian(word: u64) -> u64 {
    #[cfg(simd128)]
    {
        use core::arch::wasm32::{i8x16_swizzle, u64x2, u64x2_extract_lane, u64x2_splat};
        u64x2_extract_lane::<0>(i8x16_swizzle(u64x2_splat(word), u64x2(0x0001_0203_0405_0607, 0)))
    }
    #[cfg(not(simd128))]
    word.to_be()
}
