//! The inputs that make a simple rotation sort quadratic, or recurse deepest.

use super::inputs::Rng;

pub fn inputs(len: usize) -> Vec<(&'static str, Vec<u8>)> {
    let periodic = |period| Rng(1).noise(period).into_iter().cycle().take(len).collect();
    let mut one_zero = vec![1; len];
    one_zero[len / 2] = 0;
    let mut one_pair: Vec<_> = (0..len).map(|i| b"01"[i % 2]).collect();
    one_pair[(len / 2) | 1] = b'0';
    vec![
        ("zeros", vec![0; len]),
        ("period 3", periodic(3)),
        ("period 1009", periodic(1009)),
        ("Fibonacci word", fibonacci(len)),
        ("byte 00 amid 01s", one_zero),
        ("pair 00 amid 01s", one_pair),
    ]
}

fn fibonacci(len: usize) -> Vec<u8> {
    let (mut word, mut previous_len) = (b"ab".to_vec(), 1);
    while word.len() < len {
        let word_len = word.len();
        word.extend_from_within(..previous_len);
        previous_len = word_len;
    }
    word.truncate(len);
    word
}
