//! Blocks and varints, by docs/formats/huffman.md.

use std::collections::HashMap;

pub fn block(src: &mut &[u8], n: usize) -> Option<Vec<u8>> {
    let count = match byte(src)? {
        0 => return src.split_off(..n).map(<[u8]>::to_vec),
        1 => return Some(vec![byte(src)?; n]),
        2 => 1,
        3 => 8,
        _ => return None,
    };
    let codes = codes(table(src)?);
    let sizes: Vec<_> = (0..count).map(|_| varint(src)).collect::<Option<_>>()?;
    let mut symbols = vec![0; n];
    for (stream, size) in sizes.into_iter().enumerate() {
        let mut bits = Bits { bytes: src.split_off(..size)?, at: 0 };
        for i in (stream..n).step_by(count) {
            let mut code = (0, 0);
            while !codes.contains_key(&code) {
                code = (code.0 + 1, code.1 * 2 + bits.next()?);
            }
            symbols[i] = codes[&code];
        }
        require(bits.pad()? == size)?;
    }
    Some(symbols)
}

/// The length and the value of each code.
fn table(src: &mut &[u8]) -> Option<Vec<(usize, u8)>> {
    let mut bits = Bits { bytes: src, at: 0 };
    let (mut lengths, mut value, mut length, mut sum) = (Vec::new(), 0, 3_usize, 0.0);
    while sum < 1.0 {
        value += bits.gamma()? - usize::from(lengths.is_empty());
        for _ in 0..bits.gamma()? {
            let g = bits.gamma()?;
            length = if g % 2 == 1 { length + (g - 1) / 2 } else { length.checked_sub(g / 2)? };
            require((1..=15).contains(&length))?;
            lengths.push((length, u8::try_from(value).ok()?));
            value += 1;
            sum += 1.0 / f64::from(1 << length);
        }
    }
    *src = &src[bits.pad()?..];
    (sum == 1.0).then_some(lengths)
}

/// From a code's length and bits to its value.
fn codes(mut lengths: Vec<(usize, u8)>) -> HashMap<(usize, usize), u8> {
    lengths.sort();
    let (mut codes, mut next, mut before) = (HashMap::new(), 0, 0);
    for (length, value) in lengths {
        next <<= length - before;
        codes.insert((length, next), value);
        (next, before) = (next + 1, length);
    }
    codes
}

struct Bits<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Bits<'_> {
    fn next(&mut self) -> Option<usize> {
        let bit = self.bytes.get(self.at / 8)? >> (7 - self.at % 8) & 1;
        self.at += 1;
        Some(bit.into())
    }

    fn gamma(&mut self) -> Option<usize> {
        let mut k = 0;
        while self.next()? == 0 {
            k += 1;
        }
        require(k <= 8)?;
        (0..k).try_fold(1, |number, _| Some(number * 2 + self.next()?))
    }

    /// Passes the padding, and gives the bytes read.
    fn pad(&mut self) -> Option<usize> {
        while !self.at.is_multiple_of(8) {
            require(self.next()? == 0)?;
        }
        Some(self.at / 8)
    }
}

pub fn varint(src: &mut &[u8]) -> Option<usize> {
    let first = usize::from(byte(src)?);
    if first < 128 {
        return Some(first);
    }
    varint(src).filter(|&rest| rest > 0)?.checked_mul(128).map(|rest| rest + first - 128)
}

pub fn byte(src: &mut &[u8]) -> Option<u8> {
    src.split_off_first().copied()
}

pub fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}
