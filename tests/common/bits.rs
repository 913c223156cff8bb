//! Strings of bits as `bool`s, high bit of each byte first, for the models of the bit-level formats.

/// The low `width` bits of `number`.
pub fn field(number: usize, width: u8) -> impl Iterator<Item = bool> {
    (0..width).rev().map(move |i| number >> i & 1 == 1)
}

pub fn unpack(bytes: &[u8]) -> Vec<bool> {
    bytes.iter().flat_map(|&byte| field(byte.into(), 8)).collect()
}

/// Pads with zeros.
pub fn pack(bits: &[bool]) -> Vec<u8> {
    let byte = |bits: &[bool]| bits.iter().zip(0..).map(|(&bit, i)| u8::from(bit) << (7 - i)).sum();
    bits.chunks(8).map(byte).collect()
}

/// One bit of every byte; 7 is the top one.
pub fn plane(bytes: &[u8], bit: usize) -> Vec<bool> {
    bytes.iter().map(|byte| byte >> bit & 1 == 1).collect()
}

/// The counts of binary RLE, for a count of `width` bits.
pub fn counts(bits: &[bool], width: u8) -> Vec<usize> {
    let max = (1 << width) - 1;
    let mut counts = if bits.first() == Some(&true) { vec![0] } else { vec![] };
    for run in bits.chunk_by(|a, b| a == b) {
        counts.extend([max, 0].repeat((run.len() - 1) / max));
        counts.push((run.len() - 1) % max + 1);
    }
    counts
}

/// Binary RLE, without padding.
pub fn binary_rle(bits: &[bool], width: u8) -> Vec<bool> {
    counts(bits, width).into_iter().flat_map(|count| field(count, width)).collect()
}
