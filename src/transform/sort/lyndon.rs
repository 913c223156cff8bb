//! Lyndon words: strings that are smaller than all their other rotations. Every text is a
//! non-increasing sequence of them in exactly one way, which Duval's algorithm finds in linear time.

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

/// The length of the longest Lyndon word that begins `text`, and how often it stands there.
fn first_factor<T: Symbol>(text: &[T]) -> Option<(usize, usize)> {
    let first = *text.first()?;
    // `text[..len]` is a Lyndon word throughout.
    let mut len = 1;
    loop {
        len += count_above(&text[len..], first);
        let matched = common_prefix(text, &text[len..]);
        match text.get(len + matched) {
            Some(&next) if next > text[matched] => len += matched + 1,
            _ => return Some((len, 1 + matched / len)),
        }
    }
}

/// How many symbols at the front of `text` are above `floor`.
fn count_above<T: Symbol>(text: &[T], floor: T) -> usize {
    let all_above = |chunk: &&[T; STRIDE]| chunk.iter().fold(true, |all, &s| all & (s > floor));
    let whole = STRIDE * text.as_chunks().0.iter().take_while(all_above).count();
    whole + text[whole..].iter().take_while(|&&symbol| symbol > floor).count()
}

pub(super) fn common_prefix<T: Symbol>(a: &[T], b: &[T]) -> usize {
    let chunks = a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0);
    let whole = 8 * chunks.take_while(|(a, b)| a == b).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}
