//! The byte codecs as their format pages read, a byte at a time: the tests' model, and the
//! benchmark's plain implementation. The decoders trust their input.

fn runs(src: &[u8]) -> impl Iterator<Item = (u8, usize)> {
    src.chunk_by(|a, b| a == b).map(|run| (run[0], run.len()))
}

fn is_listed(list: &[u8], value: u8) -> bool {
    list[usize::from(value / 8)] >> (value % 8) & 1 == 1
}

pub fn mespotine_list(src: &[u8]) -> [u8; 32] {
    let (mut saved, mut list) = ([0_i64; 256], [0; 32]);
    for (value, len) in runs(src) {
        saved[usize::from(value)] += len as i64 - 2 - (len as i64 - 1) / 255;
    }
    for value in (0..256).filter(|&value| saved[value] > 0) {
        list[value / 8] |= 1 << (value % 8);
    }
    list
}

/// Writes the list and the data under it.
pub fn mespotine_encode(list: &[u8; 32], src: &[u8], dst: &mut [u8]) -> usize {
    dst[..32].copy_from_slice(list);
    let mut out = Bytes { dst, len: 32 };
    for (value, len) in runs(src) {
        if is_listed(list, value) {
            out.repeat(value, 1);
            out.repeat(255, (len - 1) / 255);
            out.repeat(((len - 1) % 255) as u8, 1);
        } else {
            out.repeat(value, len);
        }
    }
    out.len
}

/// `None` if the stream is truncated.
pub fn mespotine_decode(src: &[u8], dst: &mut [u8]) -> Option<usize> {
    let (list, body) = src.split_at_checked(32)?;
    let (mut body, mut out) = (body.iter().copied(), Bytes { dst, len: 0 });
    while let Some(value) = body.next() {
        out.repeat(value, 1);
        let mut more = is_listed(list, value);
        while more {
            let count = body.next()?;
            out.repeat(value, count.into());
            more = count == 255;
        }
    }
    Some(out.len)
}

/// The symbols and codes of mod1 (`version` 1) or mod2.
pub fn mod_split(version: u8, src: &[u8], symbols: &mut [u8], codes: &mut [u8]) -> (usize, usize) {
    let (mut out, mut position) = (Bytes { dst: symbols, len: 0 }, 0);
    for (value, len) in runs(src) {
        let (kept, bits) = match (len, version) {
            (1 | 2, _) => (len, 0),
            (_, 1) => (2 + (len - 1) / 2, 1),
            _ => (2 + (len - 1).ilog2() as usize, (len - 1).ilog2()),
        };
        out.repeat(value, kept);
        for bit in (0..bits).rev() {
            let before = if position % 8 == 0 { 0 } else { codes[position / 8] };
            codes[position / 8] = before | (((len - 1) >> bit & 1) as u8) << (7 - position % 8);
            position += 1;
        }
    }
    (out.len, position.div_ceil(8))
}

pub fn mod_join(version: u8, symbols: &[u8], codes: &[u8], dst: &mut [u8]) -> usize {
    let mut bits = (0..).map(|at: usize| usize::from(codes[at / 8] >> (7 - at % 8) & 1));
    let mut out = Bytes { dst, len: 0 };
    for (value, kept) in runs(symbols) {
        let len = match (kept, version) {
            (1 | 2, _) => kept,
            (_, 1) => 2 * (kept - 2) + bits.next().unwrap() + 1,
            _ => bits.by_ref().take(kept - 2).fold(1, |number, bit| 2 * number + bit) + 1,
        };
        out.repeat(value, len);
    }
    out.len
}

struct Bytes<'a> {
    dst: &'a mut [u8],
    len: usize,
}

impl Bytes<'_> {
    fn repeat(&mut self, byte: u8, count: usize) {
        match count {
            0 => {}
            1 => self.dst[self.len] = byte,
            _ => self.dst[self.len..self.len + count].fill(byte),
        }
        self.len += count;
    }
}
