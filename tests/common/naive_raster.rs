//! A decoder for raster streams that follows docs/formats/raster.md and huffman.md line by line,
//! and shares nothing with the library. `None` is an invalid stream.

use std::collections::HashMap;

pub struct Picture {
    /// Width, height, channels and bits.
    pub shape: [usize; 4],
    pub big_endian: bool,
    pub pixels: Vec<u8>,
    /// The mode byte of every plane.
    pub modes: Vec<u8>,
}

pub fn decode(mut src: &[u8]) -> Option<Picture> {
    let src = &mut src;
    require(byte(src)? == 1)?;
    let pixel = usize::from(byte(src)?);
    let (channels, big_endian) = (pixel % 4 + 1, pixel & 16 != 0);
    let bits: usize = *[1, 8, 16].get(pixel / 4 % 4)?;
    let (width, height) = (varint(src)?, varint(src)?);
    require(pixel < 32 && (bits > 1 || channels == 1) && (bits == 16 || !big_endian) && width > 0)?;

    let sample_bytes = bits.div_ceil(8);
    let columns = if bits == 1 { width.div_ceil(8) } else { width };
    let planes = channels * sample_bytes;
    let (mut pixels, mut modes) = (vec![0; columns * planes * height], Vec::new());
    let band_rows = (65536 / columns).max(32);
    for top in (0..height).step_by(band_rows) {
        let h = band_rows.min(height - top);
        for left in (0..columns).step_by(131072 / h) {
            let w = (131072 / h).min(columns - left);
            for (p, (mode, plane)) in tile(src, w, h, channels, sample_bytes)?.iter().enumerate() {
                modes.push(*mode);
                for (i, &x) in plane.iter().enumerate() {
                    pixels[((top + i / w) * columns + left + i % w) * planes + p] = x;
                }
            }
        }
    }
    require(src.is_empty())?;
    Some(Picture { shape: [width, height, channels, bits], big_endian, pixels, modes })
}

/// The mode and the bytes of each plane.
fn tile(
    src: &mut &[u8],
    w: usize,
    h: usize,
    channels: usize,
    sample_bytes: usize,
) -> Option<Vec<(u8, Vec<u8>)>> {
    let len = u32::from_le_bytes([byte(src)?, byte(src)?, byte(src)?, 0]);
    let records = &mut src.split_off(..len as usize)?;
    let mut planes = Vec::new();
    for _ in 0..channels * sample_bytes {
        let mode = byte(records).filter(|&mode| mode < 32)?;
        let residuals = if mode & 16 == 0 { block(records, w * h) } else { runs(records, w * h) };
        planes.push((mode, unpredict(residuals?, mode % 8, w)?));
    }
    for p in 0..planes.len() {
        if planes[p].0 & 8 != 0 {
            require(channels >= 3 && [0, 2].contains(&(p / sample_bytes)))?;
            let green = planes[sample_bytes + p % sample_bytes].1.clone();
            planes[p].1.iter_mut().zip(green).for_each(|(x, green)| *x = x.wrapping_add(green));
        }
    }
    records.is_empty().then_some(planes)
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
    for i in 1..*[0, 0, w, n, n].get(usize::from(predictor))? {
        x[i] = x[i].wrapping_add(x[i - 1]);
    }
    for i in w..n {
        x[i] = match predictor {
            1 if x[i] == 0 => x[i - w],
            1 if x[i] == x[i - w] => 0,
            2 | 4 => x[i].wrapping_add(x[i - w]),
            _ => x[i],
        };
    }
    Some(x)
}

fn block(src: &mut &[u8], n: usize) -> Option<Vec<u8>> {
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

fn varint(src: &mut &[u8]) -> Option<usize> {
    let first = usize::from(byte(src)?);
    if first < 128 {
        return Some(first);
    }
    varint(src).filter(|&rest| rest > 0)?.checked_mul(128).map(|rest| rest + first - 128)
}

fn byte(src: &mut &[u8]) -> Option<u8> {
    src.split_off_first().copied()
}

fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}
