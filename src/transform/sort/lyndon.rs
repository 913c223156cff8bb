//! Splits a text into Lyndon words, which are strings that are smaller than all their other
//! rotations. Every text is a non-increasing sequence of Lyndon words in exactly one way. For
//! example, `banana` is `b`, `an`, `an`, `a`. Duval's algorithm finds the words in linear time.

use super::Symbol;

/// How many symbols are compared at once, without a branch between them.
const STRIDE: usize = 32;

/// One or more consecutive copies of a Lyndon word.
#[derive(Clone, Copy, Default)]
pub(crate) struct Factor {
    pub start: usize,
    /// The length of one copy.
    pub len: usize,
    pub copies: usize,
}

/// The Lyndon factorisation of `text`.
pub(crate) fn factors<T: Symbol>(text: &[T]) -> impl Iterator<Item = Factor> {
    let mut start = 0;
    core::iter::from_fn(move || {
        let (len, copies) = first_factor(&text[start..])?;
        let factor = Factor { start, len, copies };
        start += len * copies;
        Some(factor)
    })
}

/// Returns the length of the longest Lyndon word at the start of `text`, and its number of
/// consecutive copies. The word ends where the first suffix that is smaller than `text` starts.
fn first_factor<T: Symbol>(text: &[T]) -> Option<(usize, usize)> {
    let mut at = (!text.is_empty()).then_some(1)?;
    loop {
        at = skip_greater(text, at);
        let matched = common_prefix(text, &text[at..]);
        match text.get(at + matched) {
            // This suffix is greater than `text`, and so are those that start inside the match.
            Some(&next) if next > text[matched] => at += matched + 1,
            _ => return Some((at, 1 + matched / at)),
        }
    }
}

/// Advances `at` past the suffixes whose first few symbols already make them greater than `text`.
fn skip_greater<T: Symbol>(text: &[T], mut at: usize) -> usize {
    let Some(floor) = T::head(text) else { return at };
    let all_above = |chunk: &&[T; STRIDE]| chunk.iter().fold(true, |all, &s| all & (s > text[0]));
    loop {
        at += STRIDE * text[at..].as_chunks().0.iter().take_while(all_above).count();
        for _ in 0..STRIDE {
            if T::head(&text[at..]).is_none_or(|head| head <= floor) {
                return at;
            }
            at += 1;
        }
    }
}

pub(super) fn common_prefix<T: Symbol>(a: &[T], b: &[T]) -> usize {
    let chunks = a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0);
    let whole = 8 * chunks.take_while(|(a, b)| a == b).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}
