//! The records of planes.

use super::huffman::{block, byte, require, varint};
use super::{Feature, Stream};

/// `n` pixels in rows of `w`, interleaved.
pub fn decode(stream: &mut Stream, src: &mut &[u8], w: usize, n: usize) -> Option<Vec<u8>> {
    let sample_bytes = stream.bits.div_ceil(8);
    let mut planes: Vec<(u8, Vec<u8>)> = Vec::new();
    for p in 0..stream.planes {
        let mode = byte(src)?;
        if mode == 7 && stream.version == 2 && sample_bytes == 2 && p % 2 == 1 {
            stream.features.insert(Feature::Twin);
            planes.push(planes[p - 1].clone());
            continue;
        }
        require(if stream.version == 1 { mode < 32 && mode % 8 < 5 } else { mode < 64 })?;
        let (has_runs, is_split) = (mode & 16 != 0, mode & 32 != 0);
        stream
            .features
            .extend([Feature::Predictor(mode % 8), Feature::Residuals(has_runs, is_split)]);
        let body = if has_runs { runs } else { block };
        let residuals = if is_split { split(src, n, body) } else { body(src, n) };
        planes.push((mode, unpredict(residuals?, mode % 8, w)?));
    }
    for p in 0..planes.len() {
        if planes[p].0 & 8 != 0 {
            require(stream.channels >= 3 && [0, 2].contains(&(p / sample_bytes)))?;
            stream.features.insert(Feature::MinusGreen);
            let green = planes[sample_bytes + p % sample_bytes].1.clone();
            planes[p].1.iter_mut().zip(green).for_each(|(x, green)| *x = x.wrapping_add(green));
        }
    }
    Some((0..n).flat_map(|i| planes.iter().map(move |(_, plane)| plane[i])).collect())
}

fn split(
    src: &mut &[u8],
    n: usize,
    body: fn(&mut &[u8], usize) -> Option<Vec<u8>>,
) -> Option<Vec<u8>> {
    let map = block(src, (n / 32).div_ceil(8))?;
    let is_busy = |i: usize| map[i >> 3] >> (i & 7) & 1 == 1;
    require(!(n / 32..8 * map.len()).any(is_busy))?;
    let q = (0..n / 32).filter(|&i| !is_busy(i)).count();
    let (mut quiet, mut busy) =
        (body(src, 16 * q)?.into_iter(), block(src, n - 32 * q)?.into_iter());
    let mut residuals = Vec::new();
    for i in 0..n / 32 {
        if is_busy(i) {
            residuals.extend(busy.by_ref().take(32));
        } else {
            let halves = quiet.by_ref().take(16).flat_map(|pair| [pair % 16, pair / 16]);
            residuals.extend(halves.map(|half| half.wrapping_sub(8)));
        }
    }
    residuals.extend(busy);
    Some(residuals)
}

fn runs(src: &mut &[u8], n: usize) -> Option<Vec<u8>> {
    let mask = src.split_off(..4)?;
    let list = (0..32).map(|i| if mask[i >> 3] >> (i & 7) & 1 == 1 { byte(src) } else { Some(0) });
    let list: Vec<_> = list.collect::<Option<_>>()?;
    let mut stream = || varint(src).filter(|&len| len <= n).and_then(|len| block(src, len));
    let (values, mut counts) = (stream()?, stream()?.into_iter());
    let mut residuals = Vec::new();
    for v in values {
        residuals.push(v);
        let mut more = list[usize::from(v >> 3)] >> (v & 7) & 1 == 1;
        while more {
            let count = counts.next()?;
            residuals.extend(vec![v; count.into()]);
            more = count == 255;
        }
    }
    (residuals.len() == n && counts.next().is_none()).then_some(residuals)
}

fn unpredict(mut x: Vec<u8>, predictor: u8, w: usize) -> Option<Vec<u8>> {
    let n = x.len();
    for i in 1..*[0, 0, w, n, n, w].get(usize::from(predictor))? {
        x[i] = x[i].wrapping_add(x[i - 1]);
    }
    for i in w..n {
        x[i] = match predictor {
            1 => same_as_above(x[i], x[i - w]),
            5 if i % w > 0 => {
                let [a, b, c] = [x[i - 1], x[i - w], x[i - w - 1]].map(i32::from);
                x[i].wrapping_add((a + b - c).clamp(a.min(b), a.max(b)) as u8)
            }
            2 | 4 | 5 => x[i].wrapping_add(x[i - w]),
            _ => x[i],
        };
    }
    Some(x)
}

pub fn same_as_above(x: u8, above: u8) -> u8 {
    match x {
        0 => above,
        _ if x == above => 0,
        _ => x,
    }
}
