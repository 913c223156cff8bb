//! The entropy coders of the block-sorting formats, one bit at a time, as docs/formats has them.

use std::collections::HashMap;

pub fn varint(mut number: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number > 127 {
        bytes.push(number as u8 | 128);
        number >>= 7;
    }
    bytes.push(number as u8);
    bytes
}

/// Codes each bit under its probability of being 1.
pub fn arithmetic(bits: impl IntoIterator<Item = (bool, i32)>) -> Vec<u8> {
    let (mut low, mut high, mut bytes) = (0, u64::MAX, Vec::new());
    for (bit, p) in bits {
        let middle = low + ((high - low) >> 16) * p as u64;
        (low, high) = if bit { (low, middle) } else { (middle + 1, high) };
        while low >> 32 == high >> 32 {
            bytes.extend(&low.to_be_bytes()[..4]);
            (low, high) = (low << 32, high << 32 | 0xFFFF_FFFF);
        }
    }
    [bytes, low.to_be_bytes().into()].concat()
}

fn hi(a: i32, b: i32) -> i32 {
    ((i64::from(a) * i64::from(b)) >> 16) as i32
}

fn probability(inputs: [i32; 6], weights: [i32; 6]) -> i32 {
    let z = i32::from(inputs.iter().zip(weights).map(|(&a, b)| hi(a, b)).sum::<i32>() as i16);
    let q = 65535 - 8 * z.max(-1 - z).min(8191);
    let q = (hi(hi(q, q), hi(q, q)) + 64).min(65535) >> 1;
    if z >= 0 { 65535 - q } else { q }
}

pub fn adaptive(symbols: &[u8]) -> Vec<u8> {
    let stretch = |x: i32| (x >> 2) + hi(2 * x, hi(2 * x, 2 * x));
    let (mut fast, mut slow, mut after) = ([0; 256], [0; 256], vec![[0; 256]; 256]);
    let (mut sets, mut bits) = (HashMap::new(), Vec::new());
    let (mut last, mut other, mut repeats) = (0, 0, 0);
    for symbol in symbols.iter().map(|&symbol| usize::from(symbol)) {
        for known in 0..8 {
            let prefix = |c: usize| (256 + c) >> (8 - known);
            let next = |c: usize| if c >> (7 - known) & 1 == 1 { 16383 } else { -16383 };
            let guess = |c| if prefix(c) == prefix(symbol) { next(c) } else { 0 };
            let (at, goal) = (prefix(symbol), next(symbol));
            let [a, b, c, d] = [fast[at], slow[at], after[last][at], after[other][at]].map(stretch);
            let inputs = [a, b, c, d, guess(last) >> 1, guess(other) >> 2];

            let case = (known < 4 || symbol >> 4 == last >> 4).then_some(repeats);
            let set = sets.entry((case, known, at % (1 << (known % 4))));
            let weights = set.or_insert([8192, 8192, 8192, 3072, 0, 0]);
            let p = probability(inputs, *weights);
            bits.push((goal > 0, p));

            let error = (goal - ((p - 32768) >> 1)) >> 3;
            for (weight, input) in weights.iter_mut().zip(inputs) {
                *weight = (*weight + ((hi(input, error) + 1) >> 1)).clamp(-32768, 32767);
            }
            for (lean, rate) in [(&mut fast[at], 1), (&mut slow[at], 4), (&mut after[last][at], 4)]
            {
                *lean += (goal - *lean) >> rate;
            }
        }
        (last, other, repeats) =
            if symbol == last { (last, other, 3.min(repeats + 1)) } else { (symbol, last, 0) };
    }
    arithmetic(bits)
}

pub fn m99(symbols: &[u8]) -> Vec<u8> {
    let (mut bits, mut m) = (Vec::new(), symbols.len());
    for t in histogram(symbols).into_iter().take(255) {
        number(t.min(1), 0, m.min(1), &mut bits);
        if let Some(e) = t.checked_ilog2() {
            number(e as usize, 0, m.ilog2() as usize, &mut bits);
            number(t, 1 << e, m.min((2 << e) - 1), &mut bits);
        }
        m -= t;
    }
    range(symbols, &mut bits);
    bits.chunks(8)
        .map(|byte| byte.iter().zip((0..8).rev()).map(|(bit, place)| bit << place).sum())
        .collect()
}

fn histogram(symbols: &[u8]) -> [usize; 256] {
    let mut counts = [0; 256];
    symbols.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);
    counts
}

fn range(symbols: &[u8], bits: &mut Vec<u8>) {
    if symbols.iter().all(|&symbol| symbol == symbols[0]) {
        return;
    }
    let (left, right) = symbols.split_at(symbols.len() / 2);
    let (mut x, mut y) = (left.len(), right.len());
    for (t, u) in histogram(symbols).into_iter().zip(histogram(left)).filter(|&(t, _)| t > 0) {
        number(u, t.saturating_sub(y), t.min(x), bits);
        (x, y) = (x - u, y - (t - u));
    }
    range(left, bits);
    range(right, bits);
}

fn number(v: usize, a: usize, b: usize, bits: &mut Vec<u8>) {
    let c = b - a + 1;
    let (k, s) = (c.ilog2(), (2 << c.ilog2()) - c);
    let r = (c + v - a - (c - s) / 2) % c;
    let (code, len) = if r < s { (r, k) } else { (r + s, k + 1) };
    bits.extend((0..len).rev().map(|place| (code >> place) as u8 & 1));
}
