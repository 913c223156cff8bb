//! Lyndon words: strings that are smaller than all their other rotations. Every text is a
//! non-increasing sequence of them in exactly one way, which Duval's algorithm finds in linear
//! time.

use super::Symbol;

/// Symbols that are compared without a branch between them.
const STRIDE: usize = 32;

/// Copies of one Lyndon word, side by side.
#[derive(Clone, Copy, Default)]
pub(crate) struct Factor {
    pub start: usize,
    /// Of one copy.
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

/// The length of the longest Lyndon word that begins `text`, and how often it stands there. The
/// word ends where the first smaller suffix starts.
fn first_factor<T: Symbol>(text: &[T]) -> Option<(usize, usize)> {
    let mut at = (!text.is_empty()).then_some(1)?;
    loop {
        at = skip_greater(text, at);
        let matched = common_prefix(text, &text[at..]);
        match text.get(at + matched) {
            // The suffixes that start inside the match are greater too.
            Some(&next) if next > text[matched] => at += matched + 1,
            _ => return Some((at, 1 + matched / at)),
        }
    }
}

/// Moves `at` past the suffixes that are greater than `text` by their first few symbols.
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
