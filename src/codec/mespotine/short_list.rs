//! Chooses the list for short input, such as a row. On such input, `list.rs` would spend most of
//! its time clearing its table of 256 savings.
//!
//! ```text
//! for each chunk:  find the thirds and the singles
//! for each value that has a third:
//!     count its thirds and its singles in all the chunks
//!     list it if it has more thirds than singles
//! ```
//!
//! A *third* is the third or a later byte of a run, and a *single* is a run of one byte. Listing a
//! value saves one byte for each of its thirds, and loses one for each of its singles. A value
//! without thirds is never listed, and in a row few values have any.
//!
//! ```text
//! bytes    A  A  A  A  B  A  C  C
//! thirds   .  .  1  1  .  .  .  .
//! singles  .  .  .  .  1  1  .  .     A saves 2 - 1
//! ```

use super::{LIST_LEN, List};
use crate::kernel::runs::Scanner;
use crate::simd::{LANES, Level, Simd, dispatch, keep_loop};

const MAX_CHUNKS: usize = 32;
/// The limit on the number of values tried. With more, the table in `list.rs` is faster.
const MAX_VALUES: usize = 12;

/// Returns the best list for `src`. Returns `None` if `src` is too long, has runs of too many
/// values, or needs the exact savings of `list.rs`.
#[inline]
pub(super) fn choose(src: &[u8]) -> Option<List> {
    match src.len().div_ceil(LANES) {
        ..=4 => dispatch!(every_level, |s| in_chunks::<_, 4>(s, src)),
        5..=MAX_CHUNKS => dispatch!(every_level, |s| in_chunks::<_, MAX_CHUNKS>(s, src)),
        _ => None,
    }
}

#[inline(always)]
fn in_chunks<S: Simd, const N: usize>(s: S, src: &[u8]) -> Option<List> {
    let (mut thirds, mut singles) = ([0_u64; N], [0_u64; N]);
    let (whole, tail) = src.as_chunks::<LANES>();
    let (last, mut scanner) = (s.load_partial(tail), Scanner::new(s, src));
    // `with_thirds` has a bit for each chunk that contains a third of a value not yet decided.
    let (mut with_thirds, mut before) = (0_u32, 0);
    let chunks = src.len().div_ceil(LANES).min(N);
    for (i, rest) in src.chunks(LANES).enumerate().take(N) {
        let chunk = scanner.next(rest);
        let goes_on = src.get((i + 1) * LANES).is_some_and(|next| Some(next) == rest.last());
        thirds[i] = chunk.repeats & (chunk.repeats << 1 | before >> 63);
        singles[i] = chunk.valid & !(chunk.repeats | chunk.repeats >> 1 | u64::from(goes_on) << 63);
        with_thirds |= u32::from(thirds[i] != 0) << i;
        before = chunk.repeats;
    }

    let mut list = [0_u64; LIST_LEN / 8];
    for _ in 0..if S::LEVEL == Level::Scalar { 2 } else { MAX_VALUES } {
        if with_thirds == 0 {
            return Some(bytemuck::cast(list.map(u64::to_le)));
        }
        let first = with_thirds.trailing_zeros() as usize % N;
        let value = *src.get(first * LANES + thirds[first].trailing_zeros() as usize)?;
        let (mut gain, mut loss) = (0, 0);
        with_thirds = 0;
        for i in 0..chunks {
            let bytes = whole.get(i).map_or(
                last,
                #[inline(always)]
                |bytes| s.load(bytes),
            );
            let lanes = s.eq(bytes, s.splat(value));
            gain += (thirds[i] & lanes).count_ones();
            loss += (singles[i] & lanes).count_ones();
            thirds[i] &= !lanes;
            with_thirds |= u32::from(thirds[i] != 0) << i;
            keep_loop();
        }
        // `gain` ignores the extra `FF` count that a run needs for every 255 bytes. Give up if
        // those counts could change the decision.
        if gain > loss && gain - loss <= gain / 254 {
            return None;
        }
        list[usize::from(value >> 6)] |= u64::from(gain > loss) << (value % 64);
    }
    None
}
