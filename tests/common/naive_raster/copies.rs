//! The sections of a tile of copies.

use super::huffman::{block, byte, require, varint};
use super::planes::{self, same_as_above};
use super::{Feature, Stream};

/// `n` pixels in rows of `w`.
pub fn decode(stream: &mut Stream, src: &mut &[u8], w: usize, n: usize) -> Option<Vec<u8>> {
    let p = stream.planes;
    let (mut out, mut last, mut distances, mut ends) = (Vec::new(), 1, [1; 256], [0; 256]);
    while out.len() < n * p {
        let left = n - out.len() / p;
        stream.features.extend((left < n).then_some(Feature::SecondSection));
        let m = varint(src).filter(|&m| m <= left.min(65536 / p))?;
        let (mut vertical, mut literals) = (0, Vec::new());
        if m > 0 {
            vertical = byte(src).filter(|&vertical| vertical <= 2)?;
            stream.features.insert(Feature::Vertical(vertical));
            literals = planes::decode(stream, src, m, m)?;
        }
        let s = varint(src).filter(|&s| s <= left.min(8192) && m + s > 0)?;
        let e = varint(src).filter(|&e| e <= 6 * s)?;
        let mut stream_of = |len| if len == 0 { Some(Vec::new()) } else { block(src, len) };
        let (tokens, codes, extras) = (stream_of(s)?, stream_of(s)?, stream_of(e)?);
        let f = tokens.iter().filter(|&token| token / 32 >= 6).count();
        let mut new_distances = stream_of(f)?.into_iter().zip(stream_of(f)?);

        let (extras, literals) = (&mut &extras[..], &mut &literals[..]);
        for (token, code) in tokens.into_iter().zip(codes) {
            let mut count = usize::from(token % 32);
            if count == 31 {
                stream.features.insert(Feature::ManyLiterals);
                count = count.checked_add(varint(extras)?)?;
            }
            put_literals(&mut out, literals.split_off(..count.checked_mul(p)?)?, vertical, w * p);

            let (x, c) = (out.len() / p % w, usize::from(code));
            let (kind, len) = match code {
                0..192 => (0, c + 1),
                192..246 => (192, 193 + 256 * (c - 192) + usize::from(byte(extras)?)),
                246..255 => (246, (ends[x / 16 % 256] + c).checked_sub(250 + x)?),
                255 => (255, varint(extras)?),
            };
            let source = token / 32;
            let distance = match usize::from(source) {
                known @ 0..6 => [w, 1, w + 1, w - 1, last, distances[x / 16 % 256]][known],
                new => {
                    let (low, high) = new_distances.next()?;
                    usize::from(low) + 256 * usize::from(high) + 65536 * (new - 6)
                }
            };
            stream.features.extend([Feature::Length(kind), Feature::Source(source)]);
            require((1..=out.len() / p).contains(&distance) && (1..=n).contains(&len))?;
            require(out.len() / p + len <= n)?;
            for _ in 0..len * p {
                out.push(out[out.len() - distance * p]);
            }
            if source >= 2 {
                last = distance;
                distances[x / 16 % 256] = distance;
                distances[(x + 8) / 16 % 256] = distance;
            }
            if len >= 16 {
                ends[x / 16 % 256] = x + len;
            }
        }
        put_literals(&mut out, literals, vertical, w * p);
        require(extras.is_empty())?;
    }
    (out.len() == n * p).then_some(out)
}

fn put_literals(out: &mut Vec<u8>, literals: &[u8], vertical: u8, row_len: usize) {
    for &x in literals {
        let above = out.len().checked_sub(row_len).map_or(0, |above| out[above]);
        out.push([x, same_as_above(x, above), x.wrapping_add(above)][usize::from(vertical)]);
    }
}
