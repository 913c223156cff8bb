//! Recognises runs of length 0 after the last pixel of a row, which some encoders write.

use super::{
    changes::FIRST,
    codes::{Code, HORIZONTAL, TERMINATING, VERTICAL},
    input::peek,
    read_row::Parsed,
};

/// The code for a run of length 0, indexed by colour.
const EMPTY_RUNS: [Code; 2] = [TERMINATING[0][0], TERMINATING[1][0]];

/// Returns the length in bits of the empty run at `at`, or 0 if there is none. `count` is the
/// number of empty runs already found after `row`.
///
/// After a 2D row, an empty run is horizontal mode with two runs of length 0. It can also be a V(0)
/// code directly after a row that ended in horizontal mode.
#[inline]
pub(super) fn empty_run_len(bytes: &[u8], row: &Parsed, at: u32, count: u32) -> u32 {
    let len = |at, code| len_if_there(bytes, at, code);
    let run = |at, colour: u32| len(at, EMPTY_RUNS[colour as usize % 2]);
    if !row.is_2d.is_on() {
        // The colours keep alternating after the row's last run.
        return run(at, row.end.wrapping_sub(FIRST as u32).wrapping_add(1 + count));
    }
    let opening = len(at, HORIZONTAL);
    if opening == 0 {
        return if count == 0 && row.ends_in_pair.is_on() { len(at, VERTICAL[3]) } else { 0 };
    }
    let pair = [0, 1].into_iter().find_map(|colour| {
        let first = run(at + opening, colour);
        let second = run(at + opening + first, colour + 1);
        (first > 0 && second > 0).then_some(opening + first + second)
    });
    pair.unwrap_or(0)
}

#[cfg_attr(feature = "small", inline(never))]
fn len_if_there(bytes: &[u8], at: u32, code: Code) -> u32 {
    if code.starts(peek(bytes, at)) { code.len.into() } else { 0 }
}
